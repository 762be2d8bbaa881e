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


class _Trial(NamedTuple):
    """The rows into which one separator splits a sample."""

    separator: str
    rows: list[list[str]]
    usual_width: int

    def flaws(self) -> tuple[float, int]:
        """Return the share of rows of unusual width, and the number of cells that hold a quote.

        A wrong separator cuts through quoted cells, and so leaves their quotes behind.
        """
        ragged_count = sum(len(row) != self.usual_width for row in self.rows)
        leftover_quotes = sum('"' in cell for row in self.rows for cell in row)
        return ragged_count / len(self.rows), leftover_quotes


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
    trials = [_try_separator(sample, sep) for sep in SEPARATORS.values() if sep in sample]
    splitting_trials = [trial for trial in trials if trial.usual_width > 1]
    if splitting_trials:
        return _pick_most_even(splitting_trials)
    for trial in trials:
        if trial.rows and len(trial.rows[0]) > 1:
            return [trial.separator]
    return [","]


def _pick_most_even(trials: Sequence[_Trial]) -> list[str]:
    """Return the separators of the trials that tie for the fewest flaws, the widest first."""
    widest_first = sorted(trials, key=lambda trial: trial.usual_width, reverse=True)
    flaws_by_separator = {trial.separator: trial.flaws() for trial in widest_first}
    fewest_flaws = min(flaws_by_separator.values())
    return [sep for sep, flaws in flaws_by_separator.items() if flaws == fewest_flaws]


def _try_separator(sample: str, separator: str) -> _Trial:
    rows = _split_leniently(iterate_lines(sample), separator)
    return _Trial(separator, rows, usual_width(rows))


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
