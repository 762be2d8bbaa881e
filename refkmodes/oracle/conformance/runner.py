"""Test an implementation: send each question, judge the reply, then *shrink* the failures to small
inputs. A *question* is a test case with its request and our own answer (`reference`). A reply is
*inexact* if the paper allows it but it differs from ours, which only the "exact" level forbids.
Several sets of tie rules are allowed, and `_narrowed_plan` has those that fit all replies so far.
`_selection` is offered every failure, and keeps one of each kind for the report.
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
    runner.rejudge_inexact_replies()
    failures = runner.investigate_failures()
    return runner.complete_report(failures)


class _Runner:
    """The state of one conformance run, while its questions are asked."""

    def __init__(
        self, implementation: Implementation, plan: Plan, report_progress: Callable[[str], object]
    ) -> None:
        """Prepare a test with the options `plan`. `report_progress` will get each new status."""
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
        """Replace the selected inexact replies on small tables, if any, by better explained ones.

        Each was compared with ours under the tie rules that still fitted when it came. But one odd
        reply can rule out the rules that the author meant, and the wrong rule then gets the blame.
        So all replies on small tables are judged again, under the rules that fit most of them.
        """
        selected = self._selection.kept
        to_keep = [failure for failure in selected if not self._is_inexact_on_small_table(failure)]
        if len(to_keep) == len(selected):
            return
        replacements = list(self._small_runs.find_inexact_replies(self._plan))
        self._selection.start_over(replacements + to_keep)

    def _is_inexact_on_small_table(self, failure: Failure) -> bool:
        return failure.level == "exact" and self._small_runs.includes(failure)

    def investigate_failures(self) -> list[Failure]:
        """Return the failures to report, each shrunk and with its likely cause if one is found."""
        failures = [self._investigate(failure) for failure in self._selection.choose()]
        # Investigating sent more requests, which restarted the implementation. It is ended again,
        # and since the verdict is settled, a fault in doing so is ignored.
        with suppress(NoReplyError):
            self._implementation.finish()
        return failures

    def complete_report(self, reply_failures: list[Failure]) -> SuiteReport:
        """Add the failures to the report, and return it.

        `reply_failures` were each found in one reply, and are counted already. Those that only the
        test as a whole shows, such as stray output, are found and counted here.
        """
        overall_failures = list(self._find_overall_failures())
        for failure in overall_failures:
            self._report.coverage.record_failure(failure)

        failures = reply_failures + overall_failures
        failures.sort(key=lambda failure: failure.is_only_inexact)  # Inexact replies come last.
        for failure in failures:
            # A request that is too long to print is written to a file, which the failure names.
            is_printable = is_short(failure.request or {})
            self._report.failures.append(failure if is_printable else save_request(failure))
        return self._report

    def _find_overall_failures(self) -> Iterator[Failure]:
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
        """Send one question, and return which clauses of the spec its reply passed or failed.

        Some failures are found by comparing with our fast engine, which could have a bug itself.
        Before one of those can be reported, it needs confirmation: the reply is judged again with
        the plain, slow code of the paper.
        """
        result = self._ask(question.reference)
        if not self._needs_confirmation(question.case, result):
            return result
        request = question.reference.request
        reply = result.reply or {}  # a comparison was made, so there is always a reply here
        return judge_with_paper_engine(request, reply, self._narrowed_plan)

    def _record(self, question: Question, result: CaseResult) -> None:
        """Count the result of one question, and store what the later stages need from it."""
        self._report.coverage.record(question, result)
        if result.failures:
            self._record_failures(question.case, result)
        else:
            self._record_pass(question.case, result)

        # If a later reply is too slow, the advice depends on the largest table that was in time.
        cell_count = Shape.of_request(question.reference.request).cell_count
        self._most_cells_answered = max(self._most_cells_answered or 0, cell_count)

        # At the exact level, replies on small tables may be judged again under other tie rules.
        if self._plan.level == "exact" and result.reply is not None:
            self._small_runs.record(question, result.reply)

    def _ask(self, reference: Reference) -> CaseResult:
        """Send `reference.request`, and return which clauses its reply passed or failed.

        In a suite it is sent once. A single case is run to repeat a failure, which may come only by
        chance. So it is sent until it fails or the tries run out, and the last result is returned.
        """
        if not self._plan.is_single_case:
            return ask_and_judge(self._implementation, reference, self._narrowed_plan)
        for _ in generate_try_numbers():  # There is always at least one try.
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
        """Offer the failures of one reply for the report: the first, or all with `keep_going`.

        Each gets three facts that its explanation needs: its case, the sets of tie rules that the
        reply had to fit, and the name of an earlier case that passed with the very same result, if
        any. The last suggests that the implementation wrongly cached that result.
        """
        required_ties = self._narrowed_plan.ties if self._plan.level == "exact" else ()
        earlier_case_name = self._case_name_by_result.get(_hash_result(result.reply or {}))
        failures = result.failures if self._plan.keep_going else result.failures[:1]
        for failure in failures:
            self._selection.offer(
                replace(failure, case=case, ties=required_ties, same_reply_as=earlier_case_name)
            )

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
        advice = _advise_on_late_reply(late_cells, self._most_cells_answered, self._plan.terms)
        self._report.time_outs.append(replace(late, hints=[advice]))

    def _must_stop(self) -> bool:
        """Return whether the remaining questions should be left unasked."""
        if self._stray_output is not None:
            return True
        if self._plan.keep_going:
            return len(self._report.time_outs) >= _MAX_TIME_OUTS
        return self._selection.has_real_violation or bool(self._report.time_outs)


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


def _hash_result(reply: Message) -> int:
    """Return a hash of a reply's labels, modes and seeds, in whatever form it has them."""
    return hash(repr([reply.get("labels"), reply.get("modes"), reply.get("seeds")]))


def _protocol_failure(error: Exception, question: Question) -> Failure:
    return Failure("PROTOCOL", str(error), case=question.case, request=question.reference.request)
