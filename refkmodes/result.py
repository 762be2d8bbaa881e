"""What a run returns."""

import warnings
from collections.abc import Hashable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any, Generic

from refkmodes._input.tables import Rows, Table, V, align_columns, as_new_rows
from refkmodes._input.values import EncodedTable
from refkmodes._run.engines import EngineName
from refkmodes._run.prediction import NewRows
from refkmodes._run.problem import Run
from refkmodes.errors import short_repr
from refkmodes.paper.alternation import Assignment, Update
from refkmodes.paper.farthest import Pick
from refkmodes.paper.ties import Ties


@dataclass(frozen=True)
class OpenChoices:
    """How often a run met each choice that the paper leaves open. False if it met none."""

    row: int = 0
    cluster: int = 0
    value: int = 0
    empty: int = 0  # empty clusters, summed over the assignments

    def __bool__(self) -> bool:
        return any((self.row, self.cluster, self.value, self.empty))


@dataclass(frozen=True)
class Trace:
    """Every step of a run, in the user's own values."""

    picks: list[Pick]
    steps: list[Assignment | Update]


@dataclass(frozen=True)
class Result(Generic[V]):
    """A clustering. Every row is in the cluster of a nearest mode, converged or not."""

    labels: list[int]
    modes: list[tuple[V, ...]]
    cost: int
    seeds: list[int] | None  # row indexes; None for given starting modes
    iterations: int  # each is one update and the assignment after it
    converged: bool
    costs: list[int]  # Eq. 1 after every half step
    open_choices: OpenChoices
    ties: Ties
    columns: list[Hashable] | None = None
    trace: Trace | None = field(default=None, repr=False)
    # Fields from here on need a default, which is what an older pickle gets.
    swap_costs: tuple[int, ...] = ()  # with swaps: the cost before them, and after each one kept
    _domains: list[list[V]] | None = field(default=None, repr=False, compare=False)

    def predict(self, rows: Rows[Any] | Sequence[Any] | Mapping[Any, Any]) -> list[int]:
        """PREDICT: the cluster of a nearest mode for each row. An unseen value is a mismatch."""
        return new_rows(self, as_new_rows(rows)).labels(self.ties)


def build_result(run: Run) -> Result[Any]:
    """Return the `Result` of a finished run, with the caller's own values in place of codes."""
    table, seeding, loop = run.table, run.seeding, run.loop
    trace = None
    if loop.steps:
        trace = Trace(seeding.picks, [_decode_step(step, table) for step in loop.steps])
    return Result(
        labels=loop.labels,
        modes=[table.decode(mode) for mode in loop.modes],
        cost=loop.cost,
        seeds=seeding.seed_rows or None,
        iterations=len(loop.costs) // 2,
        converged=loop.last.converged,
        costs=loop.costs,
        open_choices=OpenChoices(
            row=seeding.row_ties,
            cluster=loop.cluster_ties,
            value=loop.value_ties,
            empty=loop.empty_clusters,
        ),
        ties=run.settings.ties,
        columns=run.column_names,
        trace=trace,
        swap_costs=tuple(run.swap_costs) if run.settings.swaps else (),
        _domains=table.domains,
    )


def _decode_step(step: Assignment | Update, table: EncodedTable) -> Assignment | Update:
    """Return a traced step with the caller's own values in place of the table's codes."""
    modes = [table.decode(mode) for mode in step.modes]
    if isinstance(step, Assignment):
        return replace(step, modes=modes)
    tied_values = {}
    for (label, column_index), codes in step.tied.items():
        domain = table.domains[column_index]
        tied_values[label, column_index] = [domain[code] for code in codes]
    return replace(step, modes=modes, tied=tied_values)


def new_rows(result: Result[Any], table: Table, engine: EngineName = "auto") -> NewRows:
    """The table in the result's columns, with a warning of those that are new throughout."""
    table = align_columns(table, result.columns, len(result.modes[0]), "row")
    rows = NewRows(table.cells, result.modes, engine)
    if strangers := rows.strange_columns(result._domains):
        names = [result.columns[j] if result.columns else j for j in strangers]
        j = strangers[0]
        warnings.warn(
            f"No value of {'column' if len(names) == 1 else 'the columns'} {short_repr(names)[1:-1]} "
            f"was in the data that was fitted, so each is a mismatch: {short_repr(table.cells[j][0])} "
            f"is not {short_repr(result.modes[0][j])}, for one. Check the types and the columns' order.",
            stacklevel=3,
        )
    return rows
