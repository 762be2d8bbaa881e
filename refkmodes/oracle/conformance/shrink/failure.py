"""Shrink a failure: send the implementation under test smaller requests, and keep those that fail
in the same way. Some failures come only by chance, so a request may need several tries.
"""

import time
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from enum import Enum, auto
from typing import NamedTuple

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


class _Recurrence(Enum):
    """When a failure comes back if its request is sent alone, again and again."""

    NEVER = auto()
    EXCEPT_AFTER_RESTART = auto()
    RARELY = auto()
    SOMETIMES = auto()
    ALWAYS = auto()


class _Retest(NamedTuple):
    """What sending a failing request again has shown."""

    recurrence: _Recurrence
    tries_needed: int = 1  # how often a similar request must pass before it counts as passing


class _Symptoms(NamedTuple):
    """What two failures on different requests must share to count as the same bug."""

    clause: str
    counted_clause: str
    is_legal_but_inexact: bool
    differs_for_unknown_reason: bool
    error_words: str | None


def shrink_failure(failure: Failure, implementation: Implementation, plan: Plan) -> Failure:
    """Return the same failure on the smallest request that is found within `plan.shrink_seconds`.

    First the request is sent again alone, which sets `fails_alone` and `fails_by_chance` in the
    result. It is shrunk only if it fails again often enough. Any clues to the cause become `hints`.
    """
    if failure.request is None:  # No single request shows it, so there is nothing to shrink.
        return failure
    reference = Reference(failure.request)
    shrinker = _Shrinker(failure, reference, implementation, plan)
    if shrinker.is_answered_from_cache():
        hint = _CACHE_HINT.format(case_name=failure.earlier_case_with_same_reply)
        return replace(failure, fails_alone=False, hints=[hint])

    recurrence, tries_needed = shrinker.retest()
    if recurrence is _Recurrence.NEVER:
        return replace(failure, fails_alone=False, hints=[_NOT_REPEATED_HINT])
    if recurrence is _Recurrence.EXCEPT_AFTER_RESTART:
        return replace(failure, fails_alone=False, hints=[_LEFTOVER_STATE_HINT])
    if recurrence is _Recurrence.RARELY:  # Then a pass of a smaller request would show nothing.
        return replace(failure, fails_alone=True, fails_by_chance=True)

    by_chance = recurrence is _Recurrence.SOMETIMES
    if not reference.is_valid_cluster_request:  # Invalid input and single steps are small already.
        return replace(failure, fails_alone=True, fails_by_chance=by_chance)
    smallest = shrinker.shrink(tries_each=tries_needed)
    clues = [] if by_chance else shrinker.list_clues(smallest)  # A clue could be chance too.
    hints = [*smallest.hints, *clues]
    return replace(smallest, fails_alone=True, fails_by_chance=by_chance, hints=hints)


def generate_try_numbers() -> Iterator[int]:
    """Yield 1, 2, 3 and so on, for as long as it is worth waiting for a failure by chance."""
    deadline = time.monotonic() + _MAX_SECONDS_OF_TRIES
    for try_number in range(1, _MAX_TRIES + 1):
        yield try_number
        if time.monotonic() > deadline:
            return


