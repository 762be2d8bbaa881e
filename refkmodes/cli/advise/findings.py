"""Word a warning about columns of the file, and the flag that deals with it."""

from collections.abc import Sequence

from refkmodes.cli.prepare.columns import find_columns
from refkmodes.cli.read.sheet import Sheet
from refkmodes.cli.wording import describe_names, format_ranges
from refkmodes.errors import short_repr


def describe_finding(sheet: Sheet, column_indexes: Sequence[int], text: str) -> str:
    """Say that `text` holds for the first of these columns, and likewise for the others.

    For example: "t.csv, column 'a': 'X' and 'x' differ only by case. Likewise 'b', 'c'."
    """
    first_name, *other_names = (sheet.column_names[index] for index in column_indexes)
    description = f"{sheet.name}, column {short_repr(first_name)}: {text}."
    if other_names:
        description += f" Likewise {describe_names(other_names)}."
    return description


def format_column_list(sheet: Sheet, column_indexes: Sequence[int]) -> str:
    """Return the value with which a flag such as --ignore names exactly these columns."""
    positions = [index + 1 for index in column_indexes]
    column_list = format_ranges(positions)
    if find_columns(sheet, [column_list], flag="") == sorted(column_indexes):
        return column_list
    # A column is named like a position, and a name wins. The range 2..2 gets round the name "2".
    return ",".join(f"{position}..{position}" for position in positions)
