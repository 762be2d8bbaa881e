"""Shrink a failure: send the implementation smaller requests, and keep those that fail alike. A
failure may come only by chance, so a request may need several *tries*. A `Reference` holds a
request and our own answer to it. A failure's `clause` names the rule of the spec that it breaks. A
reply is *inexact* if the paper allows it but it differs from ours. A `_Shrinker` works on the
*original* failure `self._failure`, whose request is in the Reference `self._original`.
"""

import time
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, replace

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

    The result also tells whether the request fails when it is sent alone (`repeats`), whether it
    fails only now and then (`by_chance`), and what may cause it (`hints`). A failure that has no
    request comes back unchanged.
    """
    if failure.request is None:
        return failure
    original = Reference(failure.request)
    shrinker = _Shrinker(failure, original, implementation, plan)
    retest = shrinker.retest()
    if retest.why_not_repeated is not None:
        return replace(failure, repeats=False, hints=[retest.why_not_repeated])

    # Only a valid "cluster" request can be large. Shrinking it takes a known number of tries for
    # each smaller request, and `tries_needed` is None if the failure is too rare to measure that.
    if original.is_valid_clustering and retest.tries_needed is not None:
        failure = shrinker.shrink(retest.tries_needed)
        if retest.fails_every_time:  # Otherwise a clue could be due to chance.
            failure = replace(failure, hints=[*failure.hints, *shrinker.list_clues(failure)])
    return replace(failure, repeats=True, by_chance=not retest.fails_every_time)


def generate_try_numbers() -> Iterator[int]:
    """Yield 1, 2, 3 and so on, for as long as it is worth waiting for a failure by chance."""
    deadline = time.monotonic() + _MAX_SECONDS_OF_TRIES
    for try_number in range(1, _MAX_TRIES + 1):
        yield try_number
        if time.monotonic() > deadline:
            return


@dataclass(frozen=True)
class _Retest:
    """What came of sending a failing request again.

    Attributes:
        why_not_repeated: A hint for the user if the request does not fail alone, or else None.
        tries_needed: How often to send a similar request before trusting that it passes. It is None
            if the failure is too rare to tell.
    """

    why_not_repeated: str | None = None
    tries_needed: int | None = None

    @property
    def fails_every_time(self) -> bool:
        return self.tries_needed == 1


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

    def retest(self) -> _Retest:
        """Send the original request again, to learn whether it fails alone, and how reliably.

        Restarting the implementation clears whatever earlier requests left in it. If the failure
        seems to need such leftovers, the result has a hint for the user in `why_not_repeated`.
        Otherwise it has `tries_needed`: 1 if the request always fails, more if it fails by chance,
        and None if it fails too rarely to measure.
        """
        if self._is_answered_from_cache():
            hint = _CACHE_HINT.format(case_name=self._failure.same_reply_as)
            return _Retest(why_not_repeated=hint)

        first_failing_try = self._restart_and_find_failing_try(self._original)  # counts from 1
        if first_failing_try is None:  # It passed every try.
            return _Retest(why_not_repeated=_NOT_REPEATED_HINT)

        tries_needed = self._measure_tries_needed()
        passed_when_fresh = first_failing_try > 1
        now_always_fails = tries_needed == 1
        if passed_when_fresh and now_always_fails:
            # Either that pass was chance, or each try spoils the next. Another restart tells which.
            passes_when_fresh_again = self._restart_and_find_failing_try(self._original) != 1
            if passes_when_fresh_again:
                return _Retest(why_not_repeated=_LEFTOVER_STATE_HINT)
        return _Retest(tries_needed=tries_needed)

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

        The original failure is returned if no smaller request fails, or if the smallest one does
        not fail again in a final check.
        """
        smallest = self._find_smallest_failure(tries_each)
        if smallest.shrunk and not self._confirm(smallest):
            return self._failure
        return smallest

    def _find_smallest_failure(self, tries_each: int) -> Failure:
        """Return the failure on the smallest request found. Each request gets `tries_each` tries.

        It is marked `shrunk` unless it is the original, and `out_of_time` if time ran out.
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
            shrink_request(self._original.request, still_fails)  # This updates `smallest`.
        except TimeoutError:  # `_try_candidate` reached the deadline.
            return replace(smallest, out_of_time=True)
        return smallest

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

    def _confirm(self, failure: Failure) -> bool:
        """Return whether a failure comes back after a restart, and the paper's engine agrees."""
        first_failing_try = self._restart_and_find_failing_try(Reference(failure.request or {}))
        return first_failing_try is not None and self._paper_engine_agrees(failure)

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
        if earlier_case_with_same_reply is None or not self._original.is_valid_clustering:
            return False
        request = self._original.request
        constant = 0 if has_codes(request) else "a"
        widened = change_rows_and_modes(request, lambda row: [*row, constant])
        max_cells_to_send = self._plan.max_size
        if Shape.of_request(widened).cell_count > max_cells_to_send:
            return False
        return self._passes(widened)

    def list_clues(self, smallest: Failure) -> list[str]:
        """Return hints on whether a failure is due to its request's size, values or edge cases.

        `smallest` is the outcome of shrinking. Its size and edge cases are telling only if it is
        `shrunk`, since then the request holds nothing that the failure does not need.
        """
        if smallest.request is None:
            return []
        clues: list[str | None] = []  # None where a test found nothing
        if smallest.shrunk:
            clues.append(describe_size_clue(smallest.shape))
        # This test renames the values. That may change how ties are broken, so it would prove
        # nothing about a reply that is only inexact.
        if not smallest.is_only_inexact:
            clues.append(describe_value_clue(smallest.request, passes=self._passes))
        if smallest.shrunk and _may_come_from_edge_case(smallest):
            clues += describe_edge_cases(Reference(smallest.request))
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


def _may_come_from_edge_case(failure: Failure) -> bool:
    """Return whether edge cases are worth a hint, as no wrong label, mode or cost is to blame."""
    is_wrong_error = failure.clause == "INPUT"
    loop_ends_in_wrong_place = failure.clause == "LOOP"
    is_inexact = failure.level == "exact"
    return failure.crashed or is_wrong_error or loop_ends_in_wrong_place or is_inexact


def _is_same_kind(failure: Failure, other: Failure) -> bool:
    """Return whether two failures, on different requests, seem to come from the same bug."""
    return _classify(failure) == _classify(other)


def _classify(failure: Failure) -> dict[str, object]:
    """Return the traits of a failure that should stay the same while its request shrinks."""
    traits: dict[str, object] = {
        "broken rule": failure.clause,
        "row of the report that counts it": failure.scorecard_clause,
        "is merely inexact": failure.level == "exact",  # only the strictest level forbids it
        "is inexact for an unknown reason": failure.is_vague,
    }
    # All crashes break PROTOCOL and all wrong errors INPUT, so only their words tell them apart.
    if failure.clause in ("PROTOCOL", "INPUT"):
        lines = failure.message.split("\n")
        summary = lines[0] + lines[-1]  # What lies between, such as a traceback, may vary.
        traits["wording without numbers and lists"] = strip_details(summary)
    return traits
