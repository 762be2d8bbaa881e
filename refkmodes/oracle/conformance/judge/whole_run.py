"""Judge a whole clustering by the clauses of the spec. The reply comes parsed, as a `Claim`, and
`reference` holds the request and our own run on it.

The level "valid" looks at the final labels, modes and cost. The levels "paper" and "exact" also
look at the seeds, and at the steps of the loop if the reply records them. The checks of `verify`
do most of the work. This module adds what needs the request or our own run.
"""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

from refkmodes.errors import pluralize, short_repr
from refkmodes.oracle.cases.case import Message
from refkmodes.oracle.conformance.plan import Plan
from refkmodes.oracle.conformance.reference import Reference
from refkmodes.oracle.conformance.results import CaseResult, Failure
from refkmodes.oracle.verification.claims import Claim
from refkmodes.oracle.verification.distances import DistanceTable
from refkmodes.oracle.verification.result import check_claim
from refkmodes.oracle.verification.seeds import find_seed_indexes
from refkmodes.oracle.verification.verdict import Verdict, Violation

_CLAUSES_ON_LABELS_MODES_AND_COST = ("EQ2", "ORDER", "EQ1", "THM1", "THM2")


def judge_run(reference: Reference, claim: Claim, iterations: object, plan: Plan) -> CaseResult:
    """Return which clauses of the spec a claimed clustering obeys, and which it breaks.

    `iterations` is the count that the reply gives, or None. It is only quoted in a message.
    """
    request = reference.request
    columns = list(zip(*request["rows"], strict=True))
    table = DistanceTable(columns)

    # Check the result, the seeds and any steps against the data, as the public `verify` does.
    verdict, first_wrong_step = check_claim(table, claim)
    result = _convert_verdict(verdict, claim, request["init"], plan)

    # Check that the run started from the row that the request names, if it names one.
    seed_indexes = _find_valid_seed_indexes(table, claim, verdict)
    if seed_indexes and "first" in request:
        result = _add_first_seed_check(result, request, seed_indexes[0], plan)

    # Check how it ended. A cap on iterations is built in if the request did not ask for it.
    hit_built_in_cap = not claim.converged and "max_iter" not in request
    labels_are_a_partition = "EQ2" in verdict.passed
    if hit_built_in_cap:
        result = _add_early_stop(result, iterations, plan)
        result = replace(result, refused_or_unfinished=not _is_fixed_point(table, claim))
    elif labels_are_a_partition:
        result = _add_finished_run(result, reference, claim, seed_indexes, plan)

    return result if first_wrong_step is None else _add_wrong_step(result, first_wrong_step)


def renumber_labels(labels: Sequence[Any]) -> list[int]:
    """Return the labels numbered in order of first appearance: [7, 7, 2] becomes [0, 0, 1]."""
    numbers = {label: number for number, label in enumerate(dict.fromkeys(labels))}
    return [numbers[label] for label in labels]


def _convert_verdict(verdict: Verdict, claim: Claim, init: str, plan: Plan) -> CaseResult:
    """Return a verdict of `verify` as a `CaseResult`, in which each violation also has a level.

    The verdict lists the clauses that the claim's final result and seeds pass and violate. `init`
    is the seeding method that was asked for, such as "nfph".
    """
    failures = []
    for violation in verdict.violations:
        concerns_seeds = violation.clause not in _CLAUSES_ON_LABELS_MODES_AND_COST
        level = plan.lowest_level_judging_seeds(init) if concerns_seeds else "valid"
        failures.append(Failure(violation.clause, violation.message, lowest_failed_level=level))
    return CaseResult(
        failures,
        passed_clauses=list(verdict.passed),
        reason_by_unjudged_clause=_explain_unjudged_clauses(claim, init, plan),
        has_steps=claim.steps is not None,
    )


def _explain_unjudged_clauses(claim: Claim, init: str, plan: Plan) -> dict[str, str]:
    """Return {clause: reason} for the cost (EQ1) and the seeds (SEEDS), if they were not judged.

    `init` is the start that we requested. `claim.seeds` is None if the reply has no seeds, and
    also if the plan does not judge them.
    """
    reasons = {}
    if claim.cost is None:
        reasons["EQ1"] = "no cost was given"
    is_seeding_method = init not in ("given", "own")
    if is_seeding_method and not plan.judges_seeds(init):
        # The level "valid" judges seeds only if the user names their method in --inits.
        reasons["SEEDS"] = "their method was not named"
    elif is_seeding_method and claim.seeds is None:
        reasons["SEEDS"] = "no seeds were given"
    return reasons


def _find_valid_seed_indexes(table: DistanceTable, claim: Claim, verdict: Verdict) -> list[int]:
    """Return the row index of each claimed seed, or [] unless they are k different rows."""
    if not claim.seeds or "SEEDS" not in verdict.passed:
        return []
    return [int(index) for index in find_seed_indexes(table, claim.seeds)]


def _is_fixed_point(table: DistanceTable, claim: Claim) -> bool:
    """Return whether each row is at a nearest mode, and each mode has the commonest values."""
    return check_claim(table, Claim(claim.labels, modes=claim.modes)).verdict.ok


