"""The seeding of a run: picking the k rows whose values become the starting modes."""

from collections.abc import Iterable, Iterator
from typing import NamedTuple

from refkmodes._input.values import EncodedTable
from refkmodes._run.engines import Engine
from refkmodes._run.progress import ProgressCallback
from refkmodes._run.settings import Settings
from refkmodes.bitwise.steps import SeedChoice
from refkmodes.paper.farthest import Pick
from refkmodes.paper.seeding import random_seeds
from refkmodes.paper.splitmix import below as draw_integer_below


class Seeding(NamedTuple):
    """The rows that were picked to start the clusters."""

    seed_rows: list[int]  # empty if the caller gave the starting modes
    row_tie_count: int  # how many picks had several equally good rows
    picks: list[Pick]  # the details of each pick; empty unless the run is traced


def generate_seeds(
    engine: Engine, table: EncodedTable, k: int, settings: Settings, draws: Iterator[int]
) -> Iterable[SeedChoice]:
    """Return the k seeds of the method `settings.init`, which must not be "given".

    `engine` computes on `table`, `draws` is the run's stream of random numbers, and `settings.ties`
    chooses between equally good rows.
    """
    method = settings.init
    if method == "random":
        return map(SeedChoice.from_pick, random_seeds(table, k, draws))
    if method == "huang":
        return engine.pick_huang_seeds(k, draws, settings.ties)
    if method == "cao":
        return engine.pick_cao_seeds(k, settings.ties)
    if method == "nfph":
        return engine.pick_nfph_seeds(k, settings.ties)
    # The one method left is "bfph", which starts from the caller's row, or else a random one.
    first_row = settings.first
    if first_row is None:
        first_row = draw_integer_below(len(table), draws)
    return engine.pick_bfph_seeds(k, first_row, settings.ties)


def record_seeding(
    seeds: Iterable[SeedChoice], k: int, *, trace: bool, report_progress: ProgressCallback
) -> Seeding:
    """Collect the k seeds as they are picked, reporting each one and counting the ties.

    With `trace`, the details of every pick are kept too.
    """
    seed_rows = []
    picks = []
    row_tie_count = 0
    for seed in seeds:
        seed_rows.append(seed.row)
        if seed.is_tied:
            row_tie_count += 1
        if trace:
            picks.append(seed.build_trace_details())
        report_progress(f"seed {len(seed_rows)} of {k} is row {seed.row}")
    return Seeding(seed_rows, row_tie_count, picks)
