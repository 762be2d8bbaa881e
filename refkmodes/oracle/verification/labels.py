"""Labels: whether they put every row in one cluster (the EQ2 clause), and the mode of each.
A label names a row's cluster. Implementations count clusters from 0 or from 1, or use names.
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
    """Return {label: coded mode}, working out how the clusters are numbered if `modes` is a list.

    An empty cluster can hide the numbering. With two modes and the labels [1, 1], the rows have
    the second mode if clusters count from 0, and the first if they count from 1. The match with
    the least total distance from rows to their modes is then taken, since a right result has
    every row at a nearest mode.
    """
    matches = _list_possible_matches(table, labels, modes)
    used_labels = set(labels)
    complete_matches = [match for match in matches if used_labels.issubset(match)]
    if not complete_matches:
        return matches[0]  # the caller reports the rows that have no mode
    if len(complete_matches) == 1:  # which saves computing its cost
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


def _list_possible_matches(
    table: DistanceTable, labels: Sequence[Any], modes: Modes
) -> list[ModesByLabel]:
    """Return {label: coded mode} for each way in which the rows' `labels` may refer to `modes`.

    The modes [A, B] give {0: A, 1: B} and {1: A, 2: B}, for example. If the modes came with their
    labels, in `modes.names`, there is only that one way. A mode that is None, for a dropped
    cluster, uses up a label but is left out.
    """
    coded_modes = [None if mode is None else table.encode(mode) for mode in modes.values]
    if modes.names is not None:
        label_lists = [modes.names]
    else:
        label_lists = _list_possible_mode_labels(labels, mode_count=len(coded_modes))
    matches = []
    for mode_labels in label_lists:
        pairs = zip(mode_labels, coded_modes, strict=True)
        matches.append({label: mode for label, mode in pairs if mode is not None})
    return matches


def _list_possible_mode_labels(labels: Sequence[Any], mode_count: int) -> list[list[Hashable]]:
    """Return each way to give labels to a list of modes: from 0, from 1, or in sorted order.

    The last way sorts the rows' own `labels`, and needs as many different ones as there are modes.
    None of them may be negative, since that marks an unassigned row in many libraries.

    >>> _list_possible_mode_labels(["y", "x", "y"], mode_count=2)
    [[0, 1], [1, 2], ['x', 'y']]
    """
    from_zero: list[Hashable] = list(range(mode_count))
    from_one: list[Hashable] = list(range(1, mode_count + 1))
    used_labels = set(labels)
    texts = {label for label in used_labels if isinstance(label, str)}
    numbers = used_labels - texts
    if len(used_labels) != mode_count or any(number < 0 for number in numbers):
        return [from_zero, from_one]
    in_sorted_order = sorted(numbers) + sorted(texts)
    if in_sorted_order in (from_zero, from_one):  # no new way
        return [from_zero, from_one]
    return [from_zero, from_one, in_sorted_order]
