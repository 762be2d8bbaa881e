"""Replace each value of a table by an integer code, so that the engines see only integers.

A column's domain is the sorted list of its categories, and a value's code is its index in the
domain. The column ["tea", "cola", "tea"] has the domain ["cola", "tea"] and the codes [1, 0, 1].
"""

from array import array
from collections import defaultdict
from collections.abc import Hashable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from itertools import count
from operator import getitem, itemgetter
from typing import Any, NamedTuple

from refkmodes._input.categories import category_of, rank_values
from refkmodes.errors import InputError, short_repr

_BYTE_VALUE_COUNT = 256
_ALL_BYTES = bytes(range(_BYTE_VALUE_COUNT))


@dataclass(frozen=True)
class EncodedTable(Sequence[tuple[int, ...]]):
    """A table of integer codes. It is stored by column, and acts as a sequence of rows."""

    column_codes: list[Sequence[int]]  # `bytes` wherever the codes fit, as the fast engine expects
    modes: list[tuple[int, ...]]  # any modes that were encoded along with the table
    domains: list[list[Any]]  # domains[column_index][code] is the caller's own value

    def __len__(self) -> int:
        """Return the number of rows."""
        return len(self.column_codes[0])

    def __getitem__(self, row_index: Any) -> Any:
        """Return the codes of one row."""
        return tuple([codes[row_index] for codes in self.column_codes])

    def __iter__(self) -> Iterator[tuple[int, ...]]:
        """Yield the codes of each row."""
        return zip(*self.column_codes, strict=True)

    def decode(self, codes: Sequence[int]) -> tuple[Any, ...]:
        """Return the caller's own values for the codes of one row or mode."""
        return tuple(map(getitem, self.domains, codes))


class _EncodedColumn(NamedTuple):
    """The codes of one column's cells, and of the modes' values in that column."""

    cell_codes: Sequence[int]
    mode_codes: list[int]
    domain: list[Any]


def count_distinct(rows: Iterable[Hashable], limit: int) -> int:
    """Return the number of distinct rows, but stop counting on reaching `limit`."""
    seen = set()
    for row in rows:
        seen.add(row)
        if len(seen) >= limit:
            break
    return len(seen)


def encode(
    column_values: Sequence[Sequence[Any]], modes: Sequence[Sequence[Any]] = ()
) -> EncodedTable:
    """Encode a table, given by column, together with any modes (cluster centres), given by row.

    A value that occurs only in a mode gets a code too. Raises InputError for an unhashable value.

    >>> table = encode([["tea", "cola", "tea"]], modes=[["water"]])
    >>> list(table), table.modes, table.domains
    ([(1,), (0,), (1,)], [(2,)], [['cola', 'tea', 'water']])
    """
    encoded_columns = []
    for column_index, cells in enumerate(column_values):
        mode_values = [mode[column_index] for mode in modes]
        try:
            encoded_columns.append(_encode_column(cells, mode_values))
        except (TypeError, ValueError):
            # The likely cause is an unhashable value. The slow search for it waits until now.
            _check_hashable(cells, column_index, noun="Row")
            _check_hashable(mode_values, column_index, noun="Mode")
            raise  # the cause was something else
    mode_codes_by_column = [column.mode_codes for column in encoded_columns]
    return EncodedTable(
        column_codes=[column.cell_codes for column in encoded_columns],
        modes=list(zip(*mode_codes_by_column, strict=True)),
        domains=[column.domain for column in encoded_columns],
    )


