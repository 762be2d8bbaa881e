"""Find where a CSV table starts, below any comments and title lines. A record is one parsed
row of the file, with its `cells`, the `filled_count` of those that are not empty, and its `line`.
"""

import re
from collections.abc import Sequence
from itertools import islice, takewhile
from typing import NamedTuple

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
_ARFF_ROW_UNLIKE_CSV = r"^\{|(^|,) *'[^']*,"  # an opening brace, or a comma in single quotes
_CONVERT_ARFF_ADVICE = "Open it in Weka and save it as CSV."


class _TableShape(NamedTuple):
    """What the rows of a table are like, for telling them from the titles above."""

    width: int  # the usual number of cells in a row
    most_filled_cells: int  # in any row of that width
    has_header: bool

    def is_narrow(self, record: Record) -> bool:
        """Return whether `record` covers too few columns to be the first line of the table.

        It must cover as many as the table's fullest row fills (`most_filled_cells`). So above the
        row `1,red,S` the header `Sales,,` is narrow, but `id,hue,size` and `,hue,size` are not.
        """
        if not self.has_header:
            cell_count = len(record.cells)  # a row of data may have gaps
        elif record.cells[0] == "":
            cell_count = record.filled_count + 1  # pandas leaves its first column without a name
        else:
            cell_count = record.filled_count  # a header must name each column
        return cell_count < self.most_filled_cells

    def is_comment(self, record: Record) -> bool:
        return record.cells[0].startswith("#") and len(record.cells) != self.width

    def is_narrow_or_comment(self, record: Record) -> bool:
        return self.is_narrow(record) or self.is_comment(record)

    def looks_like_title(self, record: Record) -> bool:
        is_half_empty = self.has_header and 2 * record.filled_count <= self.most_filled_cells
        return self.is_comment(record) or record.filled_count == 1 or is_half_empty


def count_comment_lines(text: str) -> int:
    """Return the number of lines in an opening block of comments, or 0 if there is no such block.

    The block may include blank lines. Here it has 2 lines:
        # Exported on Monday
        # by the shop
        colour,size

    It takes at least two comments, since a single one may be a header, and two more lines below.
    If a later line starts with a comment mark too, as the colour #f00 does, the marks are data.
    """
    block = list(takewhile(_is_comment_or_blank, iterate_lines(text)))
    comment_count = sum(not line.isspace() for line in block)
    later_lines = list(islice(iterate_lines(text, first_line=len(block) + 1), SAMPLE_SIZE))
    if comment_count < 2 or len(later_lines) < 2:
        return 0
    if any(line.startswith(_COMMENT_MARKS) for line in later_lines):
        return 0
    return len(block)


def find_commented_header(
    splitter: RecordSplitter, last_comment_line: int, records: Sequence[Record]
) -> Record | None:
    """Return the last comment as a record if it is the table's header, and otherwise None.

        # colour,size    gives the cells "# colour" and "size"
        red,S
        red,L

    `last_comment_line` ends the file's opening block of comments and blank lines, and `records` are
    those below it. The comment must have as many cells as the first record, and at least two. That
    record must look like data and not like a header: one of its values comes again in its column.
    """
    comment = next(iterate_lines(splitter.text, last_comment_line))
    if comment.isspace() or last_comment_line in splitter.skip_lines:
        return None
    if '"' in comment:  # prose with a stray quote, which could not be split safely
        return None
    first_row = records[0].cells
    cell_count = comment.count(splitter.separator) + 1
    if cell_count == 1 or cell_count != len(first_row):
        return None
    if not any(_share_a_value(first_row, record.cells) for record in records[1:]):
        return None
    return splitter.first_records(last_comment_line, count=1)[0]


def find_table_start(records: Sequence[Record], flags: LayoutFlags) -> int:
    """Return the index of the record at which the table starts, below any titles.

    A title is known by having few filled cells. Two kinds of header have few as well, and are
    looked for first: one that leaves the column of row names out, and one with several rows.
    """
    title_count = count_title_records(records, has_header=not flags.no_header)
    if flags.no_header:
        return title_count
    start = _find_header_above_row_names(records)
    if start is None:
        start = _find_multi_row_header(records, title_count, flags.header_rows)
    return title_count if start is None else start


def count_title_records(records: Sequence[Record], *, has_header: bool) -> int:
    """Return how many opening records are clearly titles above the table. In doubt, it is 0.

    Only a comment, or a record that is narrower than the table, can be a title:
        Shop,Oslo,Norway,     a title, since a blank line sets it apart

        Customers,,,          a title, since it has very few filled cells
        id,city,plan,paid     the start of the table, which must not be narrow itself
    """
    table = _measure_table(records, has_header=has_header)
    # The last record is never a candidate, so that a table is left.
    candidates = list(takewhile(table.is_narrow_or_comment, records[:-1]))

    # All candidates above a blank line are titles. Those below it must look like titles.
    set_apart_count = 0
    for count in range(1, len(candidates) + 1):
        if records[count].follows_blank:
            set_apart_count = count
    further_titles = list(takewhile(table.looks_like_title, candidates[set_apart_count:]))

    title_count = set_apart_count + len(further_titles)
    table_start = records[title_count]
    return 0 if table.is_narrow(table_start) else title_count


