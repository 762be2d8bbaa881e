"""Whatever is passed to the public interface, it works or raises InputError."""

import contextlib
import inspect

import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import pytest

from refkmodes import InputError, KModes, Ties, cluster, silhouette, verify
from tests.examples import WORKED, WORKED_RESULT

pytestmark = [pytest.mark.clause("INPUT"), pytest.mark.filterwarnings("ignore::UserWarning")]


class Incomparable:
    """A hashable value whose comparison has no truth value, as a tensor's has none."""

    __hash__ = object.__hash__

    def __ne__(self, other):
        return np.array([True, False])


TOO_LONG_TO_PRINT = 2**20_000  # Python refuses to write out over 4,300 digits.

ODD_VALUES = [
    *(None, True, -1, 2.5, float("nan"), "", "max", b"x", object(), len, int, range(2), pd.NA),
    *(
        [],
        [[]],
        [None],
        [1, "a"],
        [[[1]]],
        [[1], 2],
        [{1}],
        [{}],
        {},
        {1},
        {"a": 1},
        [[Incomparable()]],
    ),
    *(np.array(1), np.array(["a", "b"]), np.zeros((0, 0)), np.zeros((6, 4, 2)), np.ma.masked),
    *(pd.Series([1, 2]), pd.DataFrame(), pd.DataFrame([[1, 2]], columns=["a", "a"])),
    *(pl.Series([[1], [2]]), pl.DataFrame(), pa.array([[1], None]), pa.table({}), pa.scalar(1)),
    *(np.ndarray, np.int64, pd.DataFrame, pd.Series, pl.DataFrame, pa.Table, [np.int64, pd.Series]),
    *(-TOO_LONG_TO_PRINT, [TOO_LONG_TO_PRINT, 0], {pa.scalar([1]): ["a"]}),
]


def fit_with(**parameters):
    return KModes(**parameters).fit(WORKED)


def fitted_model():
    return KModes(2).fit(WORKED)


# Each function, its valid arguments, and the arguments in which odd values are tried.
ENTRY_POINTS = {
    "cluster": (cluster, {"rows": WORKED, "k": 2}, inspect.signature(cluster).parameters),
    "silhouette": (
        silhouette,
        {"rows": WORKED, "labels": WORKED_RESULT["labels"]},
        ["rows", "labels"],
    ),
    "Ties": (Ties, {}, ["row", "cluster", "value"]),
    "Result.predict": (cluster(WORKED, 2).predict, {}, ["rows"]),
    "KModes": (fit_with, {"n_clusters": 2}, KModes().get_params()),
    "fit": (KModes(2).fit, {"X": WORKED}, ["X", "y", "categorical", "sample_weight"]),
    "fit_transform": (KModes(2).fit_transform, {}, ["X"]),
    "predict": (fitted_model().predict, {}, ["X"]),
    "transform": (fitted_model().transform, {}, ["X"]),
    "score": (fitted_model().score, {}, ["X"]),
    "set_output": (KModes(2).set_output, {}, ["transform"]),
}


@pytest.mark.parametrize(
    ("entry_point", "argument"),
    [(name, argument) for name, (*_, arguments) in ENTRY_POINTS.items() for argument in arguments],
)
def test_an_odd_argument_raises_nothing_but_input_error(entry_point, argument):
    function, valid_arguments, _ = ENTRY_POINTS[entry_point]
    other_errors = []
    for value in ODD_VALUES:
        try:
            with contextlib.suppress(InputError):
                function(**{**valid_arguments, argument: value})
        except Exception as error:
            other_errors.append((value, error))
    assert other_errors == []


@pytest.mark.parametrize("init", ["nfph", WORKED[:2]])
def test_a_k_that_is_too_long_to_print_is_described(init):
    with pytest.raises(InputError, match="k is <an integer of 20,001 bits>, but"):
        cluster(WORKED, TOO_LONG_TO_PRINT, init)


def test_a_k_that_is_too_long_to_print_is_a_violation_in_verify():
    verdict = verify([["a"], ["b"]], [0, 1], seeds=[0, 1], k=TOO_LONG_TO_PRINT)
    assert [violation.clause for violation in verdict.violations] == ["EQ2", "SEEDS"]


def test_a_label_that_is_too_long_to_print_is_a_label_like_any_other():
    modes = {0: ["a"], TOO_LONG_TO_PRINT: ["b"]}
    assert verify([["a"], ["b"]], [0, TOO_LONG_TO_PRINT], modes, cost=0).ok


def test_a_class_in_place_of_a_table_is_named():
    with pytest.raises(InputError, match="not the class DataFrame itself"):
        cluster(pd.DataFrame, 2)


def test_a_bad_tie_rule_names_the_choices():
    with pytest.raises(InputError, match="value must be 'greatest' or 'least', not 'max'"):
        Ties(value="max")


def test_labels_that_are_lists_are_blamed_on_the_labels():
    with pytest.raises(InputError, match="labels must hold one number or name for each row"):
        silhouette(WORKED, [[label] for label in WORKED_RESULT["labels"]])


def test_a_frame_of_labels_is_not_taken_for_its_column_names():
    with pytest.raises(InputError, match="it is a table"):
        silhouette([["tea"], ["cola"]], pd.DataFrame({"a": [0, 0], "b": [0, 0]}))


class TestStringsAsRows:
    STRINGS = tuple("".join(row) for row in WORKED)
    ADVICE = r"pass \[list\(row\) for row in rows\]"

    def test_cluster_says_how_to_split_them(self):
        with pytest.raises(InputError, match=self.ADVICE):
            cluster(self.STRINGS, 2)

    def test_predict_says_how_to_split_them(self):
        with pytest.raises(InputError, match=self.ADVICE):
            fitted_model().predict(self.STRINGS)

    def test_the_advice_works(self):
        assert cluster([list(row) for row in self.STRINGS], 2).labels == WORKED_RESULT["labels"]


def test_a_flat_list_for_a_single_column_is_to_be_wrapped():
    with pytest.raises(InputError, match=r"A flat list is one row.*wrap each value"):
        cluster([["tea"], ["cola"]], 2).predict(["tea", "cola"])


def test_a_row_of_the_wrong_length_is_only_that():
    with pytest.raises(
        InputError, match=r"^Each row has 2 values, but the data has 4 attributes.$"
    ):
        cluster(WORKED, 2).predict(["a", "b"])
