"""Find where a CSV table starts, below any comments and titles. A record is one parsed row of the
file that is not blank.

Blank lines are not among the records, but the record after one has `follows_blank` set.
"""

from collections.abc import Sequence
from itertools import islice, takewhile, zip_longest
from typing import NamedTuple

from refkmodes.cli.column_names import are_distinct_names, is_response_label
from refkmodes.cli.detect.headers import count_header_rows, first_row_recurs, has_row_names
from refkmodes.cli.detect.separators import SAMPLE_SIZE, usual_width
from refkmodes.cli.layout import LayoutFlags
from refkmodes.cli.records import Record, RecordSplitter, iterate_lines, line_at

_COMMENT_MARKS = ("#", "%", "//")


def count_comment_lines(text: str) -> int:
    r"""Return the number of lines in an opening block of comments, or 0 if there is no such block.

    The block may include blank lines, and they are counted too.

    >>> count_comment_lines("# Exported on Monday\n# by the shop\n\ncolour,size\nred,S\n")
    3
    """
    lines = iterate_lines(text)
    block = list(takewhile(lambda line: line.startswith(_COMMENT_MARKS) or line.isspace(), lines))
    comment_count = sum(not line.isspace() for line in block)
    if comment_count < 2:  # a single such line may be a header, as `#,colour` is
        return 0
    later_lines = list(islice(iterate_lines(text, first_line=len(block) + 1), SAMPLE_SIZE))
    if len(later_lines) < 2:  # a header and a row must follow
        return 0
    if any(line.startswith(_COMMENT_MARKS) for line in later_lines):
        return 0  # the marks belong to the data, as in the colour #f00
    return len(block)


def find_commented_header(
    splitter: RecordSplitter, records: Sequence[Record], comment_line: int
) -> Record | None:
    """Return the comment on `comment_line` as a record if it is the table's header, or else None.

    `records` are the one or more records below the comment. The comment is their header if it has
    as many cells as the first of them, and that record looks like data:

        # colour,size    the header, whose first name keeps its mark: "# colour"
        red,S            data, since "red" comes again, as a column's name would not
        red,L
    """
    comment = line_at(splitter.text, comment_line)
    if comment.isspace() or comment_line in splitter.skip_lines:
        return None
    if '"' in comment:  # it may be prose with a stray quote, which could not be split safely
        return None
    cell_count = comment.count(splitter.separator) + 1
    if cell_count == 1:  # any prose would fit a single column
        return None
    if cell_count == len(records[0].cells) and first_row_recurs(records):
        return splitter.first_records(comment_line, count=1)[0]
    return None


def find_table_start(records: Sequence[Record], flags: LayoutFlags) -> int:
    """Return the index of the record at which the table starts.

    Usually that is the first record below the titles, which are known by their few filled cells.
    But two kinds of header have few filled cells too. Each of these tables starts at index 0:

        above row names      of several rows
        colour,size          Id,Which?,,
        Fiat,red,S           ,milk,sugar,lemon
        Saab,red,L           1,milk,,lemon
        Audi,blue,S          2,milk,sugar,
    """
    title_count = count_title_records(records, has_header=not flags.no_header)
    full_width_indexes = _find_full_width_records(records)
    if flags.no_header or not full_width_indexes:
        return title_count

    # A header above row names is one cell short, so it is just above the first full-width record.
    index_above = full_width_indexes[0] - 1
    if index_above >= 0 and has_row_names(records[index_above:]):
        return index_above

    for index in _find_possible_top_rows(records, full_width_indexes, title_count):
        if _has_multi_row_header(records[index:], flags):
            return index
    return title_count


def count_title_records(records: Sequence[Record], *, has_header: bool) -> int:
    """Return how many opening records are titles above the table, or 0 if its start is in doubt.

    A record with too few cells for the table may be a title, or a header with gaps. It counts as a
    title if a blank line sets it apart, or if it is clearly one. This file gives 2:

        Shop,Oslo,Norway,    a title, but only because the blank line sets it apart

        Customers,,,         clearly a title, since it is mostly empty
        id,city,plan,paid    the table starts here

    Without the blank line it gives 0, since the first record might be the header.
    """
    shape = _measure_table(records, has_header=has_header)
    possible_titles = list(takewhile(shape.may_be_title, records[:-1]))  # the last is never one

    first_other_record = records[len(possible_titles)]
    set_apart_count = _count_above_last_blank_line([*possible_titles, first_other_record])
    clear_titles = list(takewhile(shape.is_clear_title, possible_titles[set_apart_count:]))
    title_count = set_apart_count + len(clear_titles)

    is_start_in_doubt = shape.is_too_narrow_to_start_table(records[title_count])
    return 0 if is_start_in_doubt else title_count


