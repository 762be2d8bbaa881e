"""Work out which character separates the cells of a file."""

import csv
from collections import Counter
from collections.abc import Iterable, Sequence
from contextlib import suppress
from itertools import islice
from typing import NamedTuple

from refkmodes.cli import limits
from refkmodes.cli.records import (
    SEPARATORS,
    allowing_long_cells,
    drop_trailing_spaces,
    iterate_lines,
)
from refkmodes.cli.wording import Advice, join_for_shell

SAMPLE_SIZE = 200  # the number of records that a guess rests on
_SAMPLE_CHARACTERS = 4 * limits.MAX_CELL_CHARS  # room for a few of the longest cells


class _Fit(NamedTuple):
    """How well a separator splits a sample. Of two fits, the smaller tuple is the better."""

    ragged_share: float  # the share of rows that do not have the usual number of cells
    leftover_quotes: int  # a wrong separator cuts through quoted cells, and leaves their quotes


def can_separate(text: str) -> bool:
    """Return whether `text` is a character at which the csv module can split lines."""
    return len(text) == 1 and text not in '"\r\n\0'


def name_of_separator(separator: str) -> str:
    """Return the word to pass to --sep for this character, such as "tab"."""
    names = {character: name for name, character in SEPARATORS.items()}
    names[" "] = "space"
    return names.get(separator) or join_for_shell([separator])


def sample_text(text: str, first_line: int) -> str:
    """Return the text from `first_line` on, cut off after as much as a guess needs."""
    lines_above = islice(iterate_lines(text), min(first_line - 1, len(text)))
    start = sum(map(len, lines_above))
    return text[start : start + _SAMPLE_CHARACTERS]


def usual_width(rows: Sequence[Sequence[str]]) -> int:
    """Return the commonest number of cells in the later half of `rows`, where no title can be.

    On a tie it is the greater number, and for no rows it is 0.
    """
    later_half = rows[(len(rows) - 1) // 2 :]
    counts = Counter(map(len, later_half))
    return max(counts, key=lambda width: (counts[width], width), default=0)


def guess_separator(sample: str, file_name: str) -> tuple[str, list[Advice]]:
    """Return the separator that splits the lines most evenly, and a warning if two do.

    Here the semicolon gives two cells on every line, and the comma does not:
        name;price
        tea;1,50
        cake;2
    """
    best, *equally_good = _find_best_separators(sample)
    if not equally_good:
        return best, []
    other = equally_good[0]
    message = (
        f"{file_name} splits evenly at {best!r} and at {other!r}, and was split at {best!r}. "
        f"If that is right, pass --sep {name_of_separator(best)}; "
        f"if not, pass --sep {name_of_separator(other)}."
    )
    return best, [Advice(message)]


def find_unused_separator(sample: str) -> str | None:
    """Return one of the usual separators that `sample` does not contain, or None if it has all."""
    comma_first = reversed(SEPARATORS.values())
    return next((separator for separator in comma_first if separator not in sample), None)


def splits_at_runs_of_spaces(sample: str) -> bool:
    """Return whether every line has the same number of words, and more than one.

    The first line may have one word fewer, since a header may leave the row names out:
              colour  size
        Fiat  red     S
        Saab  blue    L
    """
    rows = _split_leniently(drop_trailing_spaces(iterate_lines(sample)), " ")
    later_widths = {len(row) for row in rows[1:]}
    if len(later_widths) != 1:
        return False
    width = later_widths.pop()
    return width > 1 and len(rows[0]) in (width, width - 1)


def _find_best_separators(sample: str) -> list[str]:
    """Return the separators that split `sample` most evenly, the one with the most columns first.

    If none gives most rows several cells, the result is the one that splits the first line, so
    that reading reports the other lines as too short. Failing that too, it is a comma.
    """
    rows_by_separator = {
        separator: _split_leniently(iterate_lines(sample), separator)
        for separator in SEPARATORS.values()
        if separator in sample
    }
    widths = {separator: usual_width(rows) for separator, rows in rows_by_separator.items()}
    fits = {
        separator: _measure_fit(rows, widths[separator])
        for separator, rows in rows_by_separator.items()
        if widths[separator] > 1
    }
    if fits:
        best_fit = min(fits.values())  # the fewest uneven rows, and then the fewest stray quotes
        best = [separator for separator, fit in fits.items() if fit == best_fit]
        return sorted(best, key=lambda separator: -widths[separator])

    for separator, rows in rows_by_separator.items():
        if rows and len(rows[0]) > 1:
            return [separator]
    return [","]


def _measure_fit(rows: Sequence[Sequence[str]], width: int) -> _Fit:
    """Measure how far `rows` are from a clean table with `width` cells in each row."""
    ragged_count = sum(len(row) != width for row in rows)
    leftover_quotes = sum('"' in cell for row in rows for cell in row)
    return _Fit(ragged_count / len(rows), leftover_quotes)


def _split_leniently(lines: Iterable[str], separator: str) -> list[list[str]]:
    """Return the first rows that hold a value, for trying out a separator that may be wrong.

    Misplaced quotes are no error here, and a cell that is too long just ends the sample.
    """
    reader = csv.reader(lines, delimiter=separator, skipinitialspace=True)
    filled_rows = (row for row in reader if "".join(row).strip(" \t,;|"))
    rows: list[list[str]] = []
    with allowing_long_cells(), suppress(csv.Error):
        rows.extend(islice(filled_rows, SAMPLE_SIZE))
    return rows
