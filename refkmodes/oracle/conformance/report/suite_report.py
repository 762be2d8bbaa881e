"""`SuiteReport`: the outcome of testing a k-modes implementation on a suite, as data and as text.
A clause is a named rule of the spec, and the levels "valid", "paper" and "exact" are ever stricter.
"""

from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import NamedTuple

from refkmodes.errors import pluralize
from refkmodes.oracle.cases.suites import LEVELS
from refkmodes.oracle.conformance.plan import Plan
from refkmodes.oracle.conformance.report.coverage import Coverage
from refkmodes.oracle.conformance.report.failure_text import describe_failure
from refkmodes.oracle.conformance.results import Failure
from refkmodes.paper.ties import Ties

# The order of the scorecard. Any other clauses follow in alphabetical order.
_MAIN_CLAUSES = (
    *("EQ2", "EQ1", "THM1", "THM2"),
    *("SEEDS", "SCORE", "BFPH", "FARTHEST", "RADIUS", "LOOP"),
)


class ClauseCounts(NamedTuple):
    """The number of cases in which a clause held, and in which it was violated."""

    held: int
    broken: int


@dataclass(repr=False)
class SuiteReport:
    """The outcome of testing an implementation. `str(report)` is the text for people.

    Attributes:
        ok: Whether the implementation passed. The report itself is true only then.
        outcome: "pass", "fail", "timed out" or "not testable".
        matching_ties: The sets of tie rules that give all of its results. There may be none.
        plan: The options of the run.
        coverage: The counts of what passed, what failed and what was skipped.
        failures: The most serious failure, or with `keep_going` the smallest for each clause.
        time_outs: The requests whose replies were late.
        fitting_ties: The sets of tie rules that give every passed reply, or None as long as no
            reply has been compared with the reference's.
        is_complete: Whether every case was asked.
    """

    plan: Plan
    coverage: Coverage = field(default_factory=Coverage)
    failures: list[Failure] = field(default_factory=list)
    time_outs: list[Failure] = field(default_factory=list)
    fitting_ties: list[Ties] | None = None
    is_complete: bool = False

    @property
    def outcome(self) -> str:
        """One of "pass", "fail", "timed out" and "not testable"."""
        if self.failures:
            return "fail"
        if self.time_outs:
            return "timed out"
        if self.reason_not_testable(self.plan.level):
            return "not testable"
        return "pass"

    @property
    def ok(self) -> bool:
        """Whether the outcome is "pass"."""
        return self.outcome == "pass"

    @property
    def matching_ties(self) -> list[Ties]:
        """The sets of tie rules under which the reference gives every reply that was compared."""
        return self.fitting_ties or []

    @property
    def highest_level(self) -> str | None:
        """The strictest level that was passed, up to the one that was tested, or None.

        A test that stopped early, or in which a reply timed out, passes no level.
        """
        if self.time_outs or not self.is_complete:
            return None
        tested_levels = LEVELS[: LEVELS.index(self.plan.level) + 1]
        highest = None
        for level in tested_levels:
            if level in self.coverage.failed_levels or self.reason_not_testable(level):
                break
            highest = level
        return highest

    def reason_not_testable(self, level: str) -> str | None:
        """Return why too little was answered for a pass at this level, or None if enough was."""
        if self.plan.is_single_case:
            return None if self.coverage.passed_count else "The case was skipped or refused."
        return self.coverage.reason_not_testable(level, self.plan.implementation_kind)

    def scorecard(self) -> dict[str, ClauseCounts]:
        """Return, for each clause that was judged, how often it held and how often it did not."""
        held = self.coverage.held_count_by_clause
        broken = self.coverage.broken_count_by_clause
        judged = held.keys() | broken.keys()
        clauses = [clause for clause in _MAIN_CLAUSES if clause in judged]
        clauses += sorted(judged.difference(_MAIN_CLAUSES))
        return {clause: ClauseCounts(held[clause], broken[clause]) for clause in clauses}

    def __bool__(self) -> bool:
        return self.ok

    def __repr__(self) -> str:
        return f"<SuiteReport {self._headline()}>"

    def __str__(self) -> str:
        """Return the report for people: totals, skipped runs, failures, and a conclusion."""
        lines = [self._headline(), *self._describe_skipped_cases()]
        for failure in self.failures + self.time_outs:
            lines += describe_failure(failure, self.plan.implementation_kind)
        lines += self._describe_conclusion()
        if self.plan.keep_going:
            lines += ["", f"{'Clause':11} {'Held':>6} {'Broken':>7}"]
            for clause, (held, broken) in self.scorecard().items():
                lines.append(f"{clause:11} {held:6} {broken:7}")
            lines.append(f"Highest level reached: {self.highest_level or 'none'}")
        return "\n".join(lines)

    def _describe_skipped_cases(self) -> Iterator[str]:
        """Yield the number of skipped cases by reason, then what the implementation said of them.

        For example:
            Skipped: too large 3, refused 1
            Refused 1 time: 'k is too high'
              Smallest input: case random-3, n = 2, m = 1, k = 2
        """
        skip_counts = self.coverage.skip_count_by_reason
        if skip_counts:
            counts = [f"{reason} {count}" for reason, count in skip_counts.items()]
            yield f"Skipped: {', '.join(counts)}"
        # An implementation declines a run by refusing it with an error, cutting it short or calling
        # it unsupported. A report that stopped at a failure lists only the refusals, to stay short.
        stopped_at_failure = bool(self.failures) and not self.plan.keep_going
        yield from self.coverage.declined_runs.describe(refusals_only=stopped_at_failure)

    def _headline(self) -> str:
        passed = pluralize(self.coverage.passed_count, "case")
        skipped = self.coverage.skip_count_by_reason.total()
        outcome = self.outcome.upper()
        return f"{outcome} at level {self.plan.level}: {passed} passed, {skipped} skipped"

    def _describe_conclusion(self) -> Iterator[str]:
        """Yield the report's closing lines, which depend on the outcome. There may be none."""
        outcome = self.outcome
        if outcome == "pass":
            yield from self._describe_coverage()
        elif outcome == "not testable":  # Nothing failed, but too little was answered for a pass.
            reason = self.reason_not_testable(self.plan.level)
            noun = self.plan.implementation_kind.noun
            yield f"The {noun} is not testable at this level. {reason}"
        elif outcome == "timed out" and self.coverage.passed_count > 0:
            yield "What held so far:"
            for line in self._describe_coverage():
                yield f"  {line}"
        elif outcome == "fail" and self.highest_level == "paper" and not self.plan.keep_going:
            # Only the level "exact" failed. With `keep_going`, a scorecard says so instead.
            yield "The suite was run to its end, and no reply broke a rule of the paper."

    def _describe_coverage(self) -> Iterator[str]:
        """Yield the lines that say what was tested: the runs, the clauses and the tie rules.

        After the lines on the runs come, for example:
            Clauses judged: SEEDS, LOOP
            Not judged: EQ1 in 40 runs, since no cost was given
            Tie rules (row,cluster,value): first,lowest,greatest
        """
        if not self.plan.is_single_case:  # A test of just one case needs no summary of its runs.
            yield from self._describe_passed_runs()

        judged_clauses = self.scorecard().keys()  # The scorecard has counts for each of them.
        yield f"Clauses judged: {', '.join(judged_clauses)}"
        for (clause, reason), count in sorted(self.coverage.unjudged_counts.items()):
            yield f"Not judged: {clause} in {pluralize(count, 'run')}, since {reason}"

        if self.fitting_ties is not None:  # Some reply was compared with the reference's.
            yield _describe_fitting_ties(self.fitting_ties)

    def _describe_passed_runs(self) -> Iterator[str]:
        """Yield three lines on the clusterings that passed: how large, how started, how checked.

        For example, where each of the three sizes may come from another case:

            Suite quick. Largest cases that took more than one iteration: 90 rows; 8 columns; ...
            Runs passed, by their start: bfph 40, given 35, nfph 120
            LOOP judged in 110 runs, 0 of them step by step
        """
        coverage = self.coverage
        largest = coverage.largest_sizes  # among the passed runs of more than one iteration
        yield (
            f"Suite {self.plan.suite}. Largest cases that took more than one iteration: "
            f"{largest.row_count:,} rows; {largest.column_count:,} columns; {largest.k:,} clusters"
        )
        passed_counts = sorted(coverage.passed_count_by_init.items())
        starts = ", ".join(f"{init} {count}" for init, count in passed_counts)
        yield f"Runs passed, by their start: {starts or 'none'}"
        runs = pluralize(coverage.loop_count, "run")
        yield f"LOOP judged in {runs}, {coverage.stepwise_loop_count} of them step by step"


def _describe_fitting_ties(fitting_ties: list[Ties]) -> str:
    """Return the report's line on how the implementation breaks ties.

    Seed rows, clusters and values can each tie, and each has two rules, which makes eight sets.
    `fitting_ties` are the sets that reproduce all of its correct replies. The level "exact" fails
    unless there is such a set, so the list is empty only at a more lenient level.

    >>> _describe_fitting_ties([Ties()])
    'Tie rules (row,cluster,value): first,lowest,greatest'
    """
    if not fitting_ties:
        return "Tie rules: none of the eight sets fits every reply. This level allows that."
    return "Tie rules (row,cluster,value): " + " or ".join(map(str, fitting_ties))
