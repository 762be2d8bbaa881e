"""What one reply showed: a `CaseResult`, with a `Failure` for each clause that it violates."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, field, replace

from refkmodes.oracle.cases.case import Case, Message, Shape
from refkmodes.oracle.verification.verdict import Violation
from refkmodes.paper.ties import ALL_TIES, Ties

NO_CASE = Case("(none)", "", dict)
# An implementation's own message is quoted up to this length, which is about three lines.
_MAX_QUOTED_CHARACTERS = 300


@dataclass(frozen=True)
class Failure(Violation):
    """A violation of a clause, together with the request and the reply that show it.

    Each stage of a test fills in some of the attributes, in the order below.

    Attributes:
        clause: The name of the clause in the spec, such as "THM1".
        message: What is wrong.
        lowest_failed_level: The lowest of "valid", "paper" and "exact" that forbids the reply.
        relies_on_reference: Whether the proof needs the reference's run, and not `verify` alone.
        is_in_recorded_step: Whether the fault is in a step of the loop, not in the final result.
        crashed: Whether the implementation crashed instead of giving a result.
        differs_for_unknown_reason: Whether the reply is legal but differs from the reference's,
            without showing which rule differs.
        request: The request that shows the violation, or None if no single request does.
        reply: The reply to that request, or None if none came.
        allowed_ties: The sets of tie rules of which the reply had to follow one.
        case: The case that failed.
        earlier_case_with_same_reply: The name of a case that passed with this very result, if any.
        is_shrunk: Whether the request is a simplified form of the case's own.
        fails_alone: Whether it failed again when it was sent alone, or None if that was not tried.
        fails_by_chance: Whether the same request fails only some of the time.
        shrinking_timed_out: Whether shrinking was stopped by its time limit.
        hints: Sentences that help to find the cause, each backed by further evidence.
        request_file: The path of the file in which a large request was saved.
        replay_command: The command line that repeats the failure.
    """

    # Set when the reply is judged.
    lowest_failed_level: str = "valid"
    relies_on_reference: bool = False
    is_in_recorded_step: bool = False
    crashed: bool = False
    differs_for_unknown_reason: bool = False
    request: Message | None = None
    reply: Message | None = None
    allowed_ties: Sequence[Ties] = ALL_TIES
    # Set by the runner, which knows the earlier cases.
    case: Case = NO_CASE
    earlier_case_with_same_reply: str | None = None
    # Set when the failure is shrunk.
    is_shrunk: bool = False
    fails_alone: bool | None = None
    fails_by_chance: bool = False
    shrinking_timed_out: bool = False
    # Set for the report.
    hints: Sequence[str] = ()
    request_file: str | None = None
    replay_command: str | None = None

    @property
    def counted_clause(self) -> str:
        """The clause under which the totals count it: LOOP for a wrong step, or else its own."""
        return "LOOP" if self.is_in_recorded_step else self.clause

    @property
    def is_legal_but_inexact(self) -> bool:
        """Whether the paper allows the reply, which merely differs from the reference's."""
        return self.lowest_failed_level == "exact"

    @property
    def fails_only_exact_level(self) -> bool:
        """Whether the lower levels would not see it: they allow the reply, or omit the case."""
        return self.is_legal_but_inexact or self.case.level == "exact"

    @property
    def purpose(self) -> str:
        """What the case is meant to test, or "" where that would not help to find the bug.

        A shrunk request has lost what the purpose describes, and a crash has a cause of its own.
        """
        is_relevant = self.request is not None and not self.is_shrunk and not self.crashed
        return self.case.purpose if is_relevant else ""

    @property
    def shape(self) -> Shape:
        """The number of rows, columns and clusters in the request, or zeros without a request."""
        return Shape.of_request(self.request or {})


@dataclass(frozen=True)
class CaseResult:
    """The outcome of one request.

    Attributes:
        failures: One for each clause that the reply violates, the earliest cause first.
        passed_clauses: The clauses that were judged and hold.
        reason_by_unjudged_clause: Why clauses went unchecked, as in {"EQ1": "no cost was given"}.
        skip_reason: Why the case does not count, or None if it counts. It is "refused", "cut
            short", or the name of what is unsupported, such as "assign" or "cluster/cao".
        reply: The reply, or None if the program ended without one.
        matching_ties: The sets of tie rules under which the reference gives this very reply, or
            None if the reply was not compared with the reference's.
        filled_cluster_count: For a finished run, the number of clusters that have rows. Else 0.
        refused_or_unfinished: Whether a valid run was refused, or cut short of a fixed point.
        has_steps: Whether the reply lists its steps, and the level of the test looks at them.
    """

    failures: list[Failure] = field(default_factory=list)
    passed_clauses: list[str] = field(default_factory=list)
    reason_by_unjudged_clause: dict[str, str] = field(default_factory=dict)
    skip_reason: str | None = None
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
        """Return whether the totals count this reply under the clause, as held or broken."""
        is_broken = any(failure.counted_clause == clause for failure in self.failures)
        return is_broken or clause in self.passed_clauses

    def with_pass(self, clause: str) -> "CaseResult":
        """Return a copy in which one more clause has held."""
        return replace(self, passed_clauses=[*self.passed_clauses, clause])

    def with_failure(self, failure: Failure) -> "CaseResult":
        """Return a copy with one more failure."""
        return replace(self, failures=[*self.failures, failure])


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
