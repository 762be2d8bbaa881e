"""Run every check on one claimed k-modes result, and record each clause in a `Verdict` as passed,
violated or not checked. The clauses on the result itself are EQ2 (every row is in one cluster),
EQ1 (the cost is right), THM1 (every row is at a nearest mode) and THM2 (every mode consists of
commonest values of its cluster). LOOP says that the recorded steps are a legal run that ends at
the result. `table` is the data with integer codes for its values, `modes` is {label: mode} in
those codes, and a `Claim` has None for each part that was not given.
"""

from typing import Any, NamedTuple

from refkmodes.errors import pluralize, short_repr
from refkmodes.oracle.verification import labels_only
from refkmodes.oracle.verification.claims import Claim
from refkmodes.oracle.verification.distances import DistanceTable
from refkmodes.oracle.verification.labels import (
    ModesByLabel,
    compute_cost,
    describe_bad_labels,
    describe_unmatched_modes,
    group_rows_by_label,
    match_modes_to_labels,
)
from refkmodes.oracle.verification.seeds import check_seeding
from refkmodes.oracle.verification.steps import Clustering, find_wrong_end, find_wrong_half_step
from refkmodes.oracle.verification.theorems import describe_wrong_modes, find_misplaced_rows
from refkmodes.oracle.verification.verdict import Verdict, Violation, mark_not_checked, record_check

_COST_AND_THEOREMS = ("EQ1", "THM1", "THM2")
_COST_TOLERANCE = 1e-6  # room for a sum of doubles, and far too little for one mismatch


class Findings(NamedTuple):
    """What `check_claim` found."""

    verdict: Verdict  # on the final result and its seeds; it lists LOOP if the steps are legal
    wrong_step: Violation | None  # the first fault among the recorded steps of the run, if any


def check_claim(table: DistanceTable, claim: Claim) -> Findings:
    """Check a claim's final result, then its seeds, and then the recorded steps of its run.

    Returns the verdict, and apart from it the first fault in the steps, or None. The two are kept
    apart because a run with a wrong step may still end at a right result.
    """
    verdict = Verdict()
    modes, is_result_readable = _check_final_result(verdict, table, claim)
    seed_rows = check_seeding(verdict, table, claim, list(modes.values()))

    wrong_step = None
    if is_result_readable:
        wrong_step = _check_steps(verdict, table, claim, modes, seed_rows)
    elif claim.steps is not None:
        mark_not_checked(verdict, ["LOOP"], reason="the result cannot be read")
    return Findings(verdict, wrong_step)


def _check_final_result(
    verdict: Verdict, table: DistanceTable, claim: Claim
) -> tuple[ModesByLabel, bool]:
    """Add EQ2, EQ1, THM1 and THM2 to the verdict, and return (modes, is the result readable).

    A result is unreadable if it breaks EQ2, or if its modes share no value with the data. Its cost
    and the theorems are then marked as not checked. The modes are {} if the claim has none.
    """
    modes = _check_partition(verdict, table, claim)  # adds EQ2
    if "EQ2" not in verdict.passed:
        mark_not_checked(verdict, _COST_AND_THEOREMS, "the labels are not a partition")
        return modes, False
    if modes and not any(table.holds_any_value_of(mode) for mode in modes.values()):
        _record_foreign_modes(verdict, table, modes)
        return modes, False

    if claim.modes is None:
        _check_without_modes(verdict, table, claim)
    else:
        _check_with_modes(verdict, table, claim, modes)
    return modes, True


def _check_partition(verdict: Verdict, table: DistanceTable, claim: Claim) -> ModesByLabel:
    """Add EQ2 to the verdict: each row has one label, with a mode, and there are at most k.

    Returns the mode of each label, or {} if the claim has no modes or its labels are unusable.
    """
    k = claim.k
    faults = list(describe_bad_labels(claim.labels, table.row_count))
    if k is not None and k > table.row_count:
        rows = pluralize(table.row_count, "row")
        faults.append(f"k is {k}, but {rows} cannot fill so many clusters")
    if faults:
        record_check(verdict, "EQ2", faults)
        return {}

    if claim.modes is None:
        cluster_count = len(set(claim.labels))
        if k is not None and cluster_count > k:
            faults.append(f"the labels name {cluster_count} clusters, but k is {k}")
        record_check(verdict, "EQ2", faults)
        return {}

    modes = match_modes_to_labels(table, claim.labels, claim.modes)
    record_check(verdict, "EQ2", describe_unmatched_modes(claim.labels, modes, k))
    return modes


