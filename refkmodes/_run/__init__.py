"""From codes and checked options to a finished run, still in codes.

The modules, in reading order:

    settings    The options that decide the result of a run.
    engines     The paper's code and the fast engine, behind one interface.
    progress    The callback to which a run reports its status.
    seeding     Picks the rows that start the clusters.
    loop        Follows the assignments and updates from the starting modes to the end.
    problem     Puts these together on one table, with restarts and swaps.
    prediction  Compares new rows with the modes of an earlier run.
    unseen      Finds the columns of new rows that match nothing, which deserve a warning.
"""
