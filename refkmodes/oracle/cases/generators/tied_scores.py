"""Generate test tables in which different rows tie exactly for the choice of a k-modes seed row.
A value's frequency is how often it occurs in its column, and a row's score is the sum of its
values' frequencies. The first seed is a row with the top score.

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
    rounding then often do too. Any tied row is a legal seed, so only the exact level faults this.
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
    """Build a wide table in which one row has the top score, and a few score 1 less.

    The columns of a narrow table with tied scores are repeated, and one more column breaks the tie.
    Rounding errors add up over the repeats, so this exposes a sum in 16-bit or 32-bit floats.
    """
    narrow_rows = _build_tied_table(rng, column_count=3, top_score=9)
    # Constant columns make the running sum larger, and so its rounding coarser.
    padded_rows = [[*row, 0, 0, 0] for row in narrow_rows]
    repeats = column_count // len(padded_rows[0])
    rows = [[*row * repeats, row_index] for row_index, row in enumerate(padded_rows)]
    # Row 0 is one of the tied rows. It gains 1, as it alone shares its last value with another.
    rows[-1][-1] = rows[0][-1]
    return CodedRequest(rng.shuffled(rows), k=2, init="nfph")


def generate_tied_products(rng: Sampler) -> CodedRequest:
    """Build a table in which several rows tie as the second seed of Cao's seeding.

    That seed has the greatest product of its score and its distance to the first seed, which here
    is a row of zeros. The tied products have different factors, as 60 × 3 and 45 × 4 do.
    """
    column_count = max(_TIED_ROW_DISTANCES)
    scale = rng.randint(3, 7)
    product = scale * lcm(*_TIED_ROW_DISTANCES)
    # Enough for the row of zeros to have the top score, but too few for the zeros in a tied row to
    # take it past the score that it needs.
    first_seed_copies = 4 * scale - 2
    rows = [[0] * column_count] * first_seed_copies

    tied_rows = []
    for code, distance in enumerate(_TIED_ROW_DISTANCES, start=1):
        tied_rows.append(rng.shuffled([code] * distance + [0] * (column_count - distance)))
    rows += tied_rows
    for row, distance in zip(tied_rows, _TIED_ROW_DISTANCES, strict=True):
        rows = _raise_score(rng, rows, row, target_score=product // distance)
    return CodedRequest(rng.shuffled(_add_unique_rows(rng, rows)), k=2, init="cao")


def _build_tied_table(rng: Sampler, column_count: int, top_score: int) -> list[Row]:
    """Return a table whose first rows each score `top_score`, through random frequencies.

    Those rows are all ones, all twos and so on. The rest are there to set the frequencies.
    """
    tied_rows = [[code] * column_count for code in range(1, _TIED_ROW_COUNT + 1)]
    rows = tied_rows
    for row in tied_rows:
        rows = _raise_score(rng, rows, row, top_score)
    return _add_unique_rows(rng, rows)


def _raise_score(rng: Sampler, rows: list[Row], row: Row, target_score: int) -> list[Row]:
    """Return the table with further rows, which raise the score of its `row` to `target_score`.

    Each further row adds 1: it repeats one value of `row`, and is otherwise a new, unique code.
    For example, (1, 7), (8, 1) and (9, 1) raise the score of (1, 1) from 1 + 1 to 2 + 3.

    Zeros are never repeated, since other rows share them. So `row` must have at least two other
    cells, and a score that is at least 2 below the target.
    """
    columns = zip(*rows, strict=True)
    current_score = sum(column.count(code) for column, code in zip(columns, row, strict=True))
    nonzero_columns = [index for index, code in enumerate(row) if code != 0]
    raised_columns = _draw_uneven_sample(rng, nonzero_columns, size=target_score - current_score)

    further_rows = []
    for new_code, column_index in enumerate(raised_columns, start=len(rows) + 1):
        unique_row = [new_code] * len(row)
        further_rows.append(with_cell(unique_row, column_index, row[column_index]))
    return rows + further_rows


def _draw_uneven_sample(rng: Sampler, column_indexes: list[int], size: int) -> list[int]:
    """Return `size` of the indexes, with repeats, of which some are likelier than others.

    At least two differ. Otherwise a row that repeats one value could score as much as its model.
    """
    two_different = rng.sample(column_indexes, 2)
    weights = [rng.uniform(0.2, 1) for _ in column_indexes]
    return two_different + rng.choices(column_indexes, weights, k=size - 2)


def _add_unique_rows(rng: Sampler, rows: list[Row]) -> list[Row]:
    """Return the rows with a few more, whose values occur once and so change no other row's score.

    This varies the number of rows, by which scores get divided, and so how they are rounded. It
    comes out odd, because a division by a power of two would be exact. No code in `rows` may be
    above their number.
    """
    row_count = len(rows) + rng.randrange(_MAX_UNIQUE_ROWS)
    if row_count % 2 == 0:
        row_count += 1
    new_codes = range(len(rows) + 1, row_count + 1)
    return rows + [[code] * len(rows[0]) for code in new_codes]
