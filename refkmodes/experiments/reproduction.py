"""§5.2: Tables 1 and 2, recomputed by the paper's protocol."""

from collections import Counter
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from itertools import count
from math import sqrt
from statistics import fmean, stdev

from refkmodes._run.settings import Settings
from refkmodes.experiments.datasets import DataSet, Labelled
from refkmodes.experiments.trials import Bench, Figures
from refkmodes.paper.ties import ALL_TIES, Ties

METHODS = ("random", "bfph", "nfph")  # the columns of Table 2
SWAPS = 100  # in the comparison beyond the paper


@dataclass(frozen=True)
class Cell:
    """One cell of Table 2. Accuracies are percentages."""

    published: float
    accuracies: list[float]

    @property
    def mean(self) -> float:
        return fmean(self.accuracies)

    @property
    def standard_error(self) -> float | None:
        runs = len(self.accuracies)
        return stdev(self.accuracies) / sqrt(runs) if runs > 1 else None


@dataclass(frozen=True)
class Reproduction:
    source: DataSet
    table1: tuple[int, int, tuple[int, ...]]
    cells: dict[str, Cell]
    every_first_row: float | None  # BFPH's exact mean
    by_ties: dict[Ties, float] | None  # NFPH under each set of tie rules
    beyond: dict[str, Figures] | None = None  # means, with methods from outside the paper


def reproduce(
    data: Sequence[Labelled],
    runs: int = 100,
    seed: int = 0,
    *,
    every_first_row: bool = False,
    all_ties: bool = False,
    beyond: bool = False,
    jobs: int | None = None,
    progress: Callable[[int, int], None] = lambda done, total: None,
) -> list[Reproduction]:
    """Run r of a cell takes the seed `seed * runs + r`, so that two seeds share no run.

    `jobs` changes nothing.
    """
    seeds = [(seed * runs + r) % 2**64 for r in range(runs)]
    shared = {method: [Settings(method, s) for s in seeds] for method in ("random", "bfph")}
    shared |= {"nfph": [Settings()], "ties": [Settings(ties=t) for t in ALL_TIES if all_ties]}
    if beyond:
        shared |= {"cao": [Settings("cao")], "huang": [Settings("huang", s) for s in seeds]}
        shared |= {"swaps": [Settings(seed=seed, swaps=SWAPS)]}
    plans = [
        shared
        | {"first": [Settings("bfph", first=i) for i in range(len(d.rows)) if every_first_row]}
        for d in data
    ]
    done, total = count(1), sum(len(trials) for plan in plans for trials in plan.values())

    def reproduced(labelled: Labelled, plan: dict[str, list[Settings]]) -> Reproduction:
        bench = Bench(labelled)
        found: dict[str, list[Figures]] = {name: [] for name in plan}
        for name, trials in plan.items():
            for settings in trials:
                found[name].append(bench.run(settings))
                progress(next(done), total)
        accuracies = {name: [run.accuracy for run in found[name]] for name in found}
        published = dict(zip(METHODS, labelled.source.table2, strict=True))
        compared = [name for name in shared if name != "ties"]
        return Reproduction(
            labelled.source,
            table1(labelled),
            {method: Cell(published[method], accuracies[method]) for method in METHODS},
            fmean(accuracies["first"]) if every_first_row else None,
            dict(zip(ALL_TIES, accuracies["ties"], strict=True)) if all_ties else None,
            {name: _means(found[name]) for name in compared} if beyond else None,
        )

    return list(map(reproduced, data, plans))


def _means(runs: Sequence[Figures]) -> Figures:
    return Figures(*map(fmean, zip(*runs, strict=True)))


def table1(labelled: Labelled) -> tuple[int, int, tuple[int, ...]]:
    """Size, attributes and class distribution."""
    sizes = sorted(Counter(labelled.classes).values())
    return len(labelled.rows), len(labelled.rows[0]), tuple(sizes)
