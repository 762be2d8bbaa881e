"""Make *probes*: small, valid "cluster" requests whose replies can refute the suspected cause of a
failure. Each comes as a `Reference`, which holds the request and our own correct run of it. A
request's "init" names its way of picking the starting modes, such as "nfph".
"""

from collections.abc import Iterator, Sequence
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
    """Yield reordered copies of two failing requests, and then requests from the test suite.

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

    # Send only what the implementation is known to accept.
    accepted_inits = sorted({shrunk.request["init"], *passed_inits})
    accepted_value_type = "codes" if has_codes(shrunk.request) else "text"
    suite_probes = _make_suite_probes(accepted_inits, accepted_value_type, max_cells)
    useful_probes = (probe for probe in suite_probes if _can_refute(probe, shrunk))
    yield from islice(useful_probes, _SUITE_PROBE_COUNT)


def _make_shuffled_probes(request: Message) -> Iterator[Reference]:
    """Yield a failing request with its rows and columns in other orders, unless it is too large.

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


def _make_suite_probes(inits: list[str], value_type: str, max_cells: float) -> Iterator[Reference]:
    """Yield the valid "cluster" requests of the quick test suite that are small enough.

    They use only these `inits`, and their values are "text" or integer "codes", as `value_type`
    says. The suite's easy tables are left out, since nearly any code gets them right.
    """
    cases = cases_for("valid", "quick", random_seed=0, random_case_count=_SUITE_PROBE_COUNT)
    hard_cases = (case for case in cases if not case.is_easy)
    cell_limit = min(max_cells, _MAX_PROBE_CELLS)
    for question in make_questions(hard_cases, inits, value_type, cell_limit):
        if not isinstance(question, TooLarge) and question.reference.is_valid_clustering:
            yield question.reference


def _can_refute(probe: Reference, failure: Failure) -> bool:
    """Return whether the reply to a probe could refute a suspected cause of this failure."""
    # The level "exact" is the only one that demands our own way of breaking ties.
    differs_only_in_tie_breaking = failure.level == "exact"
    if differs_only_in_tie_breaking:
        return probe.meets_tie_in_loop
    if failure.clause in ("THM1", "THM2", "LOOP"):  # a wrong label, mode or end of the run
        # Such a cause is tested by predicting the reply. That is unreliable where the run meets a
        # tie or an empty cluster, because implementations may treat those in different ways.
        times_a_cluster_was_empty = probe.default_result.open_choices.empty
        return not probe.meets_tie_in_loop and times_a_cluster_was_empty == 0
    return True
