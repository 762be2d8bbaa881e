"""The runner for tests, with the cases and their expected answers made once for all of them."""

import shutil
from functools import cache

import pytest

from refkmodes.oracle.cases import vectors
from refkmodes.oracle.cases.suites import RANDOM_CASES, cases_for
from refkmodes.oracle.conformance.asking import USUAL_INITS, questions
from refkmodes.oracle.conformance.callables import Function
from refkmodes.oracle.conformance.runner import Plan, conform

needs_compiler = pytest.mark.skipif(not shutil.which("cc"), reason="there is no C compiler")
LARGE = {v["name"] for v in vectors.load_vectors() if vectors.kind_of(v) == "large"}


@cache
def _questions(inits, values):
    return list(questions(cases_for("exact", "quick", 0, RANDOM_CASES), inits, values))


def report_on(function, level="paper", inits=USUAL_INITS, values="text", large=False, **plan):
    """The quick suite. Its large vectors take most of the time, so they come on request."""
    levels = {"valid", level} | ({"paper"} if level == "exact" else set())
    asked = [
        q
        for q in _questions(tuple(inits), values)
        if q.case.level in levels and (large or q.case.name not in LARGE)
    ]
    return conform(Function(function), asked, Plan(level, "quick", **{"shrink_seconds": 0} | plan))


def clauses(report):
    return [failure.fault.violation.clause for failure in report.failures]
