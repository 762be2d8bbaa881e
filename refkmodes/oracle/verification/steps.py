"""Check a recorded run, whatever ties it met. Each *step* holds the modes that an assignment used
and the labels that it gave. Between two steps lies an update, which recomputes the modes.
An assignment or an update is a *half step*. The paper does not say what becomes of an empty
cluster, so its mode may stay, change at will or be dropped, and it may be given a row from
another cluster. A `Clustering` holds the label of each row, and the mode of each label.
`table` is the data, with integer codes for its values. A fault is reported under a clause of the
specification: EQ2 (labels), THM1 (an assignment), THM2 (an update) or LOOP (the start or the end).
"""

from collections import Counter
from collections.abc import Hashable, Sequence
from typing import Any, NamedTuple

from refkmodes.errors import pluralize, short_repr
from refkmodes.oracle.verification.claims import Step
from refkmodes.oracle.verification.coding import Codes
from refkmodes.oracle.verification.distances import DistanceTable
from refkmodes.oracle.verification.labels import (
    ModesByLabel,
    describe_bad_labels,
    describe_unmatched_modes,
    group_rows_by_label,
    match_modes_to_labels,
)
from refkmodes.oracle.verification.theorems import describe_wrong_values, find_misplaced_rows
from refkmodes.oracle.verification.verdict import Violation


class Clustering(NamedTuple):
    """The labels and the coded modes of one step, or of the result."""

    labels: Sequence[Any]
    modes: ModesByLabel


class _Cluster(NamedTuple):
    """A cluster that an update must give a mode."""

    label: Hashable
    rows: list[int]
    tolerance: int  # by how many rows a value of its mode may fall short of the commonest


def find_wrong_half_step(
    table: DistanceTable,
    steps: Sequence[Step],
    start_modes: Sequence[Codes] | None,
    k: int | None,
) -> Violation | None:
    """Return the first thing that is wrong with the steps of a run, or None if they are legal.

    Step 0 must use `start_modes`, and no step may have over `k` modes. Either is None if unknown.
    """
    # A run cannot gain modes, so without k the start's size is the limit. Step 0 is exempt, since
    # too many modes there are better reported as a wrong start (LOOP).
    later_k = len(start_modes) if k is None and start_modes is not None else k
    update_checker = _UpdateChecker(table)
    previous = None
    for number, step in enumerate(steps):
        # Every row must have a label, and every label a mode.
        if fault := next(describe_bad_labels(step.labels, table.row_count), None):
            return Violation("EQ2", f"step {number}: {fault}")
        mode_by_label = match_modes_to_labels(table, step.labels, step.modes)
        max_modes = k if number == 0 else later_k
        if fault := next(describe_unmatched_modes(step.labels, mode_by_label, max_modes), None):
            return Violation("EQ2", f"step {number}: {fault}")

        # Step 0 must use the starting modes, and any later step an update of the previous one.
        if previous is None:
            if fault := _find_wrong_start(table, list(mode_by_label.values()), start_modes):
                return Violation("LOOP", fault)
        elif fault := update_checker.find_fault(previous, mode_by_label):
            return Violation("THM2", f"in the update before step {number}, {fault}")

        if fault := _find_wrong_assignment(table, step.labels, mode_by_label):
            return Violation("THM1", f"in the assignment of step {number}, {fault}")
        previous = Clustering(step.labels, mode_by_label)
    return None


def find_wrong_end(table: DistanceTable, last_step: Step, result: Clustering) -> Violation | None:
    """Return how a run's legal last step differs from its result, or None if only label names do.

    A result without modes is compared by its groups of rows alone.
    """
    rule = "the last step must be the result"
    if result.modes:
        step_modes = match_modes_to_labels(table, last_step.labels, last_step.modes)
        label_pairs = zip(last_step.labels, result.labels, strict=True)
        for row, (step_label, result_label) in enumerate(label_pairs):
            if step_modes[step_label] != result.modes[result_label]:
                message = f"{rule}, but it gives row {row} another mode than the result does"
                return Violation("LOOP", message)
    step_groups = sorted(group_rows_by_label(last_step.labels).values())
    result_groups = sorted(group_rows_by_label(result.labels).values())
    if step_groups != result_groups:
        return Violation("LOOP", f"{rule}, but it splits the rows in another way")
    return None


def _find_wrong_start(
    table: DistanceTable, first_modes: Sequence[Codes], start_modes: Sequence[Codes] | None
) -> str | None:
    """Return a message unless `first_modes`, those of step 0, are `start_modes` in any order.

    Equal modes may be merged: the start [A, A, B] allows [B, A], but not [A, B, B] or [A, A].
    Values that no row has are blanked, since an implementation may give them all one code.
    """
    if start_modes is None:  # the start is unknown, so any modes will do
        return None
    if len(first_modes) > len(start_modes):
        found = pluralize(len(first_modes), "mode")
        return f"step 0 has {found}, but the start has {len(start_modes)}"
    first_counts = Counter(map(table.blank_unused_codes, first_modes))
    for number, mode in enumerate(start_modes):
        if table.blank_unused_codes(mode) not in first_counts:
            values = short_repr(table.decode(mode))
            return f"starting mode {number}, {values}, is not among the modes of step 0"
    surplus = first_counts - Counter(map(table.blank_unused_codes, start_modes))
    for mode in first_modes:
        if table.blank_unused_codes(mode) in surplus:
            values = short_repr(table.decode(mode))
            return f"step 0 has the mode {values} more often than the start has"
    return None


