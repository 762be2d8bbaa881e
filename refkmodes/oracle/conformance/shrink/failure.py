"""Shrink a failure: ask the implementation smaller requests, and keep those that fail alike."""

import time
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace

from refkmodes.oracle.cases.case import Message, Shape
from refkmodes.oracle.conformance.ask import encode_request
from refkmodes.oracle.conformance.connect.implementation import Implementation, NoReplyError
from refkmodes.oracle.conformance.judge.reply import ask_and_judge, judge_with_paper_engine
from refkmodes.oracle.conformance.plan import Plan
from refkmodes.oracle.conformance.reference import Reference
from refkmodes.oracle.conformance.results import Failure, strip_details
from refkmodes.oracle.conformance.shrink.clues import (
    describe_edge_cases,
    describe_size_clue,
    describe_value_clue,
)
from refkmodes.oracle.conformance.shrink.request import (
    change_rows_and_modes,
    has_codes,
    shrink_request,
)

# The limits on repeating one request, in wait for a failure that comes only by chance.
_MAX_TRIES = 200
_MAX_SECONDS_OF_TRIES = 3.0
# A request that fails this many times in a row is taken to fail always.
_FAILURES_TO_OBSERVE = 4
# A smaller request gets this many times the tries that the original needed at worst.
_SAFETY_FACTOR = 4

_CACHE_HINT = (
    "It gave the very result of the earlier case {case_name}, and passes with one more constant "
    "column. So look for a cache whose key misses a difference."
)
_NOT_REPEATED_HINT = "It passed when sent again alone: look for chance, or for leftover state."
_LEFTOVER_STATE_HINT = (
    "It passes as the first request after a fresh start, and fails when it is repeated. So look "
    "for a buffer or a count that is left over from an earlier request."
)


def shrink_failure(failure: Failure, implementation: Implementation, plan: Plan) -> Failure:
    """Return the same failure on the smallest request found, within `plan.shrink_seconds`.

    The result says whether the request fails again when it is sent alone after a fresh start, and
    has hints on what the failure depends on. One that needs the earlier requests is not shrunk,
    since that would give an input which does not fail. Nor is one on invalid input or on a single
    step, whose requests are tiny.
    """
    if failure.request is None:
        return failure
    if failure.ties:
        plan = replace(plan, ties=failure.ties)
    shrinker = _Shrinker(failure, implementation, plan)
    original = Reference(failure.request)
    is_valid_clustering = failure.request["op"] == "cluster" and not original.input_error
    is_from_cache = is_valid_clustering and shrinker.is_answered_from_cache(original)
    if is_from_cache:
        return _blame_earlier_requests(failure, _CACHE_HINT.format(case_name=failure.same_reply_as))
    first_failing_try = shrinker.count_tries_after_restart(failure.request)
    if first_failing_try is None:
        return _blame_earlier_requests(failure, _NOT_REPEATED_HINT)
    tries_needed = shrinker.measure_tries_needed(original)
    passes_once_then_always_fails = first_failing_try > 1 and tries_needed == 1
    # A second restart guards against a failure by chance that happened to look like that.
    if passes_once_then_always_fails and shrinker.count_tries_after_restart(failure.request) != 1:
        return _blame_earlier_requests(failure, _LEFTOVER_STATE_HINT)

    by_chance = tries_needed != 1
    if is_valid_clustering and tries_needed > 0:
        failure = shrinker.shrink(failure.request, tries_needed)
    if is_valid_clustering and not by_chance:
        failure = replace(failure, hints=[*failure.hints, *shrinker.list_clues(failure)])
    return replace(failure, repeats=True, by_chance=by_chance)


def _blame_earlier_requests(failure: Failure, hint: str) -> Failure:
    """Mark a failure as one that does not repeat when its request is sent alone."""
    return replace(failure, hints=[hint], repeats=False)


def generate_try_numbers() -> Iterator[int]:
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

    def shrink(self, request: Message, tries_each: int) -> Failure:
        """Return the failure on the smallest form of the request that is found in time.

        Each smaller request is sent up to `tries_each` times. The original failure is returned if
        the smallest does not stand up to a fresh start, or to a check with the paper's own code.
        """
        deadline = time.monotonic() + self._plan.shrink_seconds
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
        if not smallest.shrunk:
            return smallest
        fails_alone = self.count_tries_after_restart(smallest.request or request) is not None
        return smallest if fails_alone and self._paper_engine_agrees(smallest) else self._failure

    def count_tries_after_restart(self, request: Message) -> int | None:
        """Start the implementation afresh, and return at which try the request fails, if any."""
        with suppress(NoReplyError):
            self._implementation.finish()
        return self._count_tries_until_failure(Reference(request))

    def is_answered_from_cache(self, reference: Reference) -> bool:
        """Return whether the failing reply seems to be a stored result of another request.

        It must equal an earlier case's reply, and the request must pass once a constant column is
        added. That moves no row, but it changes any key under which a result is stored.
        """
        if self._failure.same_reply_as is None:
            return False
        constant = 0 if has_codes(reference.request) else "a"
        widened = change_rows_and_modes(reference.request, lambda row: [*row, constant])
        return Shape.of_request(widened).cell_count <= self._plan.max_size and self._passes(widened)

    def list_clues(self, failure: Failure) -> list[str]:
        """Return hints on whether a shrunk failure depends on its size, values or edge cases."""
        clues = []
        if failure.shrunk:
            clues.append(describe_size_clue(failure.shape))
        if failure.request is not None and not failure.is_only_inexact:
            clues.append(describe_value_clue(failure.request, self._passes))
        # The other messages point at a wrong cell already, and an edge case would distract.
        points_at_no_cell = failure.crashed or failure.clause in ("INPUT", "LOOP")
        if failure.shrunk and (points_at_no_cell or failure.level == "exact"):
            clues += describe_edge_cases(Reference(failure.request or {}))
        return list(filter(None, clues))

    def _passes(self, request: Message) -> bool:
        """Send a request once, and return whether it gets a result without any failure."""
        try:
            result = ask_and_judge(self._implementation, Reference(request), self._plan)
        except NoReplyError:
            return False
        return not result.failures and not result.skipped

    def _count_tries_until_failure(self, reference: Reference) -> int | None:
        for try_number in generate_try_numbers():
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


def _is_same_kind(failure: Failure, other: Failure) -> bool:
    """Return whether two failures, on different requests, seem to come from the same bug."""
    if (failure.clause, failure.scorecard_clause) != (other.clause, other.scorecard_clause):
        return False
    # An inexact reply must not shrink to a vaguer one, nor a violation to an inexact reply.
    if failure.is_vague != other.is_vague or (failure.level == "exact") != (other.level == "exact"):
        return False
    # All crashes violate PROTOCOL and all wrong errors INPUT, so only their words tell them apart.
    if failure.clause in ("PROTOCOL", "INPUT"):
        return _outline(failure.message) == _outline(other.message)
    return True


def _outline(message: str) -> str:
    """Return the first and last line of a message, without what changes with the input."""
    lines = message.split("\n")
    return strip_details(lines[0] + lines[-1])
