"""The k-modes loop on bit sets: assign each row to a nearest mode, then update each mode, in turn.
A `RowSet` is an integer whose bit i is 1 if row i is in it, and `Digits` has a number for each row.

The loop yields the same steps as `refkmodes.paper.alternation`, but redoes only the work for the
modes and clusters that changed. A cluster's *label* is the index of its mode, and its *members* are
its rows.

A *trace* is the full account of a run, with every tie.
"""

from collections.abc import Iterator, Sequence
from functools import lru_cache, partial
from typing import NamedTuple

from refkmodes.bitwise.digits import (
    NO_ROWS,
    Digits,
    RowSet,
    assign_numbers,
    least,
    list_rows,
    numbers_of,
    sum_over_rows,
    without_subset,
)
from refkmodes.bitwise.index import Index
from refkmodes.bitwise.steps import HalfStep
from refkmodes.paper.alternation import Assignment, Update
from refkmodes.paper.notation import Mode
from refkmodes.paper.ties import Ties

_BYTES_PER_CACHE = 2**23  # enough for restarts, at only 8 MB


class _Cluster(NamedTuple):
    """A cluster whose mode has been fitted to its rows."""

    members: RowSet
    mode: Mode
    cost: int  # the members' mismatches with the mode
    tied_codes: dict[int, list[int]]  # for each column index with a tie, the commonest codes


class _Partition(NamedTuple):
    """The outcome of assigning each row to a nearest mode."""

    members_by_label: list[RowSet]
    nearest_rows_by_label: list[RowSet]  # the members, and the rows that were lost only by a tie
    tied_rows: RowSet  # the rows with several nearest modes
    cost: int


class Cache:
    """The latest distances to modes and fitted clusters. A restart or a swap meets many again."""

    def __init__(self, table: Index) -> None:
        """Make two functions that remember as many recent results as fit in a memory budget.

        `distances(mode)` returns each row's distance to the mode.
        `fit_cluster(members, old_mode, ties)` returns the cluster of those rows, with its new mode.
        """
        column_count = len(table.indexed_columns)

        max_modes = _BYTES_PER_CACHE // _estimate_distances_bytes(table.row_count, column_count)
        self.distances = lru_cache(maxsize=max_modes)(table.distances)

        max_clusters = _BYTES_PER_CACHE // _estimate_cluster_bytes(table.row_count, column_count)
        self.fit_cluster = lru_cache(maxsize=max_clusters)(partial(_fit_cluster, table))


def _estimate_distances_bytes(row_count: int, column_count: int) -> int:
    """Estimate the memory for one mode, and for the distances from all rows to that mode."""
    mode_bytes = 8 * column_count  # a pointer to each code
    digit_count = column_count.bit_length()  # No distance exceeds the number of columns.
    return mode_bytes + digit_count * _estimate_row_set_bytes(row_count)


def _estimate_cluster_bytes(row_count: int, column_count: int) -> int:
    """Estimate the memory for one cached cluster: its members, old mode, new mode and ties."""
    container_bytes = 256  # its tuples and its dict, while they are empty
    bytes_per_column = 64  # a code of each of the two modes, and perhaps a list of tied codes
    members_bytes = _estimate_row_set_bytes(row_count)
    return container_bytes + bytes_per_column * column_count + members_bytes


def _estimate_row_set_bytes(row_count: int) -> int:
    header_bytes = 64
    rows_per_byte = 7  # Python's integers keep 30 bits in 4 bytes.
    return header_bytes + row_count // rows_per_byte


def alternate(
    table: Index, start_modes: Sequence[Mode], ties: Ties, cache: Cache
) -> Iterator[HalfStep]:
    """Yield assignments and updates in turn, until an assignment changes no row's cluster.

    An assignment gives each row to a nearest mode. An update fits each mode to its cluster's rows.
    Each `HalfStep` holds the modes, the cost and the rows' labels after one step. A label is an
    index into the list of clusters. `ties` decides among equally near modes and equally common
    values. `cache` computes distances and new modes, and remembers its recent answers.
    """
    # Each cluster has a mode and, at first, no members. So the first assignment never converges.
    clusters = [_make_empty_cluster(mode) for mode in start_modes]
    distances_by_label = [cache.distances(mode) for mode in start_modes]
    while True:
        old_modes = [cluster.mode for cluster in clusters]
        partition = _assign_rows(distances_by_label, table.all_rows, ties)  # the new members
        converged = partition.members_by_label == [cluster.members for cluster in clusters]
        yield _report_assignment(partition, old_modes, table.row_count, converged)
        if converged:
            return

        clusters = _update_modes(clusters, partition.members_by_label, ties, cache)
        yield _report_update(clusters, table.row_count)

        # Recompute the rows' distances only for the modes that changed.
        for label, cluster in enumerate(clusters):
            if cluster.mode != old_modes[label]:
                distances_by_label[label] = cache.distances(cluster.mode)


def _update_modes(
    old_clusters: list[_Cluster], members_by_label: list[RowSet], ties: Ties, cache: Cache
) -> list[_Cluster]:
    """Return the clusters with their new members, and with modes fitted to those members.

    `members_by_label` has the new rows of each of `old_clusters`. A cluster whose members have not
    changed is kept as it is. `ties` decides among equally common values.
    """
    return [
        old if members == old.members else cache.fit_cluster(members, old.mode, ties)
        for old, members in zip(old_clusters, members_by_label, strict=True)
    ]


def _make_empty_cluster(mode: Mode) -> _Cluster:
    return _Cluster(members=NO_ROWS, mode=mode, cost=0, tied_codes={})


