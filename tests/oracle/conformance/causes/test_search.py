"""A report names the mistake that was put into an implementation, and never another one."""

import json
from pathlib import Path

import pytest

from refkmodes import Ties
from refkmodes.oracle import conform
from refkmodes.oracle.cases.generators.loop import build_chain_request
from refkmodes.oracle.cases.suites import cases_for
from refkmodes.oracle.conformance.ask import make_questions
from refkmodes.oracle.conformance.causes import probes
from refkmodes.oracle.conformance.causes.observation import observe
from refkmodes.oracle.conformance.connect.function import Function
from refkmodes.oracle.conformance.plan import Plan
from refkmodes.oracle.conformance.runner import run_suite
from tests.examples import table
from tests.oracle import vectorised
from tests.oracle.habits import KeepsCurrent
from tests.oracle.harness import report_on, report_on_requests
from tests.oracle.mutants import MUTANTS
from tests.oracle.programs import serving
from tests.plain import Online, OnlineLater, Plain

pytestmark = pytest.mark.clause("LEVELS")

SOURCE = Path(vectorised.__file__).read_text()
SCORES = "sum(np.bincount(column)[column] for column in table.T)"
CONVERGED = "(labels == old_labels).all()"
COUNT = "    counts = np.bincount(codes)\n"
VOTE_IN_BLOCKS = """\
    if len(codes) > 8:
        codes = np.array([commonest(codes[start : start + 8]) for start in range(0, len(codes), 8)])
"""
UNHURRIED = 600  # seconds, so that no test depends on the machine's speed
QUESTIONS_BY_OPTIONS = {}


@pytest.fixture(autouse=True)
def shared_probes(monkeypatch):
    """Build the probes from the suite once for all tests, since that takes most of their time."""

    def make_questions_once(cases, starts, values, max_size):
        options = (tuple(starts), values, max_size)
        if options not in QUESTIONS_BY_OPTIONS:
            QUESTIONS_BY_OPTIONS[options] = list(make_questions(cases, *options))
        return QUESTIONS_BY_OPTIONS[options]

    monkeypatch.setattr(probes, "make_questions", make_questions_once)


def with_bug(replacements):
    """Return the k-modes of tests/oracle/vectorised.py, with pieces of its source replaced."""
    source = SOURCE
    for right_code, wrong_code in replacements.items():
        assert source.count(right_code) == 1
        source = source.replace(right_code, wrong_code)
    namespace = {}
    exec(source, namespace)
    return namespace["cluster"]


def first_failure(function, level="exact", **options):
    return report_on(function, level, **{"shrink_seconds": UNHURRIED} | options).failures[0]


def test_the_implementation_is_exact_before_a_bug_is_put_in():
    assert report_on(with_bug({}), "exact").ok


