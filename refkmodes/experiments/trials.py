"""The runs behind Table 2. Each depends on its own settings alone."""

from typing import NamedTuple

from refkmodes._run.settings import Settings
from refkmodes.clustering import build_problem
from refkmodes.experiments.datasets import Labelled
from refkmodes.paper.accuracy import correct
from refkmodes.paper.ties import Ties


class Figures(NamedTuple):
    accuracy: float  # in percent
    cost: float


class Bench:
    """Many runs end at the same modes, so it remembers how accurate those are."""

    def __init__(self, labelled: Labelled) -> None:
        self._k, self._classes = labelled.k, labelled.classes
        self._problem = build_problem(labelled.rows, self._k, "nfph", "auto")
        self._ends: dict[tuple[Ties, tuple[tuple[str, ...], ...]], float] = {}

    def run(self, settings: Settings) -> Figures:
        result = self._problem.solve(self._k, settings)
        end = (settings.ties, tuple(result.modes))
        if end not in self._ends:
            self._ends[end] = 100 * correct(result.labels, self._classes) / len(self._classes)
        return Figures(self._ends[end], result.cost)
