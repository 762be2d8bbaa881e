"""Test a whole implementation of k-modes, in five stages.

An *implementation* is the function, estimator or program under test. It is sent *requests* and
gives *replies*, both as dicts in the form of spec/protocol.md. A *case* is one request with a
name, and a *suite* is a list of cases.

A reply is judged by the *clauses* of spec/README.md, such as THM1, at one of three *levels*:

    valid      The labels, the modes and the cost are consistent, and obey both theorems.
    paper      Also, the seeds and the loop are the paper's. Ties may be broken in any way.
    exact      Also, every reply equals the reference's, under one set of tie rules.

The five stages, in reading order:

    connect    Send one request to a function, an estimator or a child process.
    ask        Adapt each case to the starts and the kind of values that the implementation takes.
    judge      Find the clauses of the spec that one reply violates.
    shrink     Reduce a failing request to a small one that fails in the same way.
    report     Add up the results, and put them into words.

What ties them together:

    api        The public functions, for a Python function or an estimator.
    runner     The loop that takes a suite through the five stages.
    selection  Which of the failures that a run finds are shrunk and reported.
    causes     Suggests the cause of a shrunk failure, by replaying common mistakes.
    plan       The options of one run.
    kinds      The three kinds of implementation, and the words in which a report addresses each.
    results    `Failure` and `CaseResult`, which pass from stage to stage.
    values     Helpers that inspect and change the values in a request.
    reference  The reference implementation's reply to a request, for comparison.
"""
