"""Check a recorded run, whatever ties it met. Each *step* holds the modes that an assignment used
and the labels that it gave. Between two steps lies an update, which recomputes the modes.
An assignment or an update is a *half step*. The paper does not say what becomes of an empty
cluster, so its mode may stay, change at will or be dropped, and it may be given a row from
another cluster. A `Clustering` holds the label of each row, and the mode of each label.
"""

from collections import Counter, deque
from collections.abc import Hashable, Iterable, Iterator, Sequence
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


def find_wrong_half_step(
    table: DistanceTable,
    steps: Sequence[Step],
    result: Clustering,
    start_modes: Sequence[Codes] | None,
    k: int | None,
) -> Violation | None:
    """Return the first thing that is wrong with a run of one or more steps, or None if it is legal.

    The run must begin at `start_modes` (None if unknown), have at most `k` modes (None if
    unknown) and end at `result`. A violation names its clause: EQ2 for unusable labels, THM1 for
    a wrong assignment, THM2 for a wrong update, and LOOP for a wrong beginning or end.
    """
    update_checker = _UpdateChecker(table)
    max_mode_count = k
    previous = None
    for number, step in enumerate(steps):
        if fault := _first(describe_bad_labels(step.labels, table.row_count)):
            return Violation("EQ2", f"step {number}: {fault}")
        current = Clustering(step.labels, match_modes_to_labels(table, step.labels, step.modes))
        if fault := _first(describe_unmatched_modes(current.labels, current.modes, max_mode_count)):
            return Violation("EQ2", f"step {number}: {fault}")

        # The modes of step 0 come from the start, and those of a later step from an update.
        if number == 0 and start_modes is not None:
            if fault := _find_fault_in_start(table, current.modes, start_modes):
                return Violation("LOOP", fault)
            max_mode_count = k or len(start_modes)  # the start tells k, if it was unknown
        if previous is not None and (fault := update_checker.find_fault(previous, current.modes)):
            return Violation("THM2", f"in the update before step {number}, {fault}")

        if fault := _find_fault_in_assignment(table, current):
            return Violation("THM1", f"in the assignment of step {number}, {fault}")
        previous = current

    if fault := _find_difference(last_step=current, result=result):
        return Violation("LOOP", f"the last step must be the result, but {fault}")
    return None


def _find_fault_in_start(
    table: DistanceTable, first_modes: ModesByLabel, start_modes: Sequence[Codes]
) -> str | None:
    """Return a message unless the modes of step 0 are `start_modes`, in any order.

    Equal starting modes may have been merged. Values that no row has all count as the same,
    since an implementation may well give them all one code.
    """
    if len(first_modes) > len(start_modes):
        return (
            f"step 0 has {pluralize(len(first_modes), 'mode')}, "
            f"but the start has {len(start_modes)}"
        )
    found_modes = {table.blank_unused_codes(mode) for mode in first_modes.values()}
    for number, mode in enumerate(start_modes):
        if table.blank_unused_codes(mode) not in found_modes:
            values = short_repr(table.decode(mode))
            return f"starting mode {number}, {values}, is not among the modes of step 0"
    return None


def _find_fault_in_assignment(table: DistanceTable, step: Clustering) -> str | None:
    """Return a message on the first row that `step` did not assign to a nearest mode, if any.

    A row that is alone in its cluster is excused: it may have been put there to fill it.
    """
    cluster_sizes = Counter(step.labels)
    for row, message in find_misplaced_rows(table, step.labels, step.modes):
        if cluster_sizes[step.labels[row]] > 1:
            return message
    return None


