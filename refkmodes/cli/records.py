"""Split CSV text into records. A record is the list of cells on one line, or on several lines if a
quoted cell holds a line break.

A record may be a title, a header or a row of data. Lines count from 1.
"""

import csv
import io
import re
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from itertools import chain, islice
from operator import itemgetter
from typing import NamedTuple
from unicodedata import normalize

from refkmodes.cli import limits
from refkmodes.errors import InputError

# The names that --sep takes. Of two separators that fit a file equally well, the earlier wins.
SEPARATORS = {"tab": "\t", "semicolon": ";", "bar": "|", "comma": ","}
# About 65,536 characters, and then the rest of the line in which they end.
_BLOCK_OF_WHOLE_LINES = r"(?s).{1,65536}[^\r\n]*\r?\n?"


class Record(NamedTuple):
    """A record near the top of a file, with at least one cell that is not empty."""

    line: int
    last_line: int
    cells: list[str]  # as `normalize_cell` returns them
    raw_cells: list[str]  # as the file has them
    follows_blank: bool  # whether the record above has only empty cells

    @property
    def filled_count(self) -> int:
        """The number of cells that are not empty."""
        return len(self.cells) - self.cells.count("")


class RecordSplitter(NamedTuple):
    """The text of a file, with the rules for splitting it into records.

    With `collapses_spaces`, several spaces in a row are one separator. A record that touches
    any of the `skip_lines` is left out. With `removes_formula_guards`, '=A1 is read as =A1. Such
    an apostrophe keeps a spreadsheet from evaluating the cell.
    """

    text: str
    file_name: str
    separator: str
    collapses_spaces: bool = False
    skip_lines: Sequence[int] = ()
    removes_formula_guards: bool = False

    def split(self, first_line: int) -> Iterator[tuple[int, int, list[str]]]:
        """Yield (line, last line, raw cells) for each record from `first_line` on.

        A record `a, b` on line 3 gives (3, 3, ["a", " b"]). A record on one of the `skip_lines` is
        left out. Raises InputError at a misplaced quote.

        Iterate inside `with allowing_long_cells()`, or the csv module will refuse long cells.
        """
        reader = csv.reader(
            self._iterate_tidied_lines(first_line),  # all the lines, less some misleading spaces
            delimiter=self.separator,
            skipinitialspace=self.collapses_spaces,
            strict=True,
        )
        # A formula guard is the apostrophe in '=A1, which keeps a spreadsheet from running a cell.
        raw_rows = _remove_formula_guards(reader) if self.removes_formula_guards else reader

        skipped = set(self.skip_lines)
        line = first_line
        try:
            for raw_cells in raw_rows:
                last_line = first_line + reader.line_num - 1  # line_num counts the lines read
                if not skipped or skipped.isdisjoint(range(line, last_line + 1)):
                    yield line, last_line, raw_cells  # a plain tuple is faster than a Record
                line = last_line + 1
        except csv.Error as error:
            raise InputError(
                f"{self.file_name}, line {line}: {_explain_csv_error(error)}. "
                'Inside a quoted cell, write a quote as "".'
            ) from None

    def first_records(self, first_line: int, count: int) -> list[Record]:
        """Return up to `count` records from `first_line` on that have some text.

        Raises InputError at a misplaced quote, or at a record with too many cells.
        """
        records: list[Record] = []
        follows_blank = False
        with allowing_long_cells():
            for line, last_line, raw_cells in self.split(first_line):
                place = f"{self.file_name}, line {line},"
                limits.check_limit(place, len(raw_cells), "columns", limits.MAX_COLUMNS)
                cells = list(map(normalize_cell, raw_cells))
                if any(cells):
                    records.append(Record(line, last_line, cells, raw_cells, follows_blank))
                follows_blank = not any(cells)
                if len(records) == count:
                    break
        return records

    def _iterate_tidied_lines(self, first_line: int) -> Iterator[str]:
        """Yield the lines from `first_line` on, without spaces that mislead the csv module."""
        text = _drop_spaces_around_quotes(self.text, self.separator)
        lines = iterate_lines(text, first_line)
        return drop_trailing_spaces(lines) if self.collapses_spaces else lines


