"""The detect stage: work out the layout of a file."""
