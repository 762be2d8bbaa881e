"""The distances from all rows to a mode, where a distance is the number of columns that differ.
To treat all rows at once, a column's mismatches are stored as `Flags`: one long integer with a
byte for each row, which is 1 if that row mismatches and else 0. Row 0 has the lowest byte.

Values are given as integer codes. Adding the flags of the columns adds up every row's mismatches.
For the mode (a, x):

    row 0   row 1   row 2
    a x     b x     b y
    0       1       1       flags of the first column
    0       0       1       flags of the second column
    0       1       2       their sum: the distances
"""

from array import array
from collections.abc import Iterable, Iterator, Sequence, Set
from functools import lru_cache, reduce
from itertools import count, islice
from operator import and_
from typing import Any, TypeAlias

from refkmodes.oracle.verification.coding import BYTE_VALUES, CodedTable, Codes

Flags: TypeAlias = int

_MAX_FLAGS_PER_SUM = 255  # with more, a row's byte could overflow into the next row's
_MAX_FLAGS_TO_COMBINE = 8  # for more codes than this, looking up each row's code is quicker
_CACHE_BYTES = 2**26  # for each of two caches: room for the modes of most runs, at 64 MB
_CACHE_ENTRY_BYTES = 200  # roughly what Python needs for a cache entry, besides its content
_POINTER_BYTES = 8  # what a list or a tuple needs for each item

# Tables for `bytes.translate`. `_FLAG_UNLESS[value]` turns that value into 0, and others into 1.
_FLAG_UNLESS = [b"\1" * value + b"\0" + b"\1" * (255 - value) for value in range(BYTE_VALUES)]


class DistanceTable(CodedTable):
    """The data in codes, with its distances to any mode.

    >>> table = DistanceTable([["a", "b", "b"], ["x", "x", "y"]])  # two columns of three cells
    >>> list(table.distances_to(table.encode(["a", "x"])))
    [0, 1, 2]
    """

    def __init__(self, column_values: Sequence[Sequence[Any]]) -> None:
        """Store a list of columns, and set up two caches of at most about _CACHE_BYTES each."""
        super().__init__(column_values)  # replaces the values by integer codes
        self._every_row_flagged: Flags = int.from_bytes(b"\1" * self.row_count, "little")

        # Modes share most of their values, so the flags for each (column, code) are cached.
        bytes_per_flags = self.row_count + _CACHE_ENTRY_BYTES
        flags_cache = lru_cache(maxsize=_CACHE_BYTES // bytes_per_flags)
        self._cached_flags = flags_cache(self._flag_mismatches)

        # Several checks ask about the same modes, so each mode's distances are cached too. An entry
        # holds a distance for each row, and as its key a code for each column.
        bytes_per_mode = _POINTER_BYTES * (self.row_count + self.column_count)
        distances_cache = lru_cache(maxsize=_CACHE_BYTES // bytes_per_mode)
        self._cached_distances = distances_cache(self._count_mismatches)

    def distances_to(self, mode: Codes) -> Sequence[int]:
        """Return each row's distance to `mode`."""
        return self._cached_distances(mode)

    def count_columns_outside(self, allowed_codes: Sequence[Set[int]]) -> Sequence[int]:
        """Return for each row the number of columns in which its code is not an allowed one.

        `allowed_codes` holds a set for each column. An empty set mismatches every row.
        """
        return self._add_flags(map(self._flag_codes_outside, count(), allowed_codes))

    def nearest_distances(self, centres: Iterable[Codes]) -> list[int]:
        """Return each row's distance to the nearest of `centres`, which are modes or rows."""
        return minimum_per_row(map(self.distances_to, centres))

    def radius(self, centres: Iterable[Codes]) -> int:
        """Return the greatest distance from any row to the nearest of `centres`."""
        return max(self.nearest_distances(centres))

    def _count_mismatches(self, mode: Codes) -> Sequence[int]:
        """Return each row's distance to `mode`, by adding up the mismatch flags of the columns."""
        return self._add_flags(map(self._cached_flags, count(), mode))

    def _add_flags(self, flags_by_column: Iterator[Flags]) -> Sequence[int]:
        """Return for each row the number of columns that flag it as a mismatch.

        Each row has its own byte in the flags, so adding the integers counts for all rows at once.
        The flags with the bytes [0, 1] and [1, 1] add up to the bytes [1, 2]. A byte can count only
        to 255, so the columns are added in batches of that many.
        """
        counts_by_batch = []
        for _ in range(0, self.column_count, _MAX_FLAGS_PER_SUM):
            batch = islice(flags_by_column, _MAX_FLAGS_PER_SUM)  # resumes after the last batch
            count_per_row = sum(batch).to_bytes(self.row_count, "little")
            counts_by_batch.append(count_per_row)
        if len(counts_by_batch) == 1:
            return counts_by_batch[0]
        return [sum(row_counts) for row_counts in zip(*counts_by_batch, strict=True)]

    def _flag_codes_outside(self, column_index: int, allowed_codes: Set[int]) -> Flags:
        """Return an integer with a byte for each row: 0 if its code here is allowed, else 1."""
        if len(allowed_codes) <= _MAX_FLAGS_TO_COMBINE:
            flags_by_code = [self._cached_flags(column_index, code) for code in allowed_codes]
            return reduce(and_, flags_by_code) if flags_by_code else self._every_row_flagged
        is_allowed = bytes(map(allowed_codes.__contains__, self.columns[column_index].codes))
        return _flag_other_bytes(is_allowed, wanted_byte=1)

    def _flag_mismatches(self, column_index: int, code: int) -> Flags:
        """Return an integer with a byte for each row: 0 if the row holds `code` here, else 1."""
        codes = self.columns[column_index].codes  # `bytes` if they all fit, or else an `array`
        if not isinstance(codes, bytes):
            return _flag_other_codes(codes, code)
        if code >= BYTE_VALUES:  # too large for any row to hold it
            return self._every_row_flagged
        return _flag_other_bytes(codes, code)


def minimum_per_row(distance_lists: Iterable[Sequence[int]]) -> list[int]:
    """Return the least of each row's distances: [[0, 2], [1, 1]] gives [0, 1]."""
    return list(map(min, zip(*distance_lists, strict=True)))


def _flag_other_codes(code_per_row: "array[int]", wanted_code: int) -> Flags:
    """Return the flags of the rows whose code is not the wanted one, for codes of several bytes.

    The first bytes of all codes are compared at once, then the second bytes, and so on. A row
    mismatches if any of its bytes does.
    """
    all_bytes = code_per_row.tobytes()
    wanted_bytes = array(code_per_row.typecode, [wanted_code]).tobytes()
    flags = 0
    for byte_index, wanted_byte in enumerate(wanted_bytes):
        one_byte_per_row = all_bytes[byte_index :: code_per_row.itemsize]
        flags |= _flag_other_bytes(one_byte_per_row, wanted_byte)
    return flags


def _flag_other_bytes(one_byte_per_row: bytes, wanted_byte: int) -> Flags:
    """Return the flags of the rows whose byte is not the wanted one."""
    return int.from_bytes(one_byte_per_row.translate(_FLAG_UNLESS[wanted_byte]), "little")
