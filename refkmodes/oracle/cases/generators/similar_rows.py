"""Generate k-modes test tables with different rows that fast code may take for equal.
Such code compares rows by a key: their integer codes packed into one number, or a hash of them.
Rows with the same key collide. A polynomial hash reads the codes as the digits of a number, in a
base such as 31, and keeps the lowest 32 or 64 bits.

It does so to merge duplicate rows or to count the distinct ones. If two rows share a key, it gives
them one label and one distance, or refuses a k that is valid.
"""

from typing import NamedTuple

from refkmodes.oracle.cases.case import Shape
from refkmodes.oracle.cases.coded_request import (
    CodedRequest,
    Row,
    draw_start,
    invert,
    list_distinct_rows,
    rows_from_columns,
    with_cell,
)
from refkmodes.oracle.cases.generators import loop
from refkmodes.oracle.cases.sampler import Sampler

STARTS = ("few", "all-seeded", "all-given")  # see `generate_similar_rows`

_SIMILAR_ROW_COUNT = 12  # four that collide in a hash, and eight with one cell changed
_FEW_CLUSTERS = 3
_CHANGED_MIDDLE_CELLS = 4  # so that a key which samples the middle of a row misses one of them
# With this many values nearly all random rows differ. More would slow down some correct programs.
_VALUES_IN_RANDOM_COLUMN = 90


class TableSize(NamedTuple):
    """The size of a table of similar rows."""

    column_count: int
    value_count: int  # in each column
    copies: int = 1  # of each row, since a program may merge duplicates only in a long table

    @property
    def min_cell_count(self) -> int:
        return _SIMILAR_ROW_COUNT * self.copies * self.column_count


def generate_similar_rows(rng: Sampler, size: TableSize, start: str) -> CodedRequest:
    """Build a request on wide rows that differ in one cell, or in a way that cancels out in a hash.

    `size` gives the number of columns, of values in a column, and of copies of each row.

        start           the request                             a collision causes
        "few"           three clusters, from a random start     a wrong cost
        "all-given"     each distinct row is a starting mode    a row in the wrong cluster
        "all-seeded"    k is the number of distinct rows        a refusal of k as too great
    """
    # One row for each code comes first, so that numbering the values as they occur keeps the codes.
    rows = [[code] * size.column_count for code in range(size.value_count)]
    colliding_rows = _draw_colliding_rows(rng, size.column_count, size.value_count)
    similar_rows = colliding_rows + _list_one_cell_changes(rng, colliding_rows[0], size.value_count)
    extra_copies = rng.sample(similar_rows, 3)  # so that the rows are not all equally frequent
    rows += rng.shuffled(similar_rows * size.copies + extra_copies)

    if start == "few":
        return draw_start(rng, rows, _FEW_CLUSTERS)
    distinct_rows = list_distinct_rows(rows)
    if start == "all-given":
        return CodedRequest.from_modes(rows, distinct_rows)
    return CodedRequest(rows, k=len(distinct_rows), init="nfph")


def generate_carrying_rows(rng: Sampler, value_count: int) -> CodedRequest:
    """Build two-cell rows that collide when read as the digits of a number in too small a base.

        0 10  and  1 0     both are ten in base 10; each base below `value_count` has such a pair
        1 11  and  11 1    both are "111" when joined as text

    This exposes a polynomial hash with a small multiplier, such as 31, and a packed key whose
    fields are too narrow. Every row is a starting mode, so it must end in a cluster of its own.
    """
    # The codes ascend, so that a program which numbers values as it meets them keeps them.
    rows = [[0, code] for code in range(value_count)]
    rows += [[code, 0] for code in range(1, value_count)]
    rows += [[1, 11], [11, 1]]
    return CodedRequest.from_modes(rows, rng.shuffled(rows))


