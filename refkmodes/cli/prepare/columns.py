"""Find the columns that a user names, and name columns so that they are found."""

import re
from collections.abc import Sequence

from refkmodes.cli.read.sheet import Sheet
from refkmodes.cli.records import normalize_cell
from refkmodes.cli.wording import format_ranges
from refkmodes.errors import InputError, pluralize, short_repr

_POSITION = r"-?[0-9]{1,9}"


def find_column(sheet: Sheet, wanted: str, asker: str, *, by_position: bool = True) -> int:
    """By exact name, then in any letter case, then by position: 1 is first and -1 is last."""
    wanted = normalize_cell(wanted)
    matches = named(sheet, wanted)
    if len(matches) == 1:
        return matches[0]
    if matches:
        spellings = " or ".join(short_repr(sheet.columns[j]) for j in matches)
        raise InputError(
            f"{asker}: {short_repr(wanted)} could be {spellings}. Use the exact spelling."
        )
    if by_position and re.fullmatch(_POSITION, wanted):
        return _at(sheet, int(wanted), asker)

    from difflib import get_close_matches

    close = get_close_matches(wanted.casefold(), sheet.places, n=1)
    hint = f"It has {short_repr(sheet.columns)}."
    if close:
        j = sheet.places[close[0]][0]
        hint = f"Did you mean {short_repr(sheet.columns[j])}, column {j + 1}?"
    raise InputError(f"{asker}: {sheet.name} has no column {short_repr(wanted)}. {hint}")


def find_columns(sheet: Sheet, lists: Sequence[str], asker: str) -> list[int]:
    """Each item is a comma-separated list, or one name that has a comma in it. 2-5 is a range."""
    found: list[int] = []
    for item in lists:
        for part in filter(
            None,
            map(normalize_cell, [item] if named(sheet, normalize_cell(item)) else item.split(",")),
        ):
            span = re.fullmatch(f"({_POSITION})(?:-|\\.\\.)({_POSITION})", part)
            if span and not named(sheet, part):
                low, high = sorted(_at(sheet, int(end), asker) for end in span.groups())
                found += range(low, high + 1)
            else:
                found.append(find_column(sheet, part, asker))
    return found


def named(sheet: Sheet, name: str) -> list[int]:
    """The column of exactly this name, or else all that have it in another letter case."""
    places = sheet.places.get(name.casefold(), [])
    return [j for j in places if sheet.columns[j] == name] or places


def ignore_flag(sheet: Sheet, places: Sequence[int]) -> str:
    """By position, which needs no quotes. A name goes first, so one such as 2 needs a way round."""
    positions = format_ranges(j + 1 for j in places)
    if find_columns(sheet, [positions], "") != sorted(places):
        positions = ",".join(f"{j + 1}..{j + 1}" for j in places)
    return f"--ignore {positions}"


def _at(sheet: Sheet, position: int, asker: str) -> int:
    width = len(sheet.columns)
    if not 1 <= abs(position) <= width:
        raise InputError(
            f"{asker}: {sheet.name} has {pluralize(width, 'column')}, so a position is 1 to "
            f"{width} (or -1 for the last), not {position}."
        )
    return position - 1 if position > 0 else width + position
