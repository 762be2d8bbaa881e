"""Shrink a failure: send the implementation under test smaller requests, and keep those that fail
in the same way. Some failures come only by chance, so a request may need several *tries*. A
`Reference` holds a request and our own answer to it, and a `clause` is a rule of the spec. In a
`_Shrinker`, `self._failure` is the *original* failure and `self._original` is its Reference.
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


class _NotRepeatedError(Exception):
    """A request does not fail when it is sent alone. The message is a hint for the user."""


def shrink_failure(failure: Failure, implementation: Implementation, plan: Plan) -> Failure:
    """Return the same failure on the smallest request that is found within `plan.shrink_seconds`.

    First the request is sent again alone. That sets two fields of the result: `repeats` says
    whether it failed again, and `by_chance` whether it fails only now and then. If it repeats, it
    is shrunk, and any clues to the cause are added to its `hints`.
    """
    if failure.request is None:  # No single request shows it, so there is nothing to shrink.
        return failure
    original = Reference(failure.request)
    shrinker = _Shrinker(failure, original, implementation, plan)
    try:
        tries_to_fail = shrinker.retest()
    except _NotRepeatedError as error:
        return replace(failure, repeats=False, hints=[str(error)])
    if tries_to_fail is None:  # It fails too rarely to tell whether a smaller request does.
        return replace(failure, repeats=True, by_chance=True)

    by_chance = tries_to_fail > 1
    if original.is_valid_cluster_request:  # Invalid input and single steps are small already.
        failure = shrinker.shrink(tries_each=tries_to_fail)
        if not by_chance:  # Otherwise a clue could be due to chance too.
            clues = shrinker.list_clues(failure)
            failure = replace(failure, hints=[*failure.hints, *clues])
    return replace(failure, repeats=True, by_chance=by_chance)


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
        self, failure: Failure, original: Reference, implementation: Implementation, plan: Plan
    ) -> None:
        """Prepare to shrink a failure. `original` holds its request, `plan` the user's options."""
        self._failure = failure
        self._original = original
        self._implementation = implementation
        # If the original reply was judged by certain tie rules, so are all later ones.
        self._plan = replace(plan, ties=failure.ties) if failure.ties else plan

    def retest(self) -> int | None:
        """Send the original request again, and return how many tries its failure may take to show.

        The result is 1 if it fails every time, more if it fails by chance, and None if it fails
        only once more. Raises _NotRepeatedError with a hint if the request alone does not cause the
        failure: the reply came from a cache, it never fails after a restart, or it fails only on
        leftover state (pass, fail, fail, ... after each restart).
        """
        if self._is_answered_from_cache():  # The implementation reused an earlier case's reply.
            raise _NotRepeatedError(_CACHE_HINT.format(case_name=self._failure.same_reply_as))
        first_failing_try = self._restart_and_find_failing_try(self._original)  # counts from 1
        if first_failing_try is None:
            raise _NotRepeatedError(_NOT_REPEATED_HINT)

        tries_needed = self._measure_tries_needed()
        passed_after_restart = first_failing_try > 1
        now_always_fails = tries_needed == 1
        if passed_after_restart and now_always_fails:
            # That looks like leftover state. Restart once more, in case the pass was only chance.
            fails_at_once = self._restart_and_find_failing_try(self._original) == 1
            if not fails_at_once:
                raise _NotRepeatedError(_LEFTOVER_STATE_HINT)
        return tries_needed

    def _measure_tries_needed(self) -> int | None:
        """Return how often to send a request like the original before trusting that it passes.

        The original is sent until it has failed a few times. The result is 1 if it never passed,
        and None if it never failed. Otherwise it is the most tries that one failure took, times a
        safety factor, up to a limit.
        """
        tries_per_failure = []
        for _ in range(_FAILURES_TO_OBSERVE):
            try_count = self._count_tries_until_failure(self._original)
            if try_count is None:  # It kept passing until we gave up.
                break
            tries_per_failure.append(try_count)
        if not tries_per_failure:
            return None
        never_passed = tries_per_failure == [1] * _FAILURES_TO_OBSERVE
        if never_passed:
            return 1
        return min(_SAFETY_FACTOR * max(tries_per_failure), _MAX_TRIES)

    def shrink(self, tries_each: int) -> Failure:
        """Return the failure on the smallest request found. Each request gets `tries_each` tries.

        The result is marked `shrunk` if a smaller request failed, and `out_of_time` if the search
        was cut short. A shrunk failure is checked once more after a restart. If that does not
        confirm it, the whole search is discarded and the original failure is returned unmarked.
        """
        deadline = time.monotonic() + self._plan.shrink_seconds
        smallest = self._failure

        def still_fails(candidate: Message) -> bool:
            nonlocal smallest
            failure = self._try_candidate(candidate, tries_each, deadline)
            if failure is not None:
                smallest = replace(failure, shrunk=True)
            return failure is not None

        try:
            shrink_request(self._original.request, still_fails)  # `still_fails` sets `smallest`.
        except TimeoutError:  # `_try_candidate` reached the deadline.
            smallest = replace(smallest, out_of_time=True)
        if smallest.shrunk and not self._is_confirmed(smallest):
            return self._failure
        return smallest

    def _is_confirmed(self, failure: Failure) -> bool:
        """Return whether a failure comes back after a restart, and is not due to a bug of ours.

        Some failures are found by comparing the reply with our own run, which uses optimised code.
        Such a reply must also fail against the *paper engine*, our plain version of the algorithm.
        """
        assert failure.request is not None
        failing_try = self._restart_and_find_failing_try(Reference(failure.request))
        if failing_try is None:  # It passed every try.
            return False
        was_compared_with_our_run = failure.rests_on_reference
        if was_compared_with_our_run and failure.reply is not None:
            second_opinion = judge_with_paper_engine(failure.request, failure.reply, self._plan)
            return any(_is_same_kind(failure, other) for other in second_opinion.failures)
        return True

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

    def _restart_and_find_failing_try(self, reference: Reference) -> int | None:
        """Start the implementation afresh, and return at which try the request fails, if any."""
        with suppress(NoReplyError):
            self._implementation.finish()  # The next request starts it again.
        return self._count_tries_until_failure(reference)

    def _is_answered_from_cache(self) -> bool:
        """Return whether the original's wrong reply seems to come from a faulty cache.

        It seems so if an earlier request got the very same reply, and the original passes once a
        constant column is added. That column changes no label, but it changes any cache key.
        """
        earlier_case_with_same_reply = self._failure.same_reply_as
        if earlier_case_with_same_reply is None or not self._original.is_valid_cluster_request:
            return False
        request = self._original.request
        constant = 0 if has_codes(request) else "a"
        widened = change_rows_and_modes(request, lambda row: [*row, constant])
        is_within_size_limit = Shape.of_request(widened).cell_count <= self._plan.max_size
        return is_within_size_limit and self._passes(widened)

    def list_clues(self, smallest: Failure) -> list[str]:
        """Return sentences for the report on what may make the request of `smallest` fail.

        A clue points to its size (such as 257 columns), its values (it passes once they are
        renamed), or an edge case (such as an empty cluster). The size and the edge cases count only
        if the request was shrunk, because it has then lost all that the failure does not need.
        """
        assert smallest.request is not None
        clues: list[str | None] = []  # None stands for a test that found no clue.
        if smallest.shrunk:
            clues.append(describe_size_clue(smallest.shape))
        # An "inexact" reply is legal but breaks ties unlike ours, which renaming may hide by luck.
        if not smallest.is_only_inexact:
            clues.append(describe_value_clue(smallest.request, passes=self._passes))
        if smallest.shrunk:
            clues += describe_edge_cases(smallest)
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


def _is_same_kind(failure: Failure, other: Failure) -> bool:
    """Return whether two failures, on different requests, seem to come from the same bug.

    A reply is *inexact* if the paper allows it but it differs from ours.
    """
    have_same_traits = (
        failure.clause == other.clause
        and failure.scorecard_clause == other.scorecard_clause  # the report's row that counts it
        and (failure.level == "exact") == (other.level == "exact")  # both inexact, or neither
        and failure.is_vague == other.is_vague  # inexact for an unknown reason
    )
    # All crashes break PROTOCOL and all wrong errors INPUT, so only their words tell them apart.
    if have_same_traits and failure.clause in ("PROTOCOL", "INPUT"):
        return _summarise(failure.message) == _summarise(other.message)
    return have_same_traits


def _summarise(message: str) -> str:
    """Return the words of a message's first and last lines. A traceback between them may vary."""
    lines = message.split("\n")
    return strip_details(lines[0] + lines[-1])