def _find_wrong_assignment(
    table: DistanceTable, labels: Sequence[Any], modes: ModesByLabel
) -> str | None:
    """Return a message on the first row whose label is not that of a nearest mode, or None.

    A row that is alone in its cluster is excused, since it may have been moved there to fill it.
    """
    cluster_sizes = Counter(labels)
    for row, message in find_misplaced_rows(table, labels, modes):
        if cluster_sizes[labels[row]] > 1:
            return message
    return None


class _UpdateChecker:
    """Checks that each update of one run gives every cluster a mode of commonest values."""

    def __init__(self, table: DistanceTable) -> None:
        self._table = table
        self._last_passed_by_label: dict[Hashable, tuple[_Cluster, Codes]] = {}

    def find_fault(self, previous: Clustering, new_modes: ModesByLabel) -> str | None:
        """Return what is wrong with `new_modes` as the update after the step `previous`, or None.

        Each cluster that had rows needs a new mode that consists of their commonest values. That
        mode normally has the cluster's old label. But an implementation that drops or moves an
        empty cluster renumbers the others, so modes may also be matched to clusters by order.
        """
        clusters = _list_nonempty_clusters(previous)
        if len(new_modes) < len(clusters):
            had_rows = pluralize(len(clusters), "cluster")
            return f"{had_rows} had rows, but only {len(new_modes)} kept a mode"
        if any(cluster.label not in new_modes for cluster in clusters):  # they were renumbered
            return self._find_fault_by_order(clusters, new_modes)

        fault = self._find_fault_by_label(clusters, new_modes)
        had_empty_cluster = len(clusters) < len(previous.modes)
        if fault and had_empty_cluster and not self._find_fault_by_order(clusters, new_modes):
            return None  # renumbering explains the fault
        return fault

    def _find_fault_by_label(self, clusters: list[_Cluster], modes: ModesByLabel) -> str | None:
        """Return a message on the first cluster whose label has a wrong mode for it, or None."""
        for cluster in clusters:
            if faults := self._describe_wrong_columns(cluster, modes[cluster.label]):
                return faults[0]
        return None

    def _find_fault_by_order(self, clusters: list[_Cluster], modes: ModesByLabel) -> str | None:
        """Pair clusters with modes by order, as labels may have changed. Return a fault, or None.

        Each cluster takes the next mode that consists of its commonest values. There are at least
        as many modes as clusters, and each extra mode allows one skip. So the clusters [A, B]
        accept [mode of A, any mode, mode of B], but not [mode of B, mode of A].
        """
        remaining_modes = iter(modes.values())
        skips_left = len(modes) - len(clusters)  # so a mode is always left for each cluster
        for cluster in clusters:
            faults_by_rejected_mode = []
            while faults := self._describe_wrong_columns(cluster, next(remaining_modes)):
                faults_by_rejected_mode.append(faults)
                if skips_left == 0:  # report the mode that came closest to being right
                    fewest_faults = min(faults_by_rejected_mode, key=len)
                    return fewest_faults[0]
                skips_left -= 1
        return None

    def _describe_wrong_columns(self, cluster: _Cluster, mode: Codes) -> list[str]:
        """Return a message for each column in which `mode` lacks a commonest value of `cluster`.

        `cluster.tolerance` is the number of rows by which a value may fall short of the commonest.
        It allows for rows that were moved into empty clusters before the update.
        """
        # Most clusters soon stop changing, and the same cluster and mode need no second check.
        if self._last_passed_by_label.get(cluster.label) == (cluster, mode):
            return []
        faults = list(
            describe_wrong_values(self._table, cluster.label, cluster.rows, mode, cluster.tolerance)
        )
        if not faults:
            self._last_passed_by_label[cluster.label] = (cluster, mode)
        return faults


def _list_nonempty_clusters(step: Clustering) -> list[_Cluster]:
    """Return the clusters to which `step` gave rows, in the order of their modes.

    Before the next update, an implementation may move one row into each empty cluster, unrecorded.
    Each move lowers a value's count by at most 1 in the cluster that the row leaves. So a value of
    the next mode may fall short of the commonest by `tolerance` rows: one for each empty cluster.
    """
    rows_by_label = group_rows_by_label(step.labels)
    empty_count = len(step.modes) - len(rows_by_label)
    return [
        _Cluster(label, rows_by_label[label], tolerance=empty_count)
        for label in step.modes
        if label in rows_by_label
    ]