def _measure_table(records: Sequence[Record], *, has_header: bool) -> _TableShape:
    width = usual_width([record.cells for record in records])
    filled_count = max(record.filled_count for record in records if len(record.cells) == width)
    return _TableShape(width, filled_count, has_header)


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
    """Return a sentence on how to read an ARFF file: by flags if its rows are plain CSV.

    The rows are the lines below `@data`, except for comments, which start with "%". Two kinds
    of row are not CSV: a sparse one such as `{0 red}`, and one such as `'red,blue',S`.
    """
    first_row_line = _find_first_arff_row(text)
    if first_row_line is None:
        return _CONVERT_ARFF_ADVICE

    comment_lines = []
    for number, line in enumerate(iterate_lines(text, first_row_line), start=first_row_line):
        if line.lstrip().startswith("%"):
            comment_lines.append(number)
        elif re.search(_ARFF_ROW_UNLIKE_CSV, line.strip()):
            return _CONVERT_ARFF_ADVICE
    flags = f"--no-header --header-line {first_row_line}"
    if comment_lines:
        flags += f" --skip-lines {format_ranges(comment_lines)}"
    return f"To read its rows, pass {flags}."


def _find_first_arff_row(text: str) -> int | None:
    """Return the number of the first line below `@data` that is neither blank nor a comment."""
    is_below_data_mark = False
    for number, line in enumerate(map(str.strip, iterate_lines(text)), start=1):
        if is_below_data_mark and line and not line.startswith("%"):
            return number
        if line.lower() == "@data":
            is_below_data_mark = True
    return None


def _find_full_width_indexes(records: Sequence[Record]) -> list[int]:
    """Return the indexes of the records that are as wide as the table, and fill several cells."""
    width = usual_width([record.cells for record in records])
    return [
        index
        for index, record in enumerate(records)
        if len(record.cells) == width and record.filled_count > 1
    ]


def _find_header_above_row_names(records: Sequence[Record]) -> int | None:
    """Return the index of a header that is one cell short of its rows, or None if there is none.

    It is the record just above the first one of full width:
        "colour"
        "1","red"
        "2","blue"
    """
    full_width_indexes = _find_full_width_indexes(records)
    if not full_width_indexes or full_width_indexes[0] == 0:
        return None
    header_index = full_width_indexes[0] - 1
    return header_index if has_row_names(records[header_index:]) else None


def _find_multi_row_header(
    records: Sequence[Record], title_count: int, given_header_rows: int | None
) -> int | None:
    """Return the index at which a header of several rows starts, or None if there is none.

    The first `title_count` records look like titles, but one may be such a header's top row:
        Id,Which?,,
        ,milk,sugar,lemon
        1,milk,,lemon
    `given_header_rows` is the value of --header-rows, if any, and replaces counting the rows.
    """
    possible_tops = _find_top_rows_among_titles(records, title_count)
    if (below_titles := _find_top_row_below_titles(records, title_count)) is not None:
        possible_tops.append(below_titles)
    for index in possible_tops:
        header_rows = given_header_rows or count_header_rows(records[index:]).possible
        if header_rows > 1:
            return index
    return None


def _find_top_rows_among_titles(records: Sequence[Record], title_count: int) -> list[int]:
    """Return the indexes of those of the first `title_count` records that could start a header.

    Those records look like titles. But one such as `Id,Which?,,` may be a header's top row, if it
    is as wide as the table and the records below it are no complete table without it.
    """
    return [
        index
        for index in _find_full_width_indexes(records)
        if index < title_count and not _starts_table_by_itself(records[index + 1 :])
    ]


def _find_top_row_below_titles(records: Sequence[Record], title_count: int) -> int | None:
    """Return the index of the record that could start a header of several rows, or else None.

    The first `title_count` records are titles. It is the first record below them that is as wide
    as the table, provided that another record follows it.
    """
    wide_indexes = _find_full_width_indexes(records)
    index = next((index for index in wide_indexes if index >= title_count), None)
    if index is None or index == len(records) - 1:
        return None
    # Under a narrower record, which may be the header, one without gaps or repeats is just data.
    is_under_narrower_record = index > title_count
    has_no_gap_or_repeat = is_complete_header(records[index])
    return None if is_under_narrower_record and has_no_gap_or_repeat else index


def _starts_table_by_itself(records: Sequence[Record]) -> bool:
    """Return whether the first record starts a table by itself, so that any above is a title.

    It does after a blank line, or if it names every column. The labels of tick boxes are no such
    names, since they need their question.
    """
    if records[0].follows_blank:
        return True
    return is_complete_header(records[0]) and not labels_tick_boxes(records)


def _is_comment_or_blank(line: str) -> bool:
    return line.startswith(_COMMENT_MARKS) or line.isspace()


def _share_a_value(row: Sequence[str], other_row: Sequence[str]) -> bool:
    """Return whether the two rows have the same cell in some column."""
    return any(cell == other for cell, other in zip(row, other_row, strict=False))
