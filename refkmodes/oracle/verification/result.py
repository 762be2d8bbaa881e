"""Run every check on a `Claim`, which is a k-modes result as some implementation reports it. A
`Verdict` records each clause, or named requirement, as passed, violated or not checked.

The clauses on the seeds are in `seeds`. The others are:

    EQ2   Every row is in one cluster.
    EQ1   The cost is right.
    THM1  Every row is at a nearest mode.
    THM2  Every mode consists of commonest values of its cluster.
    LOOP  The recorded steps are a legal run that ends at the result.

`table` is the data in integer codes, and `modes` is {label: mode} in those codes. A `Claim` has
None for each part that was not given.
"""

from collections.abc import Iterator
from typing import Any, NamedTuple

from refkmodes.errors import pluralize, short_repr
from refkmodes.oracle.verification.claims import Claim
from refkmodes.oracle.verification.coding import Codes
from refkmodes.oracle.verification.distances import DistanceTable
from refkmodes.oracle.verification.labels import (
    ModesByLabel,
    compute_cost,
    describe_bad_labels,
    describe_unmatched_modes,
    group_rows_by_label,
    match_modes_to_labels,
)
from refkmodes.oracle.verification.labels_only import check_rows_are_nearest, summarize_cluster
from refkmodes.oracle.verification.seeds import check_seeding
from refkmodes.oracle.verification.steps import Clustering, find_wrong_step
from refkmodes.oracle.verification.theorems import describe_wrong_modes, find_misplaced_rows
from refkmodes.oracle.verification.verdict import (
    Verdict,
    Violation,
    mark_not_checked,
    mark_passed,
    mark_violated,
    record_check,
)

_COST_AND_THEOREMS = ("EQ1", "THM1", "THM2")
_COST_TOLERANCE = 1e-6  # room for a sum of doubles, and far too little for one mismatch


class Findings(NamedTuple):
    """What `check_claim` found."""

    verdict: Verdict  # on everything but `wrong_step`
    wrong_step: Violation | None  # the first fault among the recorded steps of the run, if any


class _CheckedResult(NamedTuple):
    """What the later checks need to know about a claim's final result."""

    modes: ModesByLabel  # {} if there are none
    fits_the_data: bool  # whether the result makes enough sense to be compared with the steps


def check_claim(table: DistanceTable, claim: Claim) -> Findings:
    """Check a claim's final result, its seeds, and any steps (the assignments that led to it).

    Returns the verdict, and the violation in the first wrong step or None. That violation is kept
    out of the verdict, so that a caller can tell a wrong result from a right one that was reached
    in a wrong way. A wrong step has one effect on the verdict: LOOP, the clause that the steps lead
    from the start to the result, is not listed as passed.
    """
    verdict = Verdict()
    # Each check adds its clauses to `verdict`, and returns what the later checks need.
    modes, fits_the_data = _check_final_result(verdict, table, claim)
    seed_indexes = check_seeding(verdict, table, claim, final_modes=list(modes.values()))
    if claim.steps is None:
        return Findings(verdict, wrong_step=None)
    if not fits_the_data:  # then there is no result that the steps could lead to
        mark_not_checked(verdict, ["LOOP"], reason="the result cannot be read")
        return Findings(verdict, wrong_step=None)

    start_modes = _find_start_modes(table, claim, seed_indexes)
    result = Clustering(claim.labels, modes)
    wrong_step = find_wrong_step(table, claim.steps, start_modes, claim.k, result)
    _record_loop_clause(verdict, wrong_step, is_start_known=bool(start_modes))
    return Findings(verdict, wrong_step)


def _record_loop_clause(
    verdict: Verdict, wrong_step: Violation | None, *, is_start_known: bool
) -> None:
    """Add to the verdict the clause LOOP: a run's steps lead from its start to its result.

    LOOP passes if `wrong_step` is None. It is not checked if an assignment or an update (a "half
    step") is wrong, since the check stopped there. If the start or the end is wrong, nothing is
    added: `wrong_step` is then itself the violation of LOOP, which the caller reports.

    `is_start_known` is False if neither seeds nor starting modes were given. A pass then gets a
    note that the first step could not be compared with the start.
    """
    if wrong_step is None:
        mark_passed(verdict, "LOOP")
        if not is_start_known:
            verdict.notes.append("No seeds or starting modes were given to check step 0.")
    elif wrong_step.clause != "LOOP":
        mark_not_checked(verdict, ["LOOP"], reason="a half step is wrong")


