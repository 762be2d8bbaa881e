"""Shrink a failure: send the implementation under test smaller requests, and keep those that fail
in the same way. Some failures come only by chance, so a request may need several tries. A
`Reference` is a request together with our own answer, by which the reply is judged. A `Plan` holds
the settings of the test.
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


class _PassesAlone(NamedTuple):
    """A failing request has passed when it was sent alone. The `hint` says what may explain it."""

    hint: str


class _FailsAlone(NamedTuple):
    """A failing request has failed again when it was sent alone.

    Attributes:
        by_chance: Whether it fails only some of the time.
        tries_per_request: How often a smaller request must pass before it counts as passing. None
            if the failure is so rare that passing would show nothing.
    """

    by_chance: bool
    tries_per_request: int | None


def shrink_failure(failure: Failure, implementation: Implementation, plan: Plan) -> Failure:
    """Send a failure's request again, and if it still fails, return the failure on a smaller one.

    The result notes whether the request `fails_alone`, without the cases that came before it, and
    whether it `fails_by_chance`. Its `hints` are sentences for the report on the likely cause.
    """
    if failure.request is None:  # No single request shows it, so there is nothing to shrink.
        return failure
    shrinker = _Shrinker(failure, Reference(failure.request), implementation, plan)
    if shrinker.is_answered_from_cache():  # The implementation reused an earlier case's reply.
        hint = _CACHE_HINT.format(case_name=failure.earlier_case_with_same_reply)
        return replace(failure, fails_alone=False, hints=[hint])

    retest = shrinker.retest()
    if isinstance(retest, _PassesAlone):
        return replace(failure, fails_alone=False, hints=[retest.hint])
    smallest = shrinker.shrink_and_add_clues(retest)
    return replace(smallest, fails_alone=True, fails_by_chance=retest.by_chance)


def generate_try_numbers() -> Iterator[int]:
    """Yield 1, 2, 3 and so on, for as long as it is worth waiting for a failure by chance."""
    deadline = time.monotonic() + _MAX_SECONDS_OF_TRIES
    for try_number in range(1, _MAX_TRIES + 1):
        yield try_number
        if time.monotonic() > deadline:
            return


def _choose_tries_per_request(tries_per_failure: list[int]) -> int | None:
    """Return how many tries a smaller request gets, to show a failure that comes by chance.

    `tries_per_failure` has the number of tries that each repeat of the original failure took. The
    result is None if there was no repeat to go by.
    """
    if not tries_per_failure:
        return None
    return min(_SAFETY_FACTOR * max(tries_per_failure), _MAX_TRIES)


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

    def retest(self) -> _PassesAlone | _FailsAlone:
        """Restart the implementation, and send the original request many times to see if it fails.

        If it does, the result says whether by chance, and how many tries a smaller request needs.
        """
        reference = self._original_reference
        first_failing_try = self._restart_and_count_tries_until_failure(reference)
        if first_failing_try is None:
            return _PassesAlone(_NOT_REPEATED_HINT)

        # For example, [1, 3] means that it went on to fail, pass, pass and fail.
        tries_per_failure = self._count_tries_for_further_failures()
        now_fails_every_time = tries_per_failure == [1] * _FAILURES_TO_OBSERVE
        if not now_fails_every_time:
            tries_per_request = _choose_tries_per_request(tries_per_failure)
            return _FailsAlone(by_chance=True, tries_per_request=tries_per_request)

        if first_failing_try == 1 or self._restart_and_count_tries_until_failure(reference) == 1:
            return _FailsAlone(by_chance=False, tries_per_request=1)
        # It passed right after each of two restarts, which is hardly chance.
        return _PassesAlone(_LEFTOVER_STATE_HINT)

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

    def shrink_and_add_clues(self, retest: _FailsAlone) -> Failure:
        """Return the failure on the smallest request found, with clues to its cause as `hints`.

        `retest` says how reliably the original request fails.
        """
        if retest.tries_per_request is None:  # It fails so rarely that a pass would show nothing.
            return self._original_failure
        if not self._original_reference.is_valid_cluster_request:
            return self._original_failure  # Invalid input and single steps are small already.
        smallest = self._shrink(retest.tries_per_request)
        clues = [] if retest.by_chance else self._list_clues(smallest)  # A clue could be luck too.
        return replace(smallest, hints=[*smallest.hints, *clues])

    def _shrink(self, tries_per_request: int) -> Failure:
        """Return the failure on the smallest request that is found within the time limit.

        If the shrunk failure cannot be confirmed, the original one is returned.
        """
        deadline = time.monotonic() + self._plan.shrink_seconds
        smallest = self._original_failure

        def still_fails(candidate: Message) -> bool:
            # The search goes on from each candidate that fails, so the latest is the smallest.
            # It is noted here because the deadline may interrupt the search before it returns.
            nonlocal smallest
            failure = self._try_candidate(candidate, tries_per_request, deadline)
            if failure is not None:
                smallest = self._mark_as_shrunk(failure)
            return failure is not None

        try:
            shrink_request(self._original_reference.request, still_fails)
        except TimeoutError:  # `_try_candidate` reached the deadline.
            smallest = replace(smallest, shrinking_timed_out=True)
        if smallest.is_shrunk and not self._is_confirmed(smallest):
            return self._original_failure
        return smallest

    def _mark_as_shrunk(self, failure: Failure) -> Failure:
        """Return a smaller request's failure, under the original's test case and tie rules."""
        original = self._original_failure
        return replace(
            failure, is_shrunk=True, case=original.case, allowed_ties=original.allowed_ties
        )

    def _is_confirmed(self, failure: Failure) -> bool:
        """Return whether a failure survives a restart of the implementation, and is not our bug."""
        assert failure.request is not None
        failing_try = self._restart_and_count_tries_until_failure(Reference(failure.request))
        return failing_try is not None and not self._may_be_our_bug(failure)

    def _may_be_our_bug(self, failure: Failure) -> bool:
        """Return whether a failure goes away when its reply is judged by our other engine.

        Some failures are found by comparing the reply with our own run, made by our fast engine.
        The paper engine is the same algorithm in plain code, so it must find the same fault.
        """
        if not failure.relies_on_our_run or failure.request is None or failure.reply is None:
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
        reference = Reference(renumbered)  # It computes our own answer once for all the tries.
        for _ in range(max_tries):
            if time.monotonic() >= deadline:
                raise TimeoutError
            failure = self._send_and_find_same_failure(reference)
            if failure is not None:
                return failure
        return None

    def _list_clues(self, smallest: Failure) -> list[str]:
        """Return sentences for the report on what may make the request of `smallest` fail.

        A clue points to its size (such as 257 columns), its values (it passes once they are
        renamed), or an edge case (such as an empty cluster).
        """
        assert smallest.request is not None
        # Renaming may, by luck, hide a fault that only the strictest level sees, as at a tie.
        if smallest.fails_only_exact_level:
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
    # They must break the same rule of the spec, which is called a clause.
    if first.clause != second.clause:
        return False
    # `counted_clause` tells a fault in the final result from the same fault in an earlier step.
    if first.counted_clause != second.counted_clause:
        return False
    # A reply that the paper forbids is unlike one that is legal and only differs from ours.
    if first.is_legal_but_inexact != second.is_legal_but_inexact:
        return False
    # A difference that we can trace to one rule is unlike one that we cannot.
    if first.differs_for_unknown_reason != second.differs_for_unknown_reason:
        return False
    # All crashes break PROTOCOL and all wrong errors INPUT, so only their words tell them apart.
    if first.clause in ("PROTOCOL", "INPUT"):
        return _strip_message(first.message) == _strip_message(second.message)
    return True


def _strip_message(message: str) -> str:
    """Return the words of a message's first and last lines. A traceback between them may vary."""
    lines = message.split("\n")
    return strip_details(lines[0] + lines[-1])
