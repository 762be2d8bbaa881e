"""Test an implementation: send each question, judge the reply, then *shrink* the failures to small
inputs. A *question* is a test `case` with a `reference`, which holds its request and our own
answer. `plan` holds the options, such as `keep_going` after a failure. A reply is *inexact* if the
paper allows it but it differs from ours, which only the "exact" level forbids. Ours depends on
`ties`, the rules for breaking ties, of which several sets are allowed.
"""

from collections.abc import Callable, Iterable
from contextlib import suppress
from dataclasses import replace

from refkmodes.oracle.cases.case import Shape
from refkmodes.oracle.conformance.ask import Question, TooLarge
from refkmodes.oracle.conformance.causes.search import suggest_cause
from refkmodes.oracle.conformance.connect.implementation import (
    Implementation,
    LateReplyError,
    NoReplyError,
    StrayOutputError,
)
from refkmodes.oracle.conformance.judge.closest_ties import Replies, is_small_clustering, rejudge
from refkmodes.oracle.conformance.judge.reply import ask_and_judge, judge_with_paper_engine
from refkmodes.oracle.conformance.plan import Plan
from refkmodes.oracle.conformance.report.coverage import TOO_LARGE
from refkmodes.oracle.conformance.report.failure_text import is_short, save_request
from refkmodes.oracle.conformance.report.suite_report import SuiteReport
from refkmodes.oracle.conformance.results import NO_CASE, CaseResult, Failure
from refkmodes.oracle.conformance.selection import choose_failures, keep_one_of_each_kind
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
    # Only now that all replies are in can we tell which tie rules the author meant to follow.
    failures = rejudge(runner.failures, runner.small_replies, plan)
    failures = choose_failures(failures, keep_going=plan.keep_going)
    failures = [runner.investigate(failure) for failure in failures]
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
        self._report_progress = report_progress

        # What the test finds.
        self._report = SuiteReport(plan)
        self.failures: list[Failure] = []  # of single replies, and only one of each kind
        self._stray_output: Failure | None = None  # set if a program prints what is not a reply
        self._fitting_ties = plan.ties  # the sets of tie rules that fit all passed replies so far

        # What is remembered only to explain a failure.
        self.small_replies: Replies = []  # to tell which tie rules it comes closest to
        self._last_case = NO_CASE  # to blame for stray output; a placeholder until one is asked
        self._case_name_by_result_hash: dict[int, str] = {}  # to notice a reply from a stale cache
        self._most_cells_answered: int | None = None  # to suggest a size limit after a time-out

    def ask_all(self, questions: Iterable[Question | TooLarge]) -> None:
        """Ask the questions in order, and record the results, until there is a reason to stop.

        Stray output always stops the test. A late reply or a failure that is worse than inexact
        does so unless the plan is to keep going.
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
        """Return the report, with the failures of single replies and those of the whole test.

        The whole test can fail in two ways: by stray output, and by too many empty clusters.
        """
        report = self._report
        overall_failures = [self._stray_output] if self._stray_output else []
        ran_whole_suite = report.complete and not self._plan.is_single_case
        if ran_whole_suite and (too_many_empty := report.coverage.check_clusters_are_filled()):
            overall_failures.append(too_many_empty)
        for failure in overall_failures:  # The others were counted when their replies came.
            report.coverage.record_failure(failure)

        for failure in reply_failures + overall_failures:
            can_be_printed = is_short(failure.request or {})  # A long request goes to a file.
            report.failures.append(failure if can_be_printed else save_request(failure))
        report.failures.sort(key=lambda failure: failure.is_only_inexact)  # False sorts first.
        return report

    def _ask(self, question: Question) -> CaseResult:
        """Send one question, and return which clauses of the spec its reply passed or failed."""
        plan = replace(self._plan, ties=self._fitting_ties)
        # A single case replays a failure, which may come only by chance, so it gets many tries.
        tries = generate_try_numbers() if plan.is_single_case else [1]
        for _ in tries:
            result = ask_and_judge(self._implementation, question.reference, plan)
            if result.failures:
                break
        if self._needs_confirming(question, result):
            return judge_with_paper_engine(question.reference.request, result.reply or {}, plan)
        return result

    def _needs_confirming(self, question: Question, result: CaseResult) -> bool:
        """Return whether a reply must be judged again, against the paper's plain but slow code.

        Our own answer comes from our fast engine, which could have a bug itself. So a failure whose
        proof needs that answer is confirmed, unless it would not reach the report anyway.
        """
        if not any(failure.rests_on_reference for failure in result.failures):
            return False
        new = [replace(failure, case=question.case) for failure in result.failures]
        kept = keep_one_of_each_kind(self.failures + new, keep_going=self._plan.keep_going)
        return kept != self.failures  # They are equal if none of the new failures is kept.

    def _record(self, question: Question, result: CaseResult) -> None:
        """Record a question that was answered in time, whether its reply passed or failed."""
        self._report.coverage.record(question, result)  # the counts of cases and clauses
        if result.failures:
            self._record_failures(question, result)
        else:
            if result.is_finished_run:
                self._case_name_by_result_hash[_hash_result(result)] = question.case.name
            if result.matching_ties is not None:  # None means that it was not compared with ours.
                self._fitting_ties = self._report.ties = result.matching_ties

        cell_count = Shape.of_request(question.reference.request).cell_count
        self._most_cells_answered = max(self._most_cells_answered or 0, cell_count)
        # At the end, these replies show which tie rules an inexact implementation is closest to.
        is_exact_level = self._plan.level == "exact"
        if is_exact_level and result.reply is not None and is_small_clustering(question):
            self.small_replies.append((question, result.reply))

    def _record_failures(self, question: Question, result: CaseResult) -> None:
        """Add a reply's first failure, or all with `keep_going`, to those kept for the report."""
        keep_going = self._plan.keep_going
        # Two facts about the earlier replies help to explain a failure. One is the tie rules that
        # they followed, to which only the exact level holds this reply.
        ties = self._fitting_ties if self._plan.level == "exact" else ()
        # The other is any earlier case for which this wrong result was right. That hints at a cache
        # which ignores part of the input.
        earlier_case_name = self._case_name_by_result_hash.get(_hash_result(result))
        new = [
            replace(failure, case=question.case, ties=ties, same_reply_as=earlier_case_name)
            for failure in (result.failures if keep_going else result.failures[:1])
        ]
        self.failures = keep_one_of_each_kind(self.failures + new, keep_going=keep_going)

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


def _hash_result(result: CaseResult) -> int:
    """Return a hash of the reply's labels, modes and seeds, in whatever form it has them."""
    reply = result.reply or {}
    return hash(repr([reply.get("labels"), reply.get("modes"), reply.get("seeds")]))


def _protocol_failure(error: Exception, question: Question) -> Failure:
    return Failure("PROTOCOL", str(error), case=question.case, request=question.reference.request)
