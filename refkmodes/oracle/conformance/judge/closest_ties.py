"""Find the set of tie rules that an implementation comes closest to, when no set fits it exactly.
The runner rules sets out as the replies come in. One coincidence can rule out the set that the
author meant to follow, and later replies would then be blamed for the wrong rule. So the blame is
settled afterwards, against the set that gives the most replies.
"""

from collections.abc import Iterator
from dataclasses import replace

from refkmodes.oracle.cases.case import Message, Shape
from refkmodes.oracle.conformance.ask import Question
from refkmodes.oracle.conformance.judge.reply import judge_reply, judge_with_paper_engine
from refkmodes.oracle.conformance.plan import Plan
from refkmodes.oracle.conformance.results import Failure

# Small runs are rich in ties, and cheap enough to keep and to judge under all eight sets.
_MAX_KEPT_CELLS = 200


class SmallRuns:
    """The replies to the small "cluster" requests of a run at the exact level."""

    def __init__(self) -> None:
        self._runs: list[tuple[Question, Message]] = []

    def record(self, question: Question, reply: Message) -> None:
        """Keep the reply if its request is a small "cluster" with valid input."""
        reference = question.reference
        is_valid_clustering = reference.request["op"] == "cluster" and not reference.input_error
        if (
            is_valid_clustering
            and Shape.of_request(reference.request).cell_count <= _MAX_KEPT_CELLS
        ):
            self._runs.append((question, reply))

    def includes(self, failure: Failure) -> bool:
        """Return whether this failure was found on one of the kept runs."""
        return any(question.reference.request is failure.request for question, _ in self._runs)

    def find_inexact_replies(self, plan: Plan) -> Iterator[Failure]:
        """Yield a failure for each legal reply that the plan's closest set does not give."""
        match_counts = dict.fromkeys(plan.ties, 0)
        for question, reply in self._runs:
            for ties in judge_reply(question.reference, reply, plan).matching_ties or []:
                match_counts[ties] += 1
        closest = max(match_counts, key=match_counts.__getitem__)

        closest_plan = replace(plan, ties=[closest])
        for question, reply in self._runs:
            result = judge_with_paper_engine(question.reference.request, reply, closest_plan)
            for failure in result.failures:
                if failure.level == "exact":
                    yield replace(failure, case=question.case, ties=[closest])
