"""What the summary and the report say about each cluster."""

from bisect import bisect_left
from collections import Counter
from collections.abc import Mapping, Sequence
from operator import itemgetter
from typing import NamedTuple

from refkmodes._input.values import EncodedTable
from refkmodes.paper.accuracy import class_counts
from refkmodes.result import Result

MAX_STRAYS = 2  # rows in one cluster
SMALL_TABLE = 10  # rows, among which one may well be alone
STRAY_SHARE = 0.4  # of the mean size of a cluster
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


def profiles(data: EncodedTable, result: Result[str]) -> list[Profile]:
    n, found = len(data), []
    members: list[list[int]] = [[] for _ in result.modes]
    for i, l in enumerate(result.labels):
        members[l].append(i)
    coded = [list(map(bisect_left, data.domains, z)) for z in result.modes]  # text is in order
    overall = [_counts(column, {z[j] for z in coded}) for j, column in enumerate(data.columns)]
    for z, codes, rows in zip(result.modes, coded, members, strict=True):
        size, others = len(rows), n - len(rows)
        # With its first row twice, a cluster of one gives a tuple too.
        pick = itemgetter(rows[0], *rows) if rows else lambda column: (None,)
        held = [pick(column)[1:].count(a) for column, a in zip(data.columns, codes, strict=True)]
        traits = [
            Trait(j, a, held[j] / (size or 1), (overall[j][codes[j]] - held[j]) / (others or 1))
            for j, a in enumerate(z)
        ]
        leading = [t for t in traits if others and t.inside - t.outside >= MIN_LEAD]
        apart = sorted(leading, key=lambda t: t.outside - t.inside)[:MAX_TRAITS]
        found.append(Profile(size, size * len(z) - sum(held), traits, apart))
    return found


def stray_rows(result: Result[str]) -> list[int]:
    """The rows of clusters that hold only a row or two, far fewer than their share.

    Farthest points are drawn to whatever is unlike the data: a second header, a total, a footer.
    """
    n, sizes = len(result.labels), Counter(result.labels)
    most = min(MAX_STRAYS, n / len(result.modes) * STRAY_SHARE) if n > SMALL_TABLE else 0
    tiny = {l for l, size in sizes.items() if size <= most}
    return [i for i, l in enumerate(result.labels) if l in tiny] if tiny else []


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


def _counts(column: Sequence[int], wanted: set[int]) -> Mapping[int, int]:
    if isinstance(column, bytes):
        return {a: column.count(a) for a in wanted}
    return Counter(filter(wanted.__contains__, column))
