"""Recognise a single CSV column that looks like several, and several that look like one. A
record is one parsed row of the file.
"""

import re
from collections.abc import Sequence

from refkmodes.cli.column_names import are_distinct_names
from refkmodes.cli.detect.headers import has_row_names
from refkmodes.cli.detect.separators import SAMPLE_SIZE, sample_text, splits_at_runs_of_spaces
from refkmodes.cli.layout import LayoutFlags
from refkmodes.cli.records import Record, RecordSplitter, iterate_lines
from refkmodes.errors import InputError

_MIN_ROWS_PER_HEADER = 8  # a header that comes again in joined files is at least this rare


def is_single_column(sample: str, separator: str, *, has_header: bool) -> bool:
    """Return whether `sample` is one column, although most of its lines contain `separator`.

    Its first line has none. The others are lists of items, or numbers with a decimal comma:
        tags        price
        a;b         1,5
        a;c         2,25

    The other reading is a title above a table, as it is if a blank line follows that title.
    """
    first_line = next((line for line in iterate_lines(sample) if not line.isspace()), "")
    if separator in first_line:
        return False
    try:
        splitter = RecordSplitter(sample, file_name="", separator=separator)
        records = splitter.first_records(first_line=1, count=SAMPLE_SIZE)
    except InputError:  # reading the file will report it, with the right line
        return False
    split_indexes = [index for index, record in enumerate(records) if len(record.cells) > 1]
    if not split_indexes:
        return False
    if any(record.follows_blank for record in records[1 : split_indexes[0] + 1]):
        return False
    rows = records[1:] if has_header else records
    if separator == "," and '"' not in sample and all(map(_is_decimal_number, rows)):
        return True
    return _are_lists(records, split_indexes[0], has_header=has_header)


def looks_space_separated(text: str, records: Sequence[Record], flags: LayoutFlags) -> bool:
    """Return whether a table has one column only because a space is never guessed as separator.

    `records` are the first ones of the table, and `text` is that of the whole file.
        colour size
        red S
        blue L
    """
    if any(any(record.cells[1:]) for record in records):
        return False
    if not flags.no_header and " " not in records[0].cells[0]:
        return False
    return splits_at_runs_of_spaces(sample_text(text, records[0].line))


def _is_decimal_number(record: Record) -> bool:
    """Return whether the record is a number such as 7 or -1,5, which was split at its comma."""
    return re.fullmatch(r"[+-]?\d+(,\d+)?", ",".join(record.cells)) is not None


def _are_lists(records: Sequence[Record], first_wide_index: int, *, has_header: bool) -> bool:
    """Return whether the records are lists in one column, rather than a title and a table.

        tags
        a;b      <- `first_wide_index` is that of the first record with several cells
        b;c

    As a table, this would lose a line of data: the header "a;b", or without a header the title.
    A lone item further down would be an error. So they are lists if such a line is like the rest.
    """
    # A row of a table may have empty or equal cells, but a list has neither.
    if has_row_names(records) or not all(are_distinct_names(record.cells) for record in records):
        return False
    header_or_title = records[first_wide_index] if has_header else records[0]
    ragged_rows = [record for record in records[first_wide_index:] if len(record.cells) == 1]
    return any(_is_like_other_rows(record, records) for record in [header_or_title, *ragged_rows])


def _is_like_other_rows(record: Record, records: Sequence[Record]) -> bool:
    """Return whether `record`, which is one of `records`, looks like data and not like a header.

    It does if it has many copies. It also does if its first cell, and at least half of all its
    cells, occur somewhere in the records that differ from it.
    """
    copy_count = sum(other.cells == record.cells for other in records) - 1
    if copy_count * _MIN_ROWS_PER_HEADER > len(records):
        return True
    other_cells = set()
    for other in records:
        if other.cells != record.cells:
            other_cells.update(other.cells)
    recurring_count = sum(cell in other_cells for cell in record.cells)
    return record.cells[0] in other_cells and 2 * recurring_count >= len(record.cells)
