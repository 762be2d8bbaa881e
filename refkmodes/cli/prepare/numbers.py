"""Read a column of numbers as people's files spell them, exactly.

The decimal mark is decided for a whole column, and never for one cell. A column is read both ways,
and a reading counts only if it fits every cell:

    cells               with a decimal point    with a decimal comma
    1,234   2,5         -                       1.234   2.5
    1,234   2.5         1234    2.5             -
    1,234   25          1234    25              1.234   25              ambiguous
    1,5     2.5         -                       -                       an error
"""

import re
from collections.abc import Collection
from decimal import Decimal
from functools import cached_property
from typing import NamedTuple

from refkmodes.cli.read.sheet import Sheet
from refkmodes.cli.spellings import is_missing_marker
from refkmodes.errors import InputError, short_repr

MARK_NAMES = {".": "decimal point", ",": "decimal comma"}

# Typographic and full-width characters, and the plain ones that they stand for.
_PLAIN_CHARACTERS = str.maketrans("\u00a0\u202f\u2009’−－＋．，％￥", "   '--+.,%¥")
_UNIT = r"%|[A-Z]{0,2}[$¢£¥฿₠-₿]|EUR|USD|GBP|CHF|kr\.?|zł|Kč|Ft"
_UNIT_FIRST = re.compile(rf"(?P<sign>[+-]?)(?P<unit>{_UNIT}) ?(?P<number>.+)")
_UNIT_LAST = re.compile(rf"(?P<sign>)(?P<number>.+?) ?(?P<unit>{_UNIT})")

_EXPONENT = r"(?:[eE][+-]?\d{1,4})?"
_INDIAN_GROUPS = r"[1-9]\d?(?:,\d\d)+,\d{3}"  # 12,34,567
_WITHOUT_THOUSANDS = {
    ".": re.compile(rf"[+-]?(?:\d+(?:\.\d*)?|\.\d+){_EXPONENT}"),
    ",": re.compile(rf"[+-]?\d+(?:,\d+)?{_EXPONENT}"),
}
_WITH_THOUSANDS = {
    ".": re.compile(
        rf"[+-]?(?:[1-9]\d{{0,2}}([, '])\d{{3}}(?:\1\d{{3}})*|{_INDIAN_GROUPS})(?:\.\d+)?"
    ),
    ",": re.compile(r"[+-]?[1-9]\d{0,2}([. '])\d{3}(?:\1\d{3})*(?:,\d+)?"),
}


class NotNumericError(InputError):
    """A column holds something other than numbers in one unit and missing markers."""


class NumberColumn(NamedTuple):
    """The numbers of one column."""

    unit: str  # their currency or percent sign, or ""
    # For each decimal mark that fits all cells: the number that each distinct cell then stands for.
    readings: dict[str, dict[str, Decimal]]

    def find_ambiguous_cell(self) -> str | None:
        """Return the first cell, such as "1,234", whose number depends on the decimal mark."""
        if len(self.readings) == 1 or self.readings["."] == self.readings[","]:
            return None
        with_comma = self.readings[","]
        return next(
            cell for cell, number in self.readings["."].items() if number != with_comma[cell]
        )


