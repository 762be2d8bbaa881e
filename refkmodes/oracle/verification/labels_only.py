"""Judge cluster labels that came without modes. A mode consists of commonest values of its cluster,
and where values tie, any of them may have been taken. So a cluster has several possible modes, and
a row's distance to the actual one is known only to lie between a lower and an upper bound.
"""

from collections import Counter
from collections.abc import Hashable, Iterator, Sequence
from typing import Any, NamedTuple

from refkmodes.errors import short_repr
from refkmodes.oracle.verification.distances import DistanceTable, minimum_per_row
from refkmodes.oracle.verification.verdict import (
    Verdict,
    mark_not_checked,
    mark_passed,
    record_check,
)


class ClusterSummary(NamedTuple):
    """What the rows of a cluster say about its unknown mode."""

    cost: int  # the members' mismatches with the mode, whichever tied values it holds
    lower_bounds: Sequence[int]  # each table row's distance to the nearest possible mode
    upper_bounds: Sequence[int]  # each table row's distance to the farthest possible mode


def summarize_cluster(table: DistanceTable, member_rows: list[int]) -> ClusterSummary:
    """Return the cost of the cluster of `member_rows`, and bounds on the distances to its mode.

    The bounds are given for every row of the table. The lower one counts the columns in which a row
    lacks a commonest value of the cluster. The upper one also counts every column with a tie.

    >>> table = DistanceTable([["a", "a", "b"], ["x", "y", "z"]])  # the rows ax, ay and bz
    >>> summary = summarize_cluster(table, member_rows=[0, 1])  # the mode is ax or ay
    >>> summary.cost, list(summary.lower_bounds), list(summary.upper_bounds)
    (1, [0, 0, 2], [1, 1, 2])
    """
    cost = 0
    commonest_by_column = []
    for column_codes in table.select_codes_by_column(member_rows):
        counts = Counter(column_codes)
        top_count = max(counts.values())
        commonest_by_column.append({code for code, count in counts.items() if count == top_count})
        cost += len(member_rows) - top_count
    untied_by_column = [codes if len(codes) == 1 else set() for codes in commonest_by_column]
    return ClusterSummary(
        cost,
        lower_bounds=table.count_columns_outside(allowed_codes=commonest_by_column),
        upper_bounds=table.count_columns_outside(allowed_codes=untied_by_column),
    )


def check_rows_are_nearest(
    verdict: Verdict, labels: Sequence[Any], clusters: dict[Hashable, ClusterSummary]
) -> None:
    """Add THM1 (every row is in a nearest cluster) to the verdict, without knowing the modes.

    `clusters` has the bounds on every row's distance, by label. THM1 is violated if some row is
    misplaced whichever tied values the modes hold. It passes if no choice of tied values misplaces
    a row. Otherwise it is marked as not checked.
    """
    faults = list(_describe_surely_misplaced_rows(labels, clusters))
    if faults:
        record_check(verdict, "THM1", faults)
        return
    doubtful_row = _find_possibly_misplaced_row(labels, clusters)
    if doubtful_row is None:
        mark_passed(verdict, "THM1")
    else:
        reason = f"no modes given, and row {doubtful_row} depends on a tied value"
        mark_not_checked(verdict, ["THM1"], reason)


def _describe_surely_misplaced_rows(
    labels: Sequence[Any], clusters: dict[Hashable, ClusterSummary]
) -> Iterator[str]:
    """Yield a message for each row that is nearer to another cluster, whichever way ties went.

    `clusters` has the bounds on every row's distance, by label. A row is surely nearer to another
    cluster if its upper bound there, say 2, is below the lower bound for its own cluster, say 3.
    """
    # This includes a row's own cluster, whose upper bound can never be below its lower bound.
    best_upper_bounds = minimum_per_row(cluster.upper_bounds for cluster in clusters.values())
    for row, own_label in enumerate(labels):
        own_lower_bound = clusters[own_label].lower_bounds[row]
        if best_upper_bounds[row] < own_lower_bound:
            nearer_label = next(
                label for label in clusters if clusters[label].upper_bounds[row] < own_lower_bound
            )
            upper_bound = clusters[nearer_label].upper_bounds[row]
            yield (
                f"row {row} is at least {own_lower_bound} from every mode of its cluster "
                f"{short_repr(own_label)}, but at most {upper_bound} from "
                f"every mode of cluster {short_repr(nearer_label)}"
            )


def _find_possibly_misplaced_row(
    labels: Sequence[Any], clusters: dict[Hashable, ClusterSummary]
) -> int | None:
    """Return the first row that may be nearer to another cluster than to its own, or None.

    `clusters` has the bounds on every row's distance, by label. A row may be nearer to another
    cluster if its lower bound there, say 2, is below the upper bound for its own cluster, say 3.
    """
    best_lower_bounds = minimum_per_row(cluster.lower_bounds for cluster in clusters.values())
    for row, own_label in enumerate(labels):
        own_upper_bound = clusters[own_label].upper_bounds[row]
        if best_lower_bounds[row] >= own_upper_bound:
            continue  # a shortcut for most rows: no cluster at all has a bound that is low enough
        for label, cluster in clusters.items():
            if label != own_label and cluster.lower_bounds[row] < own_upper_bound:
                return row
    return None
