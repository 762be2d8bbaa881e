"""Check that labels put every row in one cluster (the EQ2 clause), and find each label's mode.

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
    """Yield a message for each way in which `labels` fails to name one cluster for each row.

    >>> for message in describe_bad_labels([0, None, [0, 1]], row_count=4):
    ...     print(message)
    3 labels for 4 rows
    row 1 has the label None, which is no cluster
    row 2 has the label [0, 1], which is not one cluster
    """
    if len(labels) != row_count:
        yield f"{pluralize(len(labels), 'label')} for {pluralize(row_count, 'row')}"
    if set(map(type, labels)) == {int}:  # the usual labels, which need no closer look
        return
    for row, label in enumerate(labels):
        if isinstance(label, str) or is_integer(label):
            continue
        # `is_missing` would raise an error for the unhashable Decimal("sNaN").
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
    """Return {label: mode in the table's codes}, given each row's label and the claimed `modes`.

    A plain list of modes does not say which label each has. The modes may be numbered from 0, from
    1, or by the rows' labels in sorted order. Each numbering gives one *match*, so the modes
    [A, B] may mean {0: A, 1: B} or {1: A, 2: B}.

    The match that gives every row a mode is returned. If several do, the one with the lowest cost
    gives the claim the benefit of the doubt. If none does, the first is returned, and the caller
    must report the rows without a mode.
    """
    # A mode of None belongs to a dropped cluster. It uses up a label, but is left out of the match.
    coded_modes = [None if mode is None else table.encode(mode) for mode in modes.tuples]
    used_labels = set(labels)
    if modes.labels is None:
        numberings = _guess_mode_labels(len(coded_modes), used_labels)  # such as [[0, 1], [1, 2]]
    else:  # the modes came as {label: mode}
        numberings = [modes.labels]
    matches = []
    for numbering in numberings:
        pairs = zip(numbering, coded_modes, strict=True)
        matches.append({label: mode for label, mode in pairs if mode is not None})

    complete_matches = [match for match in matches if used_labels.issubset(match)]
    if not complete_matches:
        return matches[0]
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


def _guess_mode_labels(mode_count: int, used_labels: set[Any]) -> list[list[Hashable]]:
    """Return each list of labels that a plain list of modes may have.

    `used_labels` are the numbers and strings that the rows have. The modes may be numbered from 0
    or from 1. They may also follow the sorted `used_labels`, if there is one for each mode and none
    is negative. In many libraries, a negative label marks an unassigned row and has no mode.

    >>> _guess_mode_labels(2, used_labels={"y", "x"})
    [[0, 1], [1, 2], ['x', 'y']]
    >>> _guess_mode_labels(2, used_labels={-1, 0})
    [[0, 1], [1, 2]]
    """
    guesses: list[list[Hashable]] = [list(range(mode_count)), list(range(1, mode_count + 1))]
    texts = {label for label in used_labels if isinstance(label, str)}
    numbers = used_labels - texts
    if len(used_labels) == mode_count and all(number >= 0 for number in numbers):
        sorted_labels = sorted(numbers) + sorted(texts)
        if sorted_labels not in guesses:
            guesses.append(sorted_labels)
    return guesses
