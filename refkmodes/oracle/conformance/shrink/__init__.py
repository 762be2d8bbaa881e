"""Stage 4, shrink: reduce a failing request to a small one that fails in the same way.

The modules, in reading order:

    request  The search: which smaller and simpler requests to try, and in what order.
    failure  The test in that search: whether the implementation still fails in the same way.
    clues    What the shrunk input shows: that its size matters, or the spelling of its values.
"""
