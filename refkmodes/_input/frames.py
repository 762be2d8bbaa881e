"""Split the arrays and data frames of other libraries into their columns.

The libraries are recognised by their methods, and never imported.
"""

from collections.abc import Collection, Hashable, Sized
from numbers import Integral
from typing import Any, NamedTuple

from refkmodes._input.arrow import is_arrow
from refkmodes._input.vectors import field_names, has_method, is_ordered_iterable

# Where tables of other libraries keep the names of their columns.
_NAME_ATTRIBUTES = ("column_names", "colnames", "columns", "names")


class Frame(NamedTuple):
    """An array or a data frame, taken apart. Each column is still a vector of its own library."""

    columns: list[Any]
    row_count: int
    column_names: list[Hashable] | None


def is_pandas_frame(data: object) -> bool:
    """Return whether `data` has the interface of a pandas DataFrame."""
    return has_method(data, "itertuples")


def split_frame(data: Any) -> Frame | None:
    """Return the columns of a data frame or a numpy table, or None if `data` is neither.

    The frame may be of pandas, polars or Arrow, or any other in which `data[name]` is a column.
    """
    if is_pandas_frame(data):
        columns = [series for _, series in data.items()]
        return Frame(columns, row_count=len(data), column_names=list(data.columns))
    is_polars_frame = has_method(data, "get_columns") and has_method(data, "to_series")
    if is_polars_frame:
        return Frame(data.get_columns(), row_count=len(data), column_names=list(data.columns))
    if is_arrow(data, "RecordBatchReader"):  # a stream, which this uses up
        return split_frame(data.read_all())
    if is_arrow(data, "Table", "RecordBatch"):
        return Frame(data.columns, row_count=len(data), column_names=data.schema.names)
    may_be_numpy_array = has_method(data, "tolist")
    if may_be_numpy_array and (frame := _split_numpy_table(data)) is not None:
        return frame
    return _split_by_column_names(data)


def find_column_names(data: Any) -> list[Hashable] | None:
    """Return the column names that a table of an unknown library offers, or None if it has none."""
    names = _look_up_names(data) or _look_up_names(getattr(data, "schema", None))
    if names is None and has_method(data, "__dataframe__"):  # the data frame interchange protocol
        return list(data.__dataframe__().column_names())
    return names


def _look_up_names(owner: Any) -> list[Hashable] | None:
    """Return the column names that `owner`, a table or its schema, lists, or else None.

    They come from the first attribute, such as `column_names` or `columns`, that is a nonempty
    collection of strings or integers. `columns = ("age", "town")` gives ["age", "town"].
    """
    for attribute in _NAME_ATTRIBUTES:
        found = getattr(owner, attribute, None)
        if not isinstance(found, Collection) or isinstance(found, str):
            continue
        # Some libraries keep the columns themselves under `columns`.
        if len(found) > 0 and all(isinstance(name, str | Integral) for name in found):
            return list(found)
    return None


def _split_numpy_table(array: Any) -> Frame | None:
    """Return the columns of a flat record array, or of a 2-D plain or masked array, or else None.

    Other subclasses of numpy's array may slice differently: a `matrix` gives 2-D columns.
    """
    dimensions = getattr(array, "ndim", None)
    names: list[Hashable] = list(field_names(array))
    if names and dimensions == 1:
        return Frame([array[name] for name in names], row_count=len(array), column_names=names)
    if dimensions == 2 and type(array).__name__ in ("ndarray", "MaskedArray"):
        return Frame(list(array.T), row_count=len(array), column_names=None)
    return None


def _split_by_column_names(data: Any) -> Frame | None:
    """Return the columns of an unknown table for which `data[name]` works, or else None.

    It works if the names are distinct, and each gives a sequence of the same length. Only names
    that are text are tried, since `data[0]` may well be a row.
    """
    names = find_column_names(data)
    if not names or not all(isinstance(name, str) for name in names):
        return None
    try:
        columns = [data[name] for name in names]
    except (TypeError, LookupError, ValueError):
        return None
    if not all(isinstance(column, Sized) and is_ordered_iterable(column) for column in columns):
        return None
    row_counts = set(map(len, columns))
    has_repeated_name = len(set(names)) < len(names)
    if len(row_counts) > 1 or has_repeated_name:
        return None
    return Frame(columns, row_count=row_counts.pop(), column_names=names)
