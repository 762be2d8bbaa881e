"""`verify` reads results in the forms that real implementations return, and refuses the rest."""

import inspect

import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import pytest

from refkmodes import InputError, verify
from tests.examples import WORKED, WORKED_RESULT, table
from tests.oracle.verification.worked import ALL_CLAUSES, LABELS, MODES, messages, verify_worked
from tests.test_errors import ODD_VALUES

SEED_VALUES = table("baba caab")
COLUMN_NAMES = list("pqrs")

# Each turns a list into one library's container of one dimension.
SERIES_MAKERS = {
    "numpy": np.array,
    "pandas": pd.Series,
    "pandas categorical": lambda values: pd.Series(values, dtype="category"),
    "pandas nullable": lambda values: pd.Series(values).convert_dtypes(),
    "polars": pl.Series,
    "arrow": pa.array,
    "arrow chunked": lambda values: pa.chunked_array([values[:1], values[1:]]),
    "arrow dictionary": lambda values: pa.array(values).dictionary_encode(),
    "arrow scalars": lambda values: list(pa.array(values)),
}
# Each turns {column name: values} into one library's table.
TABLE_MAKERS = {
    "pandas": pd.DataFrame,
    "polars": pl.DataFrame,
    "arrow": pa.table,
    "arrow record batch": pa.record_batch,
}
each_series = pytest.mark.parametrize("make_series", SERIES_MAKERS.values(), ids=SERIES_MAKERS)
each_table = pytest.mark.parametrize("make_table", TABLE_MAKERS.values(), ids=TABLE_MAKERS)


def renamed(first_name, second_name):
    """Return the worked example's labels, with these names in place of 0 and 1."""
    return [first_name if label == 0 else second_name for label in LABELS]


def by_column(rows):
    """Return rows of the worked example as {column name: values}."""
    return {name: [row[index] for row in rows] for index, name in enumerate(COLUMN_NAMES)}


def by_column_reversed(rows):
    return dict(reversed(by_column(rows).items()))


@pytest.mark.parametrize(
    "changes",
    [
        {"labels": np.array(LABELS, dtype=np.uint16), "modes": np.array(MODES)},
        {"labels": np.array(LABELS, dtype=float), "seeds": np.array([1.0, 0.0])},
        {"labels": pd.Series(LABELS, index=range(9, 3, -1)), "cost": np.float32(4)},
        {"labels": np.array(LABELS).reshape(-1, 1)},
        {"labels": renamed(1, 2)},
        {"labels": renamed(0, 10)},
        {"labels": renamed("x", "y")},
        {"labels": renamed(7, "a")},
        {"labels": renamed(0, -1), "modes": {np.int8(-1): MODES[1], 0: MODES[0]}},
        {"labels": renamed("x", "y"), "modes": {"y": MODES[1], "x": MODES[0]}},
        {"labels": renamed(0, 2), "modes": [MODES[0], None, MODES[1]]},
        {"labels": renamed(0, 2), "modes": pa.array([MODES[0], None, MODES[1]])},
        {"modes": pd.DataFrame(MODES)},
        {"modes": {"0": MODES[0], "1": MODES[1]}},
        {"modes": by_column(MODES)},
        {"modes": pd.DataFrame(MODES, columns=COLUMN_NAMES).to_dict()},
        {"modes": [dict(zip(COLUMN_NAMES, mode, strict=True), _row="1") for mode in MODES]},
        {"cost": 4 + 1e-6},
        {"cost": 4 - 1e-6},
        {"cost": np.array([2.0, 2.0])},
        {"cost": pa.scalar(4)},
        {"seeds": [3, 4]},
        {"seeds": SEED_VALUES},
        {"seeds": [1, SEED_VALUES[1]]},
        {"seeds": np.array(SEED_VALUES)},
        {"seeds": pd.DataFrame(SEED_VALUES)},
        {"seeds": pd.DataFrame(SEED_VALUES).to_dict("list")},
        {"seeds": pd.DataFrame(SEED_VALUES).to_dict("records")},
        {"converged": np.True_},
        {"converged": 1},
    ],
)
def test_results_are_taken_as_real_implementations_return_them(changes):
    assert verify_worked(**changes).passed == ALL_CLAUSES


@each_series
def test_labels_seeds_and_costs_may_be_series_of_any_library(make_series):
    verdict = verify_worked(
        labels=make_series(LABELS), seeds=make_series([1, 0]), cost=make_series([2, 2])
    )
    assert verdict.passed == ALL_CLAUSES
    assert verify_worked(labels=make_series(renamed("x", "y"))).passed == ALL_CLAUSES


@each_series
def test_wrong_labels_fail_alike_in_any_library(make_series):
    wrong_labels = [0, *LABELS[1:]]
    verdict = verify_worked(labels=make_series(wrong_labels))
    assert not verdict.ok
    assert verdict == verify_worked(labels=wrong_labels)


@pytest.mark.parametrize("library", ["pandas", "polars", "arrow", "arrow chunked"])
def test_modes_and_seeds_may_be_series_of_lists(library):
    make_series = SERIES_MAKERS[library]
    modes = make_series([list(mode) for mode in MODES])
    seeds = make_series([list(seed) for seed in SEED_VALUES])
    assert verify_worked(modes=modes, seeds=seeds).passed == ALL_CLAUSES


