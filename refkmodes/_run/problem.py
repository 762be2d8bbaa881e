"""`Problem`: one encoded table, on which k-modes can be run any number of times.

A run picks k seed rows (the seeding), then alternates between assigning the rows and updating
the modes (the loop), and may then try swaps. Values are integer codes throughout.
"""

import sys
from collections.abc import Callable, Hashable, Iterable, Iterator, Sequence
from itertools import count, islice
from typing import Any, NamedTuple, TypeAlias

from refkmodes._input.options import check_enough_rows
from refkmodes._input.values import EncodedTable, count_distinct
from refkmodes._run.engines import build_engine
from refkmodes._run.settings import Settings
from refkmodes.beyond.silhouette import mean_silhouette
from refkmodes.beyond.swaps import swaps
from refkmodes.bitwise.steps import HalfStep, SeedChoice
from refkmodes.paper.alternation import Assignment, Update
from refkmodes.paper.farthest import Pick
from refkmodes.paper.notation import Labels, Mode
from refkmodes.paper.seeding import random_seeds
from refkmodes.paper.splitmix import below, splitmix64

# Receives one line of status, such as "iteration 2, cost 40".
ProgressCallback: TypeAlias = Callable[[str], object]


def ignore_progress(status: str) -> None:
    """Do nothing. This is the progress callback of a silent run."""


class Seeding(NamedTuple):
    """The rows that were picked to start the clusters."""

    seed_rows: list[int]  # empty if the caller gave the starting modes
    row_ties: int  # how many picks had several equally good rows
    picks: list[Pick]  # the details of each pick; empty unless the run is traced


class Loop(NamedTuple):
    """How the loop went, from its starting modes to its last assignment.

    A half step is one assignment of the rows or one update of the modes.
    """

    last: HalfStep
    costs: list[int]  # after each half step
    cluster_ties: int  # rows with several nearest modes, summed over the assignments
    value_ties: int  # cells of modes with several commonest values, summed over the updates
    empty_clusters: int  # summed over the assignments
    steps: list[Assignment | Update]  # every half step; empty unless the run is traced

    @property
    def modes(self) -> list[Mode]:
        """The final modes."""
        return self.last.modes

    @property
    def cost(self) -> int:
        """The final cost."""
        return self.last.cost

    @property
    def labels(self) -> list[int]:
        """The final label of each row. The fast engine builds this list on each access."""
        return self.last.get_labels()

    @property
    def met_open_choice(self) -> bool:
        """Whether there was a tie or an empty cluster, where the paper allows several outcomes."""
        return any((self.cluster_ties, self.value_ties, self.empty_clusters))

    @property
    def met(self) -> dict[str, bool]:  # TRANSITION
        return {"any": self.met_open_choice}


class Run(NamedTuple):
    """A finished run, in codes. `refkmodes.result.build_result` turns it into a `Result`."""

    table: EncodedTable
    column_names: list[Hashable] | None
    settings: Settings
    seeding: Seeding  # of the cheapest restart
    loop: Loop  # of the cheapest restart, or of the last swap that lowered the cost
    swap_costs: list[int]  # the cost before any swaps, and after each one that lowered it


