"""Make the dates, times and durations of different libraries comparable with each other.

To be compared, each is reduced to a `TimeKey`: its kind, and an exact count of attoseconds, which
are numpy's finest unit. A date counts as its own midnight, since pandas and numpy convert it to
that.

Before that, a time of polars or Arrow is read into a Python value. `make_exact_time` and
`disambiguate_local_time` keep different times from becoming equal on the way.
"""

import re
from datetime import date, datetime, time, timedelta, timezone
from functools import cache
from typing import Any, NamedTuple

# The kinds of time. Each name starts with Python's own, by which it sorts among other types.
DATETIME = "datetime"
ZONED_DATETIME = "datetime with a time zone"
_TIME_OF_DAY = "time"
_ZONED_TIME_OF_DAY = "time with a time zone"
DURATION = "timedelta"
_DURATION_IN_MONTHS = "timedelta in months"  # numpy's months and years have no fixed length
_DURATION_WITHOUT_UNIT = "timedelta without a unit"

NANOSECONDS_PER_MICROSECOND = 1000
_SECOND = 10**18  # attoseconds
_DAY = 24 * 60 * 60 * _SECOND
_ATTOSECONDS_BY_UNIT = {  # under numpy's names for the units
    "W": 7 * _DAY,
    "D": _DAY,
    "h": 60 * 60 * _SECOND,
    "m": 60 * _SECOND,
    "s": _SECOND,
    "ms": 10**15,
    "us": 10**12,
    "ns": 10**9,
    "ps": 10**6,
    "fs": 10**3,
    "as": 1,
}
_MONTHS_BY_UNIT = {"Y": 12, "M": 1}

_PYTHON_TYPES = (date, time, timedelta)  # datetime and the types of pandas derive from these
_EPOCH = datetime(1970, 1, 1)
_EPOCH_DATE = _EPOCH.date()
_UTC_EPOCH = _EPOCH.replace(tzinfo=timezone.utc)
_MICROSECOND = timedelta(microseconds=1)


class FineTime(NamedTuple):
    """A datetime, time or timedelta, and the 1 to 999 nanoseconds that it lacks.

    It stands for a value of polars or Arrow that Python's own types cannot hold.
    """

    coarse: Any
    nanoseconds: int


class TimeKey(NamedTuple):
    """A time in a form that is the same for every library and unit."""

    kind: str
    amount: int  # attoseconds since 1970, since midnight, or in all; or else months


def make_exact_time(coarse: Any, nanoseconds: int) -> Any:
    """Return the time `coarse`, a Python datetime, time or timedelta, plus 0 to 999 nanoseconds.

    Python's types cannot hold nanoseconds, so a time that has some becomes a `FineTime`:

    >>> make_exact_time(time(2, 30), nanoseconds=7)
    FineTime(coarse=datetime.time(2, 30), nanoseconds=7)
    >>> make_exact_time(time(2, 30), nanoseconds=0)
    datetime.time(2, 30)
    """
    return FineTime(coarse, nanoseconds) if nanoseconds else coarse


def disambiguate_local_time(value: Any) -> Any:
    """Make the second occurrence of a local time unequal to the first. Other values pass through.

    When clocks go back, 02:30 occurs twice. Python marks the second with `fold=1`, but ignores the
    mark when it compares datetimes of one time zone. So the second gets a fixed offset from UTC in
    place of its zone: 02:30 Europe/Berlin with `fold=1` becomes the same instant as 02:30+01:00.
    """
    is_second_occurrence = isinstance(value, datetime) and value.fold == 1
    if not is_second_occurrence:
        return value
    offset = value.utcoffset()
    if offset is None:  # it has no time zone
        return value
    return value.replace(tzinfo=timezone(offset))


def is_numpy_time(value: Any) -> bool:
    """Return whether `value` is a datetime64 or a timedelta64, or an array of them."""
    dtype = getattr(value, "dtype", None)
    return getattr(dtype, "kind", None) in ("M", "m")


