"""Which values `verify` takes as equal: those that the manual says, as `cluster` does too."""

from datetime import date, datetime, time, timedelta, timezone
from decimal import Decimal
from fractions import Fraction

import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import pytest

from refkmodes import cluster, verify

pytestmark = pytest.mark.clause("ORDER")

PLUS_TWO = timezone(timedelta(hours=2))

# The values of one group are equal to each other, and to no value of another group.
GROUPS = {
    "missing": [None, float("nan"), np.float32("nan"), Decimal("nan"), pd.NA, pd.NaT],
    "zero": [0, 0.0, -0.0, False, np.int8(0)],
    "one": [1, 1.0, True, np.float32(1), np.True_, Decimal(1), Fraction(1), 1 + 0j, pa.scalar(1)],
    "minus one": [-1],
    "minus two, with the same hash": [-2],
    "2**53": [2**53, float(2**53)],
    "2**53 + 1": [2**53 + 1],
    "empty text": [""],
    "text 1": ["1", np.str_("1"), pa.scalar("1")],
    "text 1.0": ["1.0"],
    "text nan": ["nan"],
    "bytes": [b"1"],
    "small letter": ["é"],
    "capital": ["É"],
    "combining accent": ["e\u0301"],
    "pair": [(1, None), (1.0, float("nan"))],
    "day": [
        date(2020, 1, 1),
        datetime(2020, 1, 1),
        pd.Timestamp("2020-01-01"),
        pa.scalar(date(2020, 1, 1)),
        *(np.datetime64("2020", unit) for unit in ("Y", "M", "D", "h", "m", "15m", "s", "ns")),
    ],
    "week": [date(1970, 1, 8), np.datetime64(1, "W")],
    "before 1970": [datetime(1969, 12, 31, 23, 59, 59, 999000), np.datetime64(-1, "ms")],
    "after 9999": [np.datetime64("12000", "Y"), np.datetime64("12000-01-01T00", "s")],
    "nanosecond": [
        pd.Timestamp(1, unit="ns"),
        pa.scalar(1, pa.timestamp("ns")),
        np.datetime64(1, "ns"),
        np.datetime64(10**9, "as"),
    ],
    "picosecond": [np.datetime64(1, "ps"), np.datetime64(1000, "fs")],
    "with a time zone": [
        datetime(2020, 1, 1, tzinfo=timezone.utc),
        datetime(2020, 1, 1, 2, tzinfo=PLUS_TWO),
        pd.Timestamp("2020-01-01T02:00+02:00"),
    ],
    "time of day": [time(1, 30)],
    "time of day with a time zone": [
        time(1, 30, tzinfo=timezone.utc),
        time(3, 30, tzinfo=PLUS_TWO),
    ],
    "duration": [timedelta(minutes=90), pd.Timedelta("90min"), np.timedelta64(5400, "s")],
    "twelve months": [np.timedelta64(1, "Y"), np.timedelta64(12, "M")],
    "365 days": [timedelta(days=365), np.timedelta64(365, "D")],
}
GROUPS["missing"] += [np.datetime64("NaT", "s"), np.timedelta64("NaT", "s"), pa.scalar(None)]
VALUES = [value for group in GROUPS.values() for value in group]


@pytest.mark.parametrize("group", GROUPS.values(), ids=GROUPS)
def test_a_mode_matches_the_values_of_its_group_and_no_others(group):
    rows = [[value] for value in VALUES]
    for value in group:
        verdict = verify(rows, [0] * len(rows), [[value]], cost=len(VALUES) - len(group))
        assert "EQ1" in verdict.passed, value


def test_cluster_and_verify_agree_on_every_value():
    rows = [[value] for value in VALUES]
    result = cluster(rows, len(GROUPS))
    assert result.cost == 0
    assert verify(rows, result.labels, result.modes, cost=0, seeds=result.seeds, init="nfph").ok


def test_the_nanoseconds_of_a_polars_column_count():
    frame = pl.DataFrame({"time": pl.Series([1, 1, 2]).cast(pl.Datetime("ns"))})
    assert verify(frame, [0, 0, 0], [[np.datetime64(1, "ns")]], cost=1).ok
    assert not verify(frame, [0, 0, 0], [[np.datetime64(2, "ns")]]).ok
