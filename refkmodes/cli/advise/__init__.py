"""The advise stage: warn of what may spoil the clusters, and suggest flags. It changes nothing.

The modules, in reading order:

    findings      A warning with the flags that might deal with it.
    table         Goes through all kinds of finding, and builds the one line of suggested flags.
    trial         Tries flags out, so that none is suggested that would end in an error.
    rows          Headers, units and totals among the rows.
    columns       Columns that k-modes cannot use as they are, and what to do with each.
    kinds         What a column holds: categories, identifiers, free text and so on.
    number_kinds  What a column of numbers holds: a measure, a rating, codes or identifiers.
    tick_lists    Recognises "tick all that apply" answers.
    lookalikes    Values that differ only in their spelling.
    abandoned     Responses that are mostly empty.
"""
