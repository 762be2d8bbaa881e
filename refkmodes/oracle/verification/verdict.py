"""What `verify` returns. Each clause of the specification is passed, violated or not checked."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass, field


@dataclass(frozen=True)
class Violation:
    """One requirement that a result breaks, with the evidence.

    Attributes:
        clause: The requirement's name in spec/README.md, such as "EQ1" (the cost is the sum of
            the distances) or "THM1" (every row is in the cluster of a nearest mode).
        message: The first place where it is broken, and how many more there are.

    Example:
        >>> from refkmodes import verify
        >>> verdict = verify([["a"], ["a"], ["b"]], labels=[0, 0, 0], cost=2)
        >>> violation = verdict.violations[0]
        >>> violation.clause
        'EQ1'
        >>> print(violation)
        EQ1: the cost is given as 2, but the distances add up to 1
    """

    clause: str
    message: str

    def __str__(self) -> str:
        return f"{self.clause}: {self.message}"


@dataclass
class Verdict:
    """The outcome of `verify`. It is true if nothing is violated, and prints as a short report.

    A clause is a named requirement of spec/README.md. A verdict vouches only for the clauses
    in `passed`, so look at `not_checked` too.

    Attributes:
        ok: Whether there are no violations.
        violations: One `Violation` for each clause that the result breaks.
        passed: The clauses that were checked and hold.
        not_checked: The reason for each clause that the given arguments do not decide.
        radius: The greatest distance from a row to its nearest seed, or None without seeds.
        lower_bound: A radius that no k centres can get below, or None without seeds.
        notes: Remarks on things that are legal but worth a look, such as an empty cluster.

    Example:
        >>> from refkmodes import verify
        >>> verdict = verify([["a"], ["a"], ["b"]], labels=[0, 0, 1], modes=[["a"], ["b"]])
        >>> verdict.ok
        True
        >>> verdict.not_checked["EQ1"]
        'no cost given'
        >>> print(verdict)
        Passed: EQ2, THM1, THM2
        Not checked: EQ1 (no cost given)
        Not checked: SEEDS, SCORE, FARTHEST, RADIUS (no seeds given)
    """

    violations: list[Violation] = field(default_factory=list)
    passed: list[str] = field(default_factory=list)
    not_checked: dict[str, str] = field(default_factory=dict)
    radius: int | None = None
    lower_bound: int | None = None
    notes: list[str] = field(default_factory=list)

    @property
    def ok(self) -> bool:
        """Whether there are no violations."""
        return not self.violations

    def __setstate__(self, state: dict[str, object]) -> None:
        """Restore a pickled verdict. One that version 0.1.0 pickled has no notes."""
        self.notes = []
        vars(self).update(state)

    def __bool__(self) -> bool:
        return self.ok

    def __str__(self) -> str:
        """Return the report: the violations, then what passed, then what was not checked."""
        lines = [str(violation) for violation in self.violations]
        lines.append(f"Passed: {', '.join(self.passed) or 'nothing'}")

        clauses_by_reason: dict[str, list[str]] = {}
        for clause, reason in self.not_checked.items():
            clauses_by_reason.setdefault(reason, []).append(clause)
        for reason, clauses in clauses_by_reason.items():
            lines.append(f"Not checked: {', '.join(clauses)} ({reason})")

        if self.radius is not None:
            lines.append(
                f"Radius of the seeds: {self.radius}; the optimum is >= {self.lower_bound}"
            )
        lines.extend(f"Note: {note}" for note in self.notes)
        return "\n".join(lines)


def record_check(verdict: Verdict, clause: str, faults: Iterable[str]) -> None:
    """Add `clause` to the verdict: as passed if there are no faults, and otherwise as violated.

    Each of `faults` describes one place where the clause is broken. The violation quotes the
    first of them and counts the others.
    """
    remaining_faults = iter(faults)
    message = next(remaining_faults, None)
    if message is None:
        mark_passed(verdict, clause)
        return
    other_count = sum(1 for _ in remaining_faults)
    if other_count:
        message += f" (and {other_count} more)"
    mark_violated(verdict, clause, message)


def mark_passed(verdict: Verdict, clause: str) -> None:
    """Record in the verdict that `clause` holds."""
    verdict.passed.append(clause)


def mark_violated(verdict: Verdict, clause: str, message: str) -> None:
    """Record in the verdict that `clause` is broken, as `message` describes."""
    verdict.violations.append(Violation(clause, message))


def mark_not_checked(verdict: Verdict, clauses: Iterable[str], reason: str) -> None:
    """Record in the verdict that the input does not decide these clauses, and why."""
    verdict.not_checked.update(dict.fromkeys(clauses, reason))


def forget_clause(verdict: Verdict, clause: str) -> None:
    """Remove `clause` from the verdict, whether it was passed, violated or not checked."""
    verdict.passed = [passed for passed in verdict.passed if passed != clause]
    verdict.violations = [found for found in verdict.violations if found.clause != clause]
    verdict.not_checked.pop(clause, None)
