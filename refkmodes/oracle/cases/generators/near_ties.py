"""Generate wide test tables in which two large distances or match counts differ by just 1.
A distance counts the columns in which two rows differ, and a match count those in which they agree.
The two starting modes are rows, called seeds. The first seed is the row with the commonest values,
and the second is the row farthest from it.

A 16-bit float counts exactly only up to 2,048, and a bfloat16 only up to 256. Code that counts in
such a type sees a tie, and takes a mode or a seed row that is not the best.
"""

from refkmodes.oracle.cases.coded_request import CodedRequest, Row, with_cell
from refkmodes.oracle.cases.sampler import Sampler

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

    A narrow table of nearly tied rows is padded with over `threshold` zeros, which always match.
    Its first column decides the near ties, and is moved to where an off-by-one bug would skip it.

        narrow       padding
        0 0 0 0 0    0 0 0 …    the first seed
        1 1 1 1 1    0 0 0 …    the second seed, which matches the first in the padding alone
        0 1 1 1 1    0 0 0 …    has just one more match, so rounding may make it the second seed
    """
    narrow_rows = _build_near_ties(rng, column_count=_NARROW_WIDTH)
    padding = [0] * _draw_length_above(rng, threshold)
    rows = [row + padding for row in narrow_rows]
    # The seeding "bfph" is told its first seed, so that the case tests only the match counts.
    row_of_zeros = narrow_rows.index([0] * _NARROW_WIDTH)
    return _rotate_to_boundary(rng, CodedRequest(rows, k=2, init="bfph", first=row_of_zeros))


def _draw_length_above(rng: Sampler, threshold: int) -> int:
    return (threshold // _ROUND_LENGTH + rng.randint(2, 6)) * _ROUND_LENGTH


def _build_near_ties(rng: Sampler, column_count: int) -> list[Row]:
    """Return a table of two clusters, in which each seed and many labels win by a margin of 1.

        row            copies   distances to the seeds
        0 0 0 0 0 0    8        0  6    the first seed
        1 1 1 1 1 1    7        6  0    the second seed
        1 0 0 0 0 0    2        1  5    just loses as the first seed
        0 1 1 1 1 1    2        5  1    just loses as the second seed
        0 2 1 2 0 2    1        4  5    one of four pairs between the seeds; 2 matches neither
        1 2 0 2 1 2    1        5  4

    The rows pair up with 0 and 1 exchanged, except for the eighth row of zeros. So each column
    holds 0 just once more than 1, and every narrow margin comes from the first column.
    """
    rows_between = []
    for matches in _MATCH_COUNTS:  # with each seed, after the first column
        unmatched_count = column_count - 1 - 2 * matches
        row = [0, *rng.shuffled([0, 1] * matches + [2] * unmatched_count)]
        exchanged = [code if code == 2 else 1 - code for code in row]
        rows_between += [row, exchanged]

    zeros = [0] * column_count
    ones = [1] * column_count
    copies = len(rows_between)  # enough for the seeds to stay the modes
    rows = [zeros] * copies + [ones] * (copies - 1) + rows_between
    # A program that sees a tie takes the first or the last tied row, so losers stand at both ends.
    losers = [with_cell(zeros, 0, code=1), with_cell(ones, 0, code=0)]
    return losers + rng.shuffled(rows) + losers


def _rotate_to_boundary(rng: Sampler, request: CodedRequest) -> CodedRequest:
    """Rotate every row, so that the deciding first column moves to an end or a block boundary."""
    (new_index,) = rng.draw_boundary_indexes(request.column_count, count=1)
    cut = request.column_count - new_index
    return request.with_each_row(lambda row: row[cut:] + row[:cut])