def _list_one_cell_changes(rng: Sampler, row: Row, value_count: int) -> list[Row]:
    """Return copies of the row, each with one cell changed to another code below `value_count`.

    A copy collides with `row` if a key loses that cell. A key with too few bits loses the cells at
    one end, and a key that only samples the row loses some in the middle.
    """
    first_two = [0, 1]
    last_two = [len(row) - 2, len(row) - 1]
    middle = rng.sample(range(2, len(row) - 2), _CHANGED_MIDDLE_CELLS)
    # With 8 values, 1 becomes 5: only the highest bit differs, which is the first to be lost.
    other_codes = [(code + value_count // 2) % value_count for code in row]
    return [with_cell(row, index, other_codes[index]) for index in first_two + middle + last_two]


def _draw_colliding_rows(rng: Sampler, column_count: int, value_count: int) -> list[Row]:
    """Return two pairs of rows, with codes below `value_count`, that collide in weak hashes.

    Each is the same random row with one long stretch replaced by a pattern of bits. The rows of a
    pair collide because their patterns do, and their other cells are equal. One pair might be:

        3 | 0 1 1 0 1 0 0 1 | 2 0
        3 | 1 0 0 1 0 1 1 0 | 2 0
    """
    row = rng.draw_integers(column_count, below=value_count)
    stretch_length = 1 << (column_count.bit_length() - 1)  # the greatest power of two that fits
    start = rng.randint(0, column_count - stretch_length)
    before = row[:start]
    after = row[start + stretch_length :]
    return [before + pattern + after for pattern in _list_colliding_patterns(stretch_length)]


def _list_colliding_patterns(length: int) -> list[Row]:
    """Return two pairs of bit patterns that collide in weak hashes. `length` is a power of two.

        01101001 and 10010110    the Thue–Morse sequence, and its inverse
        00111100 and 11000011    the same with each bit twice

    In an odd base b, the first pair's polynomial hashes differ by (b − 1)(b² − 1)(b⁴ − 1)…, whose
    factors are all even. That is 0 in 32 bits if `length` is at least 128, and in 64 bits if it is
    at least 1,024. At those lengths the second pair also collides in FNV hashes of those widths.
    """
    thue_morse = [index.bit_count() % 2 for index in range(length)]
    doubled = [thue_morse[index // 2] for index in range(length)]
    return [thue_morse, invert(thue_morse), doubled, invert(doubled)]


def generate_similar_modes(rng: Sampler, column_count: int, share_before: float) -> CodedRequest:
    """Build a wide table whose modes change in only a few columns, for several iterations.

    This exposes code that stops once the modes' keys stay the same. A narrow table whose modes keep
    changing is padded with random bits, of which `share_before` (0 to 1) go on the left:

        0 1 | 3 5 2 | 1 0 0    the narrow table's rows, all with the same padding
        0 1 | 4 5 1 | 1 0 0
        1 0 | 9 9 9 | 0 1 1    one far row in its own cluster, so that no column is constant
    """
    narrow = loop.generate_shuffled_chain(rng)  # two rows change cluster in each iteration
    padding = rng.draw_integers(column_count - narrow.column_count, below=2)
    cut = int(len(padding) * share_before)
    left, right = padding[:cut], padding[cut:]
    wide = narrow.with_each_row(lambda row: left + row + right)
    far_row = invert(left) + [narrow.first_unused_code] * narrow.column_count + invert(right)
    return CodedRequest.from_modes([*wide.rows, far_row], [*wide.start_modes, far_row])


def generate_many_distinct_rows(rng: Sampler, shape: Shape) -> CodedRequest:
    """Build so many different random rows that even a good 32-bit hash gives some the same key.

    The first column says which of k groups a row is in, so two rows that collide usually belong
    to different clusters.
    """
    group_column = rng.draw_integers(shape.row_count, below=shape.k)
    random_columns = [
        rng.draw_integers(shape.row_count, below=_VALUES_IN_RANDOM_COLUMN)
        for _ in range(shape.column_count - 1)
    ]
    return draw_start(rng, rows_from_columns([group_column, *random_columns]), shape.k, "nfph")
