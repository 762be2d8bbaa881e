"""The loop that takes a suite through the stages: ask and judge each case, then shrink failures."""

from collections.abc import Callable, Iterable
from contextlib import suppress
from dataclasses import replace

from refkmodes.oracle.cases.case import Case, Message, Shape
from refkmodes.oracle.conformance.ask import Question, TooLarge
from refkmodes.oracle.conformance.causes.search import suggest_cause
from refkmodes.oracle.conformance.connect.implementation import (
    Implementation,
    LateReplyError,
    NoReplyError,
    StrayOutputError,
)
from refkmodes.oracle.conformance.judge.closest_ties import SmallRuns
from refkmodes.oracle.conformance.judge.reply import ask_and_judge, judge_with_paper_engine
from refkmodes.oracle.conformance.plan import Plan
from refkmodes.oracle.conformance.reference import Reference
from refkmodes.oracle.conformance.report.coverage import TOO_LARGE
from refkmodes.oracle.conformance.report.failure_text import is_short, save_request
from refkmodes.oracle.conformance.report.suite_report import SuiteReport
from refkmodes.oracle.conformance.results import NO_CASE, CaseResult, Failure
from refkmodes.oracle.conformance.selection import FailureSelection
from refkmodes.oracle.conformance.shrink.failure import generate_try_numbers, shrink_failure

# Even a run that is told to keep going ends after this many late replies, as each takes long.
_MAX_TIME_OUTS = 3


