"""The dtype and shape of `cluster_centroids_`."""

import io
from datetime import date, datetime, timezone

import kmodes.kmodes
import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import pytest
from sklearn.preprocessing import LabelEncoder

from refkmodes import KModes

pytestmark = pytest.mark.filterwarnings("error")

NUMBERS = np.array([[1, 0, 1], [1, 0, 1], [1, 0, 1], [0, 1, 0], [0, 1, 0]])
MODES = NUMBERS[[0, 3]]
FRAMES = {"pandas": pd.DataFrame, "polars": pl.DataFrame, "Arrow": pa.table}


def centroids(data, k=2, **options):
    return KModes(k, **options).fit(data).cluster_centroids_


@pytest.mark.parametrize(
    "dtype",
    ["i1", "i8", "u8", "f4", "c16", "?", "U3", "S1", "O", "M8[ns]", "M8[M]", "m8[as]", "m8[Y]"],
)
def test_an_array_keeps_its_dtype(dtype):
    found = centroids(NUMBERS.astype(dtype))
    assert found.dtype == dtype
    assert np.array_equal(found, MODES.astype(dtype))


@pytest.mark.parametrize("make_frame", FRAMES.values(), ids=FRAMES)
@pytest.mark.parametrize("dtype", ["i1", "u2", "f4", "?", "M8[ns]", "m8[ns]", "M8[ms]"])
def test_a_frame_keeps_the_dtype_that_its_columns_share(make_frame, dtype):
    found = centroids(make_frame(dict(zip("abc", NUMBERS.astype(dtype).T.copy(), strict=True))))
    assert found.dtype == dtype
    assert np.array_equal(found, MODES.astype(dtype))


@pytest.mark.parametrize(
    ("data", "dtype"),
    [
        (pd.DataFrame(NUMBERS).astype({0: "i1", 1: "u1", 2: "i4"}), "i4"),
        (pd.DataFrame(NUMBERS).astype("category"), "i8"),
        (pd.DataFrame(NUMBERS).astype("Int8"), "i1"),
        (np.rec.fromarrays(NUMBERS.T), "i8"),
        (pa.table({"a": pa.array([1, 1, 2]).dictionary_encode()}), "i8"),
        (pl.DataFrame({"a": [date(2020, 1, 1), None]}), "M8[D]"),
        (pl.DataFrame({"a": [0.5, None]}), "f8"),
    ],
)
def test_columns_of_one_kind_give_a_dtype_of_that_kind(data, dtype):
    assert centroids(data).dtype == dtype


@pytest.mark.parametrize(
    "data",
    [
        pd.DataFrame({"a": [1, 2], "b": [0.5, 1.0]}),
        pd.DataFrame({"a": [1, 2], "b": [True, False]}),
        pd.DataFrame({"a": np.array([2**63, 1], "u8"), "b": [-1, 1]}),
        pl.DataFrame({"a": ["x", "y"]}),
        pl.DataFrame({"a": [1, None]}),
        pl.DataFrame({"a": pl.Series([1, 2**100], dtype=pl.Int128)}),
        pl.DataFrame({"a": [True, None]}),
        pa.table({"a": [datetime(2020, 1, 1, tzinfo=timezone.utc), None]}),
        np.rec.fromarrays([np.array([1, 2], "m8[M]"), np.array([1, 2], "m8[D]")]),
        np.ma.array([["a"], ["b"]], mask=[[0], [1]]),
    ],
)
def test_modes_that_no_one_dtype_holds_exactly_are_objects(data):
    model = KModes(2).fit(data)
    assert model.cluster_centroids_.dtype == object
    assert list(map(tuple, model.cluster_centroids_)) == model.result_.modes


@pytest.mark.parametrize("foreign_value", [999, 0.5, "x", (1, 2)])
def test_a_starting_value_that_the_dtype_cannot_hold_is_kept(foreign_value):
    found = centroids(np.array([[1], [2]], "u1"), init=[[1], [foreign_value]])
    assert found[1, 0] == foreign_value


def test_starting_tuples_do_not_add_a_dimension_to_floats():
    found = centroids(np.array([[0.5], [1.5]]), init=[[(1, 2)], [(3, 4)]])
    assert found.tolist() == [[1.5], [(3, 4)]]


def test_a_column_of_tuples_gives_one_cell_for_each_tuple():
    found = centroids(pd.DataFrame({"a": [(1, 2), (1, 2), (3, 4)]}))
    assert found.shape == (2, 1)
    assert found[1, 0] == (3, 4)


def test_nanosecond_times_that_numpy_has_no_type_for_give_one_cell_each():
    assert centroids(pl.DataFrame({"a": pl.Series([1, 1, 2]).cast(pl.Time)})).shape == (2, 1)


def test_integer_centroids_can_be_decoded_and_saved():
    found = centroids(NUMBERS)
    assert list(LabelEncoder().fit(["no", "yes"]).inverse_transform(found[0])) == [
        "yes",
        "no",
        "yes",
    ]
    file = io.BytesIO()
    np.save(file, found)
    file.seek(0)
    assert np.array_equal(np.load(file), MODES)


@pytest.mark.parametrize("data", [NUMBERS, NUMBERS / 2, NUMBERS.astype(str), pd.DataFrame(NUMBERS)])
def test_the_centroids_are_those_of_the_kmodes_package(data):
    expected = kmodes.kmodes.KModes(2).fit(data).cluster_centroids_
    found = centroids(data)
    assert found.dtype.kind == expected.dtype.kind
    assert sorted(found.tolist()) == sorted(expected.tolist())
