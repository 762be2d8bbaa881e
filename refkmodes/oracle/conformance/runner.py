"""Test an implementation: send each question, judge the reply, then *shrink* the failures to small
inputs. A *question* is a test case with its request and our own answer (`reference`), and a `Plan`
holds the options. A reply is *inexact* if the paper allows it but it differs from ours, which only
the "exact" level forbids. Our reply depends on the rules for breaking ties. Several sets of those
are allowed, and `_narrowed_plan` is the plan with only the sets that fit all passed replies so far.
`_selection` is offered every failure, and keeps one of each kind for the report.
"""

from collections.abc import Callable, Iterable, Iterator
from contextlib import suppress
from dataclasses import replace

from refkmodes.oracle.cases.case import Case, Shape
from refkmodes.oracle.conformance.ask import Question, TooLarge
from refkmodes.oracle.conformance.causes.search import suggest_cause
from refkmodes.oracle.conformance.connect.implementation import (
    Implementation,
    LateReplyError,
    NoReplyError,
    StrayOutputError,
)
from refkmodes.oracle.conformance.judge.closest_ties import SmallTableReplies
from refkmodes.oracle.conformance.judge.reply import ask_and_judge, judge_with_paper_engine
from refkmodes.oracle.conformance.plan import Plan
from refkmodes.oracle.conformance.reference import Reference
from refkmodes.oracle.conformance.report.coverage import TOO_LARGE
from refkmodes.oracle.conformance.report.failure_text import is_short, save_request
from refkmodes.oracle.conformance.report.suite_report import SuiteReport
from refkmodes.oracle.conformance.results import NO_CASE, CaseResult, Failure
from refkmodes.oracle.conformance.selection import FailureSelection, choose_failures
from refkmodes.oracle.conformance.shrink.failure import generate_try_numbers, shrink_failure
from refkmodes.oracle.conformance.terms import Terms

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
    failures = [runner.investigate(failure) for failure in runner.list_failures_to_report()]
    # Investigating sends more requests, which starts a program again, so it must be ended again.
    with suppress(NoReplyError):  # The verdict is settled, so a fault at this point is ignored.
        implementation.finish()
    return runner.build_report(failures)


