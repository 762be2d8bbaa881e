"""What a run has shown so far, and whether that is enough for a pass."""

from collections import Counter
from dataclasses import dataclass, field

from refkmodes.errors import InputError
from refkmodes.oracle.cases.case import Case, Message, request_shape
from refkmodes.oracle.cases.chance import Shape
from refkmodes.oracle.conformance.asking import Question
from refkmodes.oracle.conformance.failures import Failure
from refkmodes.oracle.conformance.judgement import Fault, Judgement
from refkmodes.oracle.verification.verdict import Violation

_ENOUGH_EASY = 8  # with fewer easy tables answered, all tables count instead
_LEAST_FILLED = 1 / 3  # honest random starts fill all k clusters on over two thirds of them


@dataclass
class _Runs:
    """Whole runs for k > 1 that were not declared unsupported."""

    asked: int = 0
    finished: int = 0
    filled: int = 0  # finished, with rows in all k clusters
    dodged: int = 0
    unfilled: tuple[Case, Message, Message | None] | None = None  # an example


@dataclass
class Evidence:
    passed: int = 0
    skipped: Counter[str] = field(default_factory=Counter)
    refusal: str | None = None  # the first one's words
    clauses: Counter[str] = field(default_factory=Counter)  # how often each held
    faults: Counter[str] = field(default_factory=Counter)  # and how often it did not
    faulted_levels: set[str] = field(default_factory=set)
    largest: Shape = field(default_factory=lambda: Shape(0, 0, 0))  # of runs in which rows move
    loops: int = 0  # runs for k > 1 whose LOOP was judged
    stepwise: int = 0  # of those, by their steps
    _all: _Runs = field(default_factory=_Runs)
    _easy: _Runs = field(default_factory=_Runs)

    def add(self, question: Question, reply: Message | None, judgement: Judgement) -> None:
        case, reference = question
        headings = {fault.heading for fault in judgement.faults}
        self.clauses.update(judgement.passed)
        self.clauses.update(["PROTOCOL"] if judgement.passed else [])
        self.faults.update(headings)
        self.passed += not (headings or judgement.skipped)
        self.skipped.update([judgement.skipped] if judgement.skipped else [])
        if judgement.skipped == "refused" and reply and self.refusal is None:
            self.refusal = str(reply["error"])
        request = reference.request
        if request["op"] != "cluster" or isinstance(reference.usual, InputError):
            return
        if request["k"] == 1 or (reply or {}).get("unsupported"):
            return
        if "LOOP" in headings or "LOOP" in judgement.passed:
            self.loops += 1
            self.stepwise += judgement.stepwise
        if judgement.clusters and not headings and reference.usual.iterations > 1:
            self.largest = Shape(*map(max, self.largest, request_shape(request)))
        for runs in [self._all, self._easy][: 1 + case.easy]:
            runs.asked += 1
            runs.finished += judgement.clusters > 0
            runs.filled += judgement.clusters == request["k"]
            runs.dodged += judgement.dodged
            if 0 < judgement.clusters < request["k"] and runs.unfilled is None:
                runs.unfilled = case, request, reply

    def not_clustering(self) -> Failure | None:
        """CLUSTERS. Any one run may leave a cluster empty, but not nearly all of them."""
        runs = self._telling_runs()
        enough = runs.finished >= _ENOUGH_EASY
        if runs.unfilled is None or not enough or runs.filled >= _LEAST_FILLED * runs.finished:
            return None
        where = " on easy tables" if runs is self._easy else ""
        witness = (
            f"only {runs.filled} of {runs.finished} results{where} have rows in all k clusters, "
            "so the program does not cluster. This is one of the others"
        )
        case, request, reply = runs.unfilled
        return Failure(case, Fault(Violation("CLUSTERS", witness)), request, reply)

    def lack(self, level: str) -> str | None:
        """Why the cases that passed do not add up to a pass, and what to try."""
        runs = self._telling_runs()
        if not self._all.asked:
            return (
                "No valid cluster request was answered for k > 1. Say which starts the program "
                "has with --inits; for seeds of its own, try --level valid --inits own."
            )
        if 2 * self._all.dodged > self._all.asked or runs.filled < _LEAST_FILLED * runs.asked:
            return (
                f"Only {self._all.finished} of {self._all.asked} runs were finished, and "
                f"{runs.filled} of {runs.asked} that matter most ended with k clusters. Refusals "
                "and runs cut short show nothing: lift the cap on iterations, or refuse less."
            )
        if level != "valid" and not self.loops:
            return (
                "No run had its LOOP judged, which takes a known start: nfph, bfph, given or cao "
                "in --inits. Try --level valid."
            )
        return None

    def _telling_runs(self) -> _Runs:
        return self._easy if self._easy.asked >= _ENOUGH_EASY else self._all
