"""The loop that takes a suite through the stages: ask and judge each case, then shrink failures. A
*question* is a case with its request and our own answer (`reference`). A reply is *inexact* if the
paper allows it but it differs from ours, which only the "exact" level forbids. Several sets of tie
rules are allowed, and each reply can rule some out. `_selection` keeps the failures that will be
reported.
"""

from collections.abc import Callable, Iterable, Iterator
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
    """Test the implementation on the questions, and return the report, with its failures shrunk.

    The run ends at the first failure, unless the plan is to keep going. An inexact reply does not
    end it, because a worse failure may follow that shows its cause. Each `TooLarge` counts as a
    skipped case. `report_progress` is called with a few words on what is being done.
    """
    runner = _Runner(implementation, plan, report_progress)
    runner.ask_all(questions)
    runner.finish_implementation()
    runner.rejudge_inexact_replies()
    return runner.shrink_and_report()


class _Runner:
    """The state of one conformance run, while its questions are asked."""

    def __init__(
        self, implementation: Implementation, plan: Plan, report_progress: Callable[[str], object]
    ) -> None:
        """Prepare a run in which nothing has been asked yet. The arguments are `run_suite`'s."""
        self._implementation = implementation
        self._plan = plan
        self._report_progress = report_progress
        self._report = SuiteReport(plan)
        self._selection = FailureSelection(keep_going=plan.keep_going)
        # The plan with only those sets of tie rules that no reply has ruled out.
        self._narrowed_plan = plan
        # A wrong result that an earlier case gave too suggests a cache in the implementation.
        self._case_name_by_result: dict[int, str] = {}
        # The replies on small tables, which are judged again at the end of an exact run.
        self._small_runs = SmallRuns()
        # Set once a program prints something that is not a reply.
        self._stray_output: Failure | None = None
        self._last_case = NO_CASE
        self._most_cells_answered: int | None = None  # None until the first reply

    def ask_all(self, questions: Iterable[Question | TooLarge]) -> None:
        """Ask and judge the questions in order, until a failure or a late reply ends the run.

        The report is marked as complete only if the run was not ended in that way.
        """
        for number, question in enumerate(questions, start=1):
            if isinstance(question, TooLarge):
                self._report.coverage.skipped[TOO_LARGE] += 1
                continue
            self._report_progress(f"case {number}, {question.case.name}")
            self._last_case = question.case
            try:
                self._record(question, self._judge(question))
            except LateReplyError as error:
                self._record_late_reply(_protocol_failure(error, question))
            except StrayOutputError as error:
                self._stray_output = _protocol_failure(error, question)
            if self._must_stop():
                return
        self._report.complete = True

    def finish_implementation(self) -> None:
        """End the implementation. If it wrote more lines than replies, report only that."""
        try:
            self._implementation.finish()
        except StrayOutputError as error:
            self._stray_output = Failure("PROTOCOL", str(error), case=self._last_case)
            # After a stray line each reply was paired with the wrong request, so no verdict holds.
            self._selection.clear()

    def rejudge_inexact_replies(self) -> None:
        """Replace the selected failures that are inexact replies on small tables with better ones.

        Such a reply was compared with the tie rules that the earlier replies had left, which by a
        coincidence may not be those that the author meant. Now all the replies on small tables
        are compared with the one set of tie rules that fits most of them.
        """
        selected = self._selection.kept
        outdated = [
            failure
            for failure in selected
            if failure.level == "exact" and self._small_runs.includes(failure)
        ]
        if not outdated:
            return
        replacements = list(self._small_runs.find_inexact_replies(self._plan))
        others = [failure for failure in selected if failure not in outdated]
        self._selection.clear()
        for failure in replacements + others:
            self._selection.offer(failure)

    def shrink_and_report(self) -> SuiteReport:
        """Shrink the selected failures, add those of the run as a whole, and return the report."""
        failures = list(map(self._investigate, self._selection.choose()))
        with suppress(NoReplyError):
            self._implementation.finish()  # Shrinking has started it again.
        for failure in self._list_failures_of_whole_run():
            self._report.coverage.record_failure(failure)
            failures.append(failure)

        failures.sort(key=lambda failure: failure.is_only_inexact)  # Inexact replies come last.
        for failure in failures:
            can_be_shown = is_short(failure.request or {})
            self._report.failures.append(failure if can_be_shown else save_request(failure))
        return self._report

    def _list_failures_of_whole_run(self) -> Iterator[Failure]:
        """Yield the failures that no single reply shows: stray output, and many empty clusters."""
        if self._stray_output is not None:
            yield self._stray_output
        ran_whole_suite = self._report.complete and not self._plan.is_single_case
        if ran_whole_suite and (failure := self._report.coverage.check_clusters_are_filled()):
            yield failure

    def _investigate(self, failure: Failure) -> Failure:
        """Return the failure shrunk, with its likely cause as the first hint if one is found.

        No cause is sought for a failure that does not repeat when its request is sent alone.
        """
        clause = failure.scorecard_clause
        self._report_progress(f"shrinking {failure.case.name} for {clause}")
        shrunk = shrink_failure(failure, self._implementation, self._plan)
        if not shrunk.repeats:
            return shrunk
        self._report_progress(f"looking for the cause of {clause}")
        coverage = self._report.coverage
        cause = suggest_cause(shrunk, failure, self._implementation, self._plan, coverage)
        return shrunk if cause is None else replace(shrunk, hints=[cause, *shrunk.hints])

    def _judge(self, question: Question) -> CaseResult:
        """Send one question, and return what its reply shows.

        Our own answers come from a fast engine. No reported failure may rest on that alone, so
        such a reply is judged again with the paper's engine, which is plain but slow.
        """
        result = self._ask(question.reference)
        if not self._needs_confirmation(question.case, result):
            return result
        request = question.reference.request
        return judge_with_paper_engine(request, result.reply or {}, self._narrowed_plan)

    def _record(self, question: Question, result: CaseResult) -> None:
        """Add the result of one question to the report's totals and to the state of the run."""
        self._report.coverage.record(question, result)
        if result.failures:
            self._record_failures(question.case, result)
        else:
            self._record_pass(question.case, result)

        # These two serve later: to advise on a late reply, and to judge inexact replies again.
        cell_count = Shape.of_request(question.reference.request).cell_count
        self._most_cells_answered = max(self._most_cells_answered or 0, cell_count)
        if self._plan.level == "exact" and result.reply is not None:
            self._small_runs.record(question, result.reply)

    def _ask(self, reference: Reference) -> CaseResult:
        """Send `reference.request`, and return what its reply shows.

        A case is run alone in order to repeat a failure, which may come only by chance. So it is
        then sent until it fails, or the limit on tries is reached.
        """
        if not self._plan.is_single_case:
            return ask_and_judge(self._implementation, reference, self._narrowed_plan)
        for _ in generate_try_numbers():
            result = ask_and_judge(self._implementation, reference, self._narrowed_plan)
            if result.failures:
                break
        return result

    def _needs_confirmation(self, case: Case, result: CaseResult) -> bool:
        """Return whether a reply's failures depend on our own answer, and may be reported."""
        if not any(failure.rests_on_reference for failure in result.failures):
            return False
        # The selection looks at a failure's case, which is not filled in yet.
        failures = [replace(failure, case=case) for failure in result.failures]
        return any(map(self._selection.would_keep, failures))

    def _record_failures(self, case: Case, result: CaseResult) -> None:
        """Offer the failures of one reply to the selection.

        Each gets what shrinking needs to know: its case, the tie rules that it was held to (none
        below the exact level), and the name of an earlier case that passed with the same result, if
        there is one.
        """
        ties = self._narrowed_plan.ties if self._plan.level == "exact" else ()
        same_reply_as = self._case_name_by_result.get(_hash_result(result.reply or {}))
        # The first failure is the earliest cause. The rest matter only for a full scorecard.
        failures = result.failures if self._plan.keep_going else result.failures[:1]
        for failure in failures:
            completed = replace(failure, case=case, ties=ties, same_reply_as=same_reply_as)
            self._selection.offer(completed)

    def _record_pass(self, case: Case, result: CaseResult) -> None:
        """Note which case gave this result, and keep only the sets of tie rules that give it."""
        if result.is_finished_run:
            self._case_name_by_result[_hash_result(result.reply or {})] = case.name
        if result.matching_ties is not None:  # It is None if the reply was not compared with ours.
            self._report.ties = result.matching_ties
            self._narrowed_plan = replace(self._plan, ties=result.matching_ties)

    def _record_late_reply(self, late: Failure) -> None:
        """Add a request whose reply was late to the report, with advice on what to do."""
        late_cells = late.shape.cell_count
        answered_cells = self._most_cells_answered
        advice = ["That proves no fault."]
        if answered_cells is None:
            advice.append("No reply came at all: end each one with a newline, and flush it.")
        elif answered_cells >= late_cells:
            advice.append("Tables as large were answered in time, so look for an endless loop.")

        # The suggested limit excludes the late table, and any above those answered in time.
        size_limit = late_cells - 1
        if answered_cells is not None:
            size_limit = min(size_limit, answered_cells)
        terms = self._plan.terms
        max_size = (
            terms.option("max_size", size_limit) if size_limit > 0 else terms.option("max_size")
        )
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
