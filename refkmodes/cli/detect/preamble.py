"""Find where a CSV table starts, below any comments and title lines. A record is one parsed
row of the file, with its `cells`, the `filled_count` of those that are not empty, and its `line`.
Blank lines are not among the `records`, but the record after one has `follows_blank` set. The
table's `width` is the number of cells that most of its rows have, and `flags` are the user's.
"""

from collections.abc import Sequence
from itertools import islice, pairwise, takewhile, zip_longest

from refkmodes.cli.column_names import are_distinct_names, is_response_label
from refkmodes.cli.detect.headers import count_header_rows, first_row_recurs, has_row_names
from refkmodes.cli.detect.separators import SAMPLE_SIZE, usual_width
from refkmodes.cli.layout import LayoutFlags
from refkmodes.cli.records import Record, RecordSplitter, iterate_lines

_COMMENT_MARKS = ("#", "%", "//")


def count_comment_lines(text: str) -> int:
    """Return the number of lines in an opening block of comments, or 0 if there is no such block.

    The block may include blank lines. Here it has 2 lines:
        # Exported on Monday
        # by the shop
        colour,size

    It takes at least two comments, since a single one may be a header, and two more lines below.
    If a later line starts with a comment mark too, as the colour #f00 does, the marks are data.
    """
    lines = iterate_lines(text)
    block = list(takewhile(lambda line: line.startswith(_COMMENT_MARKS) or line.isspace(), lines))
    comment_count = sum(not line.isspace() for line in block)
    later_lines = list(islice(iterate_lines(text, first_line=len(block) + 1), SAMPLE_SIZE))
    if comment_count < 2 or len(later_lines) < 2:
        return 0
    if any(line.startswith(_COMMENT_MARKS) for line in later_lines):
        return 0
    return len(block)


def find_commented_header(
    splitter: RecordSplitter, records: Sequence[Record], comment_line: int
) -> Record | None:
    """Return the comment on `comment_line` as a record if it is the table's header, or else None.

    `splitter` holds the file's text and separator, and `records` are those below the comment. The
    comment is their header if it has as many cells as they do, and they start with data:
        # colour,size
        red,S
        red,L
    """
    comment = next(iterate_lines(splitter.text, comment_line))
    if comment.isspace() or comment_line in splitter.skip_lines:  # blank, or left out by the user
        return None
    if '"' in comment:  # it may be prose with a stray quote, which could not be split safely
        return None
    cell_count = comment.count(splitter.separator) + 1
    if cell_count == 1 or cell_count != len(records[0].cells):  # any prose would fit one column
        return None
    starts_with_data = first_row_recurs(records)  # "red" comes again, as a column's name would not
    if not starts_with_data:
        return None
    return splitter.first_records(comment_line, count=1)[0]


def find_table_start(records: Sequence[Record], flags: LayoutFlags) -> int:
    """Return the index of the record at which the table starts.

    Usually that is the first record below the titles, which are known by their few filled cells.
    But two kinds of header have few as well, and start the table even if they pass for titles.
    """
    title_count = count_title_records(records, has_header=not flags.no_header)
    width = usual_width([record.cells for record in records])
    full_width_indexes = [
        index
        for index, record in enumerate(records)
        if len(record.cells) == width and record.filled_count > 1
    ]
    if flags.no_header or not full_width_indexes:
        return title_count

    # The first kind is one cell short, since it has none for the rows' names:
    #     colour    <- the table starts here
    #     1,red
    index_above = full_width_indexes[0] - 1
    if index_above >= 0 and has_row_names(records[index_above:]):
        return index_above

    # The second kind is half empty, since it goes on in a further row:
    #     Id,Which?,,    <- the table starts here
    #     ,milk,sugar,lemon
    for index in full_width_indexes:
        looks_like_title = index < title_count  # then the rows below must not be a table without it
        if _starts_multi_row_header(records[index:], flags, looks_like_title=looks_like_title):
            return index
        if not looks_like_title:  # the table has begun, so no later record can start it
            break
    return title_count


