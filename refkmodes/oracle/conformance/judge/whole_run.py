"""Judge the result of a whole clustering: its labels and modes, its seeds, and its loop. A `Claim`
is a reply in parsed form, and a `CaseResult` collects the clauses of the spec that it passed or
failed. The level "valid" judges the final result, and "paper" and "exact" also the way to it. The
*seeds* are the rows from which a run starts, and its *steps* the labels and modes of each
iteration.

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
from refkmodes.oracle.verification.verdict import Verdict, Violation

# The clauses on the final labels, modes and cost. They are the ones that the valid level judges.
_CLAUSES_ON_THE_RESULT = ("EQ2", "ORDER", "EQ1", "THM1", "THM2")


def read_claim(request: Message, reply: Message, plan: Plan) -> Claim:
    """Return what a reply claims, in the form that `verify` checks.

    The seeds and the steps are left out where the plan does not judge them.
    Raises InputError if the reply is malformed.
    """
    # The `read_` functions take a table, but only to learn how many columns there are.
    empty_table = Table([[] for _ in request["rows"][0]], row_count=0)
    labels = claims.read_list("labels", reply["labels"])
    modes = claims.read_modes(reply["modes"], labels, empty_table)
    cost = claims.read_cost(reply["cost"]) if "cost" in reply else None
    seeds = start_modes = steps = None
    seed_level = plan.lowest_level_judging_seeds(request["init"])
    if request["init"] == "given":
        start_modes = [tuple(mode) for mode in request["modes"]]
    elif "seeds" in reply and plan.includes_level(seed_level):
        seeds = claims.read_seeds(reply["seeds"], empty_table)
    if plan.level != "valid" and looks_like_steps(reply.get("steps")):
        steps = claims.read_steps(reply["steps"], empty_table)
    may_be_cut_short = reply.get("converged") is False or "max_iter" in request
    return Claim(
        labels,
        modes=modes,
        cost=cost,
        seeds=seeds,
        method=request["init"],
        start_modes=start_modes,
        k=request["k"],
        converged=not may_be_cut_short,
        steps=steps,
    )


def normalize_reply(reply: Message, claim: Claim) -> Message:
    """Return the reply with its parts as `claim` has parsed them, so that it compares with ours.

    For example, modes that came as records become lists, and a cost for each cluster one number.
    The mode of a dropped cluster stays None. Seeds that were not parsed stay as they came.
    """
    claimed_modes = claim.modes.values if claim.modes else []
    modes = [None if mode is None else list(mode) for mode in claimed_modes]
    seeds = claim.seeds or reply.get("seeds")
    return reply | {"labels": claim.labels, "modes": modes, "cost": claim.cost, "seeds": seeds}


def judge_run(reference: Reference, claim: Claim, iterations: object, plan: Plan) -> CaseResult:
    """Return the clauses that a claimed clustering of the valid `reference.request` obeys or not.

    `iterations` is the count that the reply gives, if any. It is used only in a message.
    """
    request = reference.request
    table = DistanceTable(list(zip(*request["rows"], strict=True)))
    verdict, wrong_step = check_claim(table, claim)
    result = _verdict_to_result(verdict, claim, plan)

    seed_rows = _find_valid_seed_rows(table, claim, verdict)
    if seed_rows and "first" in request:
        _check_first_seed(result, request, seed_rows[0], plan)

    hit_its_own_cap = not claim.converged and "max_iter" not in request
    if hit_its_own_cap:
        result.refused_or_unfinished = not _is_fixed_point(table, claim)
        _judge_cap(result, iterations, plan)
    elif "EQ2" in result.passed:  # The labels put each row in exactly one cluster.
        result.filled_cluster_count = len(set(claim.labels))

    # The loop is judged by its steps if the reply has them, and otherwise by where it ends.
    if wrong_step is not None:
        _add_wrong_step(result, wrong_step)
    if claim.steps is None and plan.includes_level("paper") and result.is_finished_run:
        _check_forced_end(result, reference, claim.labels, seed_rows)
    return result


def _verdict_to_result(verdict: Verdict, claim: Claim, plan: Plan) -> CaseResult:
    """Return `verify`'s verdict on a claim, with the lowest level that forbids each violation."""
    result = CaseResult(passed=verdict.passed, has_steps=claim.steps is not None)
    result.not_judged = _list_clauses_not_judged(claim, plan)
    for violation in verdict.violations:
        if violation.clause in _CLAUSES_ON_THE_RESULT:
            level = "valid"
        else:  # All other clauses are on the seeds.
            level = plan.lowest_level_judging_seeds(claim.method or "")
        result.failures.append(Failure(violation.clause, violation.message, level))
    return result


