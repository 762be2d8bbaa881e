"""The k-modes loop on bit sets: assign each row to a nearest mode, then update each mode, in turn.
`index` is the table, a `RowSet` is an integer whose bit i is 1 if row i is in the set, and `Digits`
holds a number for each row. `ties` decides among equally near modes and equally common values.
A cluster's *label* is the index of its mode, and its *members* are its rows.
A `HalfStep` records one assignment or update. Its `get_` functions put off the slow listing of rows
until a caller needs the labels, or a *trace*: the full account of a run, with every tie.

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

# Rough sizes of Python's objects, from which to estimate how many entries fit in a cache.
_ROWS_PER_BYTE = 7  # an integer keeps 30 bits in 4 bytes
_ROW_SET_HEADER_BYTES = 64
_POINTER_BYTES = 8
_CLUSTER_BASE_BYTES = 256  # the tuples and the dict of a cached cluster, while they are empty
_CLUSTER_BYTES_PER_COLUMN = 64  # its old mode, its new mode and any tie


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
        """Wrap `index.distances` and `_fit_cluster` in LRU caches of about _CACHE_BYTES each."""
        column_count = len(index.indexed_columns)
        row_set_bytes = _ROW_SET_HEADER_BYTES + index.row_count // _ROWS_PER_BYTE

        # An entry holds a mode, and a RowSet for each binary digit of the greatest distance.
        entry_bytes = _POINTER_BYTES * column_count + row_set_bytes * column_count.bit_length()
        self.distances = lru_cache(maxsize=_CACHE_BYTES // entry_bytes)(index.distances)

        # An entry holds a cluster's old and new mode, its ties, and one RowSet of its members.
        entry_bytes = _CLUSTER_BASE_BYTES + _CLUSTER_BYTES_PER_COLUMN * column_count + row_set_bytes
        fit_cluster = partial(_fit_cluster, index)
        self.fit_cluster = lru_cache(maxsize=_CACHE_BYTES // entry_bytes)(fit_cluster)


def alternate(
    index: Index, start_modes: Sequence[Mode], ties: Ties, cache: Cache
) -> Iterator[HalfStep]:
    """Yield assignments and updates in turn, until an assignment changes no row's cluster.

    `cache` computes distances and new modes, and remembers recent ones, also from earlier runs.
    """
    clusters = [_Cluster(members=0, mode=mode, cost=0, tied_codes={}) for mode in start_modes]
    distances: dict[Mode, Digits] = {}  # from all rows to each current mode
    while True:
        # Assign the rows. Unchanged modes keep their distances, as `cache` may hold fewer than k.
        modes = [cluster.mode for cluster in clusters]
        distances = {mode: distances.get(mode) or cache.distances(mode) for mode in modes}
        partition = _assign_rows([distances[mode] for mode in modes], index.all_rows, ties)
        converged = partition.members == [cluster.members for cluster in clusters]
        yield _report_assignment(partition, modes, index.row_count, converged)
        if converged:
            return

        # Update the modes. A cluster with the same members as before has the right mode already.
        clusters = [
            old if members == old.members else cache.fit_cluster(members, old.mode, ties)
            for old, members in zip(clusters, partition.members, strict=True)
        ]
        yield _report_update(clusters, index.row_count)


def _assign_rows(distances_by_label: list[Digits], all_rows: RowSet, ties: Ties) -> _Partition:
    """Give each row to a nearest mode, and return the clusters, the ties and the total distance.

    `distances_by_label[label]` holds each row's distance to that mode. A row with several nearest
    modes takes the lowest or the highest label, as `ties.cluster` says.
    """
    # nearest_rows[label] holds the rows to which no other mode is nearer, so these sets overlap.
    nearest_distances, nearest_rows = least(distances_by_label, all_rows)
    labels = range(len(nearest_rows))
    members = [0] * len(labels)
    taken_rows = 0
    tied_rows = 0
    # The modes take their nearest rows in turn, so the one that comes first wins a tie.
    for label in labels if ties.cluster == "lowest" else reversed(labels):
        already_taken = nearest_rows[label] & taken_rows
        members[label] = nearest_rows[label] ^ already_taken  # all but those
        tied_rows |= already_taken
        taken_rows |= members[label]
    return _Partition(members, nearest_rows, tied_rows, cost=sum_over_rows(nearest_distances))


def _fit_cluster(index: Index, members: RowSet, old_mode: Mode, ties: Ties) -> _Cluster:
    """Return the cluster of the rows `members`, with a mode of their commonest code in each column.

    Its cost is the number of their cells that differ from that mode. An empty cluster keeps
    `old_mode`, which otherwise is only a first guess that saves counting.
    """
    if not members:
        return _Cluster(members, old_mode, cost=0, tied_codes={})
    member_count = members.bit_count()
    mode = list(old_mode)
    tied_codes = {}  # {column index: its commonest codes}, where there are several
    cost = 0
    for column_index, column in enumerate(index.indexed_columns):
        old_code = old_mode[column_index]
        count = (column.rows_with(old_code) & members).bit_count()
        if 2 * count <= member_count:  # without a majority, the old code may be beaten or tied
            sorted_codes, count = column.find_commonest(
                members, member_count, guess=old_code, guess_count=count
            )
            mode[column_index] = sorted_codes[-1] if ties.value == "greatest" else sorted_codes[0]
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

    `converged` says that no row changed its cluster. The trace lists, for each row with several
    nearest modes, the labels of those modes.
    """
    get_labels = partial(_compute_labels, partition.members, row_count)

    def get_trace_step() -> Assignment:
        nearest_labels: dict[int, list[int]] = {row: [] for row in list_rows(partition.tied_rows)}
        for label, rows in enumerate(partition.nearest_rows):
            for row in list_rows(rows & partition.tied_rows):
                nearest_labels[row].append(label)
        return Assignment(
            get_labels(), modes, partition.cost, tied=nearest_labels, converged=converged
        )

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
    """Return the record of the update that gave `clusters` their new modes.

    The trace lists the equally common codes for each (label, column index) that had a tie.
    """
    modes = [cluster.mode for cluster in clusters]
    cost = sum(cluster.cost for cluster in clusters)
    get_labels = partial(_compute_labels, [cluster.members for cluster in clusters], row_count)

    def get_trace_step() -> Update:
        tied_codes = {}
        for label, cluster in enumerate(clusters):
            for column_index, codes in cluster.tied_codes.items():
                tied_codes[label, column_index] = codes
        return Update(get_labels(), modes, cost, tied=tied_codes)

    return HalfStep(
        modes,
        cost,
        tie_count=sum(len(cluster.tied_codes) for cluster in clusters),
        empty_count=0,  # empty clusters are counted at the assignment
        converged=False,
        get_labels=get_labels,
        get_trace_step=get_trace_step,
    )
