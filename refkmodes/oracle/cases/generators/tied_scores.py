"""Generate test tables in which different rows tie exactly for the choice of a k-modes seed row.
A row's score is the sum of its values' frequencies, and the first seed is a row with the top score.
A value's frequency is how often it occurs in its column.

Code that first divides each frequency by the number of rows breaks ties by rounding. The paper
allows any tied row, so that fails only a program which claims to follow the tie rules exactly.

The tied rows reach one score through different frequencies, which lower-scoring rows supply. Each
of those repeats one cell of a tied row, and holds values of its own elsewhere, shown here as dots:

    row    copies    score
    1 1    1         2 + 4 = 6    a tied row
    2 2    1         3 + 3 = 6    another
    1 .    1                      These raise the score of 1 1.
    . 1    3
    2 .    2                      These raise the score of 2 2.
    . 2    2
    . .    a few                  This padding changes no score, but it changes the rounding.

The supplying rows of one tied row never all repeat the same cell, or they would tie with it too.

In Cao's seeding, the second seed has the greatest product of its score and its distance to the
first seed, which is a row of zeros here. The tied rows share no value but 0, which is never
repeated. So each can be raised to its own score, such as 60 at distance 3 and 45 at distance 4.
"""

from collections.abc import Sequence

from refkmodes.oracle.cases.coded_request import CodedRequest, Row, with_cell
from refkmodes.oracle.cases.frequencies import compute_float_score, list_frequencies_by_row
from refkmodes.oracle.cases.sampler import Sampler

# With this many tied rows, rounding seldom happens to favour the one that the tie rule picks.
_TIED_ROW_COUNT = 8
_MAX_PADDING_ROWS = 12  # enough to vary the number of rows, without making a wide table costly
# The products at which rows tie in Cao's seeding, each with a number of copies of the first seed.
# That seed scores 6 for each copy, and 7 for the zeros in the tied rows. With 10 copies, its 67 is
# above their greatest score, 180 / 3. Many more would lift those rows above their target scores.
_PRODUCTS_AND_COPY_COUNTS = ((180, 10), (240, 14), (300, 18), (360, 22), (420, 26))


def generate_tied_scores(rng: Sampler, column_count: int) -> CodedRequest:
    """Build a table in which several rows tie for the top score, but not in floating point.

    In a table of 10 rows, the frequencies 1 + 5 and 2 + 4 tie, but as shares 0.1 + 0.5 < 0.2 + 0.4.
    """
    while True:  # This takes about 2 to 10 draws.
        top_score = column_count + rng.randint(8, 24)  # a little above the least possible score
        rows = rng.shuffled(_build_tied_table(rng, column_count, top_score))
        # The tie rules allow the first or the last tied row, so rounding must favour another.
        if _does_rounding_favour_a_middle_row(rows, top_score):
            return CodedRequest(rows, k=2, init="nfph")  # This seeding starts from the top score.


def _does_rounding_favour_a_middle_row(rows: list[Row], top_score: int) -> bool:
    """Return whether, in floating point, some tied row beats both the first and the last tied row.

    The tied rows are those that score exactly `top_score`, and there must be at least three. Each
    is scored again as a careless program would, by adding up frequency / number of rows.
    """
    float_scores = [
        compute_float_score(frequencies, len(rows))
        for frequencies in list_frequencies_by_row(rows)
        if sum(frequencies) == top_score
    ]
    first_score, *middle_scores, last_score = float_scores
    return max(middle_scores) > max(first_score, last_score)


def generate_nearly_tied_scores(rng: Sampler, column_count: int) -> CodedRequest:
    """Build a table of about this width, in which one row has the top score and a few score 1 less.

    This exposes rounding errors, which add up along a row and often hide that lead: from about 300
    columns in 16-bit floats, and from about 6,000 in 32-bit ones. `column_count` must be 6 or more.
    """
    # The first rows of this small table tie for the top score, and its last row is far behind.
    narrow_rows = _build_tied_table(rng, column_count=3, top_score=9)
    rows = _add_one_to_first_and_last_score(_widen(narrow_rows, column_count))
    return CodedRequest(rng.shuffled(rows), k=2, init="nfph")  # "nfph" starts from the top score.


def _widen(rows: list[Row], column_count: int) -> list[Row]:
    """Return the rows with zeros added, repeated side by side. Tied rows stay tied."""
    # Constant columns make a running sum larger, and so its rounding coarser.
    padded_rows = [[*row, 0, 0, 0] for row in rows]
    repeats = column_count // len(padded_rows[0])
    return [row * repeats for row in padded_rows]


def _add_one_to_first_and_last_score(rows: list[Row]) -> list[Row]:
    """Return the rows with one more column, in which only the first and the last share a value.

    >>> _add_one_to_first_and_last_score([[7], [7], [7], [8]])
    [[7, 0], [7, 1], [7, 2], [8, 0]]
    """
    last_column = [*range(len(rows) - 1), 0]
    return [[*row, code] for row, code in zip(rows, last_column, strict=True)]


