"""Find out what separates a file's cells."""

import csv
import re
from collections.abc import Iterable
from contextlib import suppress
from itertools import islice

from refkmodes.cli import limits
from refkmodes.cli.records import SAMPLE, lines_of, usual_width, without_end_spaces
from refkmodes.cli.wording import command_line

SEPARATORS = {"tab": "\t", "semicolon": ";", "bar": "|", "comma": ","}
_ENOUGH_TEXT = 4 * limits.MAX_CELL_CHARS


def can_separate(text: str) -> bool:
    """Whether the csv module can split at this."""
    return len(text) == 1 and text not in '"\r\n\0'


def name_of_separator(separator: str) -> str:
    """As --sep takes it."""
    names = {character: name for name, character in SEPARATORS.items()} | {" ": "space"}
    return names.get(separator) or command_line([separator])


def take_sep_line(text: str) -> tuple[str, str | None]:
    """Excel's first line `sep=;` names the separator. It is blanked, so lines keep their number."""
    found = re.match(r'(?i)"?sep=([^"\r\n])"?[ \t,;|]*(?=[\r\n]|\Z)', text)
    return (text[found.end() :], found[1]) if found else (text, None)


def text_from(text: str, line: int) -> str:
    """As much as a guess needs, from this line on."""
    start = sum(map(len, islice(lines_of(text), min(line - 1, len(text)))))
    return text[start : start + _ENOUGH_TEXT]


def guess_separators(text: str) -> list[str]:
    """The separators that fit best, widest table first. More than one is a real doubt."""
    samples = {sep: _sample(lines_of(text), sep) for sep in SEPARATORS.values() if sep in text}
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


def splits_at_runs_of_spaces(text: str) -> bool:
    """Whether that gives rows of one width above 1. The first may lack the column of row names."""
    widths = list(map(len, _sample(without_end_spaces(lines_of(text)), " ")))
    return len(set(widths[1:])) == 1 and widths[1] > 1 and widths[1] - widths[0] in (0, 1)


def _sample(lines: Iterable[str], separator: str) -> list[list[str]]:
    reader = csv.reader(lines, delimiter=separator, skipinitialspace=True)
    rows: list[list[str]] = []
    with suppress(csv.Error):
        rows.extend(islice((row for row in reader if "".join(row).strip(" \t,;|")), SAMPLE))
    return rows
