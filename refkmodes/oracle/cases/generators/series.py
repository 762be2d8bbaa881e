"""Generate a series of requests, each of which differs from the one before as little as possible.

This exposes state that outlives a request, above all a cache whose key leaves something out: the
middle of the table, the order of its rows, its shape, k or the start. Each change keeps as much
as it can of what a key might be made from, such as the first and last rows and the sums.
"""

from collections.abc import Iterator
from dataclasses import replace
from itertools import chain

from refkmodes.oracle.cases.coded_request import CodedRequest, Row, insert_at, with_cell
from refkmodes.oracle.cases.sampler import Sampler

COLUMN_COUNT = 9  # odd, so that no row of zeros and ones is equally near two opposite modes
# The edits are in the middle columns, which numpy leaves out when it prints a large array.
_EDITED_COLUMN = 4
_NEXT_COLUMN = 5
_ROWS_JOINED = 3  # to give the same cells another shape

# How each request relates to the one before. Each completes a sentence that begins "This request".
CHANGES = (
    "begins a series of nearly equal requests",
    "differs from the one before it in one cell",
    "differs from the one before it in four cells, with the same sum in every row and column",
    "differs from the one before it only in the order of two rows",
    "differs from the one before it only in a greater k",
    "differs from the one before it only in a smaller k",
    "differs from the one before it only in its seeding",
    "differs from the one before it only in its first seed row",
    "differs from the one before it only in having starting modes",
    "differs from the one before it in one cell of each starting mode",
    "repeats the one before it",
    "differs from the one before it only in the names of one column's values",
    "differs from the one before it in one cell",
    "differs from the one before it only in having no starting modes",
    "differs from the one before it only in one more row",
    "has the same cells as the one before it, in longer rows",
)


def generate_series(rng: Sampler, row_count: int) -> list[CodedRequest]:
    """Build one request for each of CHANGES, on a table of about `row_count` zeros and ones."""
    table_edits = list(_generate_cell_and_row_edits(rng, row_count))
    option_edits = list(_generate_option_edits(table_edits[-1]))
    return [*table_edits, *option_edits, *_generate_last_edits(option_edits[-1])]


def _generate_cell_and_row_edits(rng: Sampler, row_count: int) -> Iterator[CodedRequest]:
    """Yield a table for NFPH, and then three edits to rows in the middle of it.

    Every row comes with its opposite, but for one spare row of zeros. So 0 leads by one row in
    each column, and a change to the spare row is enough to give another row the top score.
    """
    zeros = [0] * COLUMN_COUNT
    marked_row = with_cell(zeros, _EDITED_COLUMN, code=1)
    paired_rows = [zeros, _invert(zeros)]
    # One more row is added later, and the rows must then be a multiple of those that are joined.
    while len(paired_rows) < row_count or (len(paired_rows) + 4) % _ROWS_JOINED != 0:
        row = rng.draw_integers(COLUMN_COUNT, below=2)
        paired_rows += [row, _invert(row)]
    edited_indexes = rng.sample(range(row_count // 3, 2 * row_count // 3), 3)
    spare_index, marked_index, opposite_index = edited_indexes
    edited_rows = [zeros, marked_row, _invert(marked_row)]
    rows = insert_at(edited_rows, edited_indexes, rng.shuffled(paired_rows))
    yield CodedRequest(list(rows), k=2)

    rows[spare_index] = marked_row
    yield CodedRequest(list(rows), k=2)

    rows[marked_index] = with_cell(zeros, _NEXT_COLUMN, code=1)
    rows[opposite_index] = _invert(rows[marked_index])
    yield CodedRequest(list(rows), k=2)

    rows[marked_index], rows[opposite_index] = rows[opposite_index], rows[marked_index]
    yield CodedRequest(rows, k=2)


def _generate_option_edits(request: CodedRequest) -> Iterator[CodedRequest]:
    """Yield requests on the same table, with other values of k and other starts."""
    rows = request.rows
    yield replace(request, k=3)
    yield replace(request, k=2)

    zeros = [0] * COLUMN_COUNT
    yield CodedRequest(rows, k=2, init="bfph", first=rows.index(_invert(zeros)))
    yield CodedRequest(rows, k=2, init="bfph", first=rows.index(zeros))

    mode = [index % 2 for index in range(COLUMN_COUNT)]
    yield CodedRequest.from_modes(rows, [mode, _invert(mode)])
    mode = _invert_cell(mode, _NEXT_COLUMN)
    yield CodedRequest.from_modes(rows, [mode, _invert(mode)])
    yield CodedRequest.from_modes(rows, [mode, _invert(mode)])


def _generate_last_edits(request: CodedRequest) -> Iterator[CodedRequest]:
    """Yield two edits of the table from given modes, and then two of its shape from NFPH."""
    renamed = request.with_each_row(lambda row: _invert_cell(row, _EDITED_COLUMN))
    yield renamed

    rows = list(renamed.rows)
    middle = len(rows) // 2
    rows[middle] = _invert_cell(rows[middle], _EDITED_COLUMN)
    yield replace(renamed, rows=rows)
    yield CodedRequest(rows, k=2)

    rows = [*rows, rows[-1]]
    yield CodedRequest(rows, k=2)

    starts = range(0, len(rows), _ROWS_JOINED)
    yield CodedRequest([list(chain(*rows[start : start + _ROWS_JOINED])) for start in starts], k=2)


def _invert(row: Row) -> Row:
    return [1 - code for code in row]


def _invert_cell(row: Row, column_index: int) -> Row:
    return with_cell(row, column_index, code=1 - row[column_index])
