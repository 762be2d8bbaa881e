"""Make *probes*: valid "cluster" requests whose replies can refute a failure's suspected cause.
Each comes as a `Reference`, which holds the request and our own run of it.
"""

from collections.abc import Iterator, Sequence
from itertools import islice
from random import Random

from refkmodes.oracle.cases.case import Case, Message, Shape
from refkmodes.oracle.cases.suites import cases_for
from refkmodes.oracle.conformance.ask import Question, make_questions
from refkmodes.oracle.conformance.plan import Plan
from refkmodes.oracle.conformance.reference import Reference
from refkmodes.oracle.conformance.results import Failure
from refkmodes.oracle.conformance.shrink.request import change_rows_and_modes, has_codes

# These counts meet each common situation several times, and take a second or so together.
_SHUFFLE_COUNT = 12
_SUITE_PROBE_COUNT = 60
_MAX_PROBE_CELLS = 1_000


def make_shuffled_probes(request: Message) -> Iterator[Reference]:
    """Yield a small failing request with its rows and its columns in other orders.

    These stay close to the failure, so they tell apart mistakes that agree on most other inputs.
    """
    shape = Shape.of_request(request)
    if shape.cell_count > _MAX_PROBE_CELLS:
        return
    generator = Random(0)
    for _ in range(_SHUFFLE_COUNT):
        rows = generator.sample(request["rows"], shape.row_count)
        column_order = generator.sample(range(shape.column_count), shape.column_count)
        yield Reference(_reorder_columns(request | {"rows": rows}, column_order))


def _reorder_columns(request: Message, column_order: Sequence[int]) -> Message:
    return change_rows_and_modes(request, lambda row: [row[index] for index in column_order])


def make_suite_probes(failure: Failure, plan: Plan, inits: Sequence[str]) -> Iterator[Reference]:
    """Return a limited number of small requests from the quick suite, to probe this failure.

    Like the failing request they hold text or integer codes. Their start is that request's, or
    one of `inits`, which are the starts that the implementation is known to take.
    """
    request = failure.request or {}
    values = "codes" if has_codes(request) else "text"
    starts = sorted({*inits, request["init"]})
    max_size = min(plan.max_size, _MAX_PROBE_CELLS)
    probes = (
        question.reference
        for question in make_questions(_list_hard_cases(), starts, values, max_size)
        if isinstance(question, Question) and _can_refute(question.reference, failure)
    )
    return islice(probes, _SUITE_PROBE_COUNT)


def _list_hard_cases() -> Iterator[Case]:
    """Return the quick suite without its easy tables, which nearly any code gets right."""
    cases = cases_for("valid", "quick", random_seed=0, random_case_count=_SUITE_PROBE_COUNT)
    return (case for case in cases if not case.is_easy)


def _can_refute(probe: Reference, failure: Failure) -> bool:
    """Return whether the reply to a probe could refute a suspected cause of this failure.

    A failure of the exact level is about how ties are broken, so its probes must meet ties. For a
    mistake in the loop they must not, or a legal way of breaking them would count against it.
    """
    if not probe.is_valid_clustering:
        return False
    if failure.level == "exact":
        return probe.meets_tie_in_loop
    if failure.clause in ("THM1", "THM2", "LOOP"):  # a wrong label, mode or end of the run
        meets_empty_cluster = probe.default_result.open_choices.empty > 0
        return not probe.meets_tie_in_loop and not meets_empty_cluster
    return True
