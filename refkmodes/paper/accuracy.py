"""§5.1: clustering accuracy, elsewhere called purity."""

from collections import Counter, defaultdict
from collections.abc import Sequence

from refkmodes.paper.notation import Labels, Value


def class_counts(labels: Labels, classes: Sequence[Value]) -> dict[int, Counter[Value]]:
    """§5.1, ACCURACY: counts[l][c], how many members of Cₗ have the class c."""
    counts: dict[int, Counter[Value]] = defaultdict(Counter)
    for l, c in zip(labels, classes, strict=True):
        counts[l][c] += 1
    return counts


def correct(labels: Labels, classes: Sequence[Value]) -> int:
    """§5.1, ACCURACY: Σₗ aₗ, where aₗ counts the class that dominates Cₗ."""
    return sum(max(f.values()) for f in class_counts(labels, classes).values())


def accuracy(labels: Labels, classes: Sequence[Value]) -> float:
    """§5.1, ACCURACY: r = Σₗ aₗ / n."""
    return correct(labels, classes) / len(labels)
