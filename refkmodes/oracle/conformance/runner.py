"""The conformance runner: ask an implementation each case, and shrink the first failure."""

import time
from collections.abc import Iterable, Sequence
from contextlib import suppress
from dataclasses import replace
from typing import Protocol

from refkmodes.oracle.cases.suites import Case, Message
from refkmodes.oracle.conformance.judge import judge, matching
from refkmodes.oracle.conformance.reference import answers
from refkmodes.oracle.conformance.report import Failure, Report
from refkmodes.oracle.conformance.shrink import shrink
from refkmodes.oracle.verification.verdict import Violation
from refkmodes.paper.ties import ALL_TIES, DEFAULT_TIES, Ties

SHRINK_SECONDS = 8.0  # so that a failing run, too, stays within half a minute


class Breakdown(Exception):
    """No reply came. Only a crash is worth shrinking: the rest is slow, or not about the input."""

    def __init__(self, message: str, crash: bool = False) -> None:
        super().__init__(message)
        self.crash = crash


class Implementation(Protocol):
    def ask(self, request: Message) -> Message:
        """The reply, or a Breakdown."""

    def finish(self) -> None:
        """End this life of it; `ask` starts another. A Breakdown if output is left over."""


def conform(
    implementation: Implementation,
    cases: Iterable[Case],
    level: str,
    seed: int,
    ties: Sequence[Ties] = ALL_TIES,
) -> Report:
    """Run the cases up to the first failure. `seed` is only recorded."""
    report = Report(level, seed, list(ties))
    name, description = "(none)", ""
    for case in cases:
        name, request, description = case.name, case.request, case.description
        expected = answers(request, report.ties or [DEFAULT_TIES])
        try:
            reply = implementation.ask(request)
        except Breakdown as breakdown:
            report.failure = Failure(name, Violation("PROTOCOL", str(breakdown)), request)
            if not breakdown.crash:
                return report
            break
        if reply.get("unsupported"):
            kind = request["op"]
            report.skipped[f"{kind}/{request['init']}" if kind == "cluster" else kind] += 1
        elif violation := judge(request, reply, level, expected):
            report.failure = Failure(name, violation, request, reply)
            break
        else:
            report.passed += 1
            report.clusterings += request["op"] == "cluster" and "error" not in reply
            report.ties = [rules for rules in matching(reply, expected) if rules in report.ties]
    try:
        implementation.finish()
    except Breakdown as breakdown:
        # A spare line shifts every later reply, so it outranks what the judge made of them.
        report.failure = Failure(name, Violation("PROTOCOL", str(breakdown)))
    if report.failure is not None:
        rules = report.ties if level == "exact" else [DEFAULT_TIES]
        narrowed = _narrowed(report.failure, implementation, level, rules)
        report.failure = replace(narrowed, description=description if narrowed.request else "")
    return report


def _narrowed(
    failure: Failure, implementation: Implementation, level: str, ties: Sequence[Ties]
) -> Failure:
    """The same fault on the least input found, tried once more after a fresh start."""
    request = failure.request
    if request is None:
        return failure
    deadline = time.monotonic() + SHRINK_SECONDS

    def attempt(request: Message) -> Failure | None:
        reply = violation = None
        try:
            reply = implementation.ask(request)
        except Breakdown as breakdown:
            violation = Violation("PROTOCOL", str(breakdown)) if breakdown.crash else None
        if reply is not None and not reply.get("unsupported"):
            violation = judge(request, reply, level, answers(request, ties))
        if violation is None or violation.clause != failure.violation.clause:
            return None
        return Failure(failure.case, violation, request, reply, shrunk=True)

    def fails(candidate: Message) -> bool:
        nonlocal failure
        if time.monotonic() > deadline:
            raise TimeoutError
        found = attempt(candidate)
        failure = found or failure
        return found is not None

    if request["op"] == "cluster" and "error" not in answers(request, ties[:1])[ties[0]]:
        with suppress(TimeoutError):
            shrink(request, fails)
    with suppress(Breakdown):
        implementation.finish()
    repeats = attempt(failure.request or request) is not None
    with suppress(Breakdown):
        implementation.finish()
    return replace(failure, repeats=repeats)
