"""Test an implementation: send each question, judge the reply, and shrink the failures to small
inputs. A `Question` is a test case with a `Reference`, which holds its request and our own answer.

Our answer depends on the rules for breaking ties. The exact level accepts any one set of rules, as
long as the implementation keeps to it, so each reply narrows down the sets that are left.
"""

from collections.abc import Callable, Iterable, Sequence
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
    AnsweredQuestion,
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
from refkmodes.paper.ties import ALL_TIES, Ties

# Even a run that is told to keep going ends after this many late replies, as each takes long.
_MAX_TIME_OUTS = 3


def run_suite(
    implementation: Implementation,
    questions: Iterable[Question | TooLarge],
    plan: Plan,
    report_progress: Callable[[str], object] = lambda status: None,
) -> SuiteReport:
    """Test the implementation on the questions, with the options `plan`, and return the report.

    A `TooLarge` stands for a case above the user's size limit, and counts as skipped.
    `report_progress` is called with a short status, such as "case 7, random-3".
    """
    runner = _Runner(implementation, plan, report_progress)
    runner.ask_all(questions)
    runner.finish_implementation()

    # Only now that all replies are in can we tell which tie rules the author meant to follow.
    # The replies on small tables were kept for this, as they are quick to judge again.
    failures = rejudge_under_closest_ties(runner.failures, runner.small_clusterings, plan)
    worth_reporting = choose_failures(failures, keep_going=plan.keep_going)
    explained = [runner.shrink_and_explain(failure) for failure in worth_reporting]

    # Shrinking sends more requests, which restarts a program, so it must be stopped once more.
    with suppress(NoReplyError):  # The verdict is settled, so a fault at this point is ignored.
        implementation.finish()
    return runner.finish_report(explained)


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

        # What is remembered only to explain a failure.
        self.small_clusterings: list[AnsweredQuestion] = []  # to find the closest tie rules
        self._last_case = NO_CASE  # to blame for stray output; a placeholder until one is asked
        self._case_name_by_reply_hash: dict[int, str] = {}  # to notice a reply from a stale cache
        self._answered_cell_counts: set[int] = set()  # to suggest a size limit after a time-out

    def ask_all(self, questions: Iterable[Question | TooLarge]) -> None:
        """Ask the questions in order, and record the results, until there is a reason to stop.

        What happens                            Stops the test     With `keep_going`
        output that is not a reply              at once            at once
        a late reply                            at once            after _MAX_TIME_OUTS of them
        a failure of the valid or paper level   at once            never
        a failure of only the exact level       never              never

        The last kind goes on because a worse failure may follow that shows its cause.
        """
        keep_going = self._plan.keep_going
        for number, question in enumerate(questions, start=1):
            if isinstance(question, TooLarge):
                self._report.coverage.skip_count_by_reason[TOO_LARGE] += 1
                continue
            self._report_progress(f"case {number}, {question.case.name}")
            self._last_case = question.case
            try:
                self._record(question, self._ask(question))
            except StrayOutputError as error:
                self._stray_output = _protocol_failure(error, question)
                return
            except LateReplyError as error:
                self._record_time_out(_protocol_failure(error, question))
                if not keep_going or len(self._report.time_outs) >= _MAX_TIME_OUTS:
                    return
            fails_lower_level = any(not failure.fails_only_exact_level for failure in self.failures)
            if fails_lower_level and not keep_going:
                return
        self._report.is_complete = True

    def finish_implementation(self) -> None:
        """Stop the implementation, and check that it printed no more lines than replies.

        After an extra line, each reply was paired with the wrong request. So the failures of the
        replies are dropped, and `finish_report` reports the stray output in their place.
        """
        try:
            self._implementation.finish()
        except StrayOutputError as error:
            self.failures = []
            self._stray_output = Failure("PROTOCOL", str(error), case=self._last_case)

    def shrink_and_explain(self, failure: Failure) -> Failure:
        """Return the failure shrunk, with its likely cause as the first hint if one is found."""
        self._report_progress(f"shrinking {failure.case.name} for {failure.counted_clause}")
        shrunk_failure = shrink_failure(failure, self._implementation, self._plan)
        if not shrunk_failure.fails_alone:  # A cause can be tested only on a failure that recurs.
            return shrunk_failure
        self._report_progress(f"looking for the cause of {failure.counted_clause}")
        cause = suggest_cause(
            shrunk_failure,
            original_failure=failure,
            implementation=self._implementation,
            coverage=self._report.coverage,
            max_cells=self._plan.max_cells,
        )
        if cause is None:
            return shrunk_failure
        return replace(shrunk_failure, hints=[cause, *shrunk_failure.hints])

    def finish_report(self, reply_failures: list[Failure]) -> SuiteReport:
        """Return the report, completed by `reply_failures` and the failures of the whole test."""
        report = self._report
        overall_failures = self._find_overall_failures()
        for failure in overall_failures:  # `reply_failures` were counted when their replies came.
            report.coverage.record_failure(failure)

        failures = [_save_long_request(failure) for failure in reply_failures + overall_failures]
        # Those that fail only the exact level go last.
        report.failures = sorted(failures, key=lambda failure: failure.fails_only_exact_level)
        return report

    def _find_overall_failures(self) -> list[Failure]:
        """Return the failures that belong to no one reply: stray output, or many empty clusters."""
        failures = []
        if self._stray_output is not None:
            failures.append(self._stray_output)
        # The share of runs with an empty cluster is fair only if it is taken over a whole suite.
        ran_whole_suite = self._report.is_complete and not self._plan.is_single_case
        if ran_whole_suite and (failure := self._report.coverage.find_empty_clusters_failure()):
            failures.append(failure)
        return failures

    @property
    def _remaining_ties(self) -> Sequence[Ties]:
        """The allowed sets of tie rules that no passed reply has ruled out."""
        fitting_ties = self._report.fitting_ties
        return self._plan.allowed_ties if fitting_ties is None else fitting_ties

    def _ask(self, question: Question) -> CaseResult:
        """Send one question, and return which clauses of the spec its reply passed or failed.

        A user runs a single case to reproduce a failure, which may occur only by chance. So such a
        question is sent until it fails, for up to a few seconds or a few hundred tries.
        """
        plan = replace(self._plan, allowed_ties=self._remaining_ties)
        try_numbers = generate_try_numbers() if plan.is_single_case else [1]
        for _ in try_numbers:
            result = ask_and_judge(self._implementation, question.reference, plan)
            if result.failures:
                break
        if self._needs_second_opinion(question, result):
            return judge_with_paper_engine(question.reference.request, result.reply or {}, plan)
        return result

    def _needs_second_opinion(self, question: Question, result: CaseResult) -> bool:
        """Return whether a reply must be judged again, with our plain code as the reference.

        Our own run uses our fast engine, which could have a bug itself. The plain code is slow,
        so it checks only the failures that rely on our run and may get into the report.
        """
        if not any(failure.relies_on_our_run for failure in result.failures):
            return False
        new_failures = [replace(failure, case=question.case) for failure in result.failures]
        are_all_duplicates = self._merge_with_known_failures(new_failures) == self.failures
        return not are_all_duplicates

    def _record(self, question: Question, result: CaseResult) -> None:
        """Count a judged reply, and keep what it shows: failures, or which tie rules still fit."""
        self._report.coverage.record(question, result)
        if result.failures:
            failures = result.failures if self._plan.keep_going else result.failures[:1]
            new_failures = [self._add_context(failure, question) for failure in failures]
            self.failures = self._merge_with_known_failures(new_failures)
        elif result.matching_ties is not None:  # The reply was compared with ours.
            # Only the sets that fit the earlier replies were tried, so these fit every reply.
            self._report.fitting_ties = result.matching_ties
        self._remember_to_explain_later_failures(question, result)

    def _add_context(self, failure: Failure, question: Question) -> Failure:
        """Return the failure of a question, with its case and what the earlier replies tell."""
        # Only the exact level requires a reply to break ties as the earlier replies did.
        allowed_ties = self._remaining_ties if self._plan.level == "exact" else ALL_TIES
        earlier_case_name = self._case_name_by_reply_hash.get(_hash_reply(failure.reply))
        return replace(
            failure,
            case=question.case,
            allowed_ties=allowed_ties,
            earlier_case_with_same_reply=earlier_case_name,
        )

    def _merge_with_known_failures(self, new_failures: list[Failure]) -> list[Failure]:
        """Return `self.failures` and the new ones, without duplicates of the same clause."""
        # A test that keeps going may find many. The smallest input is the quickest to shrink.
        return drop_duplicates(self.failures + new_failures, prefer_smallest=self._plan.keep_going)

    def _remember_to_explain_later_failures(self, question: Question, result: CaseResult) -> None:
        """Store three facts about a reply, each of which helps to explain one kind of failure."""
        reference = question.reference

        # After a time-out, the largest table that was answered suggests a size limit.
        self._answered_cell_counts.add(Shape.of_request(reference.request).cell_count)

        # If a later case fails with this same reply, a stale cache is the likely cause.
        if result.is_finished_run and not result.failures:
            self._case_name_by_reply_hash[_hash_reply(result.reply)] = question.case.name

        # If the exact level is failed, the replies on small tables show the closest tie rules.
        is_small = reference.is_valid_cluster_request and is_small_clustering(reference.request)
        if self._plan.level == "exact" and is_small and result.reply is not None:
            self.small_clusterings.append(AnsweredQuestion(question, result.reply))

    def _record_time_out(self, time_out: Failure) -> None:
        """Add a request whose reply was late to the report, with advice on what to do."""
        late_cell_count = time_out.shape.cell_count
        most_answered = max(self._answered_cell_counts, default=late_cell_count)

        advice = ["That proves no fault."]
        if not self._answered_cell_counts:
            advice.append("No reply came at all: end each one with a newline, and flush it.")
        elif most_answered >= late_cell_count:
            advice.append("Tables as large were answered in time, so look for an endless loop.")

        max_cells = min(most_answered, late_cell_count - 1)
        spell_option = self._plan.implementation_kind.spell_option  # gives "--max-size 99", say
        size_option = spell_option("max_size", max_cells if max_cells > 0 else None)
        advice.append(
            f"If it is only slow, skip the large tables with {size_option}, or allow more time "
            f"with {spell_option('timeout')}."
        )
        self._report.time_outs.append(replace(time_out, hints=[" ".join(advice)]))


def _save_long_request(failure: Failure) -> Failure:
    """Return the failure, with its request saved in a file if that is too long to print."""
    if failure.request is None or is_short(failure.request):
        return failure
    return save_request(failure)


def _hash_reply(reply: Message | None) -> int:
    """Return a hash of the reply's labels, modes and seeds, in whatever form it has them."""
    reply = reply or {}
    return hash(repr([reply.get("labels"), reply.get("modes"), reply.get("seeds")]))


def _protocol_failure(error: Exception, question: Question) -> Failure:
    return Failure("PROTOCOL", str(error), case=question.case, request=question.reference.request)