def _check_final_result(verdict: Verdict, table: DistanceTable, claim: Claim) -> _CheckedResult:
    """Add to the verdict the clauses on the claim's final labels, modes and cost.

    Returns the claimed modes by label ({} if there are none), and whether the result fits the data.
    It does not fit if the labels are faulty, or if the modes share no value at all with the data,
    as when they hold the codes 0 and 1 in place of "tea" and "soup". The cost and the paper's two
    theorems are checked only for a result that fits.
    """
    modes, partition_faults = _match_modes_and_find_faults(table, claim)
    record_check(verdict, "EQ2", partition_faults)  # the clause that every row is in one cluster
    if partition_faults:
        mark_not_checked(verdict, _COST_AND_THEOREMS, reason="the labels are not a partition")
        return _CheckedResult(modes, fits_the_data=False)
    if claim.modes is None:
        _check_without_modes(verdict, table, claim)
        return _CheckedResult(modes, fits_the_data=True)
    if not any(table.holds_any_value_of(mode) for mode in modes.values()):
        _record_modes_unlike_the_data(verdict, table, modes)
        return _CheckedResult(modes, fits_the_data=False)
    _check_with_modes(verdict, table, claim, modes)
    return _CheckedResult(modes, fits_the_data=True)


def _match_modes_and_find_faults(
    table: DistanceTable, claim: Claim
) -> tuple[ModesByLabel, list[str]]:
    """Return {label: mode}, and a message for each fault in how the rows are split up.

    The dict is empty if the claim has no modes, or if its labels are unusable.
    """
    if label_faults := list(_describe_unusable_labels(table, claim)):
        return {}, label_faults
    if claim.modes is None:
        return {}, _describe_too_many_clusters(claim.labels, claim.k)
    modes = match_modes_to_labels(table, claim.labels, claim.modes)
    # Each label needs a mode, and there may be at most k modes.
    return modes, list(describe_unmatched_modes(claim.labels, modes, claim.k))


def _describe_unusable_labels(table: DistanceTable, claim: Claim) -> Iterator[str]:
    """Yield a message for each fault in the labels, and one if k exceeds the number of rows."""
    yield from describe_bad_labels(claim.labels, table.row_count)
    if claim.k is not None and claim.k > table.row_count:
        rows = pluralize(table.row_count, "row")
        yield f"k is {short_repr(claim.k)}, but {rows} cannot fill so many clusters"


def _describe_too_many_clusters(labels: list[Any], k: int | None) -> list[str]:
    cluster_count = len(set(labels))
    if k is not None and cluster_count > k:
        return [f"the labels name {cluster_count} clusters, but k is {k}"]
    return []


def _record_modes_unlike_the_data(
    verdict: Verdict, table: DistanceTable, modes: ModesByLabel
) -> None:
    """Add the violation that `modes` share no value with the data.

    Such modes were probably left in the implementation's own codes, so the cost and the theorems
    are not checked. The message shows one value from a mode and one from a row. The violated
    clause is ORDER, because that clause of the specification defines when two values are equal.
    """
    first_mode = next(iter(modes.values()))
    mode_value = table.decode(first_mode)[0]
    row_value = table.decode(table.row(0))[0]
    message = (
        f"no mode holds any value of the data: attribute 0 has {short_repr(mode_value)} in a mode, "
        f"and {short_repr(row_value)} in row 0. If the modes are in integer codes, turn them back "
        "into values"
    )
    mark_violated(verdict, "ORDER", message)
    mark_not_checked(verdict, _COST_AND_THEOREMS, "the modes are not in the data's values")


def _check_with_modes(
    verdict: Verdict, table: DistanceTable, claim: Claim, modes: ModesByLabel
) -> None:
    """Add EQ1 (the cost), THM1 (nearest modes) and THM2 (commonest values) to the verdict.

    `modes` are the claim's own final modes, by label. Empty clusters get a note.
    """
    true_cost = compute_cost(table, claim.labels, modes)
    _check_cost(verdict, claim, true_cost)
    _note_empty_clusters(verdict, claim.labels, cost=true_cost, k=claim.k or len(modes))

    misplaced_rows = [message for _row, message in find_misplaced_rows(table, claim.labels, modes)]
    wrong_modes = list(describe_wrong_modes(table, claim.labels, modes))
    if claim.converged:
        record_check(verdict, "THM1", misplaced_rows)
        record_check(verdict, "THM2", wrong_modes)
    else:
        _record_unfinished_run(verdict, misplaced_rows, wrong_modes)


