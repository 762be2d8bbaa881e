import subprocess
import sys
from collections import namedtuple

import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import pytest

from refkmodes import InputError, KModes, cluster, verify
from tests.examples import ROOT, WORKED, WORKED_RESULT

NAMES = list("pqrs")
SHAPES = {
    "lists": lambda: [list(x) for x in WORKED],
    "generators": lambda: (iter(x) for x in WORKED),
    "dicts": lambda: [dict(zip(NAMES, x, strict=True)) for x in WORKED],
    "namedtuples": lambda: list(SHAPES["pandas"]().itertuples(index=False)),
    "series": lambda: [row for _, row in SHAPES["pandas"]().iterrows()],
    "records": lambda: list(SHAPES["numpy records"]()),
    "masked": lambda: np.ma.array(WORKED),
    "numpy": lambda: np.array(WORKED),
    "numpy objects": lambda: np.array(WORKED, dtype=object),
    "numpy records": lambda: np.array(WORKED, dtype=[(name, "U1") for name in NAMES]),
    "pandas": lambda: pd.DataFrame(WORKED, columns=NAMES, index=range(60, 0, -10)),
    "pandas categories": lambda: pd.DataFrame(WORKED, columns=NAMES).astype("category"),
    "pandas strings": lambda: pd.DataFrame(WORKED, columns=NAMES).astype("string"),
    "polars": lambda: pl.DataFrame(WORKED, schema=NAMES, orient="row"),
    "polars categories": lambda: SHAPES["polars"]().cast(pl.Categorical),
    "arrow": lambda: pa.Table.from_pylist(SHAPES["dicts"]()),
    "arrow batch": lambda: pa.RecordBatch.from_pylist(SHAPES["dicts"]()),
    "arrow dictionaries": lambda: SHAPES["polars categories"]().to_arrow(),
    "arrow lists": lambda: pa.array(WORKED),
    "arrow structs": lambda: pa.array(SHAPES["dicts"]()),
}


@pytest.mark.parametrize("shape", SHAPES.values(), ids=SHAPES)
def test_every_shape_gives_the_same_result(shape):
    result = cluster(shape(), 2)
    assert {key: getattr(result, key) for key in WORKED_RESULT} == WORKED_RESULT
    assert result.predict(shape()) == WORKED_RESULT["labels"]
    assert verify(shape(), **WORKED_RESULT, init="nfph").ok
    assert cluster(shape(), 2, result.modes).costs == [4, 4, 4]


@pytest.mark.parametrize("shape", ["dicts", "pandas", "polars", "arrow", "namedtuples", "series"])
def test_named_columns_are_matched_by_name(shape):
    result = cluster(SHAPES[shape](), 2)
    frame = SHAPES["pandas"]()[NAMES[::-1]].assign(extra=1)
    assert result.predict(frame) == WORKED_RESULT["labels"]
    assert cluster(SHAPES[shape](), 2, frame.iloc[[1, 0]]).costs == [6, 6, 5, 4, 4]
    with pytest.raises(InputError, match="lack the column 'q'"):
        result.predict(frame.drop(columns="q"))
    with pytest.raises(InputError, match="Two columns are named 'q'"):
        result.predict(frame.rename(columns={"extra": "q"}))


@pytest.mark.parametrize(
    "row",
    [
        [WORKED[0]],
        WORKED[0],
        np.array(WORKED[0]),
        np.ma.array(WORKED)[0],
        pl.Series(WORKED[0]),
        pa.array(WORKED[0]),
        pa.chunked_array([WORKED[0]]),
        pa.array([dict(zip(NAMES, WORKED[0], strict=True))])[0],
        pd.Index(WORKED[0], name="row"),
        dict(zip(NAMES, WORKED[0], strict=True)),
        pd.Series(WORKED[0], index=NAMES)[::-1],
        SHAPES["pandas"]().head(1),
    ],
)
def test_one_row_can_be_predicted_in_any_shape(row):
    assert cluster(SHAPES["pandas"](), 2).predict(row) == [1]


def test_a_frame_of_mixed_types_gives_back_its_own_values():
    frame = pd.DataFrame(
        {
            "missing": ["x", None, np.nan, pd.NA, "y"],
            "mixed": [1, "1", 1, "a", 1],
            "negative": [-1, -1, -1, 2, -7],
            "constant": 0.5,
            "nullable": pd.array([7, 7, 7, None, None], dtype="Int64"),
        }
    )
    result = cluster(frame, 1)
    assert pd.isna(result.modes[0][0])
    assert result.modes[0][1:] == (1, -1, 0.5, 7)
    assert type(result.modes[0][2]) is int
    assert result.cost == 2 + 2 + 2 + 0 + 2
    assert cluster(frame, 1, result.modes).costs == [8, 8, 8]
    assert verify(frame, result.labels, result.modes, 8).ok


