"""Methods from outside the paper, in the style of `refkmodes.paper`.

A docstring opens with the clause of the spec, whose Part 3 gives our reading of each source.
"""
