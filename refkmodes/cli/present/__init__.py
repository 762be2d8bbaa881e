"""The present stage: show or write the result."""
