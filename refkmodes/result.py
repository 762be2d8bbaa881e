"""`Result`, which a run returns, and its parts `OpenChoices` and `Trace`."""

from __future__ import annotations

from collections.abc import Hashable
from dataclasses import dataclass, field, replace
from typing import TYPE_CHECKING, Any, Generic

from refkmodes._input.annotations import RowOrRows, V
from refkmodes._input.values import EncodedTable
from refkmodes._run.engines import EngineName
from refkmodes._run.problem import Run
from refkmodes.paper.alternation import Assignment, Update
from refkmodes.paper.farthest import Pick
from refkmodes.paper.ties import Ties

if TYPE_CHECKING:
    from refkmodes._input.tables import Table
    from refkmodes._run.prediction import NewRows


@dataclass(frozen=True)
class OpenChoices:
    """How often a run met each choice that the paper leaves open.

    It is false if the run met none. Every correct implementation must then reach the same result
    from the same start.

    Attributes:
        row: How many seed rows were picked from several equally good rows.
        cluster: How often a row had several nearest modes, summed over the assignments.
        value: How often a column of a cluster had several most frequent values, summed over the
            updates.
        empty: How many clusters were empty, summed over the assignments.

    Example:
        >>> from refkmodes import cluster
        >>> cluster([["tea"], ["tea"], ["cola"], ["cola"]], 1).open_choices
        OpenChoices(row=1, cluster=0, value=1, empty=0)
    """

    row: int = 0
    cluster: int = 0
    value: int = 0
    empty: int = 0

    def __bool__(self) -> bool:
        """Return whether the run met any open choice."""
        return any((self.row, self.cluster, self.value, self.empty))


@dataclass(frozen=True)
class Trace:
    """Every step of a run, in the data's own values. `cluster(..., trace=True)` records it.

    Attributes:
        picks: One `Pick` for each seed: its `row`, the `merits` (score or distance) of every
            row, and the `best` rows that it was chosen from. Empty for given starting modes.
        steps: The opening `Assignment` of rows to modes, then an `Update` of the modes and an
            `Assignment` for each iteration. Each has the `labels`, `modes` and `cost` after it,
            and what was `tied`.

    Example:
        >>> from refkmodes import cluster
        >>> rows = [["tea", "cash"], ["tea", "cash"], ["cola", "card"], ["juice", "card"]]
        >>> trace = cluster(rows, 2, trace=True).trace
        >>> [pick.row for pick in trace.picks]
        [0, 2]
        >>> [type(step).__name__ for step in trace.steps]
        ['Assignment', 'Update', 'Assignment']
    """

    picks: list[Pick]
    steps: list[Assignment | Update]


@dataclass(frozen=True)
class Result(Generic[V]):
    """A clustering, as `cluster` returns it.

    Every row is in the cluster of a nearest mode, whether or not the run converged. After swaps,
    `iterations`, `costs` and the steps of `trace` describe the last swap that lowered the cost.

    Attributes:
        labels: The cluster of each row, from 0 to k - 1.
        modes: The centre of each cluster, as a tuple of the data's own values.
        cost: The number of cells that differ from the mode of their row's cluster.
        seeds: The indexes of the rows that started the clusters, or None if starting modes
            were given.
        iterations: The number of iterations. Each updates the modes and then assigns the rows.
        converged: Whether the labels stopped changing. Only `max_iter` can make it false.
        costs: The cost after the opening assignment, and after every update and assignment.
        open_choices: How many ties and empty clusters the run met.
        ties: The rules that broke the ties.
        columns: The names of the columns, or None if the table had none.
        trace: Every step of the run if `trace=True` was passed, and otherwise None.
        swap_costs: The cost before the swaps, and after each swap that lowered it. Empty if no
            swaps were asked for.

    Example:
        >>> from refkmodes import cluster
        >>> rows = [{"drink": "tea"}, {"drink": "tea"}, {"drink": "cola"}]
        >>> result = cluster(rows, 2)
        >>> result.labels
        [0, 0, 1]
        >>> result.columns
        ['drink']
        >>> result.modes[result.labels[2]]
        ('cola',)
    """

    labels: list[int]
    modes: list[tuple[V, ...]]
    cost: int
    seeds: list[int] | None
    iterations: int
    converged: bool
    costs: list[int]
    open_choices: OpenChoices
    ties: Ties
    columns: list[Hashable] | None = None
    trace: Trace | None = field(default=None, repr=False)
    # Fields from here on need a default, which is what an older pickle gets.
    swap_costs: tuple[int, ...] = ()
    # The distinct values of each column, by which `predict` notices a column that is all new.
    _domains: list[list[V]] | None = field(default=None, repr=False, compare=False)

    def predict(self, rows: RowOrRows) -> list[int]:
        """Assign new rows to the clusters, without changing the modes.

        A value that the clustered data did not have matches no mode. A column that holds only
        such values gets a warning if there are at least 8 rows, or if its type has changed, as
        from numbers to text.

        Args:
            rows: A table in any form that `cluster` takes, or one row alone. Columns are matched
                by name if both tables have names, and otherwise by position.

        Returns:
            For each row, the label of a nearest mode.

        Raises:
            InputError: If the rows are invalid, or lack the columns of the clustered data.

        Example:
            >>> from refkmodes import cluster
            >>> result = cluster([["tea", "cash"], ["tea", "cash"], ["cola", "card"]], 2)
            >>> result.predict([["cola", "voucher"], ["tea", "cash"]])
            [1, 0]
        """
        from refkmodes._input.tables import as_new_rows  # here, so that the command starts quickly

        table = as_new_rows(rows, column_count=len(self.modes[0]))
        new_rows = prepare_new_rows(self, table, engine_name="auto")  # this issues any warning
        return new_rows.labels(self.ties)


