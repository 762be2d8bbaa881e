"""Generate test tables in which different rows tie exactly for the choice of a k-modes seed row.
A row's score is the sum of its values' frequencies, and the first seed is a row with the top score.
While a table is built, the placeholder `_UNIQUE` (a dot in the pictures) marks each cell that will
get a value which no other row has.

A value's frequency is how often it occurs in its column. Code that first divides each frequency by
the number of rows breaks ties by rounding: 1 + 5 = 2 + 4, but 0.1 + 0.5 < 0.2 + 0.4.

Each table begins with the rows that are to tie. Every row that is added repeats one value of one of
them, which raises that row's score by 1 and no other's. The added rows themselves score less. For a
tie at 6:

    1 1    a tied row, which scores 2 + 4
    2 2    a tied row, which scores 3 + 3
    1 .    once           } these raise the score of 1 1
    . 1    three times    }
    2 .    twice          } these raise the score of 2 2
    . 2    twice          }
    . .    a few times, to vary the number of rows

For Cao's second seed, it is score × distance that ties. These are the first seed and three of the
tied rows. The first seed has enough copies to keep the top score, and few enough for the tied rows,
which share its zeros, to begin below their targets:

    row            score at first    target score    distance    product
    0 0 0 0 0 0    67                                            the first seed, in 10 copies
    1 0 1 0 0 1    38                60              3           180
    2 2 0 2 0 2    27                45              4           180
    4 4 4 4 4 4     6                30              6           180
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
_UNIQUE = -1  # a placeholder for a value that no other row has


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

    >>> rows = generate_nearly_tied_scores(Sampler(0), column_count=12).rows
    >>> best, second_best, *_ = sorted(scores(rows), reverse=True)
    >>> best - second_best
    1
    """
    # The first few rows of a small table tie. They still do when it is repeated side by side.
    small_table = _build_tied_table(rng, column_count=3, top_score=9)
    # Constant columns make the running sum larger, and so its rounding coarser.
    padded_rows = [[*row, 0, 0, 0] for row in small_table]
    repeats = column_count // len(padded_rows[0])
    wide_rows = [row * repeats for row in padded_rows]
    rows = _break_tie_for_first_row(wide_rows)
    return CodedRequest(rng.shuffled(rows), k=2, init="nfph")


def _break_tie_for_first_row(rows: list[Row]) -> list[Row]:
    """Add a column that puts the first row 1 ahead of the rows with which it ties.

    The first row's new value occurs twice, and theirs only once. Its second copy goes in the last
    row, which must not be one of the tied rows.

    >>> _break_tie_for_first_row([[5], [5], [5], [8]])
    [[5, 0], [5, 1], [5, 2], [8, 0]]
    """
    column = [*range(len(rows) - 1), 0]
    return [[*row, code] for row, code in zip(rows, column, strict=True)]


def generate_tied_products(rng: Sampler) -> CodedRequest:
    """Build a table in which six rows tie as the second seed of Cao's seeding.

    That seed has the greatest product of its distance to the first seed and its score. The six rows
    reach one product in different ways, such as 3 × 60 and 4 × 45, which exposes code that rounds.

    >>> second_pick = generate_tied_products(Sampler(0)).trace().picks[1]
    >>> len(second_pick.best)
    6
    """
    distances = (3, 4, 5, 6, 5, 6)
    scale = rng.randint(3, 7)
    product = 60 * scale  # Every one of the distances divides 60.
    target_scores = [product // distance for distance in distances]

    # Each copy adds 6 to the first seed's score. That makes 24 × scale − 12, which is at least the
    # highest target, 20 × scale. The zeros in the tied rows then put the first seed ahead.
    first_seed_copies = [[0, 0, 0, 0, 0, 0]] * (4 * scale - 2)
    tied_rows = _draw_rows_at_distances(rng, distances)
    rows = _extend_to_reach_scores(rng, tied_rows, target_scores, rows_above=first_seed_copies)
    return CodedRequest(rng.shuffled(rows), k=2, init="cao")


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
    """Return a table that begins with the rows 1 1 …, 2 2 … and so on, which all score `top_score`.

    The rest of the table is the lower-scoring rows that bring them to that score.
    """
    tied_rows = [[code] * column_count for code in range(1, _TIED_ROW_COUNT + 1)]
    return _extend_to_reach_scores(rng, tied_rows, target_scores=[top_score] * len(tied_rows))


def _extend_to_reach_scores(
    rng: Sampler, rows: list[Row], target_scores: list[int], rows_above: Sequence[Row] = ()
) -> list[Row]:
    """Return a table of `rows_above`, `rows`, and new rows that raise the scores of `rows`.

    Each of `rows` ends up with its score in `target_scores`, which must be at least 2 above the
    score that it starts with. Its nonzero values must occur in no other row.
    """
    table = [*rows_above, *rows]
    start_scores = scores(table)[len(rows_above) :]
    for row, start, target in zip(rows, start_scores, target_scores, strict=True):
        table += _draw_rows_that_raise_score(rng, row, gain=target - start)
    return _replace_placeholders(_pad_to_random_odd_length(rng, table))


def _draw_rows_that_raise_score(rng: Sampler, row: Row, gain: int) -> list[Row]:
    """Return `gain` new rows, each of which adds 1 to the score of `row` by repeating one cell.

    A 0 is never repeated, since it would also raise the scores of the other rows that hold it.
    For the row 5 0 5 and a gain of 3, the result might be:

        . . 5
        5 . .
        5 . .

    `gain` must be at least 2, and `row` must have at least two nonzero cells.
    """
    nonzero_indexes = [index for index, code in enumerate(row) if code != 0]
    # If all the new rows repeated the same cell, they could score as much as `row` itself.
    two_different_indexes = rng.sample(nonzero_indexes, 2)
    # Random weights spread the gain over the columns differently in each call.
    weights = [rng.uniform(0.2, 1) for _ in nonzero_indexes]
    indexes = two_different_indexes + rng.choices(nonzero_indexes, weights, k=gain - 2)
    unique_row = [_UNIQUE] * len(row)
    return [with_cell(unique_row, index, row[index]) for index in indexes]


def _pad_to_random_odd_length(rng: Sampler, rows: list[Row]) -> list[Row]:
    """Return the table with a few more rows, whose values will be unique and so change no score.

    The code under test may divide each frequency by the number of rows, so each length gives other
    rounding errors. The length is odd because division by a power of two would have none.
    """
    padding_count = rng.randrange(_MAX_PADDING_ROWS)
    if (len(rows) + padding_count) % 2 == 0:
        padding_count += 1
    unique_row = [_UNIQUE] * len(rows[0])
    return rows + [unique_row] * padding_count


def _replace_placeholders(rows: list[Row]) -> list[Row]:
    """Return the table with each `_UNIQUE` replaced by the number of its row, counted from 1.

    The rows that hold one must come late enough for their numbers to be above all the other codes.

    >>> _replace_placeholders([[1, 1], [1, _UNIQUE], [_UNIQUE, _UNIQUE]])
    [[1, 1], [1, 2], [3, 3]]
    """
    return [
        [row_number if code == _UNIQUE else code for code in row]
        for row_number, row in enumerate(rows, start=1)
    ]
