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


class _IllegalRunError(Exception):
    """Ends the check of a run at its first fault."""

    def __init__(self, clause: str, message: str) -> None:
        super().__init__(message)
        self.violation = Violation(clause, message)


def find_wrong_half_step(
    table: DistanceTable,
    steps: Sequence[Step],
    result: Clustering,
    start_modes: Sequence[Codes] | None,
    k: int | None,
) -> Violation | None:
    """Return the first thing that is wrong with a run of one or more steps, or None if it is legal.

    The run must begin at `start_modes` (None if unknown), have at most `k` modes (None if
    unknown) and end at `result`.
    """
    try:
        last_step = _check_half_steps(table, steps, start_modes, k)
    except _IllegalRunError as error:
        return error.violation
    if fault := _find_difference(last_step, result):
        return Violation("LOOP", f"the last step must be the result, but {fault}")
    return None


def _check_half_steps(
    table: DistanceTable, steps: Sequence[Step], start_modes: Sequence[Codes] | None, k: int | None
) -> Clustering:
    """Raise _IllegalRunError at the first illegal half step, or else return the last step.

    The last step comes back with its modes in integer codes. Step 0 must use `start_modes`, and no
    step may have more than `k` modes. Either is None if unknown.
    """
    current = _code_step(table, steps[0], number=0, k=k)
    if start_modes is not None:
        _check_start(table, current.modes, start_modes)
    _check_assignment(table, current, number=0)

    max_modes = k
    if k is None and start_modes is not None:  # a run cannot gain modes after its start
        max_modes = len(start_modes)
    update_checker = _UpdateChecker(table)
    for number in range(1, len(steps)):
        previous = current
        current = _code_step(table, steps[number], number, k=max_modes)
        if fault := update_checker.find_fault(previous, current.modes):
            raise _IllegalRunError("THM2", f"in the update before step {number}, {fault}")
        _check_assignment(table, current, number)
    return current


def _code_step(table: DistanceTable, step: Step, number: int, k: int | None) -> Clustering:
    """Return the step's labels, with the coded mode of each. `number` is its index in the run.

    Raises _IllegalRunError if a row lacks a label or a mode, or there are more than `k` modes.
    """
    if fault := next(describe_bad_labels(step.labels, table.row_count), None):
        raise _IllegalRunError("EQ2", f"step {number}: {fault}")
    modes = match_modes_to_labels(table, step.labels, step.modes)
    if fault := next(describe_unmatched_modes(step.labels, modes, k), None):
        raise _IllegalRunError("EQ2", f"step {number}: {fault}")
    return Clustering(step.labels, modes)


def _check_start(
    table: DistanceTable, first_modes: ModesByLabel, start_modes: Sequence[Codes]
) -> None:
    """Raise _IllegalRunError unless `first_modes`, those of step 0, are `start_modes` in any order.

    Equal starting modes may have been merged. Values that no row has all count as the same,
    since an implementation may well give them all one code.
    """
    if len(first_modes) > len(start_modes):
        found = pluralize(len(first_modes), "mode")
        raise _IllegalRunError("LOOP", f"step 0 has {found}, but the start has {len(start_modes)}")
    used_counts = Counter(map(table.blank_unused_codes, first_modes.values()))
    start_counts = Counter(map(table.blank_unused_codes, start_modes))
    for number, mode in enumerate(start_modes):
        if table.blank_unused_codes(mode) not in used_counts:
            values = short_repr(table.decode(mode))
            message = f"starting mode {number}, {values}, is not among the modes of step 0"
            raise _IllegalRunError("LOOP", message)
    surplus = used_counts - start_counts
    for mode in first_modes.values():
        if table.blank_unused_codes(mode) in surplus:
            values = short_repr(table.decode(mode))
            message = f"step 0 has the mode {values} more often than the start has"
            raise _IllegalRunError("LOOP", message)


