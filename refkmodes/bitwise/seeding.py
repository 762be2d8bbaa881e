"""The seedings that compare rows: NFPH, BFPH, CAO and HUANG."""

from collections.abc import Callable, Iterator, Sequence
from functools import reduce
from operator import or_
from typing import NamedTuple

from refkmodes.beyond.huang import DrawnPick
from refkmodes.bitwise.digits import (
    Digits,
    RowSet,
    greatest_rows,
    least,
    members_of,
    numbers_of,
    product,
    total,
)
from refkmodes.bitwise.index import Index
from refkmodes.paper.farthest import Pick
from refkmodes.paper.notation import Object
from refkmodes.paper.splitmix import below
from refkmodes.paper.ties import Ties


class Seed(NamedTuple):
    """A `Pick`, without the lists that only a trace needs."""

    row: int
    tied: bool
    in_full: Callable[[], Pick]

    @staticmethod
    def of(pick: Pick) -> "Seed":
        return Seed(pick.row, len(pick.best) > 1, lambda: pick)


def farthest_points(
    index: Index,
    objects: Sequence[Object],
    k: int,
    first: int | None,
    ties: Ties,
    by_score: bool = False,
) -> Iterator[Seed]:
    """BFPH from a first row, and NFPH without one. CAO weighs each distance `by_score`."""
    score = index.scores(index.everyone) if first is None else []
    seed = _greatest(index, score, ties) if first is None else Seed.of(Pick(first))
    yield seed
    nearest: Digits = []
    for _ in range(k - 1):
        distances = index.distances(objects[seed.row])
        nearest, _ = least([nearest or distances, distances], index.everyone)
        seed = _greatest(index, product(score, nearest) if by_score else nearest, ties)
        yield seed


def huang(
    index: Index, objects: Sequence[Object], k: int, draws: Iterator[int], ties: Ties
) -> Iterator[Seed]:
    """HUANG."""
    free = index.everyone  # the rows that differ from every seed
    for _ in range(k):
        donors = [below(index.n, draws) for _ in index.attributes]
        seed = _nearest_free(index, free, donors, ties)
        yield seed
        free &= reduce(or_, index.distances(objects[seed.row]))


def _greatest(index: Index, merits: Digits, ties: Ties) -> Seed:
    best = greatest_rows(merits, index.everyone)
    row = _tie_row(best, ties)
    return Seed(
        row, best != 1 << row, lambda: Pick(row, numbers_of(merits, index.n), members_of(best))
    )


def _nearest_free(index: Index, free: RowSet, donors: list[int], ties: Ties) -> Seed:
    pairs = zip(index.attributes, donors, strict=True)
    held = total([[attribute.holders(attribute.codes[i]) for attribute, i in pairs]])
    best = greatest_rows(held, free)
    row = _tie_row(best, ties)

    def in_full() -> Pick:
        merits = numbers_of(held, index.n)
        for i in members_of(index.everyone ^ free):
            merits[i] = -1
        return DrawnPick(row, merits, members_of(best), donors)

    return Seed(row, best != 1 << row, in_full)


def _tie_row(rows: RowSet, ties: Ties) -> int:
    """TIE-ROW: the lowest bit or the highest."""
    return (rows & -rows if ties.row == "first" else rows).bit_length() - 1