def test_nulls_and_nans_of_arrays_are_missing():
    assert cluster(np.array([[np.nan], [np.nan], [1.0]]), 1).cost == 1
    assert cluster(pl.DataFrame({"a": [None, float("nan"), 1.0]}), 1).cost == 1


def test_times_stay_times():
    days = np.array([["2020-01-01"], ["2020-01-01"], ["NaT"]], dtype="datetime64[ns]")
    assert cluster(days, 1).modes == [(days[0, 0],)]


@pytest.mark.parametrize(
    ("rows", "message"),
    [
        (np.array([1, 2]), "Row 0 is the int 1"),
        (pd.Series(["a", "b"]), "wrap each value"),
        (pd.DataFrame(index=[0, 1]), "no attributes"),
        ({"a": [1, 2]}, "Expected a table"),
    ],
)
def test_what_is_no_table_is_refused(rows, message):
    with pytest.raises(InputError, match=message):
        cluster(rows, 1)


def test_no_library_is_imported():
    program = """
import sys, refkmodes
refkmodes.verify([[1]], refkmodes.KModes(1).fit_predict([[1]]))
libraries = {"numpy", "pandas", "polars", "pyarrow", "sklearn", "hypothesis", "typing_extensions"}
print(libraries & {*sys.modules})
"""
    assert subprocess.check_output([sys.executable, "-c", program], cwd=ROOT).strip() == b"set()"


@pytest.mark.parametrize(
    "rows_of",
    [
        lambda frame: [row for _, row in frame.iterrows()],
        lambda frame: list(frame.itertuples(index=False)),
        lambda frame: list(frame.itertuples()),
        lambda frame: list(frame.to_records(index=False)),
        lambda frame: [row[::-1] if i % 20 else row for i, row in frame.iterrows()],
    ],
)
def test_rows_that_carry_names_are_matched_by_them(rows_of):
    frame = SHAPES["pandas"]()
    rows = rows_of(frame[NAMES[::-1]])
    assert cluster(frame, 2).predict(rows) == WORKED_RESULT["labels"]
    assert cluster(frame, 2).predict(rows[0]) == [1]
    assert cluster(frame, 2, [rows[1], rows[0]]).costs == [6, 6, 5, 4, 4]


def test_made_up_names_leave_rows_to_their_positions():
    frame = pd.DataFrame(WORKED, columns=["a b", "q", "r", "class"])  # two become _0 and _3
    for rows in (list(frame.itertuples(index=False)), list(map(pd.Series, WORKED))):
        assert cluster(frame, 2).predict(rows) == WORKED_RESULT["labels"]
        assert cluster(rows, 2).predict(frame) == WORKED_RESULT["labels"]


@pytest.mark.parametrize("kind", ["datetime64[ns]", "timedelta64[ns]"])
def test_nanoseconds_count_and_match_across_libraries(kind):
    times = np.array([-1999, -1999, -1998, 5000, 5000, 5001]).astype(kind)
    frame = pd.DataFrame({"t": times})
    shapes = [frame, frame.to_records(index=False), pl.DataFrame({"t": times})]
    for fitted in shapes:
        result = cluster(fitted, 4)
        assert result.labels == [0, 0, 1, 2, 2, 3]
        assert result.cost == 0
        assert [result.predict(new) for new in shapes] == [result.labels] * 3
        assert cluster(fitted[2:4], 1).modes == [result.modes[2]]  # the later of two that tie


@pytest.mark.clause("PREDICT")
def test_a_column_that_shares_no_value_with_the_fitted_data_is_warned_of(recwarn):
    result = cluster(pd.DataFrame({"p": [1, 1, 2], "q": ["x", "x", "y"]}), 1)
    result.predict([[2, "y"], [3, "z"]])  # in the data, though in no mode
    assert not recwarn
    with pytest.warns(UserWarning, match="No value of column 'p' .* '1' is not 1"):
        result.predict([["1", "x"]])


def test_a_namedtuple_with_a_field_named_shape_is_a_row_and_not_a_table():
    Tile = namedtuple("Tile", "shape colour")
    tiles = [Tile((2, 3), "red"), Tile((2, 3), "red"), Tile((4, 5), "blue")]
    assert cluster(tiles, 2).predict(tiles[1:]) == [0, 1]


def test_a_namedtuple_with_a_field_named_shape_gets_a_list_and_not_an_array():
    Tile = namedtuple("Tile", "shape colour")
    tiles = [Tile("round", "red"), Tile("square", "blue")]
    assert type(KModes(2).fit(tiles).predict(tiles[0])) is list
