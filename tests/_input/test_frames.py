"""Tables of libraries that the package does not know, and masked arrays."""

import sqlite3
from contextlib import closing
from types import SimpleNamespace

import numpy as np
import pandas as pd
import polars as pl
import pytest

from refkmodes import InputError, KModes, cluster
from tests.examples import WORKED, WORKED_RESULT

LABELS = WORKED_RESULT["labels"]
FRAME = pd.DataFrame(WORKED, columns=list("pqrs"))


class Convertible:
    """A table that only numpy can read, with whatever attributes it is given."""

    def __init__(self, frame, **attributes):
        self._frame = frame
        vars(self).update(attributes)

    def __array__(self, dtype=None, copy=None):
        return self._frame.to_numpy()


class IterableRows(Convertible):
    def __iter__(self):
        return iter(self._frame.to_numpy().tolist())

    def __getitem__(self, row_index):
        return self._frame.to_numpy().tolist()[row_index]


class IndexedByName(Convertible):
    """Like a data frame, it yields its names and not its rows."""

    def __iter__(self):
        return iter(self._frame)

    def __getitem__(self, name):
        return self._frame[name].tolist()


class Interchangeable(Convertible):
    def __dataframe__(self):
        return SimpleNamespace(column_names=lambda: iter(self._frame))


UNKNOWN_TABLES = {
    "columns": lambda frame: Convertible(frame, columns=frame.columns),
    "colnames": lambda frame: Convertible(frame, colnames=list(frame)),
    "names": lambda frame: Convertible(frame, names=tuple(frame)),
    "column_names": lambda frame: Convertible(frame, column_names=list(frame), columns=[[1]]),
    "schema": lambda frame: Convertible(frame, schema=SimpleNamespace(names=list(frame))),
    "interchange": Interchangeable,
    "rows": lambda frame: IterableRows(frame, columns=list(frame)),
    "by name": lambda frame: IndexedByName(frame, columns=list(frame)),
}


@pytest.mark.parametrize("wrap", UNKNOWN_TABLES.values(), ids=UNKNOWN_TABLES)
def test_an_unknown_table_is_matched_by_its_names(wrap):
    assert cluster(wrap(FRAME), 2).columns == list("pqrs")
    assert cluster(FRAME, 2).predict(wrap(FRAME[list("srqp")])) == LABELS


def test_an_unknown_table_without_columns_is_refused():
    with pytest.raises(InputError, match="The rows have no attributes"):
        cluster(Interchangeable(FRAME[[]]), 2)


def test_an_unknown_table_with_numbers_as_names_is_not_indexed_by_them():
    frame = pd.DataFrame(WORKED)
    reordered = IterableRows(frame[[3, 2, 1, 0]], columns=[3, 2, 1, 0])
    assert cluster(frame, 2).predict(reordered) == LABELS


@pytest.mark.parametrize("look_up", [lambda name: name, lambda name: [0] * ord(name)])
def test_an_unknown_table_whose_items_are_no_columns_is_read_by_position(look_up):
    class OddlyIndexed(Convertible):
        def __getitem__(self, name):
            return look_up(name)

    assert cluster(OddlyIndexed(FRAME, columns=list(FRAME)), 2).labels == LABELS


def test_columns_taken_by_name_keep_their_types():
    frame = pd.DataFrame({"id": [2**53, 2**53 + 1], "share": [0.5, 0.5]})  # numpy makes both floats
    assert cluster(IndexedByName(frame, columns=list(frame)), 2).cost == 0


def test_an_unknown_table_without_names_is_read_by_position():
    assert cluster(FRAME, 2).predict(Convertible(FRAME)) == LABELS


@pytest.mark.parametrize(
    ("data", "message"),
    [
        (Convertible(FRAME, columns=["p", "q"]), "names 2 columns, but its rows have 4 values"),
        (pl.from_pandas(FRAME).lazy(), r"LazyFrame.*collect\(\)"),
        (SimpleNamespace(__arrow_c_stream__=print), r"pyarrow.table\(\)"),
        (FRAME.to_dict("list"), "For a dict of columns"),
        ([FRAME[:1], FRAME[1:2]], "Join the tables"),
        (np.int8(1), "Expected a table"),
        (np.array(1), "Expected a table"),
    ],
    ids=["too few names", "lazy", "stream", "dict", "frames", "scalar", "no dimensions"],
)
def test_a_table_that_cannot_be_read_is_refused_with_advice(data, message):
    with pytest.raises(InputError, match=message):
        cluster(data, 1)


def test_the_rows_of_a_database_are_matched_by_their_names():
    with closing(sqlite3.connect(":memory:")) as database:
        FRAME.to_sql("worked", database)
        database.row_factory = sqlite3.Row
        assert (
            cluster(FRAME, 2).predict(database.execute("SELECT s, r, q, p FROM worked")) == LABELS
        )


def test_a_column_may_be_named_like_a_method_of_another_library():
    frame = FRAME.set_axis(["tocsr", "collect", "tolist", "get_columns"], axis="columns")
    assert cluster(frame, 2).labels == LABELS


@pytest.mark.filterwarnings("ignore::PendingDeprecationWarning")
def test_a_numpy_matrix_is_a_table():
    assert cluster(np.matrix(WORKED), 2).labels == LABELS


@pytest.mark.parametrize("dtype", ["int64", "float32", "U1", "M8[ns]", "m8[D]", "i1,i1"])
def test_masked_cells_are_missing_in_a_table_and_in_one_row(dtype):
    rows, mask = [(1, 5), (2, 5), (3, 5), (1, 6)], [(1, 0), (1, 0), (1, 0), (0, 0)]
    data = np.array(rows, dtype) if "," in dtype else np.array(rows).astype(dtype)
    masked = np.ma.array(data, mask=mask)
    model = KModes(2).fit(masked)
    assert model.cost_ == 0
    assert model.result_.modes[0][0] is None
    assert model.transform(masked[0]).tolist() == [[0, 2]]
    assert model.predict(list(masked)) == [0, 0, 0, 1]
