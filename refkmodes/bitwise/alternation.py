"""LOOP, which redoes only the work of the modes and clusters that changed."""

from collections.abc import Callable, Iterator, Sequence
from functools import lru_cache, partial
from typing import NamedTuple

from refkmodes.bitwise.digits import (
    Digits,
    RowSet,
    least,
    members_of,
    numbers_of,
    spread,
    sum_over_rows,
)
from refkmodes.bitwise.index import Index
from refkmodes.paper.alternation import Assignment, Update
from refkmodes.paper.notation import Mode, Value
from refkmodes.paper.ties import Ties

_BYTES = 2**23  # roughly, for each part of a `Memory`


class HalfStep(NamedTuple):
    """An `Assignment` or an `Update`, without the lists that only a trace needs."""

    modes: list[Mode]
    cost: int
    tied: int  # rows, or values of modes
    empty: int  # clusters, after an assignment
    converged: bool
    labels: Callable[[], list[int]]
    in_full: Callable[[], Assignment | Update]


class _Fitted(NamedTuple):
    """What THM2 made of one cluster."""

    members: RowSet
    mode: Mode
    cost: int
    tied: dict[int, list[Value]]  # by attribute


class Memory:
    """The latest distances and fits, since a restart or a swap meets many of them again."""

    def __init__(self, index: Index) -> None:
        m, one_set = len(index.attributes), index.n // 7 + 64
        self.distances = lru_cache(_BYTES // (one_set * m.bit_length() + 8 * m))(index.distances)
        self.fit = lru_cache(_BYTES // (one_set + 64 * m + 256))(partial(_fit, index))


def alternate(
    index: Index, start: Sequence[Mode], ties: Ties, memory: Memory
) -> Iterator[HalfStep]:
    """LOOP."""
    known: dict[Mode, Digits] = {}
    fits = [_Fitted(0, z, 0, {}) for z in start]
    while True:
        modes = [fit.mode for fit in fits]
        known = {z: known.get(z) or memory.distances(z) for z in modes}
        gaps, nearest = least([known[z] for z in modes], index.everyone)
        clusters, tied = _share_out(nearest, ties)
        converged = clusters == [fit.members for fit in fits]
        yield _assignment(index, modes, sum_over_rows(gaps), clusters, nearest, tied, converged)
        if converged:
            return
        fits = [
            fit if members == fit.members else memory.fit(members, fit.mode, ties)
            for members, fit in zip(clusters, fits, strict=True)
        ]
        yield _update(index, fits)


def _share_out(nearest: list[RowSet], ties: Ties) -> tuple[list[RowSet], RowSet]:
    """TIE-CLUSTER: the clusters, and the rows that have several nearest modes."""
    direction = 1 if ties.cluster == "lowest" else -1
    clusters, taken, tied = [], 0, 0
    for rows in nearest[::direction]:
        contested = rows & taken
        clusters.append(rows ^ contested)
        taken, tied = taken | rows, tied | contested
    return clusters[::direction], tied


def _fit(index: Index, members: RowSet, old: Mode, ties: Ties) -> _Fitted:
    if not members:  # EMPTY
        return _Fitted(0, old, 0, {})
    rivals, matches = index.most_frequent(members, old)
    mode = list(old)
    for j, values in rivals.items():
        mode[j] = values[-1 if ties.value == "greatest" else 0]  # TIE-VALUE
    tied = {j: values for j, values in rivals.items() if len(values) > 1}
    return _Fitted(members, tuple(mode), members.bit_count() * len(mode) - matches, tied)


def _labels(index: Index, clusters: list[RowSet]) -> list[int]:
    return numbers_of(spread(enumerate(clusters)), index.n)


def _assignment(
    index: Index,
    modes: list[Mode],
    cost: int,
    clusters: list[RowSet],
    nearest: list[RowSet],
    tied: RowSet,
    converged: bool,
) -> HalfStep:
    labels = partial(_labels, index, clusters)

    def in_full() -> Assignment:
        rivals: dict[int, list[int]] = {i: [] for i in members_of(tied)}
        for l, rows in enumerate(nearest):
            for i in members_of(rows & tied):
                rivals[i].append(l)
        return Assignment(labels(), modes, cost, rivals, converged)

    return HalfStep(modes, cost, tied.bit_count(), clusters.count(0), converged, labels, in_full)


def _update(index: Index, fits: list[_Fitted]) -> HalfStep:
    modes, cost = [fit.mode for fit in fits], sum(fit.cost for fit in fits)
    labels = partial(_labels, index, [fit.members for fit in fits])

    def in_full() -> Update:
        tied = {(l, j): values for l, fit in enumerate(fits) for j, values in fit.tied.items()}
        return Update(labels(), modes, cost, tied)

    return HalfStep(modes, cost, sum(len(fit.tied) for fit in fits), 0, False, labels, in_full)
