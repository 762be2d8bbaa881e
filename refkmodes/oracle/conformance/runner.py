"""The conformance runner: ask an implementation each case, and shrink what fails."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass

from refkmodes._run.problem import ignore_progress
from refkmodes.oracle.cases.case import Case, Message, request_shape
from refkmodes.oracle.cases.suites import LEVELS
from refkmodes.oracle.conformance import failures
from refkmodes.oracle.conformance.asking import Breakdown, Implementation, Question, TimedOut
from refkmodes.oracle.conformance.failures import Failure, asked, confirmed
from refkmodes.oracle.conformance.judgement import Fault, Judgement
from refkmodes.oracle.conformance.report import Report
from refkmodes.oracle.verification.verdict import Violation
from refkmodes.paper.ties import ALL_TIES, Ties

_MOST_TIME_OUTS = 3  # even when told to keep going


@dataclass(frozen=True)
class Plan:
    level: str = "paper"
    suite: str | None = "standard"  # None for single cases, which need not add up to anything
    ties: Sequence[Ties] = ALL_TIES
    keep_going: bool = False
    shrink_seconds: float = failures.SHRINK_SECONDS


def conform(
    implementation: Implementation,
    questions: Iterable[Question],
    plan: Plan,
    watch: Callable[[str], object] = ignore_progress,
) -> Report:
    """Run the cases up to the first failure, or all of them to keep going."""
    report = Report(plan.level, plan.suite, plan.keep_going, list(plan.ties))
    found: dict[str, Failure] = {}  # by clause, the smallest case so far
    case, stray = Case("(none)", "", dict), None
    for number, question in enumerate(questions, 1):
        case, request = question.case, question.reference.request
        watch(f"case {number}, {case.name}")
        try:
            reply, judgement = _judged(implementation, question, plan, report.ties, found)
        except Breakdown as breakdown:
            failure = Failure(case, Fault(Violation("PROTOCOL", str(breakdown))), request)
            if not isinstance(breakdown, TimedOut):
                stray = failure
                break
            report.time_outs.append(failure)
            if plan.keep_going and len(report.time_outs) < _MOST_TIME_OUTS:
                continue
            break
        report.evidence.add(question, reply, judgement)
        for fault in judgement.faults:
            report.evidence.faulted_levels.add(max(fault.level, case.level, key=LEVELS.index))
            rules = report.ties if plan.level == "exact" else []
            failure = Failure(case, fault, request, reply, rules)
            found[fault.heading] = min(found.get(fault.heading, failure), failure, key=_size)
        if judgement.faults and not plan.keep_going:
            found = dict(list(found.items())[:1])
            break
        if judgement.ties is not None and not judgement.faults:
            report.ties, report.ties_tested = judgement.ties, True
    else:
        report.complete = True
    try:
        implementation.finish()
    except Breakdown as breakdown:
        # A spare line shifts every later reply, so it outranks what the judge made of them.
        stray, found = Failure(case, Fault(Violation("PROTOCOL", str(breakdown)))), {}

    for heading, failure in found.items():
        watch(f"shrinking {failure.case.name} for {heading}")
        report.failures.append(
            failures.narrowed(failure, implementation, plan.level, plan.shrink_seconds)
        )
    idle = report.evidence.not_clustering() if report.complete and plan.suite else None
    for of_the_run in filter(None, (stray, idle)):
        report.failures.append(of_the_run)
        report.evidence.faults[of_the_run.fault.heading] += 1
        report.evidence.faulted_levels.add("valid")
    report.failures = list(map(failures.saved, report.failures))
    return report


def _judged(
    implementation: Implementation,
    question: Question,
    plan: Plan,
    ties: Sequence[Ties],
    found: dict[str, Failure],
) -> tuple[Message | None, Judgement]:
    reference = question.reference
    # A single case is a replay, and its failure may be one that comes by chance.
    for _ in [1] if plan.suite else failures.tries():
        reply, judgement = asked(implementation, reference, plan.level, ties)
        if judgement.faults:
            break
    size = request_shape(reference.request).work
    if any(f.heading not in found or size < _size(found[f.heading]) for f in judgement.faults):
        judgement = confirmed(reference.request, reply, judgement, plan.level, ties)
    return reply, judgement


def _size(failure: Failure) -> int:
    return request_shape(failure.request or {}).work
