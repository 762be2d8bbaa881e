"""What the cases of a conformance test have shown so far, and whether that is enough for a pass. A
*run* is one clustering that was asked for. It is *finished* if it was neither refused nor cut
short, and *filled* if it ended with rows in all k clusters. A *clause* is a named rule of the spec,
such as LOOP: the run follows the paper's loop. `question.reference` has the request and our result.
"""

from collections import Counter, defaultdict
from dataclasses import dataclass, field, replace
from typing import NamedTuple

from refkmodes.oracle.cases.case import Message, Shape
from refkmodes.oracle.cases.suites import LEVELS
from refkmodes.oracle.conformance.ask import Question
from refkmodes.oracle.conformance.reference import Reference
from refkmodes.oracle.conformance.report.declined import DeclinedRuns
from refkmodes.oracle.conformance.results import CaseResult, Failure
from refkmodes.oracle.conformance.terms import Terms

TOO_LARGE = "too large"  # the reason for skipping a case that is above the caller's size limit
# A share that is taken over fewer runs than this says too little.
_MIN_RUNS_FOR_A_SHARE = 8
# The share of runs that must end with rows in all k clusters. On the easy tables, even honest
# random starts reach over two thirds.
_MIN_FILLED_SHARE = 1 / 3
# Plain Python replays a run on a table of this size within a second or so.
_MAX_REPLAYED_CELLS = 50_000


class LongRun(NamedTuple):
    """A run that passed. It proves that the implementation has no cap below `iterations`."""

    iterations: int
    request: Message
    reply: Message


@dataclass
class RunCounts:
    """Counts of valid "cluster" requests with k > 1, apart from those skipped as unsupported.

    Attributes:
        asked: All of them.
        finished: Those that ran to their end.
        filled: Those that finished with rows in all k clusters.
        refused_or_unfinished: Those that were refused, or cut short of a fixed point.
        loops_judged: Those in which the LOOP clause was judged.
        unfilled_example: The first that finished with an empty cluster, ready to be reported.
    """

    asked: int = 0
    finished: int = 0
    filled: int = 0
    refused_or_unfinished: int = 0
    loops_judged: int = 0
    unfilled_example: Failure | None = None

    def record(self, question: Question, result: CaseResult) -> None:
        """Count one more run, and keep it as an example if it is the first not to be filled.

        Some runs count as neither finished nor unfinished, such as one with a malformed reply.
        """
        request = question.reference.request
        self.asked += 1
        if result.refused_or_unfinished:
            self.refused_or_unfinished += 1
        if result.has_judged("LOOP"):
            self.loops_judged += 1
        if not result.is_finished_run:
            return
        self.finished += 1
        if result.filled_cluster_count == request["k"]:
            self.filled += 1
        elif self.unfilled_example is None:
            # One empty cluster is legal. This is reported, with a message that gives the final
            # counts, only if such runs prove too common.
            self.unfilled_example = Failure(
                "CLUSTERS", message="", case=question.case, request=request, reply=result.reply
            )


