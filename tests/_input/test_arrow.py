import subprocess
import sys
from datetime import date, datetime, time, timedelta, timezone
from decimal import Decimal

import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc
import pytest

from refkmodes import InputError, KModes, cluster, silhouette
from refkmodes._input.times import FineTime
from refkmodes._input.vectors import as_list
from tests.examples import ROOT, WORKED, WORKED_RESULT

LABELS = WORKED_RESULT["labels"]
TABLE = pa.table(list(map(list, zip(*WORKED, strict=True))), names=list("pqrs"))
WITH_NULLS = ["x", None, None, None, "y"]

# Arrow's ways to store the same values.
STORAGES = {
    "plain": lambda array: array,
    "sliced": lambda array: pa.concat_arrays([array, array])[len(array) :],
    "chunked": lambda array: pa.chunked_array([array[:2], array[2:2], array[2:]]),
    "dictionary": lambda array: array.dictionary_encode(),
    "null in the dictionary": lambda array: array.dictionary_encode(null_encoding="encode"),
    "a dictionary for each chunk": lambda array: pa.chunked_array(
        [array[:1].dictionary_encode(), array[1:].dictionary_encode()]
    ),
    "slices of one dictionary": lambda array: pa.chunked_array(
        [array.dictionary_encode()[:1], array.dictionary_encode()[1:]]
    ),
    "runs": pc.run_end_encode,
    "in pandas": lambda array: pd.Series(pd.arrays.ArrowExtensionArray(array)),
}


@pytest.mark.parametrize("store", STORAGES.values(), ids=STORAGES)
@pytest.mark.parametrize(
    ("arrow_type", "values"),
    [
        (pa.string(), WITH_NULLS),
        (pa.int64(), [2**53, None, 2**53 + 1]),  # as floats, these two would be equal
        (pa.bool_(), [True, None, False]),
        (pa.binary(), [b"a", None, b"a\0"]),
        (pa.decimal128(3, 1), [Decimal("0.1"), None, Decimal("0.2")]),
        (pa.date32(), [date(1, 1, 1), None, date(2020, 2, 29)]),
        (pa.date64(), [date(1969, 1, 1), None, date(2020, 2, 29)]),
        (pa.time32("s"), [time(1), None, time(23, 59, 59)]),
        (pa.duration("ms"), [timedelta(-1), None, timedelta(0)]),
        (pa.timestamp("s", "UTC"), [datetime(2020, 1, 1, tzinfo=timezone.utc), None, None]),
    ],
    ids=str,
)
def test_values_come_back_as_they_went_in(store, arrow_type, values):
    assert as_list(store(pa.array(values, arrow_type))) == values


@pytest.mark.parametrize("store", STORAGES.values(), ids=STORAGES)
@pytest.mark.parametrize(
    ("arrow_type", "counts", "expected"),
    [
        (
            pa.time64("ns"),
            [1001, None, 2000],
            [FineTime(time(0, 0, 0, 1), 1), None, time(0, 0, 0, 2)],
        ),
        (
            pa.duration("ns"),
            [-1, None, 0],
            [FineTime(timedelta(microseconds=-1), 999), None, timedelta(0)],
        ),
        (
            pa.timestamp("ns"),
            [7, None, 0],
            [FineTime(datetime(1970, 1, 1), 7), None, datetime(1970, 1, 1)],
        ),
    ],
    ids=["time", "duration", "timestamp"],
)
def test_nanoseconds_are_kept(store, arrow_type, counts, expected):
    assert as_list(store(pa.array(counts, arrow_type))) == expected


def test_the_nulls_of_a_dictionary_column_are_missing():
    result = cluster(pa.table({"a": pa.array(WITH_NULLS).dictionary_encode()}), 2)
    assert result.modes == [(None,), ("x",)]  # the commonest value, then the first that differs
    assert result.labels == [1, 0, 0, 0, 0]


