"""What the cases of a run have shown so far, and whether that is enough for a pass."""

from collections import Counter
from dataclasses import dataclass, field, replace

from refkmodes.oracle.cases.case import Shape
from refkmodes.oracle.cases.suites import LEVELS
from refkmodes.oracle.conformance.ask import Question
from refkmodes.oracle.conformance.results import CaseResult, Failure

# A share that is taken over fewer runs than this says too little.
_MIN_RUNS_FOR_A_SHARE = 8
# The share of runs that must end with rows in all k clusters. On the easy tables, even honest
# random starts reach over two thirds.
_MIN_FILLED_SHARE = 1 / 3


@dataclass
class RunCounts:
    """Counts of valid "cluster" requests with k > 1, apart from those skipped as unsupported.

    Attributes:
        asked: All of them.
        finished: Those that ran to their end.
        filled: Those that finished with rows in all k clusters.
        refused_or_unfinished: Those that were refused, or cut short of a fixed point.
        unfilled_example: The first that finished with an empty cluster, ready to be reported.
    """

    asked: int = 0
    finished: int = 0
    filled: int = 0
    refused_or_unfinished: int = 0
    unfilled_example: Failure | None = None

    def record(self, question: Question, result: CaseResult) -> None:
        """Count one more run."""
        request = question.reference.request
        self.asked += 1
        if result.refused_or_unfinished:
            self.refused_or_unfinished += 1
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
        first_refusal: The error message of the first valid run that was refused.
        held: For each clause, the number of cases in which it was judged and held.
        broken: For each clause, the number of cases in which it was violated.
        failed_levels: The lowest level that forbids it, for every failure.
        largest: The most rows, columns and clusters in passed runs of more than one iteration.
        loop_count: The number of runs with k > 1 in which the LOOP clause was judged.
        stepwise_loop_count: How many of those were judged by the steps in their replies.
        all_runs: The counts of all valid runs with k > 1.
        easy_runs: The same for the easy tables, on which nearly any start fills all k clusters.
    """

    passed: int = 0
    skipped: Counter[str] = field(default_factory=Counter)
    first_refusal: str | None = None
    held: Counter[str] = field(default_factory=Counter)
    broken: Counter[str] = field(default_factory=Counter)
    failed_levels: set[str] = field(default_factory=set)
    largest: Shape = field(default_factory=lambda: Shape(row_count=0, column_count=0, k=0))
    loop_count: int = 0
    stepwise_loop_count: int = 0
    all_runs: RunCounts = field(default_factory=RunCounts)
    easy_runs: RunCounts = field(default_factory=RunCounts)

    def record(self, question: Question, result: CaseResult) -> None:
        """Add the result of one case to the totals."""
        if result.skipped:
            self.skipped[result.skipped] += 1
        elif not result.failures:
            self.passed += 1
        if result.skipped == "refused" and result.reply and self.first_refusal is None:
            self.first_refusal = str(result.reply["error"])

        self.held.update(result.passed)
        if result.passed:
            self.held["PROTOCOL"] += 1  # The reply could be read, or nothing would have passed.
        for failure in result.failures:
            self.record_failure(failure, question.case.level)

        reference = question.reference
        is_valid_clustering = reference.request["op"] == "cluster" and not reference.input_error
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
            "so the program does not cluster. This is one of the others"
        )
        return replace(runs.unfilled_example, message=message)

    def reason_not_testable(self, level: str) -> str | None:
        """Return why too little was answered for a pass at this level, or None if enough was."""
        all_runs = self.all_runs
        if all_runs.asked == 0:
            return (
                "No valid cluster request was answered for k > 1. Say which starts the program "
                "has with --inits; for seeds of its own, try --level valid --inits own."
            )
        runs = self._get_decisive_runs()
        most_are_unfinished = all_runs.refused_or_unfinished > all_runs.asked / 2
        if most_are_unfinished or runs.filled < _MIN_FILLED_SHARE * runs.asked:
            return (
                f"Only {all_runs.finished} of {all_runs.asked} runs were finished, and "
                f"{runs.filled} of {runs.asked} that matter most ended with k clusters. Refusals "
                "and runs cut short show nothing: lift the cap on iterations, or refuse less."
            )
        if level != "valid" and self.loop_count == 0:
            return (
                "No run had its LOOP judged, which takes a known start: nfph, bfph, given or cao "
                "in --inits. Try --level valid."
            )
        return None

    def _record_run(self, question: Question, result: CaseResult) -> None:
        """Add the result of a valid "cluster" request with k > 1 to the totals on runs."""
        self.all_runs.record(question, result)
        if question.case.is_easy:
            self.easy_runs.record(question, result)

        broken_clauses = [failure.scorecard_clause for failure in result.failures]
        if "LOOP" in result.passed or "LOOP" in broken_clauses:
            self.loop_count += 1
            if result.has_steps:
                self.stepwise_loop_count += 1

        finished_and_passed = result.filled_cluster_count > 0 and not result.failures
        if finished_and_passed and question.reference.default_result.iterations > 1:
            shape = Shape.of_request(question.reference.request)
            self.largest = Shape(*map(max, self.largest, shape))

    def _get_decisive_runs(self) -> RunCounts:
        """Return the runs on easy tables, or all runs if too few of those were answered."""
        return self.easy_runs if self.easy_runs.asked >= _MIN_RUNS_FOR_A_SHARE else self.all_runs
