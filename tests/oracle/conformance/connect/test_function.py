"""An exception means the same whether it comes from a function, an estimator or `serve`."""

import re
import sys

import pandas as pd
import pytest

from refkmodes.oracle import conform
from tests.oracle.programs import serving
from tests.plain import Plain

pytestmark = [pytest.mark.clause("PROTOCOL"), pytest.mark.usefixtures("few_cases")]
QUICKLY = {"cases": 30, "max_size": 60, "shrink_seconds": 0}


def raising_at(bad_k, error):
    def function(rows, k, init="nfph", first=None):
        Plain().check(rows, k, init, first)
        if k == bad_k:
            raise error
        return Plain()(rows, k, init, first)

    return function


def as_estimator(function):
    class Estimator:
        def fit(self, table):
            result = function([list(row) for row in table], self.n_clusters)
            self.labels_ = result["labels"]
            self.cluster_centroids_ = result["modes"]

    return Estimator()


@pytest.mark.parametrize("connect", [lambda function: function, as_estimator])
@pytest.mark.parametrize("bad_k", [1, 3])
@pytest.mark.parametrize("error", [AssertionError(), IndexError(7), SystemExit(0)], ids=repr)
def test_a_crash_on_valid_input_fails(connect, bad_k, error):
    (failure,) = conform(connect(raising_at(bad_k, error)), "valid", **QUICKLY).failures
    assert failure.clause == "PROTOCOL"
    assert f"crashed on valid input: {error!r}\n" in failure.message
    assert failure.message.endswith("in function: raise error")
    assert failure.shape.k == bad_k


@pytest.mark.parametrize("connect", [lambda function: function, as_estimator])
def test_an_assertion_may_refuse_invalid_input(connect):
    def function(rows, k, **options):
        assert 1 <= k <= len(rows)
        return Plain()(rows, k, **options)

    assert conform(connect(function), "valid", **QUICKLY).ok
    assert conform(connect(function), "paper", **QUICKLY).scorecard()["INPUT"].broken == 0


def test_an_estimator_below_its_minimum_size_is_skipped_and_listed():
    report = conform(as_estimator(raising_at(1, ValueError("k < 2"))), "valid", **QUICKLY)
    assert report.ok
    assert re.search(r"Unsupported \d+ times: 'k < 2'", str(report))


def test_a_result_that_cannot_be_read_is_a_crash():
    report = conform(lambda rows, k, **options: {"labels": sys}, **QUICKLY)
    assert "reading its result raised TypeError" in report.failures[0].message


COUNTS_ITS_STARTS_AND_RAISES = """
print("start", file=open({path!r}, "a"), flush=True)
def function(rows, k, **options):
    if k == 2:
        raise KeyError("two")
    return Plain()(rows, k, **options)
"""


def test_a_served_function_fails_the_case_and_keeps_running(cli, tmp_path):
    log = tmp_path / "starts"
    command = serving("function", before=COUNTS_ITS_STARTS_AND_RAISES.format(path=str(log)))
    run = cli("conform", "--keep-going", "--cases", 0, "--max-size", 60, "--", *command)
    assert "PROTOCOL: the program crashed on valid input: KeyError('two')" in run.out
    assert int(re.search(r"PROTOCOL +\d+ +(\d+)", run.out)[1]) > 10
    # One start is for the suite, and the others for trying the failure after a fresh start.
    assert len(log.read_text().split()) <= 3


def test_an_estimators_failure_is_shown_as_a_fit():
    text = str(conform(as_estimator(raising_at(3, KeyError())), "valid", **QUICKLY))
    assert "the estimator crashed" in text
    assert "Call:    estimator.set_params(n_clusters=3).fit([[" in text


def test_an_estimator_without_modes_is_told_the_attribute():
    estimator = as_estimator(lambda rows, k: Plain()(rows, k) | {"modes": None})
    assert "has no cluster_centroids_" in str(conform(estimator, "valid", **QUICKLY))


def test_modes_may_come_as_a_data_frame():
    def function(rows, k, **options):
        result = Plain()(rows, k, **options)
        return result | {"modes": pd.DataFrame(result["modes"])}

    assert conform(function, "exact", **QUICKLY).ok
