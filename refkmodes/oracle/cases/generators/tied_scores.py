"""Generate test tables in which different rows tie exactly for the choice of a k-modes seed row.
A row's score is the sum of its values' frequencies, and the first seed is a row with the top score.

A value's frequency is how often it occurs in its column. Code that first divides each frequency by
the number of rows breaks ties by rounding: 1 + 5 = 2 + 4, but 0.1 + 0.5 < 0.2 + 0.4.

The tables are drafted with dots. A dot stands for a value that occurs only once in its column.
"""

from collections import Counter
from collections.abc import Sequence
from functools import reduce
from operator import add

from refkmodes.oracle.cases.coded_request import CodedRequest, Row, with_cell
from refkmodes.oracle.cases.sampler import Sampler
from refkmodes.paper.score import scores

# With this many tied rows, rounding seldom happens to favour the one that the tie rule picks.
_TIED_ROW_COUNT = 8
_MAX_PADDING_ROWS = 12  # enough to vary the number of rows, without making a wide table costly
_DOT = -1  # stands for a value that occurs only once, until `_number_dots` gives it a code


def generate_tied_scores(rng: Sampler, column_count: int) -> CodedRequest:
    """Build a table in which several rows tie for the top score, but not in floating point.

    This exposes code that sums rounded shares in place of frequencies. The tie rules allow only the
    first or the last of the tied rows, so tables are drawn until rounding favours another of them.
    That takes about 2 to 10 draws. The paper allows any tied row, so the case fails only a program
    that claims to follow the tie rules exactly.
    """
    lowest_score = column_count  # A row has this score if each of its values occurs only once.
    while True:
        margin = rng.randint(8, 24)  # It can be split over the columns in many ways, in few rows.
        top_score = lowest_score + margin
        rows = rng.shuffled(_build_tied_table(rng, column_count, top_score))
        if _does_rounding_favour_a_middle_row(rows, top_score):
            return CodedRequest(rows, k=2, init="nfph")  # This seeding starts from the top score.


def _does_rounding_favour_a_middle_row(rows: list[Row], top_score: int) -> bool:
    """Return whether, of the rows that tie at `top_score`, floating point favours a middle one.

    The tie rules pick only the first or the last of the tied rows. At least three rows must tie.
    """
    counters = [Counter(column) for column in zip(*rows, strict=True)]
    float_scores = []
    for row in rows:
        frequencies = [counter[code] for counter, code in zip(counters, row, strict=True)]
        if sum(frequencies) == top_score:
            shares = [frequency / len(rows) for frequency in frequencies]
            # From Python 3.12 on, `sum` would correct the rounding errors.
            float_scores.append(reduce(add, shares))
    first_score, *middle_scores, last_score = float_scores
    return max(middle_scores) > max(first_score, last_score)


def generate_nearly_tied_scores(rng: Sampler, column_count: int) -> CodedRequest:
    """Build a table of about this width, in which one row has the top score and a few score 1 less.

    This exposes rounding errors, which add up along a row and often hide that lead: from about 300
    columns in 16-bit floats, and from about 6,000 in 32-bit ones. `column_count` must be 6 or more.

    A narrow table with tied rows is repeated side by side, and one more column breaks the tie:

    >>> rows = generate_nearly_tied_scores(Sampler(0), column_count=12).rows
    >>> sorted(scores(rows), reverse=True)[:4]
    [410, 409, 409, 409]
    """
    narrow_rows = _build_tied_table(rng, column_count=3, top_score=9)  # Only its first rows tie.
    # Constant columns make the running sum larger, and so its rounding coarser.
    padded_rows = [[*row, 0, 0, 0] for row in narrow_rows]
    repeats = column_count // len(padded_rows[0])
    wide_rows = [row * repeats for row in padded_rows]
    return CodedRequest(rng.shuffled(_favour_first_and_last_rows(wide_rows)), k=2, init="nfph")


def _favour_first_and_last_rows(rows: list[Row]) -> list[Row]:
    """Add a column that raises the first and the last row's scores by 2, and the others' by 1.

    >>> _favour_first_and_last_rows([[5], [6], [7], [8]])
    [[5, 0], [6, 1], [7, 2], [8, 0]]
    """
    column = [*range(len(rows) - 1), 0]
    return [[*row, code] for row, code in zip(rows, column, strict=True)]


