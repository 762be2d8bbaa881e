"""Generate test tables in which different rows tie exactly for the choice of a k-modes seed row.
A value's frequency is how often it occurs in its column, and a row's score is the sum of its
values' frequencies. The first seed is a row with the top score. Code that first divides each
frequency by the number of rows breaks ties by rounding: 1 + 5 = 2 + 4, but 0.1 + 0.5 < 0.2 + 0.4.
Values are integer codes. In the pictures, a dot is a value that occurs only once.
"""

from collections import Counter
from functools import reduce
from operator import add

from refkmodes.oracle.cases.coded_request import CodedRequest, Row, with_cell
from refkmodes.oracle.cases.sampler import Sampler

# With this many tied rows, rounding seldom happens to favour the one that the tie rule picks.
_TIED_ROW_COUNT = 8
_MAX_EXTRA_ROWS = 12  # enough to vary the number of rows, without making a wide table costly
# The distances of the rows that tie in Cao's seeding from its first seed, a row of six zeros. In
# units of `scale`, the rows at the distances 3, 4, 5 and 6 begin with scores near 12, 8, 4 and 0,
# below their targets of 20, 15, 12 and 10.
_TIED_DISTANCES = (3, 4, 5, 6, 5, 6)


def generate_tied_scores(rng: Sampler, column_count: int) -> CodedRequest:
    """Build a table in which several rows tie for the top score, but not in floating point.

    The reference's tie rules pick the first or the last tied row. Tables are drawn until rounding
    favours a row between those, which happens in about 10% to 40% of the draws. The paper allows
    any tied row, so the case fails only a program that claims to follow the tie rules exactly.
    """
    lowest_score = column_count  # A row has this score if each of its values occurs only once.
    while True:
        # This margin can be split over the columns in many ways, and yet takes few rows to build.
        top_score = lowest_score + rng.randint(8, 24)
        rows = rng.shuffled(_build_tied_table(rng, column_count, top_score))
        if _does_rounding_favour_a_middle_row(rows, top_score):
            return CodedRequest(rows, k=2, init="nfph")  # This seeding starts from the top score.


def _does_rounding_favour_a_middle_row(rows: list[Row], top_score: int) -> bool:
    """Return whether rounding favours a top-scoring row that is neither the first nor the last.

    No tie rule picks such a row. At least three rows must have `top_score`.
    """
    counters = [Counter(column) for column in zip(*rows, strict=True)]
    float_scores = []
    for row in rows:
        frequencies = [counter[code] for counter, code in zip(counters, row, strict=True)]
        if sum(frequencies) == top_score:
            shares = [frequency / len(rows) for frequency in frequencies]
            # From Python 3.12 on, `sum` would correct the rounding errors.
            float_scores.append(reduce(add, shares))
    first_score, *other_scores, last_score = float_scores
    return max(other_scores) > max(first_score, last_score)


def generate_nearly_tied_scores(rng: Sampler, column_count: int) -> CodedRequest:
    """Build a table of about this width, in which one row has the top score and a few score 1 less.

    A narrow table with tied rows is repeated side by side, and one more column breaks the tie.
    Rounding errors add up over the repeats, and often hide that lead: from about 300 columns in
    16-bit floats, and from about 6,000 in 32-bit ones. `column_count` must be at least 6.
    """
    # The first rows, 1 1 1, 2 2 2 and so on, each score 9, as 2 + 3 + 4 or 1 + 2 + 6, for example.
    # All the later rows, and so the last one, score less.
    narrow_rows = _build_tied_table(rng, column_count=3, top_score=9)
    # Constant columns make the running sum larger, and so its rounding coarser.
    padded_rows = [[*row, 0, 0, 0] for row in narrow_rows]
    repeats = column_count // len(padded_rows[0])

    # This column is 0, 1, 2, … and then 0 again. Only the first row's value and the last row's
    # occur twice, so the first row gains 1 more than the rows that tied with it.
    last_column = [*range(len(padded_rows) - 1), 0]
    rows = [row * repeats + [code] for row, code in zip(padded_rows, last_column, strict=True)]
    return CodedRequest(rng.shuffled(rows), k=2, init="nfph")


