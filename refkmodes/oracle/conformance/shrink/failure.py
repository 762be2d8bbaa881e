"""Shrink a failure: ask the implementation smaller requests, and keep those that fail alike. A
failure may come only by chance, so a request may need several *tries*. A `Reference` holds a
request and our own answer to it. A reply is *inexact* if the paper allows it but it differs from
ours, which only the "exact" level forbids.
"""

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


class _NeedsEarlierRequestsError(Exception):
    """The failing request passes when it is sent alone. The message is a hint on why."""


def shrink_failure(failure: Failure, implementation: Implementation, plan: Plan) -> Failure:
    """Return the same failure on the smallest request found, within `plan.shrink_seconds`.

    The result's `repeats` says whether the request also fails when it is sent alone, and its
    `hints` what the failure depends on. Only a valid "cluster" request that fails alone is shrunk.
    The other kinds of request are tiny anyway.
    """
    if failure.request is None:
        return failure
    if failure.ties:  # Judge by the tie rules that the original reply was held to.
        plan = replace(plan, ties=failure.ties)
    shrinker = _Shrinker(failure, implementation, plan)
    original = Reference(failure.request)
    try:
        tries_needed = shrinker.repeat_alone(original)
    except _NeedsEarlierRequestsError as hint:
        return replace(failure, hints=[str(hint)], repeats=False)

    fails_every_time = tries_needed == 1
    if original.is_valid_clustering and tries_needed is not None:
        failure = shrinker.shrink(original.request, tries_needed)
        if fails_every_time:
            failure = replace(failure, hints=[*failure.hints, *shrinker.list_clues(failure)])
    return replace(failure, repeats=True, by_chance=not fails_every_time)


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

    def repeat_alone(self, reference: Reference) -> int | None:
        """Send the failing request alone, and return how many tries it takes to be sure to fail.

        The result is None if it fails too rarely to measure that. Raises
        _NeedsEarlierRequestsError if it fails only because of what was asked before it.
        """
        if reference.is_valid_clustering and self._is_answered_from_cache(reference):
            earlier_case = self._failure.same_reply_as
            raise _NeedsEarlierRequestsError(_CACHE_HINT.format(case_name=earlier_case))
        first_failing_try = self._count_tries_after_restart(reference.request)
        if first_failing_try is None:
            raise _NeedsEarlierRequestsError(_NOT_REPEATED_HINT)
        tries_needed = self._measure_tries_needed(reference)
        passes_then_always_fails = first_failing_try > 1 and tries_needed == 1
        # A second restart guards against a failure by chance that happened to look like that.
        if passes_then_always_fails and self._count_tries_after_restart(reference.request) != 1:
            raise _NeedsEarlierRequestsError(_LEFTOVER_STATE_HINT)
        return tries_needed

    def _measure_tries_needed(self, reference: Reference) -> int | None:
        """Send a failing request until it has failed a few times. Return how many tries suffice.

        That is 1 if it failed every time, and otherwise a multiple of the most tries that one
        failure took. It is None if the failure did not come back at all.
        """
        tries_per_failure = []
        for _ in range(_FAILURES_TO_OBSERVE):
            try_count = self._count_tries_until_failure(reference)
            if try_count is None:
                break
            tries_per_failure.append(try_count)
        if not tries_per_failure:
            return None
        if tries_per_failure.count(1) == _FAILURES_TO_OBSERVE:
            return 1
        return min(_SAFETY_FACTOR * max(tries_per_failure), _MAX_TRIES)

    def shrink(self, request: Message, tries_each: int) -> Failure:
        """Return the failure on the smallest form of the request that is found in time.

        Each smaller request is sent up to `tries_each` times. The original failure is returned if
        the smallest one cannot be confirmed.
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
            shrink_request(request, still_fails)  # Its outcome is now in `smallest`.
        except TimeoutError:
            smallest = replace(smallest, out_of_time=True)
        if smallest.shrunk and not self._confirm(smallest):
            return self._failure
        return smallest

    def _confirm(self, failure: Failure) -> bool:
        """Return whether a failure comes back after a restart, and the paper's engine agrees."""
        first_failing_try = self._count_tries_after_restart(failure.request or {})
        return first_failing_try is not None and self._paper_engine_agrees(failure)

    def _count_tries_after_restart(self, request: Message) -> int | None:
        """Start the implementation afresh, and return at which try the request fails, if any."""
        with suppress(NoReplyError):
            self._implementation.finish()
        return self._count_tries_until_failure(Reference(request))

    def _is_answered_from_cache(self, reference: Reference) -> bool:
        """Return whether the failing reply seems to be a stored result of another request.

        It must equal an earlier case's reply, and the request must pass once a constant column is
        added. That moves no row, but it changes any key under which a result is stored.
        """
        equals_an_earlier_reply = self._failure.same_reply_as is not None
        if not equals_an_earlier_reply:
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
        if failure.shrunk and not _names_a_wrong_value(failure):  # Else an edge case distracts.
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


def _names_a_wrong_value(failure: Failure) -> bool:
    """Return whether the failure's message points at the very value that is wrong.

    That is not so for a crash, a wrong error (INPUT), a loop that ends in the wrong place (LOOP)
    or an inexact reply.
    """
    return not (failure.crashed or failure.clause in ("INPUT", "LOOP") or failure.level == "exact")


def _is_same_kind(failure: Failure, other: Failure) -> bool:
    """Return whether two failures, on different requests, seem to come from the same bug."""
    return _get_symptoms(failure) == _get_symptoms(other)


def _get_symptoms(failure: Failure) -> tuple[object, ...]:
    """Return the features of a failure that must stay the same while its request is shrunk."""
    # All crashes violate PROTOCOL and all wrong errors INPUT, so only their words tell them apart.
    wording = _outline(failure.message) if failure.clause in ("PROTOCOL", "INPUT") else None
    return (
        failure.clause,
        failure.scorecard_clause,  # This tells a wrong step of the loop from a wrong result.
        failure.level == "exact",  # whether the reply is only inexact
        failure.is_vague,  # whether an inexact reply hides which rule it breaks
        wording,
    )


def _outline(message: str) -> str:
    """Return the first and last line of a message, without what changes with the input."""
    lines = message.split("\n")
    return strip_details(lines[0] + lines[-1])
