"""§5.2: Tables 1 and 2, recomputed by the paper's protocol."""

from collections import Counter, defaultdict
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from math import sqrt
from statistics import fmean, stdev

from refkmodes.experiments.datasets import DataSet, Labelled
from refkmodes.experiments.trials import Trial, run_trials
from refkmodes.paper.ties import ALL_TIES, DEFAULT_TIES, Ties

METHODS = ("random", "bfph", "nfph")  # the columns of Table 2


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


def reproduce(
    data: Sequence[Labelled],
    runs: int = 100,
    seed: int = 0,
    *,
    every_first_row: bool = False,
    all_ties: bool = False,
    jobs: int | None = None,
    progress: Callable[[int, int], None] = lambda done, total: None,
) -> list[Reproduction]:
    """Run r of a cell takes the seed `seed * runs + r`, so that two seeds share no run."""
    seeds = [(seed * runs + r) % 2**64 for r in range(runs)]
    rules = ALL_TIES if all_ties else (DEFAULT_TIES,)
    trials = []
    for d, labelled in enumerate(data):
        trials += [Trial(d, method, number) for method in ("random", "bfph") for number in seeds]
        trials += [Trial(d, "nfph", ties=ties) for ties in rules]
        if every_first_row:
            trials += [Trial(d, "first", row) for row in range(len(labelled.rows))]

    found: dict[tuple[int, str, Ties], list[float]] = defaultdict(list)
    for done, count in enumerate(run_trials(data, trials, jobs), 1):
        trial = trials[done - 1]
        n = len(data[trial.data_set].rows)
        found[trial.data_set, trial.method, trial.ties].append(100 * count / n)
        progress(done, len(trials))

    return [
        Reproduction(
            labelled.source,
            table1(labelled),
            {
                method: Cell(published, found[d, method, DEFAULT_TIES])
                for method, published in zip(METHODS, labelled.source.table2, strict=True)
            },
            fmean(found[d, "first", DEFAULT_TIES]) if every_first_row else None,
            {ties: found[d, "nfph", ties][0] for ties in rules} if all_ties else None,
        )
        for d, labelled in enumerate(data)
    ]


def table1(labelled: Labelled) -> tuple[int, int, tuple[int, ...]]:
    """Size, attributes and class distribution."""
    sizes = sorted(Counter(labelled.classes).values())
    return len(labelled.rows), len(labelled.rows[0]), tuple(sizes)
