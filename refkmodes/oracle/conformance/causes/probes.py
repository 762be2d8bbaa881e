"""Make *probes*: valid "cluster" requests whose replies can refute a failure's suspected cause."""

from collections.abc import Iterator, Sequence
from itertools import islice
from random import Random

from refkmodes.oracle.cases.case import Message, Shape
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
    """Return small runs of the quick suite that suit a failure of a "cluster" request.

    They have the same kind of values as that request, and its start or one of `inits`.
    """
    request = failure.request or {}
    values = "codes" if has_codes(request) else "text"
    starts = sorted({*inits, request["init"]})
    cases = cases_for("valid", "quick", random_seed=0, random_case_count=_SUITE_PROBE_COUNT)
    # Nearly any code gets the easy tables right, so they would refute nothing.
    telling_cases = (case for case in cases if not case.is_easy)
    questions = make_questions(telling_cases, starts, values, min(plan.max_size, _MAX_PROBE_CELLS))
    runs = (question.reference for question in questions if isinstance(question, Question))
    return islice((run for run in runs if _suits(run, failure)), _SUITE_PROBE_COUNT)


def _suits(run: Reference, failure: Failure) -> bool:
    """Return whether a request can serve as evidence on the cause of this failure.

    An inexact reply needs runs with ties, since only those tell tie habits apart. A mistake in the
    loop needs runs without ties, so that no legal habit is taken for evidence against it.
    """
    if run.request["op"] != "cluster" or run.input_error:
        return False
    choices = run.default_result.open_choices
    has_tie = choices.cluster > 0 or choices.value > 0
    if failure.level == "exact":
        return has_tie
    if failure.clause in ("THM1", "THM2", "LOOP"):
        return not has_tie and not choices.empty
    return True