def _record_foreign_modes(verdict: Verdict, table: DistanceTable, modes: ModesByLabel) -> None:
    """Add the violation that `modes` share no value with the data, and show one value of each.

    Such modes were probably left in the implementation's own codes, so the cost and the theorems
    are not checked. The violation goes under ORDER, the clause on how values compare.
    """
    first_mode = next(iter(modes.values()))
    mode_value = table.decode(first_mode)[0]
    row_value = table.decode(table.row(0))[0]
    message = (
        f"no mode holds any value of the data: attribute 0 has {short_repr(mode_value)} in a mode, "
        f"and {short_repr(row_value)} in row 0. If the modes are in integer codes, turn them back "
        "into values"
    )
    record_check(verdict, "ORDER", [message])
    mark_not_checked(verdict, _COST_AND_THEOREMS, "the modes are not in the data's values")


def _check_with_modes(
    verdict: Verdict, table: DistanceTable, claim: Claim, modes: ModesByLabel
) -> None:
    """Add EQ1, THM1, THM2 and any note on empty clusters to the verdict, for a claim with modes.

    A run that was cut short need obey only one theorem: THM2 if it stopped after updating the
    modes, and THM1 if it stopped after assigning the rows.
    """
    cost = compute_cost(table, claim.labels, modes)
    _check_cost(verdict, claim, cost)
    _note_empty_clusters(verdict, claim.labels, cost, k=claim.k or len(modes))

    row_faults = [message for _row, message in find_misplaced_rows(table, claim.labels, modes)]
    mode_faults = list(describe_wrong_modes(table, claim.labels, modes))
    if claim.converged:
        record_check(verdict, "THM1", row_faults)
        record_check(verdict, "THM2", mode_faults)
    elif row_faults and not mode_faults:
        mark_not_checked(verdict, ["THM1"], reason="the run was cut short after an update")
        verdict.passed.append("THM2")
    else:
        record_check(verdict, "THM1", row_faults)
        mark_not_checked(verdict, ["THM2"], reason="the run was cut short")


def _check_without_modes(verdict: Verdict, table: DistanceTable, claim: Claim) -> None:
    """Add EQ1, THM1 and any note on empty clusters to the verdict, for a claim without modes.

    Each missing mode is assumed to consist of commonest values of its cluster. That is what THM2
    says, so THM2 itself is not checked.
    """
    if not claim.converged:  # it was cut short, and the assumption needs a finished run
        reason = "no modes given for a run that was cut short"
        mark_not_checked(verdict, _COST_AND_THEOREMS, reason)
        return
    # A summary has a cluster's cost, and bounds on each row's distance to its assumed mode.
    summary_by_label = {
        label: labels_only.summarize_cluster(table, member_rows)
        for label, member_rows in group_rows_by_label(claim.labels).items()
    }
    true_cost = sum(summary.cost for summary in summary_by_label.values())
    _check_cost(verdict, claim, true_cost)  # adds EQ1
    _note_empty_clusters(verdict, claim.labels, true_cost, k=claim.k or len(summary_by_label))
    mark_not_checked(verdict, ["THM2"], reason="no modes given")
    labels_only.check_rows_are_nearest(verdict, claim.labels, summary_by_label)  # adds THM1


def _check_cost(verdict: Verdict, claim: Claim, true_cost: int) -> None:
    """Add EQ1 to the verdict: the claimed cost is the true one."""
    if claim.cost is None:
        mark_not_checked(verdict, ["EQ1"], reason="no cost given")
    elif true_cost - _COST_TOLERANCE <= claim.cost <= true_cost + _COST_TOLERANCE:
        verdict.passed.append("EQ1")
    else:
        given = short_repr(claim.cost)
        message = f"the cost is given as {given}, but the distances add up to {true_cost}"
        record_check(verdict, "EQ1", [message])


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


def _check_steps(
    verdict: Verdict,
    table: DistanceTable,
    claim: Claim,
    modes: ModesByLabel,
    seed_rows: list[int] | None,
) -> Violation | None:
    """Return the first fault in the claim's steps, if any. Add LOOP to the verdict if they pass.

    `modes` are the claim's final modes, and `seed_rows` its seeds' row indexes, or None if unknown.
    """
    if claim.steps is None:
        return None
    start_modes = None
    if claim.start_modes is not None:
        start_modes = [table.encode(mode) for mode in claim.start_modes]
    elif seed_rows is not None:
        start_modes = [table.row(row) for row in seed_rows]

    if violation := find_wrong_half_step(table, claim.steps, start_modes, claim.k):
        return violation
    if violation := find_wrong_end(table, claim.steps[-1], result=Clustering(claim.labels, modes)):
        return violation
    verdict.passed.append("LOOP")
    if not start_modes:
        verdict.notes.append("No seeds or starting modes were given to check step 0.")
    return None