def build_result(run: Run) -> Result[Any]:
    """Return the public `Result` of a finished run.

    A run has a seeding, which picks the starting rows, and a loop, which improves the modes. Both
    work on integer codes, which are turned back here into the caller's own values. A swap is an
    optional retry of the loop with one mode replaced.
    """
    table, seeding, loop = run.table, run.seeding, run.loop
    were_modes_given = run.settings.init == "given"  # then no rows were picked as seeds
    were_swaps_asked_for = run.settings.swaps > 0
    trace = None
    if loop.steps:  # they are kept only if a trace was asked for
        trace = Trace(picks=seeding.picks, steps=[_decode_step(step, table) for step in loop.steps])
    return Result(
        labels=loop.labels,
        modes=[table.decode(mode) for mode in loop.modes],
        cost=loop.cost,
        seeds=None if were_modes_given else seeding.seed_rows,
        iterations=loop.iterations,
        converged=loop.converged,
        costs=loop.costs,
        open_choices=OpenChoices(  # how often the run met each kind of tie, or an empty cluster
            row=seeding.row_tie_count,
            cluster=loop.cluster_tie_count,
            value=loop.value_tie_count,
            empty=loop.empty_cluster_count,
        ),
        ties=run.settings.ties,
        columns=run.column_names,
        trace=trace,
        swap_costs=tuple(run.swap_costs) if were_swaps_asked_for else (),
        _domains=table.domains,  # the distinct values of each column
    )


def _decode_step(step: Assignment | Update, table: EncodedTable) -> Assignment | Update:
    """Return a traced step with the caller's own values in place of the table's integer codes.

    Every step has codes in its modes. An update also has them in `tied`, which maps a cluster's
    label and a column's index to the values that were equally frequent there.
    """
    modes = [table.decode(mode) for mode in step.modes]
    if isinstance(step, Assignment):
        return replace(step, modes=modes)
    tied_values = {}
    for (label, column_index), codes in step.tied.items():
        value_by_code = table.domains[column_index]
        tied_values[label, column_index] = [value_by_code[code] for code in codes]
    return replace(step, modes=modes, tied=tied_values)


def prepare_new_rows(result: Result[Any], table: Table, engine_name: EngineName) -> NewRows:
    """Set up the comparison of new rows, `table`, with the modes of an earlier `result`.

    The object that is returned gives each row's label and distances. `engine_name` changes only
    its speed. Raises InputError if the columns do not fit the clustered ones or a value is
    unhashable, and may warn of a column that shares no value with the clustered data.
    """
    # Imported here because the command seldom predicts, and should start quickly.
    from refkmodes._input.tables import align_columns
    from refkmodes._run.prediction import NewRows
    from refkmodes._run.unseen import warn_of_unseen_columns

    column_count = len(result.modes[0])
    column_values = align_columns(table, result.columns, column_count, noun="row").column_values
    # `NewRows` refuses an unhashable value with a clear message, so it is built before the warning.
    new_rows = NewRows(column_values, result.modes, engine_name)
    seen_values = result._domains  # the distinct values of each clustered column
    warn_of_unseen_columns(
        column_values, column_names=result.columns, modes=result.modes, domains=seen_values
    )
    return new_rows
