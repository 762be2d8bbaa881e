"""Judge a reply that holds a whole clustering. A `Claim` is that reply in parsed form, and a
`CaseResult` collects the clauses of the spec, such as "LOOP", that it passed or failed. The level
"valid" judges the final labels, modes and cost. The higher levels, "paper" and "exact", also judge
the *seeds* (the rows from which the run starts) and the *steps* (the labels and modes of each
iteration). A `Plan` holds the level and the other options of the test.

`verify` does most of the work. This module adds what needs the request or our own run.
"""

from collections.abc import Sequence
from dataclasses import replace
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

_CLAUSES_ON_LABELS_MODES_AND_COST = ("EQ2", "ORDER", "EQ1", "THM1", "THM2")


def read_claim(request: Message, reply: Message, plan: Plan) -> Claim:
    """Parse the reply to a request for a clustering. Raise InputError if it is malformed.

    The claim's `seeds` and `steps` are None if the reply lacks them or the plan does not judge
    them. Its `converged` is False if the reply says so, or if the request caps the iterations.
    """
    init = request["init"]
    has_given_modes = init == "given"  # The request holds the starting modes, so no row is a seed.
    may_have_stopped_early = reply.get("converged") is False or "max_iter" in request
    # The parsers need a table only for its number of columns, so one without rows will do.
    column_count = len(request["rows"][0])
    empty_table = Table([[] for _ in range(column_count)], row_count=0)

    labels = claims.read_list("labels", reply["labels"])
    modes = claims.read_modes(reply["modes"], labels, empty_table)
    cost = claims.read_cost(reply["cost"]) if "cost" in reply else None
    seeds = None
    if "seeds" in reply and not has_given_modes and plan.judges_seeds(init):
        seeds = claims.read_seeds(reply["seeds"], empty_table)
    steps = None
    if looks_like_steps(reply.get("steps")) and plan.includes_level("paper"):
        steps = claims.read_steps(reply["steps"], empty_table)
    return Claim(
        labels,
        modes,
        cost,
        seeds,
        method=init,
        start_modes=[tuple(mode) for mode in request["modes"]] if has_given_modes else None,
        k=request["k"],
        converged=not may_have_stopped_early,
        steps=steps,
    )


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
    """Return which clauses of the spec a claimed clustering obeys, and which it breaks.

    `reference` holds the request, which must be valid, and our own run on it. `iterations` is the
    count that the reply gives, or None. It is only quoted in a message.
    """
    request = reference.request
    table = DistanceTable(list(zip(*request["rows"], strict=True)))

    # First, what the claim shows by itself: its labels, modes, cost, seeds and steps.
    verdict, first_wrong_step = check_claim(table, claim)
    result = _verdict_to_result(verdict, claim, request["init"], plan)

    # Then whether it started where the request said.
    seed_rows = _find_valid_seed_rows(table, claim, verdict)
    result = result.with_clauses_of(_judge_first_seed(request, seed_rows, plan))

    # Then whether it ended where it should. It may stop early only if the request sets a cap.
    stopped_too_early = not claim.converged and "max_iter" not in request
    each_row_has_a_cluster = "EQ2" in verdict.passed
    if stopped_too_early:
        result = _with_early_stop(result, _is_fixed_point(table, claim), iterations, plan)
    elif each_row_has_a_cluster:
        result = _with_finished_run(result, reference, claim, seed_rows, plan)

    if first_wrong_step is None:
        return result
    return replace(result, failures=_with_wrong_step(result.failures, first_wrong_step))


def _with_finished_run(
    result: CaseResult, reference: Reference, claim: Claim, seed_rows: Sequence[int], plan: Plan
) -> CaseResult:
    """Return a copy of `result`, amended for a run that went on to its end.

    The copy has the number of clusters with rows. If the claim has no steps, its final labels are
    the only evidence that it followed the paper's loop, so they are judged too. `seed_rows` has the
    row indexes of the claim's seeds, and `reference` holds the request and our own run on it.
    """
    result = replace(result, filled_cluster_count=len(set(claim.labels)))
    if claim.steps is not None or not plan.includes_level("paper"):
        return result
    loop_result = _judge_final_labels(reference, claim.labels, seed_rows, result.passed)
    return result.with_clauses_of(loop_result)


def _verdict_to_result(verdict: Verdict, claim: Claim, init: str, plan: Plan) -> CaseResult:
    """Return the checker's `verdict` on a claim as a `CaseResult`.

    Both list the clauses that hold and those that do not, but a `Failure` also has the lowest level
    that forbids it. `init` is the seeding method that was requested, such as "nfph".
    """
    failures = []
    for violation in verdict.violations:
        if violation.clause in _CLAUSES_ON_LABELS_MODES_AND_COST:
            level = "valid"
        else:  # A verdict's only other clauses are on the seeds.
            level = plan.lowest_level_judging_seeds(init)
        failures.append(Failure(violation.clause, violation.message, level))
    return CaseResult(
        failures,
        passed=verdict.passed,
        not_judged=_explain_missing_parts(claim, init, plan),
        has_steps=claim.steps is not None,
    )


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


def _explain_missing_parts(claim: Claim, init: str, plan: Plan) -> dict[str, str]:
    """Return {clause: why it was not judged} for a claim without a cost (EQ1) or seeds (SEEDS).

    `init` is the requested start: a seeding method, "given" modes, or the implementation's "own".
    """
    reasons = {}
    if claim.cost is None:
        reasons["EQ1"] = "no cost was given"
    should_have_seeds = init not in ("given", "own")
    if should_have_seeds and claim.seeds is None:
        if plan.judges_seeds(init):
            reasons["SEEDS"] = "no seeds were given"
        else:  # The valid level ignores seeds, unless the user named their method in an option.
            reasons["SEEDS"] = "their method was not named"
    return reasons


