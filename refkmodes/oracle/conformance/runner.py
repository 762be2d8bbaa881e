"""Test an implementation: send each question, judge the reply, then *shrink* the failures to small
inputs. A *question* is a test `case` with a `reference`, which holds its request and our own
answer. `plan` holds the options, such as `keep_going` after a failure. A reply is *inexact* if the
paper allows it but it differs from ours, which only the "exact" level forbids. Ours depends on
`ties`, the rules for breaking ties, of which several sets are allowed.
"""

from collections.abc import Callable, Iterable
from contextlib import suppress
from dataclasses import replace

from refkmodes.oracle.cases.case import Message, Shape
from refkmodes.oracle.conformance.ask import Question, TooLarge
from refkmodes.oracle.conformance.causes.search import suggest_cause
from refkmodes.oracle.conformance.connect.implementation import (
    Implementation,
    LateReplyError,
    NoReplyError,
    StrayOutputError,
)
from refkmodes.oracle.conformance.judge.closest_ties import (
    Replies,
    is_small_clustering,
    rejudge_under_closest_ties,
)
from refkmodes.oracle.conformance.judge.reply import ask_and_judge, judge_with_paper_engine
from refkmodes.oracle.conformance.plan import Plan
from refkmodes.oracle.conformance.report.coverage import TOO_LARGE
from refkmodes.oracle.conformance.report.failure_text import is_short, save_request
from refkmodes.oracle.conformance.report.suite_report import SuiteReport
from refkmodes.oracle.conformance.results import NO_CASE, CaseResult, Failure
from refkmodes.oracle.conformance.selection import choose_failures, drop_duplicates
from refkmodes.oracle.conformance.shrink.failure import generate_try_numbers, shrink_failure

# Even a run that is told to keep going ends after this many late replies, as each takes long.
_MAX_TIME_OUTS = 3


def run_suite(
    implementation: Implementation,
    questions: Iterable[Question | TooLarge],
    plan: Plan,
    report_progress: Callable[[str], object] = lambda status: None,
) -> SuiteReport:
    """Test the implementation on the questions, and return the report.

    A `TooLarge` stands for a case above the user's size limit, and counts as skipped.
    `report_progress` is called with a short status, such as "case 7, random-3".
    """
    runner = _Runner(implementation, plan, report_progress)
    runner.ask_all(questions)
    runner.finish_implementation()

    # Only now that all replies are in can we tell which tie rules the author meant to follow.
    found = rejudge_under_closest_ties(runner.failures, runner.small_replies, plan)
    worth_reporting = choose_failures(found, keep_going=plan.keep_going)
    explained = [runner.shrink_and_explain(failure) for failure in worth_reporting]

    # Shrinking sends more requests, which restarts a program, so it must be stopped once more.
    with suppress(NoReplyError):  # The verdict is settled, so a fault at this point is ignored.
        implementation.finish()
    return runner.build_report(explained)


