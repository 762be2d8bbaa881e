"""Recognise a single CSV column that looks like several, and several that look like one. A record
is one parsed row of the file that is not blank, and a sample is the text at the top of the file.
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


def would_split_single_column(sample: str, separator: str, *, has_header: bool) -> bool:
    r"""Return whether `sample` is a single column whose values happen to contain `separator`.

    Such values are numbers with a decimal comma, or lists whose items come again:

    >>> would_split_single_column("price\n1,5\n2,5\n", ",", has_header=True)
    True
    >>> would_split_single_column("travel\nbus;tram\ncar;bus\n", ";", has_header=True)
    True
    >>> would_split_single_column("Shirts\nhue;size\nred;S\n", ";", has_header=True)  # a title
    False
    """
    first_line = next((line for line in iterate_lines(sample) if not line.isspace()), "")
    if separator in first_line:
        return False  # a table starts like that, so even `1,5` on the first line is two cells
    records = _split_sample(sample, separator)
    if all(len(record.cells) == 1 for record in records):
        return False  # no value contains the separator
    if _has_title_set_apart(records):
        return False  # a line with a blank line below is a title, not a column's name

    data_records = records[1:] if has_header else records
    # A program that writes quotes would have quoted "1,5" too.
    may_have_decimal_commas = separator == "," and '"' not in sample
    if may_have_decimal_commas and all(map(_is_decimal_number, data_records)):
        return True
    return _are_lists_rather_than_table(records, has_header=has_header)


def looks_space_separated(text: str, records: Sequence[Record], *, has_header: bool) -> bool:
    """Return whether a table was read as one column, but splits evenly at spaces.

    `text` is the whole file, and `records` are the table's first rows as they were read. The lines
    `colour size` and `red S` give True. A header of one word, as `city` above `New York`, shows
    that the spaces are inside the values.
    """
    cells_after_first_column = chain.from_iterable(record.cells[1:] for record in records)
    if any(cells_after_first_column):
        return False
    has_one_word_header = has_header and " " not in records[0].cells[0]
    if has_one_word_header:
        return False
    return splits_at_runs_of_spaces(sample_text(text, first_line=records[0].line))


def _split_sample(sample: str, separator: str) -> list[Record]:
    """Return the first records of `sample`, or none if it cannot be split at `separator`."""
    splitter = RecordSplitter(sample, file_name="", separator=separator)
    try:
        return splitter.first_records(first_line=1, count=SAMPLE_SIZE)
    except InputError:  # reading the file will report it, with the file's name and the right line
        return []


def _has_title_set_apart(records: Sequence[Record]) -> bool:
    """Return whether the records open with one or more lines of a single cell, then a blank line.

    Such lines are the title of a table:

        Shirts

        hue;size
    """
    for record, next_record in pairwise(records):
        if len(record.cells) > 1:
            return False
        if next_record.follows_blank:
            return True
    return False


def _is_decimal_number(record: Record) -> bool:
    """Return whether a record that was split at commas is one number, as ["1", "5"] is 1,5."""
    return re.fullmatch(_DECIMAL_NUMBER, ",".join(record.cells)) is not None


def _are_lists_rather_than_table(records: Sequence[Record], *, has_header: bool) -> bool:
    """Return whether `records` are one column of lists, rather than a table below a title.

    The words of a table's header and footnotes do not come again, but the items of lists do. So
    this finds the records that would be header and footnotes, and looks for their words elsewhere:

        travel      would be the title
        bus;tram    would be the header, but "bus" comes again, so the result is True
        car;bus
        car         would be a footnote, but "car" comes again too

    Some record must have several cells. In a file without a header, the first record would be the
    title, so that one is tested in place of the header.
    """
    if has_row_names(records):  # a table as R writes it, whose header is one cell short
        return False
    if not all(are_distinct_names(record.cells) for record in records):
        return False  # `bus;;bus` is no list, since it has a gap and a repeat

    would_be_table = list(dropwhile(lambda record: len(record.cells) == 1, records))
    top_record = would_be_table[0] if has_header else records[0]
    would_be_footnotes = [record for record in would_be_table if len(record.cells) == 1]
    return any(_comes_again(record, records) for record in [top_record, *would_be_footnotes])


def _comes_again(record: Record, records: Sequence[Record]) -> bool:
    return _is_often_copied(record, records) or _shares_items_with_others(record, records)


def _is_often_copied(record: Record, records: Sequence[Record]) -> bool:
    """Return whether `records` hold too many exact copies of `record` for it to be a header."""
    copy_count = sum(other.cells == record.cells for other in records) - 1  # without itself
    return copy_count / len(records) > _MAX_SHARE_OF_REPEATED_HEADERS


def _shares_items_with_others(record: Record, records: Sequence[Record]) -> bool:
    """Return whether the first cell of `record`, and at least half of its cells, occur elsewhere.

    So `bus;tram` shares enough with `car;bus`. Exact copies of `record` do not count.
    """
    differing_rows = [other.cells for other in records if other.cells != record.cells]
    cells_elsewhere = set(chain.from_iterable(differing_rows))
    if record.cells[0] not in cells_elsewhere:
        return False  # a header's later names may also be values, as in `from;Oslo;Bergen`
    shared_count = sum(cell in cells_elsewhere for cell in record.cells)
    return shared_count >= len(record.cells) / 2
