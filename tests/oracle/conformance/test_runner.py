"""The proof that the oracle works: it catches what is wrong, and passes what is legal."""

import random
from types import SimpleNamespace

import numpy as np
import pytest

from refkmodes import InputError, Ties, cluster
from refkmodes.bitwise import alternation
from refkmodes.oracle import assert_conforms
from refkmodes.oracle.cases import vectors
from refkmodes.oracle.cases.case import Case, request_shape
from refkmodes.oracle.conformance.asking import Question, questions
from refkmodes.oracle.conformance.callables import Function
from refkmodes.oracle.conformance.reference import Reference
from refkmodes.oracle.conformance.runner import Plan, conform
from refkmodes.oracle.conformance.whole_runs import judge_run
from refkmodes.paper.ties import ALL_TIES
from tests.examples import table
from tests.oracle.harness import clauses, report_on
from tests.oracle.mutants import MUTANTS
from tests.plain import Online, OnlineLater, Plain, Sharing, Stepping

pytestmark = pytest.mark.clause("LEVELS")


class KeepsCurrent(Plain):
    def choose(self, kind, options, current=None):
        return current if current in options else options[0]


class TossesCoins(Plain):
    """Breaks every tie by chance, and refills an empty cluster by chance too."""

    def __init__(self):
        self.chance = random.Random(1)

    def choose(self, kind, options, current=None):
        return self.chance.choice(options)

    def loop(self, rows, modes, max_iter=None):
        labels = self.assign(rows, modes)
        while True:
            modes = self.update(rows, labels, modes)
            modes = [z if l in labels else self.chance.choice(rows) for l, z in enumerate(modes)]
            moved = self.assign(rows, modes)
            if self.cost(rows, moved, modes) == self.cost(rows, labels, modes):
                return self.result(rows, labels, modes)
            labels = moved


def failure(function, level="paper", **options):
    with pytest.raises(AssertionError) as raised:
        assert_conforms(function, level, **options)
    return str(raised.value)


@pytest.mark.no_cover
@pytest.mark.parametrize("name", MUTANTS)
def test_a_wrong_implementation_is_caught_by_its_clause(name, monkeypatch):
    monkeypatch.setattr("refkmodes.oracle.conformance.failures.narrowed", lambda found, *_: found)
    monkeypatch.setattr("refkmodes.oracle.conformance.failures.saved", lambda found: found)
    function, expected = MUTANTS[name]
    (clause,) = clauses(report_on(function, whole=True))
    assert clause in expected


@pytest.mark.no_cover
@pytest.mark.parametrize("ties", ALL_TIES, ids=str)
def test_each_set_of_tie_rules_passes_and_is_recognised(ties):
    report = report_on(Sharing(ties), whole=True)
    assert (report.ok, report.matching_ties) == (True, [ties])


@pytest.mark.no_cover
@pytest.mark.parametrize("function", [KeepsCurrent(), TossesCoins()], ids=["current", "random"])
def test_other_tie_breaks_pass_paper_but_not_exact(function):
    report = report_on(function, whole=True)
    assert (report.ok, report.matching_ties) == (True, [])
    assert "legal, but not exact" in str(report_on(function, "exact"))


@pytest.mark.no_cover
def test_an_online_implementation_is_valid():
    report = report_on(Online(), "valid", whole=True)
    assert (report.ok, report.matching_ties) == (True, [])


@pytest.mark.no_cover
def test_the_papers_code_and_the_fast_engine_are_exact_by_each_other():
    inits = ["nfph", "bfph", "given", "cao", "huang"]
    options = {"ties": Ties(), "cases": 20, "seed": 5, "suite": "quick", "inits": inits}
    assert assert_conforms(cluster, "exact", **options) == [Ties()]  # the oracle runs the fast one


@pytest.mark.parametrize("function", [Online(), OnlineLater()], ids=["at once", "later"])
def test_an_author_with_online_updates_learns_that_only_loop_differs(function):
    report = report_on(function, inits=["nfph"], keep_going=True, shrink_seconds=60)
    broken = {clause for clause, (_, count) in report.scorecard().items() if count}
    assert (broken, clauses(report)) == ({"LOOP"}, ["LOOP"])
    assert {"SCORE", "FARTHEST", "THM1", "THM2"} <= report.scorecard().keys()
    assert "updated after each row" in str(report)
    assert str(report).endswith("Highest level reached: valid")


@pytest.mark.parametrize(
    ("labels", "words"),
    [
        ([1, 1, 1, 0, 0], "rows 0 and 2 apart, but they are together"),
        ([0, 0, 1, 1, 0], "rows 0 and 4 apart, but they are together"),
        ([0, 1, 1, 1, 1], "rows 0 and 1 together, but they are apart"),
    ],
)
def test_a_forced_run_that_ends_elsewhere_names_two_rows_that_show_it(labels, words):
    rows = [["a"], ["a"], ["b"], ["b"], ["b"]]
    request = {"op": "cluster", "rows": rows, "k": 2, "init": "given", "modes": [["a"], ["b"]]}
    judgement, _ = judge_run(Reference(request), {"labels": labels, "modes": rows[1:3]}, "paper")
    assert judgement.faults[-1].violation.clause == "LOOP"
    assert f"must end at cost 0 with {words}" in str(judgement.faults[-1].violation)


