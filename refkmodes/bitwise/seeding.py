"""Pick the k seed rows that start the clusters, using bit sets. A `RowSet` is an integer whose bit
i is 1 if row i is in the set, and `Digits` holds a number for each row.

Each function picks the same rows as its plain form in `refkmodes.paper` or `refkmodes.beyond`.
`ties` says whether the first or the last of equally good rows is picked.
"""

from collections.abc import Iterator

from refkmodes.beyond.huang import DrawnPick
from refkmodes.bitwise.digits import (
    Digits,
    RowSet,
    count_sets_per_row,
    least,
    list_rows,
    multiply,
    numbers_of,
    rows_with_greatest,
    without_subset,
)
from refkmodes.bitwise.index import Index
from refkmodes.bitwise.steps import SeedChoice
from refkmodes.paper.farthest import Pick
from refkmodes.paper.splitmix import below as draw_below
from refkmodes.paper.ties import Ties


def pick_nfph_seeds(table: Index, k: int, ties: Ties) -> Iterator[SeedChoice]:
    """Yield a row of highest score, then k - 1 times the row farthest from the seeds so far.

    A row's score is the sum, over the columns, of the number of rows that share its value.
    """
    first_seed = _pick_greatest(table, table.scores(table.all_rows), ties)
    return _pick_farthest(table, k, first_seed, ties)


def pick_bfph_seeds(table: Index, k: int, first_row: int, ties: Ties) -> Iterator[SeedChoice]:
    """Yield `first_row`, then k - 1 times the row farthest from the seeds so far."""
    return _pick_farthest(table, k, SeedChoice.from_pick(Pick(first_row)), ties)


def pick_cao_seeds(table: Index, k: int, ties: Ties) -> Iterator[SeedChoice]:
    """Yield a row of highest score, then k - 1 times the row of greatest score × distance.

    A row's distance is measured to the nearest of the seeds so far.
    A row's score is the sum, over the columns, of the number of rows that share its value.
    """
    scores = table.scores(table.all_rows)
    first_seed = _pick_greatest(table, scores, ties)
    return _pick_farthest(table, k, first_seed, ties, weights=scores)  # yields `first_seed` first


def pick_huang_seeds(
    table: Index, k: int, draws: Iterator[int], ties: Ties
) -> Iterator[SeedChoice]:
    """Yield k seeds by Huang's method. The table must have at least k distinct rows.

    For each seed, a random point is made up by taking each column's value from its own random
    *donor* row. The seed is the row nearest to that point, among those that differ from every
    earlier seed. `draws` is the stream of random integers from which the donors are chosen.
    """
    candidates = table.all_rows
    for _ in range(k):
        donor_rows = [draw_below(table.row_count, draws) for _column in table.indexed_columns]
        seed = _pick_nearest_to_donors(table, candidates, donor_rows, ties)
        yield seed
        candidates &= ~_find_equal_rows(table, seed.row)  # Drop the seed and its duplicates.


def _find_equal_rows(table: Index, row_index: int) -> RowSet:
    """Return the rows that agree with the given row in every column, including that row itself."""
    rows = table.all_rows
    for column in table.indexed_columns:
        rows &= column.rows_with(column.codes[row_index])
    return rows


def _pick_farthest(
    table: Index, k: int, first_seed: SeedChoice, ties: Ties, weights: Digits | None = None
) -> Iterator[SeedChoice]:
    """Yield `first_seed`, then k - 1 times the row that is farthest from its nearest seed so far.

    With `weights`, which Cao's method uses, each row's distance is first multiplied by its weight.
    `ties` decides among equally far rows. Each `SeedChoice` holds the index of its row as `row`.
    """
    yield first_seed
    nearest_distances = table.distances(table.row(first_seed.row))
    for seed_count in range(2, k + 1):
        merits = nearest_distances if weights is None else multiply(weights, nearest_distances)
        seed = _pick_greatest(table, merits, ties)
        yield seed
        if seed_count < k:  # the distances to the last seed are not needed
            to_seed = table.distances(table.row(seed.row))
            # Each row keeps the lesser of its old distance and its distance to the new seed.
            nearest_distances, _winning_rows = least([nearest_distances, to_seed], table.all_rows)


def _pick_greatest(table: Index, merits: Digits, ties: Ties) -> SeedChoice:
    """Pick a row of greatest merit. `ties` decides among equal rows.

    `merits` holds the number by which each row is compared, such as its score or its distance.
    A trace shows every row's merit and the tied rows. Listing them is slow, so the result holds a
    function that lists them on demand.
    """
    best_rows = rows_with_greatest(merits, table.all_rows)
    row = _break_tie(best_rows, ties)

    def build_trace_details() -> Pick:
        return Pick(row, merits=numbers_of(merits, table.row_count), best=list_rows(best_rows))

    return SeedChoice(
        row, is_tied=best_rows.bit_count() > 1, build_trace_details=build_trace_details
    )


def _pick_nearest_to_donors(
    table: Index, candidates: RowSet, donor_rows: list[int], ties: Ties
) -> SeedChoice:
    """Pick the row among `candidates` that is nearest to a made-up point, as Huang's method does.

    The point takes its value in column j from the row with the index `donor_rows[j]`. The nearest
    row is the one that matches the point in the most columns. `ties` decides among equal rows.
    """
    point = [table.indexed_columns[j].codes[donor] for j, donor in enumerate(donor_rows)]
    match_counts = _count_matches_with(table, point)  # one number for each row
    best_rows = rows_with_greatest(match_counts, candidates)
    row = _break_tie(best_rows, ties)

    def build_trace_details() -> Pick:
        """Return the figures behind the choice, for a run that keeps a trace."""
        matches_by_row = numbers_of(match_counts, table.row_count)
        for excluded_row in list_rows(without_subset(table.all_rows, candidates)):
            matches_by_row[excluded_row] = -1  # It was no candidate.
        return DrawnPick(row, matches_by_row, best=list_rows(best_rows), donors=donor_rows)

    return SeedChoice(
        row, is_tied=best_rows.bit_count() > 1, build_trace_details=build_trace_details
    )


def _count_matches_with(table: Index, point: list[int]) -> Digits:
    """Return, for each row, the number of columns in which it holds the code of `point`."""
    pairs = zip(table.indexed_columns, point, strict=True)
    return count_sets_per_row([column.rows_with(code) for column, code in pairs])


def _break_tie(rows: RowSet, ties: Ties) -> int:
    """Return the index of the first or the last of `rows`, as `ties.row` says.

    >>> _break_tie(0b10110, Ties(row="first")), _break_tie(0b10110, Ties(row="last"))
    (1, 4)
    """
    if ties.row == "first":
        rows &= -rows  # this leaves only the lowest bit
    return rows.bit_length() - 1
