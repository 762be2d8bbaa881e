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

        If the finding has a purpose and remedies, its text gains one of two sentences:
            with a remedy    "To leave it out, pass --ignore id."  (the purpose comes first)
            with ()          "--ignore is not suggested, because the run would then fail."
        """
        if not self.purpose or not self.remedies:
            return Advice(self.text, remedy)
        if remedy:
            return Advice(f"{self.text} {self.purpose}, pass {join_for_shell(remedy)}.", remedy)
        flag_name = self.best_remedy[0]
        return Advice(f"{self.text} {flag_name} is not suggested, because the run would then fail.")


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
    quotes in any shell. Each form is read back as the flag would read it, to check it.
    """
    column_indexes = sorted(set(column_indexes))
    names = [sheet.column_names[index] for index in column_indexes]
    by_name = ",".join(names)
    are_easy_to_read = len(names) <= _MAX_NAMES_IN_FLAG and all(map(_is_plain_name, names))
    if are_easy_to_read and find_columns(sheet, [by_name], flag="") == column_indexes:
        return by_name

    positions = [index + 1 for index in column_indexes]
    by_position = format_ranges(positions)
    if find_columns(sheet, [by_position], flag="") == column_indexes:
        return by_position
    # A flag takes "2" for a name if some column is named "2". The range 2..2 gets round that.
    return ",".join(f"{position}..{position}" for position in positions)


def _is_plain_name(name: str) -> bool:
    return name.isascii() and name.isidentifier() and len(name) <= _MAX_NAME_LENGTH
