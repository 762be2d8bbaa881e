"""Read pyarrow's arrays and scalars as Python values.
`is_arrow(value, "Name")` tests whether a value is an instance of `pyarrow.Name`.

pyarrow is never imported here: a caller who holds one of its objects has loaded it already. Its
conversion to numpy is no general substitute, because that can replace a null by another value.
"""

import sys
from typing import Any

from refkmodes._input.times import NANOSECONDS_PER_MICROSECOND, build_time, pin_repeated_hour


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
    """Return `array.to_pylist()`, except that different times never become equal.

    `to_pylist` may drop nanoseconds. It also gives equal datetimes for the two occurrences of the
    hour that is repeated when clocks go back, which `pin_repeated_hour` tells apart.
    """
    are_nanosecond_times = getattr(array.type, "unit", None) == "ns"
    if are_nanosecond_times:
        nanosecond_counts = array.view("int64").to_pylist()
        return _read_nanoseconds(nanosecond_counts, array.type)
    if _contains_nanoseconds(array.type):  # they are nested, as in a list or a struct
        return [read_arrow_scalar(scalar) for scalar in array]
    cells: list[Any] = array.to_pylist()
    has_time_zone = "tz=" in str(array.type)
    return list(map(pin_repeated_hour, cells)) if has_time_zone else cells


def read_arrow_scalar(scalar: Any) -> Any:
    """Return the Python value of an Arrow scalar, keeping nanoseconds that `as_py` may drop.

    A null becomes None, a struct a dict, and a list a list.
    """
    is_null = not scalar.is_valid
    if is_null or not _contains_nanoseconds(scalar.type):
        return pin_repeated_hour(scalar.as_py())  # tells 02:30 from 02:30 when clocks go back
    if is_arrow(scalar, "StructScalar"):
        return {name: read_arrow_scalar(field) for name, field in scalar.items()}
    if is_arrow(scalar, "ListScalar"):
        return read_arrow_array(scalar.values)
    wraps_another_scalar = is_arrow(scalar.value, "Scalar")  # as a dictionary-encoded one does
    if wraps_another_scalar:
        return read_arrow_scalar(scalar.value)
    nanosecond_count = scalar.value  # all that is left is a timestamp, a duration or a time
    return _read_nanoseconds([nanosecond_count], scalar.type)[0]


def _contains_nanoseconds(arrow_type: Any) -> bool:
    """Return whether a type is or contains a time in nanoseconds, as `list<time64[ns]>` does."""
    return "[ns" in str(arrow_type)


def _read_nanoseconds(counts: list[int | None], arrow_type: Any) -> list[Any]:
    """Return the times for counts of nanoseconds of an Arrow timestamp, duration or time type.

    Arrow converts the whole microseconds, which Python's types can hold, and the rest is added.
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
    coarse_times = pyarrow.array(microseconds, coarse_type).to_pylist()
    return [
        None if count is None else build_time(coarse, count % NANOSECONDS_PER_MICROSECOND)
        for coarse, count in zip(coarse_times, counts, strict=True)
    ]
