"""Work out how many rows a CSV table's header has, and whether its rows have names. Survey tools
export two or three header rows.

The functions take records, which are the table's parsed rows from its header on. Blank lines are
not among them, but the record after one has `follows_blank` set.
"""

from collections import Counter
from collections.abc import Iterator, Sequence
from itertools import takewhile, zip_longest
from typing import NamedTuple

from refkmodes.cli.column_names import holds_import_ids, join_header_rows
from refkmodes.cli.detect.survey_rows import (
    CandidateCell,
    is_clear_header_row,
    resembles_header_row,
)
from refkmodes.cli.records import Record

_MAX_HEADER_ROWS = 3  # as Qualtrics has
_MIN_ROWS_TO_COMPARE = 2  # below a possible header row
_ENOUGH_ROWS_TO_SPARE_ONE = 6  # in that comparison
_MIN_NAMED_ROWS = 3  # with fewer rows, an extra cell in each is as likely a slip


class HeaderRowCount(NamedTuple):
    """How many rows a header has. The two numbers differ if a row may be either header or data."""

    certain_count: int
    possible_count: int


def count_header_rows(records: Sequence[Record]) -> HeaderRowCount:
    """Count the rows that certainly belong to the header, and those that possibly do.

    The first row is always certain. Under `Q1,Q2`, a second row `Which colour?,Which size?` is
    certain too. `Strongly disagree,Not at all` is only possible, since it may hold rare answers.
    """
    # Qualtrics ends its header with a row of cells like {"ImportId":"QID1"}, which leaves no doubt.
    for row_count, record in enumerate(records[1:_MAX_HEADER_ROWS], start=2):
        if holds_import_ids(record):
            return HeaderRowCount(certain_count=row_count, possible_count=row_count)

    second_and_third_row = _iterate_candidate_rows(records)
    possible_rows = list(takewhile(resembles_header_row, second_and_third_row))
    certain_rows = list(takewhile(is_clear_header_row, possible_rows))
    return HeaderRowCount(
        certain_count=1 + len(certain_rows), possible_count=1 + len(possible_rows)
    )


def has_row_names(records: Sequence[Record]) -> bool:
    """Return whether each row starts with a name of its own that has no cell in the header.

    R writes its tables in this way:

        colour,size
        Fiat,red,S
        Saab,red,L
        Audi,blue,S
    """
    header = records[0].cells
    rows = [record.cells for record in records[1:]]
    if "" in header:  # R names every column, whereas a title is often padded with empty cells
        return False
    if len(rows) < _MIN_NAMED_ROWS or not _have_extra_name_cell(rows, header_length=len(header)):
        return False
    return not _may_be_title_above_header(records)


def _may_be_title_above_header(records: Sequence[Record]) -> bool:
    """Return whether a first record that is one cell shorter than the others may be a title.

    Cars,2024            a title, which is one cell short by chance
    make,colour,size     the real header
    Fiat,red,S
    """
    if records[1].follows_blank:  # a blank line sets a title apart
        return True
    if all(record.cells[0].isdecimal() for record in records[1:]):
        return False  # the second record starts with a number like the rest, so it is no header
    if len(records[0].cells) == 1:  # a lone cell is more often a title than a header
        return True
    return not first_row_looks_like_data(records[1:])  # then the second record may be the header


def _have_extra_name_cell(rows: Sequence[list[str]], header_length: int) -> bool:
    """Return whether all rows have one cell more than the header, and unique first cells.

    An extra cell does not count if it only comes from a separator at the end of every row.
    """
    if any(len(row) != header_length + 1 for row in rows):
        return False
    are_names_unique = len({row[0] for row in rows}) == len(rows)
    is_last_column_used = any(row[-1] for row in rows)
    return are_names_unique and is_last_column_used


def first_row_looks_like_data(records: Sequence[Record]) -> bool:
    """Return whether a cell of the first record comes again in its column, as a name would not.

    That holds for `red,S` above `red,L`, but not for the header `colour,size`.
    """
    columns = zip_longest(*(record.cells for record in records))  # a short row is filled with None
    return any(top is not None and top in below for top, *below in columns)


def _iterate_candidate_rows(records: Sequence[Record]) -> Iterator[list[CandidateCell]]:
    """Yield the cells of the second and then the third record, which may be further header rows.

    Each cell comes with its column's name, and with how often each value occurs in the data below.
    """
    column_count = len(records[0].cells)
    if column_count == 1:
        return  # a survey export has several columns
    for index, record in enumerate(records[1:_MAX_HEADER_ROWS], start=1):
        records_above, records_below = records[:index], records[index + 1 :]
        if record.follows_blank or len(record.cells) != column_count:
            return  # the rows of a header stand together, and have one length
        if len(records_below) < _MIN_ROWS_TO_COMPARE:
            return
        names = join_header_rows(records_above)
        value_counts = _count_values_by_column(_keep_likely_data(records_below), column_count)
        yield list(map(CandidateCell, names, record.cells, value_counts))


def _keep_likely_data(records: Sequence[Record]) -> Sequence[Record]:
    """Return the records without the first, which may be header too, if enough others remain."""
    return records[1:] if len(records) >= _ENOUGH_ROWS_TO_SPARE_ONE else records


def _count_values_by_column(records: Sequence[Record], column_count: int) -> list[Counter[str]]:
    """Return how often each value occurs, for each of the first `column_count` columns.

    A cell that a short record lacks counts as empty. A column that no record reaches counts as
    a single empty cell.
    """
    columns = list(zip_longest(*(record.cells for record in records), fillvalue=""))
    return [
        Counter(columns[index]) if index < len(columns) else Counter([""])
        for index in range(column_count)
    ]