def _encode_column(cells: Sequence[Any], mode_values: list[Any]) -> _EncodedColumn:
    """Encode one column. `mode_values` holds the value that each cluster centre has in it.

    Codes follow the sorted order, which is known only once every cell has been seen. So that
    each cell is hashed just once, the cells first get provisional ids, which are then replaced:

        cells       ["tea", "cola", "tea"]
        cell_ids    [0, 1, 0]               any integers that tell the values apart
        domain      ["cola", "tea"]         sorted
        code_by_id  {0: 1, 1: 0}            a code is an index into the domain
        cell_codes  [1, 0, 1]
    """
    cell_ids, id_by_value = _assign_ids(cells)
    domain, code_by_value = rank_values([*id_by_value, *mode_values])
    code_by_id = {value_id: code_by_value[value] for value, value_id in id_by_value.items()}
    cell_codes = _replace_ids(cell_ids, code_by_id, code_count=len(domain))
    mode_codes = [code_by_value[value] for value in mode_values]
    return _EncodedColumn(cell_codes, mode_codes, domain)


def _replace_ids(ids: Sequence[int], code_by_id: dict[int, int], code_count: int) -> Sequence[int]:
    """Replace each cell's provisional id by its final code, which is `code_by_id[id]`.

    The codes are below `code_count`. They come as `bytes` if that many fit, and otherwise as an
    array of unsigned integers.

    >>> list(_replace_ids([0, 1, 0], {0: 1, 1: 0}, code_count=2))
    [1, 0, 1]
    """
    codes = map(code_by_id.__getitem__, ids)
    if code_count > _BYTE_VALUE_COUNT:
        return array("I", codes)
    if isinstance(ids, bytes):  # `translate` is a much quicker way to get `bytes(codes)`
        translation = bytes.maketrans(bytes(code_by_id.keys()), bytes(code_by_id.values()))
        return ids.translate(translation)
    return bytes(codes)


def _assign_ids(cells: Sequence[Any]) -> tuple[Sequence[int], dict[Any, int]]:
    """Give each distinct value an integer id. Return the id of each cell, and {value: id}.

    The ids only tell values apart, so their order means nothing, and they may have gaps. If there
    are at most 256 values, the cells' ids are packed into `bytes`.

    >>> cell_ids, id_by_value = _assign_ids(["tea", "cola", "tea"])
    >>> list(cell_ids), dict(id_by_value)
    ([0, 1, 0], {'tea': 0, 'cola': 1})
    >>> _assign_ids(bytes([7, 3, 7]))[1]
    {3: 3, 7: 7}
    """
    if isinstance(cells, bytes):  # the cells are small integers, so each can be its own id
        return cells, {value: value for value in _find_distinct_bytes(cells)}

    # Looking up a new value inserts it with the next id: 0, then 1, and so on. This needs no loop
    # in Python, which would be much slower.
    id_by_value: dict[Any, int] = defaultdict(count().__next__)
    cell_ids = _look_up_all(cells, id_by_value)
    if len(id_by_value) <= _BYTE_VALUE_COUNT:
        cell_ids = bytes(bytearray(cell_ids))  # quicker than `bytes(cell_ids)`
    return cell_ids, id_by_value


def _find_distinct_bytes(data: bytes) -> bytes:
    """Return each byte that occurs in `data` once. This is much quicker than `set(data)`."""
    absent = _ALL_BYTES.translate(None, delete=data)
    return _ALL_BYTES.translate(None, delete=absent)


def _look_up_all(values: Sequence[Any], id_by_value: dict[Any, int]) -> Sequence[int]:
    """Return `id_by_value[value]` for each value, in the quickest way that Python has."""
    if len(values) < 2:  # `itemgetter` returns a tuple only for two keys or more
        return [id_by_value[value] for value in values]
    ids: tuple[int, ...] = itemgetter(*values)(id_by_value)
    return ids


def _check_hashable(values: Sequence[Any], column_index: int, noun: str) -> None:
    """Raise InputError for the first unhashable value of a column. `noun` is "Row" or "Mode"."""
    for row_index, value in enumerate(values):
        try:
            hash(value)
            hash(category_of(value))  # an Arrow scalar is hashable even if it holds a list
        except (TypeError, ValueError):  # numpy raises the latter for a duration without a unit
            raise InputError(
                f"{noun} {row_index}, attribute {column_index}: the {type(value).__name__} "
                f"{short_repr(value)} is unhashable, so it cannot be a category. "
                "Use a string, a number or a tuple."
            ) from None
