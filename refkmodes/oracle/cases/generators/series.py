"""Generate series of k-modes test requests, each of which differs only a little from the last.
A `Step` is one such request, with a phrase that says how it differs.

This exposes state that outlives a request, above all a cache whose key leaves something out: some
cells, the order of the rows, the shape, k or the start. Each step keeps as much as it can of what
a key might be made from, such as the sums, and still makes the previous reply a wrong one.
"""

from collections.abc import Iterator
from itertools import chain
from typing import NamedTuple

from refkmodes.oracle.cases.coded_request import CodedRequest, Row, with_cell
from refkmodes.oracle.cases.sampler import Sampler

MIN_COLUMN_COUNT = 17  # with fewer, the edits could take a row nearer to the other cluster
_MIN_NOISY_PAIRS = 10  # enough to outvote the edited rows in every column
_NEW_CODE = 2  # until the last edits, the table holds only zeros and ones


class Step(NamedTuple):
    """One request of a series."""

    change: str  # completes the sentence "This request ..."
    request: CodedRequest


def generate_table_edits(rng: Sampler, row_count: int, column_count: int) -> Iterator[Step]:
    """Yield requests on a table of at least this size, with one small edit after another.

    The first edits replace one row in the middle of the table by its next version. The later ones
    keep the sums, and then change the names of values or the table's shape.
    """
    versions = _list_versions_of_spare_row(column_count)
    rows, spare_index = _draw_balanced_table(rng, row_count, versions)
    changes = (
        "begins a series of nearly equal requests",
        "differs from the one before it in one cell of a middle column",
        "differs from the one before it in one cell of the last column",
        "differs from the one before it in two cells, which keep their sum",
    )
    for change, version in zip(changes, versions, strict=True):
        rows = _with_row(rows, spare_index, version)
        yield Step(change, CodedRequest(rows, k=2))

    steps = _list_edits_with_the_same_sums(rows, spare_index)
    yield from steps
    yield from _generate_edits_of_names_and_shape(steps[-1].request.rows)


def _list_versions_of_spare_row(column_count: int) -> list[Row]:
    """Return 0101…, then with a middle cell inverted, then the last too, then two neighbours."""
    middle = column_count // 2
    versions = [[index % 2 for index in range(column_count)]]
    for column_indexes in ([middle + 1], [column_count - 1], [middle - 1, middle]):
        versions.append(_invert_cells(versions[-1], column_indexes))
    return versions


def _draw_balanced_table(
    rng: Sampler, row_count: int, versions: list[Row]
) -> tuple[list[Row], int]:
    """Return a table in which all rows but one come with their opposite, and that row's index.

    Zeros and ones are then level in each column, but for this spare row. So it holds the commonest
    values, and NFPH takes it or a copy as the first seed. An edit to it changes that seed.

    `versions` are the forms that the spare row will take, beginning with the present one. The
    other rows are close to that or to its opposite, and so form two clusters.
    """
    centre = versions[0]
    # Stale frequencies favour an earlier version. One stands at each end, for either tie rule.
    end_rows = [*versions, *map(_invert, versions)]
    pair_count = max(row_count // 2 - len(end_rows), _MIN_NOISY_PAIRS)
    rows = end_rows + _draw_opposite_pairs(rng, centre, pair_count) + end_rows
    # The index is odd, because a key that samples the rows nearly always takes even ones.
    spare_index = 2 * rng.randint(len(rows) // 6, len(rows) // 3) + 1
    spare_row_and_a_pair = [centre, _invert(centre), centre]
    return rows[:spare_index] + spare_row_and_a_pair + rows[spare_index:], spare_index


def _draw_opposite_pairs(rng: Sampler, centre: Row, pair_count: int) -> list[Row]:
    """Return copies of the centre with up to two cells inverted, shuffled with their opposites."""
    rows = []
    for _ in range(pair_count):
        row = _invert_cells(centre, rng.draw_integers(2, below=len(centre)))
        rows += [row, _invert(row)]
    return rng.shuffled(rows)


def _list_edits_with_the_same_sums(rows: list[Row], spare_index: int) -> list[Step]:
    """Return two edits of a table of zeros and ones that leave the sum of every column as it is.

    The first inverts two cells in the row at `spare_index` and in the next row, which must hold
    0 1 and 1 0 in those columns. That changes the cost. The second edit exchanges the other copies
    of the spare row with their opposites, which changes the labels and the first seed.
    """
    spare_row = rows[spare_index]
    edited = list(rows)
    for index in (spare_index, spare_index + 1):
        edited[index] = _invert_cells(rows[index], column_indexes=[2, 3])

    exchanged = (spare_row, _invert(spare_row))
    reordered = [_invert(row) if row in exchanged else row for row in edited]
    same_sums = "differs from the one before it in four cells, with equal sums of rows and columns"
    same_rows = "differs from the one before it in the order of a few rows"
    return [
        Step(same_sums, CodedRequest(edited, k=2)),
        Step(same_rows, CodedRequest(reordered, k=2)),
    ]


def _generate_edits_of_names_and_shape(rows: list[Row]) -> Iterator[Step]:
    """Yield edits of a table of zeros and ones that has an odd number of rows.

    They expose a cache that is keyed on the values' codes, on the first rows or on the cells alone.
    """
    rows = [_invert_cells(row, [len(row) // 2]) for row in rows]
    change = "differs from the one before it in the names of one column's values"
    yield Step(change, CodedRequest(rows, k=2))

    rows = [*rows, rows[0]]
    yield Step("differs from the one before it in one more row", CodedRequest(rows, k=2))

    joined_rows = [list(chain(*rows[index : index + 2])) for index in range(0, len(rows), 2)]
    change = "has the same cells as the one before it, in rows of twice the length"
    yield Step(change, CodedRequest(joined_rows, k=2))
    yield Step("has the same cells as the one before it, in shorter rows", CodedRequest(rows, k=2))

    rows = _with_row(rows, len(rows) - 1, with_cell(rows[-1], -1, _NEW_CODE))
    change = "differs from the one before it in its very last cell, which holds a new value"
    yield Step(change, CodedRequest(rows, k=2))


def generate_option_edits() -> Iterator[Step]:
    """Yield requests on one small table, which differ in k or in the start.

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


def _invert(row: Row) -> Row:
    return [1 - code for code in row]


def _invert_cells(row: Row, column_indexes: list[int]) -> Row:
    """Return a copy of a row of zeros and ones, with the cells in these columns inverted."""
    for index in column_indexes:
        row = with_cell(row, index, code=1 - row[index])
    return row