class _Runner:
    """The state of one conformance run, while its questions are asked."""

    def __init__(
        self, implementation: Implementation, plan: Plan, report_progress: Callable[[str], object]
    ) -> None:
        """Prepare a test with the options `plan`. `report_progress` will get each new status."""
        self._implementation = implementation
        self._plan = plan
        self._narrowed_plan = plan  # No set of tie rules is ruled out yet.
        self._report_progress = report_progress

        # What the test finds.
        self._report = SuiteReport(plan)
        self._selection = FailureSelection(keep_going=plan.keep_going)
        self._stray_output: Failure | None = None  # set if a program prints what is not a reply

        # What is remembered only to explain a failure.
        self._last_case = NO_CASE
        self._passed_case_by_result_hash: dict[int, str] = {}  # The values are the cases' names.
        self._small_table_replies = SmallTableReplies()
        self._most_cells_answered: int | None = None  # of any table, or None before the first reply

    def ask_all(self, questions: Iterable[Question | TooLarge]) -> None:
        """Ask the questions in order and record the results. Skip those that are too large.

        If nothing ends the test early, the report is marked as complete.
        """
        keep_going = self._plan.keep_going
        for number, question in enumerate(questions, start=1):
            if isinstance(question, TooLarge):
                self._report.coverage.skipped[TOO_LARGE] += 1
                continue
            self._report_progress(f"case {number}, {question.case.name}")
            self._last_case = question.case
            try:
                result = self._ask(question)
            except StrayOutputError as error:  # The program printed something that is not a reply.
                self._stray_output = _protocol_failure(error, question)
                return
            except LateReplyError as error:
                self._record_time_out(_protocol_failure(error, question))
                if not keep_going or len(self._report.time_outs) >= _MAX_TIME_OUTS:
                    return
            else:
                self._record(question, result)
                if not keep_going and self._selection.has_worse_than_inexact:
                    return
        self._report.complete = True

    def finish_implementation(self) -> None:
        """Stop the implementation, and record a failure if it printed more lines than replies.

        That failure replaces all those selected so far. After an extra line, each reply was paired
        with the wrong request, so they prove nothing.
        """
        try:
            self._implementation.finish()
        except StrayOutputError as error:
            self._selection.clear()
            self._stray_output = Failure("PROTOCOL", str(error), case=self._last_case)

    def list_failures_to_report(self) -> list[Failure]:
        """Return the failed replies that the report will show, the most serious first."""
        # Only now that all replies are in can we tell which tie rules the author meant to follow.
        failures = self._small_table_replies.rejudge(self._selection.kept, self._plan)
        return choose_failures(failures, keep_going=self._plan.keep_going)

    def investigate(self, failure: Failure) -> Failure:
        """Return the failure shrunk, with its likely cause as the first hint if one is found."""
        clause = failure.scorecard_clause  # the name of the broken rule, such as "LOOP"
        self._report_progress(f"shrinking {failure.case.name} for {clause}")
        shrunk = shrink_failure(failure, self._implementation, self._plan)
        if not shrunk.repeats:  # It did not fail when sent again, so no cause can be tested.
            return shrunk
        self._report_progress(f"looking for the cause of {clause}")
        cause = suggest_cause(
            shrunk,
            original=failure,
            implementation=self._implementation,
            plan=self._plan,
            coverage=self._report.coverage,  # what the implementation has passed
        )
        if cause is None:
            return shrunk
        return replace(shrunk, hints=[cause, *shrunk.hints])

    def build_report(self, reply_failures: list[Failure]) -> SuiteReport:
        """Return the report, with the failures of single replies and those of the whole test."""
        failures = list(reply_failures)  # These were counted when their replies came.
        for failure in self._find_overall_failures():
            self._report.coverage.record_failure(failure)
            failures.append(failure)
        failures.sort(key=lambda failure: failure.is_only_inexact)  # Inexact replies come last.
        self._report.failures = [_save_request_if_long(failure) for failure in failures]
        return self._report

    def _find_overall_failures(self) -> Iterator[Failure]:
        """Yield the failures that no single reply shows: stray output, and many empty clusters."""
        if self._stray_output is not None:
            yield self._stray_output
        ran_whole_suite = self._report.complete and not self._plan.is_single_case
        if ran_whole_suite and (failure := self._report.coverage.check_clusters_are_filled()):
            yield failure

    def _ask(self, question: Question) -> CaseResult:
        """Send one question, and return which clauses of the spec its reply passed or failed."""
        plan = self._narrowed_plan
        if plan.is_single_case:  # The user is replaying a failure, which may come only by chance.
            result = _ask_until_failure(self._implementation, question.reference, plan)
        else:
            result = ask_and_judge(self._implementation, question.reference, plan)

        # Our own answer comes from our fast engine, which could have a bug itself. So before the
        # report blames a reply for differing from it, the paper's plain, slow code is asked.
        relies_on_our_answer = any(failure.rests_on_reference for failure in result.failures)
        if relies_on_our_answer and self._may_be_reported(question.case, result.failures):
            return judge_with_paper_engine(question.reference.request, result.reply or {}, plan)
        return result

    def _may_be_reported(self, case: Case, failures: list[Failure]) -> bool:
        """Return whether the selection would keep any of these failures of `case`."""
        return any(self._selection.would_keep(replace(failure, case=case)) for failure in failures)

    def _record(self, question: Question, result: CaseResult) -> None:
        """Record a question that was answered in time, whether its reply passed or failed."""
        self._report.coverage.record(question, result)  # the counts of cases and clauses
        if result.failures:
            self._record_failures(question.case, result)
        else:
            self._record_pass(question.case, result)

        # If a later reply is late, this is the size limit that the report will suggest.
        cell_count = Shape.of_request(question.reference.request).cell_count
        self._most_cells_answered = max(self._most_cells_answered or 0, cell_count)
        # At the end, these replies show which tie rules an inexact implementation is closest to.
        if self._plan.level == "exact" and result.reply is not None:
            self._small_table_replies.store_if_small(question, result.reply)

    def _record_failures(self, case: Case, result: CaseResult) -> None:
        """Offer the failures of one reply for the report: the first, or all with `keep_going`."""
        failures = result.failures if self._plan.keep_going else result.failures[:1]
        # Only the exact level requires a reply to fit the same tie rules as the earlier ones.
        required_ties = self._narrowed_plan.ties if self._plan.level == "exact" else ()
        # If an earlier case passed with this very result, the implementation may have cached it.
        earlier_case_name = self._passed_case_by_result_hash.get(_hash_result(result))
        for failure in failures:
            self._selection.offer(
                replace(failure, case=case, ties=required_ties, same_reply_as=earlier_case_name)
            )

    def _record_pass(self, case: Case, result: CaseResult) -> None:
        """Note which case gave this result, and keep only the sets of tie rules that give it."""
        if result.is_finished_run:
            self._passed_case_by_result_hash[_hash_result(result)] = case.name
        if result.matching_ties is not None:  # It is None if the reply was not compared with ours.
            self._report.ties = result.matching_ties
            self._narrowed_plan = replace(self._plan, ties=result.matching_ties)

    def _record_time_out(self, late: Failure) -> None:
        """Add a request whose reply was late to the report, with advice on what to do."""
        late_cells = late.shape.cell_count
        advice = _advise_on_late_reply(late_cells, self._most_cells_answered, self._plan.terms)
        self._report.time_outs.append(replace(late, hints=[advice]))