def run_suite(
    implementation: Implementation,
    questions: Iterable[Question | TooLarge],
    plan: Plan,
    report_progress: Callable[[str], object] = lambda status: None,
) -> SuiteReport:
    """Ask the questions up to the first failure, or all of them if the plan is to keep going.

    A reply that is legal but not exact does not end the run, because a real violation may follow
    that shows its cause.

    Returns the report, with its failures shrunk. `report_progress` is called with a few words
    on what is being done.
    """
    runner = _Runner(implementation, plan, report_progress)
    runner.ask_all(questions)
    runner.check_for_spare_output()
    runner.reconsider_inexact_replies()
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
        self._selection = FailureSelection(keep_going=plan.keep_going)
        # The cases that passed, by a hash of their results. A cache gives such a result again.
        self._case_name_by_result: dict[int, str] = {}
        self._small_runs = SmallRuns()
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
                self._process(question)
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
            self._selection = FailureSelection(keep_going=self._plan.keep_going)

    def reconsider_inexact_replies(self) -> None:
        """Replace the inexact replies that were kept from small runs, by judging those runs again.

        Each was judged by the tie rules that the replies before it allowed. Now that all replies
        are in, they are judged by the one set of tie rules that fits most of them.
        """
        kept = self._selection.kept
        outdated = [
            failure
            for failure in kept
            if failure.level == "exact" and self._small_runs.includes(failure)
        ]
        if not outdated:
            return
        self._selection = FailureSelection(keep_going=self._plan.keep_going)
        for failure in self._small_runs.find_inexact_replies(self._report.plan):
            self._selection.offer(failure)
        for failure in kept:
            if failure not in outdated:
                self._selection.offer(failure)

    def shrink_and_report(self) -> SuiteReport:
        """Shrink the failures of single cases, add those of the run, and return the report."""
        report = self._report
        failures = list(map(self._investigate, self._selection.choose()))
        with suppress(NoReplyError):
            self._implementation.finish()

        failures_of_the_run = [self._stray_output]
        if report.complete and report.plan.suite is not None:
            failures_of_the_run.append(report.coverage.check_clusters_are_filled())
        for failure in filter(None, failures_of_the_run):
            report.coverage.record_failure(failure)
            failures.append(failure)

        failures.sort(key=lambda failure: failure.is_only_inexact)
        for failure in failures:
            can_be_shown = is_short(failure.request or {})
            report.failures.append(failure if can_be_shown else save_request(failure))
        return report

    def _investigate(self, failure: Failure) -> Failure:
        """Return the failure shrunk, with its likely cause if a replay finds one.

        No cause is sought for a failure that does not repeat when its request is sent alone.
        """
        plan = self._report.plan
        self._report_progress(f"shrinking {failure.case.name} for {failure.scorecard_clause}")
        shrunk = shrink_failure(failure, self._implementation, plan)
        if not shrunk.repeats:
            return shrunk
        self._report_progress(f"looking for the cause of {failure.scorecard_clause}")
        cause = suggest_cause(shrunk, failure, self._implementation, plan, self._report.coverage)
        return shrunk if cause is None else replace(shrunk, hints=[cause, *shrunk.hints])

    def _process(self, question: Question) -> None:
        """Send one question, judge the reply, and add what it shows to the state of the run."""
        result = self._ask(question.reference)
        if self._needs_confirmation(question.case, result):
            request = question.reference.request
            result = judge_with_paper_engine(request, result.reply or {}, self._plan)

        self._report.coverage.record(question, result)
        cell_count = Shape.of_request(question.reference.request).cell_count
        self._most_cells_answered = max(self._most_cells_answered or 0, cell_count)
        if self._plan.level == "exact" and result.reply is not None:
            self._small_runs.record(question, result.reply)
        if result.failures:
            self._record_failures(question.case, result)
        else:
            self._record_pass(question.case, result)

    def _ask(self, reference: Reference) -> CaseResult:
        """Send `reference.request`, and return what its reply shows.

        When one case is run alone to repeat a failure, it is sent until it fails or enough tries
        have passed, since that failure may come only by chance.
        """
        is_single_case = self._plan.suite is None
        for _ in generate_try_numbers():
            result = ask_and_judge(self._implementation, reference, self._plan)
            if result.failures or not is_single_case:
                break
        return result

    def _needs_confirmation(self, case: Case, result: CaseResult) -> bool:
        """Return whether a reply must be judged again, against the paper's plain code.

        No reported failure may rest on our fast engine alone. But the plain code is slow, so it
        is spared the failures that would not be reported anyway.
        """
        failures = [replace(failure, case=case) for failure in result.failures]
        uses_our_engine = any(failure.rests_on_reference for failure in failures)
        return uses_our_engine and any(map(self._selection.would_keep, failures))

    def _record_failures(self, case: Case, result: CaseResult) -> None:
        """Offer the failures of one reply for the report, with what shrinking them will need."""
        ties = self._plan.ties if self._plan.level == "exact" else ()
        same_reply_as = self._case_name_by_result.get(_hash_result(result.reply or {}))
        # The first failure is the earliest cause. The rest matter only for a full scorecard.
        failures = result.failures if self._plan.keep_going else result.failures[:1]
        for failure in failures:
            completed = replace(failure, case=case, ties=ties, same_reply_as=same_reply_as)
            self._selection.offer(completed)

    def _record_pass(self, case: Case, result: CaseResult) -> None:
        """Remember a correct result, and rule out the sets of tie rules that do not give it."""
        is_finished_run = result.filled_cluster_count > 0
        if is_finished_run:
            self._case_name_by_result[_hash_result(result.reply or {})] = case.name
        if result.matching_ties is not None:
            self._report.ties = result.matching_ties
            self._plan = replace(self._plan, ties=result.matching_ties)

    def _record_late_reply(self, late: Failure) -> None:
        """Add a request whose reply was late to the report, with advice on what to do."""
        advice = ["That proves no fault."]
        size_limit = late.shape.cell_count - 1
        if self._most_cells_answered is None:
            advice.append("No reply came at all: end each one with a newline, and flush it.")
        elif self._most_cells_answered > size_limit:
            advice.append("Tables as large were answered in time, so look for an endless loop.")
        else:
            size_limit = self._most_cells_answered  # This size is known to be answered in time.
        terms = self._plan.terms
        max_size = terms.option("max_size", size_limit if size_limit > 0 else None)
        advice.append(
            f"If it is only slow, skip the large tables with {max_size}, or allow more time "
            f"with {terms.option('timeout')}."
        )
        self._report.time_outs.append(replace(late, hints=[" ".join(advice)]))

    def _must_stop(self) -> bool:
        """Return whether the remaining questions should be left unasked."""
        if self._stray_output is not None:
            return True
        if self._plan.keep_going:
            return len(self._report.time_outs) >= _MAX_TIME_OUTS
        return self._selection.has_real_violation or bool(self._report.time_outs)


def _hash_result(reply: Message) -> int:
    """Return a hash of a reply's labels, modes and seeds, in whatever form it has them."""
    return hash(repr([reply.get("labels"), reply.get("modes"), reply.get("seeds")]))


def _protocol_failure(error: Exception, question: Question) -> Failure:
    return Failure("PROTOCOL", str(error), case=question.case, request=question.reference.request)
