"""Find where a table starts, below its preamble: a title, comments or details of the export."""

import re
from collections.abc import Sequence
from itertools import islice, takewhile

from refkmodes.cli.detect.headers import (
    count_header_rows,
    has_row_names,
    is_complete_header,
    labels_tick_boxes,
)
from refkmodes.cli.detect.separators import SAMPLE_SIZE, usual_width
from refkmodes.cli.layout import LayoutFlags
from refkmodes.cli.records import Record, RecordSplitter, iterate_lines
from refkmodes.cli.wording import format_ranges
from refkmodes.errors import InputError

_COMMENT_MARKS = ("#", "%", "//")
_SINGLE_QUOTED_COMMA = r"(?m)(^|,) *'[^'\n]*,"  # as in 'a,b', which ARFF allows and CSV does not


def count_comment_lines(text: str) -> int:
    """Return the number of lines in an opening block of comments, or 0 if there is no such block.

        # Exported on Monday
        # by the shop
        colour,size

    A single such line may be a header, so it is no block. If later lines start with a comment
    mark too, as in a column of colours like #f00, the marks are data.
    """
    block = list(takewhile(_is_comment_or_blank, iterate_lines(text)))
    comment_count = sum(not line.isspace() for line in block)
    later_lines = list(islice(iterate_lines(text, len(block) + 1), SAMPLE_SIZE))
    if comment_count < 2 or len(later_lines) < 2:
        return 0
    if any(line.startswith(_COMMENT_MARKS) for line in later_lines):
        return 0
    return len(block)


def find_commented_header(
    splitter: RecordSplitter, last_comment_line: int, records: Sequence[Record]
) -> Record | None:
    """Return the last comment as a record if it is the table's header, and otherwise None.

    `records` are those below the comments. The comment must have as many cells as the first of
    them, and that one must be data: some value of it comes again in its column.
        # colour,size
        red,S
        red,L
    """
    comment = next(iterate_lines(splitter.text, last_comment_line))
    if '"' in comment or comment.isspace() or last_comment_line in splitter.skip_lines:
        return None
    first_row = records[0].cells
    if comment.count(splitter.separator) + 1 != len(first_row):
        return None
    (header,) = splitter.first_records(last_comment_line, count=1)
    first_row_is_data = any(_share_a_value(first_row, record.cells) for record in records[1:])
    return header if len(header.cells) > 1 and first_row_is_data else None


def find_table_start(records: Sequence[Record], flags: LayoutFlags) -> int:
    """Return the index of the record at which the table starts: its header, if it has one."""
    title_count = count_title_records(records, has_header=not flags.no_header)
    if flags.no_header:
        return title_count

    # Two kinds of header have so few names that they would pass for titles.
    width = usual_width([record.cells for record in records])
    wide_indexes = [
        index
        for index, record in enumerate(records)
        if len(record.cells) == width and record.filled_count > 1
    ]
    if wide_indexes and wide_indexes[0] > 0:
        index_above = wide_indexes[0] - 1
        if has_row_names(records[index_above:]):
            return index_above
    for index in wide_indexes:
        if _starts_tall_header(records, index, title_count, flags.header_rows):
            return index
        if index >= title_count:
            break
    return title_count


def count_title_records(records: Sequence[Record], *, has_header: bool) -> int:
    """Return how many opening records are clearly above the table. In doubt, it is 0.

        Customers,,
        city,plan,paid
        Lyon,basic,yes

    A title has fewer cells filled than the table's first line would. Either it has far fewer,
    or a blank line comes between it and the table.
    """
    width = usual_width([record.cells for record in records])
    most_filled = max(record.filled_count for record in records if len(record.cells) == width)

    title_count = 0
    for index, record in enumerate(records[:-1]):
        is_comment = record.cells[0].startswith("#") and len(record.cells) != width
        if not is_comment and not _is_too_narrow(record, most_filled, has_header=has_header):
            break
        is_half_empty = has_header and 2 * record.filled_count <= most_filled
        is_clear_title = is_comment or record.filled_count == 1 or is_half_empty
        follows_titles = index == title_count
        if records[index + 1].follows_blank or (is_clear_title and follows_titles):
            title_count = index + 1

    # If the next record is no better a start, the supposed titles may be the table's after all.
    if _is_too_narrow(records[title_count], most_filled, has_header=has_header):
        return 0
    return title_count


def refuse_arff(text: str, file_name: str) -> None:
    """Raise InputError if the text is in Weka's ARFF format, and say how to read its rows.

    Such a file opens with `@relation`, after any comments:
        @relation shop
        @data
        red,S
    """
    for line in map(str.strip, iterate_lines(text)):
        if line.lower().startswith("@relation"):
            advice = _advise_on_arff(text)
            raise InputError(f"{file_name} is in Weka's ARFF format, not CSV. {advice}")
        if line and not line.startswith("%"):
            return


def _advise_on_arff(text: str) -> str:
    """Return a sentence with the flags that read the rows below `@data`, if those are plain CSV."""
    first_row = ""
    first_row_line = 0
    comment_lines = []
    is_below_data = False
    for line_number, line in enumerate(map(str.strip, iterate_lines(text)), start=1):
        if not is_below_data:
            is_below_data = line.lower() == "@data"
        elif line.startswith("%") and first_row:
            comment_lines.append(line_number)
        elif not line.startswith("%") and not first_row:
            first_row = line
            first_row_line = line_number

    is_sparse = first_row.startswith("{")
    if not first_row or is_sparse or re.search(_SINGLE_QUOTED_COMMA, text.partition(first_row)[2]):
        return "Open it in Weka and save it as CSV."
    flags = f"--no-header --header-line {first_row_line}"
    if comment_lines:
        flags += f" --skip-lines {format_ranges(comment_lines)}"
    return f"To read its rows, pass {flags}."


def _starts_tall_header(
    records: Sequence[Record], index: int, title_count: int, header_rows: int | None
) -> bool:
    """Return whether records[index] is the first row of a header that has several rows.

        Id,Which?,,
        ,milk,sugar,lemon
        1,milk,,lemon

    The first `title_count` records look like titles, as the first line here does. Such a record
    belongs to the header only if the next one follows directly and is no header by itself.
    `header_rows` is the number that the user gave, if any.
    """
    below = records[index + 1 :]
    if not below:
        return False
    if index > title_count and is_complete_header(records[index]):
        return False
    if index < title_count:
        next_stands_alone = is_complete_header(below[0]) and not labels_tick_boxes(below)
        if below[0].follows_blank or next_stands_alone:
            return False
    return (header_rows or count_header_rows(records[index:]).possible) > 1


def _is_too_narrow(record: Record, most_filled: int, *, has_header: bool) -> bool:
    """Return whether `record` has too few cells to start a table whose rows fill `most_filled`."""
    if not has_header:
        return len(record.cells) < most_filled  # a row of data may have many empty cells
    if not record.cells[0]:
        return record.filled_count + 1 < most_filled  # pandas leaves its index without a name
    return record.filled_count < most_filled


def _is_comment_or_blank(line: str) -> bool:
    return line.startswith(_COMMENT_MARKS) or line.isspace()


def _share_a_value(row: Sequence[str], other_row: Sequence[str]) -> bool:
    """Return whether the two rows have the same cell in some column."""
    return any(cell == other for cell, other in zip(row, other_row, strict=False))
