"""From a failing case to the least input that shows the same fault."""

import os
import re
import tempfile
import time
from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace

from refkmodes.errors import InputError
from refkmodes.oracle.cases.case import Case, Message, compact_json
from refkmodes.oracle.conformance.asking import Breakdown, Crash, Implementation, in_codes
from refkmodes.oracle.conformance.judge import judge
from refkmodes.oracle.conformance.judgement import Fault, Judgement
from refkmodes.oracle.conformance.reference import Reference
from refkmodes.oracle.conformance.shrink import shrink
from refkmodes.oracle.verification.verdict import Violation
from refkmodes.paper.ties import Ties

SHRINK_SECONDS = 8.0  # so that a failing run, too, stays short
MAX_SHOWN = 1500  # characters of one request or reply: a screenful
MOST_TRIES = 200  # for a failure that comes by chance
TRYING_SECONDS = 3.0
_STEADY = 4  # failures in a row, after which one try is trusted


@dataclass(frozen=True)
class Failure:
    case: Case
    fault: Fault
    request: Message | None = None
    reply: Message | None = None
    ties: Sequence[Ties] = ()  # those that were still in question
    shrunk: bool = False
    repeats: bool | None = None  # whether it failed again alone, after a fresh start
    by_chance: bool = False
    out_of_time: bool = False  # while shrinking
    file: str | None = None  # where a large request was saved


def asked(
    implementation: Implementation, reference: Reference, level: str, ties: Sequence[Ties]
) -> tuple[Message | None, Judgement]:
    """The reply and its judgement. A crash is a fault, and other breakdowns are raised."""
    try:
        reply = implementation.ask(reference.request, reference.work)
    except Crash as crash:
        return None, Judgement([Fault(Violation("PROTOCOL", str(crash)))])
    return reply, judge(reference, reply, level, ties)


def confirmed(
    request: Message, reply: Message | None, judgement: Judgement, level: str, ties: Sequence[Ties]
) -> Judgement:
    """No accusation rests on the fast engine: the paper's own code has the last word."""
    if reply is None or not any(fault.by_reference for fault in judgement.faults):
        return judgement
    return judge(Reference(request, "paper"), reply, level, ties)


def narrowed(
    failure: Failure, implementation: Implementation, level: str, seconds: float
) -> Failure:
    """The same fault on the least input found, tried once more after a fresh start."""
    request = failure.request
    if request is None:
        return failure
    best, kind, deadline = failure, _kind(failure.fault), time.monotonic() + seconds

    def attempt(reference: Reference) -> Failure | None:
        try:
            reply, judgement = asked(implementation, reference, level, failure.ties)
        except Breakdown:
            return None
        same = (fault for fault in judgement.faults if _kind(fault) == kind)
        found = (replace(failure, fault=f, request=reference.request, reply=reply) for f in same)
        return next(found, None)

    def fails(candidate: Message) -> bool:
        nonlocal best
        reference = Reference(in_codes(candidate) if _is_coded(candidate) else candidate)
        for _ in range(needed):
            if time.monotonic() >= deadline:
                raise TimeoutError
            if found := attempt(reference):
                best = replace(found, shrunk=True)
                return True
        return False

    original = Reference(request)
    needed = _tries_needed(lambda: attempt(original) is not None)
    if needed and request["op"] == "cluster" and not isinstance(original.usual, InputError):
        try:
            shrink(request, fails)
        except TimeoutError:
            best = replace(best, out_of_time=True)
        if best.fault.by_reference and not _holds_on_paper(best, level):
            best = failure
    _restart(implementation)
    least = Reference(best.request or request)
    repeats = any(attempt(least) for _ in tries())
    _restart(implementation)
    return replace(best, repeats=repeats, by_chance=needed > 1)


def tries() -> Iterator[int]:
    """1, 2, 3 and so on, for as long as it is worth waiting for a failure by chance."""
    deadline = time.monotonic() + TRYING_SECONDS
    for number in range(1, MOST_TRIES + 1):
        yield number
        if time.monotonic() > deadline:
            return


def saved(failure: Failure, always: bool = False) -> Failure:
    """With its request in a file, if it is too large to print and the file can be written."""
    text = compact_json(failure.request or {})
    if failure.request and not failure.file and (always or len(text) > MAX_SHOWN):
        with suppress(OSError):
            descriptor, path = tempfile.mkstemp(".json", f"refkmodes-{failure.case.name}-")
            with os.fdopen(descriptor, "w") as file:
                file.write(text + "\n")
            return replace(failure, file=path)
    return failure


def _tries_needed(fails: Callable[[], bool]) -> int:
    """1 for a steady failure, more for one that comes by chance, and 0 if it does not come back."""
    waits: list[int] = []
    while len(waits) < _STEADY and (wait := next((number for number in tries() if fails()), 0)):
        waits.append(wait)
    return 0 if not waits else 1 if waits == [1] * _STEADY else min(4 * max(waits), MOST_TRIES)


def _kind(fault: Fault) -> tuple[str, ...]:
    """Crashes and errors share a clause whatever their cause, so their words count too."""
    clause, lines = fault.violation.clause, fault.violation.message.split("\n")
    words = lines[0] + lines[-1] if clause in ("PROTOCOL", "INPUT") else ""
    return fault.heading, clause, re.sub(r"\w*\d\w*|s\b|\[.*\]", "", words)


def _holds_on_paper(failure: Failure, level: str) -> bool:
    fast = Judgement([failure.fault])
    judgement = confirmed(failure.request or {}, failure.reply, fast, level, failure.ties)
    return _kind(failure.fault) in map(_kind, judgement.faults)


def _is_coded(request: Message) -> bool:
    return isinstance(request["rows"][0][0], int)


def _restart(implementation: Implementation) -> None:
    with suppress(Breakdown):
        implementation.finish()
