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
    """Return whether splitting `sample` at `separator` would cut up the values of a single column.

    Such values are decimal numbers like `1,5`, or lists like `bus;tram`. The first line must have
    no separator. `has_header` is False if the user said that the file has no column names.
    """
    first_line = next((line for line in iterate_lines(sample) if not line.isspace()), "")
    if separator in first_line:
        return False
    records = _split_sample(sample, separator)
    is_any_line_split = any(len(record.cells) > 1 for record in records)
    if not is_any_line_split or _has_title_set_apart(records):
        return False

    rows = records[1:] if has_header else records
    may_have_decimal_commas = separator == "," and '"' not in sample  # or "1,5" would be quoted
    if may_have_decimal_commas and all(map(_is_decimal_number, rows)):
        return True
    return _are_lists(records, has_header=has_header)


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


def _are_lists(records: Sequence[Record], *, has_header: bool) -> bool:
    """Return whether the records are one column of lists, rather than a title above a table.

    The test is to read them as a table. They are lists if its header or a footnote then looks like
    data, by using the same words as other records:

        travel      would be the title
        bus;tram    would be the header, but its words come again below
        tram;bus
    """
    if not all(are_distinct_names(record.cells) for record in records):
        return False  # a list has no empty or repeated item
    if has_row_names(records):
        return False  # it is a table whose first cells name its rows, as R writes them
    supposed_captions = _find_supposed_heading_and_footnotes(records, has_header=has_header)
    return any(_looks_like_data(caption, records) for caption in supposed_captions)


def _find_supposed_heading_and_footnotes(
    records: Sequence[Record], *, has_header: bool
) -> list[Record]:
    """Return the records that would be the heading and footnotes if `records` were a titled table.

    The heading is the table's header, or the title if `has_header` is False. At least one record
    must have several cells.

        Shirts      the title
        hue;size    the header: the first record of several cells
        red;S
        Draft       a footnote: any later record of one cell
    """
    table = list(dropwhile(lambda record: len(record.cells) == 1, records))
    heading = table[0] if has_header else records[0]
    footnotes = [record for record in table if len(record.cells) == 1]
    return [heading, *footnotes]


def _looks_like_data(record: Record, records: Sequence[Record]) -> bool:
    """Return whether the words of `record`, which is among `records`, come again as data's do.

    Either its exact copies are more than an eighth of the records, or differing records hold its
    first cell and at least half of all its cells. So `bus;tram` is data beside `car;bus`.
    """
    copy_count = sum(other.cells == record.cells for other in records) - 1  # without itself
    if copy_count / len(records) > _MAX_SHARE_OF_REPEATED_HEADERS:
        return True

    differing_rows = [other.cells for other in records if other.cells != record.cells]
    cells_elsewhere = set(chain.from_iterable(differing_rows))
    if record.cells[0] not in cells_elsewhere:
        return False  # a header's later names may also be values, as in `from;Oslo;Bergen`
    recurring_count = sum(cell in cells_elsewhere for cell in record.cells)
    return recurring_count >= len(record.cells) / 2
