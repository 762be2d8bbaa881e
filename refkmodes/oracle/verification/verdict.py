"""What `verify` finds. Each clause is passed, violated or not checked."""

from collections.abc import Iterable
from dataclasses import dataclass, field


@dataclass(frozen=True)
class Violation:
    clause: str
    message: str  # the witness

    def __str__(self) -> str:
        return f"{self.clause}: {self.message}"


@dataclass
class Verdict:
    violations: list[Violation] = field(default_factory=list)  # at most one for each clause
    passed: list[str] = field(default_factory=list)
    not_checked: dict[str, str] = field(default_factory=dict)  # clause: the reason
    radius: int | None = None  # of the seeds
    lower_bound: int | None = None  # no k centres have a smaller radius
    notes: list[str] = field(default_factory=list)  # legal, but worth a look

    @property
    def ok(self) -> bool:
        return not self.violations

    def __setstate__(self, state: dict[str, object]) -> None:
        """Restore a pickled verdict. One that version 0.1.0 pickled has no notes."""
        self.notes = []
        vars(self).update(state)

    def __bool__(self) -> bool:
        return self.ok

    def __str__(self) -> str:
        lines = [str(violation) for violation in self.violations]
        lines += [f"Passed: {', '.join(self.passed) or 'nothing'}"]
        for reason in dict.fromkeys(self.not_checked.values()):
            clauses = [clause for clause, why in self.not_checked.items() if why == reason]
            lines += [f"Not checked: {', '.join(clauses)} ({reason})"]
        if self.radius is not None:
            lines += [f"Radius of the seeds: {self.radius}; the optimum is >= {self.lower_bound}"]
        return "\n".join(lines + [f"Note: {note}" for note in self.notes])


def settle(verdict: Verdict, clause: str, witnesses: Iterable[str]) -> bool:
    """Pass the clause if nothing speaks against it. Otherwise keep the first witness."""
    found = iter(witnesses)
    witness = next(found, None)
    if witness is None:
        verdict.passed.append(clause)
        return True
    more = sum(1 for _ in found)
    verdict.violations.append(Violation(clause, witness + (f" (and {more} more)" if more else "")))
    return False


def leave(verdict: Verdict, reason: str, *clauses: str) -> None:
    """Record that the input does not decide these clauses."""
    verdict.not_checked.update(dict.fromkeys(clauses, reason))
