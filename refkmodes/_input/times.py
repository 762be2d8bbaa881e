"""Times with nanoseconds, which Python's own types cannot hold and each library holds its way."""

from datetime import datetime, timedelta
from typing import Any, NamedTuple


class FineTime(NamedTuple):
    """A datetime, time or timedelta, and the 1 to 999 nanoseconds that it lacks."""

    coarse: Any
    nanoseconds: int


def with_nanoseconds(coarse: Any, nanoseconds: int | None) -> Any:
    """Return a Python time plus these nanoseconds: a `FineTime`, or the time itself for none."""
    return FineTime(coarse, nanoseconds) if nanoseconds else coarse


def normalize_time(value: Any) -> Any:
    """Return one form for a time with nanoseconds from any library. Other values are unchanged."""
    if str(getattr(value, "dtype", "")) in ("datetime64[ns]", "timedelta64[ns]"):  # numpy
        coarse = value.astype(str(value.dtype).replace("[ns]", "[us]"))
        return with_nanoseconds(coarse.item(), int(value.astype("int64")) % 1000)
    foreign: Any = value
    if isinstance(value, datetime) and getattr(foreign, "nanosecond", None):  # pandas
        return FineTime(foreign.to_pydatetime(warn=False), foreign.nanosecond)
    if isinstance(value, timedelta) and getattr(foreign, "nanoseconds", None):
        return FineTime(foreign.floor("us").to_pytimedelta(), foreign.nanoseconds)
    return value
