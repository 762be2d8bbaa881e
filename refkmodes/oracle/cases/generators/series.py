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

_MIN_NOISY_PAIRS = 10  # enough to outvote the edited rows in every column
_NEW_CODE = 2  # until the last edits, the table holds only zeros and ones


class Step(NamedTuple):
    """One request of a series."""

    change: str  # completes the sentence "This request ..."
    request: CodedRequest


class _Version(NamedTuple):
    """The unpaired row as it is in one step, with the phrase for that step."""

    change: str
    row: Row


def generate_table_edits(rng: Sampler, row_count: int, column_count: int) -> Iterator[Step]:
    """Yield a request on a random table of at least this size, and then one after each small edit.

    The table has two clusters: rows near 0 1 0 1 …, and their opposites. The first edits change the
    unpaired row, and later ones the rest of the table. `column_count` must be at least 17, so that
    the edited cells are too few to take a row nearer to the other cluster.
    """
    versions = _list_versions_of_unpaired_row(column_count)
    paired_rows = _draw_paired_rows(rng, row_count, versions)
    unpaired_index = _draw_odd_middle_index(rng, len(paired_rows))
    # The unpaired row is followed by one more pair, 1 0 1 0 … and 0 1 0 1 …, for a later edit.
    next_pair = [invert(versions[0].row), versions[0].row]

    def build_table(unpaired_row: Row) -> list[Row]:
        inserted_rows = [unpaired_row, *next_pair]
        return paired_rows[:unpaired_index] + inserted_rows + paired_rows[unpaired_index:]

    for version in versions:
        yield _make_step(build_table(version.row), version.change)
    steps = _list_edits_that_keep_frequencies(build_table(versions[-1].row), unpaired_index)
    yield from steps
    yield from _generate_edits_of_values_and_shape(steps[-1].request.rows)


def _list_edits_that_keep_frequencies(rows: list[Row], unpaired_index: int) -> list[Step]:
    """Return two more steps of a series, in which each column keeps its numbers of 0 and 1.

    `rows` is the latest table. Its unpaired row must begin 0 1 0 1, and the next row 1 0 1 0.
    The first step inverts the third and fourth cells of both, which keeps their sums too:

        0 1 0 1 …    becomes    0 1 1 0 …
        1 0 1 0 …               1 0 0 1 …

    In the second, the copies of the former unpaired row trade places with their opposites.
    """
    inverted = _invert_block(rows, [unpaired_index, unpaired_index + 1], column_indexes=[2, 3])
    change = "differs from the one before it in four cells, with equal sums of rows and columns"
    former_unpaired_row = rows[unpaired_index]
    reordered = _swap_copies(inverted, former_unpaired_row, invert(former_unpaired_row))
    return [
        _make_step(inverted, change),
        _make_step(reordered, "differs from the one before it in the order of a few rows"),
    ]


def _make_step(rows: list[Row], change: str) -> Step:
    return Step(change, CodedRequest(rows, k=2))


def _list_versions_of_unpaired_row(column_count: int) -> list[_Version]:
    """Return the row 0 1 0 1 …, and then that row after each of three edits. With 8 columns:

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
    return [
        _Version("begins a series of nearly equal requests", first),
        _Version("differs from the one before it in one cell of a middle column", second),
        _Version("differs from the one before it in one cell of the last column", third),
        _Version("differs from the one before it in two cells, which keep their sum", fourth),
    ]


def _draw_paired_rows(rng: Sampler, row_count: int, versions: list[_Version]) -> list[Row]:
    """Return a table of about `row_count` rows, or more, in which every row has its opposite.

    `versions` are the forms that the unpaired row will take, one in each request. The table is:

        every version, and its opposite
        noisy copies of the first version, and their opposites
        every version, and its opposite

    So the previous request's first seed is still a row after an edit. A program that reuses that
    request's frequencies picks it again, which is wrong.
    """
    version_rows = [version.row for version in versions]
    end_rows = version_rows + [invert(row) for row in version_rows]
    missing_row_count = row_count - 2 * len(end_rows)
    pair_count = max(missing_row_count // 2, _MIN_NOISY_PAIRS)
    noisy_rows = _draw_opposite_pairs(rng, version_rows[0], pair_count)
    return end_rows + noisy_rows + end_rows


def _draw_odd_middle_index(rng: Sampler, row_count: int) -> int:
    """Return an odd index in about the middle third of a table, which a sample of rows would miss.

    A key that is made from a sample nearly always takes the ends, or rows with even indexes.
    """
    third = row_count // 3
    even_index = 2 * rng.randint(third // 2, third)  # from about `third` to twice that
    return even_index + 1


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


def _swap_copies(rows: list[Row], one: Row, other: Row) -> list[Row]:
    """Return the table with every copy of the row `one` replaced by `other`, and vice versa."""
    replacements = {tuple(one): other, tuple(other): one}
    return [replacements.get(tuple(row), row) for row in rows]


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


def _invert_cells(row: Row, column_indexes: list[int]) -> Row:
    """Return a copy of a row of zeros and ones, with the cells in these columns inverted."""
    for index in column_indexes:
        row = with_cell(row, index, code=1 - row[index])
    return row
