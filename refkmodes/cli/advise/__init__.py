"""The advise stage: warn of what may spoil the clusters, and suggest flags. It changes nothing.

The modules, in reading order:

    findings      A warning with the flags that might deal with it.
    table         Goes through all kinds of finding, and builds the one line of suggested flags.
    trial         Tries flags out, so that none is suggested that would end in an error.
    rows          Headers, units and totals among the rows.
    kinds         The kinds of column: categories, identifiers, free text and so on.
    guess         Guesses the kind of each column.
    number_kinds  That guess for numbers: a measure, a rating, codes or identifiers.
    tick_lists    That guess for "tick all that apply" answers.
    columns       What to do with each kind of column.
    lookalikes    Values that differ only in their spelling.
    abandoned     Responses that are mostly empty.
"""
