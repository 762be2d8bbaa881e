"""Recognise a single CSV column that looks like several, and several that look like one. A
record is one parsed row of the file, and a `sample` is the text at the top of the file.
`has_header` is False if the user has said that the file has no header.
"""

import re
from collections.abc import Sequence
from itertools import chain, dropwhile

from refkmodes.cli.column_names import are_distinct_names
from refkmodes.cli.detect.headers import has_row_names
from refkmodes.cli.detect.separators import SAMPLE_SIZE, sample_text, splits_at_runs_of_spaces
from refkmodes.cli.records import Record, RecordSplitter, iterate_lines
from refkmodes.errors import InputError

_DECIMAL_NUMBER = r"[+-]?\d+(,\d+)?"  # such as 7 or -1,5
_MAX_SHARE_OF_REPEATED_HEADERS = 1 / 8  # a header comes again where files were joined, but rarely


def is_single_column(sample: str, separator: str, *, has_header: bool) -> bool:
    """Return whether `sample` is one column, although most of its lines contain `separator`.

    The first line must have no separator. The lines below it must be numbers with a decimal comma,
    such as `1,5`, or else lists, as here:
        tags
        a;b
        a;c
    """
    first_line = next((line for line in iterate_lines(sample) if not line.isspace()), "")
    if separator in first_line:
        return False
    splitter = RecordSplitter(sample, file_name="", separator=separator)
    try:
        records = splitter.first_records(first_line=1, count=SAMPLE_SIZE)
    except InputError:  # reading the file will report it, with the file's name and the right line
        return False

    wide_indexes = [index for index, record in enumerate(records) if len(record.cells) > 1]
    if not wide_indexes:  # every separator is inside quotes, so no line would be split anyway
        return False
    # A blank line above the first record of several cells sets a title apart from a table.
    if any(record.follows_blank for record in records[1 : wide_indexes[0] + 1]):
        return False

    if separator == "," and '"' not in sample:  # a file with quotes would have "1,5" in quotes
        rows = records[1:] if has_header else records
        if all(re.fullmatch(_DECIMAL_NUMBER, ",".join(row.cells)) for row in rows):
            return True
    return _are_lists(records, has_header=has_header)


def looks_space_separated(text: str, records: Sequence[Record], *, has_header: bool) -> bool:
    """Return whether a table was read as one column, but splits evenly at spaces.

    `text` is the whole file, and `records` are the table's first rows as they were read, such as:
        colour size
        red S
        blue L
    """
    has_second_column = any(any(record.cells[1:]) for record in records)
    has_one_word_header = has_header and " " not in records[0].cells[0]  # as "city" over "New York"
    if has_second_column or has_one_word_header:
        return False
    return splits_at_runs_of_spaces(sample_text(text, first_line=records[0].line))


def _are_lists(records: Sequence[Record], *, has_header: bool) -> bool:
    """Return whether the records are one column of lists, rather than a title above a table.

    At least one record must have several cells. Read as a table, the records would be:
        tags    a title
        a;b     the header
        b;c     a row
        a       a footnote

    A real header or footnote has words of its own. So these are lists if the header or any footnote
    recurs: it has many copies, or other records hold its first cell and half of its cells.
    """
    if not all(are_distinct_names(record.cells) for record in records):
        return False  # a list has no empty or repeated item
    if has_row_names(records):
        return False  # it is a table whose first cells name its rows, as R writes them
    below_titles = list(dropwhile(lambda record: len(record.cells) == 1, records))
    footnotes = [record for record in below_titles if len(record.cells) == 1]
    # Without a header, the first record is tested in its place, whether it is a title or a row.
    heading = below_titles[0] if has_header else records[0]
    return any(_recurs_in_other_records(record, records) for record in [heading, *footnotes])


def _recurs_in_other_records(record: Record, records: Sequence[Record]) -> bool:
    """Return whether `record` comes again among `records`, as data does and a header does not.

    It may come again as a whole, in many exact copies. Or it may come again in parts: the records
    that differ from it contain its first cell, and at least half of its cells. For example, `a;b`
    recurs in `c;a` and `c;d`, but `name;size` does not. `records` include `record` itself.
    """
    copy_count = sum(other.cells == record.cells for other in records) - 1
    if copy_count / len(records) > _MAX_SHARE_OF_REPEATED_HEADERS:
        return True

    different_rows = [other.cells for other in records if other.cells != record.cells]
    cells_elsewhere = set(chain.from_iterable(different_rows))
    recurring_count = sum(cell in cells_elsewhere for cell in record.cells)
    return record.cells[0] in cells_elsewhere and recurring_count >= len(record.cells) / 2
