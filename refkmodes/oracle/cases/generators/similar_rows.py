"""Generators of different rows that a packed key or a weak hash takes for equal.

Fast code gives each row a key, to merge duplicate rows or to count the distinct ones. If two rows
share a key, it gives them one label and one distance, or refuses a k that is valid.
"""

from refkmodes.oracle.cases.case import Shape
from refkmodes.oracle.cases.coded_request import (
    CodedRequest,
    Row,
    draw_start,
    list_distinct_rows,
    rows_from_columns,
    with_cell,
)
from refkmodes.oracle.cases.sampler import Sampler

# Four columns of this many values have more combinations than 32 bits can number.
_VALUES_IN_RANDOM_COLUMN = 300


def generate_similar_rows(
    rng: Sampler, column_count: int, value_count: int, k: int | None
) -> CodedRequest:
    """Build wide rows that differ in one cell, or in a way that cancels out in a hash.

        0 0 0 0 0 0 0 0 0    a constant row for each code, so that every column holds them all
        1 1 1 1 1 1 1 1 1
        0 1 1 0 1 0 0 1 1    the base row
        1 1 1 0 1 0 0 1 1    with its first cell changed; others change a middle or a last cell
        1 0 0 1 0 1 1 0 1    with a stretch of cells inverted, which keeps their sum

    A `k` of None stands for the number of distinct rows, so that each must get its own cluster.
    """
    # These come first, so that a program which numbers values as it meets them keeps these codes.
    constant_rows = [[code] * column_count for code in range(value_count)]
    background = rng.draw_integers(column_count, below=value_count)
    colliding_rows = _draw_colliding_rows(rng, background)
    base_row = colliding_rows[0]
    similar_rows = colliding_rows + _list_one_cell_changes(rng, base_row, value_count)
    duplicates = rng.sample(similar_rows, 3)
    rows = constant_rows + rng.shuffled(similar_rows + duplicates)
    if k is None:
        k = len(list_distinct_rows(rows))
    return draw_start(rng, rows, k, rng.choice(("nfph", "bfph")))


def _list_one_cell_changes(rng: Sampler, row: Row, value_count: int) -> list[Row]:
    """Return copies of the row, each with one of its first, middle or last cells changed.

    A key that overflows loses the cells at one end, and a key made from a sample loses the middle.
    The change is to the code's highest bit, which is the first to be lost.
    """
    last = len(row) - 1
    middle = rng.randint(last // 3, last - last // 3)
    return [
        with_cell(row, index, (row[index] + value_count // 2) % value_count)
        for index in (0, 1, middle, middle + 1, last - 1, last)
    ]


def _draw_colliding_rows(rng: Sampler, background: Row) -> list[Row]:
    """Return two pairs of rows that equal `background` but for one stretch of zeros and ones.

    In the first pair the stretch is the Thue–Morse sequence, 01101001…, and its inverse. These have
    the same sum and the same xor. They also have the same polynomial hash for any odd multiplier:
    modulo 2³² from 128 cells on, and modulo 2⁶⁴ from 1,024. The second pair has each term twice,
    00111100…, which does the same to FNV, a hash that uses xor in place of addition.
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
