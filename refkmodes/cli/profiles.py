"""What the summary and the report say about each cluster."""

from collections import Counter
from collections.abc import Sequence
from typing import NamedTuple

from refkmodes.paper.accuracy import class_counts
from refkmodes.paper.frequency import frequency_tables
from refkmodes.paper.objective import members
from refkmodes.result import Result

MIN_LEAD = 0.2  # a value sets a cluster apart if it is this much commoner inside than outside
MAX_TRAITS = 3
MAX_CLASSES = 40


class Trait(NamedTuple):
    """One value of a mode, with the share of rows that hold it."""

    attribute: int
    value: str
    inside: float
    outside: float


class Profile(NamedTuple):
    size: int
    cost: int
    traits: list[Trait]  # one for each attribute
    apart: list[Trait]  # those that most set the cluster apart


def profiles(rows: Sequence[Sequence[str]], result: Result[str]) -> list[Profile]:
    overall = frequency_tables(rows)
    found = []
    for z, cluster in zip(
        result.modes, members(rows, result.labels, len(result.modes)), strict=True
    ):
        size, others = len(cluster), len(rows) - len(cluster)
        held = [f.get(z[j], 0) for j, f in enumerate(frequency_tables(cluster))] or [0] * len(z)
        traits = [
            Trait(j, a, held[j] / (size or 1), (overall[j][a] - held[j]) / (others or 1))
            for j, a in enumerate(z)
        ]
        leading = [t for t in traits if others and t.inside - t.outside >= MIN_LEAD]
        apart = sorted(leading, key=lambda t: t.outside - t.inside)[:MAX_TRAITS]
        found.append(Profile(size, size * len(z) - sum(held), traits, apart))
    return found


def class_table(result: Result[str], classes: Sequence[str]) -> dict[str, list[int]]:
    """Each class's count in each cluster, ordered so that a good clustering is a diagonal."""
    counts = class_counts(result.labels, classes)
    table = {
        name: [counts[l][name] for l in range(len(result.modes))]
        for name, _ in Counter(classes).most_common(MAX_CLASSES)
    }
    return dict(sorted(table.items(), key=lambda row: (row[1].index(max(row[1])), -max(row[1]))))


def percent(share: float) -> str:
    """Rounded, but never to 0% or 100% unless it is exactly that."""
    return f"{min(max(share, 0.01), 0.99) if 0 < share < 1 else share:.0%}"
