"""The loop that takes a suite through the stages: ask and judge each case, then shrink failures."""

from collections.abc import Callable, Iterable
from dataclasses import replace

from refkmodes.oracle.cases.case import Shape
from refkmodes.oracle.conformance.ask import Question, TooLarge
from refkmodes.oracle.conformance.connect.implementation import (
    Implementation,
    LateReplyError,
    StrayOutputError,
)
from refkmodes.oracle.conformance.judge.reply import ask_and_judge, judge_with_paper_engine
from refkmodes.oracle.conformance.plan import Plan
from refkmodes.oracle.conformance.reference import Reference
from refkmodes.oracle.conformance.report.coverage import TOO_LARGE
from refkmodes.oracle.conformance.report.failure_text import is_short, save_request
from refkmodes.oracle.conformance.report.suite_report import SuiteReport
from refkmodes.oracle.conformance.results import NO_CASE, CaseResult, Failure
from refkmodes.oracle.conformance.shrink.failure import count_tries, shrink_failure

# Even a run that is told to keep going ends after this many late replies, as each takes long.
_MAX_TIME_OUTS = 3


def run_suite(
    implementation: Implementation,
    questions: Iterable[Question | TooLarge],
    plan: Plan,
    report_progress: Callable[[str], object] = lambda status: None,
) -> SuiteReport:
    """Ask the questions up to the first failure, or all of them if the plan is to keep going.

    Returns the report, with its failures shrunk. `report_progress` is called with a few words
    on what is being done.
    """
    runner = _Runner(implementation, plan, report_progress)
    runner.ask_all(questions)
    runner.check_for_spare_output()
    return runner.shrink_and_report()


class _Runner:
    """The state of one conformance run, while its questions are asked."""

    def __init__(
        self, implementation: Implementation, plan: Plan, report_progress: Callable[[str], object]
    ) -> None:
        self._implementation = implementation
        self._plan = plan  # Its tie rules are narrowed down to those that give every reply.
        self._report_progress = report_progress
        self._report = SuiteReport(plan)
        self._smallest_failures: dict[str, Failure] = {}  # by the clause on the scorecard
        self._stray_output: Failure | None = None
        self._last_case = NO_CASE
        self._most_cells_answered: int | None = None  # None until the first reply

    def ask_all(self, questions: Iterable[Question | TooLarge]) -> None:
        """Ask and judge the questions in order, until there is a reason to stop."""
        for number, question in enumerate(questions, start=1):
            if isinstance(question, TooLarge):
                self._report.coverage.skipped[TOO_LARGE] += 1
                continue
            self._report_progress(f"case {number}, {question.case.name}")
            self._last_case = question.case
            try:
                self._record(question, self._ask(question.reference))
            except LateReplyError as error:
                self._record_late_reply(_protocol_failure(error, question))
            except StrayOutputError as error:
                self._stray_output = _protocol_failure(error, question)
            if self._must_stop():
                return
        self._report.complete = True

    def check_for_spare_output(self) -> None:
        """End the implementation, and note if it wrote more lines than there were requests."""
        try:
            self._implementation.finish()
        except StrayOutputError as error:
            self._stray_output = Failure("PROTOCOL", str(error), case=self._last_case)
            # A spare line shifts every later reply, so the other failures cannot be trusted.
            self._smallest_failures.clear()

    def shrink_and_report(self) -> SuiteReport:
        """Shrink the failures of single cases, add those of the run, and return the report."""
        report = self._report
        failures = []
        for clause, failure in self._smallest_failures.items():
            self._report_progress(f"shrinking {failure.case.name} for {clause}")
            failures.append(shrink_failure(failure, self._implementation, report.plan))

        failures_of_the_run = [self._stray_output]
        if report.complete and report.plan.suite is not None:
            failures_of_the_run.append(report.coverage.check_clusters_are_filled())
        for failure in filter(None, failures_of_the_run):
            report.coverage.record_failure(failure)
            failures.append(failure)

        for failure in failures:
            can_be_shown = is_short(failure.request or {})
            report.failures.append(failure if can_be_shown else save_request(failure))
        return report

    def _ask(self, reference: Reference) -> CaseResult:
        """Send `reference.request`, and return what its reply shows."""
        # A single case is a replay. It is repeated, in case its failure comes only by chance.
        is_replay = self._plan.suite is None
        for _ in count_tries():
            result = ask_and_judge(self._implementation, reference, self._plan)
            if result.failures or not is_replay:
                break
        # The paper's code is slow, so it confirms only what may end up in the report.
        may_be_reported = any(map(self._is_smallest_so_far, result.failures))
        rests_on_reference = any(failure.rests_on_reference for failure in result.failures)
        if may_be_reported and rests_on_reference and result.reply is not None:
            return judge_with_paper_engine(reference.request, result.reply, self._plan)
        return result

    def _record(self, question: Question, result: CaseResult) -> None:
        """Count the result, keep its failures if they are the smallest, and narrow the ties."""
        self._report.coverage.record(question, result)
        cell_count = Shape.of_request(question.reference.request).cell_count
        self._most_cells_answered = max(self._most_cells_answered or 0, cell_count)
        ties = self._plan.ties if self._plan.level == "exact" else ()
        # The first failure is the earliest cause. The rest matter only for a full scorecard.
        failures = result.failures if self._plan.keep_going else result.failures[:1]
        for failure in filter(self._is_smallest_so_far, failures):
            kept = replace(failure, case=question.case, ties=ties)
            self._smallest_failures[failure.scorecard_clause] = kept
        if result.matching_ties is not None and not result.failures:
            self._report.ties = result.matching_ties
            self._plan = replace(self._plan, ties=result.matching_ties)

    def _record_late_reply(self, late: Failure) -> None:
        """Add a request whose reply was late to the report, with advice on what to do."""
        cell_count = late.shape.cell_count
        advice = ["That proves no fault."]
        if self._most_cells_answered is None:
            advice.append("No reply came at all: end each one with a newline, and flush it.")
        elif cell_count <= self._most_cells_answered:
            advice.append("Tables as large were answered in time, so look for an endless loop.")
        terms = self._plan.terms
        max_size = terms.option("max_size", cell_count - 1 if cell_count > 1 else None)
        advice.append(
            f"If it is only slow, skip tables this large with {max_size}, or allow more time "
            f"with {terms.option('timeout')}."
        )
        self._report.time_outs.append(replace(late, hints=[" ".join(advice)]))

    def _is_smallest_so_far(self, failure: Failure) -> bool:
        earlier = self._smallest_failures.get(failure.scorecard_clause)
        return earlier is None or failure.shape.work < earlier.shape.work

    def _must_stop(self) -> bool:
        """Return whether the remaining questions should be left unasked."""
        if self._stray_output is not None:
            return True
        if self._plan.keep_going:
            return len(self._report.time_outs) >= _MAX_TIME_OUTS
        return bool(self._smallest_failures or self._report.time_outs)


def _protocol_failure(error: Exception, question: Question) -> Failure:
    return Failure("PROTOCOL", str(error), case=question.case, request=question.reference.request)
