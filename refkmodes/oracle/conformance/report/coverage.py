"""What a conformance test has shown so far, and whether that is enough for a pass at its level:
"valid", or the stricter "paper" or "exact". A run is one clustering that was asked for. A clause
is a named rule of the spec, such as LOOP, which says that a run follows the paper's loop.

A run is *finished* if it was neither refused nor cut short, and *filled* if it ended with rows in
all k clusters. A table is *easy* if nearly any start fills all its k clusters.
"""

from collections import Counter, defaultdict
from dataclasses import dataclass, field
from typing import NamedTuple

from refkmodes.oracle.cases.case import Message, Shape
from refkmodes.oracle.cases.suites import LEVELS
from refkmodes.oracle.conformance.ask import Question
from refkmodes.oracle.conformance.kinds import ImplementationKind
from refkmodes.oracle.conformance.reference import Reference
from refkmodes.oracle.conformance.report.declined import DeclinedRuns
from refkmodes.oracle.conformance.results import CaseResult, Failure

TOO_LARGE = "too large"  # the reason for skipping a case that is above the caller's size limit
# Fewer runs than this say too little about how an implementation usually behaves.
_MIN_RUNS_TO_GENERALIZE = 8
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
class RunTally:
    """Counts of valid "cluster" requests with k > 1, apart from those skipped as unsupported.

    Attributes:
        description: What a message calls the results of these runs.
        asked_count: All of them.
        finished_count: Those that ran to their end.
        filled_count: Those that finished with rows in all k clusters.
        refused_or_unfinished_count: Those that were refused, or cut short of a fixed point.
        judged_loop_count: Those in which the LOOP clause was judged.
        unfilled_example: The first question that finished with an empty cluster, and its result.
    """

    description: str = "results"
    asked_count: int = 0
    finished_count: int = 0
    filled_count: int = 0
    refused_or_unfinished_count: int = 0
    judged_loop_count: int = 0
    unfilled_example: tuple[Question, CaseResult] | None = None

    @property
    def is_mostly_refused_or_unfinished(self) -> bool:
        return self.refused_or_unfinished_count > self.asked_count / 2

    def record(self, question: Question, result: CaseResult) -> None:
        """Count one more run. `question` holds its request, and `result` what its reply showed."""
        self.asked_count += 1
        if result.has_judged("LOOP"):
            self.judged_loop_count += 1

        # A crash or a malformed reply belongs to neither of these two outcomes.
        if result.refused_or_unfinished:  # It gave an error, or stopped too early.
            self.refused_or_unfinished_count += 1
        elif result.is_finished_run:
            self.finished_count += 1
            if result.filled_cluster_count == question.request["k"]:  # all have rows
                self.filled_count += 1
            elif self.unfilled_example is None:  # The first one is kept for the report.
                self.unfilled_example = (question, result)


