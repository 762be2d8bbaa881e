"""Stage 1, connect: send one request to an implementation, and get its reply.

The modules, in reading order:

    implementation  What the runner needs from a connection, and the ways in which it can fail.
    function        A Python function as an implementation.
    estimator       A scikit-learn-style estimator as such a function.
    process         A program in any language as an implementation.
    child           The pipes to that program, with a time limit on every wait.
"""
