"""Read a vector, which is one column, one row or a list of labels, from any library.

The libraries are recognised by their methods, and never imported. Each has its own conversion to
a list, which is used except where it would lose something, such as nanoseconds.
"""

import sys
from collections.abc import Callable, Iterable, Mapping, Sequence, Set
from functools import lru_cache
from typing import Any

from refkmodes._input.arrow import (
    is_arrow_array_type,
    is_arrow_integers_without_nulls,
    read_arrow_array,
)
from refkmodes._input.times import (
    NANOSECONDS_PER_MICROSECOND,
    disambiguate_local_time,
    is_numpy_time,
    make_exact_time,
)
from refkmodes.errors import InputError

_MAX_BYTE = 255
_TEXT_OR_UNORDERED_TYPES = (str, bytes, bytearray, Mapping, Set)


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
    if isinstance(item, _TEXT_OR_UNORDERED_TYPES):
        return False
    return isinstance(item, Iterable) and getattr(item, "ndim", None) != 0


def has_several_dimensions(item: object) -> bool:
    """Return whether `item` is a data frame or a matrix, whose items are not single values."""
    if isinstance(item, tuple):  # a namedtuple may have a field named "shape"
        return False
    shape = getattr(item, "shape", ())
    return isinstance(shape, tuple) and len(shape) > 1


def read_column(column: Any) -> Sequence[Any]:
    """Return the cells of a column of any library as a sequence of Python values.

    It is a list, except that an array of integers from 0 to 255 may come as `bytes`. That yields
    the same integers, and is much quicker to build and to encode.
    """
    integers = _as_numpy_integers(column)
    if integers is not None and _holds_only_bytes(integers):
        small_integers: bytes = integers.astype("uint8").tobytes()
        return small_integers
    return as_list(column)


def as_list(vector: Any) -> list[Any]:
    """Return the items of a list, an iterator, or an array or a series of any library.

    A null or a masked item becomes None. Raises InputError for a date that polars or Arrow can
    store but cannot give to Python.
    """
    vector_type: type = type(vector)
    read = _choose_reader(vector_type)
    if read is None:  # an ordinary iterable, whose errors are the caller's own
        return list(vector)
    try:
        return read(vector)
    except BaseException as error:
        # For such a date, polars may raise a PanicException, which is no `Exception`. It is
        # recognised by its name so that polars need not be imported.
        if type(error).__name__ not in ("OverflowError", "PanicException"):
            raise
        raise InputError(
            f"A date or time is beyond the range that Python can hold ({error}). "
            "Cast its column to integers."
        ) from None


@lru_cache  # every row of a table asks, and they are nearly always of one type
def _choose_reader(vector_type: type) -> Callable[[Any], list[Any]] | None:
    """Return the function that turns a pandas, polars, Arrow or numpy vector into a list.

    Returns None for other types, such as `list`. To avoid importing a library, its vectors are
    recognised by methods that are typical of it.
    """
    has_tolist = has_method(vector_type, "tolist")
    if has_tolist and has_method(vector_type, "isna"):
        return _read_pandas_vector
    if has_method(vector_type, "to_physical"):  # only polars has this
        return _read_polars_series
    if is_arrow_array_type(vector_type):
        return read_arrow_array
    if has_tolist:  # tested last, because pandas and Arrow have `tolist` too
        return _read_numpy_vector
    return None


def _read_pandas_vector(series: Any) -> list[Any]:
    """Return the cells of a pandas Series, Index or array, which may be backed by Arrow."""
    if hasattr(series.dtype, "pyarrow_dtype"):
        backing_array = getattr(series, "array", series)
        return read_arrow_array(backing_array.__arrow_array__())
    cells: list[Any] = series.tolist()
    return cells


def _read_polars_series(series: Any) -> list[Any]:
    """Return the cells of a polars Series, as `series.to_list()` does, but with exact times.

    `to_list` drops nanoseconds. It also gives equal datetimes for a local time that occurs twice,
    when clocks go back.
    """
    dtype = series.dtype
    is_time_of_day = type(dtype).__name__ == "Time"  # which polars always stores in nanoseconds
    if is_time_of_day or getattr(dtype, "time_unit", None) == "ns":
        return _read_polars_nanoseconds(series)  # This disambiguates local times too.
    cells: list[Any] = series.to_list()
    if getattr(dtype, "time_zone", None) is not None:
        return list(map(disambiguate_local_time, cells))
    return cells  # The series has neither nanoseconds nor a time zone.


def _read_polars_nanoseconds(series: Any) -> list[Any]:
    """Return the cells of a polars Series of datetimes, times or durations in nanoseconds.

    Python's types hold only whole microseconds. So polars converts those, and a time with
    nanoseconds left over becomes a `FineTime`, which holds both parts. A null becomes None.
    """
    nanosecond_counts = series.to_physical()  # the integers that polars stores
    # As in Python, `%` gives 0 to 999 even for a negative count, such as a date before 1970.
    leftovers = nanosecond_counts % NANOSECONDS_PER_MICROSECOND
    rounded_series = (nanosecond_counts - leftovers).cast(series.dtype)
    coarse_times = map(disambiguate_local_time, rounded_series.to_list())
    return [
        None if leftover is None else make_exact_time(coarse, leftover)
        for coarse, leftover in zip(coarse_times, leftovers.to_list(), strict=True)
    ]


def _read_numpy_vector(array: Any) -> list[Any]:
    """Return the items of a numpy array or record, or of anything else that has `tolist`."""
    if is_numpy_time(array) or field_names(array):
        # `tolist` would turn some times into plain integers, and records into plain tuples.
        return _replace_masked(array) if hasattr(array, "mask") else list(array)
    cells: list[Any] = array.tolist()
    return cells


def _replace_masked(items: Iterable[Any]) -> list[Any]:
    """Return the items of a masked array or record, with None for each that is masked."""
    return [None if type(item).__name__ == "MaskedConstant" else item for item in items]


def _as_numpy_integers(column: Any) -> Any:
    """Return a numpy, pandas or Arrow column of integers as a numpy array, or else None.

    The result is also None for Arrow integers that have nulls, and for pandas' nullable dtypes.
    """
    numpy = sys.modules.get("numpy")
    if numpy is None:  # importing it would cost more time than an array saves
        return None
    dtype = getattr(column, "dtype", None)
    if isinstance(dtype, numpy.dtype) and dtype.kind in ("i", "u"):  # signed or unsigned integers
        return getattr(column, "values", column)  # a pandas Series keeps its array in `values`
    if is_arrow_integers_without_nulls(column):
        return column.to_numpy()
    return None


def _holds_only_bytes(integers: Any) -> bool:
    """Return whether these integers are a plain, flat, nonempty numpy array, all from 0 to 255."""
    if type(integers).__name__ != "ndarray" or integers.ndim != 1 or integers.size == 0:
        return False
    return bool(integers.min() >= 0 and integers.max() <= _MAX_BYTE)
