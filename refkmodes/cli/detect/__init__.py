"""The detect stage: from a file's bytes and the user's flags to a complete `Layout`.

All guessing about how to read a file is here. Each guess gives way to a flag, and only that of
the encoding looks beyond the top of the file. The `Layout` is described in `refkmodes.cli.layout`.

The modules, in reading order:

    source         Load the bytes.
    guess          `detect_layout`, which makes the guesses below in turn.
    other_formats  Is it a workbook, an archive or another kind of file that is not CSV?
    encodings      Which encoding do the bytes have?
    separators     Which character separates the cells?
    single_column  Does the table really have one column, or really more?
    preamble       On which line does the table start, below any title or comments?
    headers        How many rows does the header have, and do the rows have names?
    survey_rows    Is this row a survey's second header row, or its first respondent?
"""
