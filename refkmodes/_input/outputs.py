"""Give results back in the kind of container that the caller passed in.

A caller who passes an array or a data frame expects numpy arrays back: with a list of labels,
`X[labels == 0]` would silently select nothing. A caller who passes lists gets lists.
"""

import sys
from collections.abc import Sequence
from importlib import import_module
from typing import Any

from refkmodes._input.dtypes import build_matrix
from refkmodes._input.frames import is_pandas_frame
from refkmodes._input.tables import Table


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
    modes: Sequence[Sequence[Any]], *, source: Any, source_columns: Sequence[Any]
) -> Sequence[Sequence[Any]]:
    """Return the modes as a 2-D numpy array if `source`, the caller's input, is an array or frame.

    Otherwise, or if the caller has not loaded numpy, return them unchanged. `source_columns` are
    the columns of `source`, and the array gets their dtype: a frame of int8 gives modes of int8.
    If the list is empty, as for a `numpy.matrix`, the array gets the dtype of `source` itself.
    """
    numpy = sys.modules.get("numpy")
    if numpy is None or not is_array_or_frame(source):
        return modes
    dtype_sources = source_columns or [source]
    return build_matrix(modes, dtype_sources, numpy)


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
    if library == "pandas" and is_pandas_frame(source):
        return frame_class(cells_by_name, index=source.index)
    return frame_class(cells_by_name)