class Problem:
    """An encoded table, together with the engine that computes on it.

    Building an engine takes time, so a sweep over k or over tie rules shares one Problem.
    """

    def __init__(
        self,
        table: EncodedTable,
        engine_name: object = "auto",
        column_names: list[Hashable] | None = None,
    ) -> None:
        self.table = table
        self.data = table  # TRANSITION
        self.column_names = column_names
        self._engine = build_engine(table, engine_name)

    def solve(  # TRANSITION
        self,
        k: int,
        settings: Settings,
        trace: bool = False,
        watch: ProgressCallback = ignore_progress,
    ) -> Any:
        from refkmodes.result import build_result

        return build_result(self.run(k, settings, trace=trace, report_progress=watch))

    def run(
        self,
        k: int,
        settings: Settings,
        *,
        trace: bool = False,
        report_progress: ProgressCallback = ignore_progress,
    ) -> Run:
        """Split the table into k clusters: keep the cheapest restart, then try the swaps.

        With `trace`, the run keeps every pick and half step. Raises InputError if k or the
        settings do not suit the table.
        """
        settings = settings.checked(row_count=len(self.table))
        check_enough_rows(k, count_distinct(self.table, k))
        draws = splitmix64(settings.seed)

        def run_restart(number: int) -> tuple[Seeding, Loop]:
            report = _with_prefix(f"run {number} of {settings.restarts}", report_progress)
            seeding = self._pick_seed_rows(k, settings, draws, trace=trace, report_progress=report)
            if settings.init == "given":
                start_modes = self.table.modes
            else:
                start_modes = [self.table[row] for row in seeding.seed_rows]
            return seeding, self.loop(start_modes, settings, trace=trace, report_progress=report)

        restarts = map(run_restart, range(1, settings.restarts + 1))
        seeding, loop = min(restarts, key=lambda seeding_and_loop: seeding_and_loop[1].cost)

        swap_numbers = count(start=1)

        def run_swap(start_modes: list[Mode]) -> Loop:
            report = _with_prefix(f"swap {next(swap_numbers)} of {settings.swaps}", report_progress)
            return self.loop(start_modes, settings, trace=trace, report_progress=report)

        swap_costs = [loop.cost]
        for cheaper_loop in swaps(self.table, loop, settings.swaps, draws, run_swap):
            loop = cheaper_loop
            swap_costs.append(loop.cost)
        return Run(self.table, self.column_names, settings, seeding, loop, swap_costs)

    def loop(
        self,
        start_modes: Sequence[Mode],
        settings: Settings,
        *,
        trace: bool = False,
        report_progress: ProgressCallback = ignore_progress,
    ) -> Loop:
        """Assign rows and update modes in turn, until the labels repeat or `max_iter` is reached.

        With `trace`, the result keeps every half step (assignment or update) in full.
        """
        costs = []
        steps = []
        cluster_ties = value_ties = empty_clusters = 0
        half_steps = self._engine.alternate(start_modes, settings.ties)
        for number, step in enumerate(islice(half_steps, _max_half_steps(settings.max_iter))):
            costs.append(step.cost)
            if trace:
                steps.append(step.get_trace_step())
            is_assignment = number % 2 == 0
            if is_assignment:
                cluster_ties += step.tie_count
                empty_clusters += step.empty_count
                report_progress(f"iteration {number // 2}, cost {step.cost}")
            else:
                value_ties += step.tie_count
        return Loop(step, costs, cluster_ties, value_ties, empty_clusters, steps)

    def radius(self, seed_rows: Iterable[int]) -> int:
        """Return the greatest distance from any row to the nearest of the rows `seed_rows`."""
        centres = [self.table[row] for row in seed_rows]
        return max(self._engine.nearest_distances(centres))

    def silhouette(self, labels: Labels) -> float | None:
        """Return the mean silhouette of `labels`, which number the clusters from 0.

        Returns None if there is only one cluster, since the silhouette compares clusters.
        """
        if len(set(labels)) < 2:
            return None
        return mean_silhouette(labels, self._engine.distance_sums(labels))

    def _pick_seed_rows(
        self,
        k: int,
        settings: Settings,
        draws: Iterator[int],
        *,
        trace: bool,
        report_progress: ProgressCallback,
    ) -> Seeding:
        """Pick the k rows that start the clusters. `draws` is the run's random number stream."""
        seed_rows = []
        picks = []
        row_ties = 0
        for seed in self._generate_seeds(k, settings, draws):
            seed_rows.append(seed.row)
            if seed.is_tied:
                row_ties += 1
            if trace:
                picks.append(seed.get_pick())
            report_progress(f"seed {len(seed_rows)} of {k} is row {seed.row}")
        return Seeding(seed_rows, row_ties, picks)

    def _generate_seeds(
        self, k: int, settings: Settings, draws: Iterator[int]
    ) -> Iterable[SeedChoice]:
        """Return the k seeds of the method `settings.init`, or none for given starting modes.

        `draws` is the run's random number stream. NFPH and BFPH are the paper's two
        farthest-point methods, which differ only in their first row.
        """
        method = settings.init
        if method == "given":
            return []
        if method == "random":
            return map(SeedChoice.from_pick, random_seeds(self.table, k, draws))
        if method == "huang":
            return self._engine.pick_huang_seeds(k, draws, settings.ties)
        if method == "cao":
            return self._engine.pick_cao_seeds(k, settings.ties)
        if method == "nfph":
            return self._engine.pick_nfph_seeds(k, settings.ties)
        first_row = settings.first
        if first_row is None:
            first_row = below(len(self.table), draws)
        return self._engine.pick_bfph_seeds(k, first_row, settings.ties)


def _max_half_steps(max_iter: int | None) -> int | None:
    """Return how many assignments and updates `max_iter` iterations allow, or None for no limit.

    The loop opens with an assignment, and each iteration adds an update and an assignment. So
    it always ends on an assignment, and the labels belong to the final modes.
    """
    if max_iter is None:
        return None
    return min(1 + 2 * max_iter, sys.maxsize)  # `islice` takes no greater limit


def _with_prefix(prefix: str, report_progress: ProgressCallback) -> ProgressCallback:
    """Return a callback that passes each status on as "prefix, status"."""
    return lambda status: report_progress(f"{prefix}, {status}")
