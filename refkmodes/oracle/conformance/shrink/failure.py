"""Shrink a failure: send the implementation under test smaller requests, and keep those that fail
in the same way. Some failures come only by chance, so a request may need several tries. A
`Reference` is a request with the reference implementation's answer, by which the reply is judged. A
`Plan` holds the settings of the test.
"""

import time
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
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
from refkmodes.oracle.conformance.shrink.request import shrink_request
from refkmodes.oracle.conformance.values import change_rows_and_modes, has_codes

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
    """Return the failure on a smaller request if possible, with `hints` on its likely cause.

    A reply that equals the reply to an earlier test case may come from a faulty cache. Such a
    request is first sent again with a constant column added, which changes a cache's key but no
    label. If that passes, the failure is returned unshrunk, with a hint on the cache.

    The result's `fails_alone` is True if the request also fails after a restart, without the test's
    other requests. The search for a smaller one is limited to `plan.shrink_seconds`.
    """
    if failure.request is None:  # No single request shows it, so there is nothing to shrink.
        return failure
    shrinker = _Shrinker(failure, Reference(failure.request), implementation, plan)
    earlier_case = failure.earlier_case_with_same_reply  # a test case's name, or None
    if earlier_case is not None and shrinker.passes_with_constant_column():
        hint = _CACHE_HINT.format(case_name=earlier_case)
        return replace(failure, fails_alone=False, hints=[hint])
    return shrinker.repeat_and_shrink()


def generate_try_numbers() -> Iterator[int]:
    """Yield 1, 2, 3 and so on, for as long as it is worth waiting for a failure by chance."""
    deadline = time.monotonic() + _MAX_SECONDS_OF_TRIES
    for try_number in range(1, _MAX_TRIES + 1):
        yield try_number
        if time.monotonic() > deadline:
            return


class _Recurrence(NamedTuple):
    """How readily a request fails when it is sent again and again."""

    fails_every_time: bool
    longest_wait: int | None  # the most tries from one failure to the next; None if none came


