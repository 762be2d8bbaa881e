"""Generate wide test tables in which two large distances or match counts differ by just 1.
A distance counts the columns in which two rows differ, and a match count those in which they agree.
The first seed is the row with the commonest values, and the second is the row farthest from it.

A 16-bit float counts exactly only up to 2,048, and a bfloat16 only up to 256. Code that counts in
such a type sees a tie, and takes a mode or a seed row that is not the best.
"""

from refkmodes.oracle.cases.coded_request import CodedRequest, Row, with_cell
from refkmodes.oracle.cases.sampler import Sampler

_NEITHER_MODE = 2  # the code that matches neither mode
# Rounding merges only some neighbouring integers, so rows match a mode in each of these many cells.
_MATCH_COUNTS = (4, 5, 6, 7)
# Lengths are multiples of this, so that a length and its two neighbours all round to it.
_ROUND_LENGTH = 8
# In a table of just over 4,096 columns, a 16-bit share of matches merges the distances 16 and 17.
_NARROW_WIDTH = 17


def generate_long_distances(rng: Sampler, threshold: int) -> CodedRequest:
    """Build a table just wider than `threshold`, whose distances above that often differ by 1."""
    rows = _build_near_ties(rng, column_count=_draw_length_above(rng, threshold))
    return _rotate_to_boundary(rng, CodedRequest(rows, k=2, init="nfph"))


def generate_long_matches(rng: Sampler, threshold: int) -> CodedRequest:
    """Build a table whose match counts are all above `threshold`, and often differ by just 1.

    It is a narrow table of nearly tied rows, padded with over `threshold` columns of zeros. The
    column that decides the near ties is then moved to where an off-by-one bug would skip it.
    """
    narrow_rows = _build_near_ties(rng, column_count=_NARROW_WIDTH)
    padding = [0] * _draw_length_above(rng, threshold)
    rows = [row + padding for row in narrow_rows]
    # "bfph" is told its first seed, so that a slip in choosing it cannot hide one in the distances.
    first_seed = narrow_rows.index([0] * _NARROW_WIDTH)
    return _rotate_to_boundary(rng, CodedRequest(rows, k=2, init="bfph", first=first_seed))


def _draw_length_above(rng: Sampler, threshold: int) -> int:
    return (threshold // _ROUND_LENGTH + rng.randint(2, 6)) * _ROUND_LENGTH


def _build_near_ties(rng: Sampler, column_count: int) -> list[Row]:
    """Return a table of two clusters, in which each seed and many labels win by a margin of 1.

    Every row has a twin with 0 and 1 exchanged, except for one extra row of zeros. So each column
    holds 0 just once more than 1, and the first column alone decides these choices:

        0 0 0 0 0 0    the first seed
        1 0 0 0 0 0    loses to it, as 1 is rarer than 0
        1 1 1 1 1 1    the second seed
        0 1 1 1 1 1    loses to it, as it is 1 nearer to the first seed
        0 2 1 2 0 2    a row between the two seeds, which is 1 nearer to the first
    """
    zeros = [0] * column_count
    ones = [1] * column_count
    rows_between = _draw_rows_between_the_modes(rng, column_count)
    # The seeds have enough copies to stay the modes, wherever the rows between them go.
    copies = len(rows_between)
    rows = [zeros] * copies + [ones] * (copies - 1) + rows_between
    # A program that sees a tie takes the first or the last tied row, so losers stand at both ends.
    losers = [with_cell(zeros, 0, code=1), with_cell(ones, 0, code=0)]
    return losers + rng.shuffled(rows) + losers


def _draw_rows_between_the_modes(rng: Sampler, column_count: int) -> list[Row]:
    """Return pairs of rows that are far from both a mode of zeros and a mode of ones.

        0 | 2 1 2 0 2    1 nearer to the zeros
        1 | 2 0 2 1 2    the same with 0 and 1 exchanged, so 1 nearer to the ones

    After its first cell, a row matches both modes equally often. Its other cells are 2.
    """
    exchanged = {0: 1, 1: 0, _NEITHER_MODE: _NEITHER_MODE}
    rows = []
    for matches_per_mode in _MATCH_COUNTS:
        unmatched_count = column_count - 1 - 2 * matches_per_mode
        later_cells = rng.shuffled([0, 1] * matches_per_mode + [_NEITHER_MODE] * unmatched_count)
        row = [0, *later_cells]
        rows += [row, [exchanged[code] for code in row]]
    return rows


def _rotate_to_boundary(rng: Sampler, request: CodedRequest) -> CodedRequest:
    """Rotate every row, so that the deciding first column moves to an end or a block boundary."""
    (new_index,) = rng.draw_boundary_indexes(request.column_count, count=1)
    cut = request.column_count - new_index
    return request.with_each_row(lambda row: row[cut:] + row[:cut])