@each_table
def test_tables_of_any_library_are_matched_by_their_column_names(make_table):
    verdict = verify(
        make_table(by_column(WORKED)),
        labels=make_table({"cluster": LABELS}),
        modes=make_table(by_column_reversed(MODES)),
        cost=4,
        seeds=make_table(by_column_reversed(SEED_VALUES)),
        init="nfph",
    )
    assert verdict.passed == ALL_CLAUSES


@each_table
def test_a_table_of_several_columns_is_not_taken_for_labels(make_table):
    with pytest.raises(InputError, match=r"labels must be .*, not a whole \w+. Pass just one of"):
        verify(table("a b"), make_table({"id": [5, 6], "cluster": [0, 1]}))


def test_modes_with_names_are_matched_by_name():
    assert verify([{"p": "a", "q": "b"}], [0], [{"q": "b", "p": "a"}], cost=0).ok


def test_a_single_mode_may_come_by_column_as_r_writes_it():
    assert verify([{"p": "no", "q": 1}], [0], {"q": 1, "p": "no"}, cost=0).ok


def test_a_column_may_have_the_name_that_r_gives_to_row_names():
    assert verify([{"_row": "a", "q": "b"}], [0], [{"q": "b", "_row": "a"}], cost=0).ok


def test_keys_are_labels_if_they_cover_the_labels_and_otherwise_columns():
    rows = [{"p": "a", "q": "b"}, {"p": "c", "q": "d"}]
    assert verify(rows, ["p", "q"], {"p": ["a", "b"], "q": ["c", "d"]}, cost=0).ok
    assert verify(rows, ["p", "r"], {"p": ["a", "c"], "q": ["b", "d"]}, cost=0).ok


def test_keys_that_name_some_of_the_labels_are_labels():
    assert messages(verify(table("ab cd"), [0, 1], {0: ["a", "b"], 2: ["c", "d"]})) == [
        "EQ2: row 1 is in cluster 1, which has no mode among the 2"
    ]


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"labels": "101010"}, "labels must be a list or an array, not '101010'."),
        ({"seeds": 1}, "seeds must be a list or an array, not 1."),
        ({"cost": "4"}, "cost must be a number, not '4'."),
        ({"cost": True}, "cost must be a number, not True."),
        ({"converged": "false"}, "converged must be True or False, not 'false'."),
        ({"modes": table("ab")}, "Each mode has 2 values, but the data has 4 attributes."),
        ({"modes": table("ab c")}, "Mode 1 has 1 value, but mode 0 has 2. Use None for"),
        ({"k": 0}, "k must be a whole number of at least 1, not 0."),
        ({"init": "forgy"}, "init must be"),
        ({"modes": {"p": "ab", "q": ["a", "b"], "r": "a", "s": "a"}}, "The modes come by column"),
        ({"modes": [[[], "a", "a", "a"]]}, "Mode 0, attribute 0: the list"),
        ({"seeds": [[[], "a", "a", "a"]]}, "Seed 0, attribute 0: the list"),
        ({"init": [[[], "a", "a", "a"]]}, "Starting mode 0, attribute 0: the list"),
        ({"seeds": table("ab")}, "Each seed has 2 values"),
        ({"seeds": np.array(table("ab"))}, "Each seed has 2 values"),
        ({"seeds": [1, ("c", "a")]}, "Each seed has 2 values"),
        ({"init": table("ab")}, "Each starting mode has 2 values"),
        ({"steps": 1}, "steps must be a list"),
        ({"steps": [{"labels": 1, "modes": MODES}]}, "Step 0: labels must be a list"),
        ({"steps": [7]}, 'Step 0: it needs "modes" and "labels", but is 7.'),
        ({"steps": []}, "steps is empty"),
        ({"steps": [{"labels": LABELS}]}, 'Step 0: it needs "modes" and "labels"'),
    ],
)
def test_an_unreadable_result_is_an_error(changes, message):
    with pytest.raises(InputError) as raised:
        verify_worked(**changes)
    assert str(raised.value).startswith(message)


@pytest.mark.parametrize("cell", [["b"], pa.scalar(["b"])])
def test_an_unhashable_cell_is_an_error_that_names_its_place(cell):
    with pytest.raises(InputError, match=r"Row 1, attribute 0: the .* is unhashable"):
        verify([["a"], [cell]], [0, 1])


@pytest.mark.parametrize("argument", inspect.signature(verify).parameters)
def test_an_odd_argument_raises_nothing_but_input_error(argument):
    valid_arguments = WORKED_RESULT | {"rows": WORKED, "init": "nfph"}
    other_errors = []
    for value in ODD_VALUES:
        for odd_argument in (value, [value] * len(WORKED), [[value] * 4] * 2):
            try:
                verify(**valid_arguments | {argument: odd_argument})
            except InputError:
                continue
            except Exception as error:
                other_errors.append((odd_argument, error))
    assert other_errors == []


def test_a_value_whose_hash_raises_value_error_is_unhashable_too():
    writable_memory = memoryview(bytearray(b"a"))
    with pytest.raises(InputError, match=r"Row 0, attribute 0: the memoryview .* is unhashable"):
        verify([[writable_memory], ["a"]], [0, 1])