@pytest.mark.parametrize(
    ("replacements", "clause", "words"),
    [
        ({SCORES: "np.bincount(table.ravel())[table].sum(axis=1)"}, "SCORE", "over all columns"),
        ({"return seeds": "return sorted(seeds)"}, "BFPH", "seeds are sorted"),
        ({'": seeds': '": seeds and np.add(seeds, 1)'}, "SEEDS", "count from 1"),
        ({"range(10_000)": "range(2)"}, "THM2", "a cap of 2 iterations"),
        ({CONVERGED: "True"}, "THM2", "convergence that is always true"),
        ({CONVERGED: "cost >= _old_cost"}, "THM2", "stops when the cost does not fall"),
        ({'": cost': '": _old_cost'}, "EQ1", "before the last update"),
        ({"range(len(modes))": "range(len(modes) - 1)"}, "THM2", "last cluster's mode is never"),
        ({"labels == label]": "labels <= label]"}, "THM2", "not reset between clusters"),
        ({"table != mode": "(table != mode)[:, :-1]"}, "EQ1", "leaves out the last column"),
        (
            {COUNT: VOTE_IN_BLOCKS + COUNT, "10_000": "20"},
            "THM2",
            "a block size or a type's limit near 8",
        ),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_bug_in_numpy_code_is_named(replacements, clause, words):
    failure = first_failure(with_bug(replacements))
    (hint,) = failure.hints
    assert failure.clause == clause
    assert words in hint


@pytest.mark.no_cover
def test_an_unseen_value_that_is_coded_as_a_real_one_is_named():
    replacements = {
        "{*column, *start_values}": "set(column)",
        "code[value] for value in start_values": "code.get(value, 0) for value in start_values",
    }
    report = conform(with_bug(replacements), "exact", suite="quick", cases=20, max_size=1000)
    (failure,) = report.failures
    assert failure.clause == "LOOP"
    assert "coded as a real one, the least of its column" in failure.hints[0]


@pytest.mark.parametrize(
    ("name", "words"),
    [
        ("starts_from_row_zero", "always row 0"),
        ("takes_the_lowest_score", "lowest score"),
        ("sums_the_distances_to_the_seeds", "are added up"),
        ("looks_only_at_the_last_seed", "latest seed"),
        ("takes_a_medoid", "medoid"),
        ("takes_the_median", "median"),
        ("counts_copies_once", "counted once"),
        ("ends_on_an_update", "after the update of iteration 1"),
        ("squares_distances", "squared"),
        ("reports_the_opening_cost", "opening assignment"),
    ],
)
def test_a_mutant_is_named(name, words):
    assert words in first_failure(MUTANTS[name].function, "paper").hints[0]


@pytest.mark.parametrize(
    "name",
    ["wants_a_majority", "reports_seeds_but_starts_elsewhere", "lets_missing_match_anything"],
)
def test_no_cause_is_suggested_for_a_mistake_that_no_replay_gives(name):
    assert "Likely cause" not in " ".join(first_failure(MUTANTS[name].function, "paper").hints)


@pytest.mark.parametrize("function", [Online(), OnlineLater()], ids=["at once", "later"])
def test_online_updates_are_named(function):
    assert "(online)" in first_failure(function, "paper", shrink_seconds=0).hints[0]


@pytest.mark.parametrize(
    ("wrong_code", "words"),
    [("np.abs(table - mode)", "subtracts the codes"), ("np.bitwise_count(table ^ mode)", "bits")],
)
def test_arithmetic_on_codes_is_named(wrong_code, words):
    function = with_bug({"(table != mode)": wrong_code})
    assert words in first_failure(function).hints[0]


def test_an_early_stop_that_is_no_cap_is_not_called_one():
    """It stops once an assignment moves just one row, however many iterations that takes."""
    function = with_bug({CONVERGED: "(labels != old_labels).sum() <= 1"})
    (hint,) = first_failure(function, "paper").hints
    assert "cap" not in hint
    assert "That iteration moved 1 of" in hint


def test_rows_that_moved_before_an_update_are_not_counted_in_its_iteration():
    def function(rows, k, **options):
        labels = Plain()(rows, k, **options, max_iter=1)["labels"]
        modes = Plain()(rows, k, **options, max_iter=2)["modes"]
        return {"labels": labels, "modes": modes}

    (failure,) = report_on_requests(function, [build_chain_request(8)], shrink_seconds=0).failures
    assert "after the update of iteration 2" in failure.hints[0]
    assert "That update and the assignment before it moved 2 of 26 rows" in failure.hints[0]


def test_scores_in_floating_point_are_named():
    """Rows 0 and 1 both score 6 of 10, but 0.1 + 0.2 + 0.3 exceeds 0.3 + 0.2 + 0.1."""
    rows = table("xpa byq xcd xee ffq ggq hph iyi jjj kkk")
    function = with_bug({"np.bincount(column)[column]": "np.bincount(column)[column] / len(table)"})
    request = {"op": "cluster", "rows": rows, "k": 1, "init": "nfph"}
    report = report_on_requests(
        function, [request], "exact", allowed_ties=[Ties()], shrink_seconds=0
    )
    (failure,) = report.failures
    assert failure.clause == "TIE-ROW"
    assert "floating point" in failure.hints[0]


def test_no_probe_is_larger_than_the_size_limit():
    cell_counts = []

    def function(rows, k, **options):
        cell_counts.append(len(rows) * len(rows[0]))
        return MUTANTS["takes_the_median"].function(rows, k, **options)

    assert "median" in str(conform(function, max_size=40))
    assert max(cell_counts) <= 40


@pytest.mark.parametrize(
    "change", [{"modes": None}, {"labels": 3}, {"labels": [0]}, {"labels": [0, 5]}]
)
def test_a_reply_without_a_partition_is_no_evidence(change):
    request = {"op": "cluster", "rows": table("a b"), "k": 1, "init": "nfph"}
    reply = Plain()(request["rows"], 1)
    assert observe(request, reply).row_modes == [("b",), ("b",)]
    assert observe(request, reply | change) is None


def test_a_cause_is_still_named_if_the_program_dies_on_a_probe(cli):
    code = (
        "def function(rows, k, **options):\n"
        "    if k > 1: os._exit(1)\n"
        "    return MUTANTS['takes_the_median'].function(rows, k, **options)"
    )
    request = json.dumps({"op": "cluster", "rows": table("a a b c d"), "k": 1, "init": "nfph"})
    out = cli("conform", "--replay", request, "--", *serving("function", before=code)).out
    assert "takes the median" in out


def test_a_wrong_cost_of_a_finished_run_is_not_blamed_on_stopping():
    """The mode keeps its starting value, which is legal on a tie and looks like no update."""

    def function(rows, k, **options):
        result = KeepsCurrent()(rows, k, **options)
        return result | {"cost": 0} if len(rows) == 77 else result

    request = {"op": "cluster", "rows": [[f"{code:02}"] for code in range(77)], "k": 1}
    report = report_on_requests(function, [request | {"init": "nfph"}], shrink_seconds=0)
    assert report.failures[0].clause == "EQ1"
    assert report.failures[0].hints == []


@pytest.mark.no_cover
def test_a_stalled_cost_in_a_later_iteration_is_not_called_a_cap():
    function = with_bug({CONVERGED: "cost == _old_cost"})
    cases = [case for case in cases_for("paper", "quick", 0, 0) if "stall" in case.name]
    questions = make_questions(cases, inits=["nfph"])
    report = run_suite(Function(function), questions, Plan(suite="quick", shrink_seconds=0))
    assert "stops when the cost does not fall" in report.failures[0].hints[0]


def test_a_longer_run_that_passed_refutes_a_cap():
    def function(rows, k, **options):
        max_iter = None if rows == long["rows"] else 5
        return Plain()(rows, k, **options, max_iter=max_iter) | {"converged": True}

    short, long = build_chain_request(8), build_chain_request(12)
    (alone,) = report_on_requests(function, [short], shrink_seconds=0).failures
    (after_long,) = report_on_requests(function, [long, short], shrink_seconds=0).failures
    assert "a cap of 5 iterations" in alone.hints[0]
    assert "cap" not in after_long.hints[0]
