"""Test an implementation: send each question, judge the reply, and shrink the failures to small
inputs. A `Question` is a test case with its request and the reference implementation's answer. That
answer depends on the set of rules for breaking ties, and each reply narrows down the sets that fit.

The exact level accepts any one set of rules, as long as the implementation keeps to it.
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
    AnsweredQuestion,
    is_small_clustering,
    rejudge_under_closest_ties,
)
from refkmodes.oracle.conformance.judge.reply import ask_and_judge, judge_with_paper_engine
from refkmodes.oracle.conformance.kinds import ImplementationKind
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
    """Ask the questions, shrink and explain the failures worth reporting, and return the report.

    `plan` has the options of the test. A `TooLarge` stands for a case above the user's size limit,
    and counts as skipped. `report_progress` gets a short status, such as "case 7, random-3".
    """
    runner = _Runner(implementation, plan, report_progress)
    runner.ask_all(questions)
    runner.stop_and_check_for_stray_output()

    # Only now, from all the replies together, is it known which tie rules the author meant.
    failures = rejudge_under_closest_ties(runner.failures, runner.small_clusterings, plan)
    worth_reporting = choose_failures(failures, keep_going=plan.keep_going)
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

        # What is remembered only to explain a failure.
        self.small_clusterings: list[AnsweredQuestion] = []  # to find the closest tie rules
        self._last_case = NO_CASE  # to blame for stray output; a placeholder until one is asked
        self._passed_case_name_by_reply_hash: dict[int, str] = {}  # to notice a stale cache
        self._answered_cell_counts: set[int] = set()  # to suggest a size limit after a time-out

    def ask_all(self, questions: Iterable[Question | TooLarge]) -> None:
        """Ask the questions in order, until there is a reason to stop. Skip each `TooLarge`."""
        for number, question in enumerate(questions, start=1):
            if isinstance(question, TooLarge):  # a case above the user's size limit
                self._report.coverage.skip_count_by_reason[TOO_LARGE] += 1
                continue
            self._report_progress(f"case {number}, {question.case.name}")
            self._ask_and_record(question)
            if self._must_stop():
                return
        self._report.is_complete = True

    def stop_and_check_for_stray_output(self) -> None:
        """Stop the implementation, and check that it printed no more lines than replies.

        After an extra line, each reply was paired with the wrong request. So the failures of the
        replies are dropped, and `build_report` reports the stray output in their place.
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

    def build_report(self, reply_failures: list[Failure]) -> SuiteReport:
        """Return the report, with `reply_failures` and any failure that belongs to no one reply.

        Stray output is such a failure. A request that is too long to print is saved in a file.
        """
        report = self._report
        overall_failures = self._find_overall_failures()
        for failure in overall_failures:  # `reply_failures` were counted when their replies came.
            report.coverage.record_failure(failure)

        failures = [_save_request_if_long(failure) for failure in reply_failures + overall_failures]
        # Failures of only the strictest level, "exact", are the mildest, so they go last.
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
    def _plan_for_next_reply(self) -> Plan:
        """The options, allowing only the sets of tie rules that no passed reply has ruled out."""
        fitting_ties = self._report.fitting_ties  # None until a reply has been compared
        return (
            self._plan if fitting_ties is None else replace(self._plan, allowed_ties=fitting_ties)
        )

    def _ask_and_record(self, question: Question) -> None:
        """Send one question, and record its judged reply, or why no usable reply came."""
        self._last_case = question.case
        try:
            first_result = self._ask(question)  # A crash gives a result with a failure.
        except StrayOutputError as error:  # Output other than a reply ends the test.
            self._stray_output = _protocol_failure(error, question)
        except LateReplyError as error:
            self._record_time_out(_protocol_failure(error, question))
        else:
            result = self._rule_out_bug_in_reference(question, first_result)
            self._record(question, result)
            self._remember_for_later_hints(question, result)

    def _must_stop(self) -> bool:
        """Return whether the test must end here, after stray output, a time-out or a failure."""
        if self._stray_output is not None:
            return True
        time_out_count = len(self._report.time_outs)
        if self._plan.keep_going:  # The user has asked to go on after failures.
            return time_out_count >= _MAX_TIME_OUTS
        # A failure of only the strictest level, "exact", is no reason to stop. A later case may
        # break a rule of the paper, and so reveal the real mistake.
        has_worse_failure = any(not failure.fails_only_exact_level for failure in self.failures)
        return time_out_count > 0 or has_worse_failure

    def _ask(self, question: Question) -> CaseResult:
        """Send one question, and return which clauses of the spec its reply passed or failed.

        A user who runs a single case is reproducing a failure, which may occur only by chance. So
        then the question is sent until its reply fails or the tries run out.
        """
        plan = self._plan_for_next_reply
        if not plan.is_single_case:
            return ask_and_judge(self._implementation, question.reference, plan)
        for _ in generate_try_numbers():  # for up to a few seconds, or a few hundred tries
            result = ask_and_judge(self._implementation, question.reference, plan)
            if result.failures:
                break
        return result

    def _rule_out_bug_in_reference(self, question: Question, result: CaseResult) -> CaseResult:
        """Return `result`, or judge its reply again if a failure relies on the reference's run.

        That run used the fast engine, which could have a bug itself. The paper's plain code is
        slow, so it is used only for failures that may be reported.
        """
        if not any(failure.relies_on_reference for failure in result.failures):
            return result
        if self._repeats_known_failures(question, result):
            return result  # Those known failures will be reported in its place.
        assert result.reply is not None  # It has been compared with the reference's.
        return judge_with_paper_engine(question.request, result.reply, self._plan_for_next_reply)

    def _repeats_known_failures(self, question: Question, result: CaseResult) -> bool:
        """Return whether adding the result's failures would leave the known ones as they are."""
        candidates = [replace(failure, case=question.case) for failure in result.failures]
        return self._without_duplicates(self.failures + candidates) == self.failures

    def _record(self, question: Question, result: CaseResult) -> None:
        """Count a judged reply, and store its failures or else the sets of tie rules it fits."""
        self._report.coverage.record(question, result)  # the report's counts of cases and clauses
        if result.failures:
            chosen = result.failures if self._plan.keep_going else result.failures[:1]
            new_failures = [self._complete_failure(failure, question) for failure in chosen]
            self.failures = self._without_duplicates(self.failures + new_failures)
        elif result.matching_ties is not None:  # It passed, and was compared with the reference's.
            # Only the sets that fit all earlier replies were tried, so these fit every reply.
            self._report.fitting_ties = result.matching_ties

    def _complete_failure(self, failure: Failure, question: Question) -> Failure:
        """Return the failure with its case, and any earlier case that passed with this reply."""
        earlier_case_name = self._passed_case_name_by_reply_hash.get(_hash_reply(failure.reply))
        return replace(failure, case=question.case, earlier_case_with_same_reply=earlier_case_name)

    def _without_duplicates(self, failures: list[Failure]) -> list[Failure]:
        """Return a new list with one failure from each group of duplicates."""
        # A test that keeps going may find many. The smallest input is the quickest to shrink.
        return drop_duplicates(failures, prefer_smallest=self._plan.keep_going)

    def _remember_for_later_hints(self, question: Question, result: CaseResult) -> None:
        """Store three facts about a judged reply, which only serve to explain later failures."""
        reference = question.reference

        # After a time-out, the largest table that was answered suggests a size limit.
        self._answered_cell_counts.add(Shape.of_request(reference.request).cell_count)

        # If a later case fails with this same reply, a stale cache is the likely cause.
        if result.is_finished_run and not result.failures:
            self._passed_case_name_by_reply_hash[_hash_reply(result.reply)] = question.case.name

        # Replies on small tables show which rules for breaking ties the program seems to follow.
        # That matters only at the level "exact", where results must equal the reference's.
        is_small = reference.is_valid_cluster_request and is_small_clustering(reference.request)
        if self._plan.level == "exact" and is_small and result.reply is not None:
            self.small_clusterings.append(AnsweredQuestion(question, result.reply))

    def _record_time_out(self, time_out: Failure) -> None:
        """Add a request whose reply was late to the report, with advice on what to do."""
        advice = _advise_on_time_out(
            late_size=time_out.shape.cell_count,
            answered_sizes=self._answered_cell_counts,
            kind=self._plan.implementation_kind,
        )
        self._report.time_outs.append(replace(time_out, hints=[advice]))


