"""Find the columns that a flag names, by name, position or range.

A position is what users type: 1 is the first column and -1 the last. An index counts from 0.
"""

import re
from collections.abc import Sequence

from refkmodes.cli.read.sheet import Sheet
from refkmodes.cli.records import normalize_cell
from refkmodes.cli.wording import describe_names
from refkmodes.errors import InputError, pluralize, short_repr

_POSITION = r"-?[0-9]{1,9}"
_RANGE = rf"({_POSITION})(?:-|\.\.)({_POSITION})"


def find_column(sheet: Sheet, wanted: str, flag: str, *, by_position: bool = True) -> int:
    """Return the index of the column that the text `wanted` names, or raise InputError.

    An exact name is tried first, then a name in any letter case, and then, if `by_position` is
    set, a position. `flag`, such as "--class", opens the error message.
    """
    wanted = normalize_cell(wanted)
    matches = columns_named(sheet, wanted)
    if len(matches) == 1:
        return matches[0]
    if matches:
        spellings = " or ".join(short_repr(sheet.column_names[index]) for index in matches)
        raise InputError(
            f"{flag}: {short_repr(wanted)} could be {spellings}. Use the exact spelling."
        )
    if by_position and re.fullmatch(_POSITION, wanted):
        return _index_of_position(sheet, int(wanted), flag)
    hint = _hint_for_unknown_name(sheet, wanted)
    raise InputError(f"{flag}: {sheet.name} has no column {short_repr(wanted)}. {hint}")


def split_column_lists(sheet: Sheet, flag_values: Sequence[str]) -> list[str]:
    """Split a repeatable flag's values at commas, so ["id,2-4", "-1"] gives ["id", "2-4", "-1"].

    A value such as "City, country" stays whole if a column of the sheet has that very name.
    """
    items = []
    for flag_value in flag_values:
        if columns_named(sheet, normalize_cell(flag_value)):
            items.append(flag_value)
        else:
            items += flag_value.split(",")
    return items


def find_columns(sheet: Sheet, flag_values: Sequence[str], flag: str) -> list[int]:
    """Return the indexes of the columns that a repeatable flag names, or raise InputError.

    For `--ignore id,2-4 --ignore -1`, `flag_values` is ["id,2-4", "-1"]. Text that is the name
    of a column is never read as a list or a range, so a name may hold a comma or a dash.
    `flag`, such as "--ignore", opens the error message.
    """
    items = split_column_lists(sheet, flag_values)
    column_indexes: list[int] = []
    for item in map(normalize_cell, items):
        range_match = re.fullmatch(_RANGE, item)
        if range_match and not columns_named(sheet, item):
            ends = [_index_of_position(sheet, int(end), flag) for end in range_match.groups()]
            column_indexes += range(min(ends), max(ends) + 1)
        elif item:
            column_indexes.append(find_column(sheet, item, flag))
    return column_indexes


def columns_named(sheet: Sheet, name: str) -> list[int]:
    """Return the index of the column with exactly this name, or else of all in another case."""
    in_any_case = sheet.indexes_by_folded_name.get(name.casefold(), [])
    exact = [index for index in in_any_case if sheet.column_names[index] == name]
    return exact or in_any_case


def _index_of_position(sheet: Sheet, position: int, flag: str) -> int:
    """Convert a position to an index, or raise InputError if the sheet has no such column."""
    column_count = len(sheet.column_names)
    if not 1 <= abs(position) <= column_count:
        raise InputError(
            f"{flag}: {sheet.name} has {pluralize(column_count, 'column')}, so a position is 1 to "
            f"{column_count} (or -1 for the last), not {position}."
        )
    return position - 1 if position > 0 else column_count + position


def _hint_for_unknown_name(sheet: Sheet, name: str) -> str:
    """Return a sentence that offers the most similar column name, or else lists the names."""
    from difflib import get_close_matches  # slow to import, and only an error needs it

    lower_case_names = [column_name.casefold() for column_name in sheet.column_names]
    similar_names = get_close_matches(name.casefold(), lower_case_names, n=1)
    if not similar_names:
        return f"Its columns are {describe_names(sheet.column_names)}."
    index = lower_case_names.index(similar_names[0])
    return f"Did you mean {short_repr(sheet.column_names[index])}, column {index + 1}?"
