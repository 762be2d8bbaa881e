"""What one reply showed: a `CaseResult`, with a `Failure` for each clause that it violates."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, field

from refkmodes.oracle.cases.case import Case, Message, Shape
from refkmodes.oracle.verification.verdict import Violation
from refkmodes.paper.ties import Ties

NO_CASE = Case("(none)", "", dict)
# An implementation's own message is quoted up to this length, which is about three lines.
_MAX_QUOTED_CHARACTERS = 300


@dataclass(frozen=True)
class Failure(Violation):
    """A violation of a clause, together with the request and the reply that show it.

    Attributes:
        clause: The name of the clause in the spec, such as "THM1".
        message: What is wrong.
        level: The lowest level that forbids it.
        rests_on_reference: Whether the proof needs our own run, and not `verify` alone.
        counts_as: The row of the scorecard that counts it, if that is not its clause.
        crashed: Whether the implementation crashed instead of giving a result.
        is_vague: Whether the reply is inexact, but does not show which rule differs.
        case: The case that failed.
        request: The request that shows the violation, or None if no single request does.
        reply: The reply to that request, or None if none came.
        ties: At the exact level, the sets of tie rules that the earlier replies allowed.
        same_reply_as: The name of an earlier case that got the very same result, if any.
        shrunk: Whether the request is a simplified form of the case's own.
        repeats: Whether it failed again alone after a fresh start, or None if that was not tried.
        by_chance: Whether the same request fails only some of the time.
        out_of_time: Whether shrinking was stopped by its time limit.
        hints: Sentences that help to find the cause, each backed by further evidence.
        file: The file in which a large request was saved.
        replay: The command that repeats the failure.
    """

    level: str = "valid"
    rests_on_reference: bool = False
    counts_as: str | None = None
    crashed: bool = False
    is_vague: bool = False
    case: Case = NO_CASE
    request: Message | None = None
    reply: Message | None = None
    ties: Sequence[Ties] = ()
    same_reply_as: str | None = None
    shrunk: bool = False
    repeats: bool | None = None
    by_chance: bool = False
    out_of_time: bool = False
    hints: Sequence[str] = ()
    file: str | None = None
    replay: str | None = None

    @property
    def scorecard_clause(self) -> str:
        """The clause under which it is counted. A wrong half step counts as LOOP, for example."""
        return self.counts_as or self.clause

    @property
    def is_only_inexact(self) -> bool:
        """Whether it matters only at the exact level, because of its rule or of its case."""
        return "exact" in (self.level, self.case.level)

    @property
    def purpose(self) -> str:
        """What the case is meant to test, or "" where that would not help to find the bug.

        A shrunk request has lost what the purpose describes, and a crash has a cause of its own.
        """
        is_relevant = self.request is not None and not self.shrunk and not self.crashed
        return self.case.purpose if is_relevant else ""

    @property
    def shape(self) -> Shape:
        """The number of rows, columns and clusters in the request."""
        return Shape.of_request(self.request or {})


@dataclass
class CaseResult:
    """The outcome of one request.

    Attributes:
        failures: One for each clause that the reply violates, the earliest cause first.
        passed_clauses: The clauses that were judged and hold.
        not_judged: For each clause that could have been judged but was not, the reason.
        skipped: Why the case does not count, such as "refused", or None if it counts.
        reply: The reply, or None if the program ended without one.
        matching_ties: The sets of tie rules under which the reference gives this very reply, or
            None if the reply was not compared with the reference's.
        filled_cluster_count: For a finished run, the number of clusters that have rows. Else 0.
        refused_or_unfinished: Whether a valid run was refused, or cut short of a fixed point.
        has_steps: Whether LOOP was judged by the steps in the reply.
    """

    failures: list[Failure] = field(default_factory=list)
    passed_clauses: list[str] = field(default_factory=list)
    not_judged: dict[str, str] = field(default_factory=dict)
    skipped: str | None = None
    reply: Message | None = None
    matching_ties: list[Ties] | None = None
    filled_cluster_count: int = 0
    refused_or_unfinished: bool = False
    has_steps: bool = False

    @property
    def is_finished_run(self) -> bool:
        """Whether the reply is a whole clustering that ran to its end, rightly or wrongly."""
        return self.filled_cluster_count > 0

    def has_judged(self, clause: str) -> bool:
        """Return whether the scorecard counts this reply under the clause, as held or broken."""
        is_broken = any(failure.scorecard_clause == clause for failure in self.failures)
        return is_broken or clause in self.passed_clauses


def quote_message(message: object) -> str:
    """Return an implementation's error message in quotes, on one line, and cut if it is long."""
    text = str(message)
    if len(text) > _MAX_QUOTED_CHARACTERS:
        text = text[:_MAX_QUOTED_CHARACTERS] + "..."
    return repr(text)


def strip_details(message: str) -> str:
    """Return an error message without its numbers, lists and plurals, which vary with the input.

    >>> strip_details("3 rows in [1, 2]") == strip_details("1 row in [0]")
    True
    """
    word_with_digit = r"\b[^\W\d]*\d\w*"
    plural_ending = r"s\b"
    bracketed_list = r"\[.*\]"
    return re.sub(f"{word_with_digit}|{plural_ending}|{bracketed_list}", "", message)
