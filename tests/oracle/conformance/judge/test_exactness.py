"""An inexact reply gives way to a real violation, and otherwise names the rule that differs."""

import pytest

from refkmodes import Ties
from refkmodes.oracle.conformance.judge.reply import judge_reply
from refkmodes.oracle.conformance.plan import Plan
from refkmodes.oracle.conformance.reference import Reference
from tests.examples import table
from tests.oracle.habits import DropsEmptyClusters, KeepsCurrent
from tests.oracle.harness import clauses, report_on, report_on_requests, with_changed_result
from tests.plain import Plain

pytestmark = pytest.mark.clause("LEVELS")


class KeepsTiedRows(Plain):
    def choose(self, kind, options, current=None):
        if kind == "cluster" and current in options:
            return current
        return super().choose(kind, options)


class TakesTheFirstValueSeen(Plain):
    def choose(self, kind, options, current=None):
        return options[0] if kind == "value" else super().choose(kind, options)


class TakesAMiddleRow(Plain):
    def choose(self, kind, options, current=None):
        return options[len(options) // 2] if kind == "row" else super().choose(kind, options)


class RefillsEmptyClusters(Plain):
    def update(self, rows, labels, modes):
        updated = super().update(rows, labels, modes)
        return [mode if label in labels else rows[0] for label, mode in enumerate(updated)]


def count_from_one(rows, result):
    return {"labels": [label + 1 for label in result["labels"]]}


@pytest.mark.parametrize(
    ("function", "clause", "words"),
    [
        (KeepsTiedRows(), "TIE-CLUSTER", "a tied row stays in its cluster"),
        (
            TakesTheFirstValueSeen(),
            "TIE-VALUE",
            "first value in order of appearance in the cluster",
        ),
        (TakesAMiddleRow(), "TIE-ROW", "of several equally good rows"),
        (RefillsEmptyClusters(), "EMPTY", "must stay"),
        (DropsEmptyClusters(), "EMPTY", "is dropped"),
        (with_changed_result(count_from_one), "LEVELS", "numbered from 0"),
        (with_changed_result(lambda rows, result: {"cost": None}), "LEVELS", "needs the cost"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_the_rule_that_differs_is_named(function, clause, words):
    report = report_on(function, "exact")
    assert clauses(report) == [clause]
    assert words in str(report)
    assert str(report).endswith("no reply broke a rule of the paper.")


def nfph(rows, k):
    return {"op": "cluster", "rows": table(rows), "k": k, "init": "nfph"}


class WrongCostOnFiveRows(KeepsCurrent):
    def cost(self, rows, labels, modes):
        return -1 if len(rows) == 5 else super().cost(rows, labels, modes)


@pytest.mark.parametrize(
    ("keep_going", "expected"), [(False, ["EQ1"]), (True, ["EQ1", "TIE-VALUE"])]
)
def test_a_later_violation_is_reported_before_an_inexact_reply(keep_going, expected):
    requests = [nfph("a b", k=1), nfph("a a a b c", k=1)]
    options = {"allowed_ties": [Ties()], "keep_going": keep_going, "shrink_seconds": 0}
    report = report_on_requests(WrongCostOnFiveRows(), requests, "exact", **options)
    assert clauses(report) == expected


def test_the_blame_goes_by_the_tie_rules_that_fit_most_replies():
    """The first reply alone fits "least", and so rules out the set that the other two follow."""

    def function(rows, k, **options):
        return Plain("first,lowest,least" if len(rows) == 2 else Ties())(rows, k, **options)

    requests = [nfph("a b", k=1), nfph("a b c", k=1), nfph("a b c d", k=1)]
    (failure,) = report_on_requests(function, requests, "exact", shrink_seconds=0).failures
    assert failure.request == requests[0]
    assert "its mode has 'a', which is not the greatest" in failure.message


def test_a_result_that_shows_no_rule_lists_the_open_choices_on_its_way():
    """From these modes, "c" could join either cluster, and then any of two values could win."""
    request = {"op": "cluster", "rows": table("a b c"), "k": 2, "init": "given"}
    request["modes"] = table("a b")
    reply = {"labels": [0, 0, 1], "modes": table("b c"), "cost": 1}
    (failure,) = judge_reply(
        Reference(request), reply, Plan("exact", allowed_ties=[Ties()])
    ).failures
    assert failure.differs_for_unknown_reason
    assert "(TIE-CLUSTER); equally frequent values in a cluster (TIE-VALUE)" in failure.message
