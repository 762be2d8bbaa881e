"""Judge the result of a whole clustering: its labels and modes, its seeds, and its loop.

`verify` does most of the work. This module adds what needs the request or our own run.
"""

from collections.abc import Sequence
from typing import Any

from refkmodes._input.tables import Table
from refkmodes.errors import pluralize, short_repr
from refkmodes.oracle.cases.case import Message
from refkmodes.oracle.conformance.connect.function import looks_like_steps
from refkmodes.oracle.conformance.plan import Plan
from refkmodes.oracle.conformance.reference import Reference
from refkmodes.oracle.conformance.results import CaseResult, Failure
from refkmodes.oracle.verification import claims
from refkmodes.oracle.verification.claims import Claim
from refkmodes.oracle.verification.distances import DistanceTable
from refkmodes.oracle.verification.result import check_claim
from refkmodes.oracle.verification.seeds import find_seed_rows
from refkmodes.oracle.verification.verdict import Violation

# The clauses on the final labels, modes and cost. They are the ones that the valid level judges.
_CLAUSES_ON_THE_RESULT = ("EQ2", "ORDER", "EQ1", "THM1", "THM2")


def read_claim(request: Message, reply: Message, plan: Plan) -> Claim:
    """Return what a reply claims, in the form that `verify` checks.

    The seeds and the steps are left out where the plan does not judge them.
    Raises InputError if the reply is malformed.
    """
    # The readers need to know only how many columns there are.
    empty_table = Table([[] for _ in request["rows"][0]], row_count=0)
    labels = claims.read_list("labels", reply["labels"])
    modes = claims.read_modes(reply["modes"], labels, empty_table)
    cost = claims.read_cost(reply["cost"]) if "cost" in reply else None
    seeds = start_modes = steps = None
    if request["init"] == "given":
        start_modes = [tuple(mode) for mode in request["modes"]]
    elif "seeds" in reply and plan.includes_level(plan.lowest_level_judging_seeds(request["init"])):
        seeds = claims.read_seeds(reply["seeds"], empty_table)
    if plan.level != "valid" and looks_like_steps(reply.get("steps")):
        steps = claims.read_steps(reply["steps"], empty_table)
    return Claim(
        labels,
        modes=modes,
        cost=cost,
        seeds=seeds,
        method=request["init"],
        start_modes=start_modes,
        k=request["k"],
        converged=reply.get("converged") is not False and "max_iter" not in request,
        steps=steps,
    )


def normalize_reply(reply: Message, claim: Claim) -> Message:
    """Return the reply in the plain form of ours, using the `claim` that was read from it.

    For example, modes that came as records become lists, and a cost for each cluster one number.
    """
    claimed_modes = claim.modes.values if claim.modes else []
    modes = [None if mode is None else list(mode) for mode in claimed_modes]
    seeds = claim.seeds or reply.get("seeds")
    return reply | {"labels": claim.labels, "modes": modes, "cost": claim.cost, "seeds": seeds}


def judge_run(reference: Reference, claim: Claim, iterations: object, plan: Plan) -> CaseResult:
    """Judge the claimed result of `reference.request`, a "cluster" or "run" on valid input.

    `iterations` is the count that the reply gives, if any. It is used only to name a cap.
    """
    request = reference.request
    table = DistanceTable(list(zip(*request["rows"], strict=True)))
    verdict, wrong_step = check_claim(table, claim)
    result = CaseResult(passed=verdict.passed, has_steps=claim.steps is not None)
    result.not_judged = _list_clauses_not_judged(claim, plan)
    seed_level = plan.lowest_level_judging_seeds(request["init"])
    for violation in verdict.violations:
        level = "valid" if violation.clause in _CLAUSES_ON_THE_RESULT else seed_level
        result.failures.append(Failure(violation.clause, violation.message, level))

    seed_rows = []
    if claim.seeds is not None and "SEEDS" in result.passed:
        seed_rows = [int(seed) for seed in find_seed_rows(table, claim.seeds)]
    if seed_rows and "first" in request:
        _check_first_seed(result, request, seed_rows[0], seed_level)

    hit_its_own_cap = not claim.converged and "max_iter" not in request
    if hit_its_own_cap:
        is_fixed_point = check_claim(table, Claim(claim.labels, modes=claim.modes)).verdict.ok
        result.refused_or_unfinished = not is_fixed_point
        _judge_cap(result, iterations, plan)
    elif "EQ2" in result.passed:  # The labels put each row in exactly one cluster.
        result.filled_cluster_count = len(set(claim.labels))

    if wrong_step is not None:
        _add_wrong_step(result, wrong_step)
    start_is_known = request["init"] == "given" or bool(seed_rows)
    is_plain_finished_run = request["op"] == "cluster" and result.filled_cluster_count > 0
    if plan.level != "valid" and start_is_known and is_plain_finished_run and claim.steps is None:
        _check_forced_end(result, reference, claim.labels, seed_rows)
    return result


