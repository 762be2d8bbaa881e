"""The read stage: split a file into named columns of text."""
