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


class _Plan(NamedTuple):
    """The settings of every run on one data set. The last two are empty unless asked for."""

    by_method: dict[str, list[Settings]]
    bfph_from_each_row: list[Settings]
    nfph_under_each_tie_rule: list[Settings]

    @property
    def run_count(self) -> int:
        method_run_count = sum(len(runs) for runs in self.by_method.values())
        return method_run_count + len(self.bfph_from_each_row) + len(self.nfph_under_each_tie_rule)


def reproduce(
    all_data: Sequence[LabelledData],
    experiment: Experiment,
    report_progress: Callable[[str], object],
) -> list[Reproduction]:
    """Make the experiment's runs on each data set, and return the figures for each.

    `report_progress` receives a status such as "3 of 804 runs" after every run.
    """
    total_run_count = sum(_plan_runs(experiment, len(data.rows)).run_count for data in all_data)
    run_numbers = count(start=1)

    def report_finished_run() -> None:
        report_progress(f"{next(run_numbers)} of {total_run_count} runs")

    return [_reproduce_one(data, experiment, report_finished_run) for data in all_data]


def _reproduce_one(
    data: LabelledData, experiment: Experiment, report_finished_run: Callable[[], None]
) -> Reproduction:
    """Make the experiment's runs on one data set, and set our accuracies beside the paper's."""
    plan = _plan_runs(experiment, len(data.rows))
    run = TrialRunner(data, report_finished_run).run  # from settings to an accuracy and a cost
    qualities_by_method = {
        method: [run(settings) for settings in runs] for method, runs in plan.by_method.items()
    }
    accuracy_by_first_row = [run(settings).accuracy for settings in plan.bfph_from_each_row]
    accuracy_by_ties = {
        settings.ties: run(settings).accuracy for settings in plan.nfph_under_each_tie_rule
    }

    accuracies_by_method = {
        method: Accuracies(
            published=data.data_set.published_accuracies[method],
            by_run=[quality.accuracy for quality in qualities_by_method[method]],
        )
        for method in PAPER_METHODS
    }
    mean_quality_by_method = {}
    if experiment.with_extra_methods:
        for method, qualities in qualities_by_method.items():
            mean_quality_by_method[method] = _average(qualities)

    return Reproduction(
        data_set=data.data_set,
        dimensions=data.dimensions,
        accuracies_by_method=accuracies_by_method,
        exact_bfph_accuracy=fmean(accuracy_by_first_row) if experiment.every_first_row else None,
        nfph_accuracy_by_ties=accuracy_by_ties,
        mean_quality_by_method=mean_quality_by_method,
    )


def _average(qualities: list[Quality]) -> Quality:
    return Quality(
        accuracy=fmean(quality.accuracy for quality in qualities),
        cost=fmean(quality.cost for quality in qualities),
    )


def _plan_runs(experiment: Experiment, row_count: int) -> _Plan:
    """Return the settings of every run that the experiment makes on a table of `row_count` rows."""
    # Trying every first row gives BFPH's mean accuracy without sampling error.
    first_rows = range(row_count) if experiment.every_first_row else ()
    tie_rules = ALL_TIES if experiment.all_ties else ()
    return _Plan(
        by_method=_plan_runs_by_method(experiment),
        bfph_from_each_row=[Settings(init="bfph", first=row) for row in first_rows],
        nfph_under_each_tie_rule=[Settings(init="nfph", ties=ties) for ties in tie_rules],
    )


def _plan_runs_by_method(experiment: Experiment) -> dict[str, list[Settings]]:
    """Return the settings of each method's runs: many for a random seeding method, or else one.

    The experiment may ask for three extra methods that are not in the paper: Cao's, Huang's, and
    "swaps", which tries to improve NFPH's result by swapping modes for random rows.
    """
    # With 100 runs, the experiment's seed 0 gives the seeds 0 to 99, and 1 gives 100 to 199.
    first_seed = experiment.random_seed * experiment.run_count
    random_seeds = [(first_seed + run) % (MAX_SEED + 1) for run in range(experiment.run_count)]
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
