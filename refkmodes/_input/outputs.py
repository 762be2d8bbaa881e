"""Give results back in the kind of container that the caller passed in.

A caller who passes an array or a data frame expects numpy arrays back: with a list of labels,
`X[labels == 0]` would silently select nothing. A caller who passes lists gets lists.
"""

import sys
from collections.abc import Sequence
from importlib import import_module
from typing import Any

from refkmodes._input.dtypes import build_matrix
from refkmodes._input.tables import Table
from refkmodes._input.vectors import has_method


def is_array_or_frame(data: object) -> bool:
    """Return whether `data` is an array or a data frame of another library."""
    if isinstance(data, Table | tuple):  # a Table has a `shape`, and so may a namedtuple
        return False
    return hasattr(data, "shape") or hasattr(data, "__array__")


def to_array_if_wanted(values: Sequence[Any], *, dtype: type, source: object) -> Sequence[Any]:
    """Return `values` as a numpy array if `source`, the caller's input, is an array or a frame.

    Otherwise, or if the caller has not loaded numpy, return `values` unchanged.
    """
    numpy = sys.modules.get("numpy")
    if numpy is None or not is_array_or_frame(source):
        return values
    array: Sequence[Any] = numpy.array(values, dtype=dtype)
    return array


def modes_to_array_if_wanted(
    modes: Sequence[Sequence[Any]], table: Table, *, source: Any
) -> Sequence[Sequence[Any]]:
    """Return the modes as a two-dimensional numpy array if `source` is an array or a frame.

    `source` is the caller's input, and `table` was read from it. The array has the dtype that
    the input's columns share, provided that it holds every value exactly, and otherwise `object`.
    """
    numpy = sys.modules.get("numpy")
    if numpy is None or not is_array_or_frame(source):
        return modes
    if table.native_columns:  # the columns as the input's library holds them, each with a dtype
        return build_matrix(modes, table.native_columns, numpy)
    # The input was read by row, as a `numpy.matrix` is. Its one dtype applies to every column.
    return build_matrix(modes, [source], numpy)


def to_frame(
    rows: Sequence[Sequence[Any]], column_names: Sequence[str], *, library: str, source: Any
) -> Any:
    """Return the rows as a data frame of `library`, which is "pandas" or "polars".

    If `source`, the caller's input, is a pandas frame, a pandas result keeps its index.
    """
    cells_by_name = {}
    for column_index, name in enumerate(column_names):
        cells_by_name[name] = [row[column_index] for row in rows]
    frame_class = import_module(library).DataFrame
    if library == "pandas" and has_method(source, "itertuples"):
        return frame_class(cells_by_name, index=source.index)
    return frame_class(cells_by_name)
