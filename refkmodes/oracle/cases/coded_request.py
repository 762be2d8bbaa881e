"""A k-modes request whose values are still integer codes, and how to give a table a start.

Generators build and edit requests in this form. The module `spelling` turns them into text.
"""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, replace
from functools import cache
from typing import TypeAlias, TypeVar

from refkmodes.clustering import cluster
from refkmodes.oracle.cases.case import Shape
from refkmodes.oracle.cases.sampler import Sampler
from refkmodes.result import Result, Trace

T = TypeVar("T")
Row: TypeAlias = list[int]  # never changed in place, so that copies of a row can share one list

UNSEEN_CODE = -1  # no row holds it, and it sorts before every code that a row holds
_SAMPLED_ROWS_PER_CLUSTER = 20  # nearly always enough to find k distinct rows
# How given modes differ from rows: (share of cells from other rows, share of unseen values).
_MODE_DISTORTIONS = ((0, 0), (0, 0), (0.3, 0), (0.7, 0), (0, 0.15), (0.2, 0.4))


@dataclass(frozen=True)
class CodedRequest:
    """A table of integer codes, the number of clusters, and how the run starts.

    Attributes:
        init: The start, by its name in the protocol, such as "nfph", "bfph" or "given".
        first: For "bfph", the index of the first seed row.
        start_modes: For "given", the k starting modes.
    """

    rows: list[Row]
    k: int
    init: str = "nfph"
    first: int | None = None
    start_modes: Sequence[Row] = ()

    @classmethod
    def from_modes(cls, rows: list[Row], start_modes: Sequence[Row]) -> "CodedRequest":
        """Return the request to cluster the rows from these starting modes."""
        return cls(rows, k=len(start_modes), init="given", start_modes=start_modes)

    @property
    def column_count(self) -> int:
        return len(self.rows[0])

    @property
    def first_unused_code(self) -> int:
        """The least code that is above all those in the rows and the starting modes."""
        return max(map(max, [*self.rows, *self.start_modes])) + 1

    def run(self, *, trace: bool = False, max_iter: int | None = None) -> Result[int]:
        """Cluster the table with the reference implementation, under the default tie rules."""
        init = self.start_modes or self.init
        return cluster(
            self.rows, self.k, init, first=self.first, max_iter=max_iter, trace=trace, engine="auto"
        )

    def trace(self, *, max_iter: int | None = None) -> Trace:
        """Cluster the table, and return the record of each seed, assignment and update."""
        trace = self.run(trace=True, max_iter=max_iter).trace
        assert trace is not None
        return trace

    def find_start_modes(self) -> Sequence[Row]:
        """Return the modes from which the run starts: the given ones, or else its seed rows."""
        if self.init == "given":
            return self.start_modes
        seed_indexes = self.run(max_iter=1).seeds or ()
        return [self.rows[index] for index in seed_indexes]

    def with_given_modes(self) -> "CodedRequest":
        """Return a request for the same run, in which the seed rows are given as starting modes."""
        return CodedRequest.from_modes(self.rows, self.find_start_modes())

    def with_row_order(self, row_indexes: Sequence[int]) -> "CodedRequest":
        """Return the request with its rows in the given order. `first` follows its row."""
        first = None if self.first is None else row_indexes.index(self.first)
        return replace(self, rows=[self.rows[index] for index in row_indexes], first=first)

    def with_each_row(self, transform: Callable[[Row], Row]) -> "CodedRequest":
        """Return the request with `transform` applied to every row and every starting mode."""
        rows = [transform(row) for row in self.rows]
        start_modes = [transform(mode) for mode in self.start_modes]
        return replace(self, rows=rows, start_modes=start_modes)


# A function that builds a request of about the given shape.
TableGenerator: TypeAlias = Callable[[Sampler, Shape], CodedRequest]


