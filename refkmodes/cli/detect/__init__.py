"""The detect stage: from a file's bytes and the user's flags to a complete `Layout`.

All guessing about how to read a file is here. Each guess looks only at the top of the file, and
gives way to a flag. The `Layout` is described in `refkmodes.cli.layout`.

The modules, in reading order:

    source      Load the bytes, and refuse files that are not text.
    guess       `detect_layout`, which makes the guesses below in turn.
    encodings   Which encoding do the bytes have?
    separators  Which character separates the cells?
    preamble    On which line does the table start, below any title or comments?
    headers     How many rows does the header have, and do the rows have names?
"""
