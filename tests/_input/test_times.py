from datetime import date, datetime, time, timedelta, timezone
from zoneinfo import ZoneInfo

import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from refkmodes import InputError, Ties, cluster, verify
from refkmodes._input.categories import category_of

pytestmark = [
    pytest.mark.clause("ORDER"),
    pytest.mark.filterwarnings(
        "error",
        "ignore:It looks like `register_random`",  # Hypothesis warns about itself on Python 3.14.
        "ignore:The 'generic' unit",  # numpy 2.5 deprecates the durations without a unit below.
    ),
]

EPOCH = datetime(1970, 1, 1)
UNITS = ["s", "ms", "us", "ns"]  # those of pandas and Arrow


@st.composite
def typed_columns(draw, row_count):
    """Draw a column of Python values, some missing, with its numpy dtype and its Arrow type."""
    unit = draw(st.sampled_from(UNITS))
    seconds = st.integers(-2, 2).map(lambda count: timedelta(seconds=count * 43_200))
    values, dtype, arrow_type = draw(
        st.sampled_from(
            [
                (seconds.map(lambda elapsed: (EPOCH + 2 * elapsed).date()), "M8[D]", pa.date32()),
                (seconds.map(EPOCH.__add__), f"M8[{unit}]", pa.timestamp(unit)),
                (seconds, f"m8[{unit}]", pa.duration(unit)),
                (st.sampled_from([time(0), time(9, 30), time(23)]), object, pa.time64("ns")),
                (st.sampled_from("abc"), object, pa.string()),
                (st.integers(-1, 1), object, pa.int8()),
            ]
        )
    )
    cells = draw(st.lists(st.none() | values, min_size=row_count, max_size=row_count))
    return cells, dtype, arrow_type


def hold_in_every_library(columns):
    """Return the table of these (cells, numpy dtype, Arrow type) in each library's own types."""
    names = [f"c{index}" for index in range(len(columns))]
    arrays = [np.array(cells, dtype) for cells, dtype, _ in columns]
    arrow_table = pa.table([pa.array(cells, kind) for cells, _, kind in columns], names=names)
    return {
        "numpy records": np.rec.fromarrays(arrays, names=names),
        "numpy scalars": list(zip(*arrays, strict=True)),
        "pandas": pd.DataFrame(dict(zip(names, arrays, strict=True))),
        "pandas on Arrow": arrow_table.to_pandas(types_mapper=pd.ArrowDtype),
        "polars": pl.from_arrow(arrow_table),
        "Arrow": arrow_table,
    }


@settings(max_examples=60)
@given(st.data())
def test_one_table_gives_one_result_in_every_library(data):
    row_count = data.draw(st.integers(1, 9))
    columns = data.draw(st.lists(typed_columns(row_count), min_size=1, max_size=3))
    rows = list(zip(*(cells for cells, _, _ in columns), strict=True))
    k = data.draw(st.integers(1, len(set(rows))))
    expected = cluster(rows, k)
    tables = hold_in_every_library(columns)
    for library, table in tables.items():
        result = cluster(table, k)
        assert result.labels == expected.labels, library
        assert result.costs == expected.costs, library
        assert verify(rows, result.labels, result.modes, result.cost).ok, library
        for other_library, other_table in {"lists": rows, **tables}.items():
            assert result.predict(other_table) == expected.labels, (library, other_library)


@pytest.mark.parametrize("convert", ["to_numpy", "to_pandas", "to_arrow", "rows"])
def test_polars_dates_match_what_polars_converts_them_to(convert):
    frame = pl.DataFrame({"day": [date(2020, 1, 3), date(2020, 1, 2), date(1950, 1, 1)]})
    assert cluster(frame, 3).predict(getattr(frame, convert)()) == [0, 1, 2]


NUMPY_UNITS = ["Y", "M", "W", "D", "h", "m", "s", "ms", "us", "ns", "ps", "fs", "as", "15m", "2Y"]


@pytest.mark.parametrize("unit", NUMPY_UNITS)
def test_a_datetime64_of_any_unit_matches_the_datetime_that_it_equals(unit):
    is_fine = unit in ("ns", "ps", "fs", "as")
    value = np.datetime64(-3, "us").astype(f"M8[{unit}]") if is_fine else np.datetime64(-3, unit)
    python_value = value.astype("M8[us]").item()
    assert category_of(value) == category_of(python_value)
    next_value = np.datetime64(int(value.astype("int64")) + 1, unit)
    assert category_of(next_value) != category_of(python_value)