@dataclass
class Coverage:
    """The running totals of a conformance run.

    Attributes:
        passed: The number of cases that passed.
        skipped: The number of cases that were skipped, by the reason.
        declined: The runs that were refused, unsupported or cut short, by their messages.
        held: For each clause, the number of cases in which it was judged and held.
        broken: For each clause, the number of cases in which it was violated.
        not_judged: For each clause and reason, the number of runs in which it went unchecked.
        passed_by_start: For each start, such as "nfph", the number of valid runs that passed.
        failed_levels: The lowest level that forbids it, for every failure.
        largest: The most rows, columns and clusters in passed runs of more than one iteration.
        longest_run: The passed run without ties in its loop that took the most iterations, if any.
        stepwise_loop_count: The number of runs whose LOOP was judged by the steps in the reply.
        all_runs: The counts of all valid runs with k > 1.
        runs_by_k: The same for each k.
        easy_runs: The same for the easy tables, on which nearly any start fills all k clusters.
    """

    passed: int = 0
    skipped: Counter[str] = field(default_factory=Counter)
    declined: DeclinedRuns = field(default_factory=DeclinedRuns)
    held: Counter[str] = field(default_factory=Counter)
    broken: Counter[str] = field(default_factory=Counter)
    not_judged: Counter[tuple[str, str]] = field(default_factory=Counter)
    passed_by_start: Counter[str] = field(default_factory=Counter)
    failed_levels: set[str] = field(default_factory=set)
    largest: Shape = field(default_factory=lambda: Shape(row_count=0, column_count=0, k=0))
    longest_run: LongRun | None = None
    stepwise_loop_count: int = 0
    all_runs: RunCounts = field(default_factory=RunCounts)
    runs_by_k: dict[int, RunCounts] = field(default_factory=lambda: defaultdict(RunCounts))
    easy_runs: RunCounts = field(default_factory=RunCounts)

    @property
    def loop_count(self) -> int:
        """The number of runs in which the LOOP clause was judged."""
        return self.held["LOOP"] + self.broken["LOOP"]

    def record(self, question: Question, result: CaseResult) -> None:
        """Add one judged reply to the counts of cases, of clauses and of runs."""
        self._record_case(question, result)
        self._record_clauses(result, question.case.level)

        reference = question.reference
        is_unsupported = result.reply is not None and result.reply.get("unsupported")
        # A run with k = 1 is trivial, so it is no evidence that the implementation can cluster.
        if reference.is_valid_cluster_request and reference.request["k"] > 1 and not is_unsupported:
            self._record_run(question, result)

    def record_failure(self, failure: Failure, case_level: str = "valid") -> None:
        """Count a failure, and note the lowest level that it fails.

        `case_level` is the lowest level at which its case is asked. No level below that is failed.
        """
        self.broken[failure.scorecard_clause] += 1
        self.failed_levels.add(max(failure.level, case_level, key=LEVELS.index))

    def check_clusters_are_filled(self) -> Failure | None:
        """Return a failure if too many of the finished runs left a cluster empty, or else None.

        One such result is legal, but a program that nearly always gives one does not cluster.
        """
        runs = self._runs_expected_to_fill  # those on easy tables, or all if those are too few
        has_enough_runs = runs.finished >= _MIN_RUNS_FOR_A_SHARE
        too_few_are_filled = runs.filled < _MIN_FILLED_SHARE * runs.finished
        if not (has_enough_runs and too_few_are_filled):
            return None

        failure = runs.unfilled_example  # It has the first such run's request and reply.
        assert failure is not None
        results = "results on easy tables" if runs is self.easy_runs else "results"
        message = (
            f"only {runs.filled} of {runs.finished} {results} have rows in all k clusters, "
            "so it does not cluster. This result is one with an empty cluster"
        )
        return replace(failure, message=message)

    def reason_not_testable(self, level: str, terms: Terms) -> str | None:
        """Return why too little was answered for a pass at `level`, with advice, or else None.

        A pass needs some runs, and enough of them must be finished. Above the level "valid", LOOP
        must also have been judged. `terms` spells an option as a flag or as a Python argument.
        """
        if self.all_runs.asked == 0:
            return self._describe_lack_of_runs(terms)
        if too_few_finished := self._describe_too_few_finished_runs():
            return (
                f"{too_few_finished} Refusals and runs cut short show nothing: lift the cap on "
                f"iterations, refuse less, or {terms.how_to_skip} for input that it does not take."
            )
        if level != "valid" and self.all_runs.loops_judged == 0:
            return (
                "No run with k > 1 had its LOOP judged, which takes a known start: nfph, bfph, "
                f"given or cao in {terms.option('inits')}. Try {terms.option('level', 'valid')}."
            )
        return None

    def _describe_lack_of_runs(self, terms: Terms) -> str:
        """Return the message for a test that got no answer to a run with k > 1, with advice.

        The option `inits` lists the starts to request. The start "own" lets the implementation pick
        any seeds, so only the lowest level, "valid", can judge it. `terms.option` spells an option
        as the user would: "--level valid" for a program, or else "level='valid'".
        """
        message = "No valid cluster request was answered for k > 1. "
        if self.skipped[TOO_LARGE]:
            message += f"See whether {terms.option('max_size')} is too low. "
        own_seeding_options = f"{terms.option('level', 'valid')} {terms.option('inits', 'own')}"
        return message + (
            f"Say which starts the {terms.noun} has with {terms.option('inits')}; "
            f"for seeds of its own, try {own_seeding_options}."
        )

    def _describe_too_few_finished_runs(self) -> str | None:
        """Return a sentence if too few runs were finished or filled for a pass, or else None."""
        runs = self.all_runs
        fillable = self._runs_expected_to_fill
        most_are_unfinished = runs.refused_or_unfinished > runs.asked / 2
        too_few_are_filled = fillable.filled < _MIN_FILLED_SHARE * fillable.asked
        if most_are_unfinished or too_few_are_filled:
            return (
                f"Only {runs.finished} of {runs.asked} runs were finished, and "
                f"{fillable.filled} of the {fillable.asked} that should fill all k clusters did so."
            )
        for k, runs_with_k in sorted(self.runs_by_k.items()):
            was_asked_often = runs_with_k.asked >= _MIN_RUNS_FOR_A_SHARE
            if was_asked_often and runs_with_k.refused_or_unfinished == runs_with_k.asked:
                return f"None of the {runs_with_k.asked} runs with k = {k} was finished."
        return None

    def _record_case(self, question: Question, result: CaseResult) -> None:
        """Count a case as skipped or as passed. A case that failed counts as neither."""
        if result.skipped:  # It holds the reason, such as "refused".
            self.skipped[result.skipped] += 1
            self.declined.record(question, result)  # This keeps the message and an example.
        elif not result.failures:
            self.passed += 1
            if question.reference.is_valid_cluster_request:
                start = question.reference.request["init"]
                self.passed_by_start[start] += 1

    def _record_clauses(self, result: CaseResult, case_level: str) -> None:
        """Count each clause that a reply obeyed, broke, or gave too little information to judge.

        `case_level` is the lowest level of strictness at which the reply's case is asked.
        """
        self.held.update(result.passed_clauses)
        if result.passed_clauses:
            self.held["PROTOCOL"] += 1  # The reply was well-formed, or no clause would have held.
        for failure in result.failures:
            self.record_failure(failure, case_level)
        self.not_judged.update(result.not_judged.items())  # (clause, reason) pairs
        # A reply that lists its iterations has LOOP checked step by step, not just at the end.
        if result.has_steps and result.has_judged("LOOP"):
            self.stepwise_loop_count += 1

    def _record_run(self, question: Question, result: CaseResult) -> None:
        """Count a run among all runs, among those with its k, and among the easy ones if it is.

        A finished run that passed may also set a record for the largest size or most iterations.
        """
        reference = question.reference
        self.all_runs.record(question, result)
        self.runs_by_k[reference.request["k"]].record(question, result)
        if question.case.is_easy:  # Nearly any start fills all k clusters of its table.
            self.easy_runs.record(question, result)
        if result.is_finished_run and not result.failures:
            self._update_largest_and_longest(reference, result.reply or {})

    def _update_largest_and_longest(self, reference: Reference, reply: Message) -> None:
        """Update the largest sizes and the most iterations so far with a run that passed.

        The report shows `largest`. `longest_run` later serves to rule out a low cap on iterations
        as the cause of a failure. `reference` holds the request and our own run, and `reply` is the
        implementation's.
        """
        iterations = reference.default_result.iterations
        if iterations <= 1:
            return  # No row ever changes its cluster, so the case says little.
        shape = Shape.of_request(reference.request)
        self.largest = Shape(*map(max, self.largest, shape))  # rows, columns and k, each on its own

        if shape.cell_count > _MAX_REPLAYED_CELLS:
            return  # The search for a cause repeats the longest run, which would take too long.
        if reference.meets_tie_in_loop:
            return  # After a tie, the implementation may have needed fewer iterations than we did.
        if self.longest_run is None or iterations > self.longest_run.iterations:
            self.longest_run = LongRun(iterations, reference.request, reply)

    @property
    def _runs_expected_to_fill(self) -> RunCounts:
        """The runs on easy tables, or all runs if too few easy tables were answered."""
        return self.easy_runs if self.easy_runs.asked >= _MIN_RUNS_FOR_A_SHARE else self.all_runs
