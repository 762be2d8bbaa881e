"""Work out which character separates the cells of a CSV file, from a sample of the text at its top.

The width of a row is its number of cells.
"""

import csv
from collections import Counter
from collections.abc import Iterable, Sequence
from contextlib import suppress
from itertools import chain, islice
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
_SPACES_AND_SEPARATORS = " \t,;|"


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
    # islice refuses a huge number, and a text has no more lines than characters.
    lines_above = islice(iterate_lines(text), min(first_line - 1, len(text)))
    start = sum(map(len, lines_above))
    return text[start : start + _SAMPLE_CHARACTERS]


def usual_width(rows: Sequence[Sequence[str]]) -> int:
    """Return the commonest number of cells in the later half of `rows`, where no title can be.

    On a tie it is the greater number, and for no rows it is 0.

    >>> usual_width([["Sales"], ["2024"], ["hue", "size"], ["red", "S"]])
    2
    """
    later_half = rows[(len(rows) - 1) // 2 :]
    counts = Counter(map(len, later_half))
    return max(counts, key=lambda width: (counts[width], width), default=0)


def guess_separator(sample: str, file_name: str) -> tuple[str, list[Advice]]:
    """Return the separator that splits the lines most evenly, and a warning if two do.

    If no separator splits most lines, the result is one that splits the first line, or the comma.
    Here the semicolon gives two cells on every line, and the comma does not:

        name;price
        tea;1,50
        cake;2
    """
    best_separators = _find_best_separators(sample)
    if not best_separators:
        # Splitting a header of several cells lets the reader report the rows as too short.
        return _find_separator_of_first_row(sample), []
    if len(best_separators) == 1:
        return best_separators[0], []
    best, other = best_separators[:2]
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

    Any number of spaces may come before or between the words. The first line may have one word
    fewer, since a header may leave the row names out:

              colour  size
        Fiat  red     S
        Saab  blue    L
    """
    # This split drops the spaces at the start of each cell, so a run of spaces separates only once.
    rows = _split_leniently(drop_trailing_spaces(iterate_lines(sample)), separator=" ")
    later_widths = {len(row) for row in rows[1:]}
    if len(later_widths) != 1:
        return False
    width = later_widths.pop()
    return width > 1 and len(rows[0]) in (width, width - 1)


def _find_best_separators(sample: str) -> list[str]:
    r"""Return the separators that split `sample` with the fewest flaws, the widest split first.

    The flaws are rows of unusual width, and quotes left inside cells. The list is empty if no
    separator splits most of the lines.

    >>> _find_best_separators("a,b,c;d\n1,2,3;4\n")
    [',', ';']
    """
    width_by_separator = {}
    flaws_by_separator = {}
    for separator in _separators_in(sample):
        rows = _split_leniently(iterate_lines(sample), separator)
        width = usual_width(rows)
        if width > 1:
            width_by_separator[separator] = width
            flaws_by_separator[separator] = _measure_flaws(rows)
    fewest_flaws = min(flaws_by_separator.values(), default=None)
    best = [separator for separator, flaws in flaws_by_separator.items() if flaws == fewest_flaws]
    return sorted(best, key=lambda separator: width_by_separator[separator], reverse=True)


def _find_separator_of_first_row(sample: str) -> str:
    """Return a separator that splits the first row of `sample`, or the comma if none does."""
    for separator in _separators_in(sample):
        rows = _split_leniently(iterate_lines(sample), separator)
        if rows and len(rows[0]) > 1:
            return separator
    return ","


def _separators_in(sample: str) -> list[str]:
    return [separator for separator in SEPARATORS.values() if separator in sample]


class _Flaws(NamedTuple):
    """The signs that rows were split at the wrong separator, with the weightier one first."""

    ragged_share: float
    leftover_quote_count: int


def _measure_flaws(rows: Sequence[Sequence[str]]) -> _Flaws:
    """Return the share of rows of unusual width, and the number of cells that hold a quote.

    Splitting `a;"b,c"` at the comma, for example, cuts through a quoted cell and leaves its quotes
    behind.
    """
    width = usual_width(rows)
    ragged_count = sum(len(row) != width for row in rows)
    leftover_quote_count = sum('"' in cell for cell in chain.from_iterable(rows))
    return _Flaws(ragged_count / len(rows), leftover_quote_count)


def _split_leniently(lines: Iterable[str], separator: str) -> list[list[str]]:
    """Return the first rows that hold a value, for trying out a separator that may be wrong.

    Spaces at the start of a cell are dropped, and misplaced quotes are no error. At a cell that is
    too long, the rows so far are returned.
    """
    rows: list[list[str]] = []
    with allowing_long_cells(), suppress(csv.Error):
        for row in csv.reader(lines, delimiter=separator, skipinitialspace=True):
            has_value = "".join(row).strip(_SPACES_AND_SEPARATORS) != ""
            if has_value:
                rows.append(row)
            if len(rows) == SAMPLE_SIZE:
                break
    return rows
