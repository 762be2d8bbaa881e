"""Plain k-modes loops, in which a suspected mistake is replayed to see if it gives a wrong reply.
Their *tie habits* say how ties are broken. They only suggest a cause: no verdict rests on them.
"""

from collections import Counter
from collections.abc import Callable, Iterable, Sequence
from operator import ne
from typing import NamedTuple, TypeAlias

from refkmodes.oracle.cases.case import Shape
from refkmodes.oracle.conformance.causes.observation import Observation, Row
from refkmodes.oracle.conformance.causes.tie_habits import TieHabits, ValueTie
from refkmodes.oracle.conformance.judge.whole_run import renumber_labels

_NO_CLUSTER = -1  # the label of a row that an online run has not reached yet

# Takes the labels of every assignment so far and one cluster's label, and returns the indexes of
# the rows whose values are counted for that cluster's mode.
RowChooser: TypeAlias = Callable[[list[list[int]], int], list[int]]


class TooMuchWorkError(Exception):
    """A replay was given up. Its table may be large, or its mistake may keep it from ending."""


class State(NamedTuple):
    """The labels and the modes after one assignment or one update."""

    labels: list[int]
    modes: list[Row]

    def matches(self, observed: Observation) -> bool:
        """Return whether this is the observed result, apart from the numbering of the clusters."""
        row_modes = [self.modes[label] for label in self.labels]
        same_partition = renumber_labels(self.labels) == renumber_labels(observed.labels)
        return row_modes == observed.row_modes and same_partition

    def compute_cost(self, rows: list[Row]) -> int:
        """Return the sum of the distances from the rows to the modes of their clusters."""
        row_modes = [self.modes[label] for label in self.labels]
        return sum(map(count_mismatches, rows, row_modes))


def find_members(assignments: list[list[int]], label: int) -> list[int]:
    """Return the indexes of the rows that have this label in the latest of the `assignments`."""
    return [index for index, other in enumerate(assignments[-1]) if other == label]


def count_mismatches(row: Iterable[object], mode: Iterable[object]) -> int:
    """Return the distance of the paper: the number of columns in which the two differ."""
    return sum(map(ne, row, mode))


class Replay:
    """One run on a table. It notes whether its outcome could depend on an open choice.

    Attributes:
        states: The states that the run went through. The last one is its result.
        work: Roughly the number of cells that it has compared or counted.
        met_tie: Whether its tie habits were ever needed.
        met_empty_cluster: Whether an assignment left a cluster without rows. It keeps its mode.
    """

    def __init__(self, rows: list[Row], habits: TieHabits, max_work: int) -> None:
        """Prepare a run that raises TooMuchWorkError once its `work` exceeds `max_work`."""
        self._max_work = max_work
        self._rows = rows
        self._columns = list(zip(*rows, strict=True))
        self._habits = habits
        self.states: list[State] = []
        self.work = 0
        self.met_tie = False
        self.met_empty_cluster = False

    def run_batch(self, modes: list[Row], choose_rows: RowChooser = find_members) -> None:
        """Assign all rows and update all modes in turn, from `modes` until the labels repeat.

        `choose_rows` picks the rows whose values an update counts for a cluster. By default those
        are its members. The states at even indexes follow an assignment, and the others an update.
        """
        assignments = [self._assign(modes, [None] * len(self._rows))]
        self.states.append(State(assignments[-1], modes))
        while True:
            labels = assignments[-1]
            modes = [
                self._fit_mode(choose_rows(assignments, label), mode)
                for label, mode in enumerate(modes)
            ]
            assignments.append(self._assign(modes, labels))
            self.states += [State(labels, modes), State(assignments[-1], modes)]
            if assignments[-1] == labels:
                return

    def run_online(self, start_modes: list[Row], *, opens_in_batch: bool) -> None:
        """Move one row at a time, and update the modes of both its clusters at once.

        With `opens_in_batch`, one whole assignment and update come first, as in most packages.
        """
        modes = list(start_modes)
        labels = [_NO_CLUSTER] * len(self._rows)
        if opens_in_batch:
            labels = self._assign(modes, [None] * len(self._rows))
            for label, mode in enumerate(start_modes):
                modes[label] = self._fit_mode(find_members([labels], label), mode)
        while True:
            labels_before = list(labels)
            for index, row in enumerate(self._rows):
                old_label = labels[index]
                labels[index] = self._pick_label(row, modes, old_label)
                if labels[index] == old_label:
                    continue
                for label in {old_label, labels[index]} - {_NO_CLUSTER}:
                    modes[label] = self._fit_mode(find_members([labels], label), modes[label])
            if labels == labels_before:
                break
        self.states.append(State(labels, modes))

    def _assign(self, modes: list[Row], old_labels: Sequence[int | None]) -> list[int]:
        pairs = zip(self._rows, old_labels, strict=True)
        labels = [self._pick_label(row, modes, old_label) for row, old_label in pairs]
        if len(set(labels)) < len(modes):
            self.met_empty_cluster = True
        return labels

    def _pick_label(self, row: Row, modes: list[Row], old_label: int | None) -> int:
        """Return the label of a mode that is nearest to the row."""
        self._add_work(row_count=1, mode_count=len(modes))
        distances = [count_mismatches(row, mode) for mode in modes]
        least = min(distances)
        nearest = [label for label, distance in enumerate(distances) if distance == least]
        if len(nearest) > 1:
            self.met_tie = True
        return self._habits.pick_cluster(nearest, old_label)

    def _fit_mode(self, row_indexes: list[int], old_mode: Row) -> Row:
        """Return a commonest value of these rows for each column, or `old_mode` without rows."""
        if not row_indexes:
            return old_mode
        # Counting a value takes about as long as comparing it with two modes.
        self._add_work(row_count=len(row_indexes), mode_count=2)
        members = [self._rows[index] for index in row_indexes]
        mode = []
        for column_index, values in enumerate(zip(*members, strict=True)):
            counts = Counter(values)
            top_count = max(counts.values())
            commonest = [value for value in counts if counts[value] == top_count]
            if len(commonest) == 1:
                mode.append(commonest[0])
                continue
            self.met_tie = True
            tie = ValueTie(values, self._columns[column_index])
            mode.append(self._habits.pick_value(commonest, old_mode[column_index], tie))
        return tuple(mode)

    def _add_work(self, row_count: int, mode_count: int) -> None:
        """Count the work of comparing so many rows with so many modes, up to the limit."""
        self.work += Shape(row_count, len(self._columns), mode_count).work
        if self.work > self._max_work:
            raise TooMuchWorkError