def generate_tied_products(rng: Sampler) -> CodedRequest:
    """Build a table in which six rows tie as the second seed of Cao's seeding.

    That seed has the greatest product of its distance to the first seed and its score. The tie
    exposes code that rounds those products. More rows are added to raise the six rows' scores until
    the products agree. With a `scale` of 3, these are the first seed and three of the six:

        row            score at first    final score    distance    product
        0 0 0 0 0 0    67                67             the first seed, in 10 copies
        1 0 1 0 0 1    38                60             3           180
        2 2 0 2 0 2    27                45             4           180
        4 4 4 4 4 4     6                30             6           180

    >>> second_pick = generate_tied_products(Sampler(0)).trace().picks[1]
    >>> len(second_pick.best)
    6
    """
    distances = (3, 4, 5, 6, 5, 6)
    scale = rng.randint(3, 7)
    product = 60 * scale  # Every one of the distances divides 60.
    # As in the table above, there are enough zero rows for them to keep the top score, and few
    # enough for the tied rows, which share their zeros, to begin below their final scores.
    zero_rows = [[0] * max(distances)] * (4 * scale - 2)
    tied_rows = _draw_rows_at_distances(rng, distances)
    first_scores = scores(zero_rows + tied_rows)[len(zero_rows) :]

    rows = zero_rows + tied_rows
    for row, distance, first_score in zip(tied_rows, distances, first_scores, strict=True):
        final_score = product // distance
        rows += _draw_rows_that_raise_score(rng, row, gain=final_score - first_score)
    table = _number_dots(_pad_to_random_odd_length(rng, rows))
    return CodedRequest(rng.shuffled(table), k=2, init="cao")


def _draw_rows_at_distances(rng: Sampler, distances: Sequence[int]) -> list[Row]:
    """Return a row at each of these distances from a row of zeros. They share no value but 0.

    The distances 1, 3 and 2 might give the rows 0 1 0, 2 2 2 and 3 0 3.
    """
    column_count = max(distances)
    return [
        rng.shuffled([code] * distance + [0] * (column_count - distance))
        for code, distance in enumerate(distances, start=1)
    ]


def _build_tied_table(rng: Sampler, column_count: int, top_score: int) -> list[Row]:
    """Return a table whose first rows each score `top_score`, as sums of different frequencies.

    All the later rows score less. A dot is a value that occurs only once. For a top score of 6:

        1 1    a tied row, which scores 2 + 4
        2 2    a tied row, which scores 3 + 3
        1 .    once           } these raise the score of 1 1
        . 1    three times    }
        2 .    twice          } these raise the score of 2 2
        . 2    twice          }
        . .    a few rows of padding
    """
    tied_rows = [[code] * column_count for code in range(1, _TIED_ROW_COUNT + 1)]
    first_score = column_count  # So far, each value occurs once in its column.
    rows = list(tied_rows)
    for row in tied_rows:
        rows += _draw_rows_that_raise_score(rng, row, gain=top_score - first_score)
    return _number_dots(_pad_to_random_odd_length(rng, rows))


def _draw_rows_that_raise_score(rng: Sampler, row: Row, gain: int) -> list[Row]:
    """Return `gain` new rows, each of which raises the score of `row` by 1.

    A new row repeats one value of `row`, and otherwise holds dots, which match nothing. It never
    repeats a 0, because other rows hold zeros too. For the row 5 0 5 and a gain of 3, for example:

        . . 5
        5 . .
        5 . .

    `gain` must be at least 2, and `row` must have at least two nonzero cells.
    """
    nonzero_indexes = [index for index, code in enumerate(row) if code != 0]
    # Two different columns are repeated, so that no new row gains as much as `row` does.
    first_indexes = rng.sample(nonzero_indexes, 2)
    # Uneven weights make different rows reach the same score through different frequencies.
    uneven_weights = [rng.uniform(0.2, 1) for _ in nonzero_indexes]
    other_indexes = rng.choices(nonzero_indexes, uneven_weights, k=gain - len(first_indexes))
    dots = [_DOT] * len(row)
    return [with_cell(dots, index, row[index]) for index in first_indexes + other_indexes]


def _pad_to_random_odd_length(rng: Sampler, rows: list[Row]) -> list[Row]:
    """Return the table with a few more rows of dots, which match nothing and so change no score.

    Floating-point code divides by the number of rows, so each length rounds differently. The length
    is odd because division by a power of two would be exact.
    """
    padding_count = rng.randrange(_MAX_PADDING_ROWS)
    if (len(rows) + padding_count) % 2 == 0:
        padding_count += 1
    dots = [_DOT] * len(rows[0])
    return rows + [dots] * padding_count


def _number_dots(rows: list[Row]) -> list[Row]:
    """Return the table with each dot replaced by the number of its row, counted from 1.

    The rows with dots must come late enough for their numbers to be above all the other codes.

    >>> _number_dots([[1, 1], [1, _DOT], [_DOT, _DOT]])
    [[1, 1], [1, 2], [3, 3]]
    """
    return [
        [row_number if code == _DOT else code for code in row]
        for row_number, row in enumerate(rows, start=1)
    ]