def time_key(value: Any) -> TimeKey | None:
    """Return a key that compares and sorts a date, time or duration, or None for other values.

    The key is (kind, amount), and is the same in every library. The amount is normally a count of
    attoseconds (10⁻¹⁸ s), so one second is ("timedelta", 10**18). `value` must not be a marker of
    a missing time, such as NaT.
    """
    if isinstance(value, _PYTHON_TYPES):
        is_pandas = hasattr(value, "asm8")  # pandas' subclasses of these types add this attribute
        return _pandas_time_key(value) if is_pandas else _python_time_key(value)
    if isinstance(value, FineTime):  # a Python time, `coarse`, and the nanoseconds that it lacks
        coarse_key = _python_time_key(value.coarse)
        extra_attoseconds = value.nanoseconds * _ATTOSECONDS_BY_UNIT["ns"]
        return TimeKey(coarse_key.kind, coarse_key.amount + extra_attoseconds)
    if is_numpy_time(value):
        return _numpy_time_key(value)
    return None


def _python_time_key(value: date | time | timedelta) -> TimeKey:
    """Return the key of one of Python's own dates, times or durations.

    Dates are counted from 1970 and times of day from midnight, in UTC if they have a time zone.
    """
    if isinstance(value, timedelta):
        kind, elapsed = DURATION, value
    elif isinstance(value, datetime):
        if value.utcoffset() is None:
            kind, elapsed = DATETIME, value - _EPOCH
        else:
            kind, elapsed = ZONED_DATETIME, value - _UTC_EPOCH
    elif isinstance(value, time):
        on_epoch_date = datetime.combine(_EPOCH_DATE, value)  # times cannot be subtracted
        if value.utcoffset() is None:
            kind, elapsed = _TIME_OF_DAY, on_epoch_date - _EPOCH
        else:
            kind, elapsed = _ZONED_TIME_OF_DAY, on_epoch_date - _UTC_EPOCH
    else:  # a plain date
        kind, elapsed = DATETIME, value - _EPOCH_DATE
    microseconds = elapsed // _MICROSECOND
    return TimeKey(kind, microseconds * _ATTOSECONDS_BY_UNIT["us"])


def _pandas_time_key(value: Any) -> TimeKey:
    """Return the key of a pandas Timestamp, counted from 1970, or of a Timedelta."""
    try:
        nanoseconds = value.value
        attoseconds = nanoseconds * _ATTOSECONDS_BY_UNIT["ns"]
    except OverflowError:  # pandas gives nanoseconds only if they fit in 64 bits, or 292 years
        numpy_time = value.asm8  # the same time as a datetime64 or timedelta64, in its own unit
        attoseconds = _numpy_time_key(numpy_time).amount
    if isinstance(value, timedelta):
        return TimeKey(DURATION, attoseconds)
    return TimeKey(DATETIME if value.tzinfo is None else ZONED_DATETIME, attoseconds)


def _numpy_time_key(value: Any) -> TimeKey:
    """Return the key of a datetime64 or timedelta64 of any unit.

    A duration in months or years is counted in months, and one without a unit as it stands,
    since neither has a length in seconds.
    """
    # numpy stores a number of ticks. In "timedelta64[15m]", a tick is 15 of the unit "m".
    units_per_tick, unit = _parse_numpy_unit(value.dtype.str)
    tick_count = int(value.astype("int64"))
    unit_count = tick_count * units_per_tick
    is_datetime = value.dtype.kind == "M"
    if unit in _ATTOSECONDS_BY_UNIT:
        kind = DATETIME if is_datetime else DURATION
        return TimeKey(kind, unit_count * _ATTOSECONDS_BY_UNIT[unit])
    if is_datetime:  # a year or a month, which stands for its first day
        return _numpy_time_key(value.astype("datetime64[D]"))
    if unit in _MONTHS_BY_UNIT:
        return TimeKey(_DURATION_IN_MONTHS, unit_count * _MONTHS_BY_UNIT[unit])
    return TimeKey(_DURATION_WITHOUT_UNIT, unit_count)


@cache
def _parse_numpy_unit(type_code: str) -> tuple[int, str]:
    """Return the tick of a time dtype: (15, "m") for "<M8[15m]", and (1, "") for "<m8"."""
    match = re.search(r"\[(\d*)(\w+)\]", type_code)
    if match is None:
        return 1, ""
    return int(match[1] or 1), match[2]
