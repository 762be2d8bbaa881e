"""Read the columns of numpy arrays, and of pandas and polars frames.

These libraries are recognised by their methods, and never imported.
"""

from collections.abc import Hashable, Sequence
from typing import Any, NamedTuple

from refkmodes._input.times import with_nanoseconds

_MAX_BYTE = 255


class Frame(NamedTuple):
    """The contents of an array or a data frame."""

    column_values: list[Sequence[Any]]
    column_names: list[Hashable] | None


def read_frame(data: Any) -> Frame | None:
    """Return the columns of a data frame or a numpy table, or None if `data` is neither."""
    if hasattr(data, "itertuples"):  # pandas
        column_values = [_read_pandas_column(series) for _, series in data.items()]
        return Frame(column_values, list(data.columns))
    if hasattr(data, "get_columns"):  # polars
        column_values = [_read_polars_column(series) for series in data.get_columns()]
        return Frame(column_values, list(data.columns))
    if hasattr(data, "tolist") and hasattr(data, "dtype"):
        return _read_numpy_table(data)
    return None


def field_names(item: Any) -> tuple[str, ...]:
    """Return the names of the fields of a numpy record or record array, or () for anything else."""
    dtype = getattr(item, "dtype", None)
    return getattr(dtype, "names", None) or ()


def _read_numpy_table(array: Any) -> Frame | None:
    """Return the columns of a record array or a two-dimensional array, or None for other arrays."""
    dimensions = getattr(array, "ndim", None)
    names = field_names(array)
    if names and dimensions == 1:
        return Frame([_read_numpy_column(array[name]) for name in names], list(names))
    if dimensions == 2 and _is_plain_ndarray(array):
        return Frame([_read_numpy_column(column) for column in array.T], column_names=None)
    return None


def _is_plain_ndarray(array: Any) -> bool:
    """Return whether this is numpy's own array class. Subclasses slice in their own ways."""
    return type(array).__name__ == "ndarray"


def _read_numpy_column(column: Any) -> Sequence[Any]:
    """Return the cells of a one-dimensional numpy array."""
    cells: Sequence[Any]
    if column.dtype.kind in "Mm":  # datetime64 or timedelta64
        cells = list(column)  # `tolist` would turn times with nanoseconds into plain integers
    elif _holds_only_bytes(column):
        cells = column.astype("uint8").tobytes()  # the same integers, with no object for each
    else:
        cells = column.tolist()
    return cells


def _holds_only_bytes(column: Any) -> bool:
    """Return whether a numpy array is flat, not empty, and has only integers from 0 to 255."""
    if not _is_plain_ndarray(column) or column.ndim != 1 or column.size == 0:
        return False
    is_integer = column.dtype.kind in "iu"
    return bool(is_integer and column.min() >= 0 and column.max() <= _MAX_BYTE)


def _read_pandas_column(series: Any) -> Sequence[Any]:
    """Return the cells of a pandas Series. Plain integers take numpy's quicker route."""
    has_numpy_dtype = type(series.dtype).__module__.startswith("numpy")
    if has_numpy_dtype and series.dtype.kind in "iu":
        return _read_numpy_column(series.to_numpy())
    cells: Sequence[Any] = series.tolist()
    return cells


def _read_polars_column(series: Any) -> Sequence[Any]:
    """Return the cells of a polars Series, keeping the nanoseconds that `to_list` would drop."""
    if getattr(series.dtype, "time_unit", None) != "ns" and str(series.dtype) != "Time":
        return list(series.to_list())
    ticks = series.to_physical()
    nanoseconds = ticks % 1000
    coarse_times = (ticks - nanoseconds).cast(series.dtype)
    return list(map(with_nanoseconds, coarse_times.to_list(), nanoseconds.to_list()))