def _find_valid_seed_rows(table: DistanceTable, claim: Claim, verdict: Verdict) -> list[int]:
    """Return the row indexes of the claim's seeds, or [] if it has none or they are not valid."""
    if claim.seeds is None or "SEEDS" not in verdict.passed:
        return []
    return [int(seed) for seed in find_seed_rows(table, claim.seeds)]


def _is_fixed_point(table: DistanceTable, claim: Claim) -> bool:
    """Return whether each row is at a nearest mode, and each mode has the commonest values."""
    return check_claim(table, Claim(claim.labels, modes=claim.modes)).verdict.ok


def renumber_labels(labels: Sequence[Any]) -> list[int]:
    """Return the labels numbered in order of first appearance: [7, 7, 2] becomes [0, 0, 1]."""
    numbers = {label: number for number, label in enumerate(dict.fromkeys(labels))}
    return [numbers[label] for label in labels]


def _list_clauses_not_judged(claim: Claim, plan: Plan) -> dict[str, str]:
    """Return {clause: reason} for the cost (EQ1) and the seeds (SEEDS), if they go unchecked.

    The starts "given" and "own" have no seeds to check. At the valid level, the seeds of another
    method are checked only if the caller named that method in the option `inits`.
    """
    reasons = {}
    if claim.cost is None:
        reasons["EQ1"] = "no cost was given"
    if claim.seeds is None and claim.method not in ("given", "own"):
        is_named = claim.method in plan.named_inits
        reasons["SEEDS"] = "no seeds were given" if is_named else "their method was not named"
    return reasons


def _check_first_seed(result: CaseResult, request: Message, first_seed: int, plan: Plan) -> None:
    """Record in `result` whether BFPH started from the requested row, or from a copy of it."""
    rows = request["rows"]
    if rows[first_seed] == rows[request["first"]]:
        result.passed.append("BFPH")
        return
    message = f"the first seed is row {first_seed}, but first is {request['first']}"
    level = plan.lowest_level_judging_seeds(request["init"])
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
    evidence = plan.terms.sign_of_a_cap  # such as "the fit reached max_iter"
    # A loop that breaks ties at random may never converge, and so reach any cap.
    message = (
        f"{evidence}, so {cap} cut the run short. Lift the cap. If ties "
        "by chance never settle, let a tied row stay in its cluster"
    )
    result.failures.append(Failure("STOP", message, level="paper"))


def _add_wrong_step(result: CaseResult, wrong_step: Violation) -> None:
    """Add the run's first wrong assignment or update to `result`, as a failure of its loop.

    Failures are listed with causes first. So it goes before those that it may have caused in the
    final result: a row that is not at a nearest mode (THM1), and a wrong mode (THM2).
    """
    on_theorems = [failure for failure in result.failures if failure.clause in ("THM1", "THM2")]
    others = [failure for failure in result.failures if failure not in on_theorems]
    step_failure = Failure(wrong_step.clause, wrong_step.message, level="paper", counts_as="LOOP")
    result.failures = [*others, step_failure, *on_theorems]


def _check_forced_end(
    result: CaseResult, reference: Reference, labels: Sequence[Any], seed_rows: Sequence[int]
) -> None:
    """Record in `result` whether the labels split the rows as the paper's batch loop (LOOP) does.

    The loop starts from `seed_rows`, or from the request's modes if its start is "given". Nothing
    is recorded unless the request is a "cluster" with a known start, whose loop meets no tie and
    no empty cluster. Only then is there just one right end.
    """
    start_is_known = reference.request["init"] == "given" or bool(seed_rows)
    if reference.request["op"] != "cluster" or not start_is_known:
        return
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
