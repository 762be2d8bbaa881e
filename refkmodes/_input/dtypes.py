"""Put the caller's values back into a numpy array of the dtype that they came from.

numpy is never imported here. The argument `numpy` is that module, which the caller has loaded.
A dtype's `kind` is numpy's letter for its family, such as "i" for signed integers of any size.
"""

from collections.abc import Sequence
from types import ModuleType
from typing import Any

from refkmodes._input.categories import category_of, is_missing, kind_of
from refkmodes._input.times import DATETIME, DURATION, FineTime, is_numpy_time
from refkmodes._input.vectors import as_list, has_method

# numpy's letters for the kinds of dtype.
_OBJECT_KIND = "O"
_KINDS_WITH_NAN = {"f", "c"}
_INTEGER_KINDS = {"i", "u"}
_TIME_KINDS = {"M", "m"}
_TEXT_KINDS = {"U", "S", "T"}


def build_matrix(
    rows: Sequence[Sequence[Any]], dtype_sources: Sequence[Any], numpy: ModuleType
) -> Sequence[Sequence[Any]]:
    """Return the rows as a two-dimensional array, of the dtype that `dtype_sources` share.

    Those are columns or arrays of any library. The dtype is `object` if they share none, or if it
    cannot hold every value exactly. `rows` must not be empty.
    """
    cells = [value for row in rows for value in row]
    dtype = _find_shared_dtype(dtype_sources, numpy)
    array = None
    if dtype.kind != _OBJECT_KIND:
        array = _to_exact_array(cells, dtype, numpy)
    if array is None:
        # Unlike `numpy.array`, assigning each cell keeps a tuple as one value.
        array = numpy.empty(len(cells), dtype=object)
        for index, cell in enumerate(cells):
            array[index] = cell
    matrix: Sequence[Sequence[Any]] = array.reshape(len(rows), len(rows[0]))
    return matrix


def _find_shared_dtype(columns: Sequence[Any], numpy: ModuleType) -> Any:
    """Return a numpy dtype that holds the values of all these columns, which are of any library.

    Columns of int8 and int64 give int64. Columns of different kinds, such as int8 and float64,
    give `object`. Signed and unsigned integers count as one kind.
    """
    # A wide table has many columns but few types, so one column stands for each type.
    column_by_type = {_get_native_type(column): column for column in columns}
    dtypes = {_find_numpy_dtype(column, numpy) for column in column_by_type.values()}
    kinds = {dtype.kind for dtype in dtypes}
    if len(kinds) > 1 and kinds != _INTEGER_KINDS:
        return numpy.dtype(object)
    try:
        merged = numpy.result_type(*dtypes)
    except TypeError:  # durations in months and in days have no common unit
        return numpy.dtype(object)
    if merged.kind not in kinds:  # numpy merges int64 and uint64 into an inexact float
        return numpy.dtype(object)
    return merged


def _get_native_type(column: Any) -> Any:
    """Return the type of a column's cells as its own library names it, or None for a list."""
    if (dtype := getattr(column, "dtype", None)) is not None:
        return dtype
    if hasattr(column, "type"):  # Arrow, whose extension types are not all hashable
        return str(column.type)
    return None


def _find_numpy_dtype(column: Any, numpy: ModuleType) -> Any:
    """Return the numpy dtype that a column of any library would have without its missing values.

    A polars column of Int8 gives int8, even if it has nulls. The result is `object` for a plain
    list, for a type that numpy lacks, and for the text of a data frame.
    """
    dtype = getattr(column, "dtype", None)
    if isinstance(dtype, numpy.dtype):
        return dtype
    converts_to_numpy = has_method(column, "to_numpy") and has_method(column, "__array__")
    if not converts_to_numpy:
        return numpy.dtype(object)
    try:
        empty_column = column[:0]  # quick to convert, and free of missing values
        dtype = numpy.asarray(empty_column).dtype
    except Exception:  # numpy has no such type, which each library reports by an error of its own
        return numpy.dtype(object)
    return numpy.dtype(object) if dtype.kind in _TEXT_KINDS else dtype


def _to_exact_array(cells: list[Any], dtype: Any, numpy: ModuleType) -> Any:
    """Return the cells as a flat array of `dtype`, or None if that would change any of them.

    An integer dtype cannot hold [1, None], for example. To find out, the array is read back.
    """
    # A column of integers can have a float dtype: polars gives numpy one for its 128-bit integers.
    # Reading back would miss that change of type, because 1 == 1.0.
    would_turn_ints_into_floats = dtype.kind == "f" and any(type(cell) is int for cell in cells)
    if would_turn_ints_into_floats:
        return None
    try:
        array = numpy.array(_respell_times_and_missing(cells, dtype, numpy), dtype=dtype)
        is_exact = _holds_same_values(array, cells)
    except (TypeError, ValueError, OverflowError):
        return None
    return array if is_exact else None


def _holds_same_values(array: Any, cells: list[Any]) -> bool:
    """Return whether a flat numpy array holds the values `cells`, from which it was built.

    The array may spell a value differently: None as NaN or NaT, and a date as a datetime64. That
    is no change, but a rounded number or time is one.
    """
    stored_cells = as_list(array)
    may_be_respelled = array.dtype.kind in _TIME_KINDS or array.dtype.kind in _KINDS_WITH_NAN
    if may_be_respelled:  # `category_of` gives one exact key for all spellings of a value
        return list(map(category_of, stored_cells)) == list(map(category_of, cells))
    return stored_cells == cells


def _respell_times_and_missing(cells: list[Any], dtype: Any, numpy: ModuleType) -> list[Any]:
    """Return the cells with times and missing values in forms that numpy converts to `dtype`."""
    if dtype.kind in _TIME_KINDS:
        return [_to_numpy_time(cell, numpy) for cell in cells]
    if dtype.kind in _KINDS_WITH_NAN:
        return [None if is_missing(cell) else cell for cell in cells]  # None becomes NaN
    return cells


def _to_numpy_time(value: Any, numpy: ModuleType) -> Any:
    """Return a date or duration of any library in a form that `numpy.array` stores exactly.

    Raises ValueError for what numpy has no type for: a time of day, or a time with a time zone.
    """
    if is_missing(value):
        return None  # which becomes NaT
    if is_numpy_time(value):
        return value
    kind_name = kind_of(value)  # such as "datetime", "time" or "datetime with a time zone"
    if kind_name not in (DATETIME, DURATION):  # a plain date is a DATETIME too
        raise ValueError(f"numpy has no {kind_name}.")
    if isinstance(value, FineTime):  # a Python time, `coarse`, and nanoseconds to add to it
        to_numpy = numpy.datetime64 if kind_name == DATETIME else numpy.timedelta64
        return to_numpy(value.coarse) + numpy.timedelta64(value.nanoseconds, "ns")
    if hasattr(value, "asm8"):  # pandas' own conversion to numpy, which keeps the nanoseconds
        return value.asm8
    return value  # one of Python's own types, which numpy converts exactly
