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
def _questions(inits, values, whole):
    def is_kept(number, name):
        return name not in LARGE and not (name.startswith(("random-", "small-")) and number % 4)

    cases = enumerate(cases_for("exact", "quick", 0, RANDOM_CASES))
    return list(questions((c for i, c in cases if whole or is_kept(i, c.name)), inits, values))


def report_on(function, level="paper", inits=USUAL_INITS, values="text", whole=False, **plan):
    """The quick suite. Unless it is asked `whole`: no large vector, and one drawn case in four."""
    levels = {"valid", level} | ({"paper"} if level == "exact" else set())
    asked = [q for q in _questions(tuple(inits), values, whole) if q.case.level in levels]
    return conform(Function(function), asked, Plan(level, "quick", **{"shrink_seconds": 0} | plan))


def clauses(report):
    return [failure.fault.violation.clause for failure in report.failures]
