"""The cluster stage: run k-modes on a prepared table, and keep what is needed to present it."""

from argparse import Namespace
from dataclasses import replace
from typing import NamedTuple

from refkmodes._input.values import EncodedTable
from refkmodes._run.problem import Problem
from refkmodes._run.settings import Settings
from refkmodes.cli.arguments import settings_from_flags
from refkmodes.cli.prepare.table import PreparedTable
from refkmodes.cli.present import progress
from refkmodes.errors import InputError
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

    @property
    def seed_rows(self) -> list[int]:
        """The indexes of the rows that started the clusters. A command's run always has them."""
        return self.result.seeds or []

    @property
    def kept_swap_count(self) -> int:
        """The number of swaps that lowered the cost."""
        return len(self.result.swap_costs[1:])  # the first is the cost before any swap

    def get_sorted_values(self, column_index: int) -> list[str]:
        """Return the distinct values of a column, in ascending order."""
        return self.encoded_table.domains[column_index]

    def find_empty_labels(self) -> list[int]:
        """Return the labels of the clusters that no row belongs to."""
        return sorted(set(range(self.k)) - set(self.result.labels))

    def measure_accuracy(self) -> float | None:
        """Return the share of rows that have their cluster's commonest class, given classes."""
        if self.table.classes is None:
            return None
        return accuracy(self.result.labels, self.table.classes)


def read_settings(args: Namespace, table: PreparedTable) -> Settings:
    """Return the settings that the flags give, with --first as an index into the rows of `table`.

    The user counts all rows of the file, and a run counts only those that --max-blank kept. So if
    row 1 was left out, --first 3 becomes 2. Raises InputError if the row is not in the table.
    """
    settings = settings_from_flags(args)
    if settings.first is None:
        return settings
    last_index = table.sheet.row_count - 1
    if not 0 <= settings.first <= last_index:
        raise InputError(f"--first must be a row from 0 to {last_index}, not {settings.first}.")
    if settings.first not in table.row_indexes:
        raise InputError(
            f"--first {settings.first} is line {table.sheet.line_numbers[settings.first]}, which "
            "--max-blank leaves out. Choose another row."
        )
    return replace(settings, first=table.row_indexes.index(settings.first))


def run_clustering(
    table: PreparedTable,
    problem: Problem,
    k: int,
    settings: Settings,
    *,
    trace: bool = False,
    progress_prefix: str = "",
) -> Clustering:
    """Split `table` into k clusters. `problem` is the same table, encoded as integers.

    With `trace`, the result keeps every step. `progress_prefix` tells this run from the
    command's other runs on the progress line, as "k = 4: " does.
    """

    def report_progress(status: str) -> None:
        progress.report(progress_prefix + status)

    run = problem.run(k, settings, trace=trace, report_progress=report_progress)
    return Clustering(
        table, settings, build_result(run), encoded_table=run.table, encoded_modes=run.loop.modes
    )
