"""What a conformance run found, and how it reads."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, field

from refkmodes.errors import pluralize, short_repr
from refkmodes.oracle.cases.case import Message, compact_json, request_shape
from refkmodes.oracle.cases.suites import LEVELS
from refkmodes.oracle.conformance import failures
from refkmodes.oracle.conformance.evidence import Evidence
from refkmodes.oracle.conformance.failures import Failure
from refkmodes.paper.ties import Ties

# The order of the scorecard. Clauses that are not here follow by name.
_CLAUSES = ["EQ2", "EQ1", "THM1", "THM2", "SEEDS", "SCORE", "BFPH", "FARTHEST", "RADIUS", "LOOP"]


@dataclass
class Report:
    level: str
    suite: str | None
    keep_going: bool
    ties: list[Ties]  # the sets of tie rules that gave every reply so far
    ties_tested: bool = False
    evidence: Evidence = field(default_factory=Evidence)
    failures: list[Failure] = field(default_factory=list)  # one for each clause
    time_outs: list[Failure] = field(default_factory=list)
    complete: bool = False  # every case was asked

    @property
    def outcome(self) -> str:
        if self.failures or self.time_outs:
            return "fail" if self.failures else "timed out"
        return "not testable" if self.lack(self.level) else "pass"

    @property
    def ok(self) -> bool:
        return self.outcome == "pass"

    @property
    def matching_ties(self) -> list[Ties]:
        return self.ties if self.ties_tested else []

    @property
    def highest_level(self) -> str | None:
        """The highest that this run shows to be reached."""
        reached = None
        for level in LEVELS[: LEVELS.index(self.level) + 1]:
            unfinished = self.time_outs or not self.complete
            if unfinished or level in self.evidence.faulted_levels or self.lack(level):
                break
            reached = level
        return reached

    def lack(self, level: str) -> str | None:
        if self.suite is None:
            return None if self.evidence.passed else "The case was skipped or refused."
        return self.evidence.lack(level)

    def scorecard(self) -> dict[str, tuple[int, int]]:
        """For each clause that was judged, how often it held and how often it did not."""
        held, broken = self.evidence.clauses, self.evidence.faults
        judged = {*held, *broken}
        order = [c for c in _CLAUSES if c in judged] + sorted(judged - set(_CLAUSES))
        return {clause: (held[clause], broken[clause]) for clause in order}

    def lines(self, replay: Callable[[Failure], str] | None = None) -> Iterator[str]:
        evidence = self.evidence
        yield (
            f"{self.outcome.upper()} at level {self.level}: "
            f"{pluralize(evidence.passed, 'case')} passed, {evidence.skipped.total()} skipped"
        )
        if evidence.skipped:
            yield "Skipped: " + ", ".join(f"{why} {n}" for why, n in evidence.skipped.items())
        if evidence.refusal is not None:
            yield f"The first refusal said {short_repr(evidence.refusal)}."
        for failure in [*self.failures, *self.time_outs]:
            yield from _failure_lines(failure)
            yield from ["Replay with:", f"  {replay(failure)}"] if replay else ()
        if self.outcome == "not testable":
            yield f"The program is not testable at this level. {self.lack(self.level)}"
        if self.ok:
            yield from self._coverage()
        if self.keep_going:
            yield from self._scorecard_lines()

    def __str__(self) -> str:
        return "\n".join(self.lines())

    def _coverage(self) -> Iterator[str]:
        evidence = self.evidence
        if self.suite is not None:
            n, m, k = evidence.largest
            yield f"Suite {self.suite}. Largest with rows that move: n = {n}, m = {m}, k = {k}"
            runs = pluralize(evidence.loops, "run")
            yield f"LOOP judged in {runs}, {evidence.stepwise} of them step by step"
        yield f"Clauses judged: {', '.join(self.scorecard())}"
        if self.matching_ties:
            yield "Tie rules (row,cluster,value): " + " or ".join(map(str, self.ties))
        elif self.ties_tested:
            yield "Tie rules: no one set gives all these replies, which this level allows."

    def _scorecard_lines(self) -> Iterator[str]:
        yield from ("", f"{'Clause':11} {'Held':>6} {'Broken':>7}")
        for clause, (held, broken) in self.scorecard().items():
            yield f"{clause:11} {held:6} {broken:7}"
        yield f"Highest level reached: {self.highest_level or 'none'}"


def _failure_lines(failure: Failure) -> Iterator[str]:
    heading = f"Case {failure.case.name}{', shrunk' if failure.shrunk else ''}"
    if failure.request is not None:
        heading += ": n = {}, m = {}, k = {}".format(*request_shape(failure.request))
    yield heading
    yield from f"  {failure.fault.violation}".split("\n")
    for name, message in (("Request", failure.request), ("Reply", failure.reply)):
        if message is not None:
            yield f"  {name + ':':8} {_shortened(message)}"
    if failure.file is not None:
        yield f"  The request is saved in {failure.file}"
    if failure.case.purpose and failure.request is not None:
        yield f"  The case's purpose, which need not be the cause: {failure.case.purpose}"
    if failure.out_of_time:
        yield "  Shrinking ran out of time. Allow it more with --shrink-seconds."
    if failure.repeats is False:
        yield "  It passed when sent again alone: look for chance, or for leftover state."
    elif failure.by_chance:
        yield "  It fails by chance, so a replay tries it many times."


def _shortened(message: Message) -> str:
    text = compact_json(message)
    return (
        text if len(text) <= failures.MAX_SHOWN else f"{text[:200]}... ({len(text):,} characters)"
    )
