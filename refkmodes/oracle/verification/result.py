"""Run every check on one claimed k-modes result, and record each clause in a `Verdict`. The clauses
on the result itself are EQ2 (every row is in one cluster), EQ1 (the cost is right), THM1 (every
row is at a nearest mode) and THM2 (every mode consists of commonest values of its cluster).
LOOP says that the recorded steps are a legal run that ends at the result. `table` is the data with
integer codes for its values, and a `Claim` has None for each part that was not given.
"""

from typing import NamedTuple

from refkmodes.errors import pluralize, short_repr
from refkmodes.oracle.verification import labels_only
from refkmodes.oracle.verification.claims import Claim
from refkmodes.oracle.verification.coding import Codes
from refkmodes.oracle.verification.distances import DistanceTable
from refkmodes.oracle.verification.labels import (
    ModesByLabel,
    compute_cost,
    describe_bad_labels,
    describe_unmatched_modes,
    match_modes_to_labels,
)
from refkmodes.oracle.verification.seeds import check_seeding
from refkmodes.oracle.verification.steps import Clustering, find_wrong_half_step
from refkmodes.oracle.verification.theorems import describe_wrong_modes, find_misplaced_rows
from refkmodes.oracle.verification.verdict import Verdict, Violation, mark_not_checked, record_check

_COST_AND_THEOREMS = ("EQ1", "THM1", "THM2")
_COST_TOLERANCE = 1e-6  # room for a sum of doubles, and far too little for one mismatch


class Findings(NamedTuple):
    """What `check_claim` found."""

    verdict: Verdict  # on the final result and its seeds; it lists LOOP if the steps are legal
    wrong_step: Violation | None  # the first fault among the recorded steps of the run, if any


def check_claim(table: DistanceTable, claim: Claim) -> Findings:
    """Check the claim's labels, modes, cost, seeds and steps, as far as it has them.

    Returns the verdict on the final result and its seeds, and the first fault in the recorded
    steps (or None). They are kept apart, since a run with a wrong step may end at a right result.
    """
    verdict = Verdict()
    modes = _check_partition(verdict, table, claim)  # {label: coded mode}, empty if there are none
    if "EQ2" not in verdict.passed:
        return _check_only_seeds(verdict, table, claim, modes, "the labels are not a partition")

    # Modes that share no value with the data were probably left in the implementation's own codes.
    if modes and not any(table.holds_any_value_of(mode) for mode in modes.values()):
        _record_foreign_modes(verdict, table, modes)
        reason = "the modes are not in the data's values"
        return _check_only_seeds(verdict, table, claim, modes, reason)

    if claim.modes is None:
        _check_without_modes(verdict, table, claim)
    else:
        _check_with_modes(verdict, table, claim, modes)
    seed_rows = check_seeding(verdict, table, claim, list(modes.values()))
    wrong_step = _check_steps(verdict, table, claim, modes, seed_rows)
    return Findings(verdict, wrong_step)


def _check_partition(verdict: Verdict, table: DistanceTable, claim: Claim) -> ModesByLabel:
    """Add EQ2 to the verdict: the labels put each row in one of at most k clusters.

    That takes matching any modes to the labels, so this returns {label: coded mode}. The dict is
    empty if there is nothing to match: the claim has no modes, or its labels are faulty.
    """
    modes: ModesByLabel = {}
    faults = _list_label_faults(claim, table.row_count)
    if claim.modes is not None and not faults:
        modes = match_modes_to_labels(table, claim.labels, claim.modes)
        faults = list(describe_unmatched_modes(claim.labels, modes, claim.k))
    record_check(verdict, "EQ2", faults)
    return modes


def _list_label_faults(claim: Claim, row_count: int) -> list[str]:
    """Return a message for each way in which the labels do not fit the rows, or do not fit k."""
    faults = list(describe_bad_labels(claim.labels, row_count))
    k = claim.k
    if k is None:
        return faults
    if k > row_count:
        faults.append(f"k is {k}, but {pluralize(row_count, 'row')} cannot fill so many clusters")
    if faults:  # counting the clusters makes sense only with sound labels and a possible k
        return faults
    if claim.modes is None:  # otherwise the caller compares the number of modes with k
        cluster_count = len(set(claim.labels))
        if cluster_count > k:
            faults.append(f"the labels name {cluster_count} clusters, but k is {k}")
    return faults