class _Runner:
    """The state of one conformance run, while its questions are asked."""

    def __init__(
        self, implementation: Implementation, plan: Plan, report_progress: Callable[[str], object]
    ) -> None:
        """Prepare a test with the options `plan`. `report_progress` will get each new status."""
        self._implementation = implementation
        self._plan = plan
        self._report_progress = report_progress

        # What the test finds.
        self._report = SuiteReport(plan)
        self.failures: list[Failure] = []  # of single replies, without duplicates
        self._stray_output: Failure | None = None  # set if a program prints what is not a reply
        self._fitting_ties = plan.ties  # the sets of tie rules that fit all passed replies so far

        # What is remembered only to explain a failure.
        self.small_replies: Replies = []  # to tell which tie rules it comes closest to
        self._last_case = NO_CASE  # to blame for stray output; a placeholder until one is asked
        self._case_name_by_reply_hash: dict[int, str] = {}  # to notice a reply from a stale cache
        self._most_cells_answered: int | None = None  # to suggest a size limit after a time-out

    def ask_all(self, questions: Iterable[Question | TooLarge]) -> None:
        """Ask the questions in order, and record the results, until there is a reason to stop.

        Stray output always stops the test. A late reply or a failure that is worse than inexact
        does so unless the plan is to keep going. An inexact reply never does, because a worse
        failure may follow that shows its cause.
        """
        keep_going = self._plan.keep_going
        for number, question in enumerate(questions, start=1):
            if isinstance(question, TooLarge):
                self._report.coverage.skipped[TOO_LARGE] += 1
                continue
            self._report_progress(f"case {number}, {question.case.name}")
            self._last_case = question.case
            try:
                self._record(question, self._ask(question))
            except StrayOutputError as error:  # The program printed something that is not a reply.
                self._stray_output = _protocol_failure(error, question)
                return
            except LateReplyError as error:
                self._record_time_out(_protocol_failure(error, question))
                if not keep_going or len(self._report.time_outs) >= _MAX_TIME_OUTS:
                    return
            if not keep_going and any(not failure.is_only_inexact for failure in self.failures):
                return
        self._report.complete = True

    def finish_implementation(self) -> None:
        """Stop the implementation, and record a failure if it printed more lines than replies.

        That failure replaces all those found so far. After an extra line, each reply was paired
        with the wrong request, so they prove nothing.
        """
        try:
            self._implementation.finish()
        except StrayOutputError as error:
            self.failures = []
            self._stray_output = Failure("PROTOCOL", str(error), case=self._last_case)

    def shrink_and_explain(self, failure: Failure) -> Failure:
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
        """Return the report, with `reply_failures` and any failures of the test as a whole."""
        report = self._report
        overall_failures = self._find_overall_failures()
        for failure in overall_failures:  # The others were counted when their replies came.
            report.coverage.record_failure(failure)

        for failure in reply_failures + overall_failures:
            if not is_short(failure.request or {}):
                failure = save_request(failure)  # The report names a file instead of printing it.
            report.failures.append(failure)
        # Inexact replies go last.
        report.failures.sort(key=lambda failure: failure.is_only_inexact)
        return report

    def _find_overall_failures(self) -> list[Failure]:
        """Return the failures that belong to no one reply: stray output, or many empty clusters."""
        failures = []
        if self._stray_output:  # The program printed something that is not a reply.
            failures.append(self._stray_output)
        ran_whole_suite = self._report.complete and not self._plan.is_single_case
        if ran_whole_suite and (failure := self._report.coverage.check_clusters_are_filled()):
            failures.append(failure)
        return failures

    def _ask(self, question: Question) -> CaseResult:
        """Send one question, and return which clauses of the spec its reply passed or failed.

        A user runs a single case to reproduce a failure, which may occur only by chance. So such a
        question is sent repeatedly, until it fails or the tries run out.
        """
        # Only the sets of tie rules that fit the earlier replies are still allowed.
        plan = replace(self._plan, ties=self._fitting_ties)
        tries = generate_try_numbers() if plan.is_single_case else [1]
        for _ in tries:
            result = ask_and_judge(self._implementation, question.reference, plan)
            if result.failures:
                return self._double_check_failures(question, result, plan)
        return result

    def _double_check_failures(
        self, question: Question, result: CaseResult, plan: Plan
    ) -> CaseResult:
        """Return `result` unchanged, or judge its reply again if its failures could be our fault.

        Our own answer comes from our fast engine, which could have a bug itself. The second
        judgement uses the plain "paper" engine. That is slow, so it is done only for failures
        that would get into the report.
        """
        depends_on_our_answer = any(failure.rests_on_reference for failure in result.failures)
        if not depends_on_our_answer:
            return result
        # Work out what `self.failures` would become if `_record_failures` added these to it.
        new = [replace(failure, case=question.case) for failure in result.failures]
        kept = drop_duplicates(self.failures + new, prefer_smallest=plan.keep_going)
        if kept == self.failures:  # Each new failure is dropped as a duplicate of an earlier one.
            return result
        return judge_with_paper_engine(question.reference.request, result.reply or {}, plan)

    def _record(self, question: Question, result: CaseResult) -> None:
        """Count a judged reply, and keep its failures, or else the tie rules that it follows."""
        self._report.coverage.record(question, result)
        if result.failures:
            self._record_failures(question, result)
        elif result.matching_ties is not None:  # None means that it was not compared with ours.
            # Only the sets that fit the earlier replies were tried, so these fit every reply.
            self._fitting_ties = result.matching_ties
            self._report.ties = result.matching_ties
        self._remember_for_hints(question, result)

    def _remember_for_hints(self, question: Question, result: CaseResult) -> None:
        """Store three facts about a reply that may help to explain a failure later."""
        # After a time-out, the largest table that was answered suggests a size limit.
        cell_count = Shape.of_request(question.reference.request).cell_count
        self._most_cells_answered = max(self._most_cells_answered or 0, cell_count)

        # If this right result comes again for another case, a stale cache is the likely cause.
        if result.is_finished_run and not result.failures:
            self._case_name_by_reply_hash[_hash_reply(result.reply)] = question.case.name

        # Replies on small tables show which tie rules an inexact implementation is closest to.
        is_exact_level = self._plan.level == "exact"
        if is_exact_level and result.reply is not None and is_small_clustering(question):
            self.small_replies.append((question, result.reply))

    def _record_failures(self, question: Question, result: CaseResult) -> None:
        """Add a reply's first failure, or all of them with `keep_going`, to `self.failures`."""
        keep_going = self._plan.keep_going
        failures = result.failures if keep_going else result.failures[:1]

        # At the exact level, a reply must follow a set of tie rules that fits all earlier passes.
        required_ties = self._fitting_ties if self._plan.level == "exact" else ()
        # An earlier case with the very same reply hints at a stale cache. Usually this is None.
        earlier_case_name = self._case_name_by_reply_hash.get(_hash_reply(result.reply))
        with_context = [
            replace(
                failure, case=question.case, ties=required_ties, same_reply_as=earlier_case_name
            )
            for failure in failures
        ]
        # One failure of each clause is enough. A test that keeps going may find many, and then
        # keeps the one with the smallest input, which is the quickest to shrink.
        self.failures = drop_duplicates(self.failures + with_context, prefer_smallest=keep_going)

    def _record_time_out(self, late: Failure) -> None:
        """Add a request whose reply was late to the report, with advice on what to do.

        The suggested size limit is below the late table, and not above the largest one answered.
        """
        advice = ["That proves no fault."]
        max_cells = late.shape.cell_count - 1
        if self._most_cells_answered is None:
            advice.append("No reply came at all: end each one with a newline, and flush it.")
        elif self._most_cells_answered >= late.shape.cell_count:
            advice.append("Tables as large were answered in time, so look for an endless loop.")
        else:
            max_cells = self._most_cells_answered
        terms = self._plan.terms  # It spells an option, with or without a value: "--max-size 99".
        max_size = terms.option("max_size", max_cells if max_cells > 0 else None)
        advice.append(
            f"If it is only slow, skip the large tables with {max_size}, or allow more time "
            f"with {terms.option('timeout')}."
        )
        self._report.time_outs.append(replace(late, hints=[" ".join(advice)]))


def _hash_reply(reply: Message | None) -> int:
    """Return a hash of the reply's labels, modes and seeds, in whatever form it has them."""
    reply = reply or {}
    return hash(repr([reply.get("labels"), reply.get("modes"), reply.get("seeds")]))


def _protocol_failure(error: Exception, question: Question) -> Failure:
    return Failure("PROTOCOL", str(error), case=question.case, request=question.reference.request)