class NumberReader:
    """Reads the numeric columns of one file."""

    def __init__(self, sheet: Sheet) -> None:
        self.sheet = sheet

    def read(self, column_index: int) -> NumberColumn:
        """Return the numbers of a column, without its missing markers.

        Raises NotNumericError if the column is not numeric, and InputError if some of its numbers
        have a decimal point and others a decimal comma.
        """
        distinct_cells = dict.fromkeys(self.sheet.column_values[column_index])
        cells = [cell for cell in distinct_cells if not is_missing_marker(cell)]
        readings = {}
        misfits = {}
        for mark in MARK_NAMES:
            numbers = _parse_while_possible(cells, mark)
            if len(numbers) == len(cells):
                readings[mark] = numbers
            else:
                misfits[mark] = cells[len(numbers)]
        if not readings:
            raise self._explain_misfits(column_index, cells, misfits)

        unit = self._find_unit(column_index, next(iter(readings.values())))
        is_dollars_or_pounds = unit.endswith(("$", "£"))
        if is_dollars_or_pounds and "." in readings and any("," in cell for cell in cells):
            readings.pop(",", None)  # $1,200 is not a dollar and twenty cents
        return NumberColumn(unit, readings)

    @cached_property
    def file_decimal_mark(self) -> str | None:
        """The decimal mark that the file's numeric columns show, or None if none or both do."""
        marks: set[str] = set()
        for column_index in range(len(self.sheet.column_names)):
            try:
                readings = self.read(column_index).readings
            except InputError:
                continue
            if len(readings) == 1:
                marks.update(readings)
        return marks.pop() if len(marks) == 1 else None

    def locate(self, column_index: int, cell: str) -> str:
        """Say where a cell first occurs, as in "t.csv, line 4, column 'age': 'old'"."""
        line = self._line_of(column_index, cell)
        name = short_repr(self.sheet.column_names[column_index])
        return f"{self.sheet.name}, line {line}, column {name}: {short_repr(cell)}"

    def ambiguity_error(self, column_index: int, column: NumberColumn, cell: str) -> InputError:
        """Return the error for a cell that is another number with each decimal mark."""
        smaller, larger = sorted(numbers[cell] for numbers in column.readings.values())
        return InputError(
            f"{self.locate(column_index, cell)} is ambiguous. It may mean {larger} or a little "
            f"over {int(smaller)}, and nothing in the file settles which. Save the column without "
            "thousands separators, or with another number of decimals than three."
        )

    def _line_of(self, column_index: int, cell: str) -> int:
        row_index = self.sheet.column_values[column_index].index(cell)
        return self.sheet.line_numbers[row_index]

    def _explain_misfits(
        self, column_index: int, cells: list[str], misfits: dict[str, str]
    ) -> InputError:
        """Return the error for a column that neither decimal mark fits.

        `misfits` has, for each mark, the first of the cells that cannot be read with it.
        """
        for cell in cells:
            if not is_number(cell):
                return NotNumericError(f"{self.locate(column_index, cell)} is not a number.")
        with_comma = misfits["."]
        with_point = misfits[","]
        return InputError(
            f"{self.locate(column_index, with_comma)} needs a decimal comma, but "
            f"{short_repr(with_point)} on line {self._line_of(column_index, with_point)} needs a "
            "decimal point. Spell all numbers of the column in one way."
        )

    def _find_unit(self, column_index: int, numbers: dict[str, Decimal]) -> str:
        """Return the unit that all cells share, or raise NotNumericError. A zero needs none."""
        first_cell_by_unit: dict[str, str] = {}
        for cell, number in numbers.items():
            unit, _ = split_unit(cell)
            if unit or number != 0:
                first_cell_by_unit.setdefault(unit, cell)
        if len(first_cell_by_unit) > 1:
            first, second, *_ = first_cell_by_unit.values()
            raise NotNumericError(
                f"{self.locate(column_index, second)} is not a number in the same unit as "
                f"{short_repr(first)} on line {self._line_of(column_index, first)}."
            )
        return next(iter(first_cell_by_unit), "")


def is_number(cell: str) -> bool:
    """Tell whether a cell is a number with a decimal point or with a decimal comma."""
    return any(parse_number(cell, mark) is not None for mark in MARK_NAMES)


def parse_number(cell: str, decimal_mark: str) -> Decimal | None:
    """Return the number in a cell, without its unit, or None if it is none with this mark.

    With the mark ",", the cell "-1.234,5 €" gives -1234.5. With "." it gives None.
    """
    if _WITHOUT_THOUSANDS[decimal_mark].fullmatch(cell):  # the usual case, kept short for speed
        return Decimal(cell.replace(",", "."))
    _, text = split_unit(cell)
    if _WITH_THOUSANDS[decimal_mark].fullmatch(text):
        text = re.sub(rf"[^-\d{decimal_mark}]", "", text)
    elif not _WITHOUT_THOUSANDS[decimal_mark].fullmatch(text):
        return None
    return Decimal(text.replace(",", "."))


def split_unit(cell: str) -> tuple[str, str]:
    """Return a cell's currency or percent sign, or "", and the rest: "-$5" gives ("$", "-5")."""
    if cell.isascii() and cell[:1].isdigit() and cell[-1].isdigit():  # the usual case, for speed
        return "", cell
    text = cell.translate(_PLAIN_CHARACTERS)
    match = _UNIT_FIRST.fullmatch(text) or _UNIT_LAST.fullmatch(text)
    if match is None:
        return "", text
    return match["unit"], match["sign"] + match["number"]


def _parse_while_possible(cells: Collection[str], decimal_mark: str) -> dict[str, Decimal]:
    """Return the number of each cell, up to the first cell that is none with this decimal mark."""
    numbers = {}
    for cell in cells:
        number = parse_number(cell, decimal_mark)
        if number is None:
            break
        numbers[cell] = number
    return numbers
