"""Witnesses against EQ2, THM1 and THM2, for one set of labels and modes."""

from collections import Counter, defaultdict
from collections.abc import Hashable, Iterator, Sequence
from operator import getitem
from typing import Any, TypeAlias

from refkmodes._input.values import is_missing
from refkmodes.errors import pluralize, short_repr
from refkmodes.oracle.verification.claims import Modes, is_integer
from refkmodes.oracle.verification.measures import Codes, Ruler

Named: TypeAlias = dict[Hashable, Codes]  # the mode of each label


def unusable_labels(labels: Sequence[Any], n: int) -> Iterator[str]:
    """EQ2: the labels do not name one cluster for each row."""
    if len(labels) != n:
        yield f"{pluralize(len(labels), 'label')} for {pluralize(n, 'row')}"
    for i, label in enumerate(labels if set(map(type, labels)) != {int} else ()):
        if not (isinstance(label, str) or is_integer(label)):
            what = "no cluster" if is_missing(label) else "not one cluster"
            yield f"row {i} has the label {short_repr(label)}, which is {what}"


def name_modes(ruler: Ruler, labels: Sequence[Any], modes: Modes) -> Named:
    coded = [None if z is None else ruler.coded(z) for z in modes.values]
    ways = [modes.names] if modes.names is not None else _numberings(labels, len(coded))
    readings = [{l: z for l, z in zip(way, coded, strict=True) if z is not None} for way in ways]
    whole = [named for named in readings if named.keys() >= set(labels)]
    if len(whole) < 2:
        return (whole or readings)[0]
    # An empty cluster can hide where the count starts. A reading that obeys THM1 is cheapest.
    return min(whole, key=lambda named: sum(own_distances(ruler, labels, named)))


def labels_without_mode(labels: Sequence[Any], modes: Named, k: int | None) -> Iterator[str]:
    """EQ2. Fewer than k modes are legal, since a cluster that empties may be dropped."""
    if k is not None and len(modes) > k:
        yield f"{pluralize(len(modes), 'mode')}, but k is {k}"
    for i, label in enumerate(labels if set(labels) - modes.keys() else ()):
        if label not in modes:
            yield f"row {i} is in cluster {short_repr(label)}, which has no mode among the {len(modes)}"


def own_distances(ruler: Ruler, labels: Sequence[Any], modes: Named) -> list[int]:
    """EQ1's terms: each row's distance to the mode of its cluster."""
    to_mode = {label: ruler.distances(z) for label, z in modes.items()}
    return list(map(getitem, map(to_mode.__getitem__, labels), range(ruler.n)))


def nearest_distances(ruler: Ruler, centres: Sequence[Codes]) -> list[int]:
    return list(map(min, zip(*map(ruler.distances, centres), strict=True)))


def nearer_modes(ruler: Ruler, labels: Sequence[Any], modes: Named) -> Iterator[tuple[int, str]]:
    """THM1: each row that is not at a nearest mode, with the witness."""
    own = own_distances(ruler, labels, modes)
    nearest = nearest_distances(ruler, list(modes.values()))
    if own == nearest:
        return
    to_mode = {label: ruler.distances(z) for label, z in modes.items()}
    for i, distance in enumerate(own):
        if nearest[i] < distance:
            rival = next(label for label in modes if to_mode[label][i] < distance)
            yield (
                i,
                f"row {i} is in cluster {short_repr(labels[i])} at distance {distance}, "
                f"but mode {short_repr(rival)} is at distance {to_mode[rival][i]}",
            )


def rows_by_label(labels: Sequence[Any]) -> dict[Hashable, list[int]]:
    clusters = defaultdict(list)
    for i, label in enumerate(labels):
        clusters[label].append(i)
    return dict(clusters)


def commoner_values(
    ruler: Ruler, label: Hashable, members: Sequence[int], z: Codes, slack: int = 0
) -> Iterator[str]:
    """THM2: each attribute on which a value beats the mode's by more than `slack` rows."""
    for j, column in enumerate(ruler.columns_of(members)):
        own = column.count(z[j])
        if 2 * own < len(members):
            ((rival, f),) = Counter(column).most_common(1)
            if f > own + slack:
                yield (
                    f"mode {short_repr(label)} has {short_repr(ruler.value(j, z[j]))} on attribute {j}, "
                    f"held by {own} of its rows, but {short_repr(ruler.value(j, rival))} is held by {f}"
                )


def _numberings(labels: Sequence[Any], k: int) -> list[list[Hashable]]:
    """Each way to name k modes: from 0, from 1, or by the labels in sorted order."""
    used = set(labels)
    ways: list[list[Hashable]] = [list(range(k)), list(range(1, k + 1))]
    # A negative label marks an unassigned row in many libraries, so it never names a mode.
    if len(used) == k and all(isinstance(label, str) or label >= 0 for label in used):
        names = sorted(used, key=lambda label: (isinstance(label, str), label))
        ways += [] if names in ways else [names]
    return ways
