"""Stage 3, judge: find the clauses of the spec that one reply violates.

The modules, in reading order:

    reply         The entry point: skips, missing keys and single steps.
    errors        Refusals and crashes, and the replies to invalid input.
    parsing       The many forms in which a reply may give its result, read into one.
    clauses       Plain names for the clauses on labels, modes and cost, such as THM1.
    whole_run     The result, the seeds and the loop of a whole clustering.
    exactness     The comparison with the reference's reply, which the exact level requires.
    tie_rules     The ties that a result visibly settles in another way than the reference.
    closest_ties  Which set of tie rules to compare with, when none gives every reply.
"""