def _ask_until_failure(
    implementation: Implementation, reference: Reference, plan: Plan
) -> CaseResult:
    """Send `reference.request` again and again, and return the result of the last try.

    The tries end at the first reply that fails, or at a limit on their number and total time.
    """
    for _ in generate_try_numbers():  # 1, 2, 3 and so on up to that limit, and always at least 1
        result = ask_and_judge(implementation, reference, plan)
        if result.failures:
            break
    return result


def _advise_on_late_reply(late_cells: int, most_cells_answered: int | None, terms: Terms) -> str:
    """Return advice for the author of a program that did not reply in time.

    `late_cells` is the size of that request's table. `most_cells_answered` is the size of the
    largest table that got a reply in time, or None if none did. `terms` spells the options.
    """
    sentences = ["That proves no fault."]
    if most_cells_answered is None:
        sentences.append("No reply came at all: end each one with a newline, and flush it.")
    elif most_cells_answered >= late_cells:
        sentences.append("Tables as large were answered in time, so look for an endless loop.")
    max_size = terms.option("max_size", _suggest_max_size(late_cells, most_cells_answered))
    sentences.append(
        f"If it is only slow, skip the large tables with {max_size}, or allow more time "
        f"with {terms.option('timeout')}."
    )
    return " ".join(sentences)


def _suggest_max_size(late_cells: int, most_cells_answered: int | None) -> int | None:
    """Return a limit on a table's cells that should avoid late replies, or None if there is none.

    It is below the size of the table whose reply was late, and no more than the largest size that
    was answered in time, if any was.
    """
    limit = late_cells - 1
    if most_cells_answered is not None:
        limit = min(limit, most_cells_answered)
    return limit if limit > 0 else None


def _hash_result(result: CaseResult) -> int:
    """Return a hash of the reply's labels, modes and seeds, in whatever form it has them."""
    reply = result.reply or {}
    return hash(repr([reply.get("labels"), reply.get("modes"), reply.get("seeds")]))


def _save_request_if_long(failure: Failure) -> Failure:
    """Return the failure, with its request saved to a file if that is too long to print."""
    return failure if is_short(failure.request or {}) else save_request(failure)


def _protocol_failure(error: Exception, question: Question) -> Failure:
    return Failure("PROTOCOL", str(error), case=question.case, request=question.reference.request)
