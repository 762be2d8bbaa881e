"""Work out how many rows a CSV table's header has, and whether its rows have names. Survey tools
export two or three header rows. `records` are the table's parsed rows, from its header on.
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
_PLENTY_OF_ROWS = 6  # enough for that comparison to do without one of them
_MIN_NAMED_ROWS = 3  # with fewer rows, an extra cell in each is as likely a slip


class HeaderRowCount(NamedTuple):
    """How many rows a header has. The two numbers differ if a row may be either header or data."""

    certain: int
    possible: int


def count_header_rows(records: Sequence[Record]) -> HeaderRowCount:
    """Count the rows that certainly belong to the header, and those that possibly do.

    Both counts start at 1. Each next row that resembles a header row is possible, and it is also
    certain if it and all above it clearly are one. Qualtrics' last header row settles both:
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
        next_row = _describe_next_row(records, header_rows=possible)
        if not resembles_header_row(next_row):
            break
        all_above_are_certain = certain == possible
        if all_above_are_certain and is_clear_header_row(next_row):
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
    if "" in header:
        return False
    if not any(row[-1] for row in rows):  # the extra cell comes from a trailing separator
        return False
    row_names = {row[0] for row in rows}
    if len(row_names) < len(rows):
        return False
    return not _may_be_title_above_header(records)


def _may_be_title_above_header(records: Sequence[Record]) -> bool:
    """Return whether the first record, which is one cell short of the others, may be a title.

    Sales,2024          a title, as the next      colour,size    a header, as the next
    city,plan,paid      record is a header        Fiat,red,S     record is data: "red"
    Oslo,basic,yes                                Saab,red,L     comes again below it
    """
    first_record, second_record = records[:2]
    rows = [record.cells for record in records[1:]]
    if second_record.follows_blank:  # a blank line sets a title apart
        return True
    if all(row[0].isdecimal() for row in rows):  # numbered rows are all data
        return False
    if len(first_record.cells) == 1:  # a lone cell is a title more often than not
        return True
    columns = zip(*rows, strict=True)
    second_record_is_data = any(column[0] in column[1:] for column in columns)
    return not second_record_is_data


def _describe_next_row(records: Sequence[Record], header_rows: int) -> list[CandidateCell]:
    """Return each cell of the row after the first `header_rows`, with what is above and below it.

    Above it is its column's name so far, and below it are the counts of that column's values.
    The list is empty if the row cannot belong to the header, or too few rows are left to tell.
    """
    records_below = records[header_rows + 1 :]
    if len(records_below) < _MIN_ROWS_BELOW:
        return []
    names = join_header_rows(records[:header_rows])
    candidate = records[header_rows]
    continues_header = not candidate.follows_blank and len(candidate.cells) == len(names)
    if not continues_header or len(names) == 1:  # a survey export has several columns
        return []
    if len(records_below) >= _PLENTY_OF_ROWS:
        records_below = records_below[1:]  # the first may be one more header row, and not data
    value_counts = _count_values_by_column(records_below, min_columns=len(names))
    return list(map(CandidateCell, names, candidate.cells, value_counts))


def _count_values_by_column(rows: Sequence[Record], min_columns: int) -> list[Counter[str]]:
    """Return how often each value occurs in each column of `rows`, where an absent cell is "".

    If the rows have fewer than `min_columns` columns, each further one counts as a single "".
    """
    columns = zip_longest(*(row.cells for row in rows), fillvalue="")
    value_counts = [Counter(column) for column in columns]
    while len(value_counts) < min_columns:
        value_counts.append(Counter([""]))
    return value_counts
