"""Judge labels that came without modes. Each mode must then consist of commonest values of its
cluster, but where several values tie, the implementation may have taken any of them.
"""

from collections import Counter
from collections.abc import Hashable, Iterator, Sequence
from typing import Any, NamedTuple

from refkmodes.errors import short_repr
from refkmodes.oracle.verification.distances import DistanceTable, minimum_per_row
from refkmodes.oracle.verification.labels import group_rows_by_label
from refkmodes.oracle.verification.verdict import Verdict, mark_not_checked, record_check


class Cluster(NamedTuple):
    """What the rows of a cluster say about its unknown mode."""

    cost: int  # the members' mismatches with the mode, whichever tied values it holds
    least_distances: Sequence[int]  # from each row of the table to its nearest possible mode
    greatest_distances: Sequence[int]  # from each row of the table to its farthest possible mode


def summarize_clusters(table: DistanceTable, labels: Sequence[Any]) -> dict[Hashable, Cluster]:
    """Return the cost of the cluster of each label, and the bounds on all distances to its mode."""
    rows_by_label = group_rows_by_label(labels)
    return {label: _summarize_cluster(table, rows) for label, rows in rows_by_label.items()}


def check_rows_are_nearest(
    verdict: Verdict, labels: Sequence[Any], clusters: dict[Hashable, Cluster]
) -> None:
    """Add THM1 (every row is in a nearest cluster) to the verdict, without knowing the modes.

    It fails if some row is misplaced for every choice among tied values, and passes if no row
    is misplaced for any choice. Otherwise it is not checked.
    """
    faults = list(_describe_surely_misplaced_rows(labels, clusters))
    doubtful_row = None if faults else _find_possibly_misplaced_row(labels, clusters)
    if doubtful_row is None:
        record_check(verdict, "THM1", faults)
    else:
        reason = f"no modes given, and row {doubtful_row} depends on a tied value"
        mark_not_checked(verdict, ["THM1"], reason)


def _summarize_cluster(table: DistanceTable, member_rows: list[int]) -> Cluster:
    """Return the cost of the cluster of these rows, and each row's possible distances to its mode.

    In a column where values tie, the nearest possible mode matches a row that has any of them,
    and the farthest possible mode matches no row.
    """
    cost = 0
    commonest_by_column = []
    farthest_mode = []
    for column, member_codes in zip(table.columns, table.select_rows(member_rows), strict=True):
        counts = Counter(member_codes)
        top_count = max(counts.values())
        commonest = [code for code, count in counts.items() if count == top_count]
        cost += len(member_rows) - top_count
        commonest_by_column.append(set(commonest))
        code_of_no_row = column.used_code_count
        farthest_mode.append(commonest[0] if len(commonest) == 1 else code_of_no_row)
    return Cluster(
        cost,
        least_distances=table.distances_to_any(commonest_by_column),
        greatest_distances=table.distances_to(tuple(farthest_mode)),
    )


def _describe_surely_misplaced_rows(
    labels: Sequence[Any], clusters: dict[Hashable, Cluster]
) -> Iterator[str]:
    """Yield a message for each row that is nearer to another cluster, whichever way ties went."""
    # However the ties went, each row has some mode within this distance.
    upper_bounds = minimum_per_row(cluster.greatest_distances for cluster in clusters.values())
    for row, own_label in enumerate(labels):
        own_least = clusters[own_label].least_distances[row]
        if own_least <= upper_bounds[row]:
            continue
        for label, cluster in clusters.items():
            greatest = cluster.greatest_distances[row]
            if greatest < own_least:
                yield (
                    f"row {row} is at least {own_least} from every mode of its cluster "
                    f"{short_repr(own_label)}, but at most {greatest} from every mode of cluster "
                    f"{short_repr(label)}"
                )
                break


def _find_possibly_misplaced_row(
    labels: Sequence[Any], clusters: dict[Hashable, Cluster]
) -> int | None:
    """Return the first row that some choice among ties puts nearer to another cluster, or None."""
    index_by_label = {label: index for index, label in enumerate(clusters)}
    least_by_row = zip(*(cluster.least_distances for cluster in clusters.values()), strict=True)
    for row, (own_label, least_by_cluster) in enumerate(zip(labels, least_by_row, strict=True)):
        own_greatest = clusters[own_label].greatest_distances[row]
        least_to_others = list(least_by_cluster)
        del least_to_others[index_by_label[own_label]]
        if least_to_others and min(least_to_others) < own_greatest:
            return row
    return None
