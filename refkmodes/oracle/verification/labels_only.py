"""Judge labels that came without modes. Each mode must then consist of commonest values of its
cluster, but where several values tie, the implementation may have taken any of them. So a
row's distance to a cluster's mode is known only to lie between two bounds, which a `Cluster` holds
for every row of the table: `least_distances` and `greatest_distances`.
"""

from collections import Counter
from collections.abc import Hashable, Iterator, Sequence
from typing import Any, NamedTuple

from refkmodes.errors import short_repr
from refkmodes.oracle.verification.distances import DistanceTable, minimum_per_row
from refkmodes.oracle.verification.verdict import Verdict, mark_not_checked, record_check


class Cluster(NamedTuple):
    """What the rows of a cluster say about its unknown mode."""

    cost: int  # the members' mismatches with the mode, whichever tied values it holds
    least_distances: Sequence[int]  # from each row of the table to its nearest possible mode
    greatest_distances: Sequence[int]  # from each row of the table to its farthest possible mode


def summarize_cluster(table: DistanceTable, member_rows: list[int]) -> Cluster:
    """Return the cost of the cluster of these rows, and the bounds on distances to its mode.

    At best, a row matches the mode wherever it has a commonest value of the cluster. At worst, it
    matches only where that value is the sole commonest, since a tie may have gone against it.
    """
    cost = 0
    commonest_by_column = []
    for column_codes in table.select_codes_by_column(member_rows):
        counts = Counter(column_codes)
        top_count = max(counts.values())
        commonest_by_column.append({code for code, count in counts.items() if count == top_count})
        cost += len(member_rows) - top_count
    sole_by_column = [codes if len(codes) == 1 else set() for codes in commonest_by_column]
    return Cluster(
        cost,
        least_distances=table.count_columns_outside(allowed_codes=commonest_by_column),
        greatest_distances=table.count_columns_outside(allowed_codes=sole_by_column),
    )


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


def _describe_surely_misplaced_rows(
    labels: Sequence[Any], clusters: dict[Hashable, Cluster]
) -> Iterator[str]:
    """Yield a message for each row that is nearer to another cluster, whichever way ties went.

    That is so if its greatest distance to the other is below its least distance to its own.
    """
    greatest_by_label = {label: cluster.greatest_distances for label, cluster in clusters.items()}
    lowest_greatest = minimum_per_row(greatest_by_label.values())
    for row, own_label in enumerate(labels):
        own_least = clusters[own_label].least_distances[row]
        if lowest_greatest[row] < own_least:
            nearer = next(label for label in clusters if greatest_by_label[label][row] < own_least)
            yield (
                f"row {row} is at least {own_least} from every mode of its cluster "
                f"{short_repr(own_label)}, but at most {greatest_by_label[nearer][row]} from "
                f"every mode of cluster {short_repr(nearer)}"
            )


def _find_possibly_misplaced_row(
    labels: Sequence[Any], clusters: dict[Hashable, Cluster]
) -> int | None:
    """Return the first row that some choice among ties puts nearer to another cluster, or None.

    That is so if its least distance to the other is below its greatest distance to its own.
    """
    lowest_least = minimum_per_row(cluster.least_distances for cluster in clusters.values())
    for row, own_label in enumerate(labels):
        own_greatest = clusters[own_label].greatest_distances[row]
        if lowest_least[row] >= own_greatest:
            continue  # only for speed: the search below would find no cluster
        for label, cluster in clusters.items():
            if label != own_label and cluster.least_distances[row] < own_greatest:
                return row
    return None
