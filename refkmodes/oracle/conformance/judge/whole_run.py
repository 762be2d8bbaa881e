"""Judge a whole clustering by the clauses, or named rules, of the spec. A test has one of three
levels, each stricter than the last: "valid" judges the final labels, modes and cost, "paper" also
the seeds and the loop, and "exact" also the ties. A `CaseResult` collects the passes and failures.

The checks of `verify` do most of the work. This module adds what needs the request or the run of
the reference implementation.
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
    """Check a clustering's final result, its seeds, the end of its loop and its recorded steps.

    `reference` holds the request, `claim` the parsed reply, and `plan` the options of the test.
    `iterations` is the count that the reply gives, or None. Each `_add_...` helper returns a copy
    of the result with the outcome of one more check.
    """
    request = reference.request
    table = DistanceTable(list(zip(*request["rows"], strict=True)))  # the data, by column

    # The labels, modes, cost and seeds must agree with the data.
    verdict, first_wrong_step = check_claim(table, claim)
    result = _convert_verdict(verdict, claim, request["init"], plan)
    seed_indexes = _find_valid_seed_indexes(table, claim, verdict)
    if seed_indexes and "first" in request:  # The request names the first seed.
        result = _add_first_seed_check(result, request, seed_indexes[0], plan)

    # The loop must reach its end, and that end must be the one that the paper's loop reaches.
    stopped_early_unasked = not claim.converged and "max_iter" not in request
    if stopped_early_unasked:
        # The report counts unfinished runs, since a test with too many of them proves nothing.
        result = replace(result, refused_or_unfinished=not _is_fixed_point(table, claim))
        result = _add_early_stop(result, iterations, plan)
    elif clauses.EACH_ROW_IN_ONE_CLUSTER in result.passed_clauses:  # The labels are usable.
        # The report fails an implementation that leaves clusters empty in too many runs.
        result = replace(result, filled_cluster_count=len(set(claim.labels)))
        # If the reply lists its steps, `check_claim` has checked the loop step by step already.
        if plan.includes_level("paper") and claim.steps is None:
            result = _add_loop_check(result, reference, claim.labels, seed_indexes)

    return result if first_wrong_step is None else _add_wrong_step(result, first_wrong_step)


def renumber_labels(labels: Sequence[Any]) -> list[int]:
    """Return the labels numbered in order of first appearance: [7, 7, 2] becomes [0, 0, 1]."""
    numbers = {label: number for number, label in enumerate(dict.fromkeys(labels))}
    return [numbers[label] for label in labels]


def _convert_verdict(verdict: Verdict, claim: Claim, init: str, plan: Plan) -> CaseResult:
    """Copy the passed and violated clauses from a verdict of `verify` into a `CaseResult`.

    `claim` is the parsed reply, `init` the requested seeding method, and `plan` the test's options.
    """
    return CaseResult(
        failures=[_make_failure(violation, init, plan) for violation in verdict.violations],
        passed_clauses=list(verdict.passed),
        reason_by_unjudged_clause=_explain_unjudged_clauses(claim, init, plan),
        has_steps=claim.steps is not None,
    )


def _make_failure(violation: Violation, init: str, plan: Plan) -> Failure:
    """Return a violated clause as a `Failure`, which also names the lowest level that it fails."""
    if violation.clause in clauses.ON_LABELS_MODES_OR_COST:
        level = "valid"
    else:  # The seeds do not follow the seeding method `init`.
        level = plan.lowest_level_judging_seeds(init)
    return Failure(violation.clause, violation.message, lowest_failed_level=level)


def _explain_unjudged_clauses(claim: Claim, init: str, plan: Plan) -> dict[str, str]:
    """Return {clause: reason} for the cost and for the seeds, if they were not judged.

    `claim` is the parsed reply, and `plan` has the options of the test. `init` is the requested
    start: a seeding method, "given" modes, or the implementation's "own" choice.
    """
    reasons = {}
    if claim.cost is None:
        reasons[clauses.COST_IS_RIGHT] = "no cost was given"
    if init in ("given", "own"):  # There is no seeding method to judge.
        return reasons
    if not plan.judges_seeds(init):
        # The level "valid" judges seeds only if the user names their method in --inits.
        reasons["SEEDS"] = "their method was not named"
    elif claim.seeds is None:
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
    """Return `result` with a pass or a failure for the first seed of a run.

    By the clause BFPH, that seed must be the row with the index `request["first"]`, or a row with
    the same values. `plan` decides the lowest level that a wrong seed fails.
    """
    if request["rows"][first_seed_index] == request["rows"][request["first"]]:
        return result.with_pass("BFPH")
    message = f"the first seed is row {first_seed_index}, but first is {request['first']}"
    level = plan.lowest_level_judging_seeds(request["init"])
    return result.with_failure(Failure("BFPH", message, lowest_failed_level=level))


def _add_early_stop(result: CaseResult, iterations: object, plan: Plan) -> CaseResult:
    """Return `result` amended for a run that the implementation's cap on iterations cut short.

    Such a run may leave rows away from their nearest mode. That is only a symptom of the cap, so
    its failure is dropped. `iterations` is the reply's count, or None.

    The levels "paper" and "exact" add a failure for stopping early. The level "valid" skips the
    case, unless it has another failure.
    """
    symptom_clause = clauses.ROWS_AT_NEAREST_MODES
    other_failures = [failure for failure in result.failures if failure.clause != symptom_clause]
    if plan.level in ("paper", "exact"):
        evidence = plan.implementation_kind.how_it_reports_a_cap  # "the fit reached max_iter", say
        stop = Failure("STOP", _describe_cap(evidence, iterations), lowest_failed_level="paper")
        return replace(result, failures=[*other_failures, stop])
    if other_failures:
        return replace(result, failures=other_failures)
    return replace(result, failures=[], skip_reason="cut short")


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

    The reply's final `labels` must group the rows as the reference's loop does from the same start.
    If the start is unknown or allows several ends, `result` is returned unchanged.
    `reference` holds the request, and `seed_indexes` the reply's seed rows, or [] if unknown.
    """
    forced_end = _find_forced_end(reference, seed_indexes)
    if forced_end is None:  # There is no one right end to compare with.
        return result
    right_labels, right_cost = forced_end
    if renumber_labels(labels) == renumber_labels(right_labels):
        return result.with_pass("LOOP")

    message = _describe_wrong_end(labels, right_labels, right_cost)
    hints = []
    # The theorems say that each row is at a nearest mode, and each mode has the commonest values.
    if all(theorem in result.passed_clauses for theorem in clauses.THEOREMS):
        hints.append("The result obeys both theorems, so the mistake is in a step on the way.")
    return result.with_failure(
        Failure("LOOP", message, lowest_failed_level="paper", relies_on_reference=True, hints=hints)
    )


