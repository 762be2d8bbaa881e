"""Generate series of nearly equal k-modes test requests, to expose a cache with an incomplete key.
A `Step` is one request, with a phrase that says how it differs from the one before. A seed is a row
that becomes a starting mode, and by default the first seed is the row with the commonest values.
The series that edits a table uses pairs of opposite rows, near 0 1 0 1 … and near 1 0 1 0 …, and
one extra row. The pairs hold 0 and 1 equally often, so the extra row decides the first seed.

A key may leave out some cells, the order of the rows, the shape, k or the start. Each step keeps as
much as it can of what a key might be made from, such as the sums, and still makes the previous
reply a wrong one. Other state that outlives a request shows in the same way.
"""

from collections.abc import Iterator
from typing import NamedTuple

from refkmodes.oracle.cases.coded_request import CodedRequest, Row, invert, with_cell
from refkmodes.oracle.cases.sampler import Sampler

_MIN_NOISY_PAIRS = 10  # enough to outvote the edited rows in every column
_NEW_CODE = 2  # until the last edits, the table holds only zeros and ones


class Step(NamedTuple):
    """One request of a series."""

    change: str  # completes the sentence "This request ..."
    request: CodedRequest


def generate_table_edits(rng: Sampler, row_count: int, column_count: int) -> Iterator[Step]:
    """Yield a request on a random table of at least this size, and then one after each small edit.

    The edits are, in order:
    1. Three times, one or two cells of the extra row are inverted.
    2. Two cells are inverted in the extra row, and the same two in the opposite row below it.
    3. Some rows trade places with their opposites.
    4. Five edits change the values' names, the table's shape and its last cell.

    `column_count` must be at least 13, so that the extra row stays in its cluster although 6 of
    its cells are inverted.
    """
    version_by_change = _build_versions_of_extra_row(column_count)
    versions = list(version_by_change.values())
    paired_rows = _draw_paired_rows(rng, row_count, versions)
    rows_above, rows_below = _split_around_extra_row(rng, paired_rows, plain_row=versions[0])
    for change, extra_row in version_by_change.items():
        yield _make_step([*rows_above, extra_row, *rows_below], change)

    # Each later step edits the table of the step before it.
    last_version = versions[-1]
    rows = [*rows_above, last_version, *rows_below]
    rows = _invert_four_cells(rows, row_index=len(rows_above))
    change = "differs from the one before it in four cells, with equal sums of rows and columns"
    yield _make_step(rows, change)

    # The extra row has changed, so `last_version` now occurs exactly as often as its opposite.
    rows = _swap_with_opposite(rows, last_version)
    yield _make_step(rows, "differs from the one before it in the order of a few rows")
    yield from _generate_edits_of_values_and_shape(rows)


