"""Recompute Table 2 of the paper: the accuracy of k-modes under three methods of picking the seed
rows. "random" draws all of them, BFPH draws only the first, and NFPH draws none.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from itertools import count
from math import sqrt
from statistics import fmean, stdev
from typing import NamedTuple

from refkmodes._input.options import MAX_SEED
from refkmodes._run.settings import Settings
from refkmodes.experiments.datasets import DataSet, Dimensions, LabelledData
from refkmodes.experiments.trials import Quality, TrialRunner
from refkmodes.paper.ties import ALL_TIES, Ties

PAPER_METHODS = ("random", "bfph", "nfph")  # the columns of Table 2
SWAP_COUNT = 100  # for the method "swaps", which is NFPH followed by so many swaps


class Experiment(NamedTuple):
    """Which runs to make on each data set."""

    run_count: int = 100  # for each method that draws at random; the paper made 100
    random_seed: int = 0
    every_first_row: bool = False  # also run BFPH from each row in turn
    all_ties: bool = False  # also run NFPH under each set of tie rules
    beyond: bool = False  # also run the methods that are not in the paper


@dataclass(frozen=True)
class Accuracies:
    """One cell of Table 2: the accuracy of one method on one data set, in percent."""

    published: float
    by_run: list[float]

    @property
    def mean(self) -> float:
        """The mean over our runs."""
        return fmean(self.by_run)

    @property
    def standard_error(self) -> float | None:
        """The standard error of the mean, or None if there was only one run."""
        if len(self.by_run) == 1:
            return None
        return stdev(self.by_run) / sqrt(len(self.by_run))


@dataclass(frozen=True)
class Reproduction:
    """Our figures for one data set. The last three are None or empty unless they were asked for."""

    data_set: DataSet
    dimensions: Dimensions
    accuracies_by_method: dict[str, Accuracies]  # for the paper's three methods
    exact_bfph_accuracy: float | None  # the mean over every possible first row
    nfph_accuracy_by_ties: dict[Ties, float]
    mean_quality_by_method: dict[str, Quality]  # for the paper's methods and the others

    @property
    def matches_table1(self) -> bool:
        """Whether the data has the dimensions that the paper gives."""
        return self.dimensions == self.data_set.published_dimensions


def reproduce(
    all_data: Sequence[LabelledData],
    experiment: Experiment,
    report_progress: Callable[[str], object],
) -> list[Reproduction]:
    """Make the experiment's runs on each data set, and return the figures for each.

    `report_progress` receives a status such as "3 of 804 runs" after every run.
    """
    method_run_count = sum(map(len, _plan_runs_by_method(experiment).values()))
    total = len(all_data) * method_run_count
    if experiment.every_first_row:
        total += sum(len(data.rows) for data in all_data)
    if experiment.all_ties:
        total += len(all_data) * len(ALL_TIES)
    run_numbers = count(start=1)

    def report_run() -> None:
        report_progress(f"{next(run_numbers)} of {total} runs")

    return [_reproduce_one(data, experiment, after_each_run=report_run) for data in all_data]


def _reproduce_one(
    data: LabelledData, experiment: Experiment, after_each_run: Callable[[], None]
) -> Reproduction:
    """Run each seeding method on one data set, and set our accuracies beside the paper's.

    The experiment may ask for three extras: each method's mean accuracy and cost (`beyond`), BFPH
    from every first row (`every_first_row`), and NFPH under every set of tie rules (`all_ties`).
    """
    run = TrialRunner(data, after_each_run).run  # from settings to a run's accuracy and cost
    accuracies_by_method = {}
    mean_quality_by_method = {}
    for method, all_settings in _plan_runs_by_method(experiment).items():
        qualities = [run(settings) for settings in all_settings]
        accuracies = [quality.accuracy for quality in qualities]
        if method in PAPER_METHODS:
            published = data.data_set.published_accuracies[method]
            accuracies_by_method[method] = Accuracies(published, by_run=accuracies)
        if experiment.beyond:
            mean_cost = fmean(quality.cost for quality in qualities)
            mean_quality_by_method[method] = Quality(fmean(accuracies), mean_cost)

    exact_bfph_accuracy = None
    if experiment.every_first_row:  # this gives BFPH's mean without sampling error
        all_settings = [Settings(init="bfph", first=row) for row in range(len(data.rows))]
        exact_bfph_accuracy = fmean(run(settings).accuracy for settings in all_settings)

    accuracy_by_ties = {}
    if experiment.all_ties:
        accuracy_by_ties = {
            ties: run(Settings(init="nfph", ties=ties)).accuracy for ties in ALL_TIES
        }

    return Reproduction(
        data.data_set,
        data.dimensions,
        accuracies_by_method,
        exact_bfph_accuracy,
        accuracy_by_ties,
        mean_quality_by_method,
    )


def _plan_runs_by_method(experiment: Experiment) -> dict[str, list[Settings]]:
    """Return the settings of each method's runs: many for a random seeding method, or else one.

    `experiment.beyond` adds three methods that are not in the paper: Cao's, Huang's, and "swaps",
    which tries to improve NFPH's result by swapping modes for random rows.
    """
    # With 100 runs, the experiment's seed 0 gives the seeds 0 to 99, and 1 gives 100 to 199.
    first_seed = experiment.random_seed * experiment.run_count
    random_seeds = [(first_seed + run) % (MAX_SEED + 1) for run in range(experiment.run_count)]
    by_method = {
        "random": [Settings(init="random", seed=seed) for seed in random_seeds],
        "bfph": [Settings(init="bfph", seed=seed) for seed in random_seeds],
        "nfph": [Settings(init="nfph")],
    }
    if experiment.beyond:
        by_method["cao"] = [Settings(init="cao")]
        by_method["huang"] = [Settings(init="huang", seed=seed) for seed in random_seeds]
        by_method["swaps"] = [Settings(init="nfph", seed=experiment.random_seed, swaps=SWAP_COUNT)]
    return by_method
