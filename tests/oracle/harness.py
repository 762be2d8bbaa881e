"""Run the oracle on a function, with the cases and our answers made once for all the tests."""

import shutil
from functools import cache

import pytest

from refkmodes.oracle.cases import vectors
from refkmodes.oracle.cases.case import Case
from refkmodes.oracle.cases.suites import RANDOM_CASE_COUNT, cases_for
from refkmodes.oracle.conformance.ask import DEFAULT_INITS, make_questions
from refkmodes.oracle.conformance.connect.function import Function
from refkmodes.oracle.conformance.plan import Plan
from refkmodes.oracle.conformance.runner import run_suite
from tests.plain import Plain

needs_compiler = pytest.mark.skipif(not shutil.which("cc"), reason="there is no C compiler")
LARGE_VECTORS = {
    vector["name"] for vector in vectors.load_vectors() if vectors.kind_of(vector) == "large"
}


def report_on(function, level="paper", inits=DEFAULT_INITS, values="text", whole=False, **options):
    """Return the report on a sample of the quick suite, or on all of it if `whole` is true.

    `options` are those of `Plan`. Failures are not shrunk unless they give `shrink_seconds`.
    """
    plan = Plan(level, "quick", **{"shrink_seconds": 0} | options)
    questions = _make_quick_questions(tuple(inits), values, whole)
    asked = [question for question in questions if plan.includes_level(question.case.level)]
    return run_suite(Function(function), asked, plan)


def report_on_requests(function, requests, level="paper", **options):
    """Return the report on these requests alone, each in a case of its own."""
    cases = [Case("case", "Its purpose.", request.copy) for request in requests]
    inits = [request["init"] for request in requests]
    plan = Plan(level, "quick", **options)
    return run_suite(Function(function), make_questions(cases, inits), plan)


def clauses(report):
    return [failure.clause for failure in report.failures]


def with_changed_result(change):
    """Return a correct implementation, with its result updated by `change(rows, result)`."""

    def function(rows, k, **options):
        result = Plain()(rows, k, **options)
        return result | change(rows, result)

    return function


@cache
def _make_quick_questions(inits, values, whole):
    cases = list(cases_for("exact", "quick", 0, RANDOM_CASE_COUNT))
    if not whole:
        cases = [case for number, case in enumerate(cases) if _is_in_sample(number, case.name)]
    return list(make_questions(cases, inits, values))


def _is_in_sample(number, name):
    """Leave out the large vectors, and three in four of the generated cases."""
    if name.startswith(("random-", "small-")):
        return number % 4 == 0
    return name not in LARGE_VECTORS