def _check_only_seeds(
    verdict: Verdict, table: DistanceTable, claim: Claim, modes: ModesByLabel, reason: str
) -> Findings:
    """Complete the verdict on a claim whose labels or modes are too wrong to compute with.

    The seeds are checked, and the other clauses are marked as not checked for this `reason`.
    `modes` are the claim's coded modes, or empty. Even wrong ones are of use: they tell how many
    seeds to expect, and how near to the rows that many centres can be.
    """
    mark_not_checked(verdict, _COST_AND_THEOREMS, reason)
    check_seeding(verdict, table, claim, list(modes.values()))
    if claim.steps is not None:
        # The steps must end at the result, so they cannot be followed, and none is found wrong.
        mark_not_checked(verdict, ["LOOP"], reason="the result cannot be read")
    return Findings(verdict, wrong_step=None)


def _record_foreign_modes(verdict: Verdict, table: DistanceTable, modes: ModesByLabel) -> None:
    """Add the violation that `modes` share no value with the data, and show one value of each.

    It goes under ORDER, the clause on how values compare.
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


def _check_with_modes(
    verdict: Verdict, table: DistanceTable, claim: Claim, modes: ModesByLabel
) -> None:
    """Add EQ1, THM1 and THM2 to the verdict, for a claim whose coded modes are `modes`."""
    cost = compute_cost(table, claim.labels, modes)
    _check_cost(verdict, claim, cost)
    _note_empty_clusters(verdict, claim, cost, default_k=len(modes))

    row_faults = [found.message for found in find_misplaced_rows(table, claim.labels, modes)]
    mode_faults = list(describe_wrong_modes(table, claim.labels, modes))
    if claim.converged:
        record_check(verdict, "THM1", row_faults)
        record_check(verdict, "THM2", mode_faults)
    else:
        _record_unfinished_run(verdict, row_faults, mode_faults)


def _record_unfinished_run(verdict: Verdict, row_faults: list[str], mode_faults: list[str]) -> None:
    """Add THM1 and THM2 to the verdict for a run that was cut short, which need obey only one.

    `row_faults` are the messages against THM1, and `mode_faults` those against THM2. Right modes
    with misplaced rows show that the run stopped after updating the modes. Any other run is taken
    to have stopped after assigning the rows, and so must obey THM1.
    """
    if row_faults and not mode_faults:
        mark_not_checked(verdict, ["THM1"], reason="the run was cut short after an update")
        verdict.passed.append("THM2")
    else:
        record_check(verdict, "THM1", row_faults)
        mark_not_checked(verdict, ["THM2"], reason="the run was cut short")


def _check_without_modes(verdict: Verdict, table: DistanceTable, claim: Claim) -> None:
    """Add EQ1 and THM1 to the verdict, for a claim that has labels but no modes.

    The modes of a finished run consist of commonest values, so the labels tell enough about them.
    That assumes THM2, which is therefore not checked. Of an unfinished run nothing can be checked.
    """
    if not claim.converged:
        reason = "no modes given for a run that was cut short"
        mark_not_checked(verdict, _COST_AND_THEOREMS, reason)
        return
    clusters = labels_only.summarize_clusters(table, claim.labels)
    cost = sum(cluster.cost for cluster in clusters.values())
    _check_cost(verdict, claim, cost)
    _note_empty_clusters(verdict, claim, cost, default_k=len(clusters))
    mark_not_checked(verdict, ["THM2"], reason="no modes given")
    labels_only.check_rows_are_nearest(verdict, claim.labels, clusters)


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


def _note_empty_clusters(verdict: Verdict, claim: Claim, cost: int, default_k: int) -> None:
    """Add a note to the verdict if a cluster is empty although filling it would lower the cost.

    `cost` is the true cost of the claim. `default_k` stands in for k if the claim gives none.
    """
    k = default_k if claim.k is None else claim.k
    empty_count = k - len(set(claim.labels))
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
    """Return the first fault in the claim's steps. If they are legal, add LOOP to the verdict.

    A fault is not added to the verdict, which is on the final result. A claim without steps gives
    None and adds nothing. The run must start from the claim's starting modes or from the rows
    `seed_rows`, if either is known, and end at the claim's labels and its coded `modes`.
    """
    if claim.steps is None:
        return None
    start_modes = _find_start_modes(table, claim, seed_rows)
    result = Clustering(claim.labels, modes)
    wrong_step = find_wrong_half_step(table, claim.steps, result, start_modes, claim.k)
    if wrong_step is None:
        verdict.passed.append("LOOP")
        if not start_modes:
            verdict.notes.append("No seeds or starting modes were given to check step 0.")
    return wrong_step


def _find_start_modes(
    table: DistanceTable, claim: Claim, seed_rows: list[int] | None
) -> list[Codes] | None:
    """Return the coded modes that the run must have started from, or None if they are unknown."""
    if claim.start_modes is not None:
        return [table.encode(mode) for mode in claim.start_modes]
    if seed_rows is not None:
        return [table.row(row) for row in seed_rows]
    return None
