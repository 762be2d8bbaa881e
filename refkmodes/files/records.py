"""From text to records: find the separator, then let the csv module split."""

import csv
import io
import re
from collections import Counter
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, suppress
from itertools import islice
from typing import NamedTuple
from unicodedata import normalize

from refkmodes.errors import InputError

MAX_CELL_CHARS = 2**20  # a category is a word or a phrase; this leaves room for ignored essays
SEPARATORS = {"tab": "\t", "semicolon": ";", "bar": "|", "comma": ","}
SAMPLE = 200  # records that a guess rests on


class Record(NamedTuple):
    line: int  # where it starts, counted from 1
    cells: list[str]  # trimmed, with composed accents
    raw: list[str]  # as the file has them
    after_blank: bool


def tidy(cell: str) -> str:
    return normalize("NFC", cell.strip())


def can_separate(text: str) -> bool:
    """Whether the csv module can split at this."""
    return len(text) == 1 and text not in '"\r\n\0'


def take_sep_line(text: str) -> tuple[str, str | None]:
    """Excel's first line `sep=;` names the separator. It is blanked, so lines keep their number."""
    found = re.match(r'(?i)"?sep=([^"\r\n])"?[ \t,;|]*(?=[\r\n]|\Z)', text)
    return (text[found.end() :], found[1]) if found else (text, None)


def guess_separators(text: str) -> list[str]:
    """The separators that fit best, widest table first. More than one is a real doubt."""
    head = text[: 4 * MAX_CELL_CHARS]
    samples = {sep: _sample(head, sep) for sep in SEPARATORS.values() if sep in head}
    fits = {}
    for separator, rows in samples.items():
        if (width := usual_width(rows)) > 1:
            # A wrong separator cuts through quoted cells, and leaves their quotes in the values.
            quotes = sum('"' in cell for row in rows for cell in row)
            fits[separator] = (sum(len(row) == width for row in rows) / len(rows), -quotes)
    if fits:
        best = [separator for separator, fit in fits.items() if fit == max(fits.values())]
        return sorted(best, key=lambda separator: -usual_width(samples[separator]))
    # One column, unless the first line splits: then the rows are ragged, and should be told so.
    return [next((sep for sep, rows in samples.items() if rows and len(rows[0]) > 1), ",")]


def usual_width(rows: Sequence[Sequence[str]]) -> int:
    """The commonest length in the later half of the rows, where no title can be."""
    lengths = Counter(map(len, rows[(len(rows) - 1) // 2 :]))
    return max(lengths, key=lambda length: (lengths[length], length), default=0)


def split(text: str, separator: str, name: str) -> list[Record]:
    """Every record that is not blank."""
    reader = csv.reader(
        io.StringIO(_close_up_quotes(text, separator), newline=""), delimiter=separator, strict=True
    )
    tidied = _Tidied()
    records = []
    line, after_blank = 1, False
    try:
        with _cell_limit():
            for raw in reader:
                cells = list(map(tidied.__getitem__, raw))
                if any(cells):
                    records.append(Record(line, cells, cells if cells == raw else raw, after_blank))
                line, after_blank = reader.line_num + 1, not any(cells)
    except csv.Error as error:
        if "field limit" in str(error):
            cause = f"a cell is over the limit of {MAX_CELL_CHARS // 2**20} MB, or a quote is open"
        elif "end of data" in str(error):
            cause = "a quote is never closed"
        else:
            cause = "a quote is not closed at the end of its cell"
        raise InputError(
            f'{name}, line {line}: {cause}. Inside a quoted cell, write a quote as "".'
        ) from None
    return records


class _Tidied(dict[str, str]):
    """Tidies each spelling once, and lets all its cells share one string."""

    def __missing__(self, cell: str) -> str:
        self[cell] = tidy(cell)
        return self[cell]


def _sample(text: str, separator: str) -> list[list[str]]:
    reader = csv.reader(io.StringIO(text, newline=""), delimiter=separator, skipinitialspace=True)
    rows: list[list[str]] = []
    with _cell_limit(), suppress(csv.Error):
        rows.extend(islice((row for row in reader if "".join(row).strip(" \t,;|")), SAMPLE))
    return rows


def _close_up_quotes(text: str, separator: str) -> str:
    """Drop spaces outside a quoted cell, which the csv module would misread or refuse."""
    if separator == " " or (' "' not in text and '" ' not in text):
        return text
    inside = f"[^{re.escape(separator)}\r\n]"
    return re.sub(f'(?<!{inside}) *("[^"]*(?:""[^"]*)*") *(?!{inside})', r"\1", text)


@contextmanager
def _cell_limit() -> Iterator[None]:
    before = csv.field_size_limit(MAX_CELL_CHARS)
    try:
        yield
    finally:
        csv.field_size_limit(before)
