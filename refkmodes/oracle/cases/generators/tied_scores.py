"""Generate test tables in which different rows tie exactly for the choice of a k-modes seed row.
A value's frequency is how often it occurs in its column, and a row's score is the sum of its
values' frequencies. The first seed is a row with the top score. Values are integer codes, and no
code here exceeds the table's number of rows, so the codes above that are free for new rows.

So the frequencies 1 + 5 tie with 2 + 4. In floating point, 0.1 + 0.5 is below 0.2 + 0.4. Code that
divides the frequencies by the number of rows therefore breaks such a tie by rounding, and not by
its tie rule.
"""

from collections import Counter
from functools import reduce
from math import lcm
from operator import add

from refkmodes.oracle.cases.coded_request import CodedRequest, Row, with_cell
from refkmodes.oracle.cases.sampler import Sampler

# With this many tied rows, rounding seldom happens to favour the one that the tie rule picks.
_TIED_ROW_COUNT = 8
_MAX_UNIQUE_ROWS = 12  # enough to vary the number of rows, without making a wide table costly
# For Cao's seeding: each tied row's distance from the first seed. The greatest is the row length.
_TIED_ROW_DISTANCES = (3, 4, 5, 6, 5, 6)


def generate_tied_scores(rng: Sampler, column_count: int) -> CodedRequest:
    """Build a table in which several different rows tie for the top score.

    Tables are drawn until a plain sum in floating point does break the tie wrongly. Other ways of
    rounding then often do too. Any tied row is a legal seed, so such a slip fails only an
    implementation that claims to follow the reference's tie rules exactly.
    """
    while True:
        top_score = column_count + rng.randint(8, 24)
        rows = rng.shuffled(_build_tied_table(rng, column_count, top_score))
        if _is_tie_broken_by_rounding(rows):
            return CodedRequest(rows, k=2, init="nfph")


def _is_tie_broken_by_rounding(rows: list[Row]) -> bool:
    """Return whether scores in floating point pick a row that neither tie rule would.

    Of the rows that tie for the top score, the tie rules take the first or the last. So rounding
    shows if it lifts a row between those two above both.
    """
    frequencies_by_row = _list_frequencies(rows)
    top_score = max(map(sum, frequencies_by_row))
    tied_rows = [frequencies for frequencies in frequencies_by_row if sum(frequencies) == top_score]
    float_scores = [_sum_as_floats(frequencies, divisor=len(rows)) for frequencies in tied_rows]
    first_score, *middle_scores, last_score = float_scores
    return max(middle_scores) > max(first_score, last_score)


def _list_frequencies(rows: list[Row]) -> list[list[int]]:
    """Return the table with each cell replaced by how often its value occurs in its column."""
    counters = [Counter(cells) for cells in zip(*rows, strict=True)]
    return [[counters[index][code] for index, code in enumerate(row)] for row in rows]


def _sum_as_floats(numbers: list[int], divisor: int) -> float:
    """Add up number / divisor, rounding at each step. From Python 3.12 on, `sum` would not."""
    return reduce(add, [number / divisor for number in numbers])


def generate_nearly_tied_scores(rng: Sampler, column_count: int) -> CodedRequest:
    """Build a table of about this width, in which one row has the top score and a few score 1 less.

        1 1 1 0 0 0   1 1 1 0 0 0   0    a narrow table with tied scores, repeated side by side
        2 2 2 0 0 0   2 2 2 0 0 0   1
        9 9 9 0 0 0   9 9 9 0 0 0   0    the last column has one value twice, and so breaks the tie

    Rounding errors add up over the repeats, so this exposes a sum in 16-bit or 32-bit floats.
    """
    narrow_rows = _build_tied_table(rng, column_count=3, top_score=9)
    # Constant columns make the running sum larger, and so its rounding coarser.
    padded_rows = [[*row, 0, 0, 0] for row in narrow_rows]
    repeats = column_count // len(padded_rows[0])
    wide_rows = [row * repeats for row in padded_rows]

    last_column = list(range(len(wide_rows)))
    last_column[-1] = last_column[0]  # Row 0 is one of the tied rows, and gains 1 from this.
    rows = [[*row, code] for row, code in zip(wide_rows, last_column, strict=True)]
    return CodedRequest(rng.shuffled(rows), k=2, init="nfph")


