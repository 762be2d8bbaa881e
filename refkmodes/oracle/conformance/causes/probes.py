"""Make *probes*: small, valid "cluster" requests that test a suspected cause of a failure. A probe
*refutes* the cause if code with that mistake would not have given the implementation's reply. Each
comes as a `Reference`, which holds the request and our own correct run of it. A request's "init"
names its way of picking the starting modes, such as "nfph". A `clause` is a rule of the spec.
"""

from collections.abc import Iterator, Sequence
from functools import partial
from itertools import islice
from random import Random

from refkmodes.oracle.cases.case import Message, Shape
from refkmodes.oracle.cases.suites import cases_for
from refkmodes.oracle.conformance.ask import TooLarge, make_questions
from refkmodes.oracle.conformance.reference import Reference
from refkmodes.oracle.conformance.results import Failure
from refkmodes.oracle.conformance.shrink.request import change_rows_and_modes, has_codes

# These counts meet each common situation several times, and take a second or so together.
_SHUFFLE_COUNT = 12
_SUITE_PROBE_COUNT = 60
_MAX_PROBE_CELLS = 1_000


def make_probes(
    shrunk: Failure, original: Failure, passed_inits: Sequence[str], max_cells: float
) -> Iterator[Reference]:
    """Yield shuffled copies of two failing requests, and then requests from the test suite.

    The copies stay close to the failure, so they tell apart mistakes that agree on most inputs.

    Args:
        shrunk: The failure, on the smallest request that was found to show it.
        original: The same failure, on the request that first showed it.
        passed_inits: Each "init" with which the implementation has passed a request.
        max_cells: The user's limit on rows × columns in a request.
    """
    if shrunk.request is None or original.request is None:
        return
    yield from _make_shuffled_probes(shrunk.request)
    yield from _make_shuffled_probes(original.request)

    # Send only the inits and the type of values that the implementation is known to accept.
    inits = sorted({shrunk.request["init"], *passed_inits})
    value_type = "codes" if has_codes(shrunk.request) else "text"
    suite_probes = _make_suite_probes(inits, value_type, min(max_cells, _MAX_PROBE_CELLS))
    useful_probes = (probe for probe in suite_probes if _can_refute(probe, shrunk))
    yield from islice(useful_probes, _SUITE_PROBE_COUNT)


def _make_suite_probes(inits: list[str], value_type: str, max_cells: float) -> Iterator[Reference]:
    """Yield the valid "cluster" requests of the quick test suite that have at most `max_cells`.

    Each request uses one of the `inits`. Its values are strings if `value_type` is "text", and
    integers if it is "codes".
    """
    cases = cases_for(
        level="valid", suite="quick", random_seed=0, random_case_count=_SUITE_PROBE_COUNT
    )
    hard_cases = (case for case in cases if not case.is_easy)  # Easy ones refute little.
    for question in make_questions(hard_cases, inits, value_type, max_cells):
        if not isinstance(question, TooLarge) and question.reference.is_valid_cluster_request:
            yield question.reference


def _make_shuffled_probes(request: Message) -> Iterator[Reference]:
    """Yield copies of `request` with the rows and columns shuffled, or none if it is too large.

    Any starting modes get the same order of columns. The row index "first" stays as it is, and so
    names another row. That does no harm, since a probe only has to be a valid request.
    """
    shape = Shape.of_request(request)
    if shape.cell_count > _MAX_PROBE_CELLS:
        return
    generator = Random(0)
    for _ in range(_SHUFFLE_COUNT):
        rows = generator.sample(request["rows"], shape.row_count)
        column_order = generator.sample(range(shape.column_count), shape.column_count)
        reorder = partial(_reorder, column_order)
        yield Reference(change_rows_and_modes(request | {"rows": rows}, reorder))


def _reorder(column_order: list[int], row: list[object]) -> list[object]:
    return [row[index] for index in column_order]


def _can_refute(probe: Reference, failure: Failure) -> bool:
    """Return whether the reply to a probe could refute a suspected cause of this failure.

    That depends on whether our own run of the probe meets a tie in an assignment or an update.
    """
    # The failing reply is legal but differs from ours. Only a tie can test a suspected tie rule.
    if failure.level == "exact":
        return probe.meets_tie_in_loop
    # A label (THM1), a mode (THM2) or the end of the run (LOOP) is wrong. We must then predict the
    # whole run, which we cannot do where implementations may differ: at a tie or an empty cluster.
    if failure.clause in ("THM1", "THM2", "LOOP"):
        meets_empty_cluster = probe.default_result.open_choices.empty > 0
        return not probe.meets_tie_in_loop and not meets_empty_cluster
    # Any run can test a mistake in the seeds or the cost.
    return True
