"""What the cases of a run have shown so far, and whether that is enough for a pass."""

from collections import Counter, defaultdict
from dataclasses import dataclass, field, replace
from typing import NamedTuple

from refkmodes.oracle.cases.case import Message, Shape
from refkmodes.oracle.cases.suites import LEVELS
from refkmodes.oracle.conformance.ask import Question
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
        """Count one more run."""
        request = question.reference.request
        self.asked += 1
        if result.refused_or_unfinished:
            self.refused_or_unfinished += 1
        if result.has_judged("LOOP"):
            self.loops_judged += 1
        if result.filled_cluster_count == 0:
            return
        self.finished += 1
        if result.filled_cluster_count == request["k"]:
            self.filled += 1
        elif self.unfilled_example is None:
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
        """Add the result of one case to the totals."""
        if result.skipped:
            self.skipped[result.skipped] += 1
        elif not result.failures:
            self.passed += 1
        self.declined.record(question, result)

        self.held.update(result.passed)
        self.not_judged.update(result.not_judged.items())
        if result.has_steps and result.has_judged("LOOP"):
            self.stepwise_loop_count += 1
        if result.passed:
            self.held["PROTOCOL"] += 1  # The reply could be read, or nothing would have passed.
        for failure in result.failures:
            self.record_failure(failure, question.case.level)

        reference = question.reference
        is_valid_clustering = reference.request["op"] == "cluster" and not reference.input_error
        if is_valid_clustering and not result.skipped and not result.failures:
            self.passed_by_start[reference.request["init"]] += 1
        is_unsupported = result.reply is not None and result.reply.get("unsupported")
        if is_valid_clustering and reference.request["k"] > 1 and not is_unsupported:
            self._record_run(question, result)

    def record_failure(self, failure: Failure, case_level: str = "valid") -> None:
        """Count a failure. It tells nothing about the levels below the one that asks its case."""
        self.broken[failure.scorecard_clause] += 1
        self.failed_levels.add(max(failure.level, case_level, key=LEVELS.index))

    def check_clusters_are_filled(self) -> Failure | None:
        """Return a failure of the CLUSTERS clause if most runs left a cluster empty, else None.

        One result with an empty cluster is legal, but a program that always gives one does not
        cluster.
        """
        runs = self._get_decisive_runs()
        if runs.unfilled_example is None or runs.finished < _MIN_RUNS_FOR_A_SHARE:
            return None
        if runs.filled >= _MIN_FILLED_SHARE * runs.finished:
            return None
        results = "results on easy tables" if runs is self.easy_runs else "results"
        message = (
            f"only {runs.filled} of {runs.finished} {results} have rows in all k clusters, "
            "so it does not cluster. This is one of the others"
        )
        return replace(runs.unfilled_example, message=message)

    def reason_not_testable(self, level: str, terms: Terms) -> str | None:
        """Return why too little was answered for a pass at this level, or None if enough was."""
        try_valid = terms.option("level", "valid")
        if self.all_runs.asked == 0:
            message = "No valid cluster request was answered for k > 1. "
            if self.skipped[TOO_LARGE]:
                message += f"See whether {terms.option('max_size')} is too low. "
            return message + (
                f"Say which starts the {terms.noun} has with {terms.option('inits')}; for seeds "
                f"of its own, try {try_valid} {terms.option('inits', 'own')}."
            )
        if shortfall := self._describe_unfinished_runs():
            return (
                f"{shortfall} Refusals and runs cut short show nothing: lift the cap on "
                f"iterations, refuse less, or {terms.how_to_skip} for input that it does not take."
            )
        if level != "valid" and self.all_runs.loops_judged == 0:
            return (
                "No run with k > 1 had its LOOP judged, which takes a known start: nfph, bfph, "
                f"given or cao in {terms.option('inits')}. Try {try_valid}."
            )
        return None

    def _describe_unfinished_runs(self) -> str | None:
        """Say how many runs were refused or cut short, if that rules out a pass. Else None."""
        all_runs = self.all_runs
        runs = self._get_decisive_runs()
        most_are_unfinished = all_runs.refused_or_unfinished > all_runs.asked / 2
        if most_are_unfinished or runs.filled < _MIN_FILLED_SHARE * runs.asked:
            return (
                f"Only {all_runs.finished} of {all_runs.asked} runs were finished, and "
                f"{runs.filled} of {runs.asked} that matter most ended with k clusters."
            )
        for k, runs in sorted(self.runs_by_k.items()):
            if runs.asked >= _MIN_RUNS_FOR_A_SHARE and runs.refused_or_unfinished == runs.asked:
                return f"None of the {runs.asked} runs with k = {k} was finished."
        return None

    def _record_run(self, question: Question, result: CaseResult) -> None:
        """Add the result of a valid "cluster" request with k > 1 to the totals on runs."""
        self.all_runs.record(question, result)
        self.runs_by_k[question.reference.request["k"]].record(question, result)
        if question.case.is_easy:
            self.easy_runs.record(question, result)

        finished_and_passed = result.filled_cluster_count > 0 and not result.failures
        if finished_and_passed and question.reference.default_result.iterations > 1:
            shape = Shape.of_request(question.reference.request)
            self.largest = Shape(*map(max, self.largest, shape))
            self._record_length(question, result.reply or {})

    def _record_length(self, question: Question, reply: Message) -> None:
        """Keep a passed run if it is the longest so far, and small enough to replay.

        A run with ties is left out, since the implementation may have taken a shorter way.
        """
        request = question.reference.request
        ours = question.reference.default_result
        has_tie = ours.open_choices.cluster > 0 or ours.open_choices.value > 0
        if has_tie or Shape.of_request(request).cell_count > _MAX_REPLAYED_CELLS:
            return
        if self.longest_run is None or ours.iterations > self.longest_run.iterations:
            self.longest_run = LongRun(ours.iterations, request, reply)

    def _get_decisive_runs(self) -> RunCounts:
        """Return the runs on easy tables, or all runs if too few of those were answered."""
        return self.easy_runs if self.easy_runs.asked >= _MIN_RUNS_FOR_A_SHARE else self.all_runs