def count_title_records(records: Sequence[Record], *, has_header: bool) -> int:
    """Return how many opening records are clearly titles above the table, or 0 if in doubt.

    A record is "narrow" if it fills fewer cells than the table has columns (without a header, if
    it has fewer cells). It may be a title, or a header with gaps. So a title must be a comment, be
    mostly empty (for a header, at least half), or have a blank line below it. This file gives 2:
        Shop,Oslo,Norway,     narrow, and a title only because of the blank line

        Customers,,,          narrow and mostly empty, so a title
        id,city,plan,paid     not narrow, so the table starts here

    Without the blank line it gives 0, since the first record might be the header.
    """
    width = usual_width([record.cells for record in records])
    # Columns are counted by filled cells, since trailing separators add to the width.
    column_count = max(record.filled_count for record in records if len(record.cells) == width)
    title_count = 0
    for index, (record, next_record) in enumerate(pairwise(records)):
        is_comment = record.cells[0].startswith("#") and len(record.cells) != width
        if not is_comment and not _is_narrow(record, column_count, as_header=has_header):
            break
        is_clear_title = is_comment or _is_mostly_empty(record, column_count, as_header=has_header)
        if next_record.follows_blank:  # this record and all those above it are titles
            title_count = index + 1
        elif is_clear_title and title_count == index:  # all records above this one are titles
            title_count += 1

    if _is_narrow(records[title_count], column_count, as_header=has_header):
        return 0  # the record below the titles is narrow too, so the table's start is in doubt
    return title_count


def _is_narrow(record: Record, column_count: int, *, as_header: bool) -> bool:
    """Return whether `record` has too few names to be the header of `column_count` columns.

    If `as_header` is False, return whether it has too few cells to be a row of data. In a table
    of 3 columns, `Sales,,` is thus narrow as a header, but not as data, which may have gaps.
    """
    if not as_header:
        return len(record.cells) < column_count
    name_count = record.filled_count
    if record.cells[0] == "":  # pandas leaves the first column without a name, as in `,hue,size`
        name_count += 1
    return name_count < column_count


def _is_mostly_empty(record: Record, column_count: int, *, as_header: bool) -> bool:
    """Return whether `record` is too empty to be the header, or else the first row of data.

    One filled cell is too few for either. A header must also fill over half of the columns.
    """
    is_half_empty = 2 * record.filled_count <= column_count
    return record.filled_count == 1 or (as_header and is_half_empty)


def _starts_multi_row_header(
    records: Sequence[Record], flags: LayoutFlags, *, looks_like_title: bool
) -> bool:
    """Return whether the first record is the top row of a header of several rows, as it is here:

        Id,Which?,,
        ,milk,sugar,lemon
        1,milk,,lemon

    `looks_like_title` says whether that record is so empty that it would otherwise be skipped.
    """
    if len(records) == 1:
        return False
    if looks_like_title and _is_table_by_itself(records[1:]):
        return False  # it really is a title, as `Sales,2024,,` is above `id,city,plan,paid`
    if not looks_like_title and _names_every_column(records[0]):
        return False  # it is an ordinary header, which needs no second row
    if flags.header_rows:  # the user passed --header-rows
        return flags.header_rows > 1
    return count_header_rows(records).possible > 1  # a second row that may be a header is enough


def _is_table_by_itself(records: Sequence[Record]) -> bool:
    """Return whether `records` are a whole table, which needs no further header row above it.

    They always are if a blank line comes before them. Otherwise the first record must name every
    column, and no column may be a survey's tick box, whose question would be in the row above.
    A tick box has no value but its own label, as Milk and Sugar here:
        id,Milk,Sugar
        1,Milk,
        2,Milk,Sugar
    """
    if records[0].follows_blank:
        return True
    columns = zip_longest(*(record.cells for record in records), fillvalue="")
    has_tick_boxes = any(set(values) - {""} == {label} for label, *values in columns)
    return _names_every_column(records[0]) and not has_tick_boxes


def _names_every_column(record: Record) -> bool:
    """Return whether each cell after the first is a name: not empty, repeated or "Response"."""
    return are_distinct_names(record.cells[1:]) and not any(map(is_response_label, record.cells))
