"""Collect the body of a CSV table, which is the rows below its header, into columns of one length.
A record is one parsed row of the file, and its raw cells still have their spaces. An empty row has
only empty cells, as `,,` has, whereas a blank line has not even a separator.
"""

from array import array
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from refkmodes.cli import limits
from refkmodes.cli.layout import Layout
from refkmodes.cli.read.row_lengths import RowLengthChecker, count_cells_to_last_name, pad_or_cut
from refkmodes.cli.records import Record, RecordSplitter, allowing_long_cells, normalize_cell
from refkmodes.errors import InputError

_BATCH_SIZE = 2**16  # cells that are normalized at a time, so that few raw ones are in memory
_MAX_CACHED_CELLS = 2**17  # a column of identifiers would fill a cache of any size


class Body(NamedTuple):
    """The rows of a table, stored by column."""

    column_values: list[list[str]]
    first_line: int  # the line from which the rows were read
    line_numbers: Sequence[int]  # for each row, the line on which it starts
    empty_row_lines: Sequence[int]  # of the rows of empty cells that were left out
    line_with_extra_separator: int | None  # of the first row to end in one that others lack


class _CollectedRows(NamedTuple):
    """The rows below the header, before their lengths are judged."""

    columns: list[list[str]]
    line_numbers: Sequence[int]
    empty_row_lines: Sequence[int]  # of those that were left out


def read_body(splitter: RecordSplitter, layout: Layout, top_records: Sequence[Record]) -> Body:
    """Read the rows below the header, and return them as columns, with their line numbers.

    `splitter` holds the file's text. `top_records` are the rows of the header, or the first row of
    data if there is no header. Last columns with no name and no value are dropped. Raises
    InputError if a row is "ragged", with too few cells or too many, or if there are no rows.
    """
    header_records = top_records[: layout.header_rows]
    first_line = header_records[-1].last_line + 1 if header_records else layout.first_line
    # The checker notes each row's length while the rows are collected, and judges them afterwards.
    length_checker = RowLengthChecker(splitter.file_name, layout, first_record=top_records[0])
    with allowing_long_cells():
        rows = _collect_rows(splitter, first_line, layout, length_checker)

    # The header `a,b,` above the row `1,2,` gives three columns, of which the last is dropped.
    columns = _drop_unused_last_columns(rows.columns, header_records, layout)
    # Only now is it known how many cells a row needs: under that header, `1,2` has enough.
    length_checker.refuse_ragged_rows(column_count=len(columns))
    if not rows.line_numbers:
        raise InputError(
            f"{splitter.file_name} has a header on line {top_records[0].line} but no rows. "
            "If that line is data, pass --no-header."
        )
    return Body(
        column_values=columns,
        first_line=first_line,
        line_numbers=rows.line_numbers,
        empty_row_lines=rows.empty_row_lines,
        # For a warning on a row such as `1,2,` among rows such as `1,2`.
        line_with_extra_separator=length_checker.first_line_with_extra_separator(),
    )


def _drop_unused_last_columns(
    columns: list[list[str]], header_records: Sequence[Record], layout: Layout
) -> list[list[str]]:
    """Return `columns` without any at the end that have neither a name nor a value.

    A separator at the end of every line makes such a column. The first column is always kept.
    """
    counts_to_last_name = [count_cells_to_last_name(record, layout) for record in header_records]
    min_kept_count = max([1, *counts_to_last_name])
    kept_count = len(columns)
    while kept_count > min_kept_count and not any(columns[kept_count - 1]):
        kept_count -= 1
    return columns[:kept_count]


def _collect_rows(
    splitter: RecordSplitter, first_line: int, layout: Layout, checker: RowLengthChecker
) -> _CollectedRows:
    """Return the rows from `first_line` on as columns, with their line numbers.

    Each row is padded or cut to one length. `checker` notes its real length first, so that the
    caller can refuse ragged rows. Empty rows are kept if the layout says so. Otherwise only their
    line numbers are returned.
    """
    row_length = checker.expected_length
    collector = _ColumnCollector(splitter.file_name, row_length)
    empty_row_lines = array("I")
    records = splitter.split(first_line)
    # Blank lines are passed over, except in a table of one column, where they are empty rows.
    rows = _iterate_rows(records) if row_length > 1 else _iterate_one_column_rows(records, layout)
    for line, raw_cells in rows:
        if raw_cells is None:  # an empty row
            if layout.keep_empty_rows:
                collector.add_row(line, [""] * row_length)
            else:
                empty_row_lines.append(line)
        elif len(raw_cells) == row_length and checker.has_seen_expected_length:
            collector.add_row(line, raw_cells)  # For speed, the checker sees only one such row.
        else:
            checker.record_row(line, raw_cells)
            collector.add_row(line, pad_or_cut(raw_cells, row_length))
    return _CollectedRows(collector.to_columns(), collector.line_numbers, empty_row_lines)


def _iterate_rows(
    records: Iterator[tuple[int, int, list[str]]],
) -> Iterator[tuple[int, list[str] | None]]:
    """Yield (line, raw cells) for each row, or (line, None) for an empty row such as `,,`.

    `records` are (line, last line, raw cells). Blank lines among them are passed over.
    """
    for line, _, raw_cells in records:
        # Testing the first cell alone settles most rows, and saves joining them.
        if raw_cells and (raw_cells[0].strip() or "".join(raw_cells).strip()):
            yield line, raw_cells
        elif not _is_blank_line(raw_cells):
            yield line, None


def _iterate_one_column_rows(
    records: Iterator[tuple[int, int, list[str]]], layout: Layout
) -> Iterator[tuple[int, list[str] | None]]:
    """Yield (line, raw cells) for each row of a one-column table, or (line, None) for an empty row.

    `records` are (line, last line, raw cells). Many programs write an empty cell as a blank line,
    so a blank line inside the table counts as an empty row. Blank lines below the last row are
    passed over. Without a header, so are the blank lines above the first value.
    """
    if layout.header_rows == 0:
        records = _drop_blank_lines_above_first_value(records, layout)
    pending_blank_lines = array("I")  # held back until another row shows that the table goes on
    for line, _, raw_cells in records:
        if _is_blank_line(raw_cells):
            pending_blank_lines.append(line)
            continue
        if pending_blank_lines:
            for blank_line in pending_blank_lines:
                yield blank_line, None
            pending_blank_lines = array("I")
        yield line, (raw_cells if _has_value(raw_cells, layout) else None)


def _drop_blank_lines_above_first_value(
    records: Iterator[tuple[int, int, list[str]]], layout: Layout
) -> Iterator[tuple[int, int, list[str]]]:
    """Yield all `records` except the blank lines above the first row that has a value.

    A record is (line, last line, raw cells).

        (blank line)    dropped
        ,               kept: an empty row, which is not blank and has no value
        (blank line)    dropped
        red             kept: the first value
        (blank line)    kept
    """
    for line, last_line, raw_cells in records:
        if not _is_blank_line(raw_cells):
            yield line, last_line, raw_cells
        if _has_value(raw_cells, layout):
            break
    yield from records  # the rest, with its blank lines


def _has_value(raw_cells: list[str], layout: Layout) -> bool:
    """Return whether a row of a one-column table has text, or is a `""` that counts as a value."""
    has_text = "".join(raw_cells).strip() != ""
    return has_text or (raw_cells == [""] and layout.keep_quoted_blanks)


def _is_blank_line(raw_cells: list[str]) -> bool:
    """Return whether the line has nothing but spaces: no separator, and not even `""`."""
    return not raw_cells or (len(raw_cells) == 1 and raw_cells[0].isspace())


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
