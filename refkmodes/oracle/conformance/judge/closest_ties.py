"""Explain inexact replies by the tie rules that an implementation comes closest to. A reply is
*inexact* if the paper allows it but it differs from ours, so that only the level "exact" forbids
it. Ours depends on the rules for breaking ties, and `plan.ties` has the allowed sets of those.
`replies` has the (question, reply) pair of each small table in the test.

During a test, each reply is compared with ours under the sets that fit the replies before it. But
one coincidence can rule out the set that the author meant, and the wrong rule then gets the blame.
So the replies on small tables are stored, and judged again at the end. That never turns a failing
test into a pass.
"""

from collections import Counter
from dataclasses import replace
from typing import TypeAlias

from refkmodes.oracle.cases.case import Message, Shape
from refkmodes.oracle.conformance.ask import Question
from refkmodes.oracle.conformance.judge.reply import judge_reply, judge_with_paper_engine
from refkmodes.oracle.conformance.plan import Plan
from refkmodes.oracle.conformance.results import Failure
from refkmodes.paper.ties import Ties

Replies: TypeAlias = list[tuple[Question, Message]]

# Small runs are rich in ties, and cheap enough to keep and to judge under all eight sets.
_MAX_KEPT_CELLS = 200


def is_small_clustering(question: Question) -> bool:
    """Return whether the reply to this question is worth storing, to be judged again."""
    is_small = Shape.of_request(question.reference.request).cell_count <= _MAX_KEPT_CELLS
    return is_small and question.reference.is_valid_cluster_request


def rejudge_under_closest_ties(
    failures: list[Failure], replies: Replies, plan: Plan
) -> list[Failure]:
    """Return `failures`, with the inexact `replies` judged again under the closest tie rules.

    The closest set of rules is the one under which most replies equal ours. The first judgement
    had to guess the set, so it may have blamed the wrong rule. All other failures are kept.
    """

    def is_replaceable(failure: Failure) -> bool:
        is_inexact = failure.level == "exact"  # No lower level forbids the reply.
        small_requests = (question.reference.request for question, _ in replies)
        return is_inexact and any(request is failure.request for request in small_requests)

    if not any(map(is_replaceable, failures)):
        return failures
    replacements = _judge_under_closest_ties(replies, plan)  # a failure for each inexact reply
    if not replacements:
        # Every small table fits the closest set. A larger table had ruled that set out, so no set
        # fits all replies, and the first failures must stand.
        return failures
    return replacements + [failure for failure in failures if not is_replaceable(failure)]


def _judge_under_closest_ties(replies: Replies, plan: Plan) -> list[Failure]:
    """Return a failure for each reply that is inexact under the tie rules that fit most replies."""
    match_counts: Counter[Ties] = Counter()
    for question, reply in replies:
        match_counts.update(judge_reply(question.reference, reply, plan).matching_ties or [])
    closest_ties = max(plan.ties, key=lambda ties: match_counts[ties])
    closest_plan = replace(plan, ties=[closest_ties])

    failures = []
    for question, reply in replies:
        # These failures get reported, so our reply comes from the plain code, not the fast engine.
        result = judge_with_paper_engine(question.reference.request, reply, closest_plan)
        for failure in result.failures:
            if failure.level == "exact":  # the lowest level that forbids it, so it is only inexact
                failures.append(replace(failure, case=question.case, ties=[closest_ties]))
    return failures
