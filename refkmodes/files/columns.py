"""Find the columns that a user names."""

import re
from collections.abc import Sequence

from refkmodes.errors import InputError, brief, counted
from refkmodes.files.records import tidy
from refkmodes.files.sheet import Sheet


def find_column(sheet: Sheet, wanted: str, asker: str, *, by_position: bool = True) -> int:
    """By exact name, then in any letter case, then by position: 1 is first and -1 is last."""
    wanted = tidy(wanted)
    matches = named(sheet, wanted)
    if len(matches) == 1:
        return matches[0]
    if matches:
        spellings = " or ".join(brief(sheet.columns[j]) for j in matches)
        raise InputError(f"{asker}: {brief(wanted)} could be {spellings}. Use the exact spelling.")
    width = len(sheet.columns)
    if by_position and re.fullmatch(r"-?[0-9]{1,9}", wanted):
        position = int(wanted)
        if not 1 <= abs(position) <= width:
            raise InputError(
                f"{asker}: {sheet.name} has {counted(width, 'column')}, so a position is 1 to "
                f"{width} (or -1 for the last), not {position}."
            )
        return position - 1 if position > 0 else width + position

    from difflib import get_close_matches

    folded = {column.casefold(): column for column in sheet.columns}
    close = get_close_matches(wanted.casefold(), folded, n=1)
    hint = (
        f"Did you mean {brief(folded[close[0]])}?" if close else f"It has {brief(sheet.columns)}."
    )
    raise InputError(f"{asker}: {sheet.name} has no column {brief(wanted)}. {hint}")


def find_columns(sheet: Sheet, lists: Sequence[str], asker: str) -> list[int]:
    """Each item is a comma-separated list, or one name that has a comma in it."""
    wanted = [
        part
        for item in lists
        for part in ([item] if named(sheet, tidy(item)) else item.split(","))
        if part.strip()
    ]
    return [find_column(sheet, part, asker) for part in wanted]


def named(sheet: Sheet, name: str) -> list[int]:
    """The column of exactly this name, or else all that have it in another letter case."""
    if name in sheet.columns:
        return [sheet.columns.index(name)]
    return [j for j, column in enumerate(sheet.columns) if column.casefold() == name.casefold()]
