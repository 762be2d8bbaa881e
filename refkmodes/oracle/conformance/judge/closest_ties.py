"""Explain inexact replies by the tie rules that an implementation comes closest to. A reply is
*inexact* if the paper allows it, but it differs from ours, which depends on how ties are broken.
`plan.ties` has the allowed sets of tie rules. During a test, each reply is compared with ours under
the sets that fit the replies before it. But one coincidence can rule out the set that the author
meant, and the wrong rule then gets the blame. So the replies on small tables are stored, and
judged again at the end.
"""

from collections import Counter
from collections.abc import Iterator
from dataclasses import replace

from refkmodes.oracle.cases.case import Message, Shape
from refkmodes.oracle.conformance.ask import Question
from refkmodes.oracle.conformance.judge.reply import judge_reply, judge_with_paper_engine
from refkmodes.oracle.conformance.plan import Plan
from refkmodes.oracle.conformance.results import Failure
from refkmodes.paper.ties import Ties

# Small runs are rich in ties, and cheap enough to keep and to judge under all eight sets.
_MAX_KEPT_CELLS = 200


class SmallTableReplies:
    """The replies to the small "cluster" requests of a run at the exact level."""

    def __init__(self) -> None:
        self._runs: list[tuple[Question, Message]] = []

    def store_if_small(self, question: Question, reply: Message) -> None:
        """Store the reply if its request is a small "cluster" with valid input."""
        is_small = Shape.of_request(question.reference.request).cell_count <= _MAX_KEPT_CELLS
        if is_small and question.reference.is_valid_clustering:
            self._runs.append((question, reply))

    def rejudge(self, failures: list[Failure], plan: Plan) -> list[Failure]:
        """Return `failures`, with those about inexact stored replies replaced by new ones.

        The new ones come from judging all stored replies under a single set of tie rules: the one
        that fits most of them. If that finds no failure, the old ones stand.
        """
        others = [failure for failure in failures if not self._is_inexact_stored_reply(failure)]
        nothing_to_replace = len(others) == len(failures)
        if nothing_to_replace:
            return failures
        closest_ties = self._find_closest_ties(plan)
        replacements = list(self._find_inexact_replies(closest_ties, plan))
        if not replacements:  # The stored replies fit one set, but other replies contradict it.
            return failures
        return replacements + others

    def _is_inexact_stored_reply(self, failure: Failure) -> bool:
        is_stored = any(question.reference.request is failure.request for question, _ in self._runs)
        return failure.level == "exact" and is_stored

    def _find_inexact_replies(self, ties: Ties, plan: Plan) -> Iterator[Failure]:
        """Yield a failure for each stored reply that is inexact under the tie rules `ties`."""
        plan = replace(plan, ties=[ties])
        for question, reply in self._runs:
            # These failures get reported, so our reply comes from the plain code, not the fast one.
            result = judge_with_paper_engine(question.reference.request, reply, plan)
            for failure in result.failures:
                is_inexact = failure.level == "exact"  # Any other failure is against the paper.
                if is_inexact:
                    yield replace(failure, case=question.case, ties=[ties])

    def _find_closest_ties(self, plan: Plan) -> Ties:
        """Return the set of tie rules, among the plan's, that gives most of the stored replies."""
        match_counts: Counter[Ties] = Counter()
        for question, reply in self._runs:
            match_counts.update(judge_reply(question.reference, reply, plan).matching_ties or [])
        return max(plan.ties, key=lambda ties: match_counts[ties])
