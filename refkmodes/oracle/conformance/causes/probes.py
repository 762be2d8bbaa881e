"""Make probes: small "cluster" requests that test a suspected cause of a failure. A probe refutes
a cause if code with that mistake would not have given the implementation's reply. Each probe comes
as a `Reference`, which holds the request and the correct run of it.
"""

from collections.abc import Iterator, Sequence
from itertools import islice
from random import Random

from refkmodes.oracle.cases.case import Case, Message, Shape
from refkmodes.oracle.cases.suites import cases_for
from refkmodes.oracle.conformance.ask import TooLarge, make_questions
from refkmodes.oracle.conformance.judge import clauses
from refkmodes.oracle.conformance.reference import Reference
from refkmodes.oracle.conformance.results import Failure
from refkmodes.oracle.conformance.values import change_rows_and_modes, has_codes

# These counts meet each common situation several times, and take a second or so together.
_SHUFFLE_COUNT = 12
_SUITE_PROBE_COUNT = 60
_MAX_PROBE_CELLS = 1_000


def make_probes(
    shrunk_failure: Failure,
    original_failure: Failure,
    passed_inits: Sequence[str],
    max_cells: float,
) -> Iterator[Reference]:
    """Yield probes for a failure: shuffled copies of its requests, then requests from the suite.

    Args:
        shrunk_failure: A failure of a "cluster" request, on the smallest request that shows it.
        original_failure: The same failure, on the request that first showed it.
        passed_inits: The seeding methods with which the implementation has passed a test case.
        max_cells: The user's limit on rows × columns. The failing requests obey it already.
    """
    request = shrunk_failure.request
    assert request is not None
    assert original_failure.request is not None
    # The shuffled copies come first, because they tell apart mistakes that agree on most inputs.
    yield from _make_shuffled_probes(request)
    yield from _make_shuffled_probes(original_failure.request)

    # Send only the seeding methods and the type of values that the implementation has accepted.
    inits = sorted({request["init"], *passed_inits})
    value_type = "codes" if has_codes(request) else "text"
    suite_probes = _make_suite_probes(inits, value_type, min(max_cells, _MAX_PROBE_CELLS))
    useful_probes = (probe for probe in suite_probes if _suits_failure(probe, shrunk_failure))
    yield from islice(useful_probes, _SUITE_PROBE_COUNT)


def _make_suite_probes(inits: list[str], value_type: str, max_cells: float) -> Iterator[Reference]:
    """Yield a probe for each request of the test suite's harder cases that fits these limits.

    Args:
        inits: The seeding methods that a request may name.
        value_type: "text" to send the values as strings, or "codes" to send them as integers.
        max_cells: The limit on a request's rows × columns.
    """
    for question in make_questions(_choose_cases_for_probes(), inits, value_type, max_cells):
        if not isinstance(question, TooLarge):  # `TooLarge` stands for a case above `max_cells`.
            yield question.reference


def _choose_cases_for_probes() -> Iterator[Case]:
    """Return the cases of the quick test suite from which probes are made.

    The level "valid" has the cases that every implementation must answer. Easy cases, in which
    nearly any start fills all the clusters, are left out because they expose few mistakes.
    """
    cases = cases_for(
        level="valid", suite="quick", random_seed=0, random_case_count=_SUITE_PROBE_COUNT
    )
    return (case for case in cases if not case.is_easy)


def _make_shuffled_probes(request: Message) -> Iterator[Reference]:
    """Yield copies of `request` with the rows and columns shuffled, or none if it is too large.

    Any starting modes get the same order of columns. The index of the first seed row is kept, and
    may then name another row. That is harmless, because a probe only has to be a valid request.
    """
    shape = Shape.of_request(request)
    if shape.cell_count > _MAX_PROBE_CELLS:
        return
    generator = Random(0)
    for _ in range(_SHUFFLE_COUNT):
        rows = generator.sample(request["rows"], shape.row_count)
        column_order = generator.sample(range(shape.column_count), shape.column_count)
        yield Reference(_reorder_columns(request | {"rows": rows}, column_order))


def _reorder_columns(request: Message, column_order: list[int]) -> Message:
    return change_rows_and_modes(request, lambda row: [row[index] for index in column_order])


def _suits_failure(probe: Reference, failure: Failure) -> bool:
    """Return whether a probe can test the causes that are suspected for this kind of failure."""
    if not probe.is_valid_cluster_request:  # Only the reply to such a request holds a whole run.
        return False
    if failure.is_legal_but_inexact:  # The suspects are tie rules, which only a tie can test.
        return probe.meets_tie_in_loop
    if failure.clause in clauses.ON_LABELS_MODES_OR_STOPPING:
        # The suspects are mistakes in the loop, which show best if only one result is right.
        return not (probe.meets_tie_in_loop or probe.meets_empty_cluster)
    return True  # The suspects concern the seeds or the cost, so ties do not matter.
