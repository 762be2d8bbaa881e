"""What a conformance run found."""

import json
from collections import Counter
from dataclasses import dataclass, field

from refkmodes.errors import counted
from refkmodes.oracle.cases.suites import Message
from refkmodes.oracle.verification.verdict import Violation
from refkmodes.paper.ties import Ties

MAX_SHOWN = 1500  # characters of one request or reply: a screenful


@dataclass(frozen=True)
class Failure:
    case: str
    violation: Violation
    request: Message | None = None
    reply: Message | None = None
    shrunk: bool = False
    repeats: bool | None = None  # whether it failed again alone, after a fresh start
    description: str = ""  # what the case is for


@dataclass
class Report:
    level: str
    seed: int
    ties: list[Ties]  # the sets of tie rules that gave every reply so far
    passed: int = 0
    clusterings: int = 0  # of those passed, the whole runs on valid input
    skipped: Counter[str] = field(default_factory=Counter)
    failure: Failure | None = None

    @property
    def ok(self) -> bool:
        return self.failure is None and self.clusterings > 0

    def __str__(self) -> str:
        lines = [
            f"{'PASS' if self.ok else 'FAIL'} at level {self.level}: "
            f"{counted(self.passed, 'case')} passed, {self.skipped.total()} skipped"
        ]
        if self.skipped:
            lines += ["Skipped: " + ", ".join(f"{op} {n}" for op, n in self.skipped.items())]
        if self.failure is not None:
            lines += _failure_lines(self.failure)
        elif not self.ok:
            lines += ["No valid cluster request was answered, so nothing is shown to be right."]
        elif self.ties:
            lines += ["Tie rules (row,cluster,value): " + " or ".join(map(str, self.ties))]
        else:
            lines += ["Tie rules: no one set gives all these replies, which this level allows."]
        return "\n".join(lines)


def compact(message: Message) -> str:
    return json.dumps(message, separators=(",", ":"))


def _failure_lines(failure: Failure) -> list[str]:
    lines = [
        f"Case {failure.case}{', shrunk' if failure.shrunk else ''}: {failure.description}".rstrip()
    ]
    lines += [f"  {failure.violation}"]
    for name, message in (("Request", failure.request), ("Reply", failure.reply)):
        if message is not None:
            text = compact(message)
            cut = f"... ({len(text):,} characters)" if len(text) > MAX_SHOWN else ""
            lines += [f"  {name + ':':8} {text[: 200 if cut else None]}{cut}"]
    if failure.repeats is False:
        lines += ["  It passed when sent again alone: look for chance, or for leftover state."]
    return lines