@dataclass
class Coverage:
    """The running totals of a conformance run.

    Attributes:
        passed_count: The number of cases that passed.
        passed_count_by_init: For each start, such as "nfph", the number of valid runs that passed.
        skip_count_by_reason: The number of skipped cases for each reason, such as "too large".
        declined_runs: The messages and examples of refused, cut short or unsupported runs.
        held_count_by_clause: The number of cases in which each clause was judged and held.
        broken_count_by_clause: The number of cases in which each clause was violated.
        unjudged_counts: For each (clause, reason), the number of runs in which it went unchecked.
        failed_levels: The lowest level that forbids it, for every failure.
        largest_sizes: The most rows, columns and clusters in passed runs of several iterations.
        longest_run: The passed run without ties in its loop that took the most iterations, if any.
        stepwise_loop_count: The number of runs whose LOOP was judged by the steps in the reply.
        all_runs: The counts of all valid runs with k > 1.
        runs_by_k: The same for each k.
        easy_runs: The same for the easy tables, on which nearly any start fills all k clusters.
    """

    passed_count: int = 0
    passed_count_by_init: Counter[str] = field(default_factory=Counter)
    skip_count_by_reason: Counter[str] = field(default_factory=Counter)
    declined_runs: DeclinedRuns = field(default_factory=DeclinedRuns)
    held_count_by_clause: Counter[str] = field(default_factory=Counter)
    broken_count_by_clause: Counter[str] = field(default_factory=Counter)
    unjudged_counts: Counter[tuple[str, str]] = field(default_factory=Counter)
    failed_levels: set[str] = field(default_factory=set)
    largest_sizes: Shape = field(default_factory=lambda: Shape(row_count=0, column_count=0, k=0))
    longest_run: LongRun | None = None
    stepwise_loop_count: int = 0
    all_runs: RunTally = field(default_factory=RunTally)
    runs_by_k: dict[int, RunTally] = field(default_factory=lambda: defaultdict(RunTally))
    easy_runs: RunTally = field(default_factory=lambda: RunTally("results on easy tables"))

    @property
    def loop_count(self) -> int:
        """The number of runs in which the LOOP clause was judged."""
        return self.held_count_by_clause["LOOP"] + self.broken_count_by_clause["LOOP"]

    def record(self, question: Question, result: CaseResult) -> None:
        """Count one reply: its case as passed or skipped, and its clauses as held or broken.

        `question` has the test case and its request, and `result` the reply and how it was judged.
        The reply also counts as a run if it answers a valid request for two or more clusters.
        """
        self._count_as_passed_or_skipped(question, result)
        self._count_held_and_unjudged_clauses(result)
        for failure in result.failures:
            # A case that only the strict levels send must not count against the lenient levels.
            self.record_failure(failure, case_level=question.case.level)
        if _counts_as_run(question.reference, result.reply or {}):
            self._record_run(question, result)

    def record_failure(self, failure: Failure, case_level: str = "valid") -> None:
        """Count a failure, and note the lowest level that it fails.

        `case_level` is the lowest level at which its case is asked. No level below that is failed.
        """
        self.broken_count_by_clause[failure.counted_clause] += 1
        self.failed_levels.add(max(failure.lowest_failed_level, case_level, key=LEVELS.index))

    def find_empty_clusters_failure(self) -> Failure | None:
        """Return a failure if too many finished runs left a cluster empty, or else None.

        One such result is legal, but a program that nearly always gives one does not cluster.
        Only the runs on easy tables count, on which nearly any start fills all k clusters. If too
        few of those were asked, all runs count.
        """
        tally = self._runs_that_should_fill_k_clusters
        if tally.finished_count < _MIN_RUNS_TO_GENERALIZE:
            return None  # Too few runs could all be bad luck.
        if tally.filled_count >= _MIN_FILLED_SHARE * tally.finished_count:
            return None  # Enough of the runs have rows in all k clusters.

        assert tally.unfilled_example is not None
        question, result = tally.unfilled_example
        message = (
            f"only {tally.filled_count} of {tally.finished_count} {tally.description} have rows in "
            "all k clusters, so it does not cluster. This result is one with an empty cluster"
        )
        return Failure(
            "CLUSTERS", message, case=question.case, request=question.request, reply=result.reply
        )

    def reason_not_testable(self, level: str, kind: ImplementationKind) -> str | None:
        """Return why too little was answered for a pass at `level`, with advice, or else None.

        A pass needs some runs, and enough of them must be finished. The levels above "valid" also
        need a run that was checked against the paper's loop. The advice is worded for the `kind`
        of implementation: a program, a function or an estimator.
        """
        if self.all_runs.asked_count == 0:
            return self._describe_lack_of_runs(kind)
        shortfall = self._describe_too_few_finished_runs() or self._describe_k_never_finished()
        if shortfall is not None:
            how_to_skip = kind.how_to_skip  # such as "raise NotImplementedError"
            return (
                f"{shortfall} Refusals and runs cut short show nothing: lift the cap on "
                f"iterations, refuse less, or {how_to_skip} for input that it does not take."
            )
        if level != "valid" and self.all_runs.judged_loop_count == 0:
            return _describe_lack_of_judged_loops(kind)
        return None

    def _describe_lack_of_runs(self, kind: ImplementationKind) -> str:
        """Return the message for a test that got no answer to a run with k > 1, with advice.

        For a program it reads:

            No valid cluster request was answered for k > 1. Say which starts the program has with
            --inits; for seeds of its own, try --level valid --inits own.
        """
        spell = kind.spell_option
        sentences = ["No valid cluster request was answered for k > 1."]
        if self.skip_count_by_reason[TOO_LARGE] > 0:
            sentences.append(f"See whether {spell('max_size')} is too low.")
        sentences.append(
            f"Say which starts the {kind.noun} has with {spell('inits')}; "
            f"for seeds of its own, try {spell('level', 'valid')} {spell('inits', 'own')}."
        )
        return " ".join(sentences)

    def _describe_too_few_finished_runs(self) -> str | None:
        """Return a sentence if too few runs were finished or too few were filled, or else None.

        At most half of all runs may be refused or cut short, and a minimum share of the runs on
        easy tables must be filled, with rows in all k clusters.
        """
        runs = self.all_runs
        should_fill = self._runs_that_should_fill_k_clusters
        too_few_filled = should_fill.filled_count < _MIN_FILLED_SHARE * should_fill.asked_count
        if runs.is_mostly_refused_or_unfinished or too_few_filled:
            return (
                f"Only {runs.finished_count} of {runs.asked_count} runs were finished, and "
                f"{should_fill.filled_count} of the {should_fill.asked_count} that should fill all "
                "k clusters did so."
            )
        return None

    def _describe_k_never_finished(self) -> str | None:
        """Return a sentence if the many runs with some k were all refused or cut short, or None."""
        for k, tally in sorted(self.runs_by_k.items()):
            was_asked_often = tally.asked_count >= _MIN_RUNS_TO_GENERALIZE
            if was_asked_often and tally.refused_or_unfinished_count == tally.asked_count:
                return f"None of the {tally.asked_count} runs with k = {k} was finished."
        return None

    def _count_as_passed_or_skipped(self, question: Question, result: CaseResult) -> None:
        """Count a case as skipped or as passed. A case that failed counts as neither."""
        if result.skip_reason is not None:
            self.skip_count_by_reason[result.skip_reason] += 1
            self.declined_runs.record(question, result)  # This keeps its message and an example.
        elif not result.failures:
            self.passed_count += 1
            if question.reference.is_valid_cluster_request:
                self.passed_count_by_init[question.request["init"]] += 1

    def _count_held_and_unjudged_clauses(self, result: CaseResult) -> None:
        """Count each clause that a reply obeyed, or gave too little information to judge."""
        for clause in result.passed_clauses:
            self.held_count_by_clause[clause] += 1
        if result.passed_clauses:  # The reply was well-formed, or no clause would have held.
            self.held_count_by_clause["PROTOCOL"] += 1
        for clause, reason in result.reason_by_unjudged_clause.items():
            self.unjudged_counts[clause, reason] += 1
        # A reply that lists its iterations has LOOP checked step by step, not just at the end.
        if result.has_steps and result.has_judged("LOOP"):
            self.stepwise_loop_count += 1

    def _record_run(self, question: Question, result: CaseResult) -> None:
        """Count a clustering in the tallies of all runs, of its k, and perhaps of the easy tables.

        `question` has the test case and its request, and `result` says how the reply was judged.
        A run that passed may also set a record for the largest table or the most iterations.
        """
        self.all_runs.record(question, result)
        self.runs_by_k[question.request["k"]].record(question, result)
        if question.case.is_easy:  # Nearly any start gives all k clusters some rows.
            self.easy_runs.record(question, result)

        has_passed = result.is_finished_run and not result.failures
        # If the reference ends after one iteration, no row ever moves, so the case says little.
        if has_passed and question.reference.default_result.iterations > 1:
            self._update_largest_sizes(Shape.of_request(question.request))
            self._update_longest_run(question.reference, result.reply or {})

    def _update_largest_sizes(self, shape: Shape) -> None:
        self.largest_sizes = Shape(
            row_count=max(self.largest_sizes.row_count, shape.row_count),
            column_count=max(self.largest_sizes.column_count, shape.column_count),
            k=max(self.largest_sizes.k, shape.k),
        )

    def _update_longest_run(self, reference: Reference, reply: Message) -> None:
        """Keep the `reply` of a passed run if that run is known to take the most iterations so far.

        If another run fails later, replaying this one shows that no low cap on iterations is the
        cause. `reference` holds the request, and the reference implementation's run of it.
        """
        if Shape.of_request(reference.request).cell_count > _MAX_REPLAYED_CELLS:
            return  # The replay would take too long.
        if reference.meets_tie_in_loop:
            return  # The implementation may have broken the tie otherwise, and finished sooner.
        iterations = reference.default_result.iterations
        if self.longest_run is None or iterations > self.longest_run.iterations:
            self.longest_run = LongRun(iterations, reference.request, reply)

    @property
    def _runs_that_should_fill_k_clusters(self) -> RunTally:
        """The runs on easy tables, or all runs if too few easy tables were answered."""
        has_enough_easy_runs = self.easy_runs.asked_count >= _MIN_RUNS_TO_GENERALIZE
        return self.easy_runs if has_enough_easy_runs else self.all_runs


def _counts_as_run(reference: Reference, reply: Message) -> bool:
    """Return whether a valid clustering with k > 1 was asked for, and not called unsupported."""
    if not reference.is_valid_cluster_request or reply.get("unsupported"):
        return False
    k: int = reference.request["k"]
    return k > 1  # One cluster is trivial, so it is no evidence that an implementation can cluster.


def _describe_lack_of_judged_loops(kind: ImplementationKind) -> str:
    """Return the message for a test in which no run could be checked against the paper's loop.

    That check needs to know the starting modes, so the advice lists the starts that reveal them.
    """
    inits_option = kind.spell_option("inits")  # "--inits" for a program
    lowest_level_option = kind.spell_option("level", "valid")  # "--level valid" for a program
    return (
        "No run with k > 1 had its LOOP judged, which takes a known start: nfph, bfph, "
        f"given or cao in {inits_option}. Try {lowest_level_option}."
    )
