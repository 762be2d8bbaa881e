"""Check a recorded k-modes run, whichever way it broke its ties. The run is a list of *steps*, from
step 0. Each holds the modes that one assignment of the rows used, and the labels that it gave.
Between two steps lies an *update*, which gives each cluster a mode of its rows' commonest values.

An assignment or an update is a *half step*.

The paper does not say what becomes of an empty cluster. So its mode may stay, change at will or be
dropped, and it may be given a row from another cluster.

A fault is reported under a clause of the specification: EQ2 (labels), THM1 (an assignment),
THM2 (an update) or LOOP (the start or the end).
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
    mode_by_label: ModesByLabel


class _Cluster(NamedTuple):
    """A cluster that an update must give a mode."""

    label: Hashable
    row_indexes: list[int]
    max_lost_rows: int  # how many of those rows may have been moved out before the update


def find_wrong_step(
    table: DistanceTable,
    steps: Sequence[Step],
    start_modes: Sequence[Codes] | None,
    k: int | None,
    result: Clustering,
) -> Violation | None:
    """Return the first fault in a run, or None if its steps lead legally from start to `result`.

    There must be at least one step. `start_modes` and `k` are None if they are unknown.
    """
    if violation := _find_fault_in_steps(table, steps, start_modes, k):
        return violation
    return _find_wrong_end(table, steps[-1], result)


def _find_fault_in_steps(
    table: DistanceTable,
    steps: Sequence[Step],
    start_modes: Sequence[Codes] | None,
    k: int | None,
) -> Violation | None:
    """Return the first fault in the steps of a run, or None if all of them are legal.

    Each step is checked for its labels, then for its modes, and then for its assignment of rows.
    `start_modes` are the modes that step 0 must use, and `k` is the number of clusters that was
    asked for. Each of the two is None if unknown. A violation names the rule that is broken.
    """
    update_checker = _UpdateChecker(table)
    previous = None
    for number, step in enumerate(steps):
        # EQ2: every row has a label, every label has a mode, and there are not too many modes.
        if fault := next(describe_bad_labels(step.labels, table.row_count), None):
            return Violation("EQ2", f"step {number}: {fault}")
        mode_by_label = match_modes_to_labels(table, step.labels, step.modes)
        mode_limit = _find_mode_limit(number, k, start_modes)  # k, or else the size of the start
        if fault := next(describe_unmatched_modes(step.labels, mode_by_label, mode_limit), None):
            return Violation("EQ2", f"step {number}: {fault}")

        # LOOP: step 0 has the starting modes. THM2: later modes hold commonest values.
        if number == 0 and (fault := _find_wrong_start(table, mode_by_label, start_modes)):
            return Violation("LOOP", fault)
        if previous is not None and (fault := update_checker.find_fault(previous, mode_by_label)):
            return Violation("THM2", f"in the update before step {number}, {fault}")

        # THM1: every row is at a nearest mode.
        if fault := _find_wrong_assignment(table, step.labels, mode_by_label):
            return Violation("THM1", f"in the assignment of step {number}, {fault}")
        previous = Clustering(step.labels, mode_by_label)
    return None


def _find_wrong_end(table: DistanceTable, last_step: Step, result: Clustering) -> Violation | None:
    """Return a violation of the clause LOOP if a run's last step is not its `result`, or None.

    The two may name their clusters differently: the labels [0, 0, 1] and [2, 2, 1] are the same
    result, as long as each row has the same mode in both. If the result has no modes, only the
    groups of rows are compared. In `last_step`, every row must have a label with a mode.
    """
    rule = "the last step must be the result"
    if result.mode_by_label:
        # This gives {label: mode} in the table's integer codes, which is the result's form too.
        step_modes = match_modes_to_labels(table, last_step.labels, last_step.modes)
        label_pairs = zip(last_step.labels, result.labels, strict=True)
        for row, (step_label, result_label) in enumerate(label_pairs):
            if step_modes[step_label] != result.mode_by_label[result_label]:
                message = f"{rule}, but it gives row {row} another mode than the result does"
                return Violation("LOOP", message)
    step_groups = sorted(group_rows_by_label(last_step.labels).values())
    result_groups = sorted(group_rows_by_label(result.labels).values())
    if step_groups != result_groups:
        return Violation("LOOP", f"{rule}, but it splits the rows in another way")
    return None


def _find_mode_limit(
    step_number: int, k: int | None, start_modes: Sequence[Codes] | None
) -> int | None:
    """Return the greatest number of modes that a step may have, or None for no limit.

    `k` is the number of clusters that was asked for, and `start_modes` are the modes that the run
    was told to start from. Each is None if the user did not give it.
    """
    if k is not None:
        return k
    if start_modes is None:
        return None
    if step_number == 0:
        return None  # its modes are compared with the start itself, which gives a clearer message
    return len(start_modes)  # a run cannot gain modes


def _find_wrong_start(
    table: DistanceTable, mode_by_label: ModesByLabel, start_modes: Sequence[Codes] | None
) -> str | None:
    """Return a message if step 0, whose modes are `mode_by_label`, does not use `start_modes`.

    Each starting mode must appear, in any order, and no mode more often than in the start. So equal
    modes may be merged: the start [A, A, B] allows [B, A], but not [A, A] or [A, B, B]. If
    `start_modes` is None, the start is unknown and any modes will do.
    """
    if start_modes is None:
        return None
    if len(mode_by_label) > len(start_modes):
        found = pluralize(len(mode_by_label), "mode")
        return f"step 0 has {found}, but the start has {len(start_modes)}"

    # An implementation may give one code to all values that no row has, so those become None here.
    # If no row has "p" or "q", the modes (a, p) and (a, q) are both compared as (a, None).
    expected = [table.blank_unused_codes(mode) for mode in start_modes]
    reported = [table.blank_unused_codes(mode) for mode in mode_by_label.values()]
    missing = set(expected) - set(reported)
    surplus = Counter(reported) - Counter(expected)
    for number, (mode, blanked) in enumerate(zip(start_modes, expected, strict=True)):
        if blanked in missing:
            values = short_repr(table.decode(mode))
            return f"starting mode {number}, {values}, is not among the modes of step 0"
    for mode, blanked in zip(mode_by_label.values(), reported, strict=True):
        if blanked in surplus:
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

        Each cluster that had rows needs a mode of its commonest values, normally under its old
        label. But if cluster 1 of 0, 1, 2 is empty, it may be dropped or moved to the end. Cluster
        2 then becomes cluster 1, so only the order of the modes shows which cluster each is for.
        """
        clusters = _list_nonempty_clusters(previous)
        if any(cluster.label not in new_modes for cluster in clusters):  # One was dropped.
            return self._find_fault_by_order(clusters, new_modes)

        # Labels are tried first, because pairing by order is slow if many clusters are empty.
        fault = self._find_fault_by_label(clusters, new_modes)
        had_empty_cluster = len(clusters) < len(previous.mode_by_label)
        if fault and had_empty_cluster:  # It may have been moved to the end.
            is_right_in_order = self._find_fault_by_order(clusters, new_modes) is None
            return None if is_right_in_order else fault
        return fault

    def _find_fault_by_label(self, clusters: list[_Cluster], modes: ModesByLabel) -> str | None:
        """Return a message on the first cluster whose label has a wrong mode for it, or None."""
        for cluster in clusters:
            if faults := self._describe_faults(cluster, modes[cluster.label]):
                return faults[0]
        return None

    def _find_fault_by_order(self, clusters: list[_Cluster], modes: ModesByLabel) -> str | None:
        """Pair clusters with modes in order, ignoring labels. Return the first fault, or None.

        Each cluster takes the next mode that is right for it. It may skip modes, which then belong
        to empty clusters, but must leave one for each later cluster. For the clusters [A, B] and
        the modes [x, y, z], A may take x or y. If A takes y, then B must take z.
        """
        if len(modes) < len(clusters):
            had_rows = pluralize(len(clusters), "cluster")
            return f"{had_rows} had rows, but only {len(modes)} kept a mode"
        unused_modes = list(modes.values())
        spare_count = len(modes) - len(clusters)
        for cluster in clusters:
            candidates = unused_modes[: spare_count + 1]
            skipped_count = self._find_index_of_right_mode(cluster, candidates)
            if skipped_count is None:
                faults_by_mode = [self._describe_faults(cluster, mode) for mode in candidates]
                return min(faults_by_mode, key=len)[0]  # the first fault of the least wrong mode
            spare_count -= skipped_count
            unused_modes = unused_modes[skipped_count + 1 :]
        return None

    def _find_index_of_right_mode(self, cluster: _Cluster, modes: list[Codes]) -> int | None:
        """Return the index of the first mode made of the cluster's commonest values, or None."""
        for index, mode in enumerate(modes):
            if not self._describe_faults(cluster, mode):
                return index
        return None

    def _describe_faults(self, cluster: _Cluster, mode: Codes) -> list[str]:
        """Return a message for each column in which `mode` has a wrong value for the cluster.

        Up to `cluster.max_lost_rows` of its rows may have been taken to fill empty clusters. A
        value is right if it would be a commonest one without those rows.
        """
        label, row_indexes, max_lost_rows = cluster
        # Most clusters soon stop changing, and the same cluster and mode need no second check.
        if self._last_passed_by_label.get(label) == (cluster, mode):
            return []
        faults = list(describe_wrong_values(self._table, label, row_indexes, mode, max_lost_rows))
        if not faults:
            self._last_passed_by_label[label] = (cluster, mode)
        return faults


def _list_nonempty_clusters(step: Clustering) -> list[_Cluster]:
    """Return the clusters that have rows after one step of a run, in the order of their modes.

    Before the next update, an implementation may move one row into each empty cluster, without
    recording the move. So each cluster's `max_lost_rows` is the number of empty clusters.
    """
    rows_by_label = group_rows_by_label(step.labels)
    empty_count = len(step.mode_by_label) - len(rows_by_label)
    return [
        _Cluster(label, rows_by_label[label], max_lost_rows=empty_count)
        for label in step.mode_by_label
        if label in rows_by_label
    ]
