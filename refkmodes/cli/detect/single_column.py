"""Recognise a single CSV column that looks like several, and several that look like one.

A record is one parsed row of the file, and a sample is the text at the top of the file.
"""

import re
from collections.abc import Sequence
from itertools import chain, dropwhile, pairwise

from refkmodes.cli.column_names import are_distinct_names
from refkmodes.cli.detect.headers import has_row_names
from refkmodes.cli.detect.separators import SAMPLE_SIZE, sample_text, splits_at_runs_of_spaces
from refkmodes.cli.records import Record, RecordSplitter, iterate_lines
from refkmodes.errors import InputError

_DECIMAL_NUMBER = r"[+-]?\d+(,\d+)?"  # such as 7 or -1,5
_MAX_SHARE_OF_REPEATED_HEADERS = 1 / 8  # a header comes again where files were joined, but rarely


def is_single_column(sample: str, separator: str, *, has_header: bool) -> bool:
    """Return whether the text `sample` is one column, although its lines contain `separator`.

    The first line must have no separator. It is then either the name of a single column, or a
    title above a table:

        True: decimal commas    True: lists, whose items recur    False: a title and a table
        price                   tags                              Shirts
        1,5                     a;b                               hue;size
        2,25                    b;a                               red;S
    """
    first_line = next((line for line in iterate_lines(sample) if not line.isspace()), "")
    if separator in first_line:
        return False
    splitter = RecordSplitter(sample, file_name="", separator=separator)
    try:
        records = splitter.first_records(first_line=1, count=SAMPLE_SIZE)
    except InputError:  # reading the file will report it, with the file's name and the right line
        return False

    if all(len(record.cells) == 1 for record in records):
        return False  # any separator is inside quotes, so no line would be split anyway
    if _has_title_set_apart(records):
        return False
    rows = records[1:] if has_header else records
    may_have_decimal_commas = separator == "," and '"' not in sample  # or "1,5" would be quoted
    if may_have_decimal_commas and all(map(_is_decimal_number, rows)):
        return True
    return _are_lists(records, has_header=has_header)


def looks_space_separated(text: str, records: Sequence[Record], *, has_header: bool) -> bool:
    """Return whether a table was read as one column, but splits evenly at spaces.

    `text` is the whole file, and `records` are the table's first rows as they were read.

        True           False, since a header of one word shows that the spaces are inside values
        colour size    city
        red S          New York
        blue L         San Diego
    """
    cells_after_first_column = chain.from_iterable(record.cells[1:] for record in records)
    if any(cells_after_first_column):
        return False
    has_one_word_header = has_header and " " not in records[0].cells[0]
    if has_one_word_header:
        return False
    return splits_at_runs_of_spaces(sample_text(text, first_line=records[0].line))


def _has_title_set_apart(records: Sequence[Record]) -> bool:
    """Return whether a blank line lies between the first record and the first of several cells."""
    for record, next_record in pairwise(records):
        if len(record.cells) > 1:
            return False
        if next_record.follows_blank:
            return True
    return False


def _is_decimal_number(record: Record) -> bool:
    """Return whether a record that was split at commas is one number, as ["1", "5"] is 1,5."""
    return re.fullmatch(_DECIMAL_NUMBER, ",".join(record.cells)) is not None


def _are_lists(records: Sequence[Record], *, has_header: bool) -> bool:
    """Return whether the records are one column of lists, rather than a title above a table.

    The test is to read them as a table. A real header or footnote has words of its own, so the
    records are lists if the supposed header or any supposed footnote recurs in other records:

        read as       True, since bus and tram recur    False
        a title       travel                            Shirts
        the header    bus;tram                          hue;size
        a row         tram;bus                          red;S
        a footnote    car                               Draft

    At least one record must have several cells.
    """
    if not all(are_distinct_names(record.cells) for record in records):
        return False  # a list has no empty or repeated item
    if has_row_names(records):
        return False  # it is a table whose first cells name its rows, as R writes them

    table = list(dropwhile(lambda record: len(record.cells) == 1, records))
    footnotes = [record for record in table if len(record.cells) == 1]
    if any(_recurs_in_other_records(footnote, records) for footnote in footnotes):
        return True
    if has_header:
        return _recurs_in_other_records(table[0], records)
    # With no header to test, the question is whether the supposed title is really a list.
    return _recurs_in_other_records(records[0], records)


def _recurs_in_other_records(record: Record, records: Sequence[Record]) -> bool:
    """Return whether one of `records` comes again in the others, as data does and a header doesn't.

    Either it has many exact copies, or the records that differ from it hold, between them, at least
    half of its cells. That half must include its first cell.

        record    the other records    result
        a;b       a;b   and  c;d       True, since it has a copy among only three records
        a;b       c;a   and  c;d       True
        a;b       c;b   and  c;d       False, since its first cell does not come again
    """
    copy_count = sum(other.cells == record.cells for other in records) - 1
    if copy_count / len(records) > _MAX_SHARE_OF_REPEATED_HEADERS:
        return True

    different_rows = [other.cells for other in records if other.cells != record.cells]
    cells_elsewhere = set(chain.from_iterable(different_rows))
    recurring_count = sum(cell in cells_elsewhere for cell in record.cells)
    return record.cells[0] in cells_elsewhere and recurring_count >= len(record.cells) / 2
