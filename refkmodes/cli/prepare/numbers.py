"""Read a column of numbers exactly, whether its decimal mark is "." or ",".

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
_IN_BRACKETS = re.compile(r"(?P<before>[^\d(]*)\((?P<inside>[^-+()]+)\)")  # ($5) or $(5)

_MAX_NUMBER_LENGTH = 400  # above that of any float in full, and far below what overflows a Decimal
_EXPONENT = r"(?:[eE][+-]?\d{1,4})?"
_INDIAN_GROUPS = r"[1-9]\d?(?:,\d\d)+,\d{3}"  # 12,34,567
# These three are by decimal mark. A grouped number has thousands separators, and a plain one none.
_THOUSANDS_SEPARATORS = {".": (",", " ", "'"), ",": (".", " ", "'")}
_PLAIN_NUMBER_BY_MARK = {
    ".": re.compile(rf"[+-]?(?:\d+(?:\.\d*)?|\.\d+){_EXPONENT}"),
    ",": re.compile(rf"[+-]?\d+(?:,\d+)?{_EXPONENT}"),
}
_GROUPED_NUMBER_BY_MARK = {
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
        numbers_by_mark: For each decimal mark that fits all cells, the number that each distinct
            cell then stands for. Missing markers are left out.
    """

    reader: "NumberReader"
    column_index: int
    unit: str
    numbers_by_mark: dict[str, dict[str, Decimal]]

    @property
    def cells(self) -> list[str]:
        return self.reader.sheet.column_values[self.column_index]

    @property
    def only_fitting_mark(self) -> str | None:
        """The decimal mark if only one fits all cells, or None if both do."""
        marks = list(self.numbers_by_mark)
        return marks[0] if len(marks) == 1 else None

    @property
    def shown_mark(self) -> str | None:
        """The decimal mark that this column shows, or else the rest of its file, or None."""
        return self.only_fitting_mark or self.reader.file_decimal_mark

    @property
    def is_ambiguous(self) -> bool:
        """Whether both marks fit, and some cell such as "1,234" is another number with each."""
        if self.only_fitting_mark is not None:
            return False
        return self.numbers_by_mark["."] != self.numbers_by_mark[","]

    def locate(self, cell: str) -> str:
        """Say where a cell first occurs, as in "t.csv, line 4, column 'age': '35'"."""
        return self.reader.locate(self.column_index, cell)

    def describe_ambiguity(self) -> str:
        """Say what the first ambiguous cell means with each mark. There must be such a cell."""
        with_point = self.numbers_by_mark["."]
        with_comma = self.numbers_by_mark[","]
        cell = next(cell for cell in with_point if with_point[cell] != with_comma[cell])
        return (
            f"{self.locate(cell)} is ambiguous: it is {with_point[cell]} in a file with decimal "
            f"points, and {with_comma[cell]} in one with decimal commas."
        )


