"""The cluster stage: run k-modes on a prepared table, and keep what is needed to present it."""

from typing import NamedTuple

from refkmodes._input.values import EncodedTable
from refkmodes._run.problem import Problem
from refkmodes._run.settings import Settings
from refkmodes.cli.prepare.table import PreparedTable
from refkmodes.cli.present import progress
from refkmodes.paper.accuracy import accuracy
from refkmodes.paper.notation import Mode
from refkmodes.result import Result, build_result

SUGGESTED_SWAP_COUNT = 100  # usually finds most of what swaps can gain, in acceptable time


class Clustering(NamedTuple):
    """A finished run, together with the table and the settings that gave it."""

    table: PreparedTable
    settings: Settings
    result: Result[str]
    encoded_table: EncodedTable  # the table with an integer code in place of each value
    encoded_modes: list[Mode]  # the result's modes in the same codes

    @property
    def k(self) -> int:
        """The number of clusters, empty ones included."""
        return len(self.result.modes)

    def measure_accuracy(self) -> float | None:
        """Return the share of rows that have their cluster's commonest class, given classes."""
        if self.table.classes is None:
            return None
        return accuracy(self.result.labels, self.table.classes)


def run_clustering(
    table: PreparedTable,
    problem: Problem,
    k: int,
    settings: Settings,
    *,
    trace: bool = False,
    progress_prefix: str = "",
) -> Clustering:
    """Split `table` into k clusters. `problem` is the same table, encoded for the engine.

    With `trace`, the result keeps every step. `progress_prefix` tells this run from the
    command's other runs on the progress line, as "k = 4: " does.
    """

    def report_progress(status: str) -> None:
        progress.report(progress_prefix + status)

    run = problem.run(k, settings, trace=trace, report_progress=report_progress)
    return Clustering(table, settings, build_result(run), run.table, run.loop.modes)
