"""An implementation is sent only the starts and the kind of values that it takes."""

import pytest

from refkmodes import Ties
from refkmodes.oracle import conform
from refkmodes.oracle.cases.case import Shape
from refkmodes.oracle.cases.suites import cases_for
from refkmodes.oracle.conformance.ask import encode_request, make_questions
from tests.oracle.harness import clauses, report_on
from tests.oracle.mutants import MUTANTS
from tests.plain import Plain

pytestmark = pytest.mark.clause("PROTOCOL")


class FarthestInPlaceOfCao(Plain):
    def cao(self, rows, k):
        return self.seeds(rows, k, self.top_scorer(rows))


def test_rows_and_modes_are_ranked_together():
    request = {"op": "assign", "rows": [["b", "x"], ["z", "x"]], "modes": [["m", "a"]]}
    assert encode_request(request) == {"op": "assign", "rows": [[0, 1], [2, 1]], "modes": [[1, 0]]}


@pytest.mark.no_cover
def test_codes_count_from_zero_without_gaps_and_keep_the_order_of_values():
    def function(rows, k, init, **options):
        Plain().check(rows, k, init, options.get("first"))
        start_modes = [] if isinstance(init, str) else init
        for column in zip(*rows, *start_modes, strict=True):
            assert set(column) == set(range(max(column) + 1))
        return Plain()(rows, k, init, **options)

    report = report_on(function, "paper", values="codes")
    assert report.ok
    assert report.matching_ties == [Ties()]


@pytest.mark.no_cover
@pytest.mark.parametrize("inits", [["given"], ["bfph"], ["nfph"], ["cao"], ["given", "huang"]])
def test_only_the_named_starts_are_sent_and_no_case_is_lost(inits):
    def function(rows, k, init, **options):
        assert (init if isinstance(init, str) else "given") in inits
        return Plain()(rows, k, init, **options)

    report = report_on(function, "exact", inits)
    assert report.ok
    assert report.coverage.passed_count > 180


@pytest.mark.no_cover
@pytest.mark.clause("CAO")
def test_a_wrong_cao_fails_only_when_it_is_asked_for():
    assert report_on(FarthestInPlaceOfCao()).ok
    assert clauses(report_on(FarthestInPlaceOfCao(), inits=["cao"])) == ["CAO"]


@pytest.mark.clause("CAO")
def test_seeds_are_judged_at_the_valid_level_if_their_method_is_named(few_cases):
    report = conform(FarthestInPlaceOfCao(), "valid", inits="cao", cases=40, keep_going=True)
    assert clauses(report) == ["CAO"]
    assert report.highest_level is None


def test_any_seeds_are_valid_if_no_method_is_named(few_cases):
    function = MUTANTS["starts_from_row_zero"].function
    report = conform(function, "valid", cases=20, max_size=100)
    assert report.ok
    assert "since their method was not named" in str(report)
    assert clauses(conform(function, "valid", inits="nfph", shrink_seconds=0)) == ["SCORE"]


@pytest.mark.no_cover
def test_exactly_the_cases_above_the_size_limit_are_skipped_and_counted():
    cell_counts = []

    def function(rows, k, **options):
        cell_counts.append(sum(map(len, rows)))
        return Plain()(rows, k, **options)

    report = conform(function, "valid", suite="quick", cases=50, max_size=24)
    shapes = [Shape.of_request(case.build_request()) for case in cases_for("valid", "quick", 0, 50)]
    assert report.ok
    assert max(cell_counts) == 24
    assert report.coverage.skip_count_by_reason["too large"] == sum(
        shape.cell_count > 24 for shape in shapes
    )


def test_a_size_limit_that_leaves_nothing_is_named(few_cases):
    report = conform(Plain(), cases=0, max_size=1)
    assert report.outcome == "not testable"
    assert "See whether the argument max_size is too low" in str(report)


def test_a_series_is_asked_with_one_start_and_nothing_in_between():
    series = [case for case in cases_for("valid", "quick", 0, 0) if "small-series" in case.name]
    questions = list(make_questions(series, inits=["cao", "huang"]))
    assert [question.case for question in questions] == series
    assert len({question.reference.request["init"] for question in questions}) == 1
    assert len(list(make_questions(series, inits=["nfph", "bfph", "given", "own"]))) == len(series)
