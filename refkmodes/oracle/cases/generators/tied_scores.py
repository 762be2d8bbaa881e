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
from operator import add

from refkmodes.oracle.cases.coded_request import CodedRequest, Row, with_cell
from refkmodes.oracle.cases.sampler import Sampler

# With this many tied rows, rounding seldom happens to favour the one that the tie rule picks.
_TIED_ROW_COUNT = 8
_MAX_UNIQUE_ROWS = 12  # enough to vary the number of rows, without making a wide table costly


def generate_tied_scores(rng: Sampler, column_count: int) -> CodedRequest:
    """Build a table in which several different rows tie for the top score.

    The reference's tie rules pick the first or the last tied row. Tables are drawn until scores in
    floating point would pick another, through rounding. The paper allows any tied row, so this
    fails only an implementation that claims to follow those tie rules exactly.
    """
    while True:
        score_of_unique_row = column_count  # Each of its values occurs once.
        top_score = score_of_unique_row + rng.randint(8, 24)
        rows = rng.shuffled(_build_tied_table(rng, column_count, top_score))
        if _is_tie_broken_by_rounding(rows):
            return CodedRequest(rows, k=2, init="nfph")


def _is_tie_broken_by_rounding(rows: list[Row]) -> bool:
    """Return whether rounding favours a top-scoring row that is neither the first nor the last.

    No tie rule picks such a row. The caller ensures that at least three rows have the top score.
    A row's floating-point score adds up each of its frequencies divided by the number of rows.
    """
    frequencies_by_row = _list_frequencies(rows)
    top_score = max(map(sum, frequencies_by_row))
    float_scores_of_tied_rows = [
        _sum_as_floats(frequencies, divisor=len(rows))
        for frequencies in frequencies_by_row
        if sum(frequencies) == top_score
    ]
    first_score, *other_scores, last_score = float_scores_of_tied_rows
    return max(other_scores) > max(first_score, last_score)


def _list_frequencies(rows: list[Row]) -> list[list[int]]:
    """Return the table with each cell replaced by how often its value occurs in its column."""
    counters = [Counter(cells) for cells in zip(*rows, strict=True)]
    return [[counters[index][code] for index, code in enumerate(row)] for row in rows]


def _sum_as_floats(numbers: list[int], divisor: int) -> float:
    """Add up number / divisor, rounding at each step. From Python 3.12 on, `sum` would not."""
    return reduce(add, [number / divisor for number in numbers])


def generate_nearly_tied_scores(rng: Sampler, column_count: int) -> CodedRequest:
    """Build a table of about this width, in which one row has the top score and a few score 1 less.

    It begins as a narrow table whose first rows tie for the top score, and whose other rows score
    less. That is repeated side by side. One more column then breaks the tie:

        1 1 1 0 0 0   1 1 1 0 0 0   0    the winner, as its last value occurs twice
        2 2 2 0 0 0   2 2 2 0 0 0   1    scores 1 less, as its last value occurs once
        9 9 3 0 0 0   9 9 3 0 0 0   0    the last row, whose score is far lower

    Rounding errors add up over the repeats, so this exposes a sum in 16-bit or 32-bit floats.
    """
    narrow_rows = _build_tied_table(rng, column_count=3, top_score=9)
    # Constant columns make the running sum larger, and so its rounding coarser.
    padded_rows = [[*row, 0, 0, 0] for row in narrow_rows]
    repeats = column_count // len(padded_rows[0])

    last_column = [*range(len(padded_rows) - 1), 0]  # 0, 1, 2, …, and then 0 again
    rows = [row * repeats + [code] for row, code in zip(padded_rows, last_column, strict=True)]
    return CodedRequest(rng.shuffled(rows), k=2, init="nfph")


def generate_tied_products(rng: Sampler) -> CodedRequest:
    """Build a table in which six rows tie as the second seed of Cao's seeding.

    That seed is the row with the greatest product of its score and its distance to the first seed:

        0 0 0 0 0 0    the first seed, in many copies
        1 0 1 0 0 1    distance 3; further rows raise its score to 60, so that the product is 180
        2 2 0 2 0 2    distance 4; further rows raise its score to 45, so that the product is 180
    """
    column_count = 6
    distances = (3, 4, 5, 6, 5, 6)
    scale = rng.randint(3, 7)
    product = 60 * scale  # Every distance divides 60.
    tied_rows = [
        rng.shuffled([code] * distance + [0] * (column_count - distance))
        for code, distance in enumerate(distances, start=1)
    ]

    # Each copy of the first seed adds 6 to its own score, and at most 3 to a tied row's. This many
    # give it the top score, and still leave each tied row below its target.
    first_seed_copies = 4 * scale - 2
    rows = [[0] * column_count] * first_seed_copies + tied_rows
    for row, distance in zip(tied_rows, distances, strict=True):
        rows += _draw_rows_that_raise_score(rng, rows, row, target_score=product // distance)
    rows += _draw_unique_rows(rng, rows)
    return CodedRequest(rng.shuffled(rows), k=2, init="cao")


def _build_tied_table(rng: Sampler, column_count: int, top_score: int) -> list[Row]:
    """Return a table whose first rows each score `top_score`, as sums of different frequencies.

    All the later rows score less. For a top score of 6, with a dot for a value that occurs once:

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
    return rows + _draw_unique_rows(rng, rows)


def _draw_rows_that_raise_score(
    rng: Sampler, table: list[Row], row: Row, target_score: int
) -> list[Row]:
    """Return new rows for `table`, which raise the score of `row`, one of its rows, to the target.

    Each new row adds 1: it repeats one value of `row`, and has a free code everywhere else. For
    example, (1, 7), (8, 1) and (9, 1) raise the score of (1, 1) from 1 + 1 to 2 + 3.

    Zeros are never repeated, since that would raise other rows' scores too. `row` must have at
    least two cells that are not zero, and a score that is at least 2 below the target.
    """
    columns = zip(*table, strict=True)
    current_score = sum(column.count(code) for column, code in zip(columns, row, strict=True))
    nonzero_columns = [index for index, code in enumerate(row) if code != 0]
    # Two or more different values are repeated, so `row` scores more than any of the new rows.
    repeated_columns = _draw_uneven_sample(rng, nonzero_columns, size=target_score - current_score)

    new_rows = []
    for free_code, column_index in enumerate(repeated_columns, start=len(table) + 1):
        new_rows.append(with_cell([free_code] * len(row), column_index, row[column_index]))
    return new_rows


def _draw_uneven_sample(rng: Sampler, column_indexes: list[int], size: int) -> list[int]:
    """Return `size` of the indexes, drawn with replacement, of which at least two differ.

    Each index gets a random weight, so some are drawn far more often than others.
    """
    two_different = rng.sample(column_indexes, 2)
    weights = [rng.uniform(0.2, 1) for _ in column_indexes]
    return two_different + rng.choices(column_indexes, weights, k=size - 2)


def _draw_unique_rows(rng: Sampler, table: list[Row]) -> list[Row]:
    """Return a random few new rows for `table`, which bring it to an odd number of rows.

    Each is filled with a free code: in a table of 20 rows, with 21, 22 and so on. So no score
    changes, but floating-point code, which divides the frequencies by the number of rows, rounds
    differently. The odd number rules out a power of two, by which division would be exact.
    """
    new_row_count = rng.randrange(_MAX_UNIQUE_ROWS)
    if (len(table) + new_row_count) % 2 == 0:
        new_row_count += 1
    first_free_code = len(table) + 1
    column_count = len(table[0])
    return [[first_free_code + index] * column_count for index in range(new_row_count)]
