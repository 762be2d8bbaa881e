"""Collect the body of a table, which is the rows below its header, into columns of one length."""

from array import array
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from refkmodes.cli import limits
from refkmodes.cli.layout import Layout
from refkmodes.cli.read.row_lengths import RowLengthChecker, count_required_cells
from refkmodes.cli.records import Record, RecordSplitter, allowing_long_cells, normalize_cell
from refkmodes.errors import InputError

_BATCH_SIZE = 2**16  # cells that are normalized at a time, so that few raw ones are in memory
_MAX_CACHED_CELLS = 2**17  # a column of identifiers would fill a cache of any size


class Body(NamedTuple):
    """The rows of a table, stored by column."""

    column_values: list[list[str]]
    line_numbers: Sequence[int]  # for each row, the line on which it starts
    empty_lines: Sequence[int]  # of the rows of empty cells that were left out
    first_longer_line: int | None  # of a row that ends in an empty cell which other rows lack


def read_body(
    splitter: RecordSplitter, layout: Layout, top_records: Sequence[Record], first_body_line: int
) -> Body:
    """Read every row from `first_body_line` on. Raise InputError if one is ragged, or none exists.

    `top_records` are the header's rows, or the first row if there is no header. The first of
    them sets the number of cells that a row should have.
    """
    checker = RowLengthChecker(splitter.file_name, layout, top_records[0])
    row_length = checker.row_length
    collector = _ColumnCollector(splitter.file_name, row_length)
    empty_lines = array("I")

    with allowing_long_cells():
        for line, raw_cells in _iterate_rows(splitter, layout, first_body_line, row_length):
            if raw_cells is None and layout.keep_empty_rows:
                collector.add_row(line, [""] * row_length)
            elif raw_cells is None:
                empty_lines.append(line)
            elif len(raw_cells) == row_length and checker.first_fitting_line is not None:
                collector.add_row(line, raw_cells)  # nearly every row, so it skips the checker
            else:
                collector.add_row(line, checker.fit_row(line, raw_cells))

    column_values = collector.to_columns()
    header_records = top_records[: layout.header_rows]
    named_count = max((count_required_cells(row, layout) for row in header_records), default=1)
    while len(column_values) > named_count and not any(column_values[-1]):
        column_values.pop()  # a separator at the end of every line makes such a column

    checker.refuse_ragged_rows(len(column_values))
    if not collector.line_numbers:
        raise InputError(
            f"{splitter.file_name} has a header on line {top_records[0].line} but no rows. "
            "If that line is data, pass --no-header."
        )
    first_longer_line = checker.first_longer_line()
    return Body(column_values, collector.line_numbers, empty_lines, first_longer_line)


def _iterate_rows(
    splitter: RecordSplitter, layout: Layout, first_body_line: int, row_length: int
) -> Iterator[tuple[int, list[str] | None]]:
    """Yield the line and the raw cells of each row. The cells are None if all are empty.

    A blank line is no row, except between the rows of a table that has one column: there it is
    how many programs write an empty cell.
    """
    is_single_column = row_length == 1
    quoted_blank_is_value = is_single_column and layout.keep_quoted_blanks
    table_has_started = layout.header_rows > 0
    blank_lines = array("I")  # since the last row

    for line, _, raw_cells in splitter.split(first_body_line):
        # Testing the first cell alone settles most rows, and saves joining them.
        has_value = raw_cells and (raw_cells[0].strip() or "".join(raw_cells).strip())
        is_blank_line = not has_value and len(raw_cells) < 2 and raw_cells != [""]
        if is_blank_line:
            if is_single_column and table_has_started:
                blank_lines.append(line)
            continue
        if blank_lines:
            yield from ((blank_line, None) for blank_line in blank_lines)
            del blank_lines[:]
        if has_value or (quoted_blank_is_value and raw_cells == [""]):
            table_has_started = True
            yield line, raw_cells
        else:
            yield line, None


class _ColumnCollector:
    """Takes rows of `row_length` raw cells, and gives columns of normalized cells.

    The cells of all rows are kept in one flat list, which is faster and smaller than a list for
    each row.
    """

    def __init__(self, file_name: str, row_length: int) -> None:
        self.line_numbers = array("I")
        self._file_name = file_name
        self._row_length = row_length
        self._cells: list[str] = []
        self._raw_batch: list[str] = []
        self._cache = _NormalizedCells()

    def add_row(self, line: int, raw_cells: list[str]) -> None:
        """Append the row that starts on `line` of the file."""
        self.line_numbers.append(line)
        self._raw_batch += raw_cells
        if len(self._raw_batch) > _BATCH_SIZE:
            self._normalize_batch()

    def to_columns(self) -> list[list[str]]:
        """Return the cells of all the rows that were added, as one list for each column."""
        self._normalize_batch()
        return [self._cells[index :: self._row_length] for index in range(self._row_length)]

    def _normalize_batch(self) -> None:
        """Move the waiting raw cells to the finished ones, and check the limit on cells."""
        self._cells += map(self._cache.__getitem__, self._raw_batch)
        self._raw_batch = []
        limits.check_limit(self._file_name, len(self._cells), "cells or more", limits.MAX_CELLS)
        if len(self._cache) > _MAX_CACHED_CELLS:
            self._cache.clear()


class _NormalizedCells(dict[str, str]):
    """A cache of `normalize_cell`, through which all equal cells share one string in memory."""

    def __missing__(self, raw_cell: str) -> str:
        cell = normalize_cell(raw_cell)
        self[raw_cell] = cell
        return cell
