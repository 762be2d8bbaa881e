"""The k-modes loop on bit sets: assign each row to a nearest mode, then update each mode, in turn.
A `RowSet` is an integer whose bit i is 1 if row i is in the set, and `Digits` holds a number
for each row.

It yields the same steps as `refkmodes.paper.alternation`, but redoes only the work for the modes
and clusters that changed.
"""

from collections.abc import Iterator, Sequence
from functools import lru_cache, partial
from typing import NamedTuple

from refkmodes.bitwise.digits import (
    Digits,
    RowSet,
    assign_numbers,
    least,
    list_rows,
    numbers_of,
    sum_over_rows,
)
from refkmodes.bitwise.index import Index
from refkmodes.bitwise.steps import HalfStep
from refkmodes.paper.alternation import Assignment, Update
from refkmodes.paper.notation import Mode
from refkmodes.paper.ties import Ties

_CACHE_BYTES = 2**23  # roughly, for each of the two caches: enough for restarts, at only 8 MB


class _Cluster(NamedTuple):
    """A cluster whose mode has been fitted to its rows."""

    members: RowSet
    mode: Mode
    cost: int  # the members' mismatches with the mode
    tied_codes: dict[int, list[int]]  # for each column index with a tie, the commonest codes


class _Partition(NamedTuple):
    """The outcome of assigning each row to a nearest mode. The lists have an item for each mode."""

    members: list[RowSet]
    nearest_rows: list[RowSet]  # the members, and the rows that the mode lost only by a tie
    tied_rows: RowSet  # the rows with several nearest modes
    cost: int


class Cache:
    """The latest distances to modes and fitted clusters. A restart or a swap meets many again."""

    def __init__(self, index: Index) -> None:
        """Wrap the two slow computations on `index` in caches of about _CACHE_BYTES each."""
        # Estimates of an entry's size. Python keeps 30 bits in 4 bytes, plus an object's header.
        column_count = len(index.indexed_columns)
        row_set_bytes = index.row_count // 7 + 64
        distances_bytes = row_set_bytes * column_count.bit_length() + 8 * column_count
        cluster_bytes = row_set_bytes + 64 * column_count + 256
        self.distances = lru_cache(_CACHE_BYTES // distances_bytes)(index.distances)
        self.fit_cluster = lru_cache(_CACHE_BYTES // cluster_bytes)(partial(_fit_cluster, index))


def alternate(
    index: Index, start_modes: Sequence[Mode], ties: Ties, cache: Cache
) -> Iterator[HalfStep]:
    """Yield assignments and updates in turn, until an assignment changes no row's cluster.

    `index` is the table, and `ties` decides among equally near modes and equally common values.
    `cache` remembers distances and fitted clusters, also from earlier runs on the same table.
    """
    clusters = [_Cluster(members=0, mode=mode, cost=0, tied_codes={}) for mode in start_modes]
    # The current modes' distances are kept here too, since they may not all fit in the cache.
    distances: dict[Mode, Digits] = {}
    while True:
        modes = [cluster.mode for cluster in clusters]
        distances = {mode: distances.get(mode) or cache.distances(mode) for mode in modes}
        partition = _assign_rows([distances[mode] for mode in modes], index.all_rows, ties)
        converged = partition.members == [cluster.members for cluster in clusters]
        yield _report_assignment(partition, modes, index.row_count, converged)
        if converged:
            return

        clusters = [
            old if members == old.members else cache.fit_cluster(members, old.mode, ties)
            for members, old in zip(partition.members, clusters, strict=True)
        ]
        yield _report_update(clusters, index.row_count)


def _assign_rows(distances_by_mode: list[Digits], all_rows: RowSet, ties: Ties) -> _Partition:
    """Give each row to a nearest mode. `ties.cluster` picks the lowest or highest of several."""
    nearest_distances, nearest_rows = least(distances_by_mode, all_rows)
    labels = range(len(nearest_rows))
    labels_by_priority = labels if ties.cluster == "lowest" else reversed(labels)
    members = list(nearest_rows)
    taken_rows = 0
    tied_rows = 0
    for label in labels_by_priority:
        already_taken = nearest_rows[label] & taken_rows
        members[label] ^= already_taken
        tied_rows |= already_taken
        taken_rows |= nearest_rows[label]
    return _Partition(members, nearest_rows, tied_rows, sum_over_rows(nearest_distances))


def _fit_cluster(index: Index, members: RowSet, old_mode: Mode, ties: Ties) -> _Cluster:
    """Return the cluster of the rows `members`, whose mode has a commonest code in each column.

    `ties.value` decides among equally common codes. An empty cluster keeps `old_mode`. For any
    other, `old_mode` is only a guess that saves counting.
    """
    if not members:
        return _Cluster(members, old_mode, cost=0, tied_codes={})
    member_count = members.bit_count()
    mode = list(old_mode)
    tied_codes = {}
    match_count = 0
    for column_index, column in enumerate(index.indexed_columns):
        guess = old_mode[column_index]
        count = (column.rows_with(guess) & members).bit_count()
        if 2 * count <= member_count:  # with over half of the rows, the guess would be certain
            codes, count = column.find_commonest(members, member_count, guess, count)
            mode[column_index] = codes[-1] if ties.value == "greatest" else codes[0]
            if len(codes) > 1:
                tied_codes[column_index] = codes
        match_count += count
    cost = member_count * len(mode) - match_count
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
    """Return the record of an assignment to `modes`. Its lists of rows are built on demand."""

    def get_labels() -> list[int]:
        return _compute_labels(partition.members, row_count)

    def get_trace_step() -> Assignment:
        nearest_labels: dict[int, list[int]] = {row: [] for row in list_rows(partition.tied_rows)}
        for label, rows in enumerate(partition.nearest_rows):
            for row in list_rows(rows & partition.tied_rows):
                nearest_labels[row].append(label)
        return Assignment(get_labels(), modes, partition.cost, nearest_labels, converged)

    return HalfStep(
        modes,
        partition.cost,
        tie_count=partition.tied_rows.bit_count(),
        empty_count=partition.members.count(0),
        converged=converged,
        get_labels=get_labels,
        get_trace_step=get_trace_step,
    )


def _report_update(clusters: list[_Cluster], row_count: int) -> HalfStep:
    """Return the record of an update of the modes. Its lists of rows are built on demand."""
    modes = [cluster.mode for cluster in clusters]
    cost = sum(cluster.cost for cluster in clusters)

    def get_labels() -> list[int]:
        return _compute_labels([cluster.members for cluster in clusters], row_count)

    def get_trace_step() -> Update:
        tied_codes = {}
        for label, cluster in enumerate(clusters):
            for column_index, codes in cluster.tied_codes.items():
                tied_codes[label, column_index] = codes
        return Update(get_labels(), modes, cost, tied_codes)

    return HalfStep(
        modes,
        cost,
        tie_count=sum(len(cluster.tied_codes) for cluster in clusters),
        empty_count=0,
        converged=False,
        get_labels=get_labels,
        get_trace_step=get_trace_step,
    )