def renumber_labels(labels: Sequence[Any]) -> list[int]:
    """Return the labels numbered in order of first appearance: [7, 7, 2] becomes [0, 0, 1]."""
    numbers = {label: number for number, label in enumerate(dict.fromkeys(labels))}
    return [numbers[label] for label in labels]


def _list_clauses_not_judged(claim: Claim, plan: Plan) -> dict[str, str]:
    """Return {clause: reason} for the cost and the seeds of a run, where they go unchecked."""
    reasons = {}
    if claim.cost is None:
        reasons["EQ1"] = "no cost was given"
    if claim.seeds is None and claim.method not in ("given", "own"):
        is_named = claim.method in plan.named_inits
        reasons["SEEDS"] = "no seeds were given" if is_named else "their method was not named"
    return reasons


def _check_first_seed(result: CaseResult, request: Message, first_seed: int, level: str) -> None:
    """Record in `result` whether BFPH started from the requested row, or from a copy of it.

    `level` is the lowest level at which another first seed is a failure.
    """
    rows = request["rows"]
    if rows[first_seed] == rows[request["first"]]:
        result.passed.append("BFPH")
        return
    message = f"the first seed is row {first_seed}, but first is {request['first']}"
    result.failures.append(Failure("BFPH", message, level))


def _judge_cap(result: CaseResult, iterations: object, plan: Plan) -> None:
    """Record in `result` that the implementation's own cap on iterations cut the run short.

    The valid level skips such a run, and the higher levels fail it. `iterations` is the count
    that the reply gives, if any.
    """
    # A run may be cut off right after an update, when rows need not be at a nearest mode (THM1).
    result.failures = [failure for failure in result.failures if failure.clause != "THM1"]
    if plan.level == "valid":
        if not result.failures:
            result.skipped = "cut short"
        return
    cap = "a cap on iterations"
    if isinstance(iterations, int):
        cap = f"a cap of {pluralize(iterations, 'iteration')}"
    message = (
        f"{plan.terms.sign_of_a_cap}, so {cap} cut the run short. Lift the cap. If ties "
        "by chance never settle, let a tied row stay in its cluster"
    )
    result.failures.append(Failure("STOP", message, level="paper"))


def _add_wrong_step(result: CaseResult, wrong_step: Violation) -> None:
    """Add the run's first wrong half step to the failures, ahead of those it may have caused.

    Those are violations of the two theorems (THM1 and THM2) by the final result.
    """
    on_theorems = [failure for failure in result.failures if failure.clause in ("THM1", "THM2")]
    others = [failure for failure in result.failures if failure not in on_theorems]
    step_failure = Failure(wrong_step.clause, wrong_step.message, level="paper", counts_as="LOOP")
    result.failures = [*others, step_failure, *on_theorems]


def _check_forced_end(
    result: CaseResult, reference: Reference, labels: Sequence[Any], seed_rows: Sequence[int]
) -> None:
    """Record in `result` whether the labels split the rows as the paper's batch loop (LOOP) does.

    The loop starts from `seed_rows`, or from the request's modes if there are none. Nothing is
    recorded if it meets a tie or an empty cluster, because its end is then not unique.
    """
    forced_end = reference.find_forced_end(seed_rows)
    if forced_end is None:
        return
    forced_labels, forced_cost = forced_end
    # The modes follow from the labels, and `verify` has checked them.
    difference = _describe_misplaced_pair(labels, forced_labels)
    if difference is None:
        result.passed.append("LOOP")
        return
    message = (
        "the run from this start meets no tie and no empty cluster, so it must end at cost "
        f"{forced_cost} with {difference}. The right labels are {short_repr(forced_labels)}"
    )
    hints = []
    if "THM1" in result.passed and "THM2" in result.passed:
        hints.append("The result obeys both theorems, so the mistake is in a step on the way.")
    failure = Failure("LOOP", message, level="paper", rests_on_reference=True, hints=hints)
    result.failures.append(failure)


def _describe_misplaced_pair(labels: Sequence[Any], right_labels: Sequence[int]) -> str | None:
    """Name two rows that share a cluster in only one of two labellings, or return None."""
    labels = renumber_labels(labels)
    right_labels = renumber_labels(right_labels)
    if labels == right_labels:
        return None
    row = next(row for row, label in enumerate(labels) if label != right_labels[row])
    # Both agree on all earlier rows, so the lower of this row's two labels is an earlier row's.
    if right_labels[row] < labels[row]:
        earlier_row = right_labels.index(right_labels[row])
        return f"rows {earlier_row} and {row} together, but they are apart"
    earlier_row = labels.index(labels[row])
    return f"rows {earlier_row} and {row} apart, but they are together"
