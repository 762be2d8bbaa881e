"""Judge a whole clustering by the clauses, or named rules, of the spec. A test has one of three
levels, each stricter than the last: "valid" judges the final labels, modes and cost, "paper" also
the seeds and the loop, and "exact" also the ties. A `CaseResult` collects the passes and failures.

The checks of `verify` do most of the work. This module adds what needs the request or our own run.
"""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

from refkmodes.errors import pluralize, short_repr
from refkmodes.oracle.cases.case import Message
from refkmodes.oracle.conformance.judge import clauses
from refkmodes.oracle.conformance.plan import Plan
from refkmodes.oracle.conformance.reference import Reference
from refkmodes.oracle.conformance.results import CaseResult, Failure
from refkmodes.oracle.verification.claims import Claim
from refkmodes.oracle.verification.distances import DistanceTable
from refkmodes.oracle.verification.result import check_claim
from refkmodes.oracle.verification.seeds import find_seed_indexes
from refkmodes.oracle.verification.verdict import Verdict, Violation


def judge_run(reference: Reference, claim: Claim, iterations: object, plan: Plan) -> CaseResult:
    """Return which clauses of the spec a clustering obeys, and which it breaks.

    `reference` holds the request, `claim` the parsed reply, and `plan` the options of the test.
    `iterations` is the count that the reply gives, or None.
    """
    request = reference.request
    columns = list(zip(*request["rows"], strict=True))
    table = DistanceTable(columns)

    # The verdict compares the reply with the data alone. The result adds the other checks to it.
    verdict, first_wrong_step = check_claim(table, claim)
    result = _convert_verdict(verdict, claim, request["init"], plan)
    seed_indexes = _find_valid_seed_indexes(table, claim, verdict)
    if seed_indexes and "first" in request:
        result = _add_first_seed_check(result, request, seed_indexes[0], plan)

    hit_cap_of_its_own = not claim.converged and "max_iter" not in request
    if hit_cap_of_its_own:
        is_unfinished = not _is_fixed_point(table, claim)  # The report counts such runs.
        result = replace(result, refused_or_unfinished=is_unfinished)
        result = _add_early_stop(result, iterations, plan)
    elif clauses.EACH_ROW_IN_ONE_CLUSTER in verdict.passed:  # Otherwise it has failed already.
        result = replace(result, filled_cluster_count=len(set(claim.labels)))
        if plan.includes_level("paper") and claim.steps is None:  # Steps were checked above.
            result = _add_loop_check(result, reference, claim.labels, seed_indexes)

    return result if first_wrong_step is None else _add_wrong_step(result, first_wrong_step)


def renumber_labels(labels: Sequence[Any]) -> list[int]:
    """Return the labels numbered in order of first appearance: [7, 7, 2] becomes [0, 0, 1]."""
    numbers = {label: number for number, label in enumerate(dict.fromkeys(labels))}
    return [numbers[label] for label in labels]


def _convert_verdict(verdict: Verdict, claim: Claim, init: str, plan: Plan) -> CaseResult:
    """Return a verdict, which lists passed and violated clauses, as a `CaseResult`.

    `claim` is the parsed reply that the verdict is about, `init` is the requested seeding method,
    such as "nfph", and `plan` has the options of the test.
    """
    level_for_seeds = plan.lowest_level_judging_seeds(init)
    return CaseResult(
        failures=[_make_failure(violation, level_for_seeds) for violation in verdict.violations],
        passed_clauses=list(verdict.passed),
        reason_by_unjudged_clause=_explain_unjudged_clauses(claim, init, plan),
        has_steps=claim.steps is not None,
    )


def _make_failure(violation: Violation, level_for_seeds: str) -> Failure:
    """Return a violated clause as a `Failure`, which also names the lowest level that it fails.

    Wrong labels, modes or cost fail every level. Any other violation is about the seeds, and fails
    `level_for_seeds` and the levels above it.
    """
    level = "valid" if violation.clause in clauses.ON_LABELS_MODES_OR_COST else level_for_seeds
    return Failure(violation.clause, violation.message, lowest_failed_level=level)