def _assign_rows(distances_by_label: list[Digits], all_rows: RowSet, ties: Ties) -> _Partition:
    """Give each row to a nearest mode, and return the clusters, the ties and the total distance.

    `distances_by_label[label]` holds each row's distance to that mode. A row with several nearest
    modes takes the lowest or the highest label, as `ties.cluster` says.
    """
    # Each row's least distance, and each mode's rows at that distance. A tied row is in several.
    nearest_distances, nearest_rows_by_label = least(distances_by_label, all_rows)
    labels = range(len(distances_by_label))
    members_by_label = [NO_ROWS] * len(labels)
    taken_rows = NO_ROWS
    tied_rows = NO_ROWS
    # The modes take their nearest rows in turn, so the one that comes first wins a tie.
    for label in labels if ties.cluster == "lowest" else reversed(labels):
        nearest_rows = nearest_rows_by_label[label]
        already_taken = nearest_rows & taken_rows
        members_by_label[label] = without_subset(nearest_rows, already_taken)
        tied_rows |= already_taken
        taken_rows |= members_by_label[label]
    cost = sum_over_rows(nearest_distances)
    return _Partition(members_by_label, nearest_rows_by_label, tied_rows, cost)


def _fit_cluster(table: Index, members: RowSet, old_mode: Mode, ties: Ties) -> _Cluster:
    """Fit a mode to the rows `members` of `table`, and return (members, mode, cost, tied_codes).

        mode          the members' commonest code in each column, or `old_mode` without members
        cost          the number of the members' cells that differ from the mode
        tied_codes    {column index: its commonest codes}, for each column that has several

    `ties` says whether the least or the greatest of several commonest codes is taken. Each code of
    `old_mode` is counted first, because it often still has a majority, which saves a search.
    """
    if not members:
        return _make_empty_cluster(old_mode)
    member_count = members.bit_count()
    greatest_code_wins = ties.value == "greatest"  # `value` names the tie rule for a mode's values.
    mode = list(old_mode)
    tied_codes = {}
    cost = 0
    for column_index, column in enumerate(table.indexed_columns):
        old_code = old_mode[column_index]
        count = (column.rows_with(old_code) & members).bit_count()
        if 2 * count <= member_count:  # The old code has no majority, so search the other codes.
            # This gives the commonest codes and their count. The guess only saves time.
            sorted_codes, count = column.find_commonest(
                members, member_count, guess=old_code, guess_count=count
            )
            mode[column_index] = sorted_codes[-1] if greatest_code_wins else sorted_codes[0]
            if len(sorted_codes) > 1:
                tied_codes[column_index] = sorted_codes
        cost += member_count - count
    return _Cluster(members, tuple(mode), cost, tied_codes)


def _compute_labels(members_by_label: list[RowSet], row_count: int) -> list[int]:
    """Return the label of each row, given the rows of each cluster.

    >>> _compute_labels([0b1001, 0b0110], row_count=4)
    [0, 1, 1, 0]
    """
    return numbers_of(assign_numbers(enumerate(members_by_label)), row_count)


def _report_assignment(
    partition: _Partition, modes: list[Mode], row_count: int, converged: bool
) -> HalfStep:
    """Return the record of the assignment to `modes` that gave `partition`.

    `partition` has each cluster's rows, the rows with several nearest modes, and the cost.
    `converged` says that no row changed its cluster. The labels and the details for a trace are
    slow to list, so the record holds functions that build them on demand.
    """
    get_labels = partial(_compute_labels, partition.members_by_label, row_count)

    def get_trace_step() -> Assignment:
        tied_labels = _list_tied_labels(partition.nearest_rows_by_label, partition.tied_rows)
        return Assignment(get_labels(), modes, partition.cost, tied_labels, converged)

    return HalfStep(
        modes,
        partition.cost,
        tie_count=partition.tied_rows.bit_count(),
        empty_count=partition.members_by_label.count(NO_ROWS),
        converged=converged,
        get_labels=get_labels,
        get_trace_step=get_trace_step,
    )


def _list_tied_labels(
    nearest_rows_by_label: list[RowSet], tied_rows: RowSet
) -> dict[int, list[int]]:
    """Return {row index: the labels of its equally near modes} for each of `tied_rows`.

    >>> _list_tied_labels([0b011, 0b110], tied_rows=0b010)  # Row 1 is nearest to both modes.
    {1: [0, 1]}
    """
    labels_by_row: dict[int, list[int]] = {row: [] for row in list_rows(tied_rows)}
    for label, nearest_rows in enumerate(nearest_rows_by_label):
        for row in list_rows(nearest_rows & tied_rows):
            labels_by_row[row].append(label)
    return labels_by_row


def _report_update(clusters: list[_Cluster], row_count: int) -> HalfStep:
    """Return the record of the update that gave `clusters` their new modes.

    The rows' labels are slow to list, so the record holds functions that build them on demand.
    """
    modes = [cluster.mode for cluster in clusters]
    cost = sum(cluster.cost for cluster in clusters)
    get_labels = partial(_compute_labels, [cluster.members for cluster in clusters], row_count)

    def get_trace_step() -> Update:
        """Return the full details of the update, for a run that keeps a trace."""
        tied_codes = {}  # {(label, column index): the equally common codes}
        for label, cluster in enumerate(clusters):
            for column_index, codes in cluster.tied_codes.items():
                tied_codes[label, column_index] = codes
        return Update(get_labels(), modes, cost, tied=tied_codes)

    return HalfStep(
        modes,
        cost,
        tie_count=sum(len(cluster.tied_codes) for cluster in clusters),
        empty_count=0,  # Empty clusters are counted at the assignment.
        converged=False,  # Only an assignment can show that no row moves.
        get_labels=get_labels,
        get_trace_step=get_trace_step,
    )
