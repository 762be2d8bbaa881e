"""Plain k-modes loops, in which a suspected mistake is replayed to see if it gives a wrong reply.
A replay breaks ties by a set of rules, its `TieHabits`. A `State` is the labels and the modes after
one assignment or one update.

A replay only suggests a cause: it judges nothing.
"""

from collections.abc import Callable, Iterable
from operator import ne
from statistics import multimode
from typing import NamedTuple, TypeAlias

from refkmodes.oracle.cases.case import Shape
from refkmodes.oracle.conformance.causes.observation import Observation, Row
from refkmodes.oracle.conformance.causes.tie_habits import TieHabits, ValueTie
from refkmodes.oracle.conformance.judge.whole_run import renumber_labels

_NO_CLUSTER = -1  # the label of a row that has not been assigned yet
# Counting a value takes about as long as comparing it with this many modes.
_COMPARISONS_PER_COUNTED_VALUE = 2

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


def find_members(labels: list[int], label: int) -> list[int]:
    """Return the indexes of the rows that have this label."""
    return [index for index, other in enumerate(labels) if other == label]


def choose_current_members(label_history: list[list[int]], label: int) -> list[int]:
    """Return the rows that a correct update counts: the cluster's, after the latest assignment."""
    return find_members(label_history[-1], label)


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
        """Prepare a run on `rows`, which may compare about `max_work` cells before it gives up."""
        self._max_work = max_work
        self._rows = rows
        self._columns = list(zip(*rows, strict=True))
        self._habits = habits
        self.states: list[State] = []
        self.work = 0
        self.met_tie = False
        self.met_empty_cluster = False

    def run_batch(
        self, start_modes: list[Row], choose_rows: RowChooser = choose_current_members
    ) -> None:
        """Assign all rows, then update all modes and assign again until no label changes.

        A state is appended to `self.states` after each assignment and each update.

        `choose_rows` picks the rows from which a cluster's mode is computed. Pass a wrong one to
        replay a mistake. A mistake may make the loop cycle, and then TooMuchWorkError ends the run.
        """
        modes = start_modes
        labels = self._assign(modes, old_labels=[_NO_CLUSTER] * len(self._rows))
        label_history = [labels]
        self.states.append(State(labels, modes))
        while True:
            modes = [
                self._fit_mode(choose_rows(label_history, label), old_mode)
                for label, old_mode in enumerate(modes)
            ]
            self.states.append(State(labels, modes))
            old_labels = labels
            labels = self._assign(modes, old_labels)
            label_history.append(labels)
            self.states.append(State(labels, modes))
            if labels == old_labels:
                return

    def run_online(self, start_modes: list[Row], *, starts_with_batch_step: bool) -> None:
        """Move the rows one at a time, updating the modes at once, until a whole pass moves none.

        With `starts_with_batch_step`, one whole assignment and update come first, as in most
        packages. Only the final state is added to `self.states`.
        """
        modes = start_modes
        labels = [_NO_CLUSTER] * len(self._rows)
        if starts_with_batch_step:
            labels = self._assign(modes, labels)
            modes = [
                self._fit_mode(find_members(labels, label), old_mode)
                for label, old_mode in enumerate(modes)
            ]
        old_labels = None
        while labels != old_labels:
            old_labels = labels
            labels, modes = self._move_each_row(old_labels, modes)
        self.states.append(State(labels, modes))

    def _move_each_row(self, old_labels: list[int], old_modes: list[Row]) -> State:
        """Move each row in turn to a nearest mode, and return the new labels and modes.

        Each move at once updates the modes of the clusters that the row joins and leaves.
        """
        labels = list(old_labels)
        modes = list(old_modes)
        for index, old_label in enumerate(old_labels):
            new_label = self._pick_label(self._rows[index], modes, old_label)
            if new_label == old_label:
                continue
            labels[index] = new_label
            modes[new_label] = self._fit_mode(find_members(labels, new_label), modes[new_label])
            if old_label != _NO_CLUSTER:
                modes[old_label] = self._fit_mode(find_members(labels, old_label), modes[old_label])
        return State(labels, modes)

    def ends_at(self, observed: Observation) -> bool:
        """Return whether the final labels and modes are the observed ones."""
        return self.states[-1].matches(observed)

    @property
    def assignment_indexes(self) -> range:
        """The indexes of the states that follow an assignment, in a run by `run_batch`."""
        return range(0, len(self.states), 2)

    @property
    def update_indexes(self) -> range:
        """The indexes of the states that follow an update, in a run by `run_batch`."""
        return range(1, len(self.states), 2)

    def compute_costs(self) -> list[int]:
        """Return the cost of each of the run's states."""
        return [state.compute_cost(self._rows) for state in self.states]

    def _assign(self, modes: list[Row], old_labels: list[int]) -> list[int]:
        pairs = zip(self._rows, old_labels, strict=True)
        labels = [self._pick_label(row, modes, old_label) for row, old_label in pairs]
        self.met_empty_cluster |= len(set(labels)) < len(modes)
        return labels

    def _pick_label(self, row: Row, modes: list[Row], old_label: int) -> int:
        """Return the label of a mode that is nearest to the row. A tie sets `self.met_tie`.

        `old_label` is the row's current label, or _NO_CLUSTER at the start. Some tie habits keep a
        tied row in its current cluster.
        """
        self._add_work(row_count=1, comparisons_per_row=len(modes))
        distances = [count_mismatches(row, mode) for mode in modes]
        least = min(distances)
        nearest = [label for label, distance in enumerate(distances) if distance == least]
        self.met_tie |= len(nearest) > 1
        return self._habits.pick_cluster(nearest, old_label)

    def _fit_mode(self, row_indexes: list[int], old_mode: Row) -> Row:
        """Return a commonest value of these rows for each column, or `old_mode` without rows.

        A tie sets `self.met_tie`, and the tie habits choose the value. Some habits keep the value
        of `old_mode`, and some go by the order of the values in the cluster or in the whole table.
        """
        if not row_indexes:
            return old_mode
        self._add_work(len(row_indexes), comparisons_per_row=_COMPARISONS_PER_COUNTED_VALUE)
        members = [self._rows[index] for index in row_indexes]
        mode = []
        for column_index, values in enumerate(zip(*members, strict=True)):
            commonest = multimode(values)
            if len(commonest) == 1:
                mode.append(commonest[0])
                continue
            self.met_tie = True
            tie = ValueTie(cluster_values=values, table_values=self._columns[column_index])
            mode.append(self._habits.pick_value(commonest, old_mode[column_index], tie))
        return tuple(mode)

    def _add_work(self, row_count: int, comparisons_per_row: int) -> None:
        """Count the work of comparing rows with modes. Raise TooMuchWorkError above the limit."""
        self.work += Shape(row_count, len(self._columns), k=comparisons_per_row).work
        if self.work > self._max_work:
            raise TooMuchWorkError
