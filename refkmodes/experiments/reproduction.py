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


class _Plan(NamedTuple):
    """The settings of every run to make on one data set."""

    by_method: dict[str, list[Settings]]
    bfph_by_first_row: list[Settings]
    nfph_by_ties: list[Settings]

    @property
    def run_count(self) -> int:
        """The number of runs of all kinds."""
        return sum(map(len, [*self.by_method.values(), self.bfph_by_first_row, self.nfph_by_ties]))


def reproduce(
    all_data: Sequence[LabelledData],
    experiment: Experiment,
    report_progress: Callable[[str], object],
) -> list[Reproduction]:
    """Make the experiment's runs on each data set, and return the figures for each.

    `report_progress` receives a status such as "3 of 804 runs" after every run.
    """
    plans = [_plan_runs(experiment, row_count=len(data.rows)) for data in all_data]
    total = sum(plan.run_count for plan in plans)
    run_numbers = count(start=1)

    def report_run() -> None:
        report_progress(f"{next(run_numbers)} of {total} runs")

    reproductions = []
    for data, plan in zip(all_data, plans, strict=True):
        runner = TrialRunner(data, after_each_run=report_run)
        reproductions.append(_run_plan(plan, runner, data, compare_methods=experiment.beyond))
    return reproductions


def _plan_runs(experiment: Experiment, row_count: int) -> _Plan:
    """Return the settings of every run that the experiment makes on a table of `row_count` rows."""
    bfph_by_first_row = []
    if experiment.every_first_row:
        bfph_by_first_row = [Settings(init="bfph", first=row) for row in range(row_count)]
    nfph_by_ties = []
    if experiment.all_ties:
        nfph_by_ties = [Settings(init="nfph", ties=ties) for ties in ALL_TIES]
    return _Plan(_plan_runs_by_method(experiment), bfph_by_first_row, nfph_by_ties)


def _plan_runs_by_method(experiment: Experiment) -> dict[str, list[Settings]]:
    """Return the settings of each method's runs: many for a random seeding method, or else one.

    `experiment.beyond` adds three methods that are not in the paper: Cao's, Huang's, and "swaps",
    which tries to improve NFPH's result by swapping modes for random rows.
    """
    random_seeds = _list_random_seeds(experiment)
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


def _list_random_seeds(experiment: Experiment) -> list[int]:
    """Return a random seed for each run, such that experiments with other seeds share no run.

    With 100 runs, the experiment's seed 0 gives 0 to 99, and its seed 1 gives 100 to 199.
    """
    first_seed = experiment.random_seed * experiment.run_count
    return [(first_seed + run) % (MAX_SEED + 1) for run in range(experiment.run_count)]


def _run_plan(
    plan: _Plan, runner: TrialRunner, data: LabelledData, *, compare_methods: bool
) -> Reproduction:
    """Have `runner` make the three kinds of runs in `plan` on `data`, and collect their figures.

    The last two kinds may have no runs. `compare_methods` asks for each method's mean accuracy
    and cost as well.
    """
    # Each method's runs, to set beside the published accuracies.
    runs_by_method = {method: runner.run_all(trials) for method, trials in plan.by_method.items()}
    mean_by_method = {}
    if compare_methods:
        mean_by_method = {method: _average(runs) for method, runs in runs_by_method.items()}

    # BFPH from every possible first row, which gives its mean without sampling error.
    first_row_runs = runner.run_all(plan.bfph_by_first_row)
    exact_bfph_accuracy = _average(first_row_runs).accuracy if first_row_runs else None

    # NFPH under every set of rules for breaking ties.
    tie_rule_runs = runner.run_all(plan.nfph_by_ties)
    accuracy_by_ties = {
        settings.ties: run.accuracy
        for settings, run in zip(plan.nfph_by_ties, tie_rule_runs, strict=True)
    }

    return Reproduction(
        data_set=data.data_set,
        dimensions=data.dimensions,
        accuracies_by_method=_pair_with_published(runs_by_method, data.data_set),
        exact_bfph_accuracy=exact_bfph_accuracy,
        nfph_accuracy_by_ties=accuracy_by_ties,
        mean_quality_by_method=mean_by_method,
    )


def _pair_with_published(
    runs_by_method: dict[str, list[Quality]], data_set: DataSet
) -> dict[str, Accuracies]:
    """Return, for each of the paper's methods, its published accuracy and those of our runs."""
    return {
        method: Accuracies(
            published=data_set.published_accuracies[method],
            by_run=[run.accuracy for run in runs_by_method[method]],
        )
        for method in PAPER_METHODS
    }


def _average(runs: Sequence[Quality]) -> Quality:
    """Return the mean accuracy and the mean cost of some runs."""
    return Quality(
        accuracy=fmean(run.accuracy for run in runs), cost=fmean(run.cost for run in runs)
    )