def normalize_cell(cell: str) -> str:
    """Strip the spaces around a cell, and compose its accents so that é has one spelling."""
    return normalize("NFC", cell.strip())


def iterate_lines(text: str, first_line: int = 1) -> Iterator[str]:
    r"""Yield the lines of `text` from `first_line` on, each with its LF, CR or CRLF.

    The text is split a block at a time, so that a large file is never copied as a whole. A block
    ends only where a line does.

    >>> list(iterate_lines("a\nb\r\nc", first_line=2))
    ['b\r\n', 'c']
    """
    blocks = re.finditer(_BLOCK_OF_WHOLE_LINES, text)
    lines = chain.from_iterable(io.StringIO(block[0], newline="") for block in blocks)
    # islice refuses a huge number, and a text has no more lines than characters.
    skipped_count = min(first_line - 1, len(text))
    return islice(lines, skipped_count, None)


def line_at(text: str, line_number: int) -> str:
    """Return the line of that number, which must exist, with its line end."""
    return next(iterate_lines(text, first_line=line_number))


def drop_trailing_spaces(lines: Iterator[str]) -> Iterator[str]:
    """Yield each line without the spaces before its line end."""
    return (line.rstrip(" \r\n") + "\n" for line in lines)


@contextmanager
def allowing_long_cells() -> Iterator[None]:
    """Raise the csv module's limit on the length of a cell, and restore it afterwards."""
    previous_limit = csv.field_size_limit(limits.MAX_CELL_CHARS)
    try:
        yield
    finally:
        csv.field_size_limit(previous_limit)


def _remove_formula_guards(rows: Iterator[list[str]]) -> Iterator[list[str]]:
    """Yield each row with =A1 in place of any cell like '=A1."""
    from refkmodes.cli.formulas import GUARD, remove_guard  # few runs need it

    for row in rows:
        yield list(map(remove_guard, row)) if GUARD in "".join(row) else row


def _explain_csv_error(error: csv.Error) -> str:
    """Return the cause of an error of the csv module, in words that its user can act on."""
    if "field limit" in str(error):
        megabytes = limits.MAX_CELL_CHARS // 2**20
        return f"a cell is over the limit of {megabytes} MB, or a quote is open"
    if "end of data" in str(error):
        return "a quote is never closed"
    return "a quote is not closed at the end of its cell"


def _drop_spaces_around_quotes(text: str, separator: str) -> str:
    """Return `text` without spaces around quoted cells, which the csv module would misread.

    Each quoted cell is matched whole, so its own separators, quotes and spaces stay as they are.
    Nothing is dropped if the separator is itself a space.

    >>> _drop_spaces_around_quotes('a, "b, ""c"" ,d" ,e', separator=",")
    'a,"b, ""c"" ,d",e'
    """
    # Looking for a single character first is fastest, and settles most files.
    has_space_beside_quote = '"' in text and (' "' in text or '" ' in text)
    if separator == " " or not has_space_beside_quote:
        return text
    # "No cell character here" is true beside a separator or a line end, and at an end of the text.
    cell_character = f"[^{re.escape(separator)}\r\n]"
    cell_start = f"(?<!{cell_character})"  # after a separator, or at the start of a line
    cell_end = f"(?!{cell_character})"  # before a separator, or at the end of a line
    quoted_text = '"[^"]*(?:""[^"]*)*"'  # in which a quote is written as ""
    padded_cell = f"{cell_start} *(?P<quoted>{quoted_text}) *{cell_end}"
    get_quoted_text = itemgetter("quoted")  # of a match; faster than the template \g<quoted>
    return re.sub(padded_cell, get_quoted_text, text)
