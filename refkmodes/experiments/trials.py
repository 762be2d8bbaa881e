"""Cluster one data set many times, and measure each run against the data's true classes."""

from collections.abc import Callable
from typing import NamedTuple

from refkmodes._run.settings import Settings
from refkmodes.clustering import build_problem
from refkmodes.experiments.datasets import LabelledData
from refkmodes.paper.accuracy import correct as count_correct_rows
from refkmodes.paper.notation import Mode
from refkmodes.paper.ties import Ties


class Quality(NamedTuple):
    """How good one run is, or several runs are on average."""

    accuracy: float  # the percentage of rows that are in the commonest class of their cluster
    cost: float  # the mismatches between the rows and their modes


class TrialRunner:
    """Runs k-modes on one data set, and calls `report_finished_run` after each run."""

    def __init__(self, data: LabelledData, report_finished_run: Callable[[], None]) -> None:
        self._k = data.k
        self._classes = data.classes
        self._report_finished_run = report_finished_run
        self._problem = build_problem(data.rows, data.k, init="nfph", engine_name="auto")
        self._accuracy_by_outcome: dict[tuple[Ties, tuple[Mode, ...]], float] = {}

    def run(self, settings: Settings) -> Quality:
        """Run k-modes with these settings, and return its accuracy and its cost.

        The final modes and the tie rules determine the labels. Many runs end at the same modes, so
        the accuracy is cached for each pair of tie rules and modes.
        """
        finished_run = self._problem.run(self._k, settings)
        final_state = finished_run.loop  # the labels, modes and cost at which the loop ended
        outcome = (settings.ties, tuple(final_state.modes))
        if outcome not in self._accuracy_by_outcome:
            correct_count = count_correct_rows(final_state.labels, self._classes)
            self._accuracy_by_outcome[outcome] = 100 * correct_count / len(self._classes)
        self._report_finished_run()
        return Quality(self._accuracy_by_outcome[outcome], final_state.cost)
