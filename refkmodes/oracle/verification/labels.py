"""Labels: whether they put every row in one cluster (the EQ2 clause), and the mode of each.
A label names a row's cluster. Implementations count clusters from 0 or from 1, or use names.
`table` is the data with integer codes for its values, and a *coded* mode is in those codes.
"""

from collections import defaultdict
from collections.abc import Hashable, Iterator, Sequence
from operator import getitem
from typing import Any, TypeAlias

from refkmodes.errors import pluralize, short_repr
from refkmodes.oracle.verification.claims import Modes, is_integer
from refkmodes.oracle.verification.coding import Codes
from refkmodes.oracle.verification.distances import DistanceTable
from refkmodes.oracle.verification.equality import is_hashable, is_missing

ModesByLabel: TypeAlias = dict[Hashable, Codes]


def describe_bad_labels(labels: Sequence[Any], row_count: int) -> Iterator[str]:
    """Yield a message for each way in which `labels` fails to name one cluster for each row."""
    if len(labels) != row_count:
        yield f"{pluralize(len(labels), 'label')} for {pluralize(row_count, 'row')}"
    if set(map(type, labels)) == {int}:  # the usual labels, which need no closer look
        return
    for row, label in enumerate(labels):
        if isinstance(label, str) or is_integer(label):
            continue
        is_unlabelled = is_hashable(label) and is_missing(label)
        meaning = "no cluster" if is_unlabelled else "not one cluster"
        yield f"row {row} has the label {short_repr(label)}, which is {meaning}"


def describe_unmatched_modes(
    labels: Sequence[Any], modes: ModesByLabel, k: int | None
) -> Iterator[str]:
    """Yield a message if there are more than `k` modes, and one for each row without a mode.

    Fewer than `k` modes are legal, since a cluster that becomes empty may be dropped.
    """
    if k is not None and len(modes) > k:
        yield f"{pluralize(len(modes), 'mode')}, but k is {k}"
    if set(labels).issubset(modes):
        return
    for row, label in enumerate(labels):
        if label not in modes:
            yield (
                f"row {row} is in cluster {short_repr(label)}, "
                f"which has no mode among the {len(modes)}"
            )


def match_modes_to_labels(
    table: DistanceTable, labels: Sequence[Any], modes: Modes
) -> ModesByLabel:
    """Return {label: coded mode}, given the label of each row and the claimed `modes`.

    A plain list of modes does not say which label each has: [A, B] may mean {0: A, 1: B} or
    {1: A, 2: B}. The match that gives every row a mode is taken. If several do, the one with the
    lowest cost is taken, which gives the claim the benefit of the doubt.
    """
    # A mode of None belongs to a dropped cluster. It uses up a label, but is left out of the match.
    coded_modes = [None if mode is None else table.encode(mode) for mode in modes.values]
    used_labels = set(labels)
    matches = []
    for mode_labels in _list_possible_mode_labels(modes, used_labels):
        pairs = zip(mode_labels, coded_modes, strict=True)
        matches.append({label: mode for label, mode in pairs if mode is not None})

    complete_matches = [match for match in matches if used_labels.issubset(match)]
    if not complete_matches:
        return matches[0]  # the caller reports the rows that have no mode
    if len(complete_matches) == 1:  # the usual case, in which no cost need be computed
        return complete_matches[0]
    return min(complete_matches, key=lambda match: compute_cost(table, labels, match))


def group_rows_by_label(labels: Sequence[Any]) -> dict[Hashable, list[int]]:
    """Return the row indexes of each cluster: [1, 0, 1] gives {1: [0, 2], 0: [1]}."""
    rows_by_label = defaultdict(list)
    for row, label in enumerate(labels):
        rows_by_label[label].append(row)
    return dict(rows_by_label)


def distances_to_own_mode(
    table: DistanceTable, labels: Sequence[Any], modes: ModesByLabel
) -> list[int]:
    """Return each row's distance to the mode of its own cluster."""
    distances_by_label = {label: table.distances_to(mode) for label, mode in modes.items()}
    # A quicker form of: distances_by_label[labels[row]][row] for each row.
    return list(map(getitem, map(distances_by_label.__getitem__, labels), range(table.row_count)))


def compute_cost(table: DistanceTable, labels: Sequence[Any], modes: ModesByLabel) -> int:
    """Return the cost (Eq. 1 of the paper): the sum of the rows' distances to their own modes."""
    return sum(distances_to_own_mode(table, labels, modes))


def _list_possible_mode_labels(modes: Modes, used_labels: set[Any]) -> list[list[Hashable]]:
    """Return each way to label the modes: by their own names, or else from 0, from 1 or sorted.

    The last way sorts `used_labels`, which the rows have, and needs one of them for each mode.
    None of them may be negative, since that marks an unassigned row in many libraries.

    >>> _list_possible_mode_labels(Modes([("a",), ("b",)], names=None), used_labels={"y", "x"})
    [[0, 1], [1, 2], ['x', 'y']]
    """
    if modes.names is not None:
        return [modes.names]
    mode_count = len(modes.values)
    ways: list[list[Hashable]] = [list(range(mode_count)), list(range(1, mode_count + 1))]
    texts = {label for label in used_labels if isinstance(label, str)}
    numbers = used_labels - texts
    if len(used_labels) == mode_count and all(number >= 0 for number in numbers):
        in_sorted_order = sorted(numbers) + sorted(texts)
        if in_sorted_order not in ways:
            ways.append(in_sorted_order)
    return ways