@pytest.mark.parametrize("unit", [unit for unit in NUMPY_UNITS if unit not in ("Y", "M", "2Y")])
def test_a_timedelta64_of_any_unit_matches_the_timedelta_that_it_equals(unit):
    is_fine = unit in ("ns", "ps", "fs", "as")
    value = np.timedelta64(-3, "us").astype(f"m8[{unit}]") if is_fine else np.timedelta64(-3, unit)
    python_value = value.astype("m8[us]").item()
    assert category_of(value) == category_of(python_value)
    assert category_of(value + np.timedelta64(1, unit)) != category_of(python_value)


@pytest.mark.parametrize(
    ("first", "second"),
    [
        (date(2020, 1, 1), datetime(2020, 1, 1)),
        (np.timedelta64(1, "Y"), np.timedelta64(12, "M")),
        (np.datetime64("12000-01-01"), pd.Timestamp(np.datetime64("12000-01-01", "s"))),
        (pd.Timestamp("2020-01-01 01:00+01:00"), datetime(2020, 1, 1, tzinfo=timezone.utc)),
        (time(1, tzinfo=timezone(timedelta(hours=1))), time(0, tzinfo=timezone.utc)),
        ((np.datetime64("2020-01-01"), np.nan), (date(2020, 1, 1), None)),
    ],
)
def test_these_are_one_category(first, second):
    assert category_of(first) == category_of(second)


@pytest.mark.parametrize(
    ("first", "second"),
    [
        (EPOCH, EPOCH.replace(tzinfo=timezone.utc)),
        (EPOCH, timedelta(0)),
        (time(0), timedelta(0)),
        (time(0), time(0, tzinfo=timezone.utc)),
        (np.timedelta64(1, "M"), timedelta(30)),
        (np.timedelta64(1), np.timedelta64(1, "as")),
        (np.datetime64(5, "ns"), 5),
    ],
)
def test_these_are_two_categories(first, second):
    assert category_of(first) != category_of(second)


def test_times_of_different_libraries_are_ordered_by_time():
    ascending = [
        np.datetime64("-0100-01-01"),
        pd.Timestamp("1999-01-01"),
        datetime(2000, 1, 1, 12),
        date(2000, 1, 2),
        np.datetime64("12000-01-01"),
    ]
    for start in range(len(ascending)):
        rows = [[value] for value in reversed(ascending[start:])]
        (mode,) = cluster(rows, 1, ties=Ties(value="least")).modes
        assert mode[0] is ascending[start]


@pytest.mark.parametrize("unit", ["us", "ns"])
def test_the_hour_that_repeats_in_autumn_is_two_hours(unit):
    paris = ZoneInfo("Europe/Paris")
    in_utc = [datetime(2020, 10, 25, hour, 30, tzinfo=timezone.utc) for hour in (0, 0, 1)]
    assert {value.astimezone(paris).hour for value in in_utc} == {2}
    table = pa.table({"t": pa.array(in_utc, pa.timestamp(unit, "Europe/Paris"))})
    for frame in (table, pl.from_arrow(table), table.to_pandas()):
        result = cluster(frame, 2)
        assert result.labels == [0, 0, 1]
        assert result.predict([[value] for value in in_utc]) == [0, 0, 1]


def test_a_mode_with_nanoseconds_can_be_predicted_as_one_row():
    result = cluster(pl.DataFrame({"t": pl.Series([1, 1, 2]).cast(pl.Datetime("ns"))}), 2)
    assert result.predict(result.modes[1]) == [1]


def test_a_polars_date_that_python_cannot_hold_is_refused():
    with pytest.raises(InputError, match="beyond the range"):
        cluster(pl.DataFrame({"day": pl.Series([10**8]).cast(pl.Date)}), 1)


def test_a_duration_without_a_unit_is_refused_where_numpy_cannot_hash_it():
    if np.lib.NumpyVersion(np.__version__) < "2.2.0":
        pytest.skip("earlier versions of numpy hash it")
    with pytest.raises(InputError, match="unhashable"):
        cluster([[np.timedelta64(1)]], 1)
