"""Find the bug behind a failure of the implementation under test. A `Suspect` is a common mistake,
whose `explains(run)` is True if code with that mistake would give the run, False if not, and None
if that cannot be told. A *run*, or `Observation`, is a "cluster" request with the implementation's
result. Many mistakes explain one tiny run, so a suspect must also fit other runs. Among those are
the replies to *probes*: small requests that are sent only for this purpose.
"""

from collections.abc import Iterator
from itertools import tee

from refkmodes.oracle.conformance.causes.cost_suspects import list_cost_suspects
from refkmodes.oracle.conformance.causes.loop_suspects import (
    list_loop_suspects,
    list_tie_suspects,
)
from refkmodes.oracle.conformance.causes.observation import Observation, Suspect, observe
from refkmodes.oracle.conformance.causes.probes import make_probes
from refkmodes.oracle.conformance.causes.step_suspects import STEP_SUSPECTS_BY_CLAUSE
from refkmodes.oracle.conformance.connect.implementation import Implementation, NoReplyError
from refkmodes.oracle.conformance.plan import Plan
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
    """Return a sentence on the first suspect that explains a failure and fits all other runs.

    The result is None if there is no such suspect.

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
    other_runs = _observe_other_runs(shrunk, original, implementation, plan, coverage)
    for suspect in _list_suspects(shrunk, failing_run):
        if suspect.explains(failing_run):
            # `tee` keeps the runs for the later suspects, so that no probe is sent twice.
            runs, other_runs = tee(other_runs)
            verdicts = (suspect.explains(run) for run in runs if run is not None)
            if False not in verdicts:  # A verdict of None refutes nothing.
                return f"Likely cause, since a replay gives the same result: {suspect.description}."
    return None


def _observe_other_runs(
    shrunk: Failure,
    original: Failure,
    implementation: Implementation,
    plan: Plan,
    coverage: Coverage,
) -> Iterator[Observation | None]:
    """Yield the implementation's other runs, which may refute a suspect for the failure `shrunk`.

    They are the `original` failure from before it was shrunk, the longest of the passed runs that
    `coverage` records, and the replies to probes. A reply without a usable result gives None. A
    probe is sent only when the caller asks for its run.
    """
    yield _observe_failure(original)

    # A passed run of 10 iterations, say, refutes the suspect "it has a cap of 5 iterations".
    if coverage.longest_run is not None:
        yield observe(coverage.longest_run.request, coverage.longest_run.reply)

    passed_inits = list(coverage.passed_by_start)  # such as ["nfph", "given"]
    for probe in make_probes(shrunk, original, passed_inits, max_cells=plan.max_size):
        work = probe.estimate_work()  # This sets the time limit for the reply.
        try:
            reply = implementation.ask(probe.request, work)
        except NoReplyError:  # It crashed or timed out, and more probes could each take as long.
            return
        yield observe(probe.request, reply)


def _observe_failure(failure: Failure) -> Observation | None:
    """Return the failing run, or None if it is not a run with a result, or is too large."""
    if failure.request is None or failure.reply is None or failure.request["op"] != "cluster":
        return None
    if failure.clause in ("INPUT", "PROTOCOL") or failure.shape.work > _MAX_OBSERVED_WORK:
        return None
    return observe(failure.request, failure.reply)


def _list_suspects(failure: Failure, failing_run: Observation) -> Iterator[Suspect]:
    """Yield the mistakes that could cause the failure, in the order in which they should be tried.

    They depend on `failure.clause`, the rule of the spec that `failing_run` broke. Mistakes in one
    formula, such as the distance, come first. Mistakes that take a replay of the whole loop follow.
    """
    yield from STEP_SUSPECTS_BY_CLAUSE.get(failure.clause, [])
    if not failing_run.start_modes:  # They are unknown, so the loop cannot be replayed.
        return
    # A failure "is vague" if the reply is legal but differs from ours, for an unknown reason.
    may_break_ties_differently = failure.clause in ("TIE-CLUSTER", "TIE-VALUE") or failure.is_vague
    if may_break_ties_differently:
        yield from list_tie_suspects(failure.clause)
    elif failure.clause == "EQ1":  # The cost is wrong.
        yield from list_cost_suspects(failing_run)
    elif failure.clause in ("THM1", "THM2", "LOOP"):  # A label, a mode or the run's end is wrong.
        yield from list_loop_suspects(failing_run)