def generate_tied_products(rng: Sampler) -> CodedRequest:
    """Build a table in which several rows tie as the second seed of Cao's seeding.

    That seed is the row with the greatest product of its score and its distance to the first seed:

        0 0 0 0 0 0    the first seed, in many copies
        1 0 1 0 0 1    distance 3; further rows raise its score to 60, so that the product is 180
        2 2 0 2 0 2    distance 4; further rows raise its score to 45, so that the product is 180
    """
    column_count = max(_TIED_ROW_DISTANCES)
    scale = rng.randint(3, 7)
    product = scale * lcm(*_TIED_ROW_DISTANCES)
    tied_rows = [
        rng.shuffled([code] * distance + [0] * (column_count - distance))
        for code, distance in enumerate(_TIED_ROW_DISTANCES, start=1)
    ]
    # With fewer copies, a tied row could outscore the first seed. With more, its zeros alone could
    # take it past its target score.
    first_seed_copies = 4 * scale - 2
    rows = [[0] * column_count] * first_seed_copies + tied_rows
    for row, distance in zip(tied_rows, _TIED_ROW_DISTANCES, strict=True):
        rows += _draw_supporting_rows(rng, rows, row, target_score=product // distance)
    rows += _draw_unique_rows(rng, rows)
    return CodedRequest(rng.shuffled(rows), k=2, init="cao")


def _build_tied_table(rng: Sampler, column_count: int, top_score: int) -> list[Row]:
    """Return a table whose first rows each score `top_score`, as sums of different frequencies.

    Those rows are all ones, all twos and so on. Later rows only set the frequencies. For a top
    score of 6, where each dot is a code that no other row holds:

        1 1    scores 2 + 4, thanks to the later rows (1 .), (. 1), (. 1) and (. 1)
        2 2    scores 3 + 3, thanks to the later rows (2 .), (2 .), (. 2) and (. 2)
    """
    tied_rows = [[code] * column_count for code in range(1, _TIED_ROW_COUNT + 1)]
    rows = list(tied_rows)
    for row in tied_rows:
        rows += _draw_supporting_rows(rng, rows, row, top_score)
    return rows + _draw_unique_rows(rng, rows)


def _draw_supporting_rows(rng: Sampler, rows: list[Row], row: Row, target_score: int) -> list[Row]:
    """Return the rows to append to the table `rows`, so that its `row` scores `target_score`.

    Each adds 1: it repeats one value of `row`, and has a free code of its own everywhere else.
    For example, (1, 7), (8, 1) and (9, 1) raise the score of (1, 1) from 1 + 1 to 2 + 3.

    Zeros are never repeated, since other rows share them. `row` must have at least two cells that
    are not zero, and a score that is at least 2 below the target.
    """
    columns = zip(*rows, strict=True)
    current_score = sum(column.count(code) for column, code in zip(columns, row, strict=True))
    nonzero_columns = [index for index, code in enumerate(row) if code != 0]
    # If all supported one column, each of them could score as much as `row` itself.
    raised_columns = _draw_uneven_sample(rng, nonzero_columns, size=target_score - current_score)

    supporting_rows = []
    for free_code, column_index in enumerate(raised_columns, start=len(rows) + 1):
        unique_row = [free_code] * len(row)
        supporting_rows.append(with_cell(unique_row, column_index, row[column_index]))
    return supporting_rows


def _draw_uneven_sample(rng: Sampler, column_indexes: list[int], size: int) -> list[int]:
    """Return `size` of the indexes, with repeats and random weights. At least two differ."""
    two_different = rng.sample(column_indexes, 2)
    weights = [rng.uniform(0.2, 1) for _ in column_indexes]
    return two_different + rng.choices(column_indexes, weights, k=size - 2)


def _draw_unique_rows(rng: Sampler, rows: list[Row]) -> list[Row]:
    """Return a few rows to append to the table `rows`, each filled with a free code of its own.

    They change no other row's score. They only vary the number of rows, by which floating-point
    code divides the frequencies. That total is made odd, as dividing by a power of two is exact.
    """
    total_row_count = len(rows) + rng.randrange(_MAX_UNIQUE_ROWS)
    if total_row_count % 2 == 0:
        total_row_count += 1
    free_codes = range(len(rows) + 1, total_row_count + 1)
    return [[code] * len(rows[0]) for code in free_codes]
