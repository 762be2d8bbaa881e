"""Find where a CSV table starts, below any comments and title lines. A record is one parsed
row of the file, with its `cells`, the `filled_count` of those that are not empty, and its `line`.
Blank lines are not among the `records`, but the record after one has `follows_blank` set.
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
    splitter: RecordSplitter, comment_line: int, records: Sequence[Record]
) -> Record | None:
    """Return the comment on `comment_line` as a record if it is the header of the `records` below.

        # colour,size    is the header, since it has as many cells as the next line,
        red,S            and that line is data: "red" comes again in its column
        red,L

    Otherwise the result is None. `splitter` holds the text of the file and its separator.
    """
    comment = next(iterate_lines(splitter.text, comment_line))
    if comment.isspace() or comment_line in splitter.skip_lines:
        return None
    if '"' in comment:  # prose with a stray quote, which could not be split safely
        return None
    cell_count = comment.count(splitter.separator) + 1
    if cell_count == 1 or cell_count != len(records[0].cells):
        return None
    if not first_row_recurs(records):
        return None
    return splitter.first_records(comment_line, count=1)[0]


def find_table_start(records: Sequence[Record], flags: LayoutFlags) -> int:
    """Return the index of the record at which the table starts, below any titles.

    A title has fewer filled cells than the table. But so have these two headers, which are kept:
        colour,size    has no cell above      Id,Which?,,          is the top row of a
        1,red,S        the row names          ,milk,sugar,lemon    header of several rows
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

    index_above = full_width_indexes[0] - 1
    if index_above >= 0 and has_row_names(records[index_above:]):
        return index_above

    for index in full_width_indexes:
        looks_like_title = index < title_count
        if _starts_multi_row_header(records[index:], flags, looks_like_title=looks_like_title):
            return index
        if not looks_like_title:  # the table has begun, so no later record can start it
            break
    return title_count


def count_title_records(records: Sequence[Record], *, has_header: bool) -> int:
    """Return how many opening records are clearly titles above the table. In doubt, it is 0.

    A title is a comment, or is narrow: it covers fewer columns than the table fills. A narrow
    record could also be a header with gaps, so it needs one more sign:
        Shop,Oslo,Norway,     covers 3 of 4 columns, and a blank line sets it apart

        Customers,,,          covers 1 of 4 columns, and is mostly empty
        id,city,plan,paid     covers all 4, as the record that starts the table must

    Without a header (`has_header`), the table may start with a row of data that is half empty.
    """
    width = usual_width([record.cells for record in records])
    column_count = max(record.filled_count for record in records if len(record.cells) == width)
    title_count = 0
    for index, (record, next_record) in enumerate(pairwise(records)):
        is_comment = record.cells[0].startswith("#") and len(record.cells) != width
        is_narrow = _count_covered_columns(record, as_header=has_header) < column_count
        if not is_comment and not is_narrow:
            break
        is_half_empty = 2 * record.filled_count <= column_count
        is_mostly_empty = record.filled_count == 1 or (has_header and is_half_empty)
        all_above_are_titles = title_count == index
        if next_record.follows_blank or (all_above_are_titles and (is_comment or is_mostly_empty)):
            title_count = index + 1

    if _count_covered_columns(records[title_count], as_header=has_header) < column_count:
        return 0
    return title_count


def _count_covered_columns(record: Record, *, as_header: bool) -> int:
    """Return how many columns `record` accounts for, as a header or else as a row of data.

    `Sales,,` covers 3 columns as data, which may have gaps, but names only 1 as a header.
    `,hue,size` covers 3 as a header too, since pandas leaves its first column without a name.
    """
    if not as_header:
        return len(record.cells)
    if record.cells[0] == "":
        return record.filled_count + 1
    return record.filled_count


def _starts_multi_row_header(
    records: Sequence[Record], flags: LayoutFlags, *, looks_like_title: bool
) -> bool:
    """Return whether `records` open with a header of several rows.

    These do:
        Id,Which?,,
        ,milk,sugar,lemon
        1,milk,,lemon

    If the first record `looks_like_title`, it counts only if the table below cannot do without it.
    Any other first record must leave some column unnamed, or else it would need no second row.
    """
    if len(records) == 1:
        return False
    if looks_like_title and _is_table_by_itself(records[1:]):
        return False
    if not looks_like_title and _names_every_column(records[0]):
        return False
    header_rows = flags.header_rows or count_header_rows(records).possible
    return header_rows > 1


def _is_table_by_itself(records: Sequence[Record]) -> bool:
    """Return whether `records` are a whole table, which needs no further header row above it.

    They are if a blank line comes before them, or if the first one names every column. The
    exception is a survey's tick boxes, whose question is in the row above. Such a column has no
    value but its own label:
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
