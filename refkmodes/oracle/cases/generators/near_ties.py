"""Generate wide test tables in which two large distances or match counts differ by just 1.
A distance counts the columns in which two rows differ, and a match count those in which they agree.
Code that keeps them in a short float rounds both to one number, and so sees a tie.

A 16-bit float counts exactly only up to 2,048, and a bfloat16 only up to 256. Beyond that, such
code takes a mode or a seed row that is not the best.

All the tables are built around two seeds. The first seed is the row with the top score, the sum of
its values' frequencies. The second is the row that is farthest from the first. With m columns:

    row          copies
    0 0 0 0 …    8         the first seed, since 0 occurs once more than 1 in every column
    1 0 0 0 …    2         its rival, which therefore scores 1 less
    1 1 1 1 …    7         the second seed, at distance m
    0 1 1 1 …    2         its rival, at distance m − 1
    0 2 1 0 …    4 such    between the seeds, and nearer to the zeros by 1
    1 2 0 1 …    4 such    between the seeds, and nearer to the ones by 1

Seven copies outvote the six other rows of a cluster, so each seed stays its cluster's mode. The
first column decides every one of these contests. It is finally moved to where an off-by-one bug
would skip it, so that the table exposes such bugs too. A table needs at least 15 columns.
"""

from refkmodes.oracle.cases.coded_request import CodedRequest, Row, with_cell
from refkmodes.oracle.cases.sampler import Sampler

# Lengths are multiples of this, so that a short float rounds a length's two neighbours to it.
_ROUND_LENGTH = 8
# In a table of just over 4,096 columns, a 16-bit share of matches merges the distances 16 and 17.
_WIDTH_BEFORE_PADDING = 17
_COPIES_OF_SEED = 7  # enough to outvote the other rows of its cluster


def generate_long_distances(rng: Sampler, threshold: int) -> CodedRequest:
    """Build a table just wider than `threshold`, in which the two longest distances differ by 1.

    This exposes code whose number type counts exactly only up to `threshold`. For a 16-bit float
    that is 2,048, and a table of 2,064 columns has these rows, among others:

        0 0 0 …    the first seed, as the most typical row
        1 1 1 …    the right second seed, as the farthest row, at distance 2,064
        0 1 1 …    a wrong second seed, at distance 2,063, which the float rounds to 2,064

    Only the first column tells the last two rows apart. That column is then moved, mostly to an end
    or beside a multiple of a power of two, so that the table exposes off-by-one errors too.
    """
    rows = _build_seeds_and_rivals(rng, column_count=_draw_length_just_above(rng, threshold))
    request = CodedRequest(rows, k=2, init="nfph")  # With "nfph", the program picks both seeds.
    return _rotate_columns_at_random(rng, request)


def generate_long_matches(rng: Sampler, threshold: int) -> CodedRequest:
    """Build a table whose match counts are all above `threshold`, and often differ by just 1.

    This exposes code that counts matches in a number type which is exact only up to `threshold`.
    Such code cannot tell which row matches the first seed, a row of zeros, the least:

    >>> rows = generate_long_matches(Sampler(0), threshold=256).rows
    >>> fewest, second_fewest, *_ = sorted({row.count(0) for row in rows})
    >>> fewest > 256, second_fewest - fewest
    (True, 1)
    """
    narrow_rows = _build_seeds_and_rivals(rng, _WIDTH_BEFORE_PADDING)
    padding = [0] * _draw_length_just_above(rng, threshold)  # It adds alike to every match count.
    rows = [row + padding for row in narrow_rows]
    zeros_index = narrow_rows.index([0] * _WIDTH_BEFORE_PADDING)
    request = CodedRequest(rows, k=2, init="bfph", first=zeros_index)  # "bfph" starts at that row.
    return _rotate_columns_at_random(rng, request)  # Then a skipped column may show too.


def _draw_length_just_above(rng: Sampler, threshold: int) -> int:
    return (threshold // _ROUND_LENGTH + rng.randint(2, 6)) * _ROUND_LENGTH


def _build_seeds_and_rivals(rng: Sampler, column_count: int) -> list[Row]:
    """Return copies of the rows 0 0 0 … and 1 1 1 …, which are to be the seeds, among other rows.

    Each seed has a rival, which differs from it only in the first column: 1 0 0 … and 0 1 1 ….
    Each remaining row is nearer to one seed than to the other by just 1.
    """
    zeros = [0] * column_count
    ones = [1] * column_count
    rivals = [with_cell(zeros, column_index=0, code=1), with_cell(ones, column_index=0, code=0)]
    rows_between = _draw_mirrored_rows_between_seeds(rng, column_count)
    # One more copy makes 0 the commonest value of every column, and so the zeros the first seed.
    seed_copies = [zeros] * (_COPIES_OF_SEED + 1) + [ones] * _COPIES_OF_SEED
    # Code that sees a tie takes the first or the last tied row, so the rivals stand at both ends.
    return rivals + rng.shuffled(seed_copies + rows_between) + rivals


def _draw_mirrored_rows_between_seeds(rng: Sampler, column_count: int) -> list[Row]:
    """Return pairs of rows that are nearer to one seed, all zeros or all ones, by just 1.

    After its first cell, a row has equally many zeros and ones, and otherwise the code 2, which
    matches no seed. So the first cell decides. With two zeros and two ones, a pair might be:

        0 | 2 1 0 2 0 1    is nearer to the zeros
        1 | 2 0 1 2 1 0    its mirror image, with 0 and 1 exchanged, is nearer to the ones

    `column_count` must be at least 15, for the first cell and up to 7 matches with each seed.
    """
    rows = []
    # A short float rounds only some neighbouring distances to one number, so several are tried.
    for match_count in (4, 5, 6, 7):
        unmatched_count = column_count - 1 - 2 * match_count
        row = [0, *rng.shuffled([0, 1] * match_count + [2] * unmatched_count)]
        mirrored = [code if code == 2 else 1 - code for code in row]
        rows += [row, mirrored]
    return rows


def _rotate_columns_at_random(rng: Sampler, request: CodedRequest) -> CodedRequest:
    """Rotate every row, so that the first column lands where an off-by-one bug would skip it.

    The first column decides every near tie. Its new index is random, but mostly at an end or next
    to a multiple of a power of two. For the new index 1, the row a b c d becomes d a b c.
    """
    (new_index,) = rng.draw_boundary_indexes(request.column_count, count=1)
    cut = request.column_count - new_index
    return request.with_each_row(lambda row: row[cut:] + row[:cut])