def generate_tied_products(rng: Sampler) -> CodedRequest:
    """Build a table in which six rows tie as the second seed of Cao's seeding.

    The second seed is the row with the greatest product of its distance to the first seed and its
    score. The six rows reach one product in different ways, which exposes code that rounds:

        0 0 0 0 0 0    the first seed, in enough copies to have the top score
        1 0 1 0 0 1    distance 3 × score 60 = 180
        2 2 0 2 0 2    distance 4 × score 45 = 180
        …              four more such rows
        …              rows that raise each of the six to its score, which is product / distance
        …              rows of new values as padding, before the whole table is shuffled
    """
    product, copies_for_top_score = rng.choice(_PRODUCTS_AND_COPY_COUNTS)
    first_seed_copies = [[0, 0, 0, 0, 0, 0]] * copies_for_top_score
    distances = (3, 4, 5, 6, 5, 6)  # Each of these divides every product.
    tied_rows = _draw_rows_at_distances(rng, distances)
    scores = [product // distance for distance in distances]
    table = _raise_to_exact_scores(rng, first_seed_copies + tied_rows, tied_rows, scores)
    return CodedRequest(rng.shuffled(table), k=2, init="cao")


def _draw_rows_at_distances(rng: Sampler, distances: Sequence[int]) -> list[Row]:
    """Return a row for each distance, which differs from a row of zeros in that many random cells.

    The first row has ones in those cells, the second twos, and so on, so the rows share no value
    but 0. The distances 1, 3 and 2 might give the rows 0 1 0, 2 2 2 and 3 0 3.
    """
    column_count = max(distances)
    return [
        rng.shuffled([code] * distance + [0] * (column_count - distance))
        for code, distance in enumerate(distances, start=1)
    ]


def _build_tied_table(rng: Sampler, column_count: int, top_score: int) -> list[Row]:
    """Return the rows 1 1 …, 2 2 … and so on, and then lesser rows that give them `top_score`."""
    tied_rows = [[code] * column_count for code in range(1, _TIED_ROW_COUNT + 1)]
    return _raise_to_exact_scores(rng, tied_rows, tied_rows, scores=[top_score] * len(tied_rows))


def _raise_to_exact_scores(
    rng: Sampler, table: list[Row], chosen_rows: list[Row], scores: list[int]
) -> list[Row]:
    """Return the table with new rows, which give each of its `chosen_rows` one of the `scores`.

    The chosen rows may share the code 0, which is never repeated, but no other code. So raising the
    score of one of them leaves the others alone.
    """
    for row, score in zip(chosen_rows, scores, strict=True):
        table = _add_rows_to_reach_score(rng, table, row, target_score=score)
    # Tested code may divide by the number of rows, so varying that varies its rounding errors.
    return _pad_without_changing_scores(rng, table)


def _add_rows_to_reach_score(
    rng: Sampler, table: list[Row], row: Row, target_score: int
) -> list[Row]:
    """Return the table with new rows that raise the score of `row`, one of its rows, to the target.

    Each new row repeats one nonzero cell of `row`, which adds 1 to the score, and is otherwise
    filled with a code of its own. Here the score of [1, 1] rises from 2 to 4:

    >>> _add_rows_to_reach_score(Sampler(0), [[1, 1], [2, 2]], row=[1, 1], target_score=4)
    [[1, 1], [2, 2], [3, 1], [1, 4]]
    """
    columns = zip(*table, strict=True)
    score = sum(column.count(code) for column, code in zip(columns, row, strict=True))
    nonzero_indexes = [index for index, code in enumerate(row) if code != 0]
    longer_table = list(table)
    for index in _draw_varied_indexes(rng, nonzero_indexes, count=target_score - score):
        unused_code = len(longer_table) + 1  # In these tables, no code exceeds the number of rows.
        filler_row = [unused_code] * len(row)
        longer_table.append(with_cell(filler_row, index, code=row[index]))
    return longer_table


def _draw_varied_indexes(rng: Sampler, indexes: list[int], count: int) -> list[int]:
    """Return `count` random picks from `indexes`, with repeats, but never all the same one.

    `count` must be at least 2.
    """
    first_two = rng.sample(indexes, 2)
    weights = [rng.uniform(0.2, 1) for _ in indexes]  # so that each call favours other indexes
    return first_two + rng.choices(indexes, weights, k=count - 2)


def _pad_without_changing_scores(rng: Sampler, rows: list[Row]) -> list[Row]:
    """Return the table with a few more rows, or none, so that its length is random and odd.

    A new row holds only its row number, counted from 1: the rows 1 1 and 2 2 might get 3 3. No code
    in `rows` may exceed `len(rows)`, so those numbers are new values and change no row's score.

    The code under test may divide each frequency by the number of rows, so each length gives other
    rounding errors. An odd length rules out the powers of two, by which division is exact.
    """
    length = len(rows) + rng.randrange(_MAX_PADDING_ROWS)
    odd_length = length if length % 2 == 1 else length + 1
    new_row_numbers = range(len(rows) + 1, odd_length + 1)
    return rows + [[row_number] * len(rows[0]) for row_number in new_row_numbers]
