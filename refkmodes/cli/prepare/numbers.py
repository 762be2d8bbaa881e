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
_DEBIT = re.compile(r"(?P<unit>[^\d(]*)\((?P<rest>[^-+()]+)\)")  # accountants write -$5 as ($5)

_MAX_NUMBER_LENGTH = 400  # above that of any float in full, and far below what overflows a Decimal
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
    """The numbers of one column of a file.

    Attributes:
        reader: The reader of that file.
        unit: The currency or percent sign of the numbers, or "".
        readings: For each decimal mark that fits all cells, the number that each distinct cell
            then stands for. Missing markers are left out.
    """

    reader: "NumberReader"
    column_index: int
    unit: str
    readings: dict[str, dict[str, Decimal]]

    @property
    def cells(self) -> list[str]:
        return self.reader.sheet.column_values[self.column_index]

    def locate(self, cell: str) -> str:
        """Say where a cell first occurs, as in "t.csv, line 4, column 'age': '35'"."""
        return self.reader.locate(self.column_index, cell)

    def find_ambiguous_cell(self) -> str | None:
        """Return the first cell, such as "1,234", whose number depends on the decimal mark."""
        if len(self.readings) == 1:
            return None
        for cell, number in self.readings["."].items():
            if number != self.readings[","][cell]:
                return cell
        return None

    def describe_ambiguity(self, cell: str) -> str:
        """Return a sentence that gives the place of an ambiguous cell, and both of its meanings."""
        return (
            f"{self.locate(cell)} is ambiguous: it is {self.readings['.'][cell]} in a file with "
            f"decimal points, and {self.readings[','][cell]} in one with decimal commas."
        )


class NumberReader:
    """Reads the numeric columns of one file."""

    def __init__(self, sheet: Sheet) -> None:
        self.sheet = sheet

    def read(self, column_index: int) -> NumberColumn:
        """Read a column's cells as numbers, once with a decimal point and once with a comma.

        The result keeps each of the two readings that fits every cell. "2,5" fits only the comma,
        and "1,200" fits both. Raises NotNumericError if the column is not numeric, and InputError
        if some of its numbers need a decimal point and others a decimal comma.
        """
        distinct_cells = dict.fromkeys(self.sheet.column_values[column_index])
        cells = [cell for cell in distinct_cells if not is_missing_marker(cell)]
        readings = {}
        for decimal_mark in MARK_NAMES:
            number_by_cell = _parse_all(cells, decimal_mark)
            if number_by_cell is not None:
                readings[decimal_mark] = number_by_cell
        if not readings:
            raise self._explain_misfits(column_index, cells)

        any_reading = next(iter(readings.values()))
        unit = self._find_unit(column_index, any_reading)
        if len(readings) == 2 and _commas_group_thousands(unit, cells):
            del readings[","]
        return NumberColumn(self, column_index, unit, readings)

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

    def _line_of(self, column_index: int, cell: str) -> int:
        row_index = self.sheet.column_values[column_index].index(cell)
        return self.sheet.line_numbers[row_index]

    def _explain_misfits(self, column_index: int, cells: list[str]) -> InputError:
        """Return the error for a column whose `cells` fit neither a decimal point nor a comma."""
        for cell in cells:
            if not is_number(cell):
                return NotNumericError(f"{self.locate(column_index, cell)} is not a number.")
        with_comma = next(cell for cell in cells if parse_number(cell, ".") is None)
        with_point = next(cell for cell in cells if parse_number(cell, ",") is None)
        return InputError(
            f"{self.locate(column_index, with_comma)} needs a decimal comma, but "
            f"{short_repr(with_point)} on line {self._line_of(column_index, with_point)} needs a "
            "decimal point. Spell all numbers of the column in one way."
        )

    def _find_unit(self, column_index: int, number_by_cell: dict[str, Decimal]) -> str:
        """Return the currency or percent sign that all cells share, or "" if they have none.

        Raises NotNumericError if they have different ones. A zero may be written without it.
        """
        first_cell_by_unit: dict[str, str] = {}
        for cell, number in number_by_cell.items():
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


def are_plain_numbers(cells: Collection[str]) -> bool:
    """Tell quickly whether all cells are numbers as programs write them, with only one meaning.

    That holds for 12 and -0.5. It does not hold for 12 and 1.500, which may mean 1500.
    """
    if max(map(len, cells)) > _MAX_NUMBER_LENGTH:
        return False
    if not all(map(_WITHOUT_THOUSANDS["."].fullmatch, cells)):
        return False
    with_point = [cell for cell in cells if "." in cell]
    return not with_point or not all(map(_WITH_THOUSANDS[","].fullmatch, with_point))


def is_number(cell: str) -> bool:
    """Tell whether a cell is a number with a decimal point or with a decimal comma."""
    return any(parse_number(cell, mark) is not None for mark in MARK_NAMES)


def parse_number(cell: str, decimal_mark: str) -> Decimal | None:
    """Return the number in a cell, without its unit, or None if it is none with this mark.

    With the mark ",", the cell "-1.234,5 €" gives -1234.5. With "." it gives None.
    """
    if len(cell) > _MAX_NUMBER_LENGTH:
        return None
    if _WITHOUT_THOUSANDS[decimal_mark].fullmatch(cell):  # the usual case, kept short for speed
        return Decimal(cell.replace(",", "."))
    _, text = split_unit(cell)
    if _WITH_THOUSANDS[decimal_mark].fullmatch(text):
        text = re.sub(rf"[^-\d{decimal_mark}]", "", text)  # drops the thousands separators
    elif not _WITHOUT_THOUSANDS[decimal_mark].fullmatch(text):
        return None
    return Decimal(text.replace(",", "."))


def split_unit(cell: str) -> tuple[str, str]:
    """Return a cell's currency or percent sign, or "", and the rest of it.

    "-$5" gives ("$", "-5"), and so do "($5)" and "$(5)". Without a unit, brackets are kept.
    """
    if cell.isascii() and cell[:1].isdigit() and cell[-1].isdigit():  # the usual case, for speed
        return "", cell
    text = cell.translate(_PLAIN_CHARACTERS)
    debit = _DEBIT.fullmatch(text)
    amount = debit["unit"] + debit["rest"] if debit else text
    match = _UNIT_FIRST.fullmatch(amount) or _UNIT_LAST.fullmatch(amount)
    if match is None:
        return "", text
    sign = "-" if debit else match["sign"]
    return match["unit"], sign + match["number"]


def _parse_all(cells: Collection[str], decimal_mark: str) -> dict[str, Decimal] | None:
    """Return the number of each cell, or None if any cell is no number with this decimal mark."""
    number_by_cell = {}
    for cell in cells:
        number = parse_number(cell, decimal_mark)
        if number is None:
            return None
        number_by_cell[cell] = number
    return number_by_cell


def _commas_group_thousands(unit: str, cells: Collection[str]) -> bool:
    """Tell whether cells are dollars or pounds with commas: $1,200 is never $1.20."""
    return unit.endswith(("$", "£")) and any("," in cell for cell in cells)
