"""Find the set of tie rules that an implementation comes closest to, when no set fits it exactly.
A reply is *inexact* if the paper allows it, but it differs from our own reply under the tie rules.
The replies on small tables are stored, and at the end compared with ours under the one set that
reproduces most of them.

The runner rules sets out as the replies come in. One coincidence can rule out the set that the
author meant to follow, and later replies would then be blamed for the wrong rule.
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


class SmallRuns:
    """The replies to the small "cluster" requests of a run at the exact level."""

    def __init__(self) -> None:
        self._runs: list[tuple[Question, Message]] = []

    def record(self, question: Question, reply: Message) -> None:
        """Keep the reply if its request is a small "cluster" with valid input."""
        is_small = Shape.of_request(question.reference.request).cell_count <= _MAX_KEPT_CELLS
        if is_small and question.reference.is_valid_clustering:
            self._runs.append((question, reply))

    def includes(self, failure: Failure) -> bool:
        """Return whether this failure was found on one of the kept runs."""
        return any(question.reference.request is failure.request for question, _ in self._runs)

    def find_inexact_replies(self, plan: Plan) -> Iterator[Failure]:
        """Yield a failure for each stored reply that is inexact under the closest set of tie rules.

        `plan` holds the options of the test, and `plan.ties` the sets to choose from.
        """
        closest = self._find_closest_ties(plan)
        closest_plan = replace(plan, ties=[closest])
        for question, reply in self._runs:
            # These failures get reported, so our reply comes from the plain code, not the fast one.
            result = judge_with_paper_engine(question.reference.request, reply, closest_plan)
            for failure in result.failures:
                is_inexact = failure.level == "exact"  # Any other failure is against the paper.
                if is_inexact:
                    yield replace(failure, case=question.case, ties=[closest])

    def _find_closest_ties(self, plan: Plan) -> Ties:
        """Return the set of tie rules, among the plan's, that gives most of the kept replies."""
        match_counts: Counter[Ties] = Counter()
        for question, reply in self._runs:
            match_counts.update(judge_reply(question.reference, reply, plan).matching_ties or [])
        return max(plan.ties, key=lambda ties: match_counts[ties])
