"""Read pyarrow's arrays and scalars as Python values.

pyarrow is never imported here: a caller who holds one of its objects has loaded it already. Its
conversion to numpy is no general substitute, because that can replace a null by another value.

Times are read exactly, with one limit. Inside a list or a struct, the two occurrences of a local
time at a change of clocks may be taken for equal, unless the time is stored in nanoseconds.
"""

import sys
from typing import Any

from refkmodes._input.times import (
    NANOSECONDS_PER_MICROSECOND,
    disambiguate_local_time,
    make_exact_time,
)


def is_arrow(value: object, *class_names: str) -> bool:
    """Return whether `value` is an instance of any of these pyarrow classes, such as "Table"."""
    pyarrow = sys.modules.get("pyarrow")
    if pyarrow is None:
        return False
    return any(isinstance(value, getattr(pyarrow, name)) for name in class_names)


def is_arrow_array_type(vector_type: type) -> bool:
    """Return whether this is the class of an Arrow array, chunked or not."""
    pyarrow = sys.modules.get("pyarrow")
    return pyarrow is not None and issubclass(vector_type, pyarrow.Array | pyarrow.ChunkedArray)


def is_arrow_integers_without_nulls(column: Any) -> bool:
    """Return whether `column` is an Arrow array of integers that numpy can hold as they are."""
    if not is_arrow_array_type(type(column)):
        return False
    return bool(sys.modules["pyarrow"].types.is_integer(column.type) and column.null_count == 0)


def read_arrow_array(array: Any) -> list[Any]:
    """Return the Python values of an Arrow array or chunked array. A null becomes None."""
    if is_arrow(array, "ChunkedArray"):
        all_cells = []
        for chunk in array.chunks:
            all_cells += read_arrow_array(chunk)
        return all_cells
    if is_arrow(array, "DictionaryArray") and len(array.dictionary) <= len(array):
        # Converting each distinct value only once is many times quicker.
        values = read_arrow_array(array.dictionary)
        return [None if index is None else values[index] for index in array.indices.to_pylist()]
    return _to_pylist_with_exact_times(array)


def _to_pylist_with_exact_times(array: Any) -> list[Any]:
    """Return the Python values of an Arrow array, as `to_pylist` does, but with exact times."""
    # `to_pylist` may drop nanoseconds, so those are read in another way.
    if getattr(array.type, "unit", None) == "ns":
        nanosecond_counts = array.view("int64").to_pylist()
        return _read_nanoseconds(nanosecond_counts, array.type)
    if _contains_nanoseconds(array.type):  # they are nested, as in a list or a struct
        return [read_arrow_scalar(scalar) for scalar in array]

    cells: list[Any] = array.to_pylist()
    has_time_zone = "tz=" in str(array.type)  # as in timestamp[us, tz=Europe/Berlin]
    if has_time_zone:  # When clocks go back, 02:30 occurs twice, and Python equates the two.
        return list(map(disambiguate_local_time, cells))
    return cells


def read_arrow_scalar(scalar: Any) -> Any:
    """Return the Python value of an Arrow scalar, as `scalar.as_py()` does, but with exact times.

    A null becomes None.
    """
    if scalar.is_valid and _contains_nanoseconds(scalar.type):  # `as_py` may drop nanoseconds.
        return _read_scalar_with_nanoseconds(scalar)
    # When clocks go back, a local time occurs twice, and `as_py` gives equal datetimes for both.
    return disambiguate_local_time(scalar.as_py())


def _read_scalar_with_nanoseconds(scalar: Any) -> Any:
    """Return the Python value of a non-null Arrow scalar that is or contains a time in nanoseconds.

    A container is read part by part. A struct becomes a dict, and a list becomes a list.
    """
    if is_arrow(scalar, "StructScalar"):
        return {name: read_arrow_scalar(field) for name, field in scalar.items()}
    if is_arrow(scalar, "ListScalar"):
        return read_arrow_array(scalar.values)
    wraps_another_scalar = is_arrow(scalar.value, "Scalar")  # a dictionary, union or extension
    if wraps_another_scalar:
        return read_arrow_scalar(scalar.value)
    # What is left is a timestamp, a duration or a time of day, whose value counts nanoseconds.
    return _read_nanoseconds([scalar.value], scalar.type)[0]


def _contains_nanoseconds(arrow_type: Any) -> bool:
    """Return whether a type is or contains a time in nanoseconds, as `list<time64[ns]>` does."""
    return "[ns" in str(arrow_type)


def _read_nanoseconds(counts: list[int | None], arrow_type: Any) -> list[Any]:
    """Return the times for counts of nanoseconds of an Arrow timestamp, duration or time type.

    Python's types hold only whole microseconds. So Arrow converts those, and a time with
    nanoseconds left over becomes a `FineTime`. A count of None is a null, and stays None.
    """
    pyarrow = sys.modules["pyarrow"]
    if pyarrow.types.is_timestamp(arrow_type):
        coarse_type = pyarrow.timestamp("us", arrow_type.tz)
    elif pyarrow.types.is_duration(arrow_type):
        coarse_type = pyarrow.duration("us")
    else:
        coarse_type = pyarrow.time64("us")
    microseconds = [
        None if count is None else count // NANOSECONDS_PER_MICROSECOND for count in counts
    ]
    coarse_array = pyarrow.array(microseconds, coarse_type)
    coarse_times = map(disambiguate_local_time, coarse_array.to_pylist())
    return [
        None if count is None else make_exact_time(coarse, count % NANOSECONDS_PER_MICROSECOND)
        for coarse, count in zip(coarse_times, counts, strict=True)
    ]
