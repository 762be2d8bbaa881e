"""Find the bug behind a failure of the implementation under test. A `Suspect` is a common mistake,
and an `Observation` is one run: a "cluster" request with the implementation's result.

Many mistakes explain one tiny run, so a suspect must also fit other runs. Among those are the
replies to *probes*: small requests that are sent only for this purpose.
"""

from collections.abc import Iterable, Iterator
from itertools import chain, tee

from refkmodes.oracle.conformance.causes.cost_suspects import list_cost_suspects
from refkmodes.oracle.conformance.causes.loop_suspects import (
    list_loop_suspects,
    list_tie_suspects,
)
from refkmodes.oracle.conformance.causes.observation import Observation, Suspect, observe
from refkmodes.oracle.conformance.causes.probes import make_probes
from refkmodes.oracle.conformance.causes.step_suspects import STEP_SUSPECTS_BY_CLAUSE
from refkmodes.oracle.conformance.connect.implementation import Implementation, NoReplyError
from refkmodes.oracle.conformance.judge import clauses
from refkmodes.oracle.conformance.reference import Reference
from refkmodes.oracle.conformance.report.coverage import Coverage
from refkmodes.oracle.conformance.results import Failure

# Above this much work for one assignment, replays in plain Python would delay the report.
_MAX_OBSERVED_WORK = 1_000_000

_ERROR_AND_BAD_REPLY_CLAUSES = ("INPUT", "PROTOCOL")


def suggest_cause(
    shrunk_failure: Failure,
    original_failure: Failure,
    implementation: Implementation,
    coverage: Coverage,
    max_cells: float,
) -> str | None:
    """Return a sentence on the first suspect that explains a failure and fits all other runs.

    The result is None if there is no such suspect.

    Args:
        shrunk_failure: The failure, on the smallest request that was found to show it.
        original_failure: The same failure, on the request that first showed it.
        implementation: The code under test, to which further small requests (probes) are sent.
        coverage: The record of the requests that the implementation has passed so far.
        max_cells: The user's limit on rows × columns in a request.
    """
    failing_run = _observe_failure(shrunk_failure)
    if failing_run is None:  # It crashed, say, so there is no clustering to explain.
        return None
    passed_inits = list(coverage.passed_count_by_init)
    probes = make_probes(shrunk_failure, original_failure, passed_inits, max_cells)
    # This is lazy: a probe is sent only when a suspect has survived the runs before it.
    other_runs = chain(
        _list_known_runs(original_failure, coverage), _send_probes(probes, implementation)
    )
    suspects = _list_suspects(shrunk_failure, failing_run)
    cause = _find_unrefuted_suspect(suspects, failing_run, other_runs)
    if cause is None:
        return None
    return f"Likely cause, since a replay gives the same result: {cause.description}."


def _find_unrefuted_suspect(
    suspects: Iterable[Suspect], failing_run: Observation, other_runs: Iterator[Observation]
) -> Suspect | None:
    """Return the first suspect that explains the failing run and is refuted by no other run.

    A run refutes a suspect if `explains(run)` is False. None, for "cannot tell", refutes nothing.
    """
    for suspect in suspects:
        if not suspect.explains(failing_run):
            continue
        # An iterator can be read only once, so `tee` saves a copy for the next suspect.
        runs, other_runs = tee(other_runs)
        is_refuted = any(suspect.explains(run) is False for run in runs)
        if not is_refuted:
            return suspect
    return None


def _list_known_runs(original_failure: Failure, coverage: Coverage) -> Iterator[Observation]:
    """Yield the failing run from before it was shrunk, and then the longest run that passed.

    Both may refute a suspect. For example, a passed run of 10 iterations refutes "it has a cap of 5
    iterations". `coverage` is the record of what has passed. A run without a usable result is
    left out.
    """
    if original_run := _observe_failure(original_failure):
        yield original_run
    longest = coverage.longest_run
    if longest is not None and (longest_run := observe(longest.request, longest.reply)):
        yield longest_run


def _send_probes(
    probes: Iterable[Reference], implementation: Implementation
) -> Iterator[Observation]:
    """Send the probes until one gets no reply, and yield each run that has a usable result."""
    for probe in probes:
        work = probe.estimate_work()  # This sets the time limit for the reply.
        try:
            reply = implementation.ask(probe.request, work)
        except NoReplyError:  # It crashed or timed out, and more probes could each take as long.
            return
        run = observe(probe.request, reply)
        if run is not None:
            yield run


def _observe_failure(failure: Failure) -> Observation | None:
    """Return the failing run, or None if it lacks a clustering result or is too large to replay."""
    if failure.request is None or failure.reply is None or failure.request["op"] != "cluster":
        return None
    if failure.clause in _ERROR_AND_BAD_REPLY_CLAUSES:
        return None
    if failure.shape.work > _MAX_OBSERVED_WORK:  # about rows × columns × clusters
        return None
    return observe(failure.request, failure.reply)


def _list_suspects(failure: Failure, failing_run: Observation) -> Iterator[Suspect]:
    """Yield the mistakes that could cause the failure, in the order in which they should be tried.

    `failure.clause` names the rule of the spec that the run broke, and selects the suspects.
    """
    # First come the mistakes in a single formula, such as a wrong distance.
    yield from STEP_SUSPECTS_BY_CLAUSE.get(failure.clause, [])
    if not failing_run.start_modes:  # The rest replay the whole loop, so they must know its start.
        return
    # An unexplained difference between two legal results most likely comes from a tie too.
    if failure.clause in clauses.ON_TIES_IN_THE_LOOP or failure.differs_for_unknown_reason:
        yield from list_tie_suspects(failure.clause)
    elif failure.clause == clauses.COST_IS_RIGHT:
        yield from list_cost_suspects(failing_run)
    elif failure.clause in clauses.ON_LABELS_MODES_OR_STOPPING:
        yield from list_loop_suspects(failing_run)