@pytest.mark.no_cover
def test_keeping_going_finds_the_faults_behind_the_first():
    class Twice(Plain):
        top_scorer = type(MUTANTS["starts_from_row_zero"][0]).top_scorer
        cost = type(MUTANTS["squares_distances"][0]).cost

    assert len(report_on(Twice()).failures) == 1
    report = report_on(Twice(), keep_going=True)
    assert (sorted(clauses(report)), report.highest_level) == (["EQ1", "SCORE"], None)
    assert report_on(KeepsCurrent(), "exact", keep_going=True).highest_level == "paper"


def test_steps_show_a_slip_that_the_run_makes_good():
    class Slips(Stepping):
        def update(self, rows, labels, modes):  # the first update leaves out the last row
            kept = len(rows) - (len(self.steps) == 1)
            return super().update(rows[:kept], labels[:kept], modes)

    report = report_on(Slips())
    assert "THM2: in the update before step 1" in str(report)
    assert list(report.evidence.faults) in (["LOOP"], ["LOOP", "THM2"])


def test_a_fault_of_the_fast_engine_accuses_nobody(monkeypatch):
    monkeypatch.setattr(alternation, "_labels", lambda index, _: [0] * index.n)
    request = {"op": "cluster", "rows": table("a b " * 10), "k": 2, "init": "nfph"}
    for level in ("paper", "exact"):
        asked = [Question(Case("case", "", dict), Reference(request))]
        assert asked[0].reference.usual.labels == [0] * 20
        assert conform(Function(Plain()), asked, Plan(level, "quick")).failures == []


def test_shrinking_keeps_the_fault_that_it_started_with():
    def function(rows, k, **options):
        if len(rows) < 3:
            raise KeyError("too few rows")
        raise IndexError(f"row {len(rows)} is out of range")

    request = {"op": "cluster", "rows": table("a b c d e f g h"), "k": 1, "init": "nfph"}
    asked = questions([Case("case", "", request.copy)])
    (failure,) = conform(Function(function), asked, Plan()).failures
    assert len(failure.request["rows"]) == 3
    assert "IndexError('row 3 is out of range')" in failure.fault.violation.message


@pytest.mark.usefixtures("few_cases")
class TestWithFewCases:
    def test_named_rules_are_the_only_ones_that_exact_accepts(self):
        assert "not exact" in failure(Plain(), "exact", ties=Ties(value="least"))
        assert "TIE-ROW" in failure(Plain(), "exact", ties=Ties(row="last"))

    def test_arrays_floats_and_a_numbering_from_one_pass(self):
        def function(*arguments, **options):
            result = Plain()(*arguments, **options)
            return SimpleNamespace(
                labels=np.array(result["labels"]) + 1,
                modes=map(tuple, result["modes"]),
                cost=np.float32(result["cost"]),
                seeds=result.get("seeds"),
            )

        assert assert_conforms(function, cases=30) == []

    def test_a_run_with_everything_skipped_fails(self):
        def function(rows, k, **options):
            Plain().check(rows, k, options["init"], options.get("first"))
            raise NotImplementedError

        assert "No valid cluster request was answered" in failure(function)

    @pytest.mark.parametrize(
        ("change", "message"),
        [
            ({"modes": None}, 'PROTOCOL: the reply has no "modes"'),
            ({"labels": 3}, "PROTOCOL: the reply is malformed. labels must be a list"),
            ({"modes": [[]]}, "PROTOCOL: the reply is malformed"),
            ({"labels": []}, "EQ2: 0 labels for 1 row"),
        ],
    )
    def test_a_malformed_reply_is_named(self, change, message):
        assert message in failure(lambda *a, **options: Plain()(*a, **options) | change)

    def test_a_fault_that_needs_earlier_calls_is_told_apart(self):
        calls = []

        def function(*arguments, **options):
            calls.append(None)
            return Plain()(*arguments, **options) | ({"cost": -1} if len(calls) == 3 else {})

        assert "It passed when sent again alone" in failure(function)


@pytest.mark.no_cover
@pytest.mark.parametrize(
    ("name", "rows", "m"),
    [
        ("takes_the_median", 4, 1),  # the median of three values is always a mode
        ("starts_from_row_zero", 3, 1),  # two rows always have the same score
        ("folds_case", 2, 1),
        ("ignores_the_given_first_row", 2, 1),
        ("distances_in_a_byte", 2, 256),
    ],
)
def test_a_failure_is_shrunk_to_a_least_input(name, rows, m, monkeypatch):
    monkeypatch.setattr("refkmodes.oracle.conformance.failures.MAX_SHOWN", 10**6)
    function = MUTANTS[name][0]
    if name == "distances_in_a_byte":
        vector = next(v for v in vectors.load_vectors() if v["name"] == "attributes-300")
        asked = questions([vectors.as_case(vector)])
        report = conform(Function(function), asked, Plan(shrink_seconds=600))
    else:
        report = report_on(function, shrink_seconds=600)
    assert request_shape(report.failures[0].request)[:2] == (rows, m)


@pytest.mark.parametrize(
    "options",
    [
        {"level": "strict"},
        {"ties": Ties()},
        {"cases": -1},
        {"suite": "all"},
        {"inits": []},
        {"values": "ints"},
    ],
)
def test_bad_options_are_errors_not_verdicts(options):
    with pytest.raises(InputError):
        assert_conforms(Plain(), **options)
