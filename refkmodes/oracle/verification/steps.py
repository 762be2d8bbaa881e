"""Check a recorded run, whatever ties it met. Each *step* holds the modes that an assignment used
and the labels that it gave. Between two steps lies an update, which recomputes the modes.
An assignment or an update is a *half step*. The paper does not say what becomes of an empty
cluster, so its mode may stay, change at will or be dropped, and it may be given a row from
another cluster.
"""

from collections import Counter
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
    """Return the first thing that is wrong with a run, or None if the whole run is legal.

    The run must begin at `start_modes`, have at most `k` modes and end at `result`. The first
    two are None if unknown. A violation names its clause: EQ2 for unusable labels, THM1 for a
    wrong assignment, THM2 for a wrong update, and LOOP for a wrong beginning or end.
    """
    update_checker = _UpdateChecker(table)
    previous = None
    for number, step in enumerate(steps):
        if fault := _first(describe_bad_labels(step.labels, table.row_count)):
            return Violation("EQ2", f"step {number}: {fault}")
        current = Clustering(step.labels, match_modes_to_labels(table, step.labels, step.modes))
        if fault := _first(describe_unmatched_modes(current.labels, current.modes, k)):
            return Violation("EQ2", f"step {number}: {fault}")

        if previous is not None:
            if fault := update_checker.find_fault(previous, current.modes):
                return Violation("THM2", f"in the update before step {number}, {fault}")
        elif start_modes is not None:
            if fault := _find_fault_in_start(table, current.modes, start_modes):
                return Violation("LOOP", fault)
            if k is None:
                k = len(start_modes)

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
        # The rows and the mode with which each label last passed. Most clusters soon stop
        # changing, and then need not be counted again.
        self._last_passed: dict[Hashable, tuple[list[int], Codes]] = {}

    def find_fault(self, previous: Clustering, new_modes: ModesByLabel) -> str | None:
        """Return a message unless `new_modes` is a legal update of the clusters of `previous`."""
        rows_by_label = group_rows_by_label(previous.labels)
        filled = {label: rows_by_label[label] for label in previous.modes if label in rows_by_label}
        if len(new_modes) < len(filled):
            return (
                f"{pluralize(len(filled), 'cluster')} had rows, "
                f"but only {len(new_modes)} kept a mode"
            )
        # Each empty cluster may have taken a row from another, and so changed its counts by 1.
        empty_count = len(previous.modes) - len(filled)

        if len(new_modes) >= len(previous.modes) and set(filled).issubset(new_modes):
            mode_by_old_label = new_modes
        else:  # the clusters were renamed, so pair them by position
            mode_by_old_label = dict(zip(filled, new_modes.values(), strict=False))
        for label, rows in filled.items():
            fault = self._find_wrong_value(label, rows, mode_by_old_label[label], empty_count)
            if fault is None:
                continue
            if empty_count and self._fit_in_order(filled, new_modes.values(), empty_count):
                return None
            return fault
        return None

    def _fit_in_order(
        self, rows_by_label: dict[Hashable, list[int]], modes: Iterable[Codes], tolerance: int
    ) -> bool:
        """Return whether skipping some of `modes` leaves a right mode for each cluster, in order.

        This allows for empty clusters that were dropped or moved: that renumbers the other
        clusters but keeps their order. A mode's value may trail by `tolerance` rows.
        """
        remaining_modes = iter(modes)
        for label, rows in rows_by_label.items():
            for mode in remaining_modes:
                if self._find_wrong_value(label, rows, mode, tolerance) is None:
                    break
            else:
                return False
        return True

    def _find_wrong_value(
        self, label: Hashable, rows: list[int], mode: Codes, tolerance: int
    ) -> str | None:
        """Return a message if `mode` lacks a commonest value of the cluster `label`, or else None.

        The cluster consists of `rows`. A value of the mode may trail by `tolerance` rows.
        """
        if self._last_passed.get(label) == (rows, mode):
            return None
        fault = _first(describe_wrong_values(self._table, label, rows, mode, tolerance))
        if fault is None and tolerance == 0:
            self._last_passed[label] = (rows, mode)
        return fault


def _find_difference(last_step: Clustering, result: Clustering) -> str | None:
    """Return how the last step differs from the result, or None if only the labels' names do.

    A result without modes is compared by its groups of rows alone.
    """
    pair_per_row = list(zip(last_step.labels, result.labels, strict=True))
    label_pairs = dict.fromkeys(pair_per_row)
    if result.modes:
        for step_label, result_label in label_pairs:
            if last_step.modes[step_label] != result.modes[result_label]:
                row = pair_per_row.index((step_label, result_label))
                return f"it gives row {row} another mode than the result does"
    labels_pair_one_to_one = (
        len(label_pairs) == len(set(last_step.labels)) == len(set(result.labels))
    )
    if not labels_pair_one_to_one:
        return "it splits the rows in another way"
    return None


def _first(messages: Iterator[str]) -> str | None:
    return next(messages, None)
