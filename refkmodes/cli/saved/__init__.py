"""Result files: the JSON that `--json` prints, and that `predict` and `verify` take.

Every later release must open what this one writes. `verify` also takes other programs' results,
which may hold nothing but labels.

The modules, in reading order:

    writing        From a finished run to JSON.
    stored_layout  The part of that JSON which says how the file was read.
    reading        From JSON to a `SavedResult`.
    given_file     A CSV file's bytes, and the flags for reading them.
    rereading      Read that file in the way that a saved result calls for.
    own_output     The layout of a labelled copy, which is the file that -o writes.
    old_formats    The layouts of files behind results of formats 1 and 2, which store none.
    matching       Prepare that file as the saved run did, and spell its modes as the file does.
    column_flags   Honour or refuse --class, --ignore and --columns.
    typed_values   Find the cell that another program's number, Boolean or null stands for.
"""