def draw_start(rng: Sampler, rows: list[Row], k: int, init: str | None = None) -> CodedRequest:
    """Return a request to cluster the rows. `init` says how it starts, and is random if None.

        "given"  The request holds k starting modes: random rows, perhaps with some cells changed.
        "bfph"   The program picks k far-apart rows as modes. The request names the first of them.
        "nfph"   The same, but the program also picks the first row.

    A valid request needs k distinct rows. So k is lowered if a random sample of the rows has fewer.
    """
    sample = rng.sample(rows, min(len(rows), _SAMPLED_ROWS_PER_CLUSTER * k))
    distinct_rows = list_distinct_rows(sample)
    valid_k = min(k, len(distinct_rows))
    init = init or rng.choice(("nfph", "bfph", "given", "given"))  # "given" is twice as likely.
    if init == "given":
        return CodedRequest.from_modes(rows, _distort_modes(rng, distinct_rows[:valid_k], rows))
    if init == "bfph":
        # This favours indexes such as the last, which a loop that stops one short never reaches.
        (first_row_index,) = rng.draw_boundary_indexes(len(rows), count=1)
        return CodedRequest(rows, valid_k, init, first=first_row_index)
    return CodedRequest(rows, valid_k, init)


def _distort_modes(rng: Sampler, modes: list[Row], rows: list[Row]) -> list[Row]:
    """Return the modes with some cells taken from other rows, or set to codes that no row has.

    Such modes expose code which assumes that a starting mode is a row of the table, or is made of
    the table's values. The share of cells that get each kind of change is random, and may be 0.
    """
    borrowed_share, unseen_share = rng.choice(_MODE_DISTORTIONS)  # such as (0.3, 0), or (0, 0)

    @cache
    def list_unseen_codes(column_index: int) -> list[int]:
        """Return one code that sorts before all those in the column, and two that sort after."""
        greatest = max(row[column_index] for row in rows)
        return [UNSEEN_CODE, greatest + 1, greatest + 2]

    def distort(column_index: int, code: int) -> int:
        if rng.random() < unseen_share:
            return rng.choice(list_unseen_codes(column_index))
        if rng.random() < borrowed_share:
            return rng.choice(rows)[column_index]
        return code

    return [[distort(index, code) for index, code in enumerate(mode)] for mode in modes]


def list_distinct_rows(rows: Iterable[Row]) -> list[Row]:
    """Return one copy of each row, in order of first appearance."""
    return [list(row) for row in dict.fromkeys(map(tuple, rows))]


def rows_from_columns(column_values: Iterable[Sequence[int]]) -> list[Row]:
    """Return the rows of a table that is given as one list of cells for each column."""
    return list(map(list, zip(*column_values, strict=True)))


def insert_at(items: Sequence[T], indexes: Sequence[int], filler: Sequence[T]) -> list[T]:
    """Return a list that has the items at the given indexes, and the filler in order around them.

    `indexes` are distinct positions in the result, one for each item.

    >>> insert_at(["X", "Y"], indexes=[3, 0], filler=["a", "b", "c"])
    ['Y', 'a', 'b', 'X', 'c']
    """
    merged = list(filler)
    # An insertion shifts only what comes after it, so the lowest index goes first.
    for index, item in sorted(zip(indexes, items, strict=True)):
        merged.insert(index, item)
    return merged


def insert_at_boundaries(rng: Sampler, items: Sequence[T], filler: Sequence[T]) -> list[T]:
    """Return the filler with the items inserted, mostly where an off-by-one bug would show.

    The items usually land together, at an end of the list or around a multiple of a power of two.
    The first item goes closest to that spot. With the items X, Y and seven dots as filler, three
    possible results are:

        XY.......
        .......YX
        ....XY...
    """
    indexes = rng.draw_boundary_indexes(len(items) + len(filler), count=len(items))
    return insert_at(items, indexes, filler)


def invert(bits: Row) -> Row:
    """Return a row of zeros and ones with the two exchanged."""
    return [1 - bit for bit in bits]


def with_cell(row: Row, column_index: int, code: int) -> Row:
    """Return a copy of the row that has `code` in the given column."""
    changed = list(row)
    changed[column_index] = code
    return changed
