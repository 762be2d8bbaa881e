"""Recognise a single CSV column that looks like several, and several that look like one. A
record is one parsed row of the file, and a `sample` is the text at the top of the file.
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

    Its first line has no separator, and the others are lists or numbers with a decimal comma:
        tags        price
        a;b         1,5
        a;c         2,25
    """
    first_line = next((line for line in iterate_lines(sample) if not line.isspace()), "")
    if separator in first_line:
        return False
    splitter = RecordSplitter(sample, file_name="", separator=separator)
    try:
        records = splitter.first_records(first_line=1, count=SAMPLE_SIZE)
    except InputError:  # reading the file will report it, with the file's name and the right line
        return False

    first_split = next((i for i, record in enumerate(records) if len(record.cells) > 1), None)
    if first_split is None:  # every separator is inside quotes
        return False
    if any(record.follows_blank for record in records[1 : first_split + 1]):
        return False  # the blank line sets a title apart from a table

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

                as one column    as a table
        tags    the header       a title
        a;b     a list           the header
        b;c     a list           a row
        a       a list           a row that is too short

    In a table, the header and any short row would be unlike the other rows. If one of them is
    like the others, as both are here, the records are lists.
    """
    if not all(are_distinct_names(record.cells) for record in records):
        return False  # a list has no empty or repeated item
    if has_row_names(records):
        return False  # the first cells are names of rows, as R writes them
    table = list(dropwhile(lambda record: len(record.cells) == 1, records))
    short_rows = [record for record in table if len(record.cells) == 1]
    heading = table[0] if has_header else records[0]  # a table without a header has only its title
    return any(_is_like_other_rows(record, records) for record in [heading, *short_rows])


def _is_like_other_rows(record: Record, records: Sequence[Record]) -> bool:
    """Return whether `record`, which is one of `records`, looks like data and not like a header.

    It does if it is repeated often, or if its first cell and at least half of all its cells occur
    in different rows. So `a;b` does among `c;a` and `c;d`, but `name;size` does not.
    """
    different_rows = [other.cells for other in records if other.cells != record.cells]
    repeat_count = len(records) - len(different_rows) - 1  # the record itself is no repeat
    if repeat_count / len(records) > _MAX_SHARE_OF_REPEATED_HEADERS:
        return True
    cells_elsewhere = set(chain.from_iterable(different_rows))
    recurring_count = sum(cell in cells_elsewhere for cell in record.cells)
    return record.cells[0] in cells_elsewhere and 2 * recurring_count >= len(record.cells)