def _judge_first_seed(request: Message, seed_rows: Sequence[int], plan: Plan) -> CaseResult:
    """Judge the clause BFPH: the seeding must start at the row with the index `request["first"]`.

    Another row with the same values is as good. `seed_rows` has the row indexes of the reply's
    seeds. Nothing is judged if it is empty, or if the request has no "first".
    """
    if not seed_rows or "first" not in request:
        return CaseResult()
    actual_index, requested_index = seed_rows[0], request["first"]
    if request["rows"][actual_index] == request["rows"][requested_index]:
        return CaseResult(passed=["BFPH"])
    message = f"the first seed is row {actual_index}, but first is {requested_index}"
    level = plan.lowest_level_judging_seeds(request["init"])
    return CaseResult([Failure("BFPH", message, level)])


def _with_early_stop(
    result: CaseResult, is_fixed_point: bool, iterations: object, plan: Plan
) -> CaseResult:
    """Return a copy of `result`, amended for a run that stopped at its own cap on iterations.

    From the level "paper" on, such a stop is a failure. The level "valid" allows it, and skips the
    case unless it has another failure. `is_fixed_point` says that further iterations would have
    changed nothing, so that the run does not count as unfinished. `iterations` is the count that
    the reply gives, or None.
    """
    # Only a run that went on to its end must have each row at a nearest mode (the clause THM1).
    failures = [failure for failure in result.failures if failure.clause != "THM1"]
    if plan.includes_level("paper"):
        message = _describe_early_stop(iterations, plan.terms)
        failures.append(Failure("STOP", message, level="paper"))
    return replace(
        result,
        failures=failures,
        skipped=None if failures else "cut short",
        refused_or_unfinished=not is_fixed_point,
    )


def _describe_early_stop(iterations: object, terms: Terms) -> str:
    """Return the message for a run that stopped at a cap, with `iterations` if it is an integer.

    It advises lifting the cap. A loop that breaks ties at random might then move a row to and fro
    for ever, so the message also says how to prevent that.
    """
    cap = "a cap on iterations"
    if isinstance(iterations, int):
        cap = f"a cap of {pluralize(iterations, 'iteration')}"
    evidence = terms.sign_of_a_cap  # such as "the fit reached max_iter"
    advice_on_random_ties = (
        "If random tie-breaking keeps it going, let a tied row stay in its cluster"
    )
    return f"{evidence}, so {cap} cut the run short. Lift the cap. {advice_on_random_ties}"


def _with_wrong_step(failures: Sequence[Failure], wrong_step: Violation) -> list[Failure]:
    """Return the failures plus one for `wrong_step`, a run's first wrong assignment or update.

    Causes are listed before their effects. A wrong step may be why a row ends away from its nearest
    mode (THM1) or a mode ends wrong (THM2), so those failures are moved behind it.
    """
    possible_effects = [failure for failure in failures if failure.clause in ("THM1", "THM2")]
    unrelated = [failure for failure in failures if failure not in possible_effects]
    # It keeps its own clause, but the report's table of counts lists it under LOOP.
    step_failure = Failure(wrong_step.clause, wrong_step.message, level="paper", counts_as="LOOP")
    return [*unrelated, step_failure, *possible_effects]


def _judge_final_labels(
    reference: Reference,
    labels: Sequence[Any],
    seed_rows: Sequence[int],
    passed_clauses: Sequence[str],
) -> CaseResult:
    """Judge the clause LOOP: a run's final `labels` must group the rows as our own loop does.

    Our loop starts where the run did: from the request's "given" modes, or else from the rows with
    the indexes `seed_rows`. If the right labels are not certain, the result is empty.
    `passed_clauses`, those that the run is known to obey, only serve to add a hint to a failure.
    """
    request = reference.request
    may_have_restarts_or_cap = request["op"] != "cluster"  # The operation "run" has those options.
    start_is_known = request["init"] == "given" or len(seed_rows) > 0
    if may_have_restarts_or_cap or not start_is_known:
        return CaseResult()
    forced_end = reference.find_forced_end(seed_rows)
    if forced_end is None:  # The loop meets a tie or an empty cluster, so several ends are right.
        return CaseResult()
    right_labels, right_cost = forced_end
    if renumber_labels(labels) == renumber_labels(right_labels):
        return CaseResult(passed=["LOOP"])
    return CaseResult([_explain_wrong_end(labels, right_labels, right_cost, passed_clauses)])


def _explain_wrong_end(
    labels: Sequence[Any], right_labels: list[int], right_cost: int, passed_clauses: Sequence[str]
) -> Failure:
    """Return the failure of a run that ends with `labels`, but must end with `right_labels`.

    The right labels and cost come from our own run, which is what `rests_on_reference` records.
    A hint is added if `passed_clauses` has both of the paper's theorems on a final result.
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

    The text completes "the run must end with", and its "but" says what the tested `labels` do.

    >>> _describe_misplaced_pair([0, 1, 1], right_labels=[0, 0, 1])
    'rows 0 and 1 together, but they are apart'
    """
    labels = renumber_labels(labels)
    right_labels = renumber_labels(right_labels)
    row = next(row for row, label in enumerate(labels) if label != right_labels[row])
    # Both number their clusters in order of first appearance, and agree before `row`. So the lower
    # of its two labels cannot be a new one, and some earlier row has it.
    if right_labels[row] < labels[row]:
        earlier_row = right_labels.index(right_labels[row])
        return f"rows {earlier_row} and {row} together, but they are apart"
    earlier_row = labels.index(labels[row])
    return f"rows {earlier_row} and {row} apart, but they are together"
