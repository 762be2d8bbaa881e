"""Decide which values are equal, with no code from `cluster`, so that a fault there cannot hide.

Values are equal as by `==`, with two exceptions. All missing markers are one value. Times are
compared by what they stand for, whichever library and unit they come in. For that, a time is
measured as a `_Time`: an exact number, mostly of attoseconds, and the scale that it is on.
"""

from datetime import date, datetime, time, timedelta
from enum import Enum, auto
from typing import Any, NamedTuple

from refkmodes._input.arrow import read_arrow_scalar
from refkmodes._input.times import FineTime

# The length of each of numpy's fixed units of time, in the finest of them.
_ATTOSECONDS = {
    "as": 1,
    "fs": 10**3,
    "ps": 10**6,
    "ns": 10**9,
    "us": 10**12,
    "ms": 10**15,
    "s": 10**18,
    "m": 10**18 * 60,
    "h": 10**18 * 60 * 60,
    "D": 10**18 * 60 * 60 * 24,
    "W": 10**18 * 60 * 60 * 24 * 7,
}
_DAY_ZERO = date(1970, 1, 1).toordinal()  # from which numpy counts
_TIME_TYPES = (date, time, timedelta, FineTime)  # pandas' times are subclasses of these
_NUMPY_TIME_TYPE_NAMES = ("datetime64", "timedelta64")


class _Scale(Enum):
    """What the number of a `_Time` counts. Times on different scales are never equal."""

    SINCE_1970 = auto()  # attoseconds; a date stands for its midnight
    SINCE_MIDNIGHT = auto()  # attoseconds
    DURATION = auto()  # attoseconds
    MONTHS = auto()  # numpy's durations in months or years, which have no fixed length
    NO_UNIT = auto()  # numpy's timedelta64(5)


class _Time(NamedTuple):
    """A date, a time or a duration, as an exact number."""

    scale: _Scale
    number: int
    is_utc: bool = False  # true for a time with a time zone, which never equals one without


def comparison_key(value: Any) -> Any:
    """Return a key that two values share if, and only if, they count as equal.

    The key of a missing value is None, that of a time is a `_Time`, and that of a tuple is the
    tuple of its items' keys. Any other value is its own key.

    >>> comparison_key(float("nan")) is None
    True
    >>> comparison_key(date(2020, 5, 17)) == comparison_key(datetime(2020, 5, 17, hour=0))
    True
    """
    if type(value) in (str, int):  # the usual values, which are spared the slower tests
        return value
    if hasattr(value, "as_py"):  # an Arrow scalar, which wraps the real value
        value = read_arrow_scalar(value)
    if is_missing(value):
        return None
    if isinstance(value, _TIME_TYPES) or type(value).__name__ in _NUMPY_TIME_TYPE_NAMES:
        return _measure_time(value)
    if isinstance(value, tuple):
        return tuple(comparison_key(item) for item in value)
    return value


def is_hashable(value: Any) -> bool:
    """Return whether `value` can be a category. A list cannot, even inside an Arrow scalar."""
    try:
        hash(value)
        hash(comparison_key(value))  # for an Arrow scalar, this hashes the value inside
    except (TypeError, ValueError):  # numpy raises the latter for a duration without a unit
        return False
    return True


def is_missing(value: Any) -> bool:
    """Return whether `value` is None, pandas' NA, or unequal to itself like NaN and NaT."""
    if value is None or type(value).__name__ == "NAType":
        return True
    try:
        return bool(value != value)
    except (TypeError, ValueError):  # it compares item by item, as an array does
        return False


def _measure_time(value: Any) -> _Time:
    """Return a date, a time or a duration of Python, numpy or pandas in one exact form.

    A `_Time` has three fields: a scale such as "attoseconds since 1970", an integer on that scale,
    and whether the value had a time zone and was converted to UTC.
    """
    # Python's times end at microseconds, so a FineTime pairs one, `coarse`, with extra nanoseconds.
    if isinstance(value, FineTime):
        scale, attoseconds, is_utc = _measure_python_time(value.coarse)
        return _Time(scale, attoseconds + value.nanoseconds * _ATTOSECONDS["ns"], is_utc)
    if type(value).__name__ in _NUMPY_TIME_TYPE_NAMES:
        return _measure_numpy_time(value)
    is_from_pandas = hasattr(value, "to_numpy")  # pandas may not be installed, so is not imported
    if is_from_pandas:
        has_time_zone = isinstance(value, datetime) and value.tzinfo is not None
        numpy_time = value.to_numpy()  # in UTC, but without a time zone
        return _measure_numpy_time(numpy_time)._replace(is_utc=has_time_zone)
    return _measure_python_time(value)


def _measure_python_time(value: date | time | timedelta) -> _Time:
    """Return a value of the module `datetime` in attoseconds, in UTC if it has a time zone."""
    if isinstance(value, timedelta):
        return _Time(_Scale.DURATION, _count_attoseconds(value))
    if isinstance(value, time):
        return _measure_time_of_day(value)
    midnight = (value.toordinal() - _DAY_ZERO) * _ATTOSECONDS["D"]
    if isinstance(value, datetime):
        time_of_day = _measure_time_of_day(value)  # In UTC, this may be negative or over a day.
        return _Time(_Scale.SINCE_1970, midnight + time_of_day.number, time_of_day.is_utc)
    return _Time(_Scale.SINCE_1970, midnight)  # a plain date


def _measure_time_of_day(value: datetime | time) -> _Time:
    """Return the attoseconds since midnight, less the offset from UTC if there is a time zone."""
    seconds = 3600 * value.hour + 60 * value.minute + value.second
    attoseconds = seconds * _ATTOSECONDS["s"] + value.microsecond * _ATTOSECONDS["us"]
    utc_offset = value.utcoffset()
    if utc_offset is None:
        return _Time(_Scale.SINCE_MIDNIGHT, attoseconds)
    return _Time(_Scale.SINCE_MIDNIGHT, attoseconds - _count_attoseconds(utc_offset), is_utc=True)


def _measure_numpy_time(value: Any) -> _Time:
    """Return a datetime64 or a timedelta64 as a number on a scale, so that equal times match.

    The number is mostly of attoseconds, but years ("Y") and months ("M") have no fixed length. As
    dates they stand for their first day, and as durations they are counted in months. A duration
    without a unit keeps its bare count.
    """
    type_name, step_size, unit = _parse_time_dtype(str(value.dtype))
    unit_count = step_size * int(value.astype("int64"))

    if type_name == "datetime64":
        if unit in ("Y", "M"):
            return _measure_numpy_time(value.astype("datetime64[D]"))
        return _Time(_Scale.SINCE_1970, unit_count * _ATTOSECONDS[unit])
    if unit in ("Y", "M"):
        return _Time(_Scale.MONTHS, 12 * unit_count if unit == "Y" else unit_count)
    if not unit:
        return _Time(_Scale.NO_UNIT, unit_count)
    return _Time(_Scale.DURATION, unit_count * _ATTOSECONDS[unit])


def _parse_time_dtype(dtype: str) -> tuple[str, int, str]:
    """Return a numpy time's type, and the size and the unit of the steps in which it counts.

    >>> _parse_time_dtype("datetime64[15m]"), _parse_time_dtype("timedelta64")
    (('datetime64', 15, 'm'), ('timedelta64', 1, ''))
    """
    type_name, _, step = dtype.removesuffix("]").partition("[")
    unit = step.lstrip("0123456789")
    return type_name, int(step.removesuffix(unit) or 1), unit


def _count_attoseconds(duration: timedelta) -> int:
    return duration // timedelta(microseconds=1) * _ATTOSECONDS["us"]
