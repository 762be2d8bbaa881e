"""Generate k-modes test tables with different rows that a packed key or a hash takes for equal.

Fast code gives each row a key, to merge duplicate rows or to count the distinct ones. If two rows
share a key, it gives them one label and one distance, or refuses a k that is valid.
"""

from typing import NamedTuple

from refkmodes.oracle.cases.case import Shape
from refkmodes.oracle.cases.coded_request import (
    CodedRequest,
    Row,
    draw_start,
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
    """Build a request that shows whether some different but similar rows are taken for equal.

    `start` is one of these:
        "few": Three clusters. Rows that are merged give a wrong cost.
        "all-seeded": k is the number of distinct rows, and a program that counts fewer refuses it.
        "all-given": Each distinct row is a starting mode. A merged row is not at its nearest one.
    """
    rows = _draw_similar_rows(rng, size)
    if start == "few":
        return draw_start(rng, rows, _FEW_CLUSTERS)
    distinct_rows = list_distinct_rows(rows)
    if start == "all-given":
        return CodedRequest.from_modes(rows, distinct_rows)
    return CodedRequest(rows, k=len(distinct_rows), init="nfph")


def _draw_similar_rows(rng: Sampler, size: TableSize) -> list[Row]:
    """Return wide rows that differ in one cell, or in a way that cancels out in a hash.

    0 0 0 0 0 0 0 0 0    a constant row for each code, so that every column holds them all
    1 1 1 1 1 1 1 1 1
    0 1 1 0 1 0 0 1 1    the base row
    1 1 1 0 1 0 0 1 1    with its first cell changed; others change a middle or a last cell
    1 0 0 1 0 1 1 0 1    with a stretch of cells inverted, which keeps their sum
    """
    column_count, value_count, copies = size
    # These come first, so that a program which numbers values as it meets them keeps these codes.
    constant_rows = [[code] * column_count for code in range(value_count)]
    background = rng.draw_integers(column_count, below=value_count)
    colliding_rows = _draw_colliding_rows(rng, background)
    base_row = colliding_rows[0]
    similar_rows = colliding_rows + _list_one_cell_changes(rng, base_row, value_count)
    duplicates = rng.sample(similar_rows, 3)
    return constant_rows + rng.shuffled(similar_rows * copies + duplicates)


def generate_carrying_rows(rng: Sampler, value_count: int) -> CodedRequest:
    """Build rows of which two are the same number in any base below `value_count`.

    In base 10, the rows (1, 0) and (0, 10) are both ten. This exposes a polynomial hash with a
    small multiplier, such as 31, and a packed key whose fields are too narrow. The rows (1, 11)
    and (11, 1) are there too, which are equal once their codes are joined as text. Every row is a
    starting mode, so it must end in a cluster of its own.
    """
    # The codes ascend, so that a program which numbers values as it meets them keeps them.
    rows = [[0, code] for code in range(value_count)]
    rows += [[code, 0] for code in range(1, value_count)]
    rows += [[1, 11], [11, 1]]
    return CodedRequest.from_modes(rows, rng.shuffled(rows))


def _list_one_cell_changes(rng: Sampler, row: Row, value_count: int) -> list[Row]:
    """Return copies of the row, each with one of its first, middle or last cells changed.

    A key that overflows loses the cells at one end, and a key made from a sample loses the middle.
    The change is to the code's highest bit, which is the first to be lost.
    """
    last = len(row) - 1
    middle_indexes = rng.sample(range(2, last - 1), _CHANGED_MIDDLE_CELLS)
    return [
        with_cell(row, index, (row[index] + value_count // 2) % value_count)
        for index in (0, 1, *middle_indexes, last - 1, last)
    ]


def _draw_colliding_rows(rng: Sampler, background: Row) -> list[Row]:
    """Return two pairs of rows, such that common hash functions give each pair the same key.

    Each row is `background`, with a stretch replaced by a pattern of bits or by its inverse.
    The first pair has the Thue–Morse sequence, 01101001… and 10010110…. These have the same sum,
    the same xor, and the same polynomial hash for any odd multiplier: modulo 2³² from 128 cells on,
    and modulo 2⁶⁴ from 1,024. The second pair has each bit twice, 00111100…, which defeats FNV too.
    """
    stretch_length = 1 << (len(background).bit_length() - 1)  # the greatest power of two that fits
    start = rng.randint(0, len(background) - stretch_length)
    before = background[:start]
    after = background[start + stretch_length :]
    rows = []
    for repeats in (1, 2):
        thue_morse = [(index // repeats).bit_count() % 2 for index in range(stretch_length)]
        inverse = [1 - bit for bit in thue_morse]
        rows += [before + thue_morse + after, before + inverse + after]
    return rows


def generate_similar_modes(rng: Sampler, column_count: int, share_before: float) -> CodedRequest:
    """Build a wide run whose modes change in only a few columns, for several iterations.

    It is a narrow run, padded to `column_count` columns. `share_before`, from 0 to 1, is how much
    of the padding goes on the left. This exposes code that tells by a key whether a mode changed.
    """
    chain = loop.generate_shuffled_chain(rng)
    padding = rng.draw_integers(column_count - chain.column_count, below=2)
    cut = int(len(padding) * share_before)
    wide = chain.with_each_row(lambda row: padding[:cut] + row + padding[cut:])
    # A cluster of one row gives each column of padding a second value, so that it takes up a bit.
    other_padding = [1 - code for code in padding]
    unused_cells = [chain.first_unused_code] * chain.column_count
    far_row = other_padding[:cut] + unused_cells + other_padding[cut:]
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
