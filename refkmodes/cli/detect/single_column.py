"""Recognise a single CSV column that looks like several, and several that look like one. A
record is one parsed row of the file.
"""

import re
from collections.abc import Sequence
from itertools import dropwhile

from refkmodes.cli.column_names import are_distinct_names
from refkmodes.cli.detect.headers import has_row_names
from refkmodes.cli.detect.separators import SAMPLE_SIZE, sample_text, splits_at_runs_of_spaces
from refkmodes.cli.layout import LayoutFlags
from refkmodes.cli.records import Record, RecordSplitter, iterate_lines
from refkmodes.errors import InputError

_MAX_SHARE_OF_REPEATED_HEADERS = 1 / 8  # a header comes again where files were joined, but rarely


def is_single_column(sample: str, separator: str, *, has_header: bool) -> bool:
    """Return whether `sample` is one column, although most of its lines contain `separator`.

    Its first line must have no separator, and no blank line may set it apart as a title. The other
    lines must be lists of items, or numbers with a decimal comma:
        tags        price
        a;b         1,5
        a;c         2,25
    """
    first_line = next((line for line in iterate_lines(sample) if not line.isspace()), "")
    if separator in first_line:
        return False
    records = _split_if_possible(sample, separator)
    if not _has_split_record_before_any_gap(records):
        return False

    rows = records[1:] if has_header else records
    # A program that quotes cells would have quoted a number with a decimal comma.
    may_have_decimal_commas = separator == "," and '"' not in sample
    are_decimal_numbers = may_have_decimal_commas and all(map(_is_decimal_number, rows))
    return are_decimal_numbers or _are_lists(records, has_header=has_header)


def _split_if_possible(sample: str, separator: str) -> list[Record]:
    """Return the first records of `sample`, or [] if it is not valid CSV with this separator."""
    try:
        splitter = RecordSplitter(sample, file_name="", separator=separator)
        return splitter.first_records(first_line=1, count=SAMPLE_SIZE)
    except InputError:  # reading the file will report it, with the file's name and the right line
        return []


def _has_split_record_before_any_gap(records: Sequence[Record]) -> bool:
    """Return whether a record has several cells, and no blank line parts it from the first one.

    Such a blank line would set a title apart from its table.
    """
    for index, record in enumerate(records):
        if index > 0 and record.follows_blank:
            return False
        if len(record.cells) > 1:
            return True
    return False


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


def _are_lists(records: Sequence[Record], *, has_header: bool) -> bool:
    """Return whether the records are lists of items in one column, and not a title and a table.

    `records` open with a single cell, and some later one has several. They are lists if a record
    that could not be a row of such a table looks just like the other rows:
        tags
        a;b     would be the table's header, but its items come again below
        b;c
        a       would be too short for the table, but its item occurs in other rows
    """
    has_empty_or_repeated_item = not all(are_distinct_names(record.cells) for record in records)
    if has_empty_or_repeated_item or has_row_names(records):
        return False
    table = list(dropwhile(lambda record: len(record.cells) == 1, records))
    non_rows = [record for record in table if len(record.cells) == 1]  # too short
    if has_header:
        non_rows.append(table[0])  # the header
    else:
        non_rows.append(records[0])  # the title
    return any(_is_like_other_rows(record, records) for record in non_rows)


def _is_like_other_rows(record: Record, records: Sequence[Record]) -> bool:
    """Return whether `record`, which is one of `records`, looks like data and not like a header.

    It does if the whole record is repeated often. It also does if its first cell, and at least
    half of all its cells, occur in the records that differ from it.
    """
    different_rows = [other.cells for other in records if other.cells != record.cells]
    repeat_count = sum(other.cells == record.cells for other in records) - 1  # not itself
    if repeat_count / len(records) > _MAX_SHARE_OF_REPEATED_HEADERS:
        return True
    cells_elsewhere = {cell for row in different_rows for cell in row}
    recurring_count = sum(cell in cells_elsewhere for cell in record.cells)
    half_recur = 2 * recurring_count >= len(record.cells)
    return record.cells[0] in cells_elsewhere and half_recur