def _record_unfinished_run(
    verdict: Verdict, misplaced_rows: list[str], wrong_modes: list[str]
) -> None:
    """Add THM1 (nearest modes) and THM2 (commonest values) for a run that was cut short.

    `misplaced_rows` has the messages against THM1, and `wrong_modes` those against THM2. Such a run
    need obey only one: THM1 if it stopped after assigning the rows, and THM2 if it stopped after
    updating the modes. If only THM2 holds, the run is taken to have stopped after updating. In
    every other case, it is taken to have stopped after assigning.
    """
    only_modes_are_right = misplaced_rows and not wrong_modes
    if only_modes_are_right:
        mark_not_checked(verdict, ["THM1"], reason="the run was cut short after an update")
        mark_passed(verdict, "THM2")
    else:
        record_check(verdict, "THM1", misplaced_rows)  # passed if there are none, or else violated
        mark_not_checked(verdict, ["THM2"], reason="the run was cut short")


def _check_without_modes(verdict: Verdict, table: DistanceTable, claim: Claim) -> None:
    """Add to the verdict whether the cost is right and each row is in a nearest cluster.

    The claim has no modes, so each is assumed to consist of commonest values of its cluster. Where
    values tie, the cost is the same with any of them, but a row's distance is not. So a row counts
    as misplaced only if it is misplaced whichever value was taken. Empty clusters get a note.
    """
    if not claim.converged:  # it was cut short, and the assumption needs a finished run
        reason = "no modes given for a run that was cut short"
        mark_not_checked(verdict, _COST_AND_THEOREMS, reason)
        return
    # A summary has a cluster's cost, and bounds on each row's distance to its assumed mode.
    summary_by_label = {
        label: summarize_cluster(table, member_rows)
        for label, member_rows in group_rows_by_label(claim.labels).items()
    }
    true_cost = sum(summary.cost for summary in summary_by_label.values())
    _check_cost(verdict, claim, true_cost)  # adds the clause EQ1
    _note_empty_clusters(verdict, claim.labels, cost=true_cost, k=claim.k or len(summary_by_label))
    mark_not_checked(verdict, ["THM2"], reason="no modes given")  # THM2 is what was assumed
    check_rows_are_nearest(verdict, claim.labels, summary_by_label)  # adds the clause THM1


def _check_cost(verdict: Verdict, claim: Claim, true_cost: int) -> None:
    """Add EQ1 to the verdict: the claimed cost is the true one."""
    if claim.cost is None:
        mark_not_checked(verdict, ["EQ1"], reason="no cost given")
    elif true_cost - _COST_TOLERANCE <= claim.cost <= true_cost + _COST_TOLERANCE:
        mark_passed(verdict, "EQ1")
    else:
        given = short_repr(claim.cost)
        message = f"the cost is given as {given}, but the distances add up to {true_cost}"
        mark_violated(verdict, "EQ1", message)


def _note_empty_clusters(verdict: Verdict, labels: list[Any], cost: int, k: int) -> None:
    """Add a note to the verdict if `labels` leave some of k clusters empty at a cost above 0."""
    empty_count = k - len(set(labels))
    if empty_count == 0 or cost == 0:
        return
    verb = "is" if empty_count == 1 else "are"
    verdict.notes.append(
        f"{empty_count} of the {k} clusters {verb} empty at a cost of {cost}. That is legal, but "
        "any row that differs from its mode would fill one and lower the cost."
    )


def _find_start_modes(
    table: DistanceTable, claim: Claim, seed_indexes: list[int] | None
) -> list[Codes] | None:
    """Return the claim's starting modes, or else its seed rows, in codes. None means unknown."""
    if claim.start_modes is not None:
        return [table.encode(mode) for mode in claim.start_modes]
    if seed_indexes is not None:
        return [table.row(index) for index in seed_indexes]
    return None
