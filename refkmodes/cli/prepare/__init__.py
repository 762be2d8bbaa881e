"""The prepare stage: from the named columns of a file (a sheet) to the table that is clustered.

It has two steps. `plan_preparation` makes every decision, and `prepare_table` applies them. So a
saved run prepares a new file by the second step alone.

The modules, in reading order:

    preparation  What the flags ask for, and what is decided.
    planning     Makes the decisions for one sheet.
    table        Applies them, and holds the result.
    columns      Finds the columns that a flag names.
    blank_rows   --max-blank: leaves out mostly empty rows.
    splits       --split: one yes/no column for each option of an answer such as "bus;tram".
    numbers      Reads a column of numbers, with decimal points or decimal commas.
    bins         --bins: replaces numbers by ranges.
    stored       The decisions as JSON, and back.
"""
