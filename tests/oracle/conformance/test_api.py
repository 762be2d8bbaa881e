"""`assert_conforms` and `serve`, as a user calls them."""

import io
import json
import re
import sys
from types import SimpleNamespace

import numpy as np
import pytest

from refkmodes import InputError, KModes, Ties, cluster
from refkmodes.oracle import assert_conforms, conform, serve
from refkmodes.oracle.conformance import api
from tests.oracle.harness import with_changed_result
from tests.oracle.mutants import MUTANTS
from tests.plain import Plain
from tests.test_errors import ODD_VALUES

pytestmark = pytest.mark.clause("LEVELS")


def failure_text(function, level="paper", **options):
    with pytest.raises(AssertionError) as raised:
        assert_conforms(function, level, **options)
    return str(raised.value)


@pytest.mark.no_cover
def test_the_papers_code_and_the_fast_engine_are_exact_by_each_other():
    """`cluster` runs the paper's code, and the oracle runs the fast engine."""
    inits = ["nfph", "bfph", "given", "cao", "huang"]
    options = {"ties": Ties(), "cases": 20, "seed": 5, "suite": "quick", "inits": inits}
    assert assert_conforms(cluster, "exact", **options) == [Ties()]


def test_named_tie_rules_are_the_only_ones_that_exact_accepts(few_cases):
    assert "not exact" in failure_text(Plain(), "exact", ties=Ties(value="least"), cases=10)
    assert "TIE-ROW" in failure_text(Plain(), "exact", ties=Ties(row="last"), cases=10)


def test_arrays_floats_and_labels_from_one_pass(few_cases):
    def function(*arguments, **options):
        result = Plain()(*arguments, **options)
        return SimpleNamespace(
            labels=np.array(result["labels"]) + 1,
            modes=map(tuple, result["modes"]),
            cost=np.float32(result["cost"]),
            seeds=result.get("seeds"),
        )

    assert assert_conforms(function, cases=30) == []


def test_skipping_every_valid_case_does_not_pass(few_cases):
    def function(rows, k, **options):
        Plain().check(rows, k, options["init"], options.get("first"))
        raise NotImplementedError

    assert "No valid cluster request was answered" in failure_text(function, cases=10)


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"modes": None}, 'PROTOCOL: the reply has no "modes"'),
        ({"labels": 3}, "PROTOCOL: the reply is malformed. labels must be a list"),
        ({"modes": [[]]}, "PROTOCOL: the reply is malformed"),
        ({"labels": []}, "EQ2: 0 labels for 1 row"),
    ],
)
def test_a_malformed_reply_is_named(few_cases, change, message):
    assert message in failure_text(with_changed_result(lambda rows, result: change))


@pytest.mark.parametrize(
    "options",
    [
        {"level": "strict"},
        {"ties": Ties()},
        {"cases": -1},
        {"suite": "all"},
        {"inits": []},
        {"values": "ints"},
        {"inits": 3},
        {"max_size": 0},
        {"shrink_seconds": "long"},
    ],
)
def test_bad_options_are_errors_and_not_verdicts(options):
    with pytest.raises(InputError):
        assert_conforms(Plain(), **options)


@pytest.mark.clause("PROTOCOL")
def test_serve_keeps_a_functions_prints_out_of_the_replies(monkeypatch, capsys):
    def function(*arguments, **options):
        print("working")
        return Plain()(*arguments, **options)

    request = {"op": "cluster", "rows": [["a"]], "k": 1, "init": "nfph", "unknown": 1}
    monkeypatch.setattr(sys, "stdin", io.StringIO(json.dumps(request) + "\n"))
    serve(function)
    out, err = capsys.readouterr()
    assert json.loads(out) == {"labels": [0], "modes": [["a"]], "cost": 0, "seeds": [0]}
    assert err == "working\n"


@pytest.mark.parametrize("subject", ["./my-kmodes", None])
def test_what_cannot_be_called_is_an_error(subject):
    with pytest.raises(InputError, match="must be a function or an estimator"):
        conform(subject)


def test_a_report_is_true_only_if_it_is_a_pass(few_cases):
    assert conform(Plain(), cases=0, max_size=30)
    report = conform(lambda rows, k, **options: None, shrink_seconds=0)
    assert not report
    assert repr(report) == "<SuiteReport FAIL at level paper: 0 cases passed, 0 skipped>"


def test_a_function_is_shown_a_call_that_repeats_the_failure(few_cases):
    function = MUTANTS["takes_the_median"].function
    text = failure_text(function)
    result = eval(re.search(r"Call: +(.*)", text)[1], {"function": function})
    assert f"Result:  labels={result['labels']}, modes={result['modes']}" in text
    assert '"op"' not in text


def test_advice_names_arguments_and_not_flags(few_cases):
    def refusing(rows, k, **options):
        raise ValueError("no")

    text = failure_text(refusing, shrink_seconds=0)
    assert "If the function does not take such input, raise NotImplementedError" in text
    assert "Allow it more with the argument shrink_seconds" in text


def test_a_long_run_shows_progress(few_cases, monkeypatch, capsys):
    conform(Plain(), cases=0, max_size=4)
    assert capsys.readouterr().err == ""
    monkeypatch.setattr(api, "_SECONDS_BETWEEN_PROGRESS_LINES", 0)
    conform(Plain(), cases=0, max_size=4)
    assert re.match(r"progress: \d+ s: case \d+, ", capsys.readouterr().err)


@pytest.mark.parametrize(
    "name",
    [
        "level",
        "ties",
        "seed",
        "cases",
        "suite",
        "inits",
        "values",
        "keep_going",
        "shrink_seconds",
        "max_size",
    ],
)
def test_an_odd_argument_is_accepted_or_is_an_input_error(name, monkeypatch):
    monkeypatch.setattr(api, "run_suite", lambda *arguments, **options: "accepted")
    outcomes = set()
    for value in ODD_VALUES:
        try:
            outcomes.add(conform(Plain(), **{name: value}))
        except InputError:
            outcomes.add("refused")
    assert "refused" in outcomes


def test_an_estimators_class_that_needs_arguments_is_an_error():
    class NeedsK(KModes):
        def __init__(self, k):
            super().__init__(k)

    with pytest.raises(InputError, match="Pass an instance of NeedsK"):
        conform(NeedsK)


@pytest.mark.parametrize("line", ["hello", "[]", "{}"])
def test_serve_explains_a_line_that_is_no_request(monkeypatch, line):
    monkeypatch.setattr(sys, "stdin", io.StringIO(line))
    with pytest.raises(InputError, match="expects a JSON object"):
        serve(Plain())
