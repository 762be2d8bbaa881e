"""The fast engine: the results of `refkmodes.paper`, with all rows handled at once.

A set of rows is one integer, with bit i for row i. docs/faster.md explains the method.
"""
