"""Findings: problems in a file, each with the flags that might deal with it.

A finding becomes a warning once its flags have been tried out. The wording that several kinds of
finding share is here too.
"""

from collections.abc import Sequence
from typing import NamedTuple

from refkmodes.cli.prepare.columns import find_columns
from refkmodes.cli.read.sheet import Sheet
from refkmodes.cli.wording import Advice, describe_names, format_ranges, join_for_shell

# Words to add to the user's command line, such as ("--ignore", "id").
Remedy = tuple[str, ...]
NO_REMEDY: Remedy = ()

# More or longer names than this are harder to read in a flag than positions are.
_MAX_NAMES_IN_FLAG = 6
_MAX_NAME_LENGTH = 24


class Finding(NamedTuple):
    """Something in the file that may spoil the clusters.

    Attributes:
        text: The sentences that describe it.
        remedies: Alternative flags that might deal with it, the best first. They are untried.
        remedy_lead_in: The words before ", pass --ignore id." in the warning, such as "To leave it
            out". They are empty if `text` already names the flags.
    """

    text: str
    remedies: Sequence[Remedy] = ()
    remedy_lead_in: str = ""

    @property
    def best_remedy(self) -> Remedy:
        return self.remedies[0] if self.remedies else NO_REMEDY

    def to_advice(self, working_remedy: Remedy) -> Advice:
        """Return the warning to print, given the remedy that works, or NO_REMEDY if all fail.

        >>> finding = Finding("It is an ID.", [("--ignore", "id")], remedy_lead_in="To drop it")
        >>> finding.to_advice(("--ignore", "id")).message
        'It is an ID. To drop it, pass --ignore id.'
        >>> finding.to_advice(NO_REMEDY).message
        'It is an ID. --ignore is not suggested, because the run would then fail.'

        A finding without a lead-in or without remedies keeps its text as it is.
        """
        if not self.remedy_lead_in or not self.remedies:
            return Advice(self.text, working_remedy)
        if working_remedy:
            message = f"{self.text} {self.remedy_lead_in}, pass {join_for_shell(working_remedy)}."
            return Advice(message, working_remedy)
        flag_name, *_other_words = self.best_remedy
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

    The first form that suits is used. None of them needs quotes in any shell.

        "id,age"      names, if they are few and plain
        "1,4-9"       positions, unless the flag would take one for a column's name, such as "1"
        "1..1,4..4"   each position as a range from itself to itself
    """
    sorted_indexes = sorted(set(column_indexes))
    names = [sheet.column_names[index] for index in sorted_indexes]
    by_name = ",".join(names)
    are_easy_to_read = len(names) <= _MAX_NAMES_IN_FLAG and all(map(_is_plain_name, names))
    if are_easy_to_read and _read_back(sheet, by_name) == sorted_indexes:
        return by_name

    positions = [index + 1 for index in sorted_indexes]
    by_position = format_ranges(positions)
    if _read_back(sheet, by_position) == sorted_indexes:
        return by_position
    return ",".join(f"{position}..{position}" for position in positions)


def _read_back(sheet: Sheet, flag_value: str) -> list[int]:
    """Return the indexes of the columns that a flag with this value would select."""
    return find_columns(sheet, [flag_value], flag="")  # only an error message needs the flag's name


def _is_plain_name(name: str) -> bool:
    return name.isascii() and name.isidentifier() and len(name) <= _MAX_NAME_LENGTH
