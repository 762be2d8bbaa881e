"""Methods from outside the paper, in the style of `refkmodes.paper`.

A docstring opens with the clause of the spec, whose Part 3 gives our reading of each source.

The modules, in reading order:

    cao         Seeds that are both typical and far apart.
    huang       Seeds near to values that are drawn by their frequency.
    swaps       A local search for a lower cost after the loop has ended.
    silhouette  A measure of how well the clusters are separated.
"""