def _add_first_seed_check(
    result: CaseResult, request: Message, first_seed_index: int, plan: Plan
) -> CaseResult:
    """Return `result` with the clause BFPH: the first seed must be the row `request["first"]`.

    Any row with the same values is as good.
    """
    if request["rows"][first_seed_index] == request["rows"][request["first"]]:
        return result.with_pass("BFPH")
    message = f"the first seed is row {first_seed_index}, but first is {request['first']}"
    level = plan.lowest_level_judging_seeds(request["init"])
    return result.with_failure(Failure("BFPH", message, lowest_failed_level=level))


def _add_early_stop(result: CaseResult, iterations: object, plan: Plan) -> CaseResult:
    """Return `result` amended for a run that the implementation's cap on iterations cut short.

    At the level "valid", the case is skipped unless it has another failure. The higher levels fail
    it under the clause STOP, as in "the fit reached max_iter, so a cap of 5 iterations cut the run
    short". `iterations` is the count that the reply gives, or None.
    """
    # THM1 says that each row is at a nearest mode, which only a finished run can promise.
    failures = [failure for failure in result.failures if failure.clause != "THM1"]
    if plan.level == "valid":
        return replace(result, failures=failures, skip_reason=None if failures else "cut short")

    if isinstance(iterations, int):
        cap = f"a cap of {pluralize(iterations, 'iteration')}"
    else:
        cap = "a cap on iterations"
    message = (
        f"{plan.implementation_kind.how_it_reports_a_cap}, so {cap} cut the run short. Lift the "
        "cap. If random tie-breaking keeps it going, let a tied row stay in its cluster"
    )
    stop_failure = Failure("STOP", message, lowest_failed_level="paper")
    return replace(result, failures=[*failures, stop_failure])


def _add_finished_run(
    result: CaseResult, reference: Reference, claim: Claim, seed_indexes: list[int], plan: Plan
) -> CaseResult:
    """Return `result` with the number of filled clusters, and if possible with the clause LOOP.

    LOOP demands the paper's loop. Recorded steps have been checked already. Without them, the
    final labels are compared with those at which every correct loop from the same start must end.
    `seed_indexes` has the row indexes of the run's seeds, or is empty if they are unknown.
    """
    result = replace(result, filled_cluster_count=len(set(claim.labels)))
    if claim.steps is not None or not plan.includes_level("paper"):
        return result
    forced_end = reference.find_forced_end(seed_indexes)
    if forced_end is None:  # The start is unknown, or several ends are legal.
        return result

    right_labels, right_cost = forced_end
    if renumber_labels(claim.labels) == renumber_labels(right_labels):
        return result.with_pass("LOOP")
    return result.with_failure(
        _make_loop_failure(claim.labels, right_labels, right_cost, result.passed_clauses)
    )


def _make_loop_failure(
    labels: Sequence[Any], right_labels: list[int], right_cost: int, passed_clauses: list[str]
) -> Failure:
    """Return the failure of a run whose `labels` group the rows otherwise than they must."""
    # Such as "rows 0 and 1 together, but they are apart".
    misplaced_pair = _describe_misplaced_pair(labels, right_labels)
    message = (
        "the run from this start meets no tie and no empty cluster, so it must end at cost "
        f"{right_cost} with {misplaced_pair}. The right labels are {short_repr(right_labels)}"
    )
    hints = []
    if "THM1" in passed_clauses and "THM2" in passed_clauses:
        hints.append("The result obeys both theorems, so the mistake is in a step on the way.")
    return Failure(
        "LOOP", message, lowest_failed_level="paper", relies_on_our_run=True, hints=hints
    )


def _describe_misplaced_pair(labels: Sequence[Any], right_labels: Sequence[int]) -> str:
    """Name two rows that share a cluster in only one of two labellings. There must be such rows.

    The text completes the sentence "The run must end with ...".

    >>> _describe_misplaced_pair([0, 1, 1], right_labels=[0, 0, 1])
    'rows 0 and 1 together, but they are apart'
    """
    first_row_by_label: dict[Any, int] = {}
    first_row_by_right_label: dict[int, int] = {}
    for row, (label, right_label) in enumerate(zip(labels, right_labels, strict=True)):
        # The first row of this row's cluster, in each labelling. The two should be the same.
        first = first_row_by_label.setdefault(label, row)
        right_first = first_row_by_right_label.setdefault(right_label, row)
        if right_first < first:  # It precedes all of this row's cluster, so it is not in it.
            return f"rows {right_first} and {row} together, but they are apart"
        if first < right_first:  # It precedes all of the right cluster, so it is not in that.
            return f"rows {first} and {row} apart, but they are together"
    raise AssertionError("the two labellings group the rows alike")


def _add_wrong_step(result: CaseResult, wrong_step: Violation) -> CaseResult:
    """Return `result` with a failure for a run's first wrong assignment or update.

    The new failure comes before those that it may have caused, so that it is reported first.
    """
    step_failure = Failure(
        wrong_step.clause, wrong_step.message, lowest_failed_level="paper", is_in_recorded_step=True
    )
    # In the final result, THM1 fails if a row is in the wrong cluster, and THM2 if a mode is wrong.
    theorems = ("THM1", "THM2")
    possible_effects = [failure for failure in result.failures if failure.clause in theorems]
    unrelated = [failure for failure in result.failures if failure.clause not in theorems]
    return replace(result, failures=[*unrelated, step_failure, *possible_effects])
