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
    failure: Failure,
    original: Failure,
    implementation: Implementation,
    plan: Plan,
    coverage: Coverage,
) -> str | None:
    """Return a sentence on the likely cause of a failure, or None if no suspect fits.

    `original` is the failure before it was shrunk. `coverage` tells which starts the implementation
    takes, and has its longest correct run, which refutes any lower cap on iterations.
    """
    failing = _observe_failure(failure)
    if failing is None or failure.request is None:
        return None
    probes = chain(
        make_shuffled_probes(failure.request),
        make_shuffled_probes(original.request or failure.request),
        make_suite_probes(failure, plan, inits=list(coverage.passed_by_start)),
    )
    known_runs = [_observe_failure(original)]
    if coverage.longest_run is not None:
        known_runs.append(observe(coverage.longest_run.request, coverage.longest_run.reply))
    all_runs = chain(known_runs, _send_probes(probes, implementation))
    evidence: Iterator[Observation] = filter(None, all_runs)
    for suspect in _list_suspects(failure, failing):
        if not suspect.explains(failing):
            continue
        # A probe is sent only when a suspect needs it. `tee` keeps its reply for the next one.
        evidence, observations = tee(evidence)
        if all(suspect.explains(observed) is not False for observed in observations):
            return f"Likely cause, since a replay gives the same result: {suspect.description}."
    return None


def _observe_failure(failure: Failure) -> Observation | None:
    """Return the failing run, or None if it is not a run with a result, or is too large."""
    if failure.request is None or failure.reply is None or failure.request["op"] != "cluster":
        return None
    if failure.clause in ("INPUT", "PROTOCOL") or failure.shape.work > _MAX_OBSERVED_WORK:
        return None
    return observe(failure.request, failure.reply)


def _list_suspects(failure: Failure, failing: Observation) -> Iterator[Suspect]:
    """Yield the mistakes that can lead to this kind of failure, the most specific first."""
    yield from list_step_suspects(failure.clause)
    if not failing.start_modes:
        return
    # EQ1 is a wrong cost, THM1 a wrong label, THM2 a wrong mode, and LOOP a wrong end of the run.
    if failure.clause in ("TIE-CLUSTER", "TIE-VALUE") or failure.is_vague:
        yield from map(_require_start, list_tie_suspects(failure.clause))
    elif failure.clause == "EQ1":
        yield from map(_require_start, list_cost_suspects(failing))
    elif failure.clause in ("THM1", "THM2", "LOOP"):
        yield from map(_require_start, list_loop_suspects(failing))


def _require_start(suspect: Suspect) -> Suspect:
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
