"""Generate k-modes test tables with different rows that fast code may take for equal.
Such code compares rows by a key: their integer codes packed into one number, or a hash of them.
Two rows collide if they share a key.

The keys serve to merge duplicate rows or to count the distinct ones. If two rows collide, the code
gives them one label and one distance, or refuses a valid k.

A polynomial hash reads the codes as the digits of a number, in a base such as 31, and keeps the
lowest 32 or 64 bits.

In an odd base b, the polynomial hashes of the Thue–Morse sequence and of its inverse differ by
(b − 1)(b² − 1)(b⁴ − 1)…, with one factor for each doubling of the length. These factors contain 2
at least 1, 3, 4, 5, … times. That adds up to 34 at a length of 128, and to 64 at a length of 1,024,
so the difference is then 0 in 32 and in 64 bits. At those lengths the same sequences with each bit
written twice collide in the Fowler–Noll–Vo (FNV) hashes of those widths. Equal cells before and
after the two sequences keep the collision.

>>> def polynomial_hash(row):
...     return sum(bit * 31**index for index, bit in enumerate(row)) % 2**32
>>> thue_morse, inverse, _, _ = _list_thue_morse_patterns(length=128)
>>> polynomial_hash(thue_morse) == polynomial_hash(inverse)
True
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

    `start` chooses k and the starting modes, and so the way in which a collision shows:

        "few"           Three clusters have a random start. A collision gives a wrong cost.
        "all-given"     Every distinct row is a starting mode. A collision gives a wrong label.
        "all-seeded"    The program must pick all the distinct rows as its starting modes.
                        After a collision it finds too few rows, and wrongly refuses k.
    """
    rows = _draw_similar_rows(rng, size)
    if start == "few":
        return draw_start(rng, rows, k=_FEW_CLUSTERS)
    distinct_rows = list_distinct_rows(rows)
    if start == "all-given":
        return CodedRequest.from_modes(rows, start_modes=distinct_rows)
    return CodedRequest(rows, k=len(distinct_rows), init="nfph")  # The program picks the modes.


def _draw_similar_rows(rng: Sampler, size: TableSize) -> list[Row]:
    """Return a table with rows that collide in weak hashes, and rows that differ in just one cell.

    There are 12 similar rows: 4 that collide, and 8 one-cell changes of the first. The table is:

        0 0 0 …    first, one constant row for each code below `size.value_count`
        1 1 1 …
        …          then `size.copies` of each similar row, and 3 extra copies, in a random order
    """
    colliding_rows = _draw_rows_that_collide_in_hashes(rng, size.column_count, size.value_count)
    changed_rows = _list_one_cell_changes(rng, colliding_rows[0], size.value_count)
    similar_rows = colliding_rows + changed_rows
    extra_copies = rng.sample(similar_rows, 3)  # so that the rows are not all equally frequent
    shuffled_rows = rng.shuffled(similar_rows * size.copies + extra_copies)

    # A program may renumber the values in order of appearance, which could undo the collisions.
    # So the table opens with the rows 0 0 …, 1 1 … and so on, and each code keeps its number.
    first_rows = [[code] * size.column_count for code in range(size.value_count)]
    return first_rows + shuffled_rows


def _draw_rows_that_collide_in_hashes(
    rng: Sampler, column_count: int, value_count: int
) -> list[Row]:
    greatest_power_of_two = 2 ** (column_count.bit_length() - 1)
    patterns = _list_thue_morse_patterns(length=greatest_power_of_two)
    return _draw_rows_with_patterns(rng, patterns, column_count, value_count)


def generate_colliding_pairs(rng: Sampler, value_count: int) -> CodedRequest:
    """Build two-cell rows that collide when read as digits in too small a base, or joined as text.

    In base 10, the rows [0, 10] and [1, 0] both have the key 10. The table has such a pair for
    every base below `value_count`. As joined text, [1, 11] and [11, 1] both have the key "111".

    This exposes a polynomial hash with a small base, a packed key whose fields are too narrow, and
    a text key without separators. Every row is a starting mode, so it must get its own label.

    Each column holds exactly the codes 0 to `value_count` − 1. The last pair needs the code 11, so
    `value_count` should be at least 12.
    """
    # The codes ascend, so that a program which numbers values as it meets them gets the same codes.
    rows = [[0, code] for code in range(value_count)]  # [0, base] for every base
    rows += [[code, 0] for code in range(1, value_count)]  # [1, 0] among them
    rows += [[1, 11], [11, 1]]
    return CodedRequest.from_modes(rows, start_modes=rng.shuffled(rows))


