"""One table, coded once and ready for any number of runs."""

import sys
from collections import Counter
from collections.abc import Callable, Hashable, Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import count, islice
from typing import Any, TypeAlias

from refkmodes._input.options import check_enough_rows
from refkmodes._input.values import EncodedTable, count_distinct
from refkmodes._run.engines import engine_for
from refkmodes._run.settings import Settings
from refkmodes.beyond.silhouette import mean_silhouette
from refkmodes.beyond.swaps import swaps
from refkmodes.bitwise.alternation import HalfStep
from refkmodes.bitwise.seeding import Seed
from refkmodes.paper.alternation import Assignment, Update
from refkmodes.paper.farthest import Pick
from refkmodes.paper.notation import Labels, Mode
from refkmodes.paper.seeding import random_seeds
from refkmodes.paper.splitmix import below, splitmix64
from refkmodes.result import OpenChoices, Result, Trace

ProgressCallback: TypeAlias = Callable[[str], object]  # is told where a run has got to


def ignore_progress(status: str) -> None:
    """The watcher that does nothing."""


@dataclass(frozen=True)
class Loop:
    """One LOOP to its end, in codes."""

    last: HalfStep
    costs: list[int]
    met: Counter[str]
    steps: list[Assignment | Update]  # if traced

    @property
    def modes(self) -> list[Mode]:
        return self.last.modes

    @property
    def cost(self) -> int:
        return self.last.cost


@dataclass(frozen=True)
class Seeding:
    rows: list[int]
    tied: int
    picks: list[Pick]  # if traced


class Problem:
    def __init__(
        self, data: EncodedTable, engine: object = "auto", columns: list[Hashable] | None = None
    ) -> None:
        self.data, self.columns = data, columns
        self._engine = engine_for(data, engine)

    def solve(
        self,
        k: int,
        settings: Settings,
        trace: bool = False,
        watch: ProgressCallback = ignore_progress,
    ) -> Result[Any]:
        """The seeds, the loop, any restarts and any swaps. "given" starts from `data.modes`."""
        settings = settings.checked(len(self.data))
        check_enough_rows(k, count_distinct(self.data, k))
        draws = splitmix64(settings.seed)

        def restart(number: int) -> tuple[Seeding, Loop]:
            watcher = _prefixed(watch, "run", number, settings.restarts)
            seeding = self.seeding(k, settings, draws, trace, watcher)
            start = [self.data[i] for i in seeding.rows] or self.data.modes
            return seeding, self.loop(start, settings, trace, watcher)

        def after_a_swap(start: list[Mode]) -> Loop:
            watcher = _prefixed(watch, "swap", next(numbers), settings.swaps)
            return self.loop(start, settings, trace, watcher)

        seeding, loop = min(map(restart, range(1, settings.restarts + 1)), key=lambda r: r[1].cost)
        numbers, swap_costs = count(1), [loop.cost]
        for cheaper in swaps(self.data, loop, settings.swaps, draws, after_a_swap):
            loop = cheaper
            swap_costs.append(loop.cost)
        return Result(
            labels=loop.last.labels(),
            modes=list(map(self.data.decode, loop.modes)),
            cost=loop.cost,
            seeds=seeding.rows or None,
            iterations=len(loop.costs) // 2,
            converged=loop.last.converged,
            costs=loop.costs,
            open_choices=OpenChoices(row=seeding.tied, **loop.met),
            ties=settings.ties,
            columns=self.columns,
            trace=Trace(seeding.picks, list(map(self._decoded, loop.steps))) if trace else None,
            swap_costs=tuple(swap_costs) if settings.swaps else (),
            _domains=self.data.domains,
        )

    def seeding(
        self,
        k: int,
        settings: Settings,
        draws: Iterator[int],
        trace: bool = False,
        watch: ProgressCallback = ignore_progress,
    ) -> Seeding:
        rows, tied, picks = [], 0, []
        for seed in self._seeds(k, settings, draws):
            rows.append(seed.row)
            tied += seed.tied
            picks += [seed.in_full()] if trace else []
            watch(f"seed {len(rows)} of {k} is row {seed.row}")
        return Seeding(rows, tied, picks)

    def loop(
        self,
        start: Sequence[Mode],
        settings: Settings,
        trace: bool = False,
        watch: ProgressCallback = ignore_progress,
    ) -> Loop:
        met: Counter[str] = Counter()
        costs, steps = [], []
        # An odd number of half steps ends on an assignment, so the labels belong to the modes.
        most = None if settings.max_iter is None else min(2 * settings.max_iter + 1, sys.maxsize)
        for number, step in enumerate(islice(self._engine.alternate(start, settings.ties), most)):
            costs.append(step.cost)
            steps += [step.in_full()] if trace else []
            met["value" if number % 2 else "cluster"] += step.tied
            met["empty"] += step.empty
            if number % 2 == 0:
                watch(f"iteration {number // 2}, cost {step.cost}")
        return Loop(step, costs, met, steps)

    def radius(self, seeds: Iterable[int]) -> int:
        """RADIUS of these rows."""
        return max(self._engine.gaps([self.data[i] for i in seeds]))

    def silhouette(self, labels: Labels) -> float | None:
        """SILHOUETTE, for labels from 0 up. None for a single cluster, which has no neighbour."""
        if len(set(labels)) < 2:
            return None
        return mean_silhouette(labels, self._engine.distance_sums(labels))

    def _seeds(self, k: int, settings: Settings, draws: Iterator[int]) -> Iterable[Seed]:
        method, first, ties = settings.init, settings.first, settings.ties
        if method == "given":
            return ()
        if method == "random":
            return map(Seed.of, random_seeds(self.data, k, draws))
        if method == "huang":
            return self._engine.huang(k, draws, ties)
        if method == "cao":
            return self._engine.cao(k, ties)
        if method == "bfph" and first is None:
            first = below(len(self.data), draws)
        return self._engine.farthest(k, first, ties)

    def _decoded(self, step: Assignment | Update) -> Assignment | Update:
        modes = list(map(self.data.decode, step.modes))
        if isinstance(step, Assignment):
            return replace(step, modes=modes)
        domains = self.data.domains
        tied = {(l, j): [domains[j][a] for a in codes] for (l, j), codes in step.tied.items()}
        return replace(step, modes=modes, tied=tied)


def _prefixed(watch: ProgressCallback, noun: str, number: int, total: int) -> ProgressCallback:
    return lambda status: watch(f"{noun} {number} of {total}, {status}")
