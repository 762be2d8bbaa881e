"""Print results and messages safely, and lay out tables and lists within the terminal's width."""

import io
import os
import sys
from collections.abc import Iterable, Sequence
from contextlib import suppress

from refkmodes.cli.present import progress
from refkmodes.cli.shortening import display_width, escape_unprintable

STANDARD_WIDTH = 80  # no layout is narrower, whatever the terminal
_MAX_WIDTH = 800  # no screen is wider, so a greater COLUMNS is a mistake
COLUMN_GAP = "  "
_ASCII_ENCODINGS = ("ascii", "us-ascii", "ansi_x3.4-1968")


def prepare_streams() -> None:
    r"""Set up standard output and error so that any text prints, with \n ending every line.

    A character that the encoding lacks prints as an escape. An ASCII locale is nearly always an
    unset one, so it gets UTF-8.
    """
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            is_ascii = stream.encoding.lower() in _ASCII_ENCODINGS
            encoding = "utf-8" if is_ascii else stream.encoding
            stream.reconfigure(encoding=encoding, errors="backslashreplace", newline="\n")


def print_result(lines: Iterable[str]) -> None:
    """Print the lines to standard output, with control characters escaped, and end the progress."""
    text = "".join(escape_unprintable(line).rstrip() + "\n" for line in lines)
    progress.stop()
    sys.stdout.write(text)


def print_messages(kind: str, *messages: str) -> None:
    """Print each message to standard error after its `kind`: "note", "warning" or "error"."""
    for message in messages:
        escaped = "\n".join(map(escape_unprintable, message.split("\n")))
        progress.write_message(f"{kind}: {escaped}\n")


def get_line_width() -> int:
    """Return the width to lay text out in: that of $COLUMNS or the terminal, but at least 80.

    Without either, as for a file or a pipe, it is 80. An absurdly large $COLUMNS is capped.
    """
    with suppress(KeyError, ValueError):
        requested_width = int(os.environ["COLUMNS"])
        return min(max(requested_width, STANDARD_WIDTH), _MAX_WIDTH)
    with suppress(OSError, ValueError):
        terminal_width = os.get_terminal_size(sys.stdout.fileno()).columns
        return max(terminal_width, STANDARD_WIDTH)
    return STANDARD_WIDTH


def scale_to_line_width(width: int) -> int:
    """Return a `width` that was chosen for 80-cell lines, grown in proportion on wider ones."""
    return width * get_line_width() // STANDARD_WIDTH


def format_table(
    rows: Sequence[Sequence[object]], *, align_right: bool = True, indent: str = ""
) -> list[str]:
    """Return the lines of a table with aligned columns. The first column is always aligned left.

    A table that is too wide for the line is split into blocks of columns, one below the other,
    and each block repeats the first column.
    """
    return join_blocks(format_table_blocks(rows, align_right=align_right, indent=indent))


def format_table_blocks(
    rows: Sequence[Sequence[object]], *, align_right: bool = True, indent: str = ""
) -> list[list[str]]:
    """Split a table into blocks of columns that fit the line, and return each block's lines.

    A block has one aligned line for each of `rows`, and starts with the table's first column.
    """
    text_rows = [list(map(str, row)) for row in rows]
    widths = [max(map(display_width, column)) for column in zip(*text_rows, strict=True)]
    padded_rows = [_pad_cells(row, widths, align_right=align_right) for row in text_rows]
    blocks = []
    for column_indexes in _split_into_even_blocks(widths, get_line_width() - len(indent)):
        lines = []
        for row in padded_rows:
            lines.append(indent + COLUMN_GAP.join(row[index] for index in column_indexes))
        blocks.append(lines)
    return blocks


def join_blocks(blocks: Sequence[Sequence[str]]) -> list[str]:
    """Return the lines of all blocks, with an empty line between one block and the next."""
    lines = list(blocks[0])
    for block in blocks[1:]:
        lines += ["", *block]
    return lines


def _pad_cells(row: Sequence[str], widths: Sequence[int], *, align_right: bool) -> list[str]:
    """Pad each cell with spaces to its column's width. The first cell is always aligned left."""
    padded = []
    for column_index, cell in enumerate(row):
        padding = " " * (widths[column_index] - display_width(cell))
        if align_right and column_index > 0:
            padded.append(padding + cell)
        else:
            padded.append(cell + padding)
    return padded


def _split_into_even_blocks(widths: Sequence[int], line_width: int) -> list[list[int]]:
    """Split columns of these widths into as few blocks as fit the line, of about equal width.

    A block is a list of column indexes. Each repeats column 0, which holds the rows' headings.
    Columns are two spaces apart, so four of width 4 fill a line of 22:

    >>> _split_into_blocks([4, 4, 4, 4, 4], line_width=22)  # fills each block as far as it can
    [[0, 1, 2, 3], [0, 4]]
    >>> _split_into_even_blocks([4, 4, 4, 4, 4], line_width=22)
    [[0, 1, 2], [0, 3, 4]]
    """
    blocks = _split_into_blocks(widths, line_width)
    if len(blocks) == 1:
        return blocks
    # A narrower line evens the blocks out, so use the narrowest that needs no further block.
    for narrower_width in reversed(range(line_width)):
        narrower_blocks = _split_into_blocks(widths, narrower_width)
        if len(narrower_blocks) > len(blocks):
            break
        blocks = narrower_blocks
    return blocks


def _split_into_blocks(widths: Sequence[int], line_width: int) -> list[list[int]]:
    """Fill one block of column indexes after another, each as far as the line allows.

    Every block starts with column 0, and takes at least one more column however wide it is.
    """
    blocks = [[0]]
    block_width = widths[0]
    for column_index in range(1, len(widths)):
        added_width = len(COLUMN_GAP) + widths[column_index]
        has_only_first_column = blocks[-1] == [0]
        if block_width + added_width > line_width and not has_only_first_column:
            blocks.append([0])
            block_width = widths[0]
        blocks[-1].append(column_index)
        block_width += added_width
    return blocks


def wrap_list(heading: str, items: Iterable[object], *, indent: str = "    ") -> list[str]:
    """Return "heading a, b, c" on as many lines as it needs, with `indent` before later lines."""
    texts = list(map(str, items))
    with_commas = [text + "," for text in texts[:-1]] + texts[-1:]
    return wrap_phrases([heading, *with_commas], indent=indent)


def wrap_indented_list(items: Iterable[object], *, indent: str = "    ") -> list[str]:
    """Return "a, b, c" after two spaces instead of a heading, with `indent` before later lines."""
    return wrap_list(" ", items, indent=indent)  # a further space follows the heading


def wrap_phrases(phrases: Sequence[str], *, indent: str = "") -> list[str]:
    """Join phrases with spaces into lines that fit, with `indent` before all but the first line.

    A line never breaks within a phrase.
    """
    line_width = get_line_width()
    lines = [phrases[0]]
    for phrase in phrases[1:]:
        longer_line = f"{lines[-1]} {phrase}"
        if display_width(longer_line) <= line_width:
            lines[-1] = longer_line
        else:
            lines.append(indent + phrase)
    return lines
