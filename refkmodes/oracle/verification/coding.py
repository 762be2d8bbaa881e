"""Replace the values of a table by integer codes, so that equal values have equal codes.

Each column is coded on its own, from 0 in order of first appearance. Two values are equal if they
have the same `comparison_key`, which for instance makes None and every NaN one value. The checks
never need to know which of two values is the greater.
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
        """Give each of the column's `cells` a code, and store these compactly in `codes`."""
        self.values: list[Any] = []
        self._code_by_key: dict[Any, int] = {}
        codes = self._record_values_and_encode(cells)  # fills the two attributes above
        self.used_code_count = len(self.values)  # `encode` may later add values that no row holds

        fits_in_bytes = self.used_code_count <= BYTE_VALUES
        # Going through a bytearray is twice as fast as `bytes(codes)`.
        self.codes = bytes(bytearray(codes)) if fits_in_bytes else array("I", codes)

    def encode(self, value: Any) -> int:
        """Return the code of `value`, which is a new one if it equals no value met so far."""
        key = comparison_key(value)
        if key not in self._code_by_key:
            self._code_by_key[key] = len(self.values)
            self.values.append(value)
        return self._code_by_key[key]

    def _record_values_and_encode(self, cells: Sequence[Any]) -> Sequence[int]:
        """Fill `self.values` from `cells`, and return each cell's code, its index in that list.

        For speed, only the cells that differ by plain `==` are looked at. Several of those may
        still count as one value, as None and NaN do:

            cells           [None, nan, "a", "a"]
            distinct_cells  [None, nan, "a"]
            cell_indexes    [0, 1, 2, 2]           into distinct_cells
            self.values     [None, "a"]
            distinct_codes  [0, 0, 1]
            result          [0, 0, 1, 1]
        """
        distinct_cells, cell_indexes = _index_distinct_cells(cells)
        distinct_codes = self._fill_values(distinct_cells)
        if len(self.values) == len(distinct_cells):  # the lists are the same, so indexes are codes
            return cell_indexes
        return [distinct_codes[index] for index in cell_indexes]

    def _fill_values(self, distinct_cells: list[Any]) -> Sequence[int]:
        """Fill the still empty `self.values` from cells that differ by `==`. Return their codes."""
        if set(map(type, distinct_cells)) <= _PLAIN_TYPES:  # a str or an int is its own key
            self.values = distinct_cells
            self._code_by_key = {cell: code for code, cell in enumerate(distinct_cells)}
            return range(len(distinct_cells))
        return [self.encode(cell) for cell in distinct_cells]  # `encode` appends each new value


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
        select = _tuple_itemgetter(row_indexes)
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

        The rows hold the codes below `used_code_count`. A higher code stands for a value that only
        a mode has. Every such value mismatches every row, so modes that differ only in them behave
        alike.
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


def _tuple_itemgetter(keys: Sequence[Any]) -> Callable[[Any], tuple[Any, ...]]:
    """Return `itemgetter(*keys)`, the quickest way to look up many keys, but always for a tuple.

    >>> _tuple_itemgetter([2, 0])("abc"), _tuple_itemgetter([2])("abc")
    (('c', 'a'), ('c',))
    """
    if len(keys) == 1:  # `itemgetter` would not return a tuple
        return lambda container: (container[keys[0]],)
    return itemgetter(*keys)


def _index_distinct_cells(cells: Sequence[Any]) -> tuple[list[Any], Sequence[int]]:
    """Return the distinct cells in order of first appearance, and each cell's index among them.

    Cells are compared by plain `==` here. Raises TypeError for an unhashable one.

    >>> _index_distinct_cells(["b", "a", "b"])
    (['b', 'a'], (0, 1, 0))
    """
    if isinstance(cells, bytes):  # how a numpy column of small integers arrives
        return _index_distinct_bytes(cells)
    # Looking up a new cell inserts it with the next index: 0, then 1, and so on. This needs no
    # loop in Python, which would be much slower.
    index_by_cell: dict[Any, int] = defaultdict(count().__next__)
    indexes = _tuple_itemgetter(cells)(index_by_cell)  # tuple(index_by_cell[c] for c in cells)
    return list(index_by_cell), indexes


def _index_distinct_bytes(cells: bytes) -> tuple[list[int], bytes]:
    """Return the distinct bytes in order of first appearance, and each cell's index among them.

    >>> distinct, indexes = _index_distinct_bytes(bytes([7, 3, 7]))
    >>> distinct, list(indexes)
    ([7, 3], [0, 1, 0])
    """
    # These two lines find `set(cells)`, but much faster.
    absent = _EVERY_BYTE.translate(None, delete=cells)
    present = _EVERY_BYTE.translate(None, delete=absent)

    distinct = sorted(present, key=cells.index)
    byte_to_index = bytes.maketrans(bytes(distinct), bytes(range(len(distinct))))
    return distinct, cells.translate(byte_to_index)
