"""Find where a result breaks the paper's two theorems. THM1 says that every row is in the cluster
of a nearest mode. THM2 says that a mode holds a commonest value of its cluster in every column.

Rows and modes are in integer codes.
"""

from collections import Counter
from collections.abc import Hashable, Iterator, Sequence
from typing import Any

from refkmodes.errors import short_repr
from refkmodes.oracle.verification.coding import Codes
from refkmodes.oracle.verification.distances import DistanceTable
from refkmodes.oracle.verification.labels import (
    ModesByLabel,
    distances_to_own_mode,
    group_rows_by_label,
)


def find_misplaced_rows(
    table: DistanceTable, labels: Sequence[Any], modes: ModesByLabel
) -> Iterator[tuple[int, str]]:
    """Yield (row index, message) for each row that is not in the cluster of a nearest mode."""
    own_distances = distances_to_own_mode(table, labels, modes)
    nearest_distances = table.nearest_distances(modes.values())
    if own_distances == nearest_distances:  # the usual case, which needs no loop over the rows
        return
    distances_by_label = {label: table.distances_to(mode) for label, mode in modes.items()}
    for row, own_distance in enumerate(own_distances):
        if own_distance == nearest_distances[row]:
            continue
        nearer = next(label for label in modes if distances_by_label[label][row] < own_distance)
        message = (
            f"row {row} is in cluster {short_repr(labels[row])} at distance {own_distance}, "
            f"but mode {short_repr(nearer)} is at distance {distances_by_label[nearer][row]}"
        )
        yield row, message


def describe_wrong_modes(
    table: DistanceTable, labels: Sequence[Any], modes: ModesByLabel
) -> Iterator[str]:
    """Yield a message for each value of each mode that is not a commonest one in its cluster."""
    for label, member_rows in group_rows_by_label(labels).items():
        yield from describe_wrong_values(table, label, member_rows, modes[label])


def describe_wrong_values(
    table: DistanceTable,
    label: Hashable,
    member_rows: Sequence[int],
    mode: Codes,
    max_lost_rows: int = 0,
) -> Iterator[str]:
    """Yield a message for each column in which a cluster has a commoner value than its `mode` has.

    `member_rows` are the cluster's row indexes, and `label` names the cluster in the messages.

    >>> table = DistanceTable([["a", "a", "b"]])  # one column
    >>> list(describe_wrong_values(table, 0, [0, 1, 2], mode=table.encode(["b"])))
    ["mode 0 has 'b' on attribute 0, held by 1 of its rows, but 'a' is held by 2"]

    Before computing the modes, an implementation may fill each empty cluster with a row from
    another, and not record the move. So up to `max_lost_rows` of `member_rows` may have left. If
    one row with "a" has left, "b" ties with "a" and is a right mode:

    >>> list(describe_wrong_values(table, 0, [0, 1, 2], table.encode(["b"]), max_lost_rows=1))
    []
    """
    for column_index, member_codes in enumerate(table.select_codes_by_column(member_rows)):
        mode_code = mode[column_index]
        mode_count = member_codes.count(mode_code)
        if 2 * mode_count >= len(member_rows):
            continue  # nothing beats half of the rows, so the slow full count is not needed
        commonest_code, commonest_count = Counter(member_codes).most_common(1)[0]
        if commonest_count > mode_count + max_lost_rows:
            values = table.columns[column_index].values
            yield (
                f"mode {short_repr(label)} has {short_repr(values[mode_code])} on attribute "
                f"{column_index}, held by {mode_count} of its rows, "
                f"but {short_repr(values[commonest_code])} is held by {commonest_count}"
            )
