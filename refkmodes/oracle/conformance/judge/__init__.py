"""Stage 3, judge: find the clauses of the spec that one reply violates.

The modules, in reading order:

    reply      The entry point: skips, errors, missing keys and single steps.
    whole_run  The result, the seeds and the loop of a whole clustering.
    exactness  The comparison with the reference's reply, which the exact level requires.
"""
