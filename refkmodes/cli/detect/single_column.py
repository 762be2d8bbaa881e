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

_MAX_SHARE_OF_REPEATED_HEADERS = 1 / 8  # a header comes again where files were joined, but rarely


def is_single_column(sample: str, separator: str, *, has_header: bool) -> bool:
    """Return whether `sample` is one column, although most of its lines contain `separator`.

    Its first line has none. The others are lists of items, or numbers with a decimal comma:
        tags        price
        a;b         1,5
        a;c         2,25

    If the answer is no, such a first line is a title above a table of several columns.
    """
    first_line = next((line for line in iterate_lines(sample) if not line.isspace()), "")
    if separator in first_line:
        return False
    try:
        splitter = RecordSplitter(sample, file_name="", separator=separator)
        records = splitter.first_records(first_line=1, count=SAMPLE_SIZE)
    except InputError:  # reading the file will report it, with the right line
        return False
    first_wide_index = next((i for i, record in enumerate(records) if len(record.cells) > 1), None)
    if first_wide_index is None:
        return False
    is_title_set_apart = any(record.follows_blank for record in records[1 : first_wide_index + 1])
    if is_title_set_apart:
        return False

    rows = records[1:] if has_header else records
    # A program that quotes cells would have quoted a number with a decimal comma.
    may_have_decimal_commas = separator == "," and '"' not in sample
    if may_have_decimal_commas and all(map(_is_decimal_number, rows)):
        return True
    return _are_lists(records, first_wide_index, has_header=has_header)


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

    They are lists if a record looks like data, although a table could not have it as a row.
    """
    # A row of a table may have empty or equal cells, but a list has neither.
    if has_row_names(records) or not all(are_distinct_names(record.cells) for record in records):
        return False
    non_rows = [record for record in records[first_wide_index:] if len(record.cells) == 1]
    if has_header:
        non_rows.append(records[first_wide_index])  # the table's header
    else:
        non_rows.append(records[0])  # the table's title
    return any(_is_like_other_rows(record, records) for record in non_rows)


def _is_like_other_rows(record: Record, records: Sequence[Record]) -> bool:
    """Return whether `record`, which is one of `records`, looks like data and not like a header.

    It does if it has more copies than a header has in files that were joined. It also does if its
    first cell, and at least half of all its cells, occur in the records that differ from it.
    """
    copy_count = sum(other.cells == record.cells for other in records) - 1
    if copy_count / len(records) > _MAX_SHARE_OF_REPEATED_HEADERS:
        return True
    other_cells = set()
    for other in records:
        if other.cells != record.cells:
            other_cells.update(other.cells)
    recurring_count = sum(cell in other_cells for cell in record.cells)
    return record.cells[0] in other_cells and 2 * recurring_count >= len(record.cells)
