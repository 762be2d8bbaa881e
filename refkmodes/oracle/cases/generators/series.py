"""Generate series of nearly equal k-modes test requests, to expose a cache with an incomplete key.
A `Step` is one request, with a phrase that says how it differs from the one before. The edited
tables hold zeros and ones in two clusters: rows near 0 1 0 1 …, and their opposites near 1 0 1 0 ….
One row, the unpaired row, is added without an opposite. That makes its values the commonest, so it
or an equal row is the first seed (the row that becomes the first starting mode).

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

    The first edits change the unpaired row, and later ones the rest of the table. A row may differ
    from its mode in 6 cells, so `column_count` must be at least 13 for it to stay in its cluster.
    """
    unpaired_row_by_change = _build_versions_of_unpaired_row(column_count)
    versions = list(unpaired_row_by_change.values())
    rows = _draw_paired_rows(rng, row_count, versions)

    # A key that samples the rows tends to take the ends or the even indexes. So the unpaired row
    # hides at an odd index in the middle third.
    third = len(rows) // 3
    unpaired_index = 2 * rng.randint(third // 2, third) + 1
    # One more pair follows it, since `_list_edits_that_keep_frequencies` needs 1 0 1 0 … there.
    rows_above = rows[:unpaired_index]
    rows_below = [invert(versions[0]), versions[0], *rows[unpaired_index:]]

    for change, unpaired_row in unpaired_row_by_change.items():
        rows = [*rows_above, unpaired_row, *rows_below]
        yield _make_step(rows, change)
    steps = _list_edits_that_keep_frequencies(rows, unpaired_index)
    yield from steps
    yield from _generate_edits_of_values_and_shape(steps[-1].request.rows)


def _list_edits_that_keep_frequencies(rows: list[Row], unpaired_index: int) -> list[Step]:
    """Return two more steps, to expose a key that is made of sums or ignores the order of rows.

        `rows`       step 1       step 2
        0 1 0 1 …    0 1 1 0 …    0 1 1 0 …    the row at `unpaired_index`
        1 0 1 0 …    1 0 0 1 …    1 0 0 1 …    the next row
        0 1 0 1 …    0 1 0 1 …    1 0 1 0 …    any other row that equals the unpaired row
        1 0 1 0 …    1 0 1 0 …    0 1 0 1 …    any other row that is its opposite

    Step 1 keeps the sum of every row and column, but raises the cost by 4. Step 2 only reorders
    the rows, but across the clusters, so it changes the labels.
    """
    inverted = list(rows)
    for index in (unpaired_index, unpaired_index + 1):
        inverted[index] = _invert_cells(rows[index], column_indexes=[2, 3])
    change = "differs from the one before it in four cells, with equal sums of rows and columns"

    swapped_rows = (rows[unpaired_index], invert(rows[unpaired_index]))
    reordered = [invert(row) if row in swapped_rows else row for row in inverted]
    return [
        _make_step(inverted, change),
        _make_step(reordered, "differs from the one before it in the order of a few rows"),
    ]


def _make_step(rows: list[Row], change: str) -> Step:
    return Step(change, CodedRequest(rows, k=2))


def _build_versions_of_unpaired_row(column_count: int) -> dict[str, Row]:
    """Return the unpaired row of each of four steps, by the step's phrase. With 8 columns:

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
    """Return about `row_count` rows or more, in opposite pairs. The caller adds the unpaired row.

    `versions` are the forms that the unpaired row will take, one in each request. The result is:

        every version, and its opposite
        copies of the first version with up to two cells inverted, and their opposites
        every version, and its opposite

    A program with stale frequencies seeds from the previous version. Of equal rows it takes the
    first or the last, so the copies at both ends keep it from finding the edited row by luck.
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

    The table has three groups, so k = 3 separates them, and with k = 2 the start decides which two
    share a cluster. A start is the default seeding, the "bfph" seeding from the row at index
    `first`, or given modes. Each change of k or the start changes the right reply.
    """
    zeros = [0, 0, 0, 0, 0]
    ones = [1, 1, 1, 1, 1]
    mixed = [0, 1, 2, 2, 2]  # as near to the zeros as to the ones
    rows = [zeros] * 3 + [ones] * 3 + [mixed] * 4

    def differing_in(what: str, request: CodedRequest) -> Step:
        return Step(f"differs from the one before it only in {what}", request)

    yield Step("begins a series of requests on one table", CodedRequest(rows, k=2))
    yield differing_in("a greater k", CodedRequest(rows, k=3))
    yield differing_in("a smaller k", CodedRequest(rows, k=2))
    yield Step("repeats the one before it", CodedRequest(rows, k=2))
    yield differing_in("its seeding", CodedRequest(rows, k=2, init="bfph", first=0))  # zeros
    yield differing_in("its first seed", CodedRequest(rows, k=2, init="bfph", first=3))  # ones

    # The mixed rows join the mode that has a 2 in its middle column.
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
