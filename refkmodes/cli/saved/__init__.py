"""Result files: the JSON that `--json` prints, and that `predict` and `verify` take.

Every later release must open what this one writes. `verify` also takes other programs' results,
which may hold nothing but labels.

The modules, in reading order:

    writing       From a finished run to JSON.
    reading       From JSON to a `SavedResult`.
    rereading     Read a CSV file in the way that a saved result calls for.
    old_formats   The layouts of files behind results of formats 1 and 2, which store none.
    matching      Pick the result's columns from that file, and spell its modes as the file does.
    typed_values  Find the cell that another program's number, Boolean or null stands for.
"""
