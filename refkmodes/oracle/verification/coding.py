"""Replace the values of a table by integer codes, so that equal values have equal codes.
Each column is coded on its own, from 0 in order of first appearance.

The checks never need to know which of two values is the greater.
"""

from array import array
from collections import defaultdict
from collections.abc import Hashable, Sequence
from itertools import count
from operator import itemgetter
from typing import Any, TypeAlias

from refkmodes.errors import InputError, short_repr
from refkmodes.oracle.verification.equality import comparison_key, is_hashable

Codes: TypeAlias = tuple[int, ...]  # a row or a mode, with one code for each column

BYTE_VALUES = 256  # how many different codes fit in a byte
_EVERY_BYTE = bytes(range(BYTE_VALUES))
_PLAIN_TYPES = {str, int}  # the usual values, which are quicker without a call for each


class CodedColumn:
    """One column of the data. A value that only a mode holds gets a new code when it is met.

    >>> column = CodedColumn(["b", None, "b", float("nan")])
    >>> list(column.codes)
    [0, 1, 0, 1]
    >>> column.encode("b"), column.encode("never seen")
    (0, 2)

    Attributes:
        codes: The code of each row. They are `bytes` if they fit, and otherwise an `array`.
        values: For each code, the first value that was given it.
        used_code_count: The rows hold the codes below this number, and no others.
    """

    def __init__(self, cells: Sequence[Any]) -> None:
        """Give each cell a code. Cells that a dict tells apart may still share one, as NaNs do."""
        distinct_cells, position_per_row = _find_distinct_cells(cells)
        self.values: list[Any] = []
        self._code_by_key: dict[Hashable, int] = {}
        code_per_row = position_per_row
        if set(map(type, distinct_cells)) <= _PLAIN_TYPES:  # each is its own comparison key
            self.values = distinct_cells
            self._code_by_key = dict(zip(distinct_cells, count(), strict=False))
        else:
            code_by_position = [self.encode(cell) for cell in distinct_cells]
            if len(self.values) < len(distinct_cells):
                code_per_row = [code_by_position[position] for position in position_per_row]
        self.codes = _pack(code_per_row, code_count=len(self.values))
        self.used_code_count = len(self.values)

    def encode(self, value: Any) -> int:
        """Return the code of `value`, which is a new one if it equals no value met so far."""
        key = comparison_key(value)
        if key not in self._code_by_key:
            self._code_by_key[key] = len(self.values)
            self.values.append(value)
        return self._code_by_key[key]


class CodedTable:
    """The data in codes. `column_values` is a list of columns, each a sequence of cells."""

    def __init__(self, column_values: Sequence[Sequence[Any]]) -> None:
        self.row_count = len(column_values[0])
        self.column_count = len(column_values)
        self.columns: list[CodedColumn] = []
        for column_index, cells in enumerate(column_values):
            try:
                self.columns.append(CodedColumn(cells))
            except (TypeError, ValueError):
                check_hashable(cells, column_index, noun="Row")
                raise

    def row(self, row_index: int) -> Codes:
        """Return the codes of one row."""
        return tuple([column.codes[row_index] for column in self.columns])

    def select_rows(self, row_indexes: Sequence[int]) -> list[Sequence[int]]:
        """Return, for each column, the codes of these rows. There must be at least one row."""
        if len(row_indexes) == 1:  # `itemgetter` would not return a tuple
            return [(code,) for code in self.row(row_indexes[0])]
        select = itemgetter(*row_indexes)
        return [select(column.codes) for column in self.columns]

    def encode(self, mode: Sequence[Any]) -> Codes:
        """Return the codes of a mode, or of anything else with one value for each column."""
        return tuple(map(CodedColumn.encode, self.columns, mode))

    def decode(self, codes: Codes) -> list[Any]:
        """Return the values of a coded row or mode."""
        return [column.values[code] for column, code in zip(self.columns, codes, strict=True)]

    def blank_unused_codes(self, mode: Codes) -> tuple[int | None, ...]:
        """Return `mode` with None for each code that no row holds.

        Such values all mismatch every row, so modes that differ only in them behave alike.
        """
        return tuple(
            code if code < column.used_code_count else None
            for column, code in zip(self.columns, mode, strict=True)
        )


def check_hashable(cells: Sequence[Any], column_index: int, noun: str) -> None:
    """Raise InputError if a column holds a list, or anything else that cannot be a dict's key.

    `noun` is what the message calls the owner of a cell: "Row" or "Mode".
    """
    if set(map(type, cells)) <= _PLAIN_TYPES:
        return
    for row_index, cell in enumerate(cells):
        if not is_hashable(cell):
            raise InputError(
                f"{noun} {row_index}, attribute {column_index}: the {type(cell).__name__} "
                f"{short_repr(cell)} is unhashable, so it cannot be a category. Use a string, "
                "a number or a tuple."
            )


def _find_distinct_cells(cells: Sequence[Any]) -> tuple[list[Any], Sequence[int]]:
    """Return the distinct cells in order of first appearance, and each cell's position among them.

    >>> _find_distinct_cells(["b", "a", "b"])
    (['b', 'a'], (0, 1, 0))
    """
    if isinstance(cells, bytes):  # small integers from numpy, for which `translate` is quickest
        absent = _EVERY_BYTE.translate(None, delete=cells)
        distinct = bytes(sorted(_EVERY_BYTE.translate(None, delete=absent), key=cells.index))
        to_position = bytes.maketrans(distinct, _EVERY_BYTE[: len(distinct)])
        return list(distinct), cells.translate(to_position)
    if len(cells) == 1:  # `itemgetter` would not return a tuple
        hash(cells[0])  # raises TypeError for an unhashable cell, as the lookup below would
        return list(cells), [0]
    # Looking up a new cell gives it the next position. One call looks up all cells, for speed.
    position_by_cell: dict[Any, int] = defaultdict(count().__next__)
    positions = itemgetter(*cells)(position_by_cell)
    return list(position_by_cell), positions


def _pack(codes: Sequence[int], code_count: int) -> "bytes | array[int]":
    """Store codes below `code_count` compactly: in one byte each if they fit, or else in four."""
    if code_count <= BYTE_VALUES:
        return bytes(bytearray(codes))  # twice as fast as `bytes(codes)`
    return array("I", codes)
