"""Read a vector, which is one column, one row or a list of labels, from any library.

The libraries are recognised by their methods, and never imported. Each has its own conversion to
a list, which is used except where it would lose something, such as nanoseconds.
"""

from collections.abc import Iterable, Mapping, Sequence, Set
from typing import Any

from refkmodes._input.arrow import is_arrow, read_arrow_array
from refkmodes._input.times import (
    NANOSECONDS_PER_MICROSECOND,
    build_time,
    is_numpy_time,
    pin_repeated_hour,
)
from refkmodes.errors import InputError

_MAX_BYTE = 255
# How Arrow and polars fail on a date that Python cannot hold. polars' error is no `Exception`.
_OUT_OF_RANGE_ERRORS = ("OverflowError", "PanicException")


def has_method(item: object, name: str) -> bool:
    """Return whether `item` has this method. `hasattr` would also find a pandas column so named."""
    return callable(getattr(item, name, None))


def field_names(item: Any) -> tuple[str, ...]:
    """Return the names of the fields of a numpy record or record array, or () for anything else."""
    dtype = getattr(item, "dtype", None)
    return getattr(dtype, "names", None) or ()


def is_ordered_iterable(item: object) -> bool:
    """Return whether `item` yields separate values in a meaningful order, as a list does.

    Text, dicts, sets and arrays of no dimensions do not.
    """
    if isinstance(item, str | bytes | bytearray | Mapping | Set):
        return False
    return isinstance(item, Iterable) and getattr(item, "ndim", None) != 0


def read_vector(vector: Any) -> Sequence[Any]:
    """Return the items of a list, an iterator, or an array or a series of any library.

    A null or a masked item becomes None. Small integers from numpy come back as `bytes`.
    """
    try:
        if has_method(vector, "tolist") and has_method(vector, "isna"):
            return _read_pandas_vector(vector)
        if has_method(vector, "to_physical"):
            return _read_polars_series(vector)
        if is_arrow(vector, "Array", "ChunkedArray"):
            return read_arrow_array(vector)
    except BaseException as error:
        if type(error).__name__ not in _OUT_OF_RANGE_ERRORS:
            raise
        raise InputError(
            f"A date or time is beyond the range that Python can hold ({error}). "
            "Cast its column to integers."
        ) from None
    if has_method(vector, "tolist"):
        return _read_numpy_vector(vector)
    return list(vector)


def _read_pandas_vector(series: Any) -> Sequence[Any]:
    """Return the cells of a pandas Series or Index, through its backing array where that helps."""
    dtype = series.dtype
    if hasattr(dtype, "pyarrow_dtype"):
        backing_array = getattr(series, "array", series)
        return read_arrow_array(backing_array.__arrow_array__())
    has_numpy_dtype = type(dtype).__module__.startswith("numpy")
    if has_numpy_dtype and dtype.kind in "iu":  # integers, for which numpy's route is quicker
        return _read_numpy_vector(series.to_numpy())
    cells: Sequence[Any] = series.tolist()
    return cells


def _read_polars_series(series: Any) -> list[Any]:
    """Return the cells of a polars Series, keeping the nanoseconds that `to_list` would drop."""
    dtype = series.dtype
    has_nanoseconds = getattr(dtype, "time_unit", None) == "ns" or str(dtype) == "Time"
    if not has_nanoseconds:
        cells: list[Any] = series.to_list()
        has_time_zone = getattr(dtype, "time_zone", None) is not None
        return list(map(pin_repeated_hour, cells)) if has_time_zone else cells
    counts = series.to_physical()
    remainders = counts % NANOSECONDS_PER_MICROSECOND
    coarse_times = (counts - remainders).cast(dtype)
    return list(map(build_time, coarse_times.to_list(), remainders.to_list()))


def _read_numpy_vector(array: Any) -> Sequence[Any]:
    """Return the items of a numpy array or record, or of anything else that has `tolist`."""
    cells: Sequence[Any]
    if _holds_only_bytes(array):
        cells = array.astype("uint8").tobytes()  # the same integers, with no object for each
    elif is_numpy_time(array) or field_names(array):
        # `tolist` would turn some times into plain integers, and records into plain tuples.
        cells = _replace_masked(array) if hasattr(array, "mask") else list(array)
    else:
        cells = array.tolist()
    return cells


def _replace_masked(items: Iterable[Any]) -> list[Any]:
    """Return the items of a masked array or record, with None for each that is masked."""
    return [None if type(item).__name__ == "MaskedConstant" else item for item in items]


def _holds_only_bytes(array: Any) -> bool:
    """Return whether this is a plain, flat, nonempty numpy array of integers from 0 to 255."""
    if type(array).__name__ != "ndarray" or array.ndim != 1 or array.size == 0:
        return False
    is_integer = array.dtype.kind in "iu"
    return bool(is_integer and array.min() >= 0 and array.max() <= _MAX_BYTE)
