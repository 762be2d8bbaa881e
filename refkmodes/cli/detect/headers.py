"""Work out how many rows a CSV table's header has, and whether its rows have names. Survey tools
export two or three header rows. `records` are the table's parsed rows, from its header on. Blank
lines are not among them, but the record after one has `follows_blank` set.
"""

from collections import Counter
from collections.abc import Sequence
from itertools import takewhile, zip_longest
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

    The first row always does. A later one possibly does if it resembles a survey's header row, and
    certainly does if no respondent would have written it. Under the first row `Q1,Q2`:
        second row                      result
        red,S                           certain=1, possible=1
        Strongly disagree,Not at all    certain=1, possible=2
        Which colour?,Which size?       certain=2, possible=2
    """
    # Qualtrics ends its header with a row of cells like {"ImportId":"QID1"}, which leaves no doubt.
    for row_count, record in enumerate(records[1:_MAX_HEADER_ROWS], start=2):
        if holds_import_ids(record):
            return HeaderRowCount(certain=row_count, possible=row_count)

    later_rows = (_cells_in_context(records, index) for index in range(1, _MAX_HEADER_ROWS))
    possible_rows = list(takewhile(resembles_header_row, later_rows))
    certain_rows = list(takewhile(is_clear_header_row, possible_rows))
    return HeaderRowCount(certain=1 + len(certain_rows), possible=1 + len(possible_rows))


def has_row_names(records: Sequence[Record]) -> bool:
    """Return whether each row starts with a name of its own that has no cell in the header.

    R writes its tables in this way:
        colour,size
        Fiat,red,S
        Saab,red,L
        Audi,blue,S

    The first line could also be a title that happens to be one cell short. The second line would
    then be the header, so the result is True only if that line looks like data.
    """
    header = records[0].cells
    rows = [record.cells for record in records[1:]]
    if "" in header or not _have_extra_name_cell(rows, header_length=len(header)):
        return False
    if records[1].follows_blank:  # a blank line sets a title apart
        return False
    if all(row[0].isdecimal() for row in rows):  # numbered rows are all data
        return True
    if len(header) == 1:  # a lone cell is more often a title than a header
        return False
    return first_row_recurs(records[1:])  # as "red" does, whereas a column's name would not


def _have_extra_name_cell(rows: Sequence[list[str]], header_length: int) -> bool:
    """Return whether all rows have one cell more than the header, and unique first cells.

    The result is False if the rows are too few to tell, or if the extra cell only comes from a
    separator at the end of every row.
    """
    if len(rows) < _MIN_NAMED_ROWS or any(len(row) != header_length + 1 for row in rows):
        return False
    are_names_unique = len({row[0] for row in rows}) == len(rows)
    is_last_column_used = any(row[-1] for row in rows)
    return are_names_unique and is_last_column_used


def first_row_recurs(records: Sequence[Record]) -> bool:
    """Return whether a cell of the first record comes again in its column, as in rows of data.

    That holds for `red,S` above `red,L`, but not for the header `colour,size`.
    """
    columns = zip_longest(*(record.cells for record in records))  # a short row is filled with None
    return any(top is not None and top in below for top, *below in columns)


def _cells_in_context(records: Sequence[Record], index: int) -> list[CandidateCell]:
    """Return the cells of `records[index]`, ready for testing whether it is a further header row.

    Each cell comes with its column's name, from the records above, and with the counts of the
    values below it. The list is empty if the record cannot be a header row, or too few follow it.
    """
    records_below = records[index + 1 :]
    if len(records_below) < _MIN_ROWS_BELOW:
        return []
    record = records[index]
    names = join_header_rows(records[:index])  # one name for each column
    if record.follows_blank or len(record.cells) != len(names):
        return []
    if len(names) == 1:  # a survey export has several columns
        return []

    # The next record may be one more header row, so it is left out if enough others remain.
    if len(records_below) >= _PLENTY_OF_ROWS:
        records_below = records_below[1:]
    columns_below = zip_longest(*(row.cells for row in records_below), fillvalue="")
    value_counts = [Counter(column) for column in columns_below]
    while len(value_counts) < len(names):  # a column that no row below reaches counts as empty
        value_counts.append(Counter([""]))
    return [
        CandidateCell(name, text, below)
        for name, text, below in zip(names, record.cells, value_counts, strict=False)
    ]
