"""What one reply showed."""

from dataclasses import dataclass, field
from typing import NamedTuple

from refkmodes.oracle.verification.verdict import Violation
from refkmodes.paper.ties import Ties


class Fault(NamedTuple):
    violation: Violation
    level: str = "valid"  # the lowest that forbids it
    by_reference: bool = False  # it rests on the reference's run, and not on `verify` alone
    in_a_step: bool = False

    @property
    def heading(self) -> str:
        """A wrong half step is a fault of the loop, whatever the result is like."""
        return "LOOP" if self.in_a_step else self.violation.clause


@dataclass
class Judgement:
    faults: list[Fault] = field(default_factory=list)
    passed: list[str] = field(default_factory=list)  # clauses
    skipped: str | None = None  # under this heading
    ties: list[Ties] | None = None  # the sets that give this reply; None if it does not tell
    # For a whole run on valid input:
    clusters: int = 0  # that have rows, in a finished run
    dodged: bool = False  # refused, or cut short of a fixed point
    stepwise: bool = False  # LOOP was judged by its steps
