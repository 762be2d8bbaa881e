"""`SuiteReport`: the outcome of testing an implementation on a suite of cases, as data and as text.
A *clause* is a named rule of the spec. `plan` holds the options of the test, and `coverage` its
counts. A test stops at its first failure, unless `plan.keep_going` is set. The levels "valid",
"paper" and "exact" are ever stricter, and the last demands replies equal to our own.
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
        failures: The smallest failure that was found for each clause.
        time_outs: The requests whose replies were late.
        ties: The sets of tie rules that give every reply, or None if no reply was compared.
        complete: Whether every case was asked.
    """

    plan: Plan
    coverage: Coverage = field(default_factory=Coverage)
    failures: list[Failure] = field(default_factory=list)
    time_outs: list[Failure] = field(default_factory=list)
    ties: list[Ties] | None = None
    complete: bool = False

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
        return self.ties or []

    @property
    def highest_level(self) -> str | None:
        """The highest of the levels "valid", "paper" and "exact" that this run passes, or None.

        Only levels up to the tested one count, and only if every case was asked and none was late.
        """
        if self.time_outs or not self.complete:
            return None
        reached = None
        for level in filter(self.plan.includes_level, LEVELS):
            is_testable = self.reason_not_testable(level) is None
            if level in self.coverage.failed_levels or not is_testable:
                break
            reached = level
        return reached

    def reason_not_testable(self, level: str) -> str | None:
        """Return why too little was answered for a pass at this level, or None if enough was."""
        if self.plan.is_single_case:
            return None if self.coverage.passed else "The case was skipped or refused."
        return self.coverage.reason_not_testable(level, self.plan.terms)

    def scorecard(self) -> dict[str, ClauseCounts]:
        """Return, for each clause that was judged, how often it held and how often it did not."""
        held = self.coverage.held
        broken = self.coverage.broken
        judged = held.keys() | broken.keys()
        clauses = [clause for clause in _MAIN_CLAUSES if clause in judged]
        clauses += sorted(judged.difference(_MAIN_CLAUSES))
        return {clause: ClauseCounts(held[clause], broken[clause]) for clause in clauses}

    def __bool__(self) -> bool:
        return self.ok

    def __repr__(self) -> str:
        return f"<SuiteReport {next(self._describe_totals())}>"

    def __str__(self) -> str:
        """Return the report for people: totals, skipped runs, failures, and a conclusion.

        A test that keeps going after failures ends with a table of the counts for each clause.
        """
        lines = list(self._describe_totals())
        lines += self._describe_skipped_runs()
        for failure in self.failures + self.time_outs:
            lines += describe_failure(failure, self.plan.terms)
        lines += self._describe_conclusion()
        if self.plan.keep_going:
            lines += self._describe_scorecard()
        return "\n".join(lines)

    def _describe_skipped_runs(self) -> Iterator[str]:
        """Return the lines on the runs that got an error, were unsupported or were cut short.

        If the test stopped at a failure, only the errors are listed, to keep the report short.
        """
        stopped_at_failure = bool(self.failures) and not self.plan.keep_going
        return self.coverage.declined.describe(refusals_only=stopped_at_failure)

    def _describe_conclusion(self) -> Iterator[str]:
        """Yield the closing lines, if any: what was shown to be right, or why nothing was."""
        outcome = self.outcome
        if outcome == "pass":
            yield from self._describe_coverage()
        elif outcome == "not testable":
            reason = self.reason_not_testable(self.plan.level)
            yield f"The {self.plan.terms.noun} is not testable at this level. {reason}"
        elif outcome == "timed out" and self.coverage.passed > 0:
            yield "What held so far:"
            yield from (f"  {line}" for line in self._describe_coverage())
        elif outcome == "fail":
            passes_paper_level = self.failures[0].is_only_inexact and self.highest_level == "paper"
            # With `keep_going`, the report names the highest level reached anyway.
            if passes_paper_level and not self.plan.keep_going:
                yield "The suite was run to its end, and no reply broke a rule of the paper."

    def _describe_totals(self) -> Iterator[str]:
        """Yield the lines that give the outcome, and the numbers of passed and skipped cases."""
        coverage = self.coverage
        yield (
            f"{self.outcome.upper()} at level {self.plan.level}: "
            f"{pluralize(coverage.passed, 'case')} passed, {coverage.skipped.total()} skipped"
        )
        if coverage.skipped:
            counts = [f"{reason} {count}" for reason, count in coverage.skipped.items()]
            yield f"Skipped: {', '.join(counts)}"

    def _describe_coverage(self) -> Iterator[str]:
        """Yield the lines that say what was tested: the suite, the clauses and the tie rules."""
        if not self.plan.is_single_case:
            yield from self._describe_suite()
        yield f"Clauses judged: {', '.join(self.scorecard())}"
        for (clause, reason), count in sorted(self.coverage.not_judged.items()):
            yield f"Not judged: {clause} in {pluralize(count, 'run')}, since {reason}"
        yield from self._describe_tie_rules()

    def _describe_tie_rules(self) -> Iterator[str]:
        """Yield a line on the sets of tie rules under which our replies equal all passed ones."""
        if self.ties is None:  # No reply was compared with ours.
            return
        if self.ties:
            yield "Tie rules (row,cluster,value): " + " or ".join(map(str, self.ties))
        elif self.plan.level != "exact":  # At that level, a reply that fits no set is a failure.
            yield "Tie rules: none of the eight sets fits every reply. This level allows that."

    def _describe_suite(self) -> Iterator[str]:
        """Yield the lines on the clusterings that were tested: their sizes, starts and loops.

        LOOP is the clause that a clustering follows the paper's loop of assignments and updates.
        """
        coverage = self.coverage
        largest = coverage.largest
        yield (
            f"Suite {self.plan.suite}. Largest cases that took more than one iteration: "
            f"{largest.row_count:,} rows; {largest.column_count:,} columns; {largest.k:,} clusters"
        )
        counts = [f"{init} {count}" for init, count in sorted(coverage.passed_by_start.items())]
        yield f"Runs passed, by their start: {', '.join(counts) or 'none'}"
        runs = pluralize(coverage.loop_count, "run")
        yield f"LOOP judged in {runs}, {coverage.stepwise_loop_count} of them step by step"

    def _describe_scorecard(self) -> Iterator[str]:
        yield ""
        yield f"{'Clause':11} {'Held':>6} {'Broken':>7}"
        for clause, counts in self.scorecard().items():
            yield f"{clause:11} {counts.held:6} {counts.broken:7}"
        yield f"Highest level reached: {self.highest_level or 'none'}"
