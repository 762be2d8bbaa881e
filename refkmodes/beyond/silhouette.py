"""The silhouette of Rousseeuw (1987), with Eq. 4 as the distance, in O(nkm)."""

from collections import Counter
from collections.abc import Callable, Sequence
from math import fsum, inf

from refkmodes.paper.frequency import frequency_tables
from refkmodes.paper.notation import Labels, Object


def distance_sums(objects: Sequence[Object], cluster: Sequence[Object]) -> list[int]:
    """SILHOUETTE: each X's distances to the members of C add up to Σⱼ (|C| − f(xⱼ | C))."""
    tables = frequency_tables(cluster)
    return [
        sum(len(cluster) - f.get(a, 0) for f, a in zip(tables, x, strict=True)) for x in objects
    ]


def mean_silhouette(labels: Labels, sums_to: Callable[[int], Sequence[int]]) -> float:
    """SILHOUETTE: the mean of (b − a) / max(a, b), for two clusters or more.

    a is an object's mean distance to the rest of its cluster, and b the least of its mean
    distances to the other clusters. `sums_to(l)` gives the `distance_sums` of Cₗ.
    """
    sizes = Counter(labels)
    own, nearest = [0] * len(labels), [inf] * len(labels)
    for l, size in sizes.items():
        for i, total in enumerate(sums_to(l)):
            if labels[i] == l:
                own[i] = total
            elif total / size < nearest[i]:
                nearest[i] = total / size
    # An object alone in its cluster counts 0, and so does one with a = b = 0.
    pairs = ((own[i] / (sizes[l] - 1), nearest[i]) for i, l in enumerate(labels) if sizes[l] > 1)
    return fsum((b - a) / max(a, b) for a, b in pairs if a != b) / len(labels)
