"""Generate series of nearly equal k-modes test requests, to expose a cache with an incomplete key.
A `Step` is one request, with a phrase that says how it differs from the one before.

A cache key may leave out some cells, the order of the rows, the shape, k or the start. Each step
keeps as much as it can of what a key might be made from, such as the sums, and still makes the
previous reply a wrong one. Other state that outlives a request shows in the same way.

A cache of the values' frequencies shows in the first seed, which is a row with the commonest
values. The table holds every version of its one edited row throughout. So code that reuses the
previous request's frequencies finds the previous version, and wrongly picks it.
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
    """One form of the row that the first steps of a series edit."""

    change: str  # as in `Step`
    row: Row


def generate_table_edits(rng: Sampler, row_count: int, column_count: int) -> list[Step]:
    """Return a request on a random table of at least this size, and then one after each small edit.

    This exposes a cache whose key misses an edit. The table is pairs of opposite rows, which cancel
    out, and one extra row, whose values are therefore the commonest:

        0 1 0 1 0 1 …  }  many pairs, some with a few cells inverted
        1 0 1 0 1 0 …  }
        0 1 0 1 0 1 …     the extra row, which the first steps edit
        1 0 1 0 1 0 …  }  more pairs
        0 1 0 1 0 1 …  }

    The edits invert 6 cells of the extra row. To keep that row in its cluster, `column_count` must
    be more than twice that.
    """
    versions = _list_versions_of_extra_row(column_count)
    paired_rows = _draw_paired_rows(rng, row_count, [version.row for version in versions])
    extra_index = _draw_odd_middle_index(rng, len(paired_rows))
    rows_above = paired_rows[:extra_index]
    # A later edit needs the row 1 0 1 0 … right below the extra row, so one more pair goes there.
    alternating_row = versions[0].row
    rows_below = [invert(alternating_row), alternating_row, *paired_rows[extra_index:]]

    steps = [_make_step([*rows_above, row, *rows_below], change) for change, row in versions]
    steps += _list_edits_that_keep_sums(steps[-1].request.rows, extra_index)
    steps += _list_edits_of_values_and_shape(steps[-1].request.rows)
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


def _draw_paired_rows(rng: Sampler, row_count: int, seed_rows: list[Row]) -> list[Row]:
    """Return about `row_count` rows or more, in opposite pairs, with `seed_rows` at both ends.

    `seed_rows` are the rows that a seeding is to pick in successive requests. They stand at both
    ends because, among equal rows, a program may pick the first or the last. The noisy rows between
    them fill the table and decide its modes. For the seed rows 0101 and 0100, the result might be:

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


def _list_edits_that_keep_sums(rows: list[Row], extra_index: int) -> list[Step]:
    """Return two more steps, to expose a cache key that is made of sums or ignores the row order.

    `rows` is the series' latest table: pairs of opposite rows, and an extra row at `extra_index`.
    The first step edits that row and the next. The second makes other rows trade places.
    """
    extra_row = rows[extra_index]
    edited = _invert_four_cells(rows, extra_index)
    # The copies of `extra_row` that remain all belong to pairs, so this only changes the order.
    reordered = _swap_with_opposite(edited, extra_row)
    change = "differs from the one before it in four cells, with equal sums of rows and columns"
    return [
        _make_step(edited, change),
        _make_step(reordered, "differs from the one before it in the order of a few rows"),
    ]


def _invert_four_cells(rows: list[Row], row_index: int) -> list[Row]:
    """Return a copy of the table with a higher cost, but the same sum in every row and column.

    The modes are 0 1 0 1 … and 1 0 1 0 …. The row at `row_index` must begin like the first mode,
    and the next row like the second. Each gets two cells inverted, which then differ from its mode.

    >>> _invert_four_cells([[0, 1, 0, 1], [1, 0, 1, 0]], row_index=0)
    [[0, 1, 1, 0], [1, 0, 0, 1]]
    """
    edited = list(rows)
    for index in (row_index, row_index + 1):
        edited[index] = _invert_cells(rows[index], column_indexes=[2, 3])
    return edited


def _swap_with_opposite(rows: list[Row], swapped_row: Row) -> list[Row]:
    """Return the table with each copy of `swapped_row` replaced by its opposite, and vice versa.

    >>> _swap_with_opposite([[0, 1], [1, 1], [1, 0]], swapped_row=[0, 1])
    [[1, 0], [1, 1], [0, 1]]
    """
    pair = (swapped_row, invert(swapped_row))
    return [invert(row) if row in pair else row for row in rows]


def _list_edits_of_values_and_shape(rows: list[Row]) -> list[Step]:
    """Return five more steps of a series. `rows` is its latest table, with an odd number of rows.

    They expose a cache key that ignores the values' names, the last rows, or the table's shape:

        rows    renamed    longer    joined     longer    with a new value
        0 1     0 0        0 0       0 0 1 1    0 0       0 0
        1 0     1 1        1 1       0 0 0 0    1 1       1 1
        0 1     0 0        0 0                  0 0       0 0
                           0 0                  0 0       0 2
    """
    middle_column = len(rows[0]) // 2
    renamed = [_invert_cells(row, [middle_column]) for row in rows]
    longer = [*renamed, renamed[0]]
    joined = [left + right for left, right in zip(longer[::2], longer[1::2], strict=True)]
    with_new_value = [*longer[:-1], with_cell(longer[-1], column_index=-1, code=_NEW_CODE)]
    return [
        _make_step(renamed, "differs from the one before it in the names of one column's values"),
        _make_step(longer, "differs from the one before it in one more row"),
        _make_step(joined, "has the same cells as the one before it, in rows of twice the length"),
        _make_step(longer, "has the same cells as the one before it, in shorter rows"),
        _make_step(
            with_new_value,
            "differs from the one before it in its very last cell, which holds a new value",
        ),
    ]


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

    # The modes trade their middle cells, which keeps each column's sum. A mixed row is at distance
    # 3 from the mode that has the 2, and at distance 4 from the other.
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
