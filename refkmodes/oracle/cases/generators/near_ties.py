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
    return _move_deciding_column(rng, CodedRequest(rows, k=2, init="nfph"))


def generate_long_matches(rng: Sampler, threshold: int) -> CodedRequest:
    """Build a table whose match counts are all above `threshold`, and often differ by just 1.

    `threshold` is the limit up to which some number type counts exactly, such as 2,048 for a 16-bit
    float. Code that counts matches in that type sees false ties, and picks a wrong seed or cluster.

    The differences of 1 come from one column of a narrow table, the deciding column. Every row is
    then padded with more than `threshold` zeros, which add the same amount to every match count.
    """
    narrow_rows = _build_near_ties(rng, column_count=_NARROW_WIDTH)
    padding = [0] * _draw_length_above(rng, threshold)
    rows = [row + padding for row in narrow_rows]
    # The narrow table's first seed is a row of zeros. The seeding "bfph" is told its index, so
    # that only match counts are tested.
    first_seed_index = narrow_rows.index([0] * _NARROW_WIDTH)
    request = CodedRequest(rows, k=2, init="bfph", first=first_seed_index)
    return _move_deciding_column(rng, request)  # to where an off-by-one bug is likely, as at an end


def _draw_length_above(rng: Sampler, threshold: int) -> int:
    return (threshold // _ROUND_LENGTH + rng.randint(2, 6)) * _ROUND_LENGTH


def _build_near_ties(rng: Sampler, column_count: int) -> list[Row]:
    """Return a table of two clusters, in which the seeds and some rows' clusters win by just 1.

    The first seed is all zeros, and the second is all ones. Each has a runner-up, which differs
    from it in the first column only. Other rows lie between the seeds, one cell nearer to one of
    them. These need 15 columns or more: the first, and up to 7 that match each seed.
    """
    zeros = [0] * column_count
    ones = [1] * column_count
    rows_between = _draw_rows_between_seeds(rng, column_count)  # They hold 0 and 1 equally often.
    copies = len(rows_between)  # enough for the seeds to stay the modes
    # There is one more row of zeros than of ones, so 0 leads by 1 in every column.
    rows = [zeros] * copies + [ones] * (copies - 1) + rows_between

    runners_up = [
        with_cell(zeros, column_index=0, code=1),  # It nearly has the commonest values.
        with_cell(ones, column_index=0, code=0),  # It is nearly the farthest from the zeros.
    ]
    # Code that sees a tie takes the first or the last tied row, so these stand at both ends.
    return runners_up + rng.shuffled(rows) + runners_up


def _draw_rows_between_seeds(rng: Sampler, column_count: int) -> list[Row]:
    """Return pairs of rows that are nearer to one seed, all zeros or all ones, by just 1.

    After its first cell, a row has equally many zeros and ones, and otherwise the code 2, which
    matches neither seed. So the first cell decides. With two matches each, a pair might be:

        0 | 2 1 0 2 0 1    is nearer to the zeros
        1 | 2 0 1 2 1 0    has 0 and 1 exchanged, and is nearer to the ones
    """
    rows = []
    for matches in _MATCH_COUNTS:
        unmatched_count = column_count - 1 - 2 * matches
        row = [0, *rng.shuffled([0, 1] * matches + [2] * unmatched_count)]
        exchanged = [code if code == 2 else 1 - code for code in row]
        rows += [row, exchanged]
    return rows


def _move_deciding_column(rng: Sampler, request: CodedRequest) -> CodedRequest:
    """Rotate every row, so that the first column lands where an off-by-one bug would skip it.

    That is at an end, or next to a multiple of a power of two. This column decides every near tie.
    """
    (new_index,) = rng.draw_boundary_indexes(request.column_count, count=1)
    cut = request.column_count - new_index
    return request.with_each_row(lambda row: row[cut:] + row[:cut])
