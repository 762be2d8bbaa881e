"""Shrink a failure: send the implementation smaller requests, and keep those that fail alike. A
failure may come only by chance, so a request may need several *tries*. A `Reference` holds a
request and our own answer to it. A failure's `clause` names the rule of the spec that it breaks. A
reply is *inexact* if the paper allows it but it differs from ours, which only the "exact" level
forbids. A `_Shrinker` works on one failure, `self._failure`, with the user's options `self._plan`.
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


def shrink_failure(failure: Failure, implementation: Implementation, plan: Plan) -> Failure:
    """Return the same failure on the smallest request found, within `plan.shrink_seconds`.

    If the failure seems to need earlier requests, it is not shrunk: it comes back with
    `repeats=False` and a hint on why. A failure that has no request comes back unchanged.
    """
    if failure.request is None:
        return failure
    shrinker = _Shrinker(failure, implementation, plan)
    original = Reference(failure.request)
    if shrinker.is_answered_from_cache(original):
        hint = _CACHE_HINT.format(case_name=failure.same_reply_as)
        return replace(failure, repeats=False, hints=[hint])
    first_failing_try = shrinker.count_tries_after_restart(failure.request)
    if first_failing_try is None:
        return replace(failure, repeats=False, hints=[_NOT_REPEATED_HINT])

    tries_needed = shrinker.measure_tries_needed(original)  # None if it fails too rarely
    fails_every_time = tries_needed == 1
    # A request that passes after a restart, and later always fails, points to leftover state.
    # A second restart makes sure that the pass was not chance.
    passed_after_restart = first_failing_try > 1
    if passed_after_restart and fails_every_time and shrinker.passes_after_restart(failure.request):
        return replace(failure, repeats=False, hints=[_LEFTOVER_STATE_HINT])

    # Any request but a valid "cluster" one is tiny already.
    if original.is_valid_clustering and tries_needed is not None:
        failure = shrinker.shrink(failure.request, tries_needed)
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
        # Judge by the tie rules that the original reply was held to.
        self._plan = replace(plan, ties=failure.ties) if failure.ties else plan

    def measure_tries_needed(self, reference: Reference) -> int | None:
        """Return how often to send a request like this failing one before trusting that it passes.

        The request is repeated until it has failed a few times. The result is 1 if it never passed,
        and None if it never failed. Otherwise it is a multiple of the longest wait for a failure.
        """
        waits = []  # for each failure, the number of tries that it took
        for _ in range(_FAILURES_TO_OBSERVE):
            try_count = self._count_tries_until_failure(reference)
            if try_count is None:
                break
            waits.append(try_count)
        if not waits:
            return None
        never_passed = len(waits) == _FAILURES_TO_OBSERVE and max(waits) == 1
        if never_passed:
            return 1
        return min(_SAFETY_FACTOR * max(waits), _MAX_TRIES)

    def shrink(self, request: Message, tries_each: int) -> Failure:
        """Return the failure on the smallest form of the request that is found in time.

        Each smaller request is sent up to `tries_each` times. The original failure is returned if
        the smallest one does not stand a final check, after a restart.
        """
        deadline = time.monotonic() + self._plan.shrink_seconds
        smallest = self._failure

        def still_fails(candidate: Message) -> bool:
            nonlocal smallest
            # Values that are integer codes must be 0, 1, 2, ... without gaps, so renumber them.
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
            shrink_request(request, still_fails)  # `still_fails` keeps the result in `smallest`.
        except TimeoutError:
            smallest = replace(smallest, out_of_time=True)
        if smallest.shrunk and not self._confirm(smallest):
            return self._failure
        return smallest

    def _confirm(self, failure: Failure) -> bool:
        """Return whether a failure comes back after a restart, and the paper's engine agrees."""
        first_failing_try = self.count_tries_after_restart(failure.request or {})
        return first_failing_try is not None and self._paper_engine_agrees(failure)

    def count_tries_after_restart(self, request: Message) -> int | None:
        """Start the implementation afresh, and return at which try the request fails, if any."""
        with suppress(NoReplyError):
            self._implementation.finish()
        return self._count_tries_until_failure(Reference(request))

    def passes_after_restart(self, request: Message) -> bool:
        """Start the implementation afresh, and return whether the first try does not fail."""
        return self.count_tries_after_restart(request) != 1

    def is_answered_from_cache(self, reference: Reference) -> bool:
        """Return whether the wrong reply to `reference.request` seems to come from a faulty cache.

        It seems so if an earlier request got the very same reply, and this one passes once a
        constant column is added. That column changes no label, but it changes any cache key.
        """
        equals_an_earlier_reply = self._failure.same_reply_as is not None
        if not reference.is_valid_clustering or not equals_an_earlier_reply:
            return False
        constant = 0 if has_codes(reference.request) else "a"
        widened = change_rows_and_modes(reference.request, lambda row: [*row, constant])
        is_too_large_to_send = Shape.of_request(widened).cell_count > self._plan.max_size
        return not is_too_large_to_send and self._passes(widened)

    def list_clues(self, failure: Failure) -> list[str]:
        """Return hints on whether a failure depends on its request's size, values or edge cases.

        Size and edge cases count only if the request was shrunk, since only then does the failure
        need them. The values are tested by renaming them and sending the request again.
        """
        if failure.request is None:
            return []
        clues = []
        if failure.shrunk:
            clues.append(describe_size_clue(failure.shape))
        if not failure.is_only_inexact:  # Values are tested only for replies that are truly wrong.
            clues.append(describe_value_clue(failure.request, passes=self._passes))
        # A message that already points at the wrong value is a better lead than an edge case.
        if failure.shrunk and not _names_a_wrong_value(failure):
            clues += describe_edge_cases(Reference(failure.request))
        return [clue for clue in clues if clue is not None]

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
        """Send `reference.request` once. Return its failure if that is like `self._failure`.

        Otherwise the result is None. The report needs the test case and the tie rules of
        `self._failure`, so they are copied to the new one.
        """
        try:
            result = ask_and_judge(self._implementation, reference, self._plan)
        except NoReplyError:  # For example a timeout. A crash is in `result.failures` instead.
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
    if failure.clause != other.clause:
        return False
    # A wrong step in mid-run and a wrong final result can break one rule, but are counted apart.
    if failure.scorecard_clause != other.scorecard_clause:
        return False
    if (failure.level == "exact") != (other.level == "exact"):  # Only one reply is just inexact.
        return False
    if failure.is_vague != other.is_vague:  # Only one shows at which tie it differs from ours.
        return False
    # All crashes break PROTOCOL and all wrong errors INPUT, so only their words tell them apart.
    if failure.clause in ("PROTOCOL", "INPUT"):
        return _outline(failure.message) == _outline(other.message)
    return True


def _outline(message: str) -> str:
    """Return the first and last line of a message, without what changes with the input."""
    lines = message.split("\n")
    return strip_details(lines[0] + lines[-1])
