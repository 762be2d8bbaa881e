"""Shrink a failure: ask the implementation smaller requests, and keep those that fail alike."""

import time
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace

from refkmodes.oracle.cases.case import Message
from refkmodes.oracle.conformance.ask import encode_request
from refkmodes.oracle.conformance.connect.implementation import Implementation, NoReplyError
from refkmodes.oracle.conformance.judge.reply import ask_and_judge, judge_with_paper_engine
from refkmodes.oracle.conformance.plan import Plan
from refkmodes.oracle.conformance.reference import Reference
from refkmodes.oracle.conformance.results import Failure, strip_details
from refkmodes.oracle.conformance.shrink.request import has_codes, shrink_request

# The limits on repeating one request, in wait for a failure that comes only by chance.
_MAX_TRIES = 200
_MAX_SECONDS_OF_TRIES = 3.0
# A request that fails this many times in a row is taken to fail always.
_FAILURES_TO_OBSERVE = 4
# A smaller request gets this many times the tries that the original needed at worst.
_SAFETY_FACTOR = 4


def shrink_failure(failure: Failure, implementation: Implementation, plan: Plan) -> Failure:
    """Return the same failure on the smallest request found, within `plan.shrink_seconds`.

    The result also says whether it fails again when it is sent alone, after a fresh start.
    """
    if failure.request is None:
        return failure
    if failure.ties:
        plan = replace(plan, ties=failure.ties)
    deadline = time.monotonic() + plan.shrink_seconds
    shrinker = _Shrinker(failure, implementation, plan)
    original = Reference(failure.request)
    tries_needed = shrinker.measure_tries_needed(original)

    smallest = failure
    is_valid_clustering = failure.request["op"] == "cluster" and not original.input_error
    if tries_needed > 0 and is_valid_clustering:
        smallest = shrinker.shrink(failure.request, tries_needed, deadline)
    repeats = shrinker.fails_after_fresh_start(smallest.request or failure.request)
    return replace(smallest, repeats=repeats, by_chance=tries_needed > 1)


def count_tries() -> Iterator[int]:
    """Yield 1, 2, 3 and so on, for as long as it is worth waiting for a failure by chance."""
    deadline = time.monotonic() + _MAX_SECONDS_OF_TRIES
    for try_number in range(1, _MAX_TRIES + 1):
        yield try_number
        if time.monotonic() > deadline:
            return


class _Shrinker:
    """Sends requests to an implementation, and looks for one particular failure in the replies."""

    def __init__(self, failure: Failure, implementation: Implementation, plan: Plan) -> None:
        self._failure = failure
        self._implementation = implementation
        self._plan = plan

    def measure_tries_needed(self, reference: Reference) -> int:
        """Return how often a request must be sent before we trust that it does not fail.

        That is 1 if the failing `reference.request` fails every time, more if it fails by
        chance, and 0 if its failure does not come back at all.
        """
        waits = []
        for _ in range(_FAILURES_TO_OBSERVE):
            wait = self._count_tries_until_failure(reference)
            if wait is None:
                break
            waits.append(wait)
        if not waits:
            return 0
        if len(waits) == _FAILURES_TO_OBSERVE and max(waits) == 1:
            return 1
        return min(_SAFETY_FACTOR * max(waits), _MAX_TRIES)

    def shrink(self, request: Message, tries_each: int, deadline: float) -> Failure:
        """Return the failure on the smallest form of the request that is found by the deadline.

        Each smaller request is sent up to `tries_each` times. `deadline` is a `time.monotonic()`.
        """
        smallest = self._failure

        def still_fails(candidate: Message) -> bool:
            nonlocal smallest
            # Removing rows leaves gaps among the codes, which the protocol does not allow.
            reference = Reference(encode_request(candidate) if has_codes(candidate) else candidate)
            for _ in range(tries_each):
                if time.monotonic() >= deadline:
                    raise TimeoutError
                failure = self._reproduce(reference)
                if failure is not None:
                    smallest = replace(failure, shrunk=True)
                    return True
            return False

        try:
            shrink_request(request, still_fails)
        except TimeoutError:
            smallest = replace(smallest, out_of_time=True)
        return smallest if self._paper_engine_agrees(smallest) else self._failure

    def fails_after_fresh_start(self, request: Message) -> bool:
        """Return whether the request fails without the requests that came before it."""
        self._restart()
        fails = self._count_tries_until_failure(Reference(request)) is not None
        self._restart()
        return fails

    def _count_tries_until_failure(self, reference: Reference) -> int | None:
        for try_number in count_tries():
            if self._reproduce(reference) is not None:
                return try_number
        return None

    def _reproduce(self, reference: Reference) -> Failure | None:
        """Send `reference.request` once. Return its failure, if that is the one we look for."""
        try:
            result = ask_and_judge(self._implementation, reference, self._plan)
        except NoReplyError:
            return None
        for failure in result.failures:
            if _is_same_kind(failure, self._failure):
                return replace(failure, case=self._failure.case, ties=self._failure.ties)
        return None

    def _paper_engine_agrees(self, failure: Failure) -> bool:
        """Return whether the failure stands when the paper's code replaces the fast engine."""
        if not failure.rests_on_reference or failure.request is None or failure.reply is None:
            return True
        result = judge_with_paper_engine(failure.request, failure.reply, self._plan)
        return any(_is_same_kind(failure, confirmed) for confirmed in result.failures)

    def _restart(self) -> None:
        with suppress(NoReplyError):
            self._implementation.finish()


def _is_same_kind(failure: Failure, other: Failure) -> bool:
    """Return whether two failures, on different requests, seem to come from the same bug."""
    if (failure.clause, failure.scorecard_clause) != (other.clause, other.scorecard_clause):
        return False
    # All crashes violate PROTOCOL and all wrong errors INPUT, so only their words tell them apart.
    if failure.clause in ("PROTOCOL", "INPUT"):
        return _outline(failure.message) == _outline(other.message)
    return True


def _outline(message: str) -> str:
    """Return the first and last line of a message, without what changes with the input."""
    lines = message.split("\n")
    return strip_details(lines[0] + lines[-1])
