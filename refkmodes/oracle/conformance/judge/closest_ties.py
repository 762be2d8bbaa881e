"""Explain inexact replies, which the paper allows but which differ from the reference's, by the
set of tie rules that an implementation comes closest to.

During a test, each reply is judged under the sets that fit the replies before it. But one
coincidence can rule out the set that the author meant, and the wrong rule then gets the blame. So
the replies on small tables are stored, and judged again at the end. That never turns a failing test
into a pass.
"""

from collections import Counter
from dataclasses import replace
from typing import NamedTuple

from refkmodes.oracle.cases.case import Message, Shape
from refkmodes.oracle.conformance.ask import Question
from refkmodes.oracle.conformance.judge.reply import judge_reply, judge_with_paper_engine
from refkmodes.oracle.conformance.plan import Plan
from refkmodes.oracle.conformance.results import Failure
from refkmodes.paper.ties import Ties

# Small runs are rich in ties, and cheap enough to keep and to judge under all eight sets.
_MAX_KEPT_CELLS = 200


class AnsweredQuestion(NamedTuple):
    """A question, with the reply that the implementation gave."""

    question: Question
    reply: Message


def is_small_clustering(request: Message) -> bool:
    """Return whether this is a "cluster" request whose reply is cheap to judge again."""
    return request["op"] == "cluster" and Shape.of_request(request).cell_count <= _MAX_KEPT_CELLS


def rejudge_under_closest_ties(
    failures: list[Failure], small_clusterings: list[AnsweredQuestion], plan: Plan
) -> list[Failure]:
    """Return `failures`, with those for inexact replies on small tables replaced by fairer ones.

    Say that one reply breaks a tie by the least value, and two later ones by the greatest. The test
    took the first reply as the rule, and failed the other two. Here only the first one fails.

    `small_clusterings` has the small "cluster" requests and their replies. `plan` has the options.
    """
    other_failures = [failure for failure in failures if not _is_inexact_on_small_table(failure)]
    if len(other_failures) == len(failures):
        return failures  # There is nothing to replace.
    closest_ties = _find_ties_fitting_most_replies(small_clusterings, plan)
    fairer_failures = _find_inexact_replies(small_clusterings, closest_ties, plan)
    if not fairer_failures:  # The small replies all agree, so a reply to another request differed.
        return failures
    return fairer_failures + other_failures


def _is_inexact_on_small_table(failure: Failure) -> bool:
    request = failure.request
    return failure.is_legal_but_inexact and request is not None and is_small_clustering(request)


def _find_ties_fitting_most_replies(answered_questions: list[AnsweredQuestion], plan: Plan) -> Ties:
    """Return the allowed set of tie rules under which the most replies equal the reference's."""
    match_counts: Counter[Ties] = Counter()
    for question, reply in answered_questions:
        matching_tie_sets = judge_reply(question.reference, reply, plan).matching_ties
        if matching_tie_sets is not None:  # A reply that is not even legal is not compared.
            match_counts.update(matching_tie_sets)
    return max(plan.allowed_ties, key=lambda ties: match_counts[ties])


def _find_inexact_replies(
    answered_questions: list[AnsweredQuestion], ties: Ties, plan: Plan
) -> list[Failure]:
    """Return a failure for each reply that is legal, but differs from the reference's under `ties`.

    `plan` has the other options of the test.
    """
    narrowed_plan = replace(plan, allowed_ties=[ties])
    failures = []
    for question, reply in answered_questions:
        # These failures get reported, so they must not rest on the fast engine.
        result = judge_with_paper_engine(question.request, reply, narrowed_plan)
        for failure in result.failures:
            if failure.is_legal_but_inexact:
                failures.append(replace(failure, case=question.case))
    return failures