class _Shrinker:
    """Sends requests to an implementation, and looks for one particular failure in the replies."""

    def __init__(
        self, failure: Failure, reference: Reference, implementation: Implementation, plan: Plan
    ) -> None:
        """Prepare to shrink `failure`. `reference` holds its request and our answer to that."""
        self._original_failure = failure
        self._original_reference = reference
        self._implementation = implementation
        # Every smaller request is held to the same tie rules as the original one was.
        self._plan = replace(plan, allowed_ties=failure.allowed_ties)

    def is_answered_from_cache(self) -> bool:
        """Return whether the original wrong reply seems to come from a faulty cache.

        It seems so if an earlier case got the very same reply, and the request passes when it is
        sent with one more, constant column. That column changes no label, but it changes any cache
        key. The result is False if no such request can be sent.
        """
        repeats_earlier_reply = self._original_failure.earlier_case_with_same_reply is not None
        if not repeats_earlier_reply or not self._original_reference.is_valid_cluster_request:
            return False
        request = self._original_reference.request
        constant = 0 if has_codes(request) else "a"
        widened = change_rows_and_modes(request, lambda row: [*row, constant])
        is_within_size_limit = Shape.of_request(widened).cell_count <= self._plan.max_cells
        return is_within_size_limit and self._request_passes(widened)

    def retest(self) -> _Retest:
        """Restart the implementation, send the original request many times, and see when it fails.

        Replies (F fails, . passes)               Recurrence
        . . . . . . . .                           NEVER
        . . F . . . . .                           RARELY
        . F . . F F . F                           SOMETIMES
        F F F F F                                 ALWAYS
        . F F F F F, and after a restart: F       ALWAYS
        . F F F F F, and after a restart: . F     EXCEPT_AFTER_RESTART
        """
        reference = self._original_reference
        first_failing_try = self._restart_and_count_tries_until_failure(reference)
        if first_failing_try is None:
            return _Retest(_Recurrence.NEVER)

        try_counts = self._count_tries_for_further_failures()
        if not try_counts:
            return _Retest(_Recurrence.RARELY)
        now_fails_every_time = len(try_counts) == _FAILURES_TO_OBSERVE and max(try_counts) == 1
        if not now_fails_every_time:
            tries_needed = min(_SAFETY_FACTOR * max(try_counts), _MAX_TRIES)
            return _Retest(_Recurrence.SOMETIMES, tries_needed)

        # A pass right after the restart may have been chance, so it has to happen twice.
        if first_failing_try == 1 or self._restart_and_count_tries_until_failure(reference) == 1:
            return _Retest(_Recurrence.ALWAYS)
        return _Retest(_Recurrence.EXCEPT_AFTER_RESTART)

    def _count_tries_for_further_failures(self) -> list[int]:
        """Send the original request until it has failed a few times, and count each one's tries.

        The replies fail, pass, pass, fail, fail, pass, fail give [1, 3, 1, 2]. The list has fewer
        than _FAILURES_TO_OBSERVE items if the request keeps passing until we give up.
        """
        try_counts = []
        for _ in range(_FAILURES_TO_OBSERVE):
            try_count = self._count_tries_until_failure(self._original_reference)
            if try_count is None:
                break
            try_counts.append(try_count)
        return try_counts

    def shrink(self, tries_each: int) -> Failure:
        """Return the failure on the smallest request found. Each request gets `tries_each` tries.

        A shrunk failure must come back after the implementation is restarted. If it does not, the
        search is discarded, and the original failure is returned.
        """
        deadline = time.monotonic() + self._plan.shrink_seconds
        smallest = self._original_failure

        def still_fails(candidate: Message) -> bool:
            # The search goes on from each candidate that fails, so the latest is the smallest.
            # It is noted here because the deadline may interrupt the search before it returns.
            nonlocal smallest
            failure = self._try_candidate(candidate, tries_each, deadline)
            if failure is not None:
                smallest = replace(failure, is_shrunk=True)
            return failure is not None

        try:
            shrink_request(self._original_reference.request, still_fails)
        except TimeoutError:  # `_try_candidate` reached the deadline.
            smallest = replace(smallest, shrinking_timed_out=True)
        if smallest.is_shrunk and not self._is_confirmed(smallest):
            return self._original_failure
        return smallest

    def _is_confirmed(self, failure: Failure) -> bool:
        """Return whether a failure survives a restart of the implementation, and is not our bug.

        Some failures are found by comparing the reply with our own run, which uses optimised code.
        The reply that such a failure holds must also fail against our plain code.
        """
        assert failure.request is not None
        reference = Reference(failure.request)
        fails_again = self._restart_and_count_tries_until_failure(reference) is not None
        if not fails_again:
            return False
        if not failure.relies_on_our_run or failure.reply is None:
            return True
        second_opinion = judge_with_paper_engine(failure.request, failure.reply, self._plan)
        return _list_symptoms(failure) in map(_list_symptoms, second_opinion.failures)

    def _try_candidate(self, request: Message, max_tries: int, deadline: float) -> Failure | None:
        """Send a request until it fails like the original, and return that failure.

        The result is None if `max_tries` tries give no such failure. TimeoutError is raised once
        `time.monotonic()` reaches `deadline`.
        """
        # Values that are integer codes must be 0, 1, 2, ... without gaps, so renumber them.
        reference = Reference(encode_request(request) if has_codes(request) else request)
        for _ in range(max_tries):
            if time.monotonic() >= deadline:
                raise TimeoutError
            failure = self._reproduce(reference)
            if failure is not None:
                return failure
        return None

    def list_clues(self, smallest: Failure) -> list[str]:
        """Return sentences for the report on what may make the request of `smallest` fail.

        A clue points to its size (such as 257 columns), its values (it passes once they are
        renamed), or an edge case (such as an empty cluster).
        """
        assert smallest.request is not None
        if smallest.fails_only_exact_level:  # Renaming may hide a difference at a tie, by luck.
            value_clue = None
        else:
            value_clue = describe_value_clue(smallest.request, self._request_passes)

        if smallest.is_shrunk:
            clues = [describe_size_clue(smallest.shape), value_clue, *describe_edge_cases(smallest)]
        else:  # The size and the edge cases of a whole request may have nothing to do with the bug.
            clues = [value_clue]
        return [clue for clue in clues if clue is not None]

    def _request_passes(self, request: Message) -> bool:
        """Send a request once, and return whether it gets a result without any failure."""
        try:
            result = ask_and_judge(self._implementation, Reference(request), self._plan)
        except NoReplyError:
            return False
        return not result.failures and result.skip_reason is None

    def _restart_and_count_tries_until_failure(self, reference: Reference) -> int | None:
        with suppress(NoReplyError):
            self._implementation.finish()  # The next request starts it again.
        return self._count_tries_until_failure(reference)

    def _count_tries_until_failure(self, reference: Reference) -> int | None:
        """Return the number of the first try that fails like the original, or None if none does."""
        for try_number in generate_try_numbers():
            if self._reproduce(reference) is not None:
                return try_number
        return None

    def _reproduce(self, reference: Reference) -> Failure | None:
        """Send `reference.request` once. Return its failure if it is like the original, or None."""
        original = self._original_failure
        try:
            result = ask_and_judge(self._implementation, reference, self._plan)
        except NoReplyError:  # For example a timeout. A crash is in `result.failures` instead.
            return None
        for failure in result.failures:
            if _list_symptoms(failure) == _list_symptoms(original):
                return replace(failure, case=original.case, allowed_ties=original.allowed_ties)
        return None


def _list_symptoms(failure: Failure) -> _Symptoms:
    """Return what must stay the same while a failure is shrunk, so that it shows the same bug."""
    # All crashes break PROTOCOL and all wrong errors INPUT, so only their words tell them apart.
    is_crash_or_error = failure.clause in ("PROTOCOL", "INPUT")
    return _Symptoms(
        clause=failure.clause,
        # A wrong mode breaks THM2 in the final result and in an earlier step alike, but the
        # latter is counted under LOOP.
        counted_clause=failure.counted_clause,
        # A reply that the paper forbids must not be shrunk to one that only differs from ours.
        is_legal_but_inexact=failure.is_legal_but_inexact,
        differs_for_unknown_reason=failure.differs_for_unknown_reason,
        error_words=_keep_words_without_numbers(failure.message) if is_crash_or_error else None,
    )


def _keep_words_without_numbers(message: str) -> str:
    """Return the words of a message's first and last lines. A traceback between them may vary."""
    lines = message.split("\n")
    return strip_details(lines[0] + lines[-1])
