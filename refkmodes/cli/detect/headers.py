"""Work out how many rows a CSV table's header has, and whether its rows have names. Survey tools
export two or three header rows. `records` are the table's parsed rows, from its header on.
"""

from collections import Counter
from collections.abc import Sequence
from itertools import zip_longest
from typing import NamedTuple

from refkmodes.cli.column_names import (
    holds_import_ids,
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

    The first row always does. Below `Q1,Q2`, and above ordinary answers, a second row gives:
        red,S                                      certain=1, possible=1
        Strongly disagree,Not at all               certain=1, possible=2
        Which colour?,Which size?                  certain=2, possible=2
        {"ImportId":"QID1"},{"ImportId":"QID2"}    certain=2, possible=2
    """
    for row_count, record in enumerate(records[1:_MAX_HEADER_ROWS], start=2):
        if holds_import_ids(record):  # Qualtrics ends its header with this row
            return HeaderRowCount(certain=row_count, possible=row_count)

    certain = 1
    possible = 1
    for index in range(1, _MAX_HEADER_ROWS):
        cells = _cells_in_context(records, index)
        if not resembles_header_row(cells):
            break
        possible += 1
        all_above_are_certain = certain == index
        if all_above_are_certain and is_clear_header_row(cells):
            certain += 1
    return HeaderRowCount(certain, possible)


def has_row_names(records: Sequence[Record]) -> bool:
    """Return whether each row starts with a name of its own that has no cell in the header.

    R writes its tables so. They must be told from a title that is one cell short of its table:
        colour,size    a header, since the next      Sales,2024        a title, since the next
        Fiat,red,S     record is data: "red"         city,plan,paid    record is a header
        Saab,red,L     comes again below it          Oslo,basic,yes
    """
    header = records[0].cells
    rows = [record.cells for record in records[1:]]
    if len(rows) < _MIN_NAMED_ROWS or any(len(row) != len(header) + 1 for row in rows):
        return False
    row_names = {row[0] for row in rows}
    if "" in header or len(row_names) < len(rows):
        return False
    if not any(row[-1] for row in rows):  # the extra cell comes from a trailing separator
        return False

    if records[1].follows_blank:  # a blank line sets a title apart
        return False
    if all(name.isdecimal() for name in row_names):  # numbered rows are all data
        return True
    is_lone_cell = len(header) == 1  # which is a title more often than not
    return not is_lone_cell and first_row_recurs(records[1:])


def first_row_recurs(records: Sequence[Record]) -> bool:
    """Return whether a cell of the first record comes again in its column, as in rows of data.

    That holds for `red,S` above `red,L`, but not for the header `colour,size`.
    """
    columns = zip_longest(*(record.cells for record in records))  # a short row is filled with None
    return any(top is not None and top in below for top, *below in columns)


def _cells_in_context(records: Sequence[Record], index: int) -> list[CandidateCell]:
    """Return each cell of `records[index]`, with its column's name above and the values below.

    The records before `index` are the header so far. The list is empty if this record cannot
    continue that header, or if too few rows are left to tell.
    """
    records_below = records[index + 1 :]
    if len(records_below) < _MIN_ROWS_BELOW:
        return []
    names = join_header_rows(records[:index])
    record = records[index]
    continues_header = not record.follows_blank and len(record.cells) == len(names)
    if not continues_header or len(names) == 1:  # a survey export has several columns
        return []

    # The next record may be one more header row, so it is left out if enough others remain.
    if len(records_below) >= _PLENTY_OF_ROWS:
        records_below = records_below[1:]
    columns = zip_longest(*(row.cells for row in records_below), fillvalue="")
    value_counts = [Counter(column) for column in columns]
    while len(value_counts) < len(names):  # no row below reaches this column
        value_counts.append(Counter([""]))
    return list(map(CandidateCell, names, record.cells, value_counts))
