"""From text to records, which the csv module splits."""

import csv
import io
import re
from collections import Counter
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from itertools import chain, islice
from operator import itemgetter
from typing import NamedTuple
from unicodedata import normalize

from refkmodes.cli import limits
from refkmodes.errors import InputError

SAMPLE = 200  # records that a guess rests on


class Dialect(NamedTuple):
    separator: str
    runs: bool = False  # several spaces in a row are one separator


class Record(NamedTuple):
    line: int  # where it starts, counted from 1
    end: int  # its last line, since a quoted cell may hold line breaks
    cells: list[str]  # trimmed, with composed accents
    raw: list[str]  # as the file has them
    after_blank: bool

    @property
    def last_line(self) -> int:  # TRANSITION
        return self.end

    @property
    def filled(self) -> int:
        return sum(map(bool, self.cells))


def normalize_cell(cell: str) -> str:
    return normalize("NFC", cell.strip())


def lines_of(text: str, first: int = 1) -> Iterator[str]:
    """With their ends, from the line `first` on, and without a copy of the whole."""
    blocks = re.finditer(r"(?s).{1,65536}[^\r\n]*\r?\n?", text)  # each ends where a line does
    lines = chain.from_iterable(io.StringIO(block[0], newline="") for block in blocks)
    return islice(lines, min(first - 1, len(text)), None)


def without_end_spaces(lines: Iterator[str]) -> Iterator[str]:
    return (line.rstrip(" \r\n") + "\n" for line in lines)


def count_lines(text: str) -> int:
    ends = text.count("\n") + (text.count("\r") - text.count("\r\n") if "\r" in text else 0)
    return ends + (not text.endswith(("\r", "\n")))


def usual_width(rows: Sequence[Sequence[str]]) -> int:
    """The commonest length in the later half of the rows, where no title can be."""
    lengths = Counter(map(len, rows[(len(rows) - 1) // 2 :]))
    return max(lengths, key=lambda length: (lengths[length], length), default=0)


def split(
    text: str, dialect: Dialect, name: str, first: int = 1, skip: Sequence[int] = ()
) -> Iterator[tuple[int, int, list[str]]]:
    """Each record's first line, last line and cells, but for those with a line to `skip`."""
    lines = lines_of(_close_up_quotes(text, dialect.separator), first)
    if dialect.runs:
        lines = without_end_spaces(lines)
    reader = csv.reader(
        lines, delimiter=dialect.separator, skipinitialspace=dialect.runs, strict=True
    )
    line, skipped = first, set(skip)
    try:
        for raw in reader:
            end = reader.line_num + first - 1
            if not skipped or skipped.isdisjoint(range(line, end + 1)):
                yield line, end, raw
            line = end + 1
    except csv.Error as error:
        if "field limit" in str(error):
            megabytes = limits.MAX_CELL_CHARS // 2**20
            cause = f"a cell is over the limit of {megabytes} MB, or a quote is open"
        elif "end of data" in str(error):
            cause = "a quote is never closed"
        else:
            cause = "a quote is not closed at the end of its cell"
        raise InputError(
            f'{name}, line {line}: {cause}. Inside a quoted cell, write a quote as "".'
        ) from None


def head(text: str, dialect: Dialect, name: str, first: int, skip: Sequence[int]) -> list[Record]:
    """The first records that are not blank: enough of them for a guess."""
    records: list[Record] = []
    after_blank = False
    for line, end, raw in split(text, dialect, name, first, skip):
        limits.check(f"{name}, line {line},", len(raw), "columns", limits.MAX_COLUMNS)
        cells = list(map(normalize_cell, raw))
        if any(cells):
            records.append(Record(line, end, cells, raw, after_blank))
        after_blank = not any(cells)
        if len(records) == SAMPLE:
            break
    return records


@contextmanager
def cell_limit() -> Iterator[None]:
    """The csv module keeps its limit for the whole process, so this puts it back."""
    before = csv.field_size_limit(limits.MAX_CELL_CHARS)
    try:
        yield
    finally:
        csv.field_size_limit(before)


def _close_up_quotes(text: str, separator: str) -> str:
    """Drop spaces outside a quoted cell, which the csv module would misread or refuse."""
    if separator == " " or '"' not in text or (' "' not in text and '" ' not in text):
        return text
    inside = f"[^{re.escape(separator)}\r\n]"
    return re.sub(f'(?<!{inside}) *("[^"]*(?:""[^"]*)*") *(?!{inside})', itemgetter(1), text)
