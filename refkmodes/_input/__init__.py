"""From the caller's lists, arrays and frames to integer codes.

No other library is imported here. Arrays and frames are recognised by their methods.

The modules, in reading order:

    annotations  The types of the caller's tables.
    options      Checks on single options, such as k and the seeding method.
    tables       Reads any kind of table into columns, and lines up the columns of two tables.
    rows         Reads a table that comes as separate rows.
    frames       Splits the arrays and data frames of other libraries into their columns.
    vectors      Reads one column, row or list of labels from any library.
    arrow        Reads the arrays and scalars of pyarrow.
    names        Matches columns by their names.
    values       Replaces each value by an integer code.
    categories   Decides which values are one category, and how the categories are ordered.
    times        Makes the dates and times of different libraries comparable.
    outputs      The way back: gives results the kind of container that the caller passed in.
    dtypes       Gives an array of results the dtype of the input.
"""
