"""Recognise a single column that looks like several, and several columns that look like one."""

from collections.abc import Sequence

from refkmodes.cli.column_names import are_distinct_names
from refkmodes.cli.detect.headers import has_row_names
from refkmodes.cli.detect.separators import SAMPLE_SIZE, sample_text, splits_at_runs_of_spaces
from refkmodes.cli.layout import LayoutFlags
from refkmodes.cli.records import Record, RecordSplitter, iterate_lines
from refkmodes.errors import InputError

_MIN_ROWS_PER_HEADER = 8  # a header that comes again in joined files is at least this rare


def holds_lists(sample: str, separator: str, *, has_header: bool) -> bool:
    """Return whether `sample` is one column in which `separator` joins the items of a list.

        tags
        a;b
        a;c

    The other reading is a title above a table. It is rejected if it would treat data as a header
    or a title, which shows in items that come again in other lines.
    """
    first_line = next((line for line in iterate_lines(sample) if not line.isspace()), "")
    if separator in first_line:
        return False
    try:
        records = RecordSplitter(sample, "", separator).first_records(1, SAMPLE_SIZE)
    except InputError:  # reading the file will report it, with the right line
        return False
    split_indexes = [index for index, record in enumerate(records) if len(record.cells) > 1]
    if not split_indexes or has_row_names(records):
        return False
    first_split = split_indexes[0]
    is_set_off = any(record.follows_blank for record in records[1 : first_split + 1])
    # A row of a table may have empty or equal cells, but a list has neither.
    if is_set_off or not all(are_distinct_names(record.cells) for record in records):
        return False

    # A lone item among the lists would be a ragged row of a table.
    lone_items = [record for record in records[first_split:] if len(record.cells) == 1]
    first_lost_row = records[first_split] if has_header else records[0]
    return any(_is_like_other_rows(record, records) for record in [first_lost_row, *lone_items])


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


def _is_like_other_rows(record: Record, records: Sequence[Record]) -> bool:
    """Return whether the record's first cell, and half of all its cells, occur in other records.

    The two halves of a number with a decimal comma, as in 1,5, count as data in any case.
    """
    if len(record.cells) == 2 and all(cell.isdecimal() for cell in record.cells):
        return True
    copy_count = sum(other.cells == record.cells for other in records) - 1
    if copy_count * _MIN_ROWS_PER_HEADER > len(records):
        return True
    other_cells = set()
    for other in records:
        if other.cells != record.cells:
            other_cells.update(other.cells)
    recurring_count = sum(cell in other_cells for cell in record.cells)
    return record.cells[0] in other_cells and 2 * recurring_count >= len(record.cells)
