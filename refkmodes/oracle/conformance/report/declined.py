"""List the runs that an implementation declined: those it refused, skipped or left unfinished.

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
        where: The place in its code that raised the exception, or "" if that is not known.
        count: The number of these runs.
        case_name: The case of the smallest of them.
        shape: The size of that run.
        request: The request of that run, or None if it is too large to show.
    """

    kind: str
    message: str
    where: str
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
        """Count the question's run if the result shows that it was declined."""
        kind = _classify(question, result)
        if kind is None:
            return
        reply = result.reply or {}
        request = question.reference.request
        shape = Shape.of_request(request)
        entry = Declined(
            kind,
            message=str(reply.get("error") or reply.get("reason") or ""),
            where=str(reply.get("where") or ""),
            count=1,
            case_name=question.case.name,
            shape=shape,
            request=request if shape.cell_count <= _MAX_SHOWN_CELLS else None,
        )
        key = (kind, entry.message, entry.where)
        self._entries[key] = self._entries[key].merge(entry) if key in self._entries else entry

    def entries(self) -> list[Declined]:
        """Return one entry for each distinct message, sorted by kind and then commonest first."""
        return sorted(self._entries.values(), key=lambda entry: (entry.kind, -entry.count))

    def describe(self, *, refusals_only: bool) -> Iterator[str]:
        """Yield the lines that give each distinct message with its count and smallest input.

        With `refusals_only`, runs that were unsupported or cut short are left out. Messages that
        differ only in their numbers or lists are merged into one entry if there are many.
        """
        similar_entries = defaultdict(list)
        for entry in self.entries():
            if entry.kind == "refused" or not refusals_only:
                similar_entries[entry.kind, strip_details(entry.message), entry.where].append(entry)
        for entries in similar_entries.values():
            if len(entries) > _MAX_SIMILAR_MESSAGES:
                yield from _describe_entry(reduce(Declined.merge, entries), len(entries))
            else:
                for entry in entries:
                    yield from _describe_entry(entry, wording_count=1)


def _classify(question: Question, result: CaseResult) -> str | None:
    """Return the way in which a run was declined, or None if it was not.

    `result.skipped` is None, "refused", "cut short", or the name of an operation that the
    implementation does not support. Of those only "cluster" counts, since the others are optional.
    """
    if result.skipped in ("refused", "cut short"):
        return result.skipped
    if result.skipped is None or question.reference.request["op"] != "cluster":
        return None
    return "unsupported (invalid input)" if question.reference.input_error else "unsupported"


def _describe_entry(entry: Declined, wording_count: int) -> Iterator[str]:
    """Yield the lines for one entry, which stands for `wording_count` messages that are alike."""
    heading = f"{entry.kind.capitalize()} {pluralize(entry.count, 'time')}"
    if entry.message:
        heading += f": {quote_message(entry.message)}"
    if wording_count > 1:
        heading += f" and {wording_count - 1} similar messages"
    yield heading
    if entry.where:
        yield f"  Raised at {entry.where}"
    row_count, column_count, k = entry.shape
    yield f"  Smallest input: case {entry.case_name}, n = {row_count}, m = {column_count}, k = {k}"
    if entry.request is not None:
        parts = {key: value for key, value in entry.request.items() if key not in ("op", "k")}
        yield "    " + ", ".join(f"{key} {compact_json(value)}" for key, value in parts.items())
