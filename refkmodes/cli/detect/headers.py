"""Work out how many rows a table's header has, and whether the rows have names.

Survey tools export two or three header rows. Each function here takes the records of a table
from its first header row on, unless it says otherwise.
"""

from collections import Counter
from collections.abc import Sequence
from itertools import zip_longest
from typing import NamedTuple

from refkmodes.cli.column_names import (
    are_distinct_names,
    holds_import_ids,
    is_response_label,
    join_header_rows,
)
from refkmodes.cli.detect.survey_rows import (
    CandidateCell,
    is_clear_header_row,
    resembles_header_row,
)
from refkmodes.cli.records import Record

_MAX_HEADER_ROWS = 3  # as Qualtrics has
_MIN_ROWS_BELOW = 2  # to compare a possible header row with
_MIN_NAMED_ROWS = 3  # with fewer rows, an extra cell in each is as likely a slip


class HeaderRowCount(NamedTuple):
    """How many rows a header has. The two numbers differ if a row may be either header or data."""

    certain: int
    possible: int


def count_header_rows(records: Sequence[Record]) -> HeaderRowCount:
    """Count the header rows: 1, unless the next rows look like a survey export's.

    Qualtrics marks its last header row, which leaves no doubt:
        Q1,Q2
        Which colour?,Which size?
        {"ImportId":"QID1"},{"ImportId":"QID2"}
    """
    for row_count, record in enumerate(records[1:_MAX_HEADER_ROWS], start=2):
        if holds_import_ids(record):
            return HeaderRowCount(certain=row_count, possible=row_count)

    certain = 1
    possible = 1
    while possible < _MAX_HEADER_ROWS:
        next_row = _compare_next_row(records, header_rows=possible)
        if not resembles_header_row(next_row):
            break
        if certain == possible and is_clear_header_row(next_row):
            certain += 1
        possible += 1
    return HeaderRowCount(certain, possible)


def is_complete_header(record: Record) -> bool:
    """Return whether this record alone names every column, except perhaps the first."""
    return are_distinct_names(record.cells[1:]) and not any(map(is_response_label, record.cells))


def labels_tick_boxes(records: Sequence[Record]) -> bool:
    """Return whether a cell of the first record is the only value that its column has below.

    That is how a column of tick boxes is exported:
        id,Milk,Sugar
        1,Milk,
        2,Milk,Sugar
    """
    columns = zip_longest(*(record.cells for record in records), fillvalue="")
    return any(top and set(below) - {""} == {top} for top, *below in columns)


def has_row_names(records: Sequence[Record]) -> bool:
    """Return whether each row starts with a name of its own that has no cell in the header.

    R writes its tables so:
        "colour","size"
        "1","red","S"
        "2","red","L"
    """
    header = records[0].cells
    rows = [record.cells for record in records[1:]]
    if len(rows) < _MIN_NAMED_ROWS or any(len(row) != len(header) + 1 for row in rows):
        return False
    row_names = [row[0] for row in rows]
    extra_cell_is_empty = not any(row[-1] for row in rows)  # from a trailing separator
    if not all(header) or len(set(row_names)) < len(rows) or extra_cell_is_empty:
        return False

    # What remains to rule out is a short title above a header, so the second record must be data.
    if records[1].follows_blank:
        return False
    if all(name.isdecimal() for name in row_names):
        return True
    first_row_recurs = any(top in below for top, *below in zip(*rows, strict=True))
    return first_row_recurs and len(header) > 1


def _compare_next_row(records: Sequence[Record], header_rows: int) -> list[CandidateCell]:
    """Pair each cell of the row after the first `header_rows` with its name and its column.

    The list is empty if that row cannot be a header row, or too few rows are left to tell.
    """
    rest = records[header_rows:]
    if len(rest) <= _MIN_ROWS_BELOW or rest[0].follows_blank:
        return []
    names = join_header_rows(records[:header_rows])
    row = rest[0].cells
    if len(row) != len(names) or len(row) < 2:
        return []

    # The row after this one may be a header row too, so leave it out if there are plenty.
    records_below = rest[2:] if len(rest) > 2 * _MAX_HEADER_ROWS else rest[1:]
    columns_below = zip_longest(*(record.cells for record in records_below), fillvalue="")
    counts = [Counter(column) for column in columns_below]
    while len(counts) < len(row):
        counts.append(Counter([""]))
    return list(map(CandidateCell, names, row, counts))