def _split_around_extra_row(
    rng: Sampler, rows: list[Row], plain_row: Row
) -> tuple[list[Row], list[Row]]:
    """Return two lists of rows, between which the caller will put the extra row.

    A key that samples the rows tends to take the ends or the even indexes. So the extra row is
    hidden at an odd index in the middle third. The table will be:

        the first list     the first part of `rows`
        the extra row
        the second list    1 0 1 0 …, which `_invert_four_cells` needs below the extra row
                           0 1 0 1 …, which is `plain_row`, and completes that pair
                           the rest of `rows`
    """
    third = len(rows) // 3
    extra_index = 2 * rng.randint(third // 2, third) + 1  # about `third` to 2 * `third`
    return rows[:extra_index], [invert(plain_row), plain_row, *rows[extra_index:]]


def _invert_four_cells(rows: list[Row], row_index: int) -> list[Row]:
    """Return a copy of the table with a higher cost, but the same sum in every row and column.

    The row at `row_index` must begin with 0 1 0 1, and the next with 1 0 1 0. Each gets two cells
    inverted, which then differ from its mode. This exposes a key that is made of sums.

    >>> _invert_four_cells([[0, 1, 0, 1], [1, 0, 1, 0]], row_index=0)
    [[0, 1, 1, 0], [1, 0, 0, 1]]
    """
    edited = list(rows)
    for index in (row_index, row_index + 1):
        edited[index] = _invert_cells(rows[index], column_indexes=[2, 3])
    return edited


def _swap_with_opposite(rows: list[Row], swapped_row: Row) -> list[Row]:
    """Return the table with each copy of `swapped_row` replaced by its opposite, and vice versa.

    The table must hold both equally often, so that only the order of the rows changes. That still
    changes the labels, and so exposes a key that ignores the order.

    >>> _swap_with_opposite([[0, 1], [1, 1], [1, 0]], swapped_row=[0, 1])
    [[1, 0], [1, 1], [0, 1]]
    """
    pair = (swapped_row, invert(swapped_row))
    return [invert(row) if row in pair else row for row in rows]


def _make_step(rows: list[Row], change: str) -> Step:
    return Step(change, CodedRequest(rows, k=2))


def _build_versions_of_extra_row(column_count: int) -> dict[str, Row]:
    """Return the extra row of each of four steps, by the step's phrase. With 8 columns:

    0 1 0 1 0 1 0 1
    0 1 0 1 0 0 0 1    the cell after the middle one is inverted
    0 1 0 1 0 0 0 0    so is the last cell
    0 1 0 0 1 0 0 0    so are two neighbours, a 0 and a 1, which keeps the row's sum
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


def _draw_paired_rows(rng: Sampler, row_count: int, versions: list[Row]) -> list[Row]:
    """Return about `row_count` rows or more, in opposite pairs, for the extra row to go between.

    `versions` are the forms that the extra row takes in successive requests. With two, A and B:

        A, B, their opposites | noisy copies of A, their opposites | A, B, their opposites

    While the extra row is A, its values are the commonest, so the first seed is a copy of A. Once
    it is B, code that reuses the old frequencies still finds an A, and wrongly picks it. Both ends
    have one, because among equal rows a program may take the first or the last.
    """
    end_rows = versions + [invert(row) for row in versions]
    missing_row_count = row_count - 2 * len(end_rows)
    noisy_rows = []
    for _ in range(max(missing_row_count // 2, _MIN_NOISY_PAIRS)):
        noisy_columns = rng.draw_integers(2, below=len(versions[0]))
        row = _invert_cells(versions[0], noisy_columns)
        noisy_rows += [row, invert(row)]
    return end_rows + rng.shuffled(noisy_rows) + end_rows


def _generate_edits_of_values_and_shape(rows: list[Row]) -> Iterator[Step]:
    """Yield five more steps of a series. `rows` is its latest table, with an odd number of rows.

    They expose a key that ignores what the values are called, the last rows, or the table's shape:
    1. One column has 0 and 1 exchanged, which changes no distance.
    2. The first row is repeated at the end, which makes the number of rows even.
    3. Each two rows are joined into one.
    4. They are split again.
    5. The very last cell gets a value that is new to the table.
    """
    middle_column = len(rows[0]) // 2
    renamed = [_invert_cells(row, [middle_column]) for row in rows]
    yield _make_step(renamed, "differs from the one before it in the names of one column's values")

    longer = [*renamed, renamed[0]]
    yield _make_step(longer, "differs from the one before it in one more row")

    joined = [left + right for left, right in zip(longer[::2], longer[1::2], strict=True)]
    yield _make_step(joined, "has the same cells as the one before it, in rows of twice the length")
    yield _make_step(longer, "has the same cells as the one before it, in shorter rows")

    last_row = with_cell(longer[-1], column_index=-1, code=_NEW_CODE)
    change = "differs from the one before it in its very last cell, which holds a new value"
    yield _make_step([*longer[:-1], last_row], change)


def generate_option_edits() -> Iterator[Step]:
    """Yield requests on one small table, to expose a cache whose key leaves out k or the start.

    The table has three groups of equal rows, and the start decides which group gets which label.
    tests/oracle/cases/generators/test_series.py checks that each change alters the right reply.
    """
    zeros = [0, 0, 0, 0, 0]
    ones = [1, 1, 1, 1, 1]
    mixed = [0, 1, 2, 2, 2]  # as near to the zeros as to the ones
    rows = [zeros] * 3 + [ones] * 3 + [mixed] * 4

    def differing_in(what: str, request: CodedRequest) -> Step:
        return Step(f"differs from the one before it only in {what}", request)

    # The first seed gets label 0. By default it is a mixed row, whose values are the commonest.
    yield Step("begins a series of requests on one table", CodedRequest(rows, k=2))
    yield differing_in("a greater k", CodedRequest(rows, k=3))
    yield differing_in("a smaller k", CodedRequest(rows, k=2))
    yield Step("repeats the one before it", CodedRequest(rows, k=2))

    # The seeding "bfph" is told the index of its first seed: a row of zeros, and then one of ones.
    yield differing_in("its seeding", CodedRequest(rows, k=2, init="bfph", first=0))
    yield differing_in("its first seed", CodedRequest(rows, k=2, init="bfph", first=3))

    # With given modes, the mixed rows join the one that has a 2 in its middle column.
    joins_the_zeros = CodedRequest.from_modes(rows, [[0, 0, 2, 0, 0], ones])
    joins_the_ones = CodedRequest.from_modes(rows, [[0, 0, 1, 0, 0], [1, 1, 2, 1, 1]])
    yield differing_in("having starting modes", joins_the_zeros)
    yield differing_in("one cell of each starting mode", joins_the_ones)
    yield Step("repeats the one before it", joins_the_ones)
    yield differing_in("having no starting modes", CodedRequest(rows, k=2))


def _invert_cells(row: Row, column_indexes: list[int]) -> Row:
    """Return a copy of a row of zeros and ones, with the cells in these columns inverted."""
    for index in column_indexes:
        row = with_cell(row, index, code=1 - row[index])
    return row
