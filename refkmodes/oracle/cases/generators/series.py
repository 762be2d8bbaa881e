"""Generate series of nearly equal k-modes test requests, to expose a cache with an incomplete key.
A `Step` is one request, with a phrase that says how it differs from the one before.
The table that is edited begins as zeros and ones. It has pairs of opposite rows, such as 0 1 1 and
1 0 0, and one extra row, whose values are therefore the commonest.

A cache key may leave out some cells, the order of the rows, the shape, k or the start. Each step
keeps as much as it can of what a key might be made from, such as the sums, and still makes the
previous reply a wrong one. Other state that outlives a request shows in the same way.

The table has two clusters, whose modes are 0 1 0 1 … and its opposite:

    0 1 0 1 0 1 …  }  many pairs, some with a few cells inverted
    1 0 1 0 1 0 …  }
    0 1 0 1 0 1 …     the extra row, which the first steps edit
    1 0 1 0 1 0 …  }  more pairs
    0 1 0 1 0 1 …  }

The edits invert 6 cells of the extra row in all, which changes the cost. With more than twice as
many columns, the row stays in its cluster. After those edits, every copy of an earlier version of
that row belongs to a pair, so such copies can trade places with their opposites.

A cache of the values' frequencies shows in the first seed, which is a row with the commonest
values, and so equals the extra row. The pairs hold a copy of each version of that row. So code that
reuses the previous request's frequencies finds the previous version, and wrongly picks it.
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


class _Version(NamedTuple):
    """One form of the row that the first steps of a series edit."""

    change: str  # as in `Step`
    row: Row


def generate_table_edits(rng: Sampler, row_count: int, column_count: int) -> list[Step]:
    """Return a request for two clusters of a random table, and one more after each small edit.

    The table has `row_count` rows or more, and `column_count` columns, which must be at least 13.
    The first steps differ only in the extra row. Each later step edits the table of the one before.
    """
    versions = _list_versions_of_extra_row(column_count)
    rows_above, rows_below = _draw_rows_around_extra_row(rng, row_count, versions)
    steps = [_make_step([*rows_above, row, *rows_below], change) for change, row in versions]

    later_edits: list[Callable[[list[Row]], Step]] = [
        partial(_invert_four_cells, row_index=len(rows_above)),
        partial(_swap_with_opposite, swapped_row=versions[-1].row),
        _rename_values_of_middle_column,
        _append_copy_of_first_row,  # This also makes the number of rows even.
        _join_rows_in_twos,
        _split_rows_in_halves,
        _put_new_value_in_last_cell,
    ]
    for edit in later_edits:
        steps.append(edit(steps[-1].request.rows))
    return steps


def _make_step(rows: list[Row], change: str) -> Step:
    return Step(change, CodedRequest(rows, k=2))


def _list_versions_of_extra_row(column_count: int) -> list[_Version]:
    """Return the row 0 1 0 1 …, and then three more rows, each a small edit of the one before.

    With 8 columns, and brackets around the cells that were just inverted:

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
    return [
        _Version("begins a series of nearly equal requests", first),
        _Version("differs from the one before it in one cell of a middle column", second),
        _Version("differs from the one before it in one cell of the last column", third),
        _Version("differs from the one before it in two cells, which keep their sum", fourth),
    ]


def _draw_rows_around_extra_row(
    rng: Sampler, row_count: int, versions: list[_Version]
) -> tuple[list[Row], list[Row]]:
    """Return the rows above the extra row and the rows below it, `row_count` or more in all.

    `versions` are the forms that the extra row takes, one after another. The rows below begin with
    the opposite of its first form, so that two neighbouring rows can be edited in opposite ways.
    """
    paired_rows = _draw_paired_rows(rng, row_count, [version.row for version in versions])
    extra_index = _draw_odd_middle_index(rng, len(paired_rows))
    pair_below = [invert(versions[0].row), versions[0].row]
    return paired_rows[:extra_index], pair_below + paired_rows[extra_index:]


def _draw_paired_rows(rng: Sampler, row_count: int, seed_rows: list[Row]) -> list[Row]:
    """Return about `row_count` rows or more, in opposite pairs, so each column is half zeros.

    `seed_rows` are rows that a program is to pick as seeds. They stand at both ends because, among
    equal rows, it may pick the first or the last. For the seed rows 0101 and 0100, for example:

        0101 0100 1010 1011    the seed rows and their opposites
        0011 1001 1100 0110    many noisy copies of the first seed row, and their opposites
        0101 0100 1010 1011    the seed rows and their opposites again
    """
    end_rows = seed_rows + [invert(row) for row in seed_rows]
    missing_row_count = row_count - 2 * len(end_rows)
    noisy_rows = []
    for _ in range(max(missing_row_count // 2, _MIN_NOISY_PAIRS)):
        noisy_columns = rng.draw_integers(count=2, below=len(seed_rows[0]))
        row = _invert_cells(seed_rows[0], noisy_columns)
        noisy_rows += [row, invert(row)]
    return end_rows + rng.shuffled(noisy_rows) + end_rows


def _draw_odd_middle_index(rng: Sampler, row_count: int) -> int:
    """Return an odd row index in about the middle third of a table: 31 to 61 for 90 rows.

    A cache key that samples the rows tends to take the ends or the even indexes, and so misses it.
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
    """Make the copies of a row and of its opposite trade places, to expose a key that sorts rows.

    The table must hold equally many of each, so that only the order of its rows changes.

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

    The table has three groups of equal rows. Each change of an option gives some group a new label.
    """
    zeros = [0, 0, 0, 0, 0]
    ones = [1, 1, 1, 1, 1]
    mixed = [0, 1, 2, 2, 2]  # as near to the zeros as to the ones
    rows = [zeros] * 3 + [ones] * 3 + [mixed] * 4

    default = CodedRequest(rows, k=2)  # The largest group gives the first seed, and gets label 0.
    # With the seeding "bfph", the request says which row is the first seed.
    zeros_first = CodedRequest(rows, k=2, init="bfph", first=rows.index(zeros))
    ones_first = CodedRequest(rows, k=2, init="bfph", first=rows.index(ones))
    # The mixed rows join the mode that has the 2. The modes only trade their middle cells, so a
    # cache key that is made of column sums misses the change.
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