def _explain_unjudged_clauses(claim: Claim, init: str, plan: Plan) -> dict[str, str]:
    """Return {clause: reason} for the cost and for the seeds, if they were not judged.

    `claim` is the parsed reply, and `plan` has the options of the test. `init` is the requested
    start: a seeding method, "given" modes, or the implementation's "own" choice.
    """
    reasons = {}
    if claim.cost is None:
        reasons[clauses.COST_IS_RIGHT] = "no cost was given"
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
    """Return `result` with a pass or a failure of the clause BFPH, on a run's first seed.

    That seed must be the row with the index `request["first"]`, or one with the same values.
    `plan` has the options of the test.
    """
    if request["rows"][first_seed_index] == request["rows"][request["first"]]:
        return result.with_pass("BFPH")
    message = f"the first seed is row {first_seed_index}, but first is {request['first']}"
    level = plan.lowest_level_judging_seeds(request["init"])
    return result.with_failure(Failure("BFPH", message, lowest_failed_level=level))


def _add_early_stop(result: CaseResult, iterations: object, plan: Plan) -> CaseResult:
    """Return `result` amended for a run that the implementation's cap on iterations cut short.

    That is a failure from the level "paper" up. At "valid", the case is skipped unless it has
    another failure. `plan` has the options of the test, and `iterations` is the count that the
    reply gives, or None.
    """
    # Only a finished run can promise that each row is at a nearest mode, so that failure is waived.
    failures = [
        failure for failure in result.failures if failure.clause != clauses.ROWS_AT_NEAREST_MODES
    ]
    if plan.level == "valid":
        return replace(result, failures=failures, skip_reason=None if failures else "cut short")

    message = _describe_cap(plan.implementation_kind.how_it_reports_a_cap, iterations)
    stop_failure = Failure("STOP", message, lowest_failed_level="paper")
    return replace(result, failures=[*failures, stop_failure])


def _describe_cap(evidence: str, iterations: object) -> str:
    """Return the message for a run that was cut short after `iterations`, if that is an integer.

    >>> _describe_cap("the fit reached max_iter", 5)  # doctest: +ELLIPSIS
    'the fit reached max_iter, so a cap of 5 iterations cut the run short. Lift the cap. ...'
    """
    if isinstance(iterations, int):
        cap = f"a cap of {pluralize(iterations, 'iteration')}"
    else:
        cap = "a cap on iterations"
    return (
        f"{evidence}, so {cap} cut the run short. Lift the cap. "
        "If random tie-breaking keeps it going, let a tied row stay in its cluster"
    )


def _add_loop_check(
    result: CaseResult, reference: Reference, labels: Sequence[Any], seed_indexes: list[int]
) -> CaseResult:
    """Return `result` with a pass or a failure of LOOP, the clause that demands the paper's loop.

    The reply's final `labels` must group the rows as our own loop does from the same start. If
    that cannot be checked, `result` is returned unchanged. `reference` holds the request, and
    `seed_indexes` has the row indexes of the reply's seeds, or is empty if they are unknown.
    """
    is_start_known = reference.request["init"] == "given" or bool(seed_indexes)
    if not is_start_known:
        return result
    forced_end = reference.find_forced_end(seed_indexes)
    if forced_end is None:  # Correct loops from this start may end differently.
        return result

    right_labels, right_cost = forced_end
    if renumber_labels(labels) == renumber_labels(right_labels):
        return result.with_pass("LOOP")
    return result.with_failure(
        _make_loop_failure(labels, right_labels, right_cost, result.passed_clauses)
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
    if all(theorem in passed_clauses for theorem in clauses.THEOREMS):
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
    # With the clusters numbered in order of first appearance, equal groupings are equal lists.
    actual = renumber_labels(labels)
    right = renumber_labels(right_labels)
    row = next(index for index in range(len(right)) if actual[index] != right[index])

    # Of the two labels of `row`, only the higher can be new, so an earlier row has the lower one.
    earlier_row = right.index(min(actual[row], right[row]))
    if right[earlier_row] == right[row]:
        return f"rows {earlier_row} and {row} together, but they are apart"
    return f"rows {earlier_row} and {row} apart, but they are together"


def _add_wrong_step(result: CaseResult, wrong_step: Violation) -> CaseResult:
    """Return `result` with a failure for a run's first wrong assignment or update.

    A cause is listed before its effects. A wrong step may be why the final result breaks one of
    the two theorems (rows at nearest modes, modes of commonest values), so those failures go last.
    """
    step_failure = Failure(
        wrong_step.clause,
        wrong_step.message,
        lowest_failed_level="paper",  # The level "valid" does not look at steps.
        is_in_recorded_step=True,
    )
    effects = [failure for failure in result.failures if failure.clause in clauses.THEOREMS]
    others = [failure for failure in result.failures if failure.clause not in clauses.THEOREMS]
    return replace(result, failures=[*others, step_failure, *effects])
