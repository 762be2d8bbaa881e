"""A finding is a warning's text with its remedies, which are flags that might deal with it. It
becomes advice once they have been tried out. Here too is the wording that findings share.
"""

from collections.abc import Sequence
from typing import NamedTuple

from refkmodes.cli.prepare.columns import find_columns
from refkmodes.cli.read.sheet import Sheet
from refkmodes.cli.wording import Advice, describe_names, format_ranges, join_for_shell

Remedy = tuple[str, ...]  # words of a command line, such as ("--ignore", "id")

# More or longer names than this are harder to read in a flag than positions are.
_MAX_NAMES_IN_FLAG = 6
_MAX_NAME_LENGTH = 24


class Finding(NamedTuple):
    """Something in the file that may spoil the clusters.

    Attributes:
        text: The sentences that describe it.
        remedies: Alternative flags that might deal with it, the best first. None is tried out yet.
        purpose: The words that introduce a remedy, such as "To leave it out". They are empty if
            `text` already names the flags.
    """

    text: str
    remedies: Sequence[Remedy] = ()
    purpose: str = ""

    @property
    def best_remedy(self) -> Remedy:
        return self.remedies[0] if self.remedies else ()

    def to_advice(self, remedy: Remedy) -> Advice:
        """Return the warning to print, where `remedy` is the one that works, or () if none does.

        The text gains a sentence such as "To leave it out, pass --ignore id.", which opens with
        `purpose`. A finding without a purpose names its flags in its text, and gains none.
        """
        if not self.purpose or not self.remedies:
            return Advice(self.text, remedy)
        if not remedy:
            flag = self.best_remedy[0]
            return Advice(f"{self.text} {flag} is not suggested, because the run would then fail.")
        return Advice(f"{self.text} {self.purpose}, pass {join_for_shell(remedy)}.", remedy)


def describe_finding(sheet: Sheet, column_indexes: Sequence[int], text: str) -> str:
    """Say that `text` holds for the first of these columns, and likewise for the others.

    For example: "t.csv, column 'a': 'X' and 'x' differ only by case. Likewise 'b', 'c'."
    """
    first_name, *other_names = (sheet.column_names[index] for index in column_indexes)
    description = f"{sheet.name}, column {describe_names([first_name])}: {text}."
    if other_names:
        description += f" Likewise {describe_names(other_names)}."
    return description


def format_column_list(sheet: Sheet, column_indexes: Sequence[int]) -> str:
    """Return the value with which a flag such as --ignore names exactly these columns.

    It is a few plain names such as "id,age", or else positions such as "1,4-9". Neither needs
    quotes in any shell.
    """
    column_indexes = sorted(set(column_indexes))
    names = [sheet.column_names[index] for index in column_indexes]
    by_name = ",".join(names)
    are_easy_to_read = len(names) <= _MAX_NAMES_IN_FLAG and all(map(_is_plain_name, names))
    if are_easy_to_read and _selects_exactly(sheet, by_name, column_indexes):
        return by_name

    positions = [index + 1 for index in column_indexes]
    by_position = format_ranges(positions)
    if _selects_exactly(sheet, by_position, column_indexes):
        return by_position
    # A flag takes "2" for a name if some column is named "2". The range 2..2 gets round that.
    return ",".join(f"{position}..{position}" for position in positions)


def _selects_exactly(sheet: Sheet, flag_value: str, column_indexes: list[int]) -> bool:
    return find_columns(sheet, [flag_value], flag="") == column_indexes


def _is_plain_name(name: str) -> bool:
    return name.isascii() and name.isidentifier() and len(name) <= _MAX_NAME_LENGTH