def _advise_on_time_out(late_size: int, answered_sizes: set[int], kind: ImplementationKind) -> str:
    """Return advice on a late reply, worded for a `kind` of implementation, such as a program.

    The sizes count the cells of the late request's table, and of those that were answered in time.
    """
    advice = ["That proves no fault."]
    if not answered_sizes:
        advice.append("No reply came at all: end each one with a newline, and flush it.")
    elif max(answered_sizes) >= late_size:
        advice.append("Tables as large were answered in time, so look for an endless loop.")

    size_limit = _suggest_size_limit(late_size, answered_sizes)
    # For a program this is "--max-size 99", say, or just "--max-size" if the limit is None.
    size_option = kind.spell_option("max_size", size_limit)
    advice.append(
        f"If it is only slow, skip the large tables with {size_option}, or allow more time "
        f"with {kind.spell_option('timeout')}."
    )
    return " ".join(advice)


def _suggest_size_limit(late_size: int, answered_sizes: set[int]) -> int | None:
    """Return a limit on a table's cells that skips a late request, or None if it would be below 1.

    `late_size` counts the cells of the late request's table. The limit is also no higher than the
    largest of `answered_sizes`, the tables that were answered in time.

    >>> _suggest_size_limit(100, {6, 40}), _suggest_size_limit(100, {6, 500})
    (40, 99)
    """
    limit = late_size - 1
    if answered_sizes:
        limit = min(limit, max(answered_sizes))
    return limit if limit >= 1 else None


def _save_request_if_long(failure: Failure) -> Failure:
    """Return the failure, with its request saved in a file if that is too long to print."""
    if failure.request is None or is_short(failure.request):
        return failure
    return save_request(failure)


def _hash_reply(reply: Message | None) -> int:
    """Return a hash of the reply's labels, modes and seeds, in whatever form it has them."""
    reply = reply or {}
    return hash(repr([reply.get("labels"), reply.get("modes"), reply.get("seeds")]))


def _protocol_failure(error: Exception, question: Question) -> Failure:
    return Failure("PROTOCOL", str(error), case=question.case, request=question.request)