def _list_one_cell_changes(rng: Sampler, row: Row, value_count: int) -> list[Row]:
    """Return 8 copies of the row, each with one cell changed to another code below `value_count`.

    The changed cells are the first two, four random middle ones and the last two, so `row` must
    have at least 8 cells. A copy collides with `row` if a key loses the changed cell.
    """
    # A key with too few bits loses cells at one end. One that samples the row loses middle cells.
    first_two = [0, 1]
    last_two = [len(row) - 2, len(row) - 1]
    middle = rng.sample(range(2, len(row) - 2), _CHANGED_MIDDLE_CELLS)
    # If `value_count` is a power of two, this changes only the highest bit, which a key that
    # overflows loses first: with 8 values, binary 001 becomes 101. Otherwise more bits may change.
    other_codes = [(code + value_count // 2) % value_count for code in row]
    return [with_cell(row, index, other_codes[index]) for index in first_two + middle + last_two]


def _draw_rows_with_patterns(
    rng: Sampler, patterns: list[Row], column_count: int, value_count: int
) -> list[Row]:
    """Return a row for each pattern, with the same random codes below `value_count` around it.

    The patterns have equal lengths. For 0 1 1 0 and 1 0 0 1, the rows of 7 columns might be:

        3   0 1 1 0   2 0
        3   1 0 0 1   2 0
    """
    row = rng.draw_integers(column_count, below=value_count)
    pattern_length = len(patterns[0])
    pattern_start = rng.randint(0, column_count - pattern_length)
    before = row[:pattern_start]
    after = row[pattern_start + pattern_length :]
    return [before + pattern + after for pattern in patterns]


def _list_thue_morse_patterns(length: int) -> list[Row]:
    """Return two pairs of rows of `length` bits, which collide in common hashes if long enough.

    `length` must be a power of two. For 8, the rows are:

        01101001    the Thue–Morse sequence: bit i is the parity of the ones in the binary number i
        10010110    its inverse
        00111100    its first half, with each bit written twice
        11000011    the inverse of that

    The first pair defeats polynomial hashes, and the second pair Fowler–Noll–Vo hashes.
    """
    thue_morse = [index.bit_count() % 2 for index in range(length)]
    doubled = [thue_morse[index // 2] for index in range(length)]
    return [thue_morse, invert(thue_morse), doubled, invert(doubled)]


def generate_similar_modes(rng: Sampler, column_count: int, share_before: float) -> CodedRequest:
    """Build a wide table whose modes change in only a few columns, for several iterations.

    The rows and starting modes of a narrow table are all padded with the same random bits, to
    `column_count`. `share_before`, from 0 to 1, is the share of the padding that goes on the left.

                           left   narrow   right
        a mode             0 1    3 5 2    1 0 0
        after an update    0 1    4 5 2    1 0 0
        one added row      1 0    9 9 9    0 1 1    differs from all others in every column

    Code whose key misses the narrow columns takes the two modes for equal, and stops too early.
    """
    narrow = loop.generate_shuffled_chain(rng)  # a small table that takes several iterations
    padding = rng.draw_integers(column_count - narrow.column_count, below=2)
    left_width = int(len(padding) * share_before)
    left, right = padding[:left_width], padding[left_width:]
    wide = narrow.with_each_row(lambda row: left + row + right)  # This pads the starting modes too.

    # A program might drop constant columns, so one row has the padding with 0 and 1 exchanged.
    # That row is also a starting mode, so it stays out of the other clusters.
    far_row = invert(left) + [narrow.first_unused_code] * narrow.column_count + invert(right)
    return CodedRequest.from_modes([*wide.rows, far_row], [*wide.start_modes, far_row])


def generate_many_distinct_rows(rng: Sampler, shape: Shape) -> CodedRequest:
    """Build so many different random rows that even a good 32-bit hash gives some the same key.

    `shape` needs many rows: 180,000 give about 4 colliding pairs. The first column says which of k
    groups a row is in, so two rows that collide usually belong to different clusters.
    """
    group_column = rng.draw_integers(shape.row_count, below=shape.k)
    random_columns = [
        rng.draw_integers(shape.row_count, below=_VALUES_IN_RANDOM_COLUMN)
        for _ in range(shape.column_count - 1)
    ]
    rows = rows_from_columns([group_column, *random_columns])
    return draw_start(rng, rows, shape.k, init="nfph")  # The program picks its starting modes.
