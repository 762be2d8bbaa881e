"""Replace the values of a table by integer codes, so that equal values have equal codes.
Each column is coded on its own, from 0 in order of first appearance. Two values are equal
if they have the same `comparison_key`, which for instance makes None and every NaN one value.

The checks never need to know which of two values is the greater.
"""

from array import array
from collections import defaultdict
from collections.abc import Callable, Sequence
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
        """Set `codes` to the code of each cell, and `values` to the first value with each code.

        For speed, cells are first coded by plain `==`. Codes whose values share a comparison key,
        such as None and NaN, are then merged.
        """
        values, codes = _code_cells(cells)  # values[codes[i]] is cells[i]
        keys = _list_comparison_keys(values)  # one for each value
        has_values_to_merge = len(set(keys)) < len(keys)
        if has_values_to_merge:
            # The keys ["a", None, None] become ["a", None], and the codes 0, 1, 2 become 0, 1, 1.
            keys, new_code_by_old = _code_cells(keys)
            values = _keep_first_of_each_code(values, new_code_by_old)
            codes = [new_code_by_old[code] for code in codes]
        self.values = values
        self.codes = _pack(codes, code_count=len(values))
        self.used_code_count = len(values)  # `encode` may later add values that no row holds
        self._code_by_key = {key: code for code, key in enumerate(keys)}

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
        """Code a list of columns. Raises InputError for a cell that is unhashable."""
        self.row_count = len(column_values[0])
        self.column_count = len(column_values)
        self.columns: list[CodedColumn] = []
        for column_index, cells in enumerate(column_values):
            try:
                self.columns.append(CodedColumn(cells))
            except (TypeError, ValueError):
                # Searching for the cell to blame is slow, so it is done only after a failure.
                check_hashable(cells, column_index, noun="Row")
                raise  # no cell is unhashable, so the error has another cause

    def row(self, row_index: int) -> Codes:
        """Return the codes of one row."""
        return tuple([column.codes[row_index] for column in self.columns])

    def select_codes_by_column(self, row_indexes: Sequence[int]) -> list[Sequence[int]]:
        """Return, for each column, the codes of these rows. There must be at least one row."""
        select = _make_tuple_getter(row_indexes)
        return [select(column.codes) for column in self.columns]

    def encode(self, mode: Sequence[Any]) -> Codes:
        """Return the codes of a mode, or of anything else with one value for each column."""
        return tuple(map(CodedColumn.encode, self.columns, mode))

    def decode(self, codes: Codes) -> list[Any]:
        """Return the values of a coded row or mode."""
        return [column.values[code] for column, code in zip(self.columns, codes, strict=True)]

    def holds_any_value_of(self, mode: Codes) -> bool:
        """Return whether some row matches `mode` in some column."""
        return any(code is not None for code in self.blank_unused_codes(mode))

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

    `noun` is what the message calls the owner of a cell, such as "Row" or "Mode".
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


def _list_comparison_keys(values: list[Any]) -> list[Any]:
    if set(map(type, values)) <= _PLAIN_TYPES:  # str and int are their own keys
        return values
    return [comparison_key(value) for value in values]


def _keep_first_of_each_code(values: list[Any], codes: Sequence[int]) -> list[Any]:
    """Return `values` without those whose code, at the same index of `codes`, came up before.

    >>> _keep_first_of_each_code([None, "a", float("nan")], codes=[0, 1, 0])
    [None, 'a']
    """
    value_by_code: dict[int, Any] = {}
    for value, code in zip(values, codes, strict=True):
        value_by_code.setdefault(code, value)
    return list(value_by_code.values())


def _make_tuple_getter(keys: Sequence[Any]) -> Callable[[Any], tuple[Any, ...]]:
    """Return a quick function that looks up all of `keys`, one or more, in a sequence or a dict.

    >>> _make_tuple_getter([2, 0])("abc"), _make_tuple_getter([2])("abc")
    (('c', 'a'), ('c',))
    """
    if len(keys) == 1:  # `itemgetter` would not return a tuple
        return lambda container: (container[keys[0]],)
    return itemgetter(*keys)


def _code_cells(cells: Sequence[Any]) -> tuple[list[Any], Sequence[int]]:
    """Return the distinct cells in order of first appearance, and each cell's index among them.

    Cells are compared by plain `==` here. Raises TypeError for an unhashable one.

    >>> _code_cells(["b", "a", "b"])
    (['b', 'a'], (0, 1, 0))
    """
    if isinstance(cells, bytes):  # how a numpy column of small integers arrives
        return _code_bytes(cells)
    # Looking up a cell for the first time stores it with the next index: 0, 1, 2, ...
    index_by_cell: dict[Any, int] = defaultdict(count().__next__)
    look_up_every_cell = _make_tuple_getter(cells)
    indexes = look_up_every_cell(index_by_cell)  # a quicker `index_by_cell[cell] for cell in cells`
    return list(index_by_cell), indexes


def _code_bytes(cells: bytes) -> tuple[list[int], bytes]:
    """Return the distinct bytes in order of first appearance, and each cell's index among them.

    >>> values, codes = _code_bytes(bytes([7, 3, 7]))
    >>> values, list(codes)
    ([7, 3], [0, 1, 0])
    """
    values = sorted(_find_distinct_bytes(cells), key=cells.index)
    value_to_code = bytes.maketrans(bytes(values), bytes(range(len(values))))
    return values, cells.translate(value_to_code)


def _find_distinct_bytes(cells: bytes) -> bytes:
    """Return the same bytes as `set(cells)` holds, but much faster."""
    absent = _EVERY_BYTE.translate(None, delete=cells)
    return _EVERY_BYTE.translate(None, delete=absent)


def _pack(codes: Sequence[int], code_count: int) -> "bytes | array[int]":
    """Store codes below `code_count` compactly: in one byte each if they fit, or else in four."""
    if code_count <= BYTE_VALUES:
        return bytes(bytearray(codes))  # twice as fast as `bytes(codes)`
    return array("I", codes)
