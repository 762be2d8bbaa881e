"""Find a tie that a result settles against the rules `ties`, such as that a row joins the "lowest"
of its nearest clusters, or that a mode takes the "greatest" of the commonest values. `labels[i]` is
the index in `modes` of row i's cluster.

A finished result is its own last assignment and its own last update. So the ties in those two
steps can be read off it, whichever way the run took to get there.
"""

from collections import Counter
from collections.abc import Sequence
from typing import Any

from refkmodes.errors import short_repr
from refkmodes.oracle.cases.case import Message
from refkmodes.oracle.conformance.results import Failure
from refkmodes.oracle.verification.distances import DistanceTable
from refkmodes.oracle.verification.labels import group_rows_by_label
from refkmodes.paper.theorem2 import most_frequent
from refkmodes.paper.ties import Ties


def find_broken_tie_rule(
    request: Message, labels: Sequence[Any], modes: Sequence[Any], ties: Ties
) -> Failure | None:
    """Return a failure for the first tie that the result settles against `ties`, or None.

    The labels and modes are the outcome of `request`. Whichever came with the request is not
    checked, because the implementation did not choose it.
    """
    rows = request["rows"]
    integer_labels = list(map(int, labels))  # The language R writes 1.0 for 1.
    chose_labels = request["op"] != "update"  # An "update" request comes with its labels.
    chose_modes = request["op"] != "assign"  # An "assign" request comes with its modes.
    if chose_labels and (message := _find_tied_row(rows, integer_labels, modes, ties)):
        return Failure("TIE-CLUSTER", message)
    if chose_modes and (message := _find_tied_value(rows, integer_labels, modes, ties)):
        return Failure("TIE-VALUE", message)
    return None


def _find_tied_row(
    rows: Sequence[Any], labels: Sequence[int], modes: Sequence[Any], ties: Ties
) -> str | None:
    """Describe the first row that is in a nearest cluster, but not in the one that `ties` picks.

    Return None if there is no such row.
    """
    lowest_or_highest = ties.cluster  # the rule for equally near clusters
    table = DistanceTable(list(zip(*rows, strict=True)))  # It takes the data by column.
    distances_by_mode = [table.distances_to(table.encode(mode)) for mode in modes]
    for row_index, label in enumerate(labels):
        distances = [to_rows[row_index] for to_rows in distances_by_mode]  # to each mode
        least = min(distances)
        nearest = [cluster for cluster, distance in enumerate(distances) if distance == least]
        if label in nearest and label != ties.pick_cluster(nearest):
            return (
                f"row {row_index} is equally near the modes {short_repr(nearest)}, and is in "
                f"cluster {label}, which is not the {lowest_or_highest}"
            )
    return None


def _find_tied_value(
    rows: Sequence[Any], labels: Sequence[int], modes: Sequence[Any], ties: Ties
) -> str | None:
    """Describe the first tie between values that a mode settles against `ties`, or return None.

    >>> _find_tied_value([["a"], ["b"]], [0, 0], [["a"]], Ties())  # doctest: +NORMALIZE_WHITESPACE
    "['a', 'b'] are equally frequent on attribute 0 of cluster 0, and its mode has 'a',
    which is not the greatest"
    """
    greatest_or_least = ties.value  # the rule for equally frequent values
    rows_by_label: dict[Any, list[int]] = group_rows_by_label(labels)
    for label, row_indexes in rows_by_label.items():
        members = [rows[index] for index in row_indexes]
        mode = modes[label]
        for column_index, values in enumerate(zip(*members, strict=True)):
            commonest = most_frequent(Counter(values))  # all the values with the highest count
            value = mode[column_index]
            if value in commonest and value != ties.pick_value(commonest):
                return (
                    f"{short_repr(commonest)} are equally frequent on attribute {column_index} of "
                    f"cluster {label}, and its mode has {short_repr(value)}, which is not the "
                    f"{greatest_or_least}"
                )
    return None
