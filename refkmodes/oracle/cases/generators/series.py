"""Generate series of nearly equal k-modes test requests, to expose a cache with an incomplete key.
A `Step` is one request, with a phrase that says how it differs from the one before. The edited
tables hold zeros and ones. Each row comes with its opposite, as 0 1 1 with 1 0 0, except for one
unpaired row. That row therefore holds the commonest values, which makes it the first seed.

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

    First the unpaired row goes through four versions. Then come edits that keep each column's sum,
    and last those that rename values or change the table's shape.
    """
    versions = _list_versions_of_unpaired_row(column_count)
    changes = (
        "begins a series of nearly equal requests",
        "differs from the one before it in one cell of a middle column",
        "differs from the one before it in one cell of the last column",
        "differs from the one before it in two cells, which keep their sum",
    )
    paired_rows = _draw_paired_rows(rng, row_count, versions)
    rows, unpaired_index = _insert_unpaired_row(rng, paired_rows, versions[0])
    for change, version in zip(changes, versions, strict=True):
        rows = _with_row(rows, unpaired_index, version)
        yield _make_step(rows, change)

    rows = _invert_square(rows, top_index=unpaired_index)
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


def _list_versions_of_unpaired_row(column_count: int) -> list[Row]:
    """Return 0101…, then with a middle cell inverted, then the last too, then two neighbours."""
    middle = column_count // 2
    versions = [[index % 2 for index in range(column_count)]]
    for column_indexes in ([middle + 1], [column_count - 1], [middle - 1, middle]):
        versions.append(_invert_cells(versions[-1], column_indexes))
    return versions


def _draw_paired_rows(rng: Sampler, row_count: int, versions: list[Row]) -> list[Row]:
    """Return rows in two clusters, each with its opposite: `row_count` rounded to even, or more.

    `versions` are the nearly equal forms that the unpaired row will take during the series.

        0 1 0 1 0    each version, and its opposite
        1 0 1 0 1
        1 1 0 1 0    many noisy copies of the first version, and their opposites
        0 0 1 0 1
        0 1 0 1 0    each version and its opposite again
        1 0 1 0 1

    A program that reuses old frequencies picks an outdated version as its first seed. The versions
    stand at both ends, so that this shows whether it takes the first or the last of tied rows.
    """
    end_rows = [*versions, *map(invert, versions)]
    pair_count = max(row_count // 2 - len(end_rows), _MIN_NOISY_PAIRS)
    return end_rows + _draw_opposite_pairs(rng, versions[0], pair_count) + end_rows


def _insert_unpaired_row(rng: Sampler, rows: list[Row], row: Row) -> tuple[list[Row], int]:
    """Return the table with `row` inserted somewhere in its middle third, and the row's index.

    One more pair comes right after it, so that the next row is known to be its opposite.
    """
    # The index is odd, because a key that samples the rows nearly always takes even ones.
    index = 2 * rng.randint(len(rows) // 6, len(rows) // 3) + 1
    pair = [invert(row), row]
    return [*rows[:index], row, *pair, *rows[index:]], index


def _draw_opposite_pairs(rng: Sampler, centre: Row, pair_count: int) -> list[Row]:
    """Return copies of the centre with up to two cells inverted, shuffled with their opposites."""
    rows = []
    for _ in range(pair_count):
        row = _invert_cells(centre, rng.draw_integers(2, below=len(centre)))
        rows += [row, invert(row)]
    return rng.shuffled(rows)


def _invert_square(rows: list[Row], top_index: int) -> list[Row]:
    """Return the table with columns 2 and 3 inverted, in the row at `top_index` and the next one.

    Those four cells must be as on the left, so that every row and every column keeps its sum:

        . . 0 1 .    becomes    . . 1 0 .
        . . 1 0 .               . . 0 1 .
    """
    edited = list(rows)
    for index in (top_index, top_index + 1):
        edited[index] = _invert_cells(rows[index], column_indexes=[2, 3])
    return edited


def _exchange_with_opposite(rows: list[Row], chosen_row: Row) -> list[Row]:
    """Return the table with each copy of `chosen_row` turned into its opposite, and vice versa."""
    exchanged = (chosen_row, invert(chosen_row))
    return [invert(row) if row in exchanged else row for row in rows]


def _generate_edits_of_values_and_shape(rows: list[Row]) -> Iterator[Step]:
    """Yield five more steps of a series. `rows` is its latest table, with an odd number of rows.

    They expose a key that ignores what the values are called, the last rows, or the table's shape.
    """
    middle_column = len(rows[0]) // 2
    renamed = [_invert_cells(row, [middle_column]) for row in rows]
    yield _make_step(renamed, "differs from the one before it in the names of one column's values")

    longer = [*renamed, renamed[0]]
    yield _make_step(longer, "differs from the one before it in one more row")

    joined = [longer[index] + longer[index + 1] for index in range(0, len(longer), 2)]
    yield _make_step(joined, "has the same cells as the one before it, in rows of twice the length")
    yield _make_step(longer, "has the same cells as the one before it, in shorter rows")

    last_row = with_cell(longer[-1], column_index=-1, code=_NEW_CODE)
    change = "differs from the one before it in its very last cell, which holds a new value"
    yield _make_step([*longer[:-1], last_row], change)


def generate_option_edits() -> Iterator[Step]:
    """Yield requests on one small table, to expose a cache whose key leaves out k or the start.

    The table has three groups. With k = 2, the third joins whichever of the others the start
    favours, and the run meets no tie. So each start has just one legal result.
    """
    zeros = [0, 0, 0, 0, 0]
    ones = [1, 1, 1, 1, 1]
    rows = [zeros] * 3 + [ones] * 3 + [[0, 1, 2, 2, 2]] * 4

    def differing_in(what: str, request: CodedRequest) -> Step:
        return Step(f"differs from the one before it only in {what}", request)

    yield Step("begins a series of requests on one table", CodedRequest(rows, k=2))
    yield differing_in("a greater k", CodedRequest(rows, k=3))
    yield differing_in("a smaller k", CodedRequest(rows, k=2))
    yield Step("repeats the one before it", CodedRequest(rows, k=2))
    yield differing_in("its seeding", CodedRequest(rows, k=2, init="bfph", first=0))
    yield differing_in("its first seed", CodedRequest(rows, k=2, init="bfph", first=3))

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
