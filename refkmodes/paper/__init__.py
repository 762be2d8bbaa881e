"""The paper, one module per item. Nothing here reads files or cleans input.

Z. He, "Farthest-Point Heuristic based Initialization Methods for K-Modes Clustering".
A docstring opens with the section of the paper and the clause of the spec.
Every function can also be imported from here, as in `from refkmodes.paper import distance`.

The modules, in reading order:

    notation       §3: objects, attributes, modes and labels.
    dissimilarity  §3, Eq. 4: the distance between two objects.
    objective      §3, Eq. 1–3: the cost, and what a partition is.
    frequency      §3 and §4: frequency counts.
    ties           Our rules for the choices that the paper leaves open.
    theorem1       §3: the best labels for fixed modes.
    theorem2       §3: the best modes for fixed labels.
    alternation    §3: the k-modes loop.
    farthest       §4: the farthest-point heuristic, and the radius of its seeds.
    score          §4: the score that picks the first seed of NFPH.
    splitmix       Our source of random numbers.
    seeding        §4 and §5: random seeds, BFPH and NFPH.
    accuracy       §5.1: clustering accuracy.
"""

from refkmodes import _compat
from refkmodes.paper.accuracy import accuracy, class_counts, correct
from refkmodes.paper.alternation import Assignment, Update, alternate
from refkmodes.paper.dissimilarity import distance, mismatch
from refkmodes.paper.farthest import Pick, farthest_points, pick_greatest, radius
from refkmodes.paper.frequency import frequency_tables
from refkmodes.paper.objective import cost, is_partition, members, partition_matrix
from refkmodes.paper.score import score, scores
from refkmodes.paper.seeding import bfph, nfph, random_seeds
from refkmodes.paper.splitmix import below, splitmix64
from refkmodes.paper.theorem1 import assign, nearest
from refkmodes.paper.theorem2 import most_frequent, update
from refkmodes.paper.ties import Ties

__all__ = [
    "Assignment",
    "Pick",
    "Ties",
    "Update",
    "accuracy",
    "alternate",
    "assign",
    "below",
    "bfph",
    "class_counts",
    "correct",
    "cost",
    "distance",
    "farthest_points",
    "frequency_tables",
    "is_partition",
    "members",
    "mismatch",
    "most_frequent",
    "nearest",
    "nfph",
    "partition_matrix",
    "pick_greatest",
    "radius",
    "random_seeds",
    "score",
    "scores",
    "splitmix64",
    "update",
]

# These two functions have the same names as their modules.
_compat.expose_module_names(accuracy)
_compat.expose_module_names(score)
