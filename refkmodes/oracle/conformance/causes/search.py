"""Find the bug behind a failure of the implementation under test. A `Suspect` is a common mistake,
whose `explains(run)` is True if code with that mistake would give the run, False if not, and None
if that cannot be told. A *run*, or `Observation`, is a "cluster" request with the implementation's
result. Many mistakes explain one tiny run, so a suspect must also fit other runs. Among those are
the replies to *probes*: small requests that are sent only for this purpose.
"""

from collections.abc import Iterable, Iterator
from itertools import chain

from refkmodes.oracle.conformance.causes.loop_suspects import (
    list_loop_suspects,
    list_tie_suspects,
)
from refkmodes.oracle.conformance.causes.observation import Observation, Suspect, observe
from refkmodes.oracle.conformance.causes.probes import make_probes
from refkmodes.oracle.conformance.causes.step_suspects import list_step_suspects
from refkmodes.oracle.conformance.causes.stop_suspects import list_cost_suspects
from refkmodes.oracle.conformance.connect.implementation import Implementation, NoReplyError
from refkmodes.oracle.conformance.plan import Plan
from refkmodes.oracle.conformance.reference import Reference
from refkmodes.oracle.conformance.report.coverage import Coverage, LongRun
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

    Args:
        shrunk: The failure, on the smallest request that was found to show it.
        original: The same failure, on the request that first showed it.
        implementation: The code under test, to which the probes are sent.
        plan: The user's options, which limit the size of a probe.
        coverage: The record of the requests that the implementation has passed so far.
    """
    failing_run = _observe_failure(shrunk)
    if failing_run is None:
        return None
    passed_inits = list(coverage.passed_by_start)
    probes = make_probes(shrunk, original, passed_inits, max_cells=plan.max_size)
    other_runs = chain(
        _observe_earlier_runs(original, coverage.longest_run),
        _send_probes(probes, implementation),
    )
    cause = _find_fitting_suspect(_list_suspects(shrunk, failing_run), failing_run, other_runs)
    if cause is None:
        return None
    return f"Likely cause, since a replay gives the same result: {cause.description}."


def _find_fitting_suspect(
    suspects: Iterable[Suspect], failing_run: Observation, other_runs: Iterator[Observation]
) -> Suspect | None:
    """Return the first suspect that explains `failing_run` and that no other run refutes, if any.

    Taking an item from `other_runs` may send a request, so each is taken only when needed, and is
    kept for the later suspects.
    """
    runs_taken: list[Observation] = []

    def read_all_runs() -> Iterator[Observation]:
        yield from runs_taken
        for run in other_runs:
            runs_taken.append(run)
            yield run

    for suspect in suspects:
        if suspect.explains(failing_run):
            verdicts = (suspect.explains(run) for run in read_all_runs())
            if False not in verdicts:  # A verdict of None refutes nothing.
                return suspect
    return None


def _observe_earlier_runs(failure: Failure, longest_pass: LongRun | None) -> list[Observation]:
    """Return the runs of a failed request and of a passed one, where their replies can be read.

    `longest_pass` is the passed request that took the most iterations, or None if there is none.
    If it took 10, say, it refutes the suspect "it stops after 5 iterations".
    """
    runs = [_observe_failure(failure)]
    if longest_pass is not None:
        runs.append(observe(longest_pass.request, longest_pass.reply))
    return [run for run in runs if run is not None]


def _observe_failure(failure: Failure) -> Observation | None:
    """Return the failing run, or None if it is not a run with a result, or is too large."""
    if failure.request is None or failure.reply is None or failure.request["op"] != "cluster":
        return None
    if failure.clause in ("INPUT", "PROTOCOL") or failure.shape.work > _MAX_OBSERVED_WORK:
        return None
    return observe(failure.request, failure.reply)


def _list_suspects(failure: Failure, failing_run: Observation) -> Iterator[Suspect]:
    """Yield the mistakes that can lead to the failure: in one formula first, then in the loop."""
    yield from list_step_suspects(failure.clause)
    if failing_run.start_modes:  # Without them the loop cannot be replayed.
        yield from map(_ignore_runs_of_unknown_start, _list_suspects_in_loop(failure, failing_run))


def _list_suspects_in_loop(failure: Failure, failing_run: Observation) -> Iterator[Suspect]:
    """Yield the mistakes in the k-modes loop that can lead to this kind of failure.

    `failure.clause` names the broken rule of the spec, and `failing_run` is the run that broke it.
    """
    # A vague failure is a legal result that differs from ours, without showing at which tie.
    if failure.clause in ("TIE-CLUSTER", "TIE-VALUE") or failure.is_vague:
        yield from list_tie_suspects(failure.clause)
    elif failure.clause == "EQ1":  # a wrong cost
        yield from list_cost_suspects(failing_run)
    elif failure.clause in ("THM1", "THM2", "LOOP"):  # a wrong label, mode or end of the run
        yield from list_loop_suspects(failing_run)


def _ignore_runs_of_unknown_start(suspect: Suspect) -> Suspect:
    """Return the suspect so that it draws no conclusion from a run whose start is not known."""

    def explains(observed: Observation) -> bool | None:
        return suspect.explains(observed) if observed.start_modes else None

    return Suspect(suspect.description, explains)


def _send_probes(
    probes: Iterator[Reference], implementation: Implementation
) -> Iterator[Observation]:
    """Send the probes one by one, and yield the run of each whose reply holds a result.

    It ends at the first reply that does not come, since more of those could take long.
    """
    for probe in probes:
        try:
            reply = implementation.ask(probe.request, probe.estimate_work())
        except NoReplyError:
            return
        run = observe(probe.request, reply)
        if run is not None:
            yield run
