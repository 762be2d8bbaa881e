"""Find the cell of a CSV column that a value in a result's JSON stands for. Cells are text, but
another program may have read "007" as 7, "TRUE" as true and "NA" as null, and written those.
"""

from collections.abc import Sequence
from decimal import Decimal, InvalidOperation
from typing import Any

from refkmodes.cli.prepare.table import PreparedTable
from refkmodes.cli.records import normalize_cell
from refkmodes.cli.spellings import canonical_number, is_missing_marker
from refkmodes.cli.wording import quote_distinctly
from refkmodes.errors import InputError, short_repr
from refkmodes.oracle.verification.claims import Modes

_BOOLEAN_SPELLINGS = {True: ("true", "t", "1"), False: ("false", "f", "0")}  # likeliest first


class CellMatcher:
    """Translates the JSON values of modes and seeds into the cells of one table."""

    def __init__(self, table: PreparedTable) -> None:
        self._table = table
        self._distinct_cells: dict[int, list[str]] = {}  # by column index
        self._matches: dict[tuple[int, str], str] = {}  # by column index and the value's repr

    def match_modes(self, modes: Modes) -> Modes:
        """Return the modes with cells for values. A missing mode, None, stays None."""
        values = [None if mode is None else self.match_row(mode) for mode in modes.values]
        return Modes(values, modes.names)

    def match_row(self, values: Sequence[Any]) -> tuple[str, ...]:
        """Return the cell that each value stands for, given one value for each column."""
        return tuple(self._match_value(index, value) for index, value in enumerate(values))

    def _match_value(self, column_index: int, value: Any) -> str:
        """Return the cell for one JSON value: text is taken as it is, and the rest looked up."""
        if isinstance(value, str):
            return normalize_cell(value)
        if value != value:  # NaN, which means missing as null does
            value = None
        key = (column_index, repr(value))  # repr keeps True apart from 1
        if key not in self._matches:
            self._matches[key] = self._search_column(column_index, value)
        return self._matches[key]

    def _search_column(self, column_index: int, value: Any) -> str:
        """Return the cell of a column that stands for a JSON null, Boolean or number.

        The number 7 gives "007" if the column has that cell, and "7" if no cell fits. Raises
        InputError if two different cells fit equally well, as "7" and "7.0" do.
        """
        if column_index not in self._distinct_cells:
            cells = self._table.column_values[column_index]
            self._distinct_cells[column_index] = list(dict.fromkeys(cells))
        matches = _find_spellings(value, self._distinct_cells[column_index])
        if len(matches) > 1:
            raise InputError(self._describe_ambiguity(column_index, value, matches))
        if matches:
            return matches[0]
        if isinstance(value, float) and value.is_integer():
            return str(int(value))
        return "" if value is None else str(value)

    def _describe_ambiguity(self, column_index: int, value: Any, cells: Sequence[str]) -> str:
        """Return the error message for a value that several `cells` of a column could spell."""
        if value is None:
            advice = "If they are one value, pass --merge-missing."
        elif isinstance(value, bool):
            advice = "If they are one value, pass --merge-case."
        else:
            advice = "Give the value as text in the result, or spell the two alike in the file."
        shown_value = "null" if value is None else short_repr(value)
        column_name = short_repr(self._table.column_names[column_index])
        first, second = quote_distinctly(cells[:2])
        return (
            f"the value {shown_value} is ambiguous: column {column_name} of "
            f"{self._table.sheet.name} has both {first} and {second}. {advice}"
        )


def _find_spellings(value: Any, cells: Sequence[str]) -> list[str]:
    """Return the cells that most likely stand for `value`: a JSON null, Boolean or number.

    >>> _find_spellings(7, ["007", "7.0", "8"])
    ['007', '7.0']
    >>> _find_spellings(True, ["1", "TRUE", "no"])  # "1" would do only if nothing likelier did
    ['TRUE']
    """
    if value is None:
        # Few programs take "None" or "?" for missing unless they are told to, so these come last.
        markers = [cell for cell in cells if is_missing_marker(cell) and cell != "?"]
        rare_markers = [marker for marker in ("None", "?") if marker in cells]
        return markers or rare_markers[:1]
    if isinstance(value, bool):
        for word in _BOOLEAN_SPELLINGS[value]:
            if matches := [cell for cell in cells if cell.casefold() == word]:
                return matches
        return []
    if matches := [cell for cell in cells if _is_number_equal_to(cell, value)]:
        return matches
    # Try other notations, such as 1,5 for 1.5.
    return [cell for cell in cells if _is_number_equal_to(canonical_number(cell) or "", value)]


def _is_number_equal_to(text: str, number: int | float) -> bool:
    """Return whether `text`, read as a number in Python's notation, equals `number`."""
    if "_" in text:  # Python reads 1_000 as a number, but CSV readers do not
        return False
    try:
        if isinstance(number, int):
            return Decimal(text) == number  # long integers would collide as floats
        return float(text) == number
    except (ValueError, InvalidOperation):
        return False
