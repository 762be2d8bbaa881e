"""Find the common mistake, or *suspect*, that gives a failing reply and fits all other replies.
Many mistakes give the same wrong reply on a tiny input. So a suspect must also survive the input
from before shrinking, and some *probes*: small requests that are sent only for this purpose.
"""

from collections.abc import Iterator
from itertools import chain, tee

from refkmodes.oracle.conformance.causes.loop_suspects import (
    list_loop_suspects,
    list_tie_suspects,
)
from refkmodes.oracle.conformance.causes.observation import Observation, Suspect, observe
from refkmodes.oracle.conformance.causes.probes import make_shuffled_probes, make_suite_probes
from refkmodes.oracle.conformance.causes.step_suspects import list_step_suspects
from refkmodes.oracle.conformance.causes.stop_suspects import list_cost_suspects
from refkmodes.oracle.conformance.connect.implementation import Implementation, NoReplyError
from refkmodes.oracle.conformance.plan import Plan
from refkmodes.oracle.conformance.reference import Reference
from refkmodes.oracle.conformance.report.coverage import Coverage
from refkmodes.oracle.conformance.results import Failure

# Above this much work for one assignment, replays in plain Python would delay the report.
_MAX_OBSERVED_WORK = 1_000_000


def suggest_cause(
    shrunk: Failure,
    original: Failure,
    implementation: Implementation,
    plan: Plan,
    coverage: Coverage,
) -> str | None:
    """Return a sentence on the likely cause of a failure, or None if no suspect fits.

    `shrunk` and `original` are the failure after and before shrinking. The cause is the first
    suspect that explains the shrunk run, and that none of the implementation's other runs refutes.
    """
    failing_run = _observe_failure(shrunk)
    if failing_run is None:
        return None
    other_runs = _observe_other_runs(shrunk, original, implementation, plan, coverage)
    for suspect in _list_suspects(shrunk, failing_run):
        if not suspect.explains(failing_run):
            continue
        # `tee` lets every suspect read the runs from the start, while each probe is sent once.
        other_runs, runs = tee(other_runs)
        is_refuted = any(suspect.explains(run) is False for run in runs)  # None cannot tell.
        if not is_refuted:
            return f"Likely cause, since a replay gives the same result: {suspect.description}."
    return None


def _observe_other_runs(
    shrunk: Failure,
    original: Failure,
    implementation: Implementation,
    plan: Plan,
    coverage: Coverage,
) -> Iterator[Observation]:
    """Return the runs that may refute a suspect. A probe is sent only when it is reached.

    Two runs are known already: the failure before shrinking, and the longest run that passed,
    which refutes any lower cap on iterations. The probes follow them.
    """
    known_runs = [_observe_failure(original)]
    if coverage.longest_run is not None:
        known_runs.append(observe(coverage.longest_run.request, coverage.longest_run.reply))
    request = shrunk.request or {}
    probes = chain(
        make_shuffled_probes(request),
        make_shuffled_probes(original.request or request),
        make_suite_probes(shrunk, plan, inits=list(coverage.passed_by_start)),
    )
    return filter(None, chain(known_runs, _send_probes(probes, implementation)))


def _observe_failure(failure: Failure) -> Observation | None:
    """Return the failing run, or None if it is not a run with a result, or is too large."""
    if failure.request is None or failure.reply is None or failure.request["op"] != "cluster":
        return None
    if failure.clause in ("INPUT", "PROTOCOL") or failure.shape.work > _MAX_OBSERVED_WORK:
        return None
    return observe(failure.request, failure.reply)


def _list_suspects(failure: Failure, failing_run: Observation) -> Iterator[Suspect]:
    """Yield the mistakes that can lead to this kind of failure, the most specific first.

    Mistakes in one formula come first. Those in the loop are tested by replaying it, so they are
    left out if the modes from which the failing run started are not known.
    """
    yield from list_step_suspects(failure.clause)
    if not failing_run.start_modes:
        return
    # A vague failure is a legal reply that differs from ours, without showing by which rule.
    if failure.clause in ("TIE-CLUSTER", "TIE-VALUE") or failure.is_vague:
        loop_suspects = list_tie_suspects(failure.clause)
    elif failure.clause == "EQ1":  # a wrong cost
        loop_suspects = list_cost_suspects(failing_run)
    elif failure.clause in ("THM1", "THM2", "LOOP"):  # a wrong label, mode or end of the run
        loop_suspects = list_loop_suspects(failing_run)
    else:
        return
    yield from map(_ignore_runs_of_unknown_start, loop_suspects)


def _ignore_runs_of_unknown_start(suspect: Suspect) -> Suspect:
    """Return the suspect so that it draws no conclusion from a run whose start is not known."""

    def explains(observed: Observation) -> bool | None:
        return suspect.explains(observed) if observed.start_modes else None

    return Suspect(suspect.description, explains)


def _send_probes(
    probes: Iterator[Reference], implementation: Implementation
) -> Iterator[Observation | None]:
    """Yield the implementation's run for each probe, or None where its reply holds no result.

    It ends at the first reply that does not come, since more of those could take long.
    """
    for probe in probes:
        try:
            reply = implementation.ask(probe.request, probe.estimate_work())
        except NoReplyError:
            return
        yield observe(probe.request, reply)
