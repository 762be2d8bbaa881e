"""The command line. Its flags are public, and its modules are not.

A file passes one way through six stages, and no stage calls an earlier one again:

    detect   From the file's bytes and any flags to its layout. All guessing happens here.
    read     From the bytes and that layout to a sheet: named columns of text.
    prepare  From the sheet and the flags to the table that is clustered.
    advise   From the sheet and the table to warnings, each with the flags that deal with it.
    cluster  From the table to a result.
    present  From the result to the summary, the report, JSON or CSV.

The modules, in reading order:

    main         The entry point: it chooses a command, and turns errors into messages.
    commands/    One module for each command.
    arguments    The flags that the commands share.
    pipeline     The first four stages, called in order.
    detect/      The detect stage.
    read/        The read stage.
    prepare/     The prepare stage.
    advise/      The advise stage.
    runs         The cluster stage: one run.
    comparisons  The cluster stage: further runs, for other values of k and other settings.
    present/     The present stage.
    saved/       Results as JSON, written for and read by `predict` and `verify`.

Several stages share these:

    layout            How a file is laid out: its encoding, separator and header.
    decoding          From a file's bytes to text.
    legacy_encodings  Which older encodings fit a file that is not UTF-8.
    records           Splitting text into CSV records.
    column_names      From the header's cells to one distinct name for each column.
    formulas          Guarding cells that a spreadsheet would run, and undoing that.
    spellings         How numbers and missing values are spelled in cells.
    limits            The largest inputs that the command accepts.
    wording           Pieces of messages.
    shortening        Escaping and shortening the user's text.
"""