class _TableShape(NamedTuple):
    """The size of a table's rows, against which a record above them is judged."""

    width: int  # the number of cells in most rows: 3 for `red,S,`
    column_count: int  # the most cells that such a row fills: 2 for `red,S,`
    has_header: bool

    def may_be_title(self, record: Record) -> bool:
        return self.is_comment(record) or self.is_too_narrow_to_start_table(record)

    def is_clear_title(self, record: Record) -> bool:
        """Return whether a record that may be a title is surely no part of the table.

        Above a table of 4 columns:

            record         with a header    without one
            # a,b,c        True             True
            Sales          True             True
            Sales,2024     True             False, since a row of data may be half empty
            Sales,2024,Q1  False            False
        """
        if self.is_comment(record) or record.filled_count == 1:
            return True
        is_half_empty = 2 * record.filled_count <= self.column_count
        return self.has_header and is_half_empty

    def is_comment(self, record: Record) -> bool:
        """Return whether `record` starts with "#", and is not as wide as the table's rows."""
        return record.cells[0].startswith("#") and len(record.cells) != self.width

    def is_too_narrow_to_start_table(self, record: Record) -> bool:
        """Return whether `record` has too few names for a header, or too few cells for data.

        In a table of 3 columns, `Sales,,` is too narrow for a header. If the table has no header,
        that record is wide enough, since a row of data may have gaps.
        """
        if not self.has_header:
            return len(record.cells) < self.column_count
        if record.cells[0] == "":  # pandas gives the first column no name, as in `,hue,size`
            return record.filled_count + 1 < self.column_count
        return record.filled_count < self.column_count


def _measure_table(records: Sequence[Record], *, has_header: bool) -> _TableShape:
    width = usual_width([record.cells for record in records])
    column_count = max(record.filled_count for record in records if len(record.cells) == width)
    return _TableShape(width, column_count, has_header)


def _count_above_last_blank_line(records: Sequence[Record]) -> int:
    """Return how many records are above the last blank line among them, or 0 if there is none."""
    return max((index for index, record in enumerate(records) if record.follows_blank), default=0)


def _find_full_width_records(records: Sequence[Record]) -> list[int]:
    """Return the indexes of the records that have the usual number of cells, and fill several."""
    width = usual_width([record.cells for record in records])
    return [
        index
        for index, record in enumerate(records)
        if len(record.cells) == width and record.filled_count > 1
    ]


def _find_possible_top_rows(
    records: Sequence[Record], full_width_indexes: Sequence[int], title_count: int
) -> list[int]:
    """Return those of `full_width_indexes` at which a header of several rows might start.

    The first `title_count` records look like titles. Such a header might start at one of them, or
    at the first full-width record below them:

        record            looks like    next record          might start such a header
        Id,Which?,,       a title       ,milk,,lemon         yes
        Sales,2024,,      a title       id,city,plan,paid    no, the table below is complete
        who,cup,cup,day   a header      (any)                yes
        id,hue,size,day   a header      (any)                no, it needs no second row
    """
    title_indexes = [index for index in full_width_indexes if index < title_count]
    table_indexes = [index for index in full_width_indexes if index >= title_count]
    top_indexes = [index for index in title_indexes if not _is_complete_table(records[index + 1 :])]
    if table_indexes and not _names_every_column(records[table_indexes[0]]):
        top_indexes.append(table_indexes[0])
    return top_indexes


def _has_multi_row_header(records: Sequence[Record], flags: LayoutFlags) -> bool:
    """Return whether the second record may belong to the header. --header-rows settles that."""
    if len(records) == 1:
        return False
    header_row_count = flags.header_rows or count_header_rows(records).possible_count
    return header_row_count > 1


def _is_complete_table(records: Sequence[Record]) -> bool:
    """Return whether `records` make sense without a further header row above them.

    They always do if a blank line sets them apart. Otherwise the first record must name every
    column, and no column may be a survey's tick box, whose question would be in the row above:

        complete        not complete, since a row like `,With what?,` belongs above it
        id,hue,size     id,Milk,Sugar
        1,red,S         1,Milk,
        2,blue,L        2,Milk,Sugar
    """
    if records[0].follows_blank:
        return True
    columns = zip_longest(*(record.cells for record in records), fillvalue="")
    has_tick_box = any(_is_tick_box(name, values) for name, *values in columns)
    return _names_every_column(records[0]) and not has_tick_box


def _is_tick_box(name: str, values: Sequence[str]) -> bool:
    """Return whether a column's only value is its own name, as in "Milk" above Milk, "", Milk."""
    filled_values = {value for value in values if value != ""}
    return filled_values == {name}


def _names_every_column(record: Record) -> bool:
    """Return whether no cell is a label like "Response", and all but the first are distinct names.

    The first cell may be empty, as pandas writes it: `,hue,size`.
    """
    return are_distinct_names(record.cells[1:]) and not any(map(is_response_label, record.cells))
