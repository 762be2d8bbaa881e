"""Judge a reply that holds a whole clustering. A `Claim` is that reply in parsed form, and a
`CaseResult` collects the clauses of the spec, such as "LOOP", that it passed or failed. The level
"valid" judges the final labels, modes and cost. The higher levels, "paper" and "exact", also judge
the *seeds* (the rows from which the run starts) and the *steps* (the labels and modes of each
iteration). A `Plan` holds the level and the other options of the test.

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
from refkmodes.oracle.conformance.terms import Terms
from refkmodes.oracle.verification import claims
from refkmodes.oracle.verification.claims import Claim
from refkmodes.oracle.verification.distances import DistanceTable
from refkmodes.oracle.verification.result import check_claim
from refkmodes.oracle.verification.seeds import find_seed_rows
from refkmodes.oracle.verification.verdict import Verdict, Violation

# The clauses on the final labels, modes and cost. They are the ones that the valid level judges.
_CLAUSES_ON_THE_RESULT = ("EQ2", "ORDER", "EQ1", "THM1", "THM2")


def read_claim(request: Message, reply: Message, plan: Plan) -> Claim:
    """Parse the reply to a request for a clustering. Raise InputError if it is malformed.

    The claim has no seeds, or no steps, if the reply lacks them or the plan does not judge them.
    """
    init = request["init"]
    has_given_modes = init == "given"  # The request holds the starting modes, so no row is a seed.
    seed_level = plan.lowest_level_judging_seeds(init)
    judges_seeds = plan.includes_level(seed_level) and not has_given_modes
    judges_steps = plan.includes_level("paper")
    may_have_stopped_early = reply.get("converged") is False or "max_iter" in request

    # The `read_` functions take a table, but only to learn how many columns there are.
    empty_table = Table([[] for _ in request["rows"][0]], row_count=0)
    labels = claims.read_list("labels", reply["labels"])
    claim = Claim(
        labels,
        modes=claims.read_modes(reply["modes"], labels, empty_table),
        cost=claims.read_cost(reply["cost"]) if "cost" in reply else None,
        method=init,
        start_modes=[tuple(mode) for mode in request["modes"]] if has_given_modes else None,
        k=request["k"],
        converged=not may_have_stopped_early,
    )
    if judges_seeds and "seeds" in reply:
        claim = claim._replace(seeds=claims.read_seeds(reply["seeds"], empty_table))
    if judges_steps and looks_like_steps(reply.get("steps")):
        claim = claim._replace(steps=claims.read_steps(reply["steps"], empty_table))
    return claim


def normalize_reply(reply: Message, claim: Claim) -> Message:
    """Return a copy of the reply in the form that our own replies have, for comparing the two.

    The labels, modes, cost and seeds are taken from `claim`, the parsed reply. So each mode
    becomes a list of values, and a list with the cost of each cluster becomes their sum.
    """
    mode_tuples = [] if claim.modes is None else claim.modes.values
    # None stands for the mode of an empty cluster that the implementation dropped.
    modes = [None if mode is None else list(mode) for mode in mode_tuples]
    normalized = reply | {"labels": claim.labels, "modes": modes, "cost": claim.cost}
    if claim.seeds:  # Seeds are parsed only at a level that judges them.
        normalized["seeds"] = claim.seeds
    return normalized


def judge_run(reference: Reference, claim: Claim, iterations: object, plan: Plan) -> CaseResult:
    """Return which clauses a claimed clustering obeys and which it breaks.

    Four things are judged in turn: the result, the first seed, the stop and the loop. `reference`
    holds the valid request that the claim answers, and our own run on it. `iterations` is the count
    that the reply gives, or None. It is only quoted in a message.
    """
    request = reference.request
    table = DistanceTable(list(zip(*request["rows"], strict=True)))
    # This checks all that can be checked from the table alone. The rest needs the request.
    verdict, first_wrong_step = check_claim(table, claim)
    result = _verdict_to_result(verdict, claim, request["init"], plan)

    seed_rows = _find_valid_seed_rows(table, claim, verdict)
    if seed_rows and "first" in request:  # The request names the row that must be the first seed.
        _check_first_seed(result, request, seed_rows[0], plan)

    request_sets_a_cap = "max_iter" in request
    if claim.converged or request_sets_a_cap:  # The run counts as finished.
        result.filled_cluster_count = _count_filled_clusters(claim, verdict)
    else:
        _judge_early_stop(result, table, claim, iterations, plan)

    # The loop is judged by its steps if the reply has them, and otherwise by its final labels.
    if first_wrong_step is not None:
        _add_wrong_step(result, first_wrong_step)
    if claim.steps is None and plan.includes_level("paper") and result.is_finished_run:
        _check_final_labels(result, reference, claim.labels, seed_rows)
    return result


def _verdict_to_result(verdict: Verdict, claim: Claim, init: str, plan: Plan) -> CaseResult:
    """Convert `verdict`, the clauses that the claim passed and violated, to a `CaseResult`.

    Each violation becomes a failure that also has the lowest level which forbids it. For one on
    the seeds, that depends on `init`, the name of the requested seeding method.
    """
    failures = []
    for violation in verdict.violations:
        is_on_seeds = violation.clause not in _CLAUSES_ON_THE_RESULT
        level = plan.lowest_level_judging_seeds(init) if is_on_seeds else "valid"
        failures.append(Failure(violation.clause, violation.message, level))
    return CaseResult(
        failures,
        passed=verdict.passed,
        not_judged=_explain_missing_parts(claim, plan),
        has_steps=claim.steps is not None,
    )


def _count_filled_clusters(claim: Claim, verdict: Verdict) -> int:
    """Return how many clusters have rows, or 0 unless each row is in exactly one (clause EQ2)."""
    return len(set(claim.labels)) if "EQ2" in verdict.passed else 0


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


def _explain_missing_parts(claim: Claim, plan: Plan) -> dict[str, str]:
    """Return {clause: why it was not judged} for a claim that lacks its cost or its seeds."""
    reasons = {}
    if claim.cost is None:
        reasons["EQ1"] = "no cost was given"
    # With "given" starting modes, or the implementation's "own" seeding, no seeds are expected.
    if claim.seeds is None and claim.method not in ("given", "own"):
        # Only the valid level gets here, and it reads seeds only for a method that the user named.
        is_named = claim.method in plan.named_inits
        reasons["SEEDS"] = "no seeds were given" if is_named else "their method was not named"
    return reasons


def _check_first_seed(result: CaseResult, request: Message, first_seed: int, plan: Plan) -> None:
    """Add a pass or a failure to `result`: the seeding "bfph" must start at the requested row.

    `first_seed` is the index of the row at which it did start, and `request["first"]` the index
    that was asked for. Another row with the same values is as good.
    """
    rows = request["rows"]
    if rows[first_seed] == rows[request["first"]]:
        result.passed.append("BFPH")
        return
    message = f"the first seed is row {first_seed}, but first is {request['first']}"
    level = plan.lowest_level_judging_seeds(request["init"])
    result.failures.append(Failure("BFPH", message, level))


def _judge_early_stop(
    result: CaseResult, table: DistanceTable, claim: Claim, iterations: object, plan: Plan
) -> None:
    """Update `result` for a run that the implementation stopped at its own cap on iterations.

    At the levels "paper" and "exact", that is a failure. At the level "valid" it is allowed, and
    the case is skipped unless it has another failure. `claim` is the run's result on `table`, and
    `iterations` the count that the reply gives, or None.
    """
    # The run is unfinished, unless another iteration would have had nothing to improve.
    result.refused_or_unfinished = not _is_fixed_point(table, claim)

    # The clause THM1 wants each row at a nearest mode. A run that is stopped just after it has
    # updated the modes cannot promise that, so such a failure is withdrawn.
    result.failures = [failure for failure in result.failures if failure.clause != "THM1"]

    if plan.includes_level("paper"):
        message = _describe_early_stop(iterations, plan.terms)
        result.failures.append(Failure("STOP", message, level="paper"))
    elif not result.failures:
        result.skipped = "cut short"


def _describe_early_stop(iterations: object, terms: Terms) -> str:
    """Return the message for a run that stopped at a cap, with `iterations` if it is an integer."""
    cap = "a cap on iterations"
    if isinstance(iterations, int):
        cap = f"a cap of {pluralize(iterations, 'iteration')}"
    evidence = terms.sign_of_a_cap  # such as "the fit reached max_iter"
    # The last sentence is for a loop that breaks ties at random, and so may never stop by itself.
    return (
        f"{evidence}, so {cap} cut the run short. Lift the cap. If ties "
        "by chance never settle, let a tied row stay in its cluster"
    )


def _add_wrong_step(result: CaseResult, wrong_step: Violation) -> None:
    """Add the run's first wrong assignment or update to `result`, as a failure of its loop.

    Failures are listed with causes first. So it goes before those that it may have caused in the
    final result: a row that is not at a nearest mode (THM1), and a wrong mode (THM2).
    """
    on_theorems = [failure for failure in result.failures if failure.clause in ("THM1", "THM2")]
    others = [failure for failure in result.failures if failure not in on_theorems]
    step_failure = Failure(wrong_step.clause, wrong_step.message, level="paper", counts_as="LOOP")
    result.failures = [*others, step_failure, *on_theorems]


def _check_final_labels(
    result: CaseResult, reference: Reference, labels: Sequence[Any], seed_rows: Sequence[int]
) -> None:
    """Add a pass or a failure of LOOP to `result`: `labels` must group the rows as our loop does.

    Our loop starts where the implementation's did: from the request's "given" modes, or else from
    the rows with the indexes `seed_rows`. Nothing is added if the right labels are not certain.
    """
    request = reference.request
    is_plain_run = request["op"] == "cluster"  # The other operation may have restarts or a cap.
    start_is_known = request["init"] == "given" or len(seed_rows) > 0
    if not is_plain_run or not start_is_known:
        return
    forced_end = reference.find_forced_end(seed_rows)
    if forced_end is None:  # The loop meets a tie or an empty cluster, so several ends are right.
        return
    right_labels, right_cost = forced_end
    if renumber_labels(labels) == renumber_labels(right_labels):
        result.passed.append("LOOP")
    else:
        result.failures.append(_explain_wrong_end(labels, right_labels, right_cost, result.passed))


def _explain_wrong_end(
    labels: Sequence[Any], right_labels: list[int], right_cost: int, passed_clauses: Sequence[str]
) -> Failure:
    """Return the failure of a run that ends with `labels`, but must end with `right_labels`.

    The right labels and cost come from our own run, which is what `rests_on_reference` records.
    """
    message = (
        "the run from this start meets no tie and no empty cluster, so it must end at cost "
        f"{right_cost} with {_describe_misplaced_pair(labels, right_labels)}. "
        f"The right labels are {short_repr(right_labels)}"
    )
    hints = []
    if "THM1" in passed_clauses and "THM2" in passed_clauses:
        hints.append("The result obeys both theorems, so the mistake is in a step on the way.")
    return Failure("LOOP", message, level="paper", rests_on_reference=True, hints=hints)


def _describe_misplaced_pair(labels: Sequence[Any], right_labels: Sequence[int]) -> str:
    """Name two rows that share a cluster in only one of two labellings. There must be such rows.

    >>> _describe_misplaced_pair([0, 1, 1], right_labels=[0, 0, 1])
    'rows 0 and 1 together, but they are apart'
    """
    labels = renumber_labels(labels)
    right_labels = renumber_labels(right_labels)
    row = next(row for row, label in enumerate(labels) if label != right_labels[row])
    # Both now count up from 0 and agree before `row`, so an earlier row has the lower label.
    if right_labels[row] < labels[row]:
        earlier_row = right_labels.index(right_labels[row])
        return f"rows {earlier_row} and {row} together, but they are apart"
    earlier_row = labels.index(labels[row])
    return f"rows {earlier_row} and {row} apart, but they are together"