@pytest.mark.parametrize("store", list(STORAGES.values())[:-1], ids=list(STORAGES)[:-1])
@pytest.mark.parametrize("values", [[0, 255, 255], [-1, 256, 256], [0, None, None]], ids=str)
def test_integer_columns_give_the_result_of_their_lists(store, values):
    result = cluster(pa.table({"a": store(pa.array(values))}), 2)
    assert result.modes == [(values[1],), (values[0],)]


def test_a_column_of_the_null_type_is_all_missing():
    assert cluster(pa.table({"a": pa.nulls(2), "b": [1, 1]}), 1).modes == [(None, 1)]


@pytest.mark.parametrize(
    "reorder",
    [
        lambda table: table,
        lambda table: table.to_batches()[0],
        lambda table: table.to_reader(),
        lambda table: table.to_struct_array(),
    ],
    ids=["table", "batch", "reader", "structs"],
)
def test_reordered_columns_are_matched_by_name(reorder):
    reversed_table = TABLE.select(list("srqp"))
    assert cluster(TABLE, 2).predict(reorder(reversed_table)) == LABELS
    assert cluster(reorder(reversed_table), 2).predict(TABLE) == LABELS


@pytest.mark.parametrize(
    "arrow_type",
    [pa.list_(pa.time64("ns")), pa.large_list(pa.time64("ns")), pa.list_(pa.time64("ns"), 1)],
)
def test_an_array_of_lists_is_a_table_of_rows(arrow_type):
    assert cluster(pa.array([[1], [1], [2]], arrow_type), 2).labels == [0, 0, 1]


def test_an_array_of_structs_keeps_nanoseconds():
    structs = pa.array([{"t": 1}, {"t": 1}, {"t": 2}], pa.struct([("t", pa.time64("ns"))]))
    assert cluster(structs, 2).labels == [0, 0, 1]


@pytest.mark.parametrize("cells", [[[1], [2]], [{"x": 1}, {"x": 2}]], ids=["lists", "structs"])
def test_a_nested_column_is_refused_as_in_a_list(cells):
    with pytest.raises(InputError, match=r"Row 0, attribute 1: the (list|dict) .* unhashable"):
        cluster(pa.table({"a": [1, 2], "b": cells}), 1)
    with pytest.raises(InputError, match=r"Row 0, attribute 0: the \w+Scalar .* unhashable"):
        cluster([[scalar] for scalar in pa.array(cells)], 1)


def test_scalars_count_as_their_values():
    rows_of_scalars = [[scalar] for scalar in pa.array(WITH_NULLS)]
    plain_rows = [[value] for value in WITH_NULLS]
    assert cluster(plain_rows, 3).predict(rows_of_scalars) == cluster(plain_rows, 3).labels
    assert cluster(rows_of_scalars, 2).labels == cluster(plain_rows, 2).labels


def test_labels_may_be_an_array():
    assert silhouette(TABLE, pa.chunked_array([LABELS])) == silhouette(WORKED, LABELS)


def test_a_table_without_rows_has_no_labels():
    assert KModes(2).fit(TABLE).predict(TABLE[:0]).tolist() == []


def test_a_date_that_python_cannot_hold_is_refused():
    with pytest.raises(InputError, match="beyond the range"):
        cluster(pa.table({"t": pa.array([10**13], pa.timestamp("s"))}), 1)


def test_nanoseconds_do_not_need_pandas():
    program = """
import sys

class HidePandas:
    def find_spec(self, name, path, target=None):
        if name == "pandas":
            raise ModuleNotFoundError(name)

sys.meta_path.insert(0, HidePandas())
import pyarrow as pa, refkmodes
print(refkmodes.cluster(pa.table({"t": pa.array([1, 1, 2], pa.timestamp("ns"))}), 2).labels)
"""
    assert (
        subprocess.check_output([sys.executable, "-c", program], cwd=ROOT).strip() == b"[0, 0, 1]"
    )