class NumberReader:
    """Reads the numeric columns of one file."""

    def __init__(self, sheet: Sheet) -> None:
        self.sheet = sheet

    def read(self, column_index: int) -> NumberColumn:
        """Read a column's cells as numbers, with each decimal mark that fits all of them.

        "2,5" fits only the comma, "2.5" only the point, and "1,200" both. The result also has
        the cells' unit, such as "$". Raises NotNumericError if the column is not numeric or mixes
        units, and InputError if it mixes cells such as "2,5" and "2.5".
        """
        distinct_cells = dict.fromkeys(self.sheet.column_values[column_index])
        cells = [cell for cell in distinct_cells if not is_missing_marker(cell)]
        numbers_by_mark = {}
        for mark in (".", ","):
            number_by_cell = _parse_all_or_none(cells, mark)
            if number_by_cell is not None:
                numbers_by_mark[mark] = number_by_cell
        if not numbers_by_mark:
            raise self._explain_misfits(column_index, cells)

        any_fitting_mark = next(iter(numbers_by_mark))  # the unit does not depend on the mark
        unit = self._find_unit(column_index, numbers_by_mark[any_fitting_mark])
        is_in_dollars_or_pounds = unit.endswith(("$", "£"))  # the unit may be "US$"
        both_marks_fit = len(numbers_by_mark) == 2
        if both_marks_fit and is_in_dollars_or_pounds and any("," in cell for cell in cells):
            del numbers_by_mark[","]  # "$1,200" always means 1200
        return NumberColumn(self, column_index, unit, numbers_by_mark)

    @cached_property
    def file_decimal_mark(self) -> str | None:
        """The decimal mark that the file's numeric columns show, or None for neither or both.

        A column with "2,5" shows the comma. A column of "1,250" and "12" shows no mark, since its
        cells are numbers with either.
        """
        shown_marks = set()
        for column_index in range(len(self.sheet.column_names)):
            try:
                column = self.read(column_index)
            except InputError:  # the column is not numeric, or mixes the marks
                continue
            if column.only_fitting_mark is not None:
                shown_marks.add(column.only_fitting_mark)
        return shown_marks.pop() if len(shown_marks) == 1 else None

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
        # Every cell is a number with some mark, so the column mixes cells such as "2,5" and "2.5".
        with_comma = next(cell for cell in cells if parse_number(cell, ".") is None)
        with_point = next(cell for cell in cells if parse_number(cell, ",") is None)
        return InputError(
            f"{self.locate(column_index, with_comma)} needs a decimal comma, but "
            f"{short_repr(with_point)} on line {self._line_of(column_index, with_point)} needs a "
            "decimal point. Spell all numbers of the column in one way."
        )

    def _find_unit(self, column_index: int, number_by_cell: dict[str, Decimal]) -> str:
        """Return the currency or percent sign that all cells share, or "" if they have none.

        Raises NotNumericError if the cells have different units. A zero needs none: "0" suits "$5".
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
    """Tell whether a column holds numbers as Python writes them, and has no other reading.

    This is a quick check for the usual column, which has no units and no thousands separators.
    There must be at least one cell.

    >>> are_plain_numbers(["12", "1.500"])  # this would be 1500 in a file with decimal commas
    False
    >>> are_plain_numbers(["0.5", "1.500"])  # 0.5 shows that the points are decimal points
    True
    """
    if max(map(len, cells)) > _MAX_NUMBER_LENGTH:
        return False
    is_plain_number = _PLAIN_NUMBER_BY_MARK["."].fullmatch
    if not all(map(is_plain_number, cells)):
        return False

    cells_with_point = [cell for cell in cells if "." in cell]
    if not cells_with_point:
        return True
    point_may_separate_thousands = _GROUPED_NUMBER_BY_MARK[","].fullmatch  # as in 1.500, not 0.5
    return not all(map(point_may_separate_thousands, cells_with_point))


def is_number(cell: str) -> bool:
    """Tell whether a cell is a number with a decimal point or with a decimal comma."""
    return any(parse_number(cell, mark) is not None for mark in MARK_NAMES)


def parse_number(cell: str, decimal_mark: str) -> Decimal | None:
    """Return the number in a cell, without its unit, or None if it is no number with this mark.

    >>> parse_number("-1.234,5 €", decimal_mark=",")
    Decimal('-1234.5')
    >>> parse_number("-1.234,5 €", decimal_mark=".") is None
    True
    """
    if len(cell) > _MAX_NUMBER_LENGTH:
        return None
    if _PLAIN_NUMBER_BY_MARK[decimal_mark].fullmatch(cell):  # the usual case, kept short for speed
        return Decimal(cell.replace(",", "."))

    _, text = split_unit(cell)
    if _GROUPED_NUMBER_BY_MARK[decimal_mark].fullmatch(text):  # such as 1.234,5
        for separator in _THOUSANDS_SEPARATORS[decimal_mark]:
            text = text.replace(separator, "")
        return Decimal(text.replace(",", "."))
    if _PLAIN_NUMBER_BY_MARK[decimal_mark].fullmatch(text):  # such as 2,5, now that its unit is off
        return Decimal(text.replace(",", "."))
    return None


def split_unit(cell: str) -> tuple[str, str]:
    """Split a cell into its unit, which is a currency or percent sign, and the text of its number.

    >>> split_unit("-$5")
    ('$', '-5')
    >>> split_unit("2,5 %")
    ('%', '2,5')
    >>> split_unit("12")  # a cell without a unit
    ('', '12')
    >>> split_unit("($5)"), split_unit("(5)")  # brackets mean a minus, but only with a unit
    (('$', '-5'), ('', '(5)'))
    """
    if cell.isascii() and cell[:1].isdigit() and cell[-1].isdigit():  # the usual case, for speed
        return "", cell
    text = cell.translate(_PLAIN_CHARACTERS)  # replaces a typographic minus by "-", for example
    signed_text = _replace_brackets_by_minus(text)
    amount = _UNIT_FIRST.fullmatch(signed_text) or _UNIT_LAST.fullmatch(signed_text)
    if amount is None:
        return "", text
    return amount["unit"], amount["sign"] + amount["number"]


def _replace_brackets_by_minus(text: str) -> str:
    """Rewrite a negative amount as accounts show it, "($5)" or "$(5)", as "-$5"."""
    brackets = _IN_BRACKETS.fullmatch(text)
    if brackets is None:
        return text
    return "-" + brackets["before"].removeprefix("-") + brackets["inside"]


def _parse_all_or_none(cells: Collection[str], decimal_mark: str) -> dict[str, Decimal] | None:
    """Return the number of each cell, or None if any cell is no number with this decimal mark."""
    number_by_cell = {}
    for cell in cells:
        number = parse_number(cell, decimal_mark)
        if number is None:
            return None
        number_by_cell[cell] = number
    return number_by_cell
