"""`Problem`: one encoded table, on which k-modes can be run any number of times.

A run picks k seed rows (the seeding), then alternates between assigning the rows and updating
the modes (the loop), and may then try swaps. Values are integer codes throughout.
"""

from collections.abc import Hashable, Iterable, Iterator, Sequence
from functools import partial
from typing import NamedTuple

from refkmodes._input.options import check_enough_rows
from refkmodes._input.values import EncodedTable, count_distinct
from refkmodes._run.engines import build_engine
from refkmodes._run.loop import LoopOutcome, record_loop
from refkmodes._run.progress import ProgressCallback, ignore_progress, with_prefix
from refkmodes._run.seeding import Seeding, generate_seeds, record_seeding
from refkmodes._run.settings import Settings
from refkmodes.beyond.silhouette import mean_silhouette
from refkmodes.beyond.swaps import swaps
from refkmodes.paper.notation import Labels, Mode
from refkmodes.paper.splitmix import splitmix64


class Run(NamedTuple):
    """A finished run, in codes. `refkmodes.result.build_result` turns it into a `Result`."""

    table: EncodedTable
    column_names: list[Hashable] | None
    settings: Settings
    seeding: Seeding  # of the cheapest restart
    loop: LoopOutcome  # of the cheapest restart, or of the last swap that lowered the cost
    swap_costs: list[int]  # the cost before any swaps, and after each one that lowered it


class _Restart(NamedTuple):
    """One seeding, and the loop that followed it."""

    seeding: Seeding
    loop: LoopOutcome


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
        """Build the engine that `engine_name` asks for: "paper", "bitwise" or "auto".

        `engine_name` comes unchecked from the user, and anything else raises InputError.
        `column_names`, or None for a table without names, are only passed on to each `Run`.
        """
        self.table = table
        self.column_names = column_names
        self._engine = build_engine(table, engine_name)

    def run(
        self,
        k: int,
        settings: Settings,
        *,
        trace: bool = False,
        report_progress: ProgressCallback = ignore_progress,
    ) -> Run:
        """Split the table into k clusters: keep the restart of lowest cost, then try swaps on it.

        A swap replaces one mode by a row and runs the loop again. With `trace`, the run keeps the
        details of every step. k must be a positive integer. Raises InputError if the table has
        fewer than k distinct rows, or if the settings are invalid.
        """
        settings = settings.checked(row_count=len(self.table))
        check_enough_rows(k, count_distinct(self.table, limit=k))
        draws = splitmix64(settings.seed)  # one stream of random numbers serves the whole run
        restarts = self._run_restarts(
            k, settings, draws, trace=trace, report_progress=report_progress
        )
        best = min(restarts, key=lambda restart: restart.loop.cost)
        final_loop, swap_costs = self._try_swaps(
            best.loop, settings, draws, trace=trace, report_progress=report_progress
        )
        return Run(
            table=self.table,
            column_names=self.column_names,
            settings=settings,
            seeding=best.seeding,
            loop=final_loop,
            swap_costs=swap_costs,
        )

    def loop(
        self,
        start_modes: Sequence[Mode],
        settings: Settings,
        *,
        trace: bool = False,
        report_progress: ProgressCallback = ignore_progress,
    ) -> LoopOutcome:
        """Assign rows and update modes in turn, until the labels repeat or `max_iter` is reached.

        With `trace`, the result keeps every half step (assignment or update) in full.
        """
        half_steps = self._engine.alternate(start_modes, settings.ties)
        return record_loop(
            half_steps, settings.max_iter, trace=trace, report_progress=report_progress
        )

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

    def _run_restarts(
        self,
        k: int,
        settings: Settings,
        draws: Iterator[int],
        *,
        trace: bool,
        report_progress: ProgressCallback,
    ) -> Iterator[_Restart]:
        """Run k-modes `settings.restarts` times, and yield the seeding and the loop of each.

        `draws` is the stream of random numbers, which each restart takes up where the last ended.
        With `trace`, the details of every step are kept.
        """
        for number in range(1, settings.restarts + 1):
            report = with_prefix(f"run {number} of {settings.restarts}", report_progress)
            if settings.init == "given":  # the caller's starting modes were encoded with the table
                seeding = Seeding(seed_rows=[], row_tie_count=0, picks=[])
                start_modes = self.table.modes
            else:
                seeds = generate_seeds(self._engine, self.table, k, settings, draws)
                seeding = record_seeding(seeds, k, trace=trace, report_progress=report)
                start_modes = [self.table[row] for row in seeding.seed_rows]
            loop = self.loop(start_modes, settings, trace=trace, report_progress=report)
            yield _Restart(seeding, loop)

    def _try_swaps(
        self,
        outcome: LoopOutcome,
        settings: Settings,
        draws: Iterator[int],
        *,
        trace: bool,
        report_progress: ProgressCallback,
    ) -> tuple[LoopOutcome, list[int]]:
        """Try `settings.swaps` times to lower the cost of `outcome`, a finished k-modes loop.

        Each try takes the cheapest outcome so far, swaps a random mode for a random row, and reruns
        the loop. `draws` supplies the random numbers. With `trace`, each loop keeps its steps.
        Returns the cheapest outcome, and the cost at the start and after each improvement.
        """
        cheapest = outcome
        costs = [cheapest.cost]
        for number in range(1, settings.swaps + 1):
            report = with_prefix(f"swap {number} of {settings.swaps}", report_progress)
            rerun = partial(self.loop, settings=settings, trace=trace, report_progress=report)
            # The generator `swaps` makes one try, and yields the outcome only if it is cheaper.
            improvements = swaps(self.table, best=cheapest, count=1, draws=draws, loop=rerun)
            cheaper = next(improvements, None)
            if cheaper is not None:
                cheapest = cheaper
                costs.append(cheaper.cost)
        return cheapest, costs
