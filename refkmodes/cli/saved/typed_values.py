"""Find the cell of a CSV column that a value in a result's JSON stands for.

Cells are text, but another program may have read "007" as 7, "TRUE" as true and "NA" as null, and
written those into its result.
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
# Few programs take these cells for missing values unless they are told to.
_RARE_NULLS_LIKELIEST_FIRST = ("None", "?")


class CellMatcher:
    """Translates the JSON values of modes and seeds into the cells of one table."""

    def __init__(self, table: PreparedTable) -> None:
        self._table = table
        self._distinct_cells: dict[int, list[str]] = {}  # by column index
        self._matches: dict[tuple[int, str], str] = {}  # by column index and the value's repr

    def match_modes(self, modes: Modes) -> Modes:
        """Return the modes with cells for values. A missing mode, None, stays None."""
        values = [None if mode is None else self.match_row(mode) for mode in modes.tuples]
        return Modes(values, modes.labels)

    def match_row(self, values: Sequence[Any]) -> tuple[str, ...]:
        """Return the cell that each value stands for, given one value for each column."""
        return tuple(self._match_value(index, value) for index, value in enumerate(values))

    def _match_value(self, column_index: int, value: Any) -> str:
        """Return the cell that one JSON value stands for in a column.

        Text is only normalized, just as the cells were. A null, Boolean or number is
        looked up among the column's cells, and the answer is cached.
        """
        if isinstance(value, str):
            return normalize_cell(value)
        if value != value:  # NaN, which means missing as null does
            value = None
        key = (column_index, repr(value))  # repr keeps True apart from 1
        if key not in self._matches:
            self._matches[key] = self._choose_cell(column_index, value)
        return self._matches[key]

    def _choose_cell(self, column_index: int, value: Any) -> str:
        """Return the text that stands for a JSON null, Boolean or number in a column.

        The number 7 gives "007" if the column has that cell, and the plain "7" if no cell fits.
        Raises InputError if two cells fit equally well, as "7" and "7.0" do.
        """
        matches = _find_spellings(value, self._get_distinct_cells(column_index))
        if not matches:
            return _spell_plainly(value)
        if len(matches) > 1:
            raise InputError(self._describe_ambiguity(column_index, value, matches))
        return matches[0]

    def _get_distinct_cells(self, column_index: int) -> list[str]:
        if column_index not in self._distinct_cells:
            cells = self._table.column_values[column_index]
            self._distinct_cells[column_index] = list(dict.fromkeys(cells))
        return self._distinct_cells[column_index]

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


def _spell_plainly(value: Any) -> str:
    """Return the usual text for a JSON null, Boolean or number.

    >>> [_spell_plainly(value) for value in (None, True, 7.0, 7.5)]
    ['', 'True', '7', '7.5']
    """
    if value is None:
        return ""
    if isinstance(value, float) and value.is_integer():
        return str(int(value))
    return str(value)


def _find_spellings(value: Any, cells: Sequence[str]) -> list[str]:
    """Return the cells that most likely stand for `value`: a JSON null, Boolean or number."""
    if value is None:
        return _find_null_spellings(cells)
    if isinstance(value, bool):
        return _find_boolean_spellings(value, cells)
    return _find_number_spellings(value, cells)


def _find_null_spellings(cells: Sequence[str]) -> list[str]:
    """Return the cells of a column that another program has most likely read as null.

    These are all the usual markers of a missing value, such as "NA" and "". If the column has no
    usual marker, the result is its cell "None", or else its cell "?", or else nothing.

    >>> _find_null_spellings(["tea", "?", "NA", ""])
    ['NA', '']
    >>> _find_null_spellings(["tea", "?", "None"])
    ['None']
    """
    markers = [cell for cell in cells if is_missing_marker(cell)]
    usual_markers = [marker for marker in markers if marker not in _RARE_NULLS_LIKELIEST_FIRST]
    if usual_markers:
        return usual_markers
    for marker in _RARE_NULLS_LIKELIEST_FIRST:
        if marker in cells:
            return [marker]
    return []


def _find_boolean_spellings(value: bool, cells: Sequence[str]) -> list[str]:
    """Return the cells that have the likeliest of the words for `value`, in any letter case.

    >>> _find_boolean_spellings(True, ["1", "TRUE", "no"])  # "true" is likelier than "1"
    ['TRUE']
    """
    for word in _BOOLEAN_SPELLINGS[value]:
        if matches := [cell for cell in cells if cell.casefold() == word]:
            return matches
    return []


def _find_number_spellings(number: int | float, cells: Sequence[str]) -> list[str]:
    """Return the cells that equal `number` in Python's notation, or else in another notation.

    >>> _find_number_spellings(7, ["007", "7.0", "7,0", "8"])
    ['007', '7.0']
    >>> _find_number_spellings(7, ["7,0", "8"])
    ['7,0']
    """
    if matches := [cell for cell in cells if _is_number_equal_to(cell, number)]:
        return matches
    # `canonical_number` rewrites "7,0" in Python's notation, and gives None for a word.
    return [cell for cell in cells if _is_number_equal_to(canonical_number(cell) or "", number)]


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
