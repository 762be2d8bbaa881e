"""§3, Eq. 1–3: the cost and the constraints on a partition."""

from collections.abc import Sequence

from refkmodes.paper.dissimilarity import distance
from refkmodes.paper.notation import Labels, Object


def cost(objects: Sequence[Object], labels: Labels, modes: Sequence[Object]) -> int:
    """§3, EQ1: P(U, Z) = Σₗ Σᵢ uᵢₗ d(Xᵢ, Zₗ). Only the terms with uᵢₗ = 1 count."""
    return sum(distance(x, modes[l]) for x, l in zip(objects, labels, strict=True))


def partition_matrix(labels: Labels, k: int) -> list[list[int]]:
    """§3, EQ2: the n × k matrix U, with uᵢₗ = 1 where Xᵢ is in Cₗ."""
    return [[1 if label == l else 0 for l in range(k)] for label in labels]


def is_partition(u: Sequence[Sequence[float]]) -> bool:
    """§3, EQ2: Σₗ uᵢₗ = 1 for every i (Eq. 2), and every uᵢₗ is 0 or 1 (Eq. 3)."""
    return all(sum(u_i) == 1 and set(u_i) <= {0, 1} for u_i in u)


def members(objects: Sequence[Object], labels: Labels, k: int) -> list[list[Object]]:
    """§3, EQ2: the clusters Cₗ = {Xᵢ : uᵢₗ = 1}."""
    clusters: list[list[Object]] = [[] for _ in range(k)]
    for x, l in zip(objects, labels, strict=True):
        clusters[l].append(x)
    return clusters
