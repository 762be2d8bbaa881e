"""Generate series of nearly equal k-modes test requests, to expose a cache with an incomplete key.
A `Step` is one request, with a phrase that says how it differs from the one before.
The opposite of a row of zeros and ones has the two exchanged: 0 1 1 and 1 0 0 are opposites.

A cache key may leave out some cells, the order of the rows, the shape, k or the start. Each step
keeps as much as it can of what a key might be made from, such as the sums, and still makes the
previous reply a wrong one. Other state that outlives a request shows in the same way.

The table that is edited has two clusters, whose modes are 0 1 0 1 … and its opposite:

    each version of the extra row, and their opposites
    noisy copies of 0 1 0 1 …, and their opposites
    the extra row, which the first steps change from one version to the next
    1 0 1 0 … and 0 1 0 1 …
    more noisy copies and their opposites
    each version of the extra row, and their opposites, again

Every row but the extra one has an opposite, so the extra row's values are the commonest. Its
present version therefore has the top score and is the first seed. A program that reuses the
previous request's frequencies picks the previous version, of which there is a copy at either end.

The edits invert 6 cells of the extra row in all, which changes the cost. The table needs at least
13 columns, so that the row stays in its cluster. After those edits, every copy of an earlier
version of that row belongs to a pair, so such copies can trade places with their opposites.
"""

from collections.abc import Callable, Iterator
from functools import partial
from typing import NamedTuple

from refkmodes.oracle.cases.coded_request import CodedRequest, Row, invert, with_cell
from refkmodes.oracle.cases.sampler import Sampler

_MIN_NOISY_PAIRS = 10  # enough to outvote the edited rows in every column


class Step(NamedTuple):
    """One request of a series."""

    change: str  # completes the sentence "This request ..."
    request: CodedRequest


def generate_table_edits(rng: Sampler, row_count: int, column_count: int) -> list[Step]:
    """Return requests for two clusters, each on a small edit of the table of the one before.

    The first table has zeros and ones, in `row_count` rows or more and `column_count` columns, of
    which there must be at least 13.
    """
    # The first tables differ only in a cell or two of one extra row, which lies near the middle.
    row_by_change = _list_versions_of_extra_row(column_count)
    versions = list(row_by_change.values())
    # The other rows cancel out, so the extra row alone decides the commonest values and first seed.
    other_rows = _draw_opposite_pairs(rng, row_count, versions)
    # `_invert_four_cells` needs the next row to be opposite to the extra row in the cells it edits.
    above, below = _cut_near_middle(rng, other_rows, row_below=invert(versions[0]))
    steps = [_make_step([*above, row, *below], change) for change, row in row_by_change.items()]

    # Each further edit keeps something from which an incomplete cache key might be made.
    edits: list[Callable[[list[Row]], Step]] = [
        partial(_invert_four_cells, row_index=len(above)),  # the sums of all rows and columns
        partial(_swap_with_opposite, swapped_row=versions[-1]),  # the set of rows
        _rename_values_of_middle_column,  # which cells are equal
        _append_copy_of_first_row,  # the first rows
        _join_rows_in_twos,  # the sequence of cells
        _split_rows_in_halves,  # the sequence of cells again
        _put_new_value_in_last_cell,  # every cell but the last
    ]
    for edit in edits:
        previous_rows = steps[-1].request.rows
        steps.append(edit(previous_rows))
    return steps


def _make_step(rows: list[Row], change: str) -> Step:
    return Step(change, CodedRequest(rows, k=2))


