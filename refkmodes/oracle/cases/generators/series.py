"""Generate series of nearly equal k-modes test requests, to expose a cache with an incomplete key.
A `Step` is one request, with a phrase that says how it differs from the one before. Where a series
edits its table, the cells are zeros and ones, and each row comes with its opposite, as 0 1 1 with
1 0 0, except for one unpaired row. That row therefore holds the commonest values, which makes it
the first seed (the row that becomes the first starting mode).

A key may leave out some cells, the order of the rows, the shape, k or the start. Each step keeps as
much as it can of what a key might be made from, such as the sums, and still makes the previous
reply a wrong one. Other state that outlives a request shows in the same way.
"""

from collections.abc import Iterator
from typing import NamedTuple

from refkmodes.oracle.cases.coded_request import CodedRequest, Row, invert, with_cell
from refkmodes.oracle.cases.sampler import Sampler

_MIN_COLUMN_COUNT = 17  # with fewer, the edits could take a row nearer to the other cluster
_MIN_NOISY_PAIRS = 10  # enough to outvote the edited rows in every column
_NEW_CODE = 2  # until the last edits, the table holds only zeros and ones


class Step(NamedTuple):
    """One request of a series."""

    change: str  # completes the sentence "This request ..."
    request: CodedRequest


def generate_table_edits(rng: Sampler, row_count: int, column_count: int) -> Iterator[Step]:
    """Yield requests on a table of at least this size, with one small edit after another.

    First some cells of the unpaired row change. Then come edits that keep each column's sum, and
    last those that rename values or change the table's shape. `column_count` must be at least 17.
    """
    versions_by_change = _build_versions_of_unpaired_row(column_count)
    versions = list(versions_by_change.values())
    paired_rows = _draw_paired_rows(rng, row_count, versions)
    rows, unpaired_index = _insert_unpaired_row(rng, paired_rows, versions[0])
    for change, version in versions_by_change.items():
        rows = _with_row(rows, unpaired_index, version)
        yield _make_step(rows, change)

    # The unpaired row begins 0 1 0 1, and the next row 1 0 1 0, so this keeps every sum.
    rows = _invert_block(rows, [unpaired_index, unpaired_index + 1], column_indexes=[2, 3])
    change = "differs from the one before it in four cells, with equal sums of rows and columns"
    yield _make_step(rows, change)

    rows = _exchange_with_opposite(rows, versions[-1])
    yield _make_step(rows, "differs from the one before it in the order of a few rows")

    yield from _generate_edits_of_values_and_shape(rows)


def describe_table_edits() -> list[str]:
    """Return the phrase of each step of `generate_table_edits`, without building a large table."""
    # The phrases are the same for any table, so the smallest will do.
    steps = generate_table_edits(Sampler(0), row_count=0, column_count=_MIN_COLUMN_COUNT)
    return [step.change for step in steps]


def _make_step(rows: list[Row], change: str) -> Step:
    return Step(change, CodedRequest(rows, k=2))


def _build_versions_of_unpaired_row(column_count: int) -> dict[str, Row]:
    """Return four successive versions of the row 0 1 0 1 …, each under the phrase for its step."""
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
    """Return a table of about `row_count` rows, or more, in which every row has its opposite.

    `versions` are the nearly equal rows that will be the unpaired row, one in each step. The table
    begins and ends with all of them and their opposites. Between those are noisy copies of the
    first version and their opposites, which form two clusters.

    A program that reuses the previous step's frequencies takes the previous version for its first
    seed. It finds that version at an end, whether it takes the first or the last of equal rows.
    """
    end_rows = [*versions, *map(invert, versions)]
    pair_count = max((row_count - 2 * len(end_rows)) // 2, _MIN_NOISY_PAIRS)
    noisy_rows = _draw_opposite_pairs(rng, versions[0], pair_count)
    return end_rows + noisy_rows + end_rows


def _insert_unpaired_row(rng: Sampler, table: list[Row], row: Row) -> tuple[list[Row], int]:
    """Return the table with three more rows in its middle third, and the index of the first.

    They are `row`, which is the unpaired one, and then a pair: its opposite and `row` again. So the
    caller knows what the row after the unpaired one holds.
    """
    third = len(table) // 3
    # The index is odd, because a key that samples the rows nearly always takes even ones.
    index = 2 * rng.randint(third // 2, third) + 1
    return [*table[:index], row, invert(row), row, *table[index:]], index


def _draw_opposite_pairs(rng: Sampler, centre: Row, pair_count: int) -> list[Row]:
    """Return copies of the centre with up to two cells inverted, shuffled with their opposites."""
    rows = []
    for _ in range(pair_count):
        row = _invert_cells(centre, rng.draw_integers(2, below=len(centre)))
        rows += [row, invert(row)]
    return rng.shuffled(rows)


def _invert_block(rows: list[Row], row_indexes: list[int], column_indexes: list[int]) -> list[Row]:
    """Return a copy of the table, with 0 and 1 exchanged where these rows and columns cross."""
    edited = list(rows)
    for index in row_indexes:
        edited[index] = _invert_cells(rows[index], column_indexes)
    return edited


def _exchange_with_opposite(rows: list[Row], chosen_row: Row) -> list[Row]:
    """Return the table with each copy of `chosen_row` turned into its opposite, and vice versa."""
    exchanged = (chosen_row, invert(chosen_row))
    return [invert(row) if row in exchanged else row for row in rows]


def _generate_edits_of_values_and_shape(rows: list[Row]) -> Iterator[Step]:
    """Yield five more steps of a series. `rows` is its latest table, with an odd number of rows.

    They expose a key that ignores what the values are called, the last rows, or the table's shape.
    """
    # Exchanging 0 and 1 throughout a column only renames its values: no distance changes.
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

    The table never changes. It has three groups, and with k = 2 the start decides which two share
    a cluster. The start is the default seeding, the "bfph" seeding from the row at index `first`,
    or given modes.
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
    yield differing_in("its seeding", CodedRequest(rows, k=2, init="bfph", first=0))
    yield differing_in("its first seed", CodedRequest(rows, k=2, init="bfph", first=3))

    # The mixed rows join the mode that has a 2 in its middle column.
    joins_the_zeros = CodedRequest.from_modes(rows, [[0, 0, 2, 0, 0], ones])
    joins_the_ones = CodedRequest.from_modes(rows, [[0, 0, 1, 0, 0], [1, 1, 2, 1, 1]])
    yield differing_in("having starting modes", joins_the_zeros)
    yield differing_in("one cell of each starting mode", joins_the_ones)
    yield Step("repeats the one before it", joins_the_ones)
    yield differing_in("having no starting modes", CodedRequest(rows, k=2))


def _with_row(rows: list[Row], row_index: int, row: Row) -> list[Row]:
    """Return a copy of the table that has `row` at the given index."""
    changed = list(rows)
    changed[row_index] = row
    return changed


def _invert_cells(row: Row, column_indexes: list[int]) -> Row:
    """Return a copy of a row of zeros and ones, with the cells in these columns inverted."""
    for index in column_indexes:
        row = with_cell(row, index, code=1 - row[index])
    return row