def _check_assignment(table: DistanceTable, step: Clustering, number: int) -> None:
    """Raise _IllegalRunError if `step` did not put every row in the cluster of a nearest mode.

    `number` is the step's index in the run. A row that is alone in its cluster is excused: it may
    have been put there to fill it.
    """
    cluster_sizes = Counter(step.labels)
    for row, message in find_misplaced_rows(table, step.labels, step.modes):
        if cluster_sizes[step.labels[row]] > 1:
            raise _IllegalRunError("THM1", f"in the assignment of step {number}, {message}")


class _UpdateChecker:
    """Checks that each update of one run gives every cluster a mode of commonest values."""

    def __init__(self, table: DistanceTable) -> None:
        self._table = table
        self._last_passed_by_label: dict[Hashable, tuple[_Cluster, Codes]] = {}

    def find_fault(self, previous: Clustering, new_modes: ModesByLabel) -> str | None:
        """Return what is wrong with `new_modes` as the update after the step `previous`, or None.

        Each cluster that had rows needs a new mode of their commonest values, under its old label.
        But dropping or moving an empty cluster renumbers the others, and then only order counts.
        """
        clusters = _list_nonempty_clusters(previous)
        if len(new_modes) < len(clusters):
            had_rows = pluralize(len(clusters), "cluster")
            return f"{had_rows} had rows, but only {len(new_modes)} kept a mode"
        if any(cluster.label not in new_modes for cluster in clusters):  # surely renumbered
            return self._find_fault_in_order(clusters, new_modes)

        for cluster in clusters:
            if faults := self._list_faults(cluster, new_modes[cluster.label]):
                may_be_renumbered = len(clusters) < len(previous.modes)  # one was empty
                if may_be_renumbered and self._find_fault_in_order(clusters, new_modes) is None:
                    return None
                return faults[0]
        return None

    def _find_fault_in_order(self, clusters: list[_Cluster], modes: ModesByLabel) -> str | None:
        """Return None if `modes` has a right mode for each cluster in order, or else a message.

        Labels are ignored. There are at least as many modes as clusters, and the spare ones may be
        skipped. For clusters A and B, the modes [A's, other, B's] pass, and [B's, A's] do not.
        """
        remaining_modes = iter(modes.values())
        spare_count = len(modes) - len(clusters)
        for cluster in clusters:
            faults_by_tried_mode = []
            while faults := self._list_faults(cluster, next(remaining_modes)):
                faults_by_tried_mode.append(faults)
                if spare_count == 0:
                    faults_of_closest_mode = min(faults_by_tried_mode, key=len)
                    return faults_of_closest_mode[0]
                spare_count -= 1
        return None

    def _list_faults(self, cluster: _Cluster, mode: Codes) -> list[str]:
        """Return a message for each column in which `mode` lacks a commonest value of `cluster`.

        A value that is at most `cluster.tolerance` rows short of the commonest is good enough.
        Most clusters soon stop changing, so each label's last passing check is cached.
        """
        label, rows, tolerance = cluster
        if self._last_passed_by_label.get(label) == (cluster, mode):
            return []
        faults = list(describe_wrong_values(self._table, label, rows, mode, tolerance))
        if not faults:
            self._last_passed_by_label[label] = (cluster, mode)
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


def _find_difference(last_step: Clustering, result: Clustering) -> str | None:
    """Return how the last step differs from the result, or None if only the labels' names do.

    A result without modes is compared by its groups of rows alone.
    """
    if result.modes:
        label_pairs = zip(last_step.labels, result.labels, strict=True)
        for row, (step_label, result_label) in enumerate(label_pairs):
            if last_step.modes[step_label] != result.modes[result_label]:
                return f"it gives row {row} another mode than the result does"
    step_groups = sorted(group_rows_by_label(last_step.labels).values())
    result_groups = sorted(group_rows_by_label(result.labels).values())
    if step_groups != result_groups:
        return "it splits the rows in another way"
    return None
