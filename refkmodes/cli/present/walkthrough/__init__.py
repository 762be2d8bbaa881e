"""The output of `explain`: one run, step by step, in the paper's notation.

D is the table, Xi is its row i, and an attribute is a column. sl is a seed, Zl is a mode, and Cl
is that mode's cluster. Each step is headed by the name of its clause in the spec, such as THM1.

The modules, in reading order:

    view      How much of a large table is shown, and how its names and values are written.
    document  The walkthrough from start to end, with the data, the swaps and the accuracy.
    seeding   How the seed rows were picked.
    loop      The assignments and updates that follow.
"""
