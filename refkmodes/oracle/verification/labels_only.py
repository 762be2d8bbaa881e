"""Judge labels that came without modes. Each mode must then consist of commonest values of its
cluster, but where several values tie, the implementation may have taken any of them.
"""

from collections import Counter
from collections.abc import Hashable, Sequence
from typing import Any, NamedTuple

from refkmodes.errors import short_repr
from refkmodes.oracle.verification.coding import Codes
from refkmodes.oracle.verification.distances import DistanceTable
from refkmodes.oracle.verification.labels import group_rows_by_label
from refkmodes.oracle.verification.verdict import Verdict, mark_not_checked, record_check


class Cluster(NamedTuple):
    """What the rows of a cluster say about its unknown mode."""

    member_rows: list[int]
    commonest_codes: list[set[int]]  # for each column, the codes that the mode may hold
    cost: int  # the members' mismatches with the mode, whichever of those codes it holds


def summarize_clusters(table: DistanceTable, labels: Sequence[Any]) -> dict[Hashable, Cluster]:
    """Return the rows, the commonest values and the cost of the cluster of each label."""
    clusters = {}
    for label, member_rows in group_rows_by_label(labels).items():
        commonest_codes = []
        cost = 0
        for member_codes in table.select_rows(member_rows):
            counts = Counter(member_codes)
            top_count = max(counts.values())
            commonest_codes.append({code for code in counts if counts[code] == top_count})
            cost += len(member_rows) - top_count
        clusters[label] = Cluster(member_rows, commonest_codes, cost)
    return clusters


def check_rows_are_nearest(
    verdict: Verdict, table: DistanceTable, labels: Sequence[Any], clusters: dict[Hashable, Cluster]
) -> None:
    """Add THM1 (every row is in a nearest cluster) to the verdict, without knowing the modes.

    It fails if some row is misplaced for every choice among tied values, and passes if no row
    is misplaced for any choice. Otherwise it is not checked.
    """
    faults = []
    doubtful_rows = []
    for row, own_label in enumerate(labels):
        codes = table.row(row)
        ranges = {label: _distance_range(codes, cluster) for label, cluster in clusters.items()}
        own_least, own_greatest = ranges.pop(own_label)
        if any(least < own_greatest for least, _ in ranges.values()):
            doubtful_rows.append(row)
        for label, (_, greatest) in ranges.items():
            if greatest < own_least:
                faults.append(
                    f"row {row} is at least {own_least} from every mode of its cluster "
                    f"{short_repr(own_label)}, but at most {greatest} from every mode of cluster "
                    f"{short_repr(label)}"
                )
                break
    if doubtful_rows and not faults:
        reason = f"no modes given, and row {doubtful_rows[0]} depends on a tied value"
        mark_not_checked(verdict, ["THM1"], reason)
    else:
        record_check(verdict, "THM1", faults)


def _distance_range(row: Codes, cluster: Cluster) -> tuple[int, int]:
    """Return the least and the greatest distance from a row to a possible mode of the cluster."""
    pairs = list(zip(row, cluster.commonest_codes, strict=True))
    least = sum(code not in commonest for code, commonest in pairs)
    greatest = sum(commonest != {code} for code, commonest in pairs)
    return least, greatest
