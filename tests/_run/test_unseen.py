from datetime import date, datetime, timezone

import numpy as np
import pytest

from refkmodes import KModes, cluster
from refkmodes._run.unseen import MANY_ROWS, find_unseen_columns

pytestmark = [pytest.mark.clause("PREDICT"), pytest.mark.filterwarnings("error")]


def predict_column(fitted_value, new_values):
    """Fit and predict a table whose second column always matches."""
    result = cluster([[fitted_value, "same"]], 1)
    return result.predict([[value, "same"] for value in new_values])


@pytest.mark.parametrize(
    ("fitted_value", "new_value"),
    [
        ("tea", "cola"),
        ("tea", np.str_("cola")),
        ("tea", None),
        ("tea", float("nan")),
        (None, "tea"),
        (1, 2.5),
        (1, np.False_),
        (b"tea", np.bytes_(b"cola")),
        (date(2020, 1, 1), np.datetime64("2021-01-01T12")),
    ],
)
def test_a_few_unseen_values_of_the_same_kind_are_ordinary(fitted_value, new_value):
    assert predict_column(fitted_value, [new_value] * (MANY_ROWS - 1)) == [0] * (MANY_ROWS - 1)


@pytest.mark.parametrize(
    ("fitted_value", "new_value"),
    [
        (1, "1"),
        ("1", 1),
        ("tea", b"tea"),
        (date(2020, 1, 1), "2020-01-01"),
        (date(2020, 1, 1), 18262),
        (datetime(2020, 1, 1), datetime(2020, 1, 1, tzinfo=timezone.utc)),
        ((1,), 1),
    ],
)
def test_one_value_of_another_kind_is_warned_of(fitted_value, new_value):
    with pytest.warns(UserWarning, match="No value of column 0 .* Check the types"):
        predict_column(fitted_value, [new_value])


def test_many_rows_that_match_nothing_are_warned_of_without_blaming_the_types():
    with pytest.warns(UserWarning, match="'Tea' is not 'tea', for one. Check the values' spelling"):
        predict_column("tea", [None] + ["Tea"] * (MANY_ROWS - 1))


def test_one_match_among_many_rows_is_enough():
    assert len(predict_column("tea", ["cola"] * MANY_ROWS + ["tea"])) == MANY_ROWS + 1


def test_a_total_mismatch_in_few_rows_is_reported_only_on_request():
    known_values = [["a"], ["b"]]
    assert find_unseen_columns([["x"], ["y"]], known_values) == []
    assert find_unseen_columns([["x"], ["y"]], known_values, report_total_mismatch=True) == [0, 1]
    assert find_unseen_columns([["a"], ["y"]], known_values, report_total_mismatch=True) == []


@pytest.mark.parametrize("method", ["predict", "transform", "score"])
def test_the_warning_points_at_the_callers_line(method):
    with pytest.warns(UserWarning, match="the columns 0, 1") as caught:
        getattr(KModes(1).fit([[1, 2]]), method)([["1", "2"]])
    assert caught[0].filename == __file__
