"""Put the caller's values back into a numpy array of the dtype that they came from.
numpy is never imported here. The argument `numpy` is that module, which the caller has loaded.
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
    rows: Sequence[Sequence[Any]], source_columns: Sequence[Any], numpy: ModuleType
) -> Sequence[Sequence[Any]]:
    """Return the rows as a two-dimensional array, of the dtype that `source_columns` share.

    The dtype is `object` if those vectors share none, or if it cannot hold every value exactly.
    """
    cells = [value for row in rows for value in row]
    array = _to_exact_array(cells, _find_shared_dtype(source_columns, numpy), numpy)
    if array is None:
        # Unlike `numpy.array`, assigning each cell keeps a tuple as one value.
        array = numpy.empty(len(cells), dtype=object)
        for index, cell in enumerate(cells):
            array[index] = cell
    matrix: Sequence[Sequence[Any]] = array.reshape(len(rows), len(rows[0]))
    return matrix


def _find_shared_dtype(columns: Sequence[Any], numpy: ModuleType) -> Any:
    """Return the numpy dtype that covers these vectors if they are of one kind, or else `object`.

    int8 and int64 columns give int64. Integers and floats give `object`.
    """
    # A wide table has many columns but few types, so one column stands for each type.
    column_by_type = {_get_native_type(column): column for column in columns}
    dtypes = {_find_numpy_dtype(column, numpy) for column in column_by_type.values()}
    kinds = {dtype.kind for dtype in dtypes}
    are_of_one_kind = len(kinds) == 1 or kinds == _INTEGER_KINDS  # signed or unsigned
    if not are_of_one_kind:
        return numpy.dtype(object)
    try:
        shared_dtype = numpy.result_type(*dtypes)
    except TypeError:  # durations in months and in days have no common unit
        return numpy.dtype(object)
    if shared_dtype.kind not in kinds:  # numpy covers int64 and uint64 by an inexact float
        return numpy.dtype(object)
    return shared_dtype


def _get_native_type(column: Any) -> Any:
    """Return the type of a column's cells as its own library names it, or None for a list."""
    if (dtype := getattr(column, "dtype", None)) is not None:
        return dtype
    if hasattr(column, "type"):  # Arrow, whose extension types are not all hashable
        return str(column.type)
    return None


def _find_numpy_dtype(column: Any, numpy: ModuleType) -> Any:
    """Return the numpy dtype for a vector of any library, as if it had no missing values.

    The text of a data frame counts as `object`, as it does in the frame's own `to_numpy`.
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

    An integer dtype cannot hold [1, None], for example. The dtype `object` also gives None,
    since the caller builds that array in another way.
    """
    if dtype.kind == _OBJECT_KIND:
        return None
    try:
        array = numpy.array(_prepare_for_numpy(cells, dtype, numpy), dtype=dtype)
        stored_cells = as_list(array)
        if dtype.kind in _TIME_KINDS | _KINDS_WITH_NAN:
            # A time or a missing value is stored in numpy's form, but must be the same category.
            is_exact = list(map(category_of, stored_cells)) == list(map(category_of, cells))
        else:
            is_exact = stored_cells == cells
    except (TypeError, ValueError, OverflowError):
        return None
    return array if is_exact else None


def _prepare_for_numpy(cells: list[Any], dtype: Any, numpy: ModuleType) -> list[Any]:
    """Return the cells with times and missing values in forms that numpy converts to `dtype`."""
    if dtype.kind in _TIME_KINDS:
        return [_to_numpy_time(cell, numpy) for cell in cells]
    if dtype.kind in _KINDS_WITH_NAN:
        return [None if is_missing(cell) else cell for cell in cells]  # None becomes NaN
    return cells


def _to_numpy_time(value: Any, numpy: ModuleType) -> Any:
    """Return a time in a form that numpy converts without losing nanoseconds.

    Raises ValueError for what numpy has no type for, such as a time with a time zone.
    """
    if is_missing(value):
        return None  # which becomes NaT
    kind = kind_of(value)
    if not is_numpy_time(value) and kind not in (DATETIME, DURATION):
        raise ValueError(f"numpy has no {kind}.")
    if isinstance(value, FineTime):
        numpy_type = numpy.datetime64 if kind == DATETIME else numpy.timedelta64
        return numpy_type(value.coarse) + numpy.timedelta64(value.nanoseconds, "ns")
    return getattr(value, "asm8", value)  # the numpy value inside a pandas one
