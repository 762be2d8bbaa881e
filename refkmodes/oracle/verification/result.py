"""Run every check on one claimed k-modes result, and record each clause in a `Verdict`. The clauses
on the result itself are EQ2 (every row is in one cluster), EQ1 (the cost is right), THM1 (every
row is at a nearest mode) and THM2 (every mode consists of commonest values of its cluster).
"""

from collections.abc import Sequence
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

    Returns the verdict on the final result and its seeds, and separately the first wrong step of
    the run. Unusable labels or modes leave every clause that depends on them not checked.
    """
    verdict = Verdict()
    modes = _check_partition(verdict, table, claim)
    if not verdict.ok:
        mark_not_checked(verdict, _COST_AND_THEOREMS, reason="the labels are not a partition")
    elif modes:
        _check_modes_use_data_values(verdict, table, list(modes.values()))
    is_readable = verdict.ok

    if is_readable and modes:
        _check_with_modes(verdict, table, claim, modes)
    elif is_readable:
        _check_without_modes(verdict, table, claim)
    seed_rows = check_seeding(verdict, table, claim, list(modes.values()))

    if claim.steps is None:
        return Findings(verdict, wrong_step=None)
    # The clause LOOP says that the recorded steps are a legal run that ends at the result.
    if not is_readable:
        mark_not_checked(verdict, ["LOOP"], reason="the result cannot be read")
        return Findings(verdict, wrong_step=None)
    start_modes = _find_start_modes(table, claim, seed_rows)
    result = Clustering(claim.labels, modes)
    wrong_step = find_wrong_half_step(table, claim.steps, result, start_modes, claim.k)
    if wrong_step is None:
        verdict.passed.append("LOOP")
        if not start_modes:
            verdict.notes.append("No seeds or starting modes were given to check step 0.")
    return Findings(verdict, wrong_step)


def _check_partition(verdict: Verdict, table: DistanceTable, claim: Claim) -> ModesByLabel:
    """Add EQ2 to the verdict: the labels put each row in one of at most k clusters.

    Returns the coded mode of each label, or an empty dict if the claim has no modes or its
    labels are unusable.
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


def _check_modes_use_data_values(
    verdict: Verdict, table: DistanceTable, modes: Sequence[Codes]
) -> None:
    """Add a violation of ORDER (which values are equal) if no mode holds any value of the data.

    That happens when an implementation returns its own integer codes. Such modes would break the
    cost and both theorems, but those messages would point away from the cause.
    """
    for mode in modes:
        if any(code is not None for code in table.blank_unused_codes(mode)):
            return
    mode_value = table.decode(modes[0])[0]
    row_value = table.decode(table.row(0))[0]
    message = (
        f"no mode holds any value of the data: attribute 0 has {short_repr(mode_value)} in a mode, "
        f"and {short_repr(row_value)} in row 0. If the modes are in integer codes, turn them back "
        "into values"
    )
    record_check(verdict, "ORDER", [message])
    mark_not_checked(verdict, _COST_AND_THEOREMS, reason="the modes are not in the data's values")


def _check_with_modes(
    verdict: Verdict, table: DistanceTable, claim: Claim, modes: ModesByLabel
) -> None:
    """Add the cost and the two theorems to the verdict, for a claim with the coded `modes`.

    A run that was cut short need obey only one theorem: THM1 if it stopped after an assignment,
    and THM2 if it stopped after an update.
    """
    cost = compute_cost(table, claim.labels, modes)
    _check_cost(verdict, claim, cost)
    _note_empty_clusters(verdict, claim, cost, mode_count=len(modes))

    misplaced_rows = [found.message for found in find_misplaced_rows(table, claim.labels, modes)]
    wrong_values = describe_wrong_modes(table, claim.labels, modes)  # lazy, since it is slow
    if claim.converged:
        record_check(verdict, "THM1", misplaced_rows)
        record_check(verdict, "THM2", wrong_values)
    elif misplaced_rows and not any(wrong_values):
        mark_not_checked(verdict, ["THM1"], reason="the run was cut short after an update")
        verdict.passed.append("THM2")
    else:
        record_check(verdict, "THM1", misplaced_rows)
        mark_not_checked(verdict, ["THM2"], reason="the run was cut short")


def _check_without_modes(verdict: Verdict, table: DistanceTable, claim: Claim) -> None:
    """Add the cost and THM1 to the verdict, assuming modes made of commonest values.

    That assumption is THM2, so THM2 itself is not checked. It holds only for a finished run.
    """
    if not claim.converged:
        reason = "no modes given for a run that was cut short"
        mark_not_checked(verdict, _COST_AND_THEOREMS, reason)
        return
    clusters = labels_only.summarize_clusters(table, claim.labels)
    cost = sum(cluster.cost for cluster in clusters.values())
    _check_cost(verdict, claim, cost)
    _note_empty_clusters(verdict, claim, cost, mode_count=len(clusters))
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


def _note_empty_clusters(verdict: Verdict, claim: Claim, cost: int, mode_count: int) -> None:
    """Add a note to the verdict if a cluster is empty although filling it would lower the cost.

    `cost` is the true cost of the claim. `mode_count` stands in for k if the claim gives none.
    """
    k = mode_count if claim.k is None else claim.k
    empty_count = k - len(set(claim.labels))
    if empty_count == 0 or cost == 0:
        return
    verb = "is" if empty_count == 1 else "are"
    verdict.notes.append(
        f"{empty_count} of the {k} clusters {verb} empty at a cost of {cost}. That is legal, but "
        "any row that differs from its mode would fill one and lower the cost."
    )


def _find_start_modes(
    table: DistanceTable, claim: Claim, seed_rows: list[int] | None
) -> list[Codes] | None:
    """Return the coded modes that the run must have started from, or None if they are unknown."""
    if claim.start_modes is not None:
        return [table.encode(mode) for mode in claim.start_modes]
    if seed_rows is not None:
        return [table.row(row) for row in seed_rows]
    return None
