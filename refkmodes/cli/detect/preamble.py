"""Find where a CSV table starts, below any comments and titles. A record is one parsed row of the
file that is not blank, and a title is a record above the table, such as `Sales 2024,,`.

Blank lines are not among the records, but the record after one has `follows_blank` set.
"""

from collections.abc import Sequence
from itertools import islice, takewhile, zip_longest
from typing import NamedTuple

from refkmodes.cli.column_names import are_distinct_names, is_response_label
from refkmodes.cli.detect.headers import (
    count_header_rows,
    first_row_looks_like_data,
    has_row_names,
)
from refkmodes.cli.detect.separators import SAMPLE_SIZE, usual_width
from refkmodes.cli.layout import LayoutFlags
from refkmodes.cli.records import Record, iterate_lines

_COMMENT_MARKS = ("#", "%", "//")


def count_comment_lines(text: str) -> int:
    r"""Return the number of lines in an opening block of comments, or 0 if there is no such block.

    A comment starts with #, % or //. Blank lines in the block are counted too.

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


def is_header_written_as_comment(comment: str, separator: str, records: Sequence[Record]) -> bool:
    """Return whether the line `comment` is the header of the `records` just below it.

    The comment must have no quote, and several cells: as many as the first record. That record
    must look like data:

        # colour,size    the comment
        red,S            the first record, which is data since "red" comes again below
        red,L
    """
    if comment.isspace() or '"' in comment:  # prose with a stray quote could not be split safely
        return False
    cell_count = comment.count(separator) + 1
    if cell_count == 1:  # any prose would fit a single column
        return False
    return cell_count == len(records[0].cells) and first_row_looks_like_data(records)


def find_table_start(records: Sequence[Record], flags: LayoutFlags) -> int:
    """Return the index of the record at which the table starts. `flags` are the user's options.

    Usually that is the first record below the titles, which are known by their few filled cells.
    Two kinds of header fill few cells too, so they are looked for first.
    """
    title_count = count_title_records(records, has_header=not flags.no_header)
    if flags.no_header:
        return title_count

    # A header may have no cell for the rows' names, as `hue,size` above `Fiat,red,S`.
    if (index := _find_header_above_row_names(records)) is not None:
        return index

    # The top row of a header of several rows may have gaps, as `Id,Extras?,` above `,Milk,Sugar`.
    if (index := _find_multi_row_header(records, title_count, flags.header_rows)) is not None:
        return index
    return title_count


def count_title_records(records: Sequence[Record], *, has_header: bool) -> int:
    """Return how many of the records, which must not be empty, are titles above the table.

    `has_header` is False if the table has no column names. This file has 2 titles:

        Shop in Oslo,Norway    a title, since it is short and a blank line sets it apart

        Customers,,,           a title even without a blank line, since it fills only one cell
        id,city,plan,paid      the table starts here
    """
    shape = _measure_table(records, has_header=has_header)
    title_count = _count_titles_set_apart(records, shape)
    last_index = len(records) - 1  # this record is left for the table in any case
    while title_count < last_index and shape.is_clear_title(records[title_count]):
        title_count += 1
    if shape.is_too_sparse_to_start_table(records[title_count]):
        return 0  # the start is in doubt, so nothing is skipped
    return title_count


class _TableShape(NamedTuple):
    """The size of a table's rows, against which a record above them is judged."""

    width: int  # the number of cells in most rows: 3 for `red,S,`
    column_count: int  # the most cells that such a row fills: 2 for `red,S,`
    has_header: bool

    def may_be_title(self, record: Record) -> bool:
        return self.is_comment(record) or self.is_too_sparse_to_start_table(record)

    def is_clear_title(self, record: Record) -> bool:
        """Return whether `record` is surely above the table, even with no blank line below it."""
        if self.is_comment(record):
            return True
        if not self.is_too_sparse_to_start_table(record):
            return False  # it could be the table's first row
        # The table's own first row may have a gap or two, so only a much emptier record is clear.
        if record.filled_count == 1:  # as in `Sales`
            return True
        is_half_empty = record.filled_count <= self.column_count / 2  # as `Sales,2024,,` is
        return self.has_header and is_half_empty  # without a header, it could be data with gaps

    def is_comment(self, record: Record) -> bool:
        """Return whether `record` starts with "#", and is not as wide as the table's rows."""
        return record.cells[0].startswith("#") and len(record.cells) != self.width

    def is_too_sparse_to_start_table(self, record: Record) -> bool:
        """Return whether `record` has too few names for a header, or too few cells for data.

        In a table of 3 columns, `Sales,,` is too sparse for a header. If the table has no header,
        that record will do, since a row of data may have gaps.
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


def _count_titles_set_apart(records: Sequence[Record], shape: _TableShape) -> int:
    """Return the length of the longest opening run of possible titles that ends at a blank line.

    A possible title is a comment, or is too sparse to start the table, whose size `shape` holds.
    Here the result is 1:

        Shop in Oslo    a possible title, with a blank line below

        Customers       a possible title, but with no blank line below
        id,city,plan    no title, so the search ends
    """
    title_count = 0
    for index, record in enumerate(records):
        if record.follows_blank:
            title_count = index  # every record above this one is a possible title
        if not shape.may_be_title(record):
            break
    return title_count


def _find_full_width_records(records: Sequence[Record]) -> list[int]:
    """Return the indexes of the records that have the usual number of cells, and fill several."""
    width = usual_width([record.cells for record in records])
    return [
        index
        for index, record in enumerate(records)
        if len(record.cells) == width and record.filled_count > 1
    ]


def _find_header_above_row_names(records: Sequence[Record]) -> int | None:
    """Return the index of a header that has no cell for the rows' names, or None if there is none.

    Such a header is one cell short, so it is just above the first record as wide as the table:

        colour,size
        Fiat,red,S
        Saab,red,L
        Audi,blue,S
    """
    full_width_indexes = _find_full_width_records(records)
    if not full_width_indexes or full_width_indexes[0] == 0:
        return None
    header_index = full_width_indexes[0] - 1
    return header_index if has_row_names(records[header_index:]) else None


def _find_multi_row_header(
    records: Sequence[Record], title_count: int, given_row_count: int | None
) -> int | None:
    """Return the index of a header of several rows whose top row has gaps, or else None.

    That row may be the first below the `title_count` titles, as `Id,Extras?,` is. Or it may be so
    empty that it was counted among them, as `Id,Drink?,,` is. `given_row_count` is the value of
    --header-rows, or None.
    """
    for index in _find_full_width_records(records):
        looks_like_title = index < title_count
        if looks_like_title:
            is_incomplete = _needs_header_row_above(records[index + 1 :])
        else:
            is_incomplete = _leaves_columns_unnamed(records[index])
        if is_incomplete and _has_multi_row_header(records[index:], given_row_count):
            return index
        if not looks_like_title:  # The table cannot start below its first proper row.
            break
    return None


def _has_multi_row_header(records: Sequence[Record], given_row_count: int | None) -> bool:
    """Return whether the second record may belong to the header that starts with the first.

    `given_row_count` is the value of --header-rows, or None if the header's rows must be guessed.
    """
    if len(records) == 1:
        return False
    header_row_count = given_row_count or count_header_rows(records).possible_count
    return header_row_count > 1


def _needs_header_row_above(records: Sequence[Record]) -> bool:
    """Return whether the first of `records` cannot be the whole header, but only its lower row."""
    if records[0].follows_blank:  # the rows of a header have no blank line between them
        return False
    return _leaves_columns_unnamed(records[0]) or _has_tick_box(records)


def _has_tick_box(records: Sequence[Record]) -> bool:
    """Return whether some column's only value is its own name, as a survey exports a tick box.

    The question to which the box belongs is then in a row above:

        id,Milk
        1,Milk     ticked
        2,         not ticked
    """
    for name, *cells in zip_longest(*(record.cells for record in records), fillvalue=""):
        if set(filter(None, cells)) == {name}:
            return True
    return False


def _leaves_columns_unnamed(header: Record) -> bool:
    """Return whether a name in `header` is empty, repeated, or just a survey tool's "Response"."""
    if any(map(is_response_label, header.cells)):
        return True
    return not are_distinct_names(header.cells[1:])  # pandas leaves the first empty: `,hue,size`
