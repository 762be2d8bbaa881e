"""The read stage: from a file's bytes and its `Layout` to named columns of text.

It guesses nothing. Whatever does not fit the layout is an error that names the line.

The modules, in reading order:

    sheet        `Sheet`, the result of this stage, and `read_sheet`, which makes it.
    body         Collect the rows below the header into columns.
    row_lengths  Tell a harmless trailing separator from a ragged row.

It rests on these modules of `refkmodes.cli`, most of which the detect stage uses too:

    layout            What a `Layout` holds.
    decoding          From bytes to text.
    legacy_encodings  Which encodings to suggest for bytes that are not Unicode text.
    records           From text to lists of cells.
    column_names      From header rows to names.
    formulas          The quote that -o puts before a cell such as =A1.
"""
