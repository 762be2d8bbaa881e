"""The proof that the oracle works: it catches each wrong implementation, by the right clause."""

import pytest

from refkmodes.oracle.cases.case import Case
from refkmodes.oracle.conformance import runner
from refkmodes.oracle.conformance.ask import Question
from refkmodes.oracle.conformance.connect.function import Function
from refkmodes.oracle.conformance.plan import Plan
from refkmodes.oracle.conformance.reference import Reference
from tests.examples import table
from tests.oracle import mutants
from tests.oracle.habits import KeepsCurrent
from tests.oracle.harness import clauses, report_on
from tests.plain import Online, OnlineLater, Plain, Stepping

pytestmark = pytest.mark.clause("LEVELS")


@pytest.mark.no_cover
@pytest.mark.parametrize("name", mutants.MUTANTS)
def test_a_wrong_implementation_is_caught_by_its_clause(name, monkeypatch, tmp_path):
    monkeypatch.setattr(runner, "shrink_failure", lambda failure, *_: failure)
    monkeypatch.setattr("tempfile.tempdir", str(tmp_path))
    mutant = mutants.MUTANTS[name]
    (clause,) = clauses(report_on(mutant.function, whole=True))
    assert clause in mutant.clauses


@pytest.mark.parametrize("function", [Online(), OnlineLater()], ids=["at once", "later"])
def test_an_author_with_online_updates_learns_that_only_loop_differs(function):
    report = report_on(function, inits=["nfph"], keep_going=True, shrink_seconds=60)
    assert list(report.coverage.broken_count_by_clause) == ["LOOP"]
    assert clauses(report) == ["LOOP"]
    assert {"SCORE", "FARTHEST", "THM1", "THM2"} <= report.scorecard().keys()
    assert "updated after each row" in str(report)
    assert str(report).endswith("Highest level reached: valid")


@pytest.mark.no_cover
def test_keeping_going_finds_the_failures_behind_the_first():
    class TwoBugs(Plain):
        top_scorer = mutants.starts_from_row_zero
        cost = mutants.squares_distances

    assert len(report_on(TwoBugs()).failures) == 1
    report = report_on(TwoBugs(), keep_going=True)
    assert sorted(clauses(report)) == ["EQ1", "SCORE"]
    assert report.highest_level is None


@pytest.mark.no_cover
def test_keeping_going_at_exact_shows_that_paper_is_reached():
    assert report_on(KeepsCurrent(), "exact", keep_going=True).highest_level == "paper"


def test_steps_show_a_wrong_update_that_later_ones_repair():
    class SkipsTheLastRowOnce(Stepping):
        def update(self, rows, labels, modes):
            is_first_update = len(self.steps) == 1
            if is_first_update:
                return super().update(rows[:-1], labels[:-1], modes)
            return super().update(rows, labels, modes)

    report = report_on(SkipsTheLastRowOnce())
    assert "THM2: in the update before step 1" in str(report)
    assert list(report.coverage.broken_count_by_clause) in (["LOOP"], ["LOOP", "THM2"])


@pytest.mark.parametrize("level", ["paper", "exact"])
def test_a_wrong_answer_of_the_fast_engine_accuses_nobody(level):
    request = {"op": "cluster", "rows": table("a b " * 10), "k": 2, "init": "nfph"}
    reference = Reference(request, "bitwise")
    reference.default_result.labels[:] = [0] * 20
    assert reference.run_to_forced_end([0, 1]) == ([0] * 20, 0)
    question = Question(Case("case", "", request.copy), reference)
    assert runner.run_suite(Function(Plain()), [question], Plan(level, "quick")).failures == []
