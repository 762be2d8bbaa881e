"""The columns of numpy arrays, and of pandas and polars frames.

These libraries are recognised by their methods, and never imported.
"""

from collections.abc import Hashable, Sequence
from typing import Any

from refkmodes._input.times import fine

Columns = list[Sequence[Any]]


def columns_of(data: Any) -> tuple[Columns, list[Hashable] | None] | None:
    """The values by column, and the columns' names if they have any. None for other input."""
    if hasattr(data, "itertuples"):
        return [_from_pandas(series) for _, series in data.items()], list(data.columns)
    if hasattr(data, "get_columns"):
        return [_from_polars(series) for series in data.get_columns()], list(data.columns)
    if not (hasattr(data, "tolist") and hasattr(data, "dtype")):
        return None
    names, dimensions = getattr(data.dtype, "names", None), getattr(data, "ndim", None)
    if names and dimensions == 1:
        return [_from_numpy(data[name]) for name in names], list(names)
    if dimensions == 2 and type(data).__name__ == "ndarray":  # subclasses slice in their own ways
        return [_from_numpy(column) for column in data.T], None
    return None


def _from_numpy(column: Any) -> Sequence[Any]:
    values: Sequence[Any]
    if column.dtype.kind in "Mm":
        values = list(column)  # tolist() would turn fine-grained times into plain integers
    elif type(column).__name__ == "ndarray" and _fits_bytes(column):
        values = column.astype("uint8").tobytes()  # the same integers, with no object for each
    else:
        values = column.tolist()
    return values


def _fits_bytes(column: Any) -> bool:
    whole = column.dtype.kind in "iu" and column.ndim == 1 and column.size > 0
    return bool(whole and column.min() >= 0 and column.max() < 256)


def _from_pandas(series: Any) -> Sequence[Any]:
    if type(series.dtype).__module__.startswith("numpy") and series.dtype.kind in "iu":
        return _from_numpy(series.to_numpy())
    values: Sequence[Any] = series.tolist()
    return values


def _from_polars(series: Any) -> Sequence[Any]:
    if getattr(series.dtype, "time_unit", None) != "ns" and str(series.dtype) != "Time":
        return list(series.to_list())
    # to_list() would drop the nanoseconds, and so merge values that differ only there.
    ticks = series.to_physical()
    rest = ticks % 1000
    return list(map(fine, (ticks - rest).cast(series.dtype).to_list(), rest.to_list()))
