"""List the runs that a k-modes implementation declined: those that it refused with an error, cut
short, or called unsupported. One entry stands for all runs that were declined with one message.

None of them is a failure, but a bug can hide among them, so a report shows every distinct one.
"""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from functools import reduce

from refkmodes.errors import pluralize
from refkmodes.oracle.cases.case import Message, Shape, compact_json
from refkmodes.oracle.conformance.ask import Question
from refkmodes.oracle.conformance.results import CaseResult, quote_message, strip_details

# Messages that differ only in their numbers or lists are shown one by one, up to this many.
# More than that are one message that quotes its input, and get one entry.
_MAX_SIMILAR_MESSAGES = 8
# A larger input would crowd out the other entries, so only its size and its case are shown.
_MAX_SHOWN_CELLS = 100


@dataclass
class Declined:
    """All the runs that were declined in the same way and with the same message.

    Attributes:
        kind: "refused", "cut short", "unsupported" or "unsupported (invalid input)".
        message: What the implementation said, or "" if it said nothing.
        raised_at: The place in its code that raised the exception, or "" if that is not known.
        count: The number of these runs.
        case_name: The case of the smallest of them.
        shape: The size of that run.
        request: The request of that run, or None if it is too large to show.
    """

    kind: str
    message: str
    raised_at: str
    count: int
    case_name: str
    shape: Shape
    request: Message | None

    def merge(self, other: "Declined") -> "Declined":
        """Return one entry for both groups of runs: the smaller input, with the total count."""
        smaller = min(self, other, key=lambda entry: (entry.shape.cell_count, entry.shape.k))
        return replace(smaller, count=self.count + other.count)


@dataclass
class DeclinedRuns:
    """The declined runs of one suite, grouped by their kind, their message and its origin."""

    _entries: dict[tuple[str, str, str], Declined] = field(default_factory=dict)

    def record(self, question: Question, result: CaseResult) -> None:
        """Count a skipped run together with any others that were skipped with the same message.

        `question` has the case and its request, and `result` the reply and why it was skipped.
        """
        kind = _name_kind(question, result)  # such as "refused"
        if kind is None:  # It merely lacks an optional operation.
            return
        request = question.request

        reply = result.reply or {}
        shape = Shape.of_request(request)
        entry = Declined(
            kind,
            message=str(reply.get("error") or reply.get("reason") or ""),
            raised_at=str(reply.get("where") or ""),
            count=1,
            case_name=question.case.name,
            shape=shape,
            request=request if shape.cell_count <= _MAX_SHOWN_CELLS else None,
        )
        key = (kind, entry.message, entry.raised_at)
        earlier = self._entries.get(key)  # Merging adds the counts, and keeps the smaller input.
        self._entries[key] = entry if earlier is None else earlier.merge(entry)

    def entries(self) -> list[Declined]:
        """Return one entry for each distinct message, sorted by kind and then commonest first."""
        return sorted(self._entries.values(), key=lambda entry: (entry.kind, -entry.count))

    def describe(self, *, refusals_only: bool) -> Iterator[str]:
        """Yield the report's lines for all entries, or only for those of the kind "refused".

        Messages such as "2 rows" and "3 rows", which differ only in numbers or lists, are similar.
        A large group of similar messages is shown as one entry.
        """
        groups = defaultdict(list)
        for entry in self.entries():
            if entry.kind == "refused" or not refusals_only:
                groups[entry.kind, strip_details(entry.message), entry.raised_at].append(entry)
        for group in groups.values():
            if len(group) > _MAX_SIMILAR_MESSAGES:
                merged = reduce(Declined.merge, group)
                yield from _describe_entry(merged, similar_count=len(group) - 1)
            else:
                for entry in group:
                    yield from _describe_entry(entry)


def _name_kind(question: Question, result: CaseResult) -> str | None:
    """Return the way in which a skipped request was declined, or None if it need not be listed."""
    if result.skip_reason in ("refused", "cut short"):
        return result.skip_reason
    # The only other reason for a skip is the reply "unsupported".
    if question.request["op"] != "cluster":
        return None  # The other operations are optional, so their absence hides no bug.
    return "unsupported (invalid input)" if question.reference.input_error else "unsupported"


def _describe_entry(entry: Declined, similar_count: int = 0) -> Iterator[str]:
    """Yield the lines for an entry, into which `similar_count` other messages were merged.

    `entry.count` includes the runs of those messages. For example:
        Refused 31 times: 'only 2 rows, but 10 are needed' and 8 similar messages
          Smallest input: case random-3, n = 2, m = 1, k = 2
            rows [["a"],["b"]], init "nfph"
    """
    heading = f"{entry.kind.capitalize()} {pluralize(entry.count, 'time')}"
    if entry.message:
        heading += f": {quote_message(entry.message)}"
    if similar_count:
        heading += f" and {pluralize(similar_count, 'similar message')}"
    yield heading
    if entry.raised_at:
        yield f"  Raised at {entry.raised_at}"
    row_count, column_count, k = entry.shape
    yield f"  Smallest input: case {entry.case_name}, n = {row_count}, m = {column_count}, k = {k}"
    if entry.request is not None:
        parts = {key: value for key, value in entry.request.items() if key not in ("op", "k")}
        yield "    " + ", ".join(f"{key} {compact_json(value)}" for key, value in parts.items())