def _list_versions_of_extra_row(column_count: int) -> dict[str, Row]:
    """Return four versions of a row, each under a phrase on how it differs from the one before.

    The changes are those that a cache key misses if it samples the row, stops one column short, or
    adds the cells up. With 8 columns, and brackets around the cells that were just inverted:

        0 1 0 1 0 1 0 1
        0 1 0 1 0[0]0 1
        0 1 0 1 0 0 0[0]
        0 1 0[0 1]0 0 0
    """
    middle = column_count // 2
    first = [index % 2 for index in range(column_count)]
    second = _invert_cells(first, [middle + 1])
    third = _invert_cells(second, [column_count - 1])
    fourth = _invert_cells(third, [middle - 1, middle])
    return {
        "begins a series of nearly equal requests": first,
        "differs from the one before it in one cell of a middle column": second,
        "differs from the one before it in one cell of the last column": third,
        "differs from the one before it in two cells, which keep their sum": fourth,
    }


def _draw_opposite_pairs(rng: Sampler, row_count: int, given_rows: list[Row]) -> list[Row]:
    """Return about `row_count` rows of zeros and ones, in which every row has an opposite.

    The table begins and ends with `given_rows` and their opposites. Between them are noisy copies
    of the first given row, and their opposites.
    """
    end_rows = given_rows + [invert(row) for row in given_rows]
    missing_row_count = row_count - 2 * len(end_rows)
    noisy_pair_count = max(missing_row_count // 2, _MIN_NOISY_PAIRS)
    return end_rows + _draw_noisy_pairs(rng, given_rows[0], noisy_pair_count) + end_rows


def _cut_near_middle(rng: Sampler, rows: list[Row], row_below: Row) -> tuple[list[Row], list[Row]]:
    """Return the upper and the lower rows. The lower begin with `row_below` and its opposite."""
    cut = _draw_index_that_sampling_skips(rng, len(rows))
    return rows[:cut], [row_below, invert(row_below), *rows[cut:]]


def _draw_noisy_pairs(rng: Sampler, row: Row, pair_count: int) -> list[Row]:
    """Return copies of `row` with up to two random cells inverted, and the opposite of each.

    The rows are shuffled. A cell that is drawn twice is inverted twice, and so stays as it was.
    """
    rows = []
    for _ in range(pair_count):
        noisy_row = _invert_cells(row, rng.draw_integers(count=2, below=len(row)))
        rows += [noisy_row, invert(noisy_row)]
    return rng.shuffled(rows)


def _draw_index_that_sampling_skips(rng: Sampler, row_count: int) -> int:
    """Return an odd row index in about the middle third of a table: 31 to 61 for 90 rows.

    A cache key that samples the rows tends to take the ends or the even indexes, not such a row.
    """
    third = row_count // 3
    return 2 * rng.randint(third // 2, third) + 1


def _invert_four_cells(rows: list[Row], row_index: int) -> Step:
    """Invert two cells in each of two rows, to expose a cache key made of row and column sums.

    The row at `row_index` must begin 0 1 0 1, and the next 1 0 1 0. Then no sum changes:

    >>> _invert_four_cells([[0, 1, 0, 1], [1, 0, 1, 0]], row_index=0).request.rows
    [[0, 1, 1, 0], [1, 0, 0, 1]]
    """
    edited = list(rows)
    for index in (row_index, row_index + 1):
        edited[index] = _invert_cells(rows[index], column_indexes=[2, 3])
    change = "differs from the one before it in four cells, with equal sums of rows and columns"
    return _make_step(edited, change)


def _swap_with_opposite(rows: list[Row], swapped_row: Row) -> Step:
    """Return a step in which the copies of `swapped_row` and of its opposite trade places.

    The table must hold equally many of each, so that only the order of its rows changes. A cache
    key that is made of the sorted rows misses such a change.

    >>> _swap_with_opposite([[0, 1], [1, 1], [1, 0]], swapped_row=[0, 1]).request.rows
    [[1, 0], [1, 1], [0, 1]]
    """
    pair = (swapped_row, invert(swapped_row))
    edited = [invert(row) if row in pair else row for row in rows]
    return _make_step(edited, "differs from the one before it in the order of a few rows")


def _rename_values_of_middle_column(rows: list[Row]) -> Step:
    """Exchange 0 and 1 in one column, to expose a cache key that ignores the values' names."""
    middle_column = len(rows[0]) // 2
    edited = [_invert_cells(row, [middle_column]) for row in rows]
    return _make_step(edited, "differs from the one before it in the names of one column's values")


def _append_copy_of_first_row(rows: list[Row]) -> Step:
    """Add a row at the end, to expose a cache key that ignores the last rows."""
    # This also makes the odd number of rows even, as `_join_rows_in_twos` requires.
    return _make_step([*rows, rows[0]], "differs from the one before it in one more row")


def _join_rows_in_twos(rows: list[Row]) -> Step:
    """Join every second row to the one above, to expose a cache key that ignores the shape.

    The number of rows must be even.
    """
    edited = [left + right for left, right in zip(rows[::2], rows[1::2], strict=True)]
    change = "has the same cells as the one before it, in rows of twice the length"
    return _make_step(edited, change)


def _split_rows_in_halves(rows: list[Row]) -> Step:
    """Split every row into two rows, to expose a cache key that ignores the table's shape."""
    middle_column = len(rows[0]) // 2
    edited = []
    for row in rows:
        edited += [row[:middle_column], row[middle_column:]]
    return _make_step(edited, "has the same cells as the one before it, in shorter rows")


def _put_new_value_in_last_cell(rows: list[Row]) -> Step:
    """End a table of zeros and ones with a 2, to expose a cache key that misses the last cell."""
    edited = [*rows[:-1], with_cell(rows[-1], column_index=-1, code=2)]
    change = "differs from the one before it in its very last cell, which holds a new value"
    return _make_step(edited, change)


def generate_option_edits() -> Iterator[Step]:
    """Yield requests on one small table, to expose a cache whose key leaves out k or the start.

    The table has three groups of equal rows: zeros, ones and mixed. Under the default tie rules,
    some group's label changes at every step except a repeat, so a stale reply is wrong.
    """
    zeros = [0, 0, 0, 0, 0]
    ones = [1, 1, 1, 1, 1]
    mixed = [0, 1, 2, 2, 2]  # as near to the zeros as to the ones
    rows = [zeros] * 3 + [ones] * 3 + [mixed] * 4

    # The default seeding, "nfph", starts from the most typical row: mixed, which gets label 0.
    default = CodedRequest(rows, k=2, init="nfph")
    # With the seeding "bfph", the request says which row is the first seed, and so gets label 0.
    zeros_first = CodedRequest(rows, k=2, init="bfph", first=rows.index(zeros))
    ones_first = CodedRequest(rows, k=2, init="bfph", first=rows.index(ones))
    # The mixed rows are 3 from the starting mode that holds a 2, and 4 from the other mode.
    # The two pairs of modes have equal column sums, to expose a key that is made of those sums.
    mixed_with_zeros = CodedRequest.from_modes(rows, [[0, 0, 2, 0, 0], [1, 1, 1, 1, 1]])
    mixed_with_ones = CodedRequest.from_modes(rows, [[0, 0, 1, 0, 0], [1, 1, 2, 1, 1]])

    differs_in = "differs from the one before it only in"
    yield Step("begins a series of requests on one table", default)
    yield Step(f"{differs_in} a greater k", CodedRequest(rows, k=3))
    yield Step(f"{differs_in} a smaller k", default)
    yield Step("repeats the one before it", default)
    yield Step(f"{differs_in} its seeding", zeros_first)
    yield Step(f"{differs_in} its first seed", ones_first)
    yield Step(f"{differs_in} having starting modes", mixed_with_zeros)
    yield Step(f"{differs_in} one cell of each starting mode", mixed_with_ones)
    yield Step("repeats the one before it", mixed_with_ones)
    yield Step(f"{differs_in} having no starting modes", default)


def _invert_cells(row: Row, column_indexes: list[int]) -> Row:
    """Return a copy of a row of zeros and ones, with the cells in these columns inverted."""
    for index in column_indexes:
        row = with_cell(row, index, code=1 - row[index])
    return row
