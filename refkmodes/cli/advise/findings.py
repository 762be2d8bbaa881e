"""A warning with the flags that might deal with it, and the wording that such warnings share."""

from collections.abc import Sequence
from typing import NamedTuple

from refkmodes.cli.prepare.columns import find_columns
from refkmodes.cli.read.sheet import Sheet
from refkmodes.cli.wording import Advice, describe_names, format_ranges, join_for_shell

Flags = tuple[str, ...]  # words of a command line, such as ("--ignore", "id")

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
    remedies: Sequence[Flags] = ()
    purpose: str = ""

    @property
    def best_remedy(self) -> Flags:
        return self.remedies[0] if self.remedies else ()

    def to_advice(self, flags: Flags) -> Advice:
        """Return the warning that advises these flags, which are empty if no remedy works."""
        if not self.purpose or not self.remedies:
            return Advice(self.text, flags)
        if not flags:
            flag = self.best_remedy[0]
            return Advice(f"{self.text} {flag} is not suggested, because the run would then fail.")
        return Advice(f"{self.text} {self.purpose}, pass {join_for_shell(flags)}.", flags)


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
    positions = [index + 1 for index in column_indexes]
    candidates = [format_ranges(positions)]
    if len(names) <= _MAX_NAMES_IN_FLAG and all(map(_is_plain_name, names)):
        candidates.insert(0, ",".join(names))
    for candidate in candidates:
        if find_columns(sheet, [candidate], flag="") == column_indexes:
            return candidate
    # A column is named like a position, and a name wins. The range 2..2 gets round the name "2".
    return ",".join(f"{position}..{position}" for position in positions)


def _is_plain_name(name: str) -> bool:
    return name.isascii() and name.isidentifier() and len(name) <= _MAX_NAME_LENGTH
