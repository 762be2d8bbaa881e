"""From codes and checked options to a finished run, still in codes.

The modules, in reading order:

    settings    The options that decide the result of a run.
    engines     The paper's code and the fast engine, behind one interface.
    problem     Runs the seeding, the loop, the restarts and the swaps on one table.
    prediction  Compares new rows with the modes of an earlier run.
"""
