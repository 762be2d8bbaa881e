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
    with_extra_methods: bool = False  # also run the methods that are not in the paper


@dataclass(frozen=True)
class Accuracies:
    """One cell of Table 2: the accuracy of one method on one data set, in percent."""

    published: float
    by_run: list[float]

    @property
    def mean(self) -> float:
        """The mean over the runs."""
        return fmean(self.by_run)

    @property
    def standard_error(self) -> float | None:
        """The standard error of the mean, or None if there was only one run."""
        if len(self.by_run) == 1:
            return None
        return stdev(self.by_run) / sqrt(len(self.by_run))


@dataclass(frozen=True)
class Reproduction:
    """One data set's recomputed figures. The last three are None or empty unless asked for."""

    data_set: DataSet
    dimensions: Dimensions
    accuracies_by_method: dict[str, Accuracies]  # for the paper's three methods
    every_first_row_accuracy: float | None  # BFPH's mean over every possible first row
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
    total_run_count = sum(_count_runs(experiment, len(data.rows)) for data in all_data)
    run_numbers = count(start=1)

    def report_finished_run() -> None:
        report_progress(f"{next(run_numbers)} of {total_run_count} runs")

    return [_reproduce_one(data, experiment, report_finished_run) for data in all_data]


def _count_runs(experiment: Experiment, row_count: int) -> int:
    """Return the number of runs that the experiment makes on a table of `row_count` rows."""
    run_count = sum(map(len, _plan_runs_by_method(experiment).values()))
    if experiment.every_first_row:  # This option adds a run of BFPH from each row.
        run_count += row_count
    if experiment.all_ties:  # This one adds a run of NFPH under each set of tie rules.
        run_count += len(ALL_TIES)
    return run_count


def _reproduce_one(
    data: LabelledData, experiment: Experiment, report_finished_run: Callable[[], None]
) -> Reproduction:
    """Make the experiment's runs on one data set, and call `report_finished_run` after each.

    The result has the accuracies of the paper's methods, beside the published ones. Three options
    of `experiment` add to it: BFPH's mean accuracy over every first row, NFPH's accuracy under each
    way of breaking ties, and every method's means, to compare the paper's methods with extra ones.
    """
    runner = TrialRunner(data, report_finished_run)
    qualities_by_method = {}  # the quality of a run is its accuracy and its cost
    for method, settings_by_run in _plan_runs_by_method(experiment).items():
        qualities_by_method[method] = [runner.run(settings) for settings in settings_by_run]

    return Reproduction(
        data_set=data.data_set,
        dimensions=data.dimensions,
        accuracies_by_method=_pair_with_published_accuracies(qualities_by_method, data.data_set),
        every_first_row_accuracy=(
            _run_bfph_from_every_row(runner, len(data.rows)) if experiment.every_first_row else None
        ),
        nfph_accuracy_by_ties=_run_nfph_under_all_ties(runner) if experiment.all_ties else {},
        mean_quality_by_method=(
            _average_by_method(qualities_by_method) if experiment.with_extra_methods else {}
        ),
    )


def _pair_with_published_accuracies(
    qualities_by_method: dict[str, list[Quality]], data_set: DataSet
) -> dict[str, Accuracies]:
    """Return, for each of the paper's methods, its published accuracy and that of each run."""
    return {
        method: Accuracies(
            published=data_set.published_accuracies[method],
            by_run=[quality.accuracy for quality in qualities_by_method[method]],
        )
        for method in PAPER_METHODS
    }


def _run_bfph_from_every_row(runner: TrialRunner, row_count: int) -> float:
    """Return BFPH's mean accuracy without sampling error: each row is the first seed once."""
    return fmean(runner.run(Settings(init="bfph", first=row)).accuracy for row in range(row_count))


def _run_nfph_under_all_ties(runner: TrialRunner) -> dict[Ties, float]:
    """Return NFPH's accuracy under each set of rules for breaking ties."""
    return {ties: runner.run(Settings(init="nfph", ties=ties)).accuracy for ties in ALL_TIES}


def _average_by_method(qualities_by_method: dict[str, list[Quality]]) -> dict[str, Quality]:
    """Return each method's mean accuracy and mean cost over its runs."""
    return {
        method: Quality(
            accuracy=fmean(quality.accuracy for quality in qualities),
            cost=fmean(quality.cost for quality in qualities),
        )
        for method, qualities in qualities_by_method.items()
    }


def _plan_runs_by_method(experiment: Experiment) -> dict[str, list[Settings]]:
    """Return the settings of each method's runs: many for a random seeding method, or else one.

    The experiment may ask for three extra methods that are not in the paper: Cao's, Huang's, and
    "swaps", which tries to improve NFPH's result by swapping modes for random rows.
    """
    random_seeds = _list_random_seeds(experiment)
    by_method = {
        "random": [Settings(init="random", seed=seed) for seed in random_seeds],
        "bfph": [Settings(init="bfph", seed=seed) for seed in random_seeds],
        "nfph": [Settings(init="nfph")],
    }
    if experiment.with_extra_methods:
        by_method["cao"] = [Settings(init="cao")]
        by_method["huang"] = [Settings(init="huang", seed=seed) for seed in random_seeds]
        by_method["swaps"] = [Settings(init="nfph", seed=experiment.random_seed, swaps=SWAP_COUNT)]
    return by_method


def _list_random_seeds(experiment: Experiment) -> list[int]:
    """Return a random seed for each run. Beyond MAX_SEED, they start again from 0.

    Each seed of the experiment stands for a block of its own, so that two do not share runs.

    >>> _list_random_seeds(Experiment(run_count=3, random_seed=10))
    [30, 31, 32]
    """
    first_seed = experiment.random_seed * experiment.run_count
    return [(first_seed + run) % (MAX_SEED + 1) for run in range(experiment.run_count)]