class _Shrinker:
    """Sends requests to an implementation, and looks for one particular failure in the replies."""

    def __init__(
        self, failure: Failure, reference: Reference, implementation: Implementation, plan: Plan
    ) -> None:
        """Prepare to shrink `failure`. `reference` holds its request and the right answer."""
        self._original_failure = failure
        self._original_reference = reference
        self._implementation = implementation
        # Every smaller request is held to the same tie rules as the original one was.
        self._plan = replace(plan, allowed_ties=failure.allowed_ties)

    def passes_with_constant_column(self) -> bool:
        """Send the failing request with one more, constant column, and return whether it passes.

        Nothing is sent, and the result is False, if the request is not a valid "cluster" request or
        would exceed the user's limit on cells.
        """
        if not self._original_reference.is_valid_cluster_request:
            return False
        request = self._original_reference.request
        constant = 0 if has_codes(request) else "a"  # The values are all integers or all text.
        widened = change_rows_and_modes(request, lambda row: [*row, constant])
        is_within_size_limit = Shape.of_request(widened).cell_count <= self._plan.max_cells
        return is_within_size_limit and self._request_passes(widened)

    def repeat_and_shrink(self) -> Failure:
        """Restart the implementation, repeat the failing request, and shrink it if it fails again.

        A failure that needs an earlier request is not shrunk, but returned with a hint.
        """
        first_failing_try = self._restart_and_count_tries_until_failure(self._original_reference)
        if first_failing_try is None:  # It never failed again.
            return replace(self._original_failure, fails_alone=False, hints=[_NOT_REPEATED_HINT])

        recurrence = self._measure_recurrence()  # from that failure on
        if not recurrence.fails_every_time:
            return self._shrink_chance_failure(recurrence.longest_wait)
        # It may have passed at first, and then kept failing. A second restart rules out luck.
        if first_failing_try > 1 and self._passes_right_after_restart():
            return replace(self._original_failure, fails_alone=False, hints=[_LEFTOVER_STATE_HINT])
        return self._shrink_steady_failure()

    def _passes_right_after_restart(self) -> bool:
        return self._restart_and_count_tries_until_failure(self._original_reference) != 1

    def _measure_recurrence(self) -> _Recurrence:
        """Send the original request until it has failed a few more times, or the tries run out."""
        waits = []  # the number of tries that each failure took
        for _ in range(_FAILURES_TO_OBSERVE):
            try_count = self._count_tries_until_failure(self._original_reference)
            if try_count is None:
                break
            waits.append(try_count)
        immediate_failure_count = waits.count(1)
        return _Recurrence(
            fails_every_time=immediate_failure_count == _FAILURES_TO_OBSERVE,
            longest_wait=max(waits, default=None),
        )

    def _shrink_chance_failure(self, longest_wait: int | None) -> Failure:
        """Shrink a failure that has recurred when sent alone, but only some of the time.

        `longest_wait` is the most tries that the request needed to fail again, or None if the
        failure was too rare to measure, and so is too rare to shrink. No hints are added, because
        the edited requests that test a hint could pass by chance too.
        """
        failure = self._original_failure
        if longest_wait is not None:
            tries_per_request = min(_SAFETY_FACTOR * longest_wait, _MAX_TRIES)
            failure = self._shrink(tries_per_request)
        return replace(failure, fails_alone=True, fails_by_chance=True)

    def _shrink_steady_failure(self) -> Failure:
        """Shrink a failure that comes every time, and add hints on its cause."""
        failure = self._shrink(tries_per_request=1)
        if self._original_reference.is_valid_cluster_request:  # The hints are about a clustering.
            failure = replace(failure, hints=[*failure.hints, *self._list_hints(failure)])
        return replace(failure, fails_alone=True, fails_by_chance=False)

    def _shrink(self, tries_per_request: int) -> Failure:
        """Return the failure on the smallest request that fails within `tries_per_request` tries.

        The original failure is returned if no smaller request fails. It is also returned if the
        smallest failure goes away after a restart, or may be a bug in refkmodes' fast engine.
        """
        if not self._original_reference.is_valid_cluster_request:
            return self._original_failure  # Invalid input and single steps are small already.
        smallest = self._search_for_smallest(tries_per_request)
        if smallest.is_shrunk and not self._is_confirmed(smallest):
            return self._original_failure
        return smallest

    def _search_for_smallest(self, tries_per_request: int) -> Failure:
        """Return the failure on the smallest request that is found within the time limit.

        Each smaller request is sent up to `tries_per_request` times.
        """
        deadline = time.monotonic() + self._plan.shrink_seconds
        smallest = self._original_failure

        def still_fails(candidate: Message) -> bool:
            nonlocal smallest  # It is saved at once, because the deadline may interrupt the search.
            failure = self._try_candidate(candidate, tries_per_request, deadline)
            if failure is not None:
                smallest = replace(failure, is_shrunk=True, case=smallest.case)
            return failure is not None

        try:
            shrink_request(self._original_reference.request, still_fails)
        except TimeoutError:  # `_try_candidate` reached the deadline.
            return replace(smallest, shrinking_timed_out=True)
        return smallest

    def _is_confirmed(self, failure: Failure) -> bool:
        """Return whether a failure survives a restart, and is no bug of the fast engine."""
        assert failure.request is not None
        failing_try = self._restart_and_count_tries_until_failure(Reference(failure.request))
        return failing_try is not None and not self._may_be_fast_engine_bug(failure)

    def _may_be_fast_engine_bug(self, failure: Failure) -> bool:
        """Return whether a failure may be refkmodes' own fault, and not the tested program's.

        Some failures are found by comparing the reply with a run of refkmodes' fast engine. If the
        same algorithm in plain code, the paper engine, does not confirm them, they are not trusted.
        """
        if not failure.relies_on_reference or failure.request is None or failure.reply is None:
            return False
        judged_again = judge_with_paper_engine(failure.request, failure.reply, self._plan)
        return not any(_is_same_bug(failure, other) for other in judged_again.failures)

    def _try_candidate(self, request: Message, max_tries: int, deadline: float) -> Failure | None:
        """Send a request until it fails like the original, and return that failure.

        The result is None if `max_tries` tries give no such failure. TimeoutError is raised once
        `time.monotonic()` reaches `deadline`.
        """
        # Values that are integer codes must be 0, 1, 2, ... without gaps, so renumber them.
        renumbered = encode_request(request) if has_codes(request) else request
        reference = Reference(renumbered)  # It computes the right answer once for all the tries.
        for _ in range(max_tries):
            if time.monotonic() >= deadline:
                raise TimeoutError
            failure = self._send_and_find_same_failure(reference)
            if failure is not None:
                return failure
        return None

    def _list_hints(self, failure: Failure) -> list[str]:
        """Return sentences for the report on what may make the request of `failure` fail."""
        value_hint = self._find_hint_on_values(failure)
        if failure.is_shrunk:
            # What is left after shrinking matters to the bug, such as a width of 257 columns.
            hints = [describe_size_clue(failure.shape), value_hint, *describe_edge_cases(failure)]
        else:
            hints = [value_hint]
        return [hint for hint in hints if hint is not None]

    def _find_hint_on_values(self, failure: Failure) -> str | None:
        """Send the failing request with its values renamed, and return a hint if that passes."""
        if failure.fails_only_exact_level:
            return None  # A wrong rule for ties may pass by luck under other names.
        assert failure.request is not None
        return describe_value_clue(failure.request, passes=self._request_passes)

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
            if self._send_and_find_same_failure(reference) is not None:
                return try_number
        return None

    def _send_and_find_same_failure(self, reference: Reference) -> Failure | None:
        """Send `reference.request` once. Return its failure if it is like the original, or None."""
        try:
            result = ask_and_judge(self._implementation, reference, self._plan)
        except NoReplyError:  # For example a timeout. A crash is in `result.failures` instead.
            return None
        for failure in result.failures:
            if _is_same_bug(failure, self._original_failure):
                return failure
        return None


def _is_same_bug(first: Failure, second: Failure) -> bool:
    """Return whether two failures, perhaps on different requests, seem to show the same bug."""
    return _take_fingerprint(first) == _take_fingerprint(second)


def _take_fingerprint(failure: Failure) -> tuple[object, ...]:
    """Return the traits of a failure that stay the same when its bug shows on another request.

    The traits are only ever compared. Two failures that have the same ones count as one bug.
    """
    # All crashes break one rule of the spec, and so do all refusals. Only their words differ.
    is_crash_or_refusal = failure.clause in ("PROTOCOL", "INPUT")
    words = _strip_numbers_and_traceback(failure.message) if is_crash_or_refusal else ""
    return (
        failure.clause,  # the broken rule
        failure.counted_clause,  # tells a fault in a step of the loop from one in the final result
        failure.is_legal_but_inexact,  # whether the reply is legal, but unlike the reference's
        failure.differs_for_unknown_reason,  # whether no single rule explains that difference
        words,
    )


def _strip_numbers_and_traceback(message: str) -> str:
    """Return the words of a message's first and last lines. A traceback between them may vary."""
    lines = message.split("\n")
    return strip_details(lines[0] + lines[-1])
