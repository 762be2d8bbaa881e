"""The paper, one module per item. Nothing here reads files or cleans input.

Z. He, "Farthest-Point Heuristic based Initialization Methods for K-Modes Clustering".
A docstring opens with the section of the paper and the clause of the spec.
"""