class _UpdateChecker:
    """Checks that each update of one run gives every cluster a mode of commonest values."""

    def __init__(self, table: DistanceTable) -> None:
        self._table = table
        # The rows, the mode and the tolerance with which each label last passed.
        self._last_passed: dict[Hashable, tuple[list[int], Codes, int]] = {}

    def find_fault(self, previous: Clustering, new_modes: ModesByLabel) -> str | None:
        """Return a message unless each non-empty cluster of `previous` has a right new mode.

        A right mode consists of commonest values. But each empty cluster may have taken a row
        from another one first, so for each of them a value may be one row short of the commonest.
        """
        rows_by_label = _list_nonempty_clusters(previous)
        if len(new_modes) < len(rows_by_label):
            return (
                f"{pluralize(len(rows_by_label), 'cluster')} had rows, "
                f"but only {len(new_modes)} kept a mode"
            )
        empty_count = len(previous.modes) - len(rows_by_label)
        mode_by_old_label = _match_new_modes(list(rows_by_label), empty_count, new_modes)
        fault = self._find_wrong_mode(rows_by_label, mode_by_old_label, tolerance=empty_count)
        if fault is None or empty_count == 0:
            return fault
        # Dropping or moving an empty cluster renumbers the others, so the match may be to blame.
        fit_otherwise = self._fit_in_order(rows_by_label, new_modes.values(), tolerance=empty_count)
        return None if fit_otherwise else fault

    def _find_wrong_mode(
        self, rows_by_label: dict[Hashable, list[int]], modes: ModesByLabel, tolerance: int
    ) -> str | None:
        """Return a message on the first cluster whose mode lacks a commonest value, or else None.

        A value that is at most `tolerance` rows short of the commonest is good enough.
        """
        for label, rows in rows_by_label.items():
            if fault := self._find_wrong_value(label, rows, modes[label], tolerance):
                return fault
        return None

    def _fit_in_order(
        self, rows_by_label: dict[Hashable, list[int]], modes: Iterable[Codes], tolerance: int
    ) -> bool:
        """Return whether skipping some of `modes` leaves a right mode for each cluster, in order.

        A mode is right if each of its values is at most `tolerance` rows short of the commonest.
        """
        unmatched_clusters = deque(rows_by_label.items())
        for mode in modes:
            label, rows = unmatched_clusters[0]
            if self._find_wrong_value(label, rows, mode, tolerance) is None:
                unmatched_clusters.popleft()
            if not unmatched_clusters:
                return True
        return False

    def _find_wrong_value(
        self, label: Hashable, rows: list[int], mode: Codes, tolerance: int
    ) -> str | None:
        """Return a message if `mode` lacks a commonest value of `rows`, the cluster `label`.

        A value that is at most `tolerance` rows short of the commonest is good enough. Most
        clusters soon stop changing, so one that is the same as when it last passed is not counted.
        """
        if self._last_passed.get(label) == (rows, mode, tolerance):
            return None
        fault = _first(describe_wrong_values(self._table, label, rows, mode, tolerance))
        if fault is None:
            self._last_passed[label] = (rows, mode, tolerance)
        return fault


def _list_nonempty_clusters(step: Clustering) -> dict[Hashable, list[int]]:
    """Return {label: row indexes} for the clusters that have rows, in the order of their modes."""
    rows_by_label = group_rows_by_label(step.labels)
    return {label: rows_by_label[label] for label in step.modes if label in rows_by_label}


def _match_new_modes(
    old_labels: list[Hashable], empty_count: int, new_modes: ModesByLabel
) -> ModesByLabel:
    """Return the mode that an update gave to each of `old_labels`, the clusters that had rows.

    There were also `empty_count` clusters without rows. If the update dropped or renamed any
    cluster, the labels cannot be trusted, and the modes are matched by position.
    """
    none_was_dropped = len(new_modes) >= len(old_labels) + empty_count
    none_was_renamed = set(old_labels).issubset(new_modes)
    if none_was_dropped and none_was_renamed:
        return new_modes
    return dict(zip(old_labels, new_modes.values(), strict=False))


def _find_difference(last_step: Clustering, result: Clustering) -> str | None:
    """Return how the last step differs from the result, or None if only the labels' names do.

    A result without modes is compared by its groups of rows alone.
    """
    pair_per_row = list(zip(last_step.labels, result.labels, strict=True))
    distinct_pairs = list(dict.fromkeys(pair_per_row))  # in the order of their first rows
    if result.modes:
        for step_label, result_label in distinct_pairs:
            if last_step.modes[step_label] != result.modes[result_label]:
                row = pair_per_row.index((step_label, result_label))
                return f"it gives row {row} another mode than the result does"
    # A label that is in two of the pairs names a cluster that the other side divides.
    divides_a_step_cluster = len(distinct_pairs) > len(set(last_step.labels))
    divides_a_result_cluster = len(distinct_pairs) > len(set(result.labels))
    if divides_a_step_cluster or divides_a_result_cluster:
        return "it splits the rows in another way"
    return None


def _first(messages: Iterator[str]) -> str | None:
    return next(messages, None)