def _find_forced_end(reference: Reference, seed_indexes: list[int]) -> tuple[list[int], int] | None:
    """Return the labels and the cost that every correct loop reaches from the reply's start.

    Such an end is "forced". Return None if the start is unknown, or if the loop meets a tie or an
    empty cluster, after which correct loops may differ. `reference` holds the request, and
    `seed_indexes` the reply's seed rows, or [] if unknown.
    """
    request = reference.request
    if request["op"] == "run":  # This operation may ask for restarts or a cap, which move the end.
        return None
    if request["init"] == "given":  # The reference's run started from these modes too.
        return reference.forced_end
    if seed_indexes:
        return reference.run_to_forced_end(seed_indexes)
    return None


def _describe_wrong_end(labels: Sequence[Any], right_labels: list[int], right_cost: int) -> str:
    """Return the message for a run whose `labels` group the rows otherwise than they must."""
    pair = _describe_misplaced_pair(labels, right_labels)  # "rows 0 and 1 together, but they ..."
    return (
        "the run from this start meets no tie and no empty cluster, so it must end at cost "
        f"{right_cost} with {pair}. The right labels are {short_repr(right_labels)}"
    )


def _describe_misplaced_pair(labels: Sequence[Any], right_labels: Sequence[int]) -> str:
    """Name two rows that share a cluster in one labelling, but not in the other.

    The labellings must group the rows differently. The result completes the sentence "the run must
    end with ...", so it gives the right grouping first, and then the actual one.

    >>> _describe_misplaced_pair([0, 1], right_labels=[0, 0])
    'rows 0 and 1 together, but they are apart'
    >>> _describe_misplaced_pair([0, 0], right_labels=[0, 1])
    'rows 0 and 1 apart, but they are together'
    """
    first_row_by_label: dict[Any, int] = {}
    first_row_by_right_label: dict[int, int] = {}
    for row in range(len(labels)):
        # The first row of this row's actual cluster, and of its right one.
        actual_first = first_row_by_label.setdefault(labels[row], row)
        right_first = first_row_by_right_label.setdefault(right_labels[row], row)
        # A row that comes before the first row of a cluster cannot be in that cluster.
        if right_first < actual_first:  # So `right_first` is missing from the actual cluster.
            return f"rows {right_first} and {row} together, but they are apart"
        if actual_first < right_first:  # So `actual_first` is missing from the right cluster.
            return f"rows {actual_first} and {row} apart, but they are together"
    raise AssertionError("the two labellings group the rows alike")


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
