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


def generate_tied_scores(rng: Sampler, column_count: int) -> CodedRequest:
    """Build a table in which several rows tie for the top score, but not in floating point.

    Tables are drawn until rounding favours another row than the tie rules do. About 10% to 40% of
    the draws succeed. The paper allows any tied row, so this fails only an implementation that
    claims to follow the reference's tie rules exactly.
    """
    while True:
        lowest_score = column_count  # that of a row whose values all occur once
        top_score = lowest_score + rng.randint(8, 24)  # room for many different sums, in few rows
        rows = rng.shuffled(_build_tied_table(rng, column_count, top_score))
        if _is_tie_broken_by_rounding(rows, top_score):
            return CodedRequest(rows, k=2, init="nfph")


def _is_tie_broken_by_rounding(rows: list[Row], top_score: int) -> bool:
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

    A narrow table whose first rows tie is repeated side by side, and a last column breaks the tie.
    Here are three of its many rows, with scores that leave out the constant columns of zeros:

        1 1 1 0 0 0 | 1 1 1 0 0 0 | 0    9 + 9 + 2    the first row, which wins
        2 2 2 0 0 0 | 2 2 2 0 0 0 | 1    9 + 9 + 1    one of the rows that tied with it
        . . . 0 0 0 | . . . 0 0 0 | 0    3 + 3 + 2    the last row, which gives the first its lead

    Rounding errors add up over the repeats, so this exposes a sum in 16-bit or 32-bit floats.
    """
    narrow_rows = _build_tied_table(rng, column_count=3, top_score=9)  # The tied rows come first.
    # Constant columns make the running sum larger, and so its rounding coarser.
    padded_rows = [[*row, 0, 0, 0] for row in narrow_rows]
    repeats = column_count // len(padded_rows[0])

    last_column = [*range(len(padded_rows) - 1), 0]  # 0, 1, 2, …, and then 0 again
    rows = [row * repeats + [code] for row, code in zip(padded_rows, last_column, strict=True)]
    return CodedRequest(rng.shuffled(rows), k=2, init="nfph")


def generate_tied_products(rng: Sampler) -> CodedRequest:
    """Build a table in which six rows tie as the second seed of Cao's seeding.

    That seed has the greatest product of its distance to the first seed and its score. Filler rows,
    not shown, raise each tied row's score until the products are equal. With a `scale` of 3:

        0 0 0 0 0 0    0 × 67          the first seed, in 10 copies
        1 0 1 0 0 1    3 × 60 = 180
        2 2 0 2 0 2    4 × 45 = 180
        3 3 3 0 3 3    5 × 36 = 180    and one more row at this distance
        4 4 4 4 4 4    6 × 30 = 180    and one more row at this distance
    """
    column_count = 6
    distances = (3, 4, 5, 6, 5, 6)
    scale = rng.randint(3, 7)
    product = 60 * scale  # Every distance divides 60.
    tied_rows = [
        rng.shuffled([code] * distance + [0] * (column_count - distance))
        for code, distance in enumerate(distances, start=1)
    ]

    # In units of `scale`, each zero in a row now scores about 4. So the first seed leads with 24,
    # and the tied rows begin at 12, 8, 4 and 0, below their targets of 20, 15, 12 and 10.
    first_seed_copies = 4 * scale - 2
    rows = [[0] * column_count] * first_seed_copies + tied_rows
    for row, distance in zip(tied_rows, distances, strict=True):
        rows += _draw_rows_that_raise_score(rng, rows, row, target_score=product // distance)
    rows += _draw_rows_that_vary_rounding(rng, rows)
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
    """Return new rows for `table`, which raise the score of its `row` by 2 or more, to the target.

    Each new row adds 1, by repeating one value of `row`. These three add 2 + 0 + 1 to 5 0 5:

        5 . .
        . . 5
        5 . .

    No other row's score changes, because 0 is the only code that `row` shares with other rows, and
    it is never repeated. `row` must have at least two cells that are not 0.
    """
    columns = zip(*table, strict=True)
    score = sum(column.count(code) for column, code in zip(columns, row, strict=True))
    nonzero_columns = [index for index, code in enumerate(row) if code != 0]
    # With two different columns, `row` outscores each new row. The rest are spread unevenly.
    repeated_columns = rng.sample(nonzero_columns, 2)
    weights = [rng.uniform(0.2, 1) for _ in nonzero_columns]
    repeated_columns += rng.choices(nonzero_columns, weights, k=target_score - score - 2)

    first_unused_code = len(table) + 1  # No code exceeds the number of rows.
    return [
        with_cell([unused_code] * len(row), index, row[index])
        for unused_code, index in enumerate(repeated_columns, start=first_unused_code)
    ]


def _draw_rows_that_vary_rounding(rng: Sampler, table: list[Row]) -> list[Row]:
    """Return a random few new rows for `table`, which change no score but the number of rows.

    Floating-point code divides by that number, so it rounds differently. The number becomes odd,
    because division by a power of two would be exact. Each new row is filled with an unused code.
    """
    new_row_count = rng.randrange(_MAX_EXTRA_ROWS)
    if (len(table) + new_row_count) % 2 == 0:
        new_row_count += 1
    first_unused_code = len(table) + 1  # No code exceeds the number of rows.
    return [[first_unused_code + index] * len(table[0]) for index in range(new_row_count)]