def generate_tied_products(rng: Sampler) -> CodedRequest:
    """Build a table in which six rows tie as the second seed of Cao's seeding.

    That seed has the greatest product of its distance to the first seed and its score. Here the
    first seed is a row of zeros, and the six rows are at the distances 3, 4, 5, 6, 5 and 6. Filler
    rows raise their scores until the products agree. These are three of them, if `scale` is 3:

        tied row       distance × score
        1 0 1 0 0 1    3 × 60 = 180
        2 2 0 2 0 2    4 × 45 = 180
        4 4 4 4 4 4    6 × 30 = 180

    tests/oracle/cases/generators/test_tied_scores.py checks that such rows tie at the top.
    """
    column_count = 6
    scale = rng.randint(3, 7)
    product = 60 * scale  # Every one of the distances divides 60.
    tied_rows = []
    for code, distance in enumerate(_TIED_DISTANCES, start=1):
        tied_rows.append(rng.shuffled([code] * distance + [0] * (column_count - distance)))

    # Each zero then scores about 4 * scale. So the first seed leads with about 24 * scale, and the
    # row with three zeros begins near 12 * scale, below its target of 20 * scale, the highest one.
    first_seed_copies = 4 * scale - 2
    rows = [[0] * column_count] * first_seed_copies + tied_rows
    for row, distance in zip(tied_rows, _TIED_DISTANCES, strict=True):
        rows += _draw_rows_that_raise_score(rng, rows, row, target_score=product // distance)
    rows += _draw_rows_that_vary_rounding(rng, rows)  # These change no other row's score.
    return CodedRequest(rng.shuffled(rows), k=2, init="cao")


def _build_tied_table(rng: Sampler, column_count: int, top_score: int) -> list[Row]:
    """Return a table whose first rows each score `top_score`, as sums of different frequencies.

    All the later rows score less. For a top score of 6:

        1 1    a tied row, which scores 2 + 4
        2 2    a tied row, which scores 3 + 3
        1 .    once           } these raise the score of 1 1
        . 1    three times    }
        2 .    twice          } these raise the score of 2 2
        . 2    twice          }
        . .    a few times, to vary the number of rows
    """
    tied_rows = [[code] * column_count for code in range(1, _TIED_ROW_COUNT + 1)]
    rows = list(tied_rows)
    for row in tied_rows:
        rows += _draw_rows_that_raise_score(rng, rows, row, top_score)
    return rows + _draw_rows_that_vary_rounding(rng, rows)


def _draw_rows_that_raise_score(
    rng: Sampler, table: list[Row], row: Row, target_score: int
) -> list[Row]:
    """Return new rows for `table` that raise the score of `row` to the target, and no other score.

    Each new row repeats one value of `row`, and is otherwise filled with an unused code. For the
    row `5 0 5`, the new rows `5 . .` and `. . 5` each raise the score by 1. A 0 is never repeated,
    since it is the only value that `row` shares with other rows of `table`.

    `row` must be in `table`, have two or more nonzero values, and be 2 or more below the target.
    """
    columns = zip(*table, strict=True)
    score = sum(column.count(code) for column, code in zip(columns, row, strict=True))
    nonzero_columns = [index for index, code in enumerate(row) if code != 0]
    # If only one column were repeated, the new rows could gain all that `row` does and tie with it.
    repeated_columns = rng.sample(nonzero_columns, 2)
    # Uneven weights make different rows reach the same score through different frequencies.
    uneven_weights = [rng.uniform(0.2, 1) for _ in nonzero_columns]
    repeated_columns += rng.choices(nonzero_columns, uneven_weights, k=target_score - score - 2)

    new_rows = []
    # The callers use no code above the number of rows, so the codes after that are unused.
    for unused_code, index in enumerate(repeated_columns, start=len(table) + 1):
        new_rows.append(with_cell([unused_code] * len(row), index, row[index]))
    return new_rows


def _draw_rows_that_vary_rounding(rng: Sampler, table: list[Row]) -> list[Row]:
    """Return a few new rows for `table`, which change its number of rows but none of its scores.

    Floating-point code divides by the number of rows, so it then rounds differently. That number
    is made odd, because division by a power of two would be exact. Each new row is filled with a
    code that no other row has.
    """
    new_row_count = rng.randrange(_MAX_EXTRA_ROWS)
    if (len(table) + new_row_count) % 2 == 0:
        new_row_count += 1
    first_unused_code = len(table) + 1  # The callers use no code above the number of rows.
    unused_codes = range(first_unused_code, first_unused_code + new_row_count)
    return [[code] * len(table[0]) for code in unused_codes]
