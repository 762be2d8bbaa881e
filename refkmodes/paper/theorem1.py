"""§3, Theorem 1: with the modes fixed, the best partition sends each object to a nearest mode."""

from collections.abc import Sequence

from refkmodes.paper.dissimilarity import distance
from refkmodes.paper.notation import Object
from refkmodes.paper.ties import DEFAULT_TIES, Ties


def nearest(x: Object, modes: Sequence[Object]) -> list[int]:
    """§3, THM1: every l with d(X, Zₗ) ≤ d(X, Zₕ) for all h."""
    distances = [distance(x, z) for z in modes]
    least = min(distances)
    return [l for l, d in enumerate(distances) if d == least]


def assign(
    objects: Sequence[Object], modes: Sequence[Object], ties: Ties = DEFAULT_TIES
) -> tuple[list[int], dict[int, list[int]]]:
    """§3, THM1: solve problem P₁. Returns the labels, and {i: nearest clusters} for each tie."""
    labels, tied = [], {}
    for i, x in enumerate(objects):
        clusters = nearest(x, modes)
        labels.append(ties.pick_cluster(clusters))
        if len(clusters) > 1:
            tied[i] = clusters
    return labels, tied
