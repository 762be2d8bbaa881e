"""The two engines behind one interface, and the choice between them.

An engine does the computing on one encoded table. The "paper" engine calls the plain code in
`refkmodes.paper` and `refkmodes.beyond`. The "bitwise" engine gives the same results much sooner.
"""

from collections.abc import Callable, Iterator, Sequence
from typing import Literal, Protocol, TypeAlias

from refkmodes._input.values import EncodedTable
from refkmodes.beyond.cao import cao
from refkmodes.beyond.huang import huang
from refkmodes.beyond.silhouette import distance_sums as sum_distances_to_members
from refkmodes.bitwise import alternation, seeding
from refkmodes.bitwise.index import Index
from refkmodes.bitwise.steps import HalfStep, SeedChoice
from refkmodes.errors import InputError, short_repr
from refkmodes.paper.alternation import Assignment, Update, alternate
from refkmodes.paper.dissimilarity import distance
from refkmodes.paper.notation import Labels, Mode
from refkmodes.paper.seeding import bfph, nfph
from refkmodes.paper.ties import Ties

EngineName: TypeAlias = Literal["auto", "paper", "bitwise"]
ENGINES = ("auto", "paper", "bitwise")
_MIN_ROWS_FOR_BITWISE = 16  # with fewer, building its bit sets takes longer than they save


class Engine(Protocol):
    """What a run asks of an engine. Rows and modes are tuples of integer codes."""

    def pick_nfph_seeds(self, k: int, ties: Ties) -> Iterator[SeedChoice]:
        """Yield k seed rows: the most typical row, then each time the farthest from the seeds."""

    def pick_bfph_seeds(self, k: int, first_row: int, ties: Ties) -> Iterator[SeedChoice]:
        """Yield k seed rows: `first_row`, then each time the row farthest from the seeds."""

    def pick_cao_seeds(self, k: int, ties: Ties) -> Iterator[SeedChoice]:
        """Yield k seed rows that are both typical and far apart, by Cao's method."""

    def pick_huang_seeds(self, k: int, draws: Iterator[int], ties: Ties) -> Iterator[SeedChoice]:
        """Yield k seed rows by Huang's method, using the random numbers `draws`."""

    def alternate(self, start_modes: Sequence[Mode], ties: Ties) -> Iterator[HalfStep]:
        """Yield assignments of rows and updates of modes in turn, until the labels repeat."""

    def nearest_distances(self, centres: Sequence[Mode]) -> list[int]:
        """Return each row's distance to the nearest of the centres."""

    def distance_sums(self, labels: Labels) -> Callable[[int], list[int]]:
        """Return a function from a label to each row's total distance to that cluster's rows."""


def build_engine(table: EncodedTable, engine_name: object) -> Engine:
    """Return the named engine for the table. "auto" takes the one that is quicker for its size."""
    if not isinstance(engine_name, str) or engine_name not in ENGINES:
        raise InputError(
            f"engine must be 'paper', 'bitwise' or 'auto', not {short_repr(engine_name)}."
        )
    if engine_name == "auto":
        engine_name = "paper" if len(table) < _MIN_ROWS_FOR_BITWISE else "bitwise"
    return _PaperEngine(table) if engine_name == "paper" else _BitwiseEngine(table)


class _PaperEngine:
    """The `Engine` that calls the paper's plain code."""

    def __init__(self, table: EncodedTable) -> None:
        self._rows = list(table)

    def pick_nfph_seeds(self, k: int, ties: Ties) -> Iterator[SeedChoice]:
        """Yield k seed rows: the most typical row, then each time the farthest from the seeds."""
        return map(SeedChoice.from_pick, nfph(self._rows, k, ties))

    def pick_bfph_seeds(self, k: int, first_row: int, ties: Ties) -> Iterator[SeedChoice]:
        """Yield k seed rows: `first_row`, then each time the row farthest from the seeds."""
        return map(SeedChoice.from_pick, bfph(self._rows, k, first_row, ties))

    def pick_cao_seeds(self, k: int, ties: Ties) -> Iterator[SeedChoice]:
        """Yield k seed rows that are both typical and far apart, by Cao's method."""
        return map(SeedChoice.from_pick, cao(self._rows, k, ties))

    def pick_huang_seeds(self, k: int, draws: Iterator[int], ties: Ties) -> Iterator[SeedChoice]:
        """Yield k seed rows by Huang's method, using the random numbers `draws`."""
        return map(SeedChoice.from_pick, huang(self._rows, k, draws, ties))

    def alternate(self, start_modes: Sequence[Mode], ties: Ties) -> Iterator[HalfStep]:
        """Yield assignments of rows and updates of modes in turn, until the labels repeat."""
        return map(_as_half_step, alternate(self._rows, start_modes, ties))

    def nearest_distances(self, centres: Sequence[Mode]) -> list[int]:
        """Return each row's distance to the nearest of the centres."""
        return [min(distance(row, centre) for centre in centres) for row in self._rows]

    def distance_sums(self, labels: Labels) -> Callable[[int], list[int]]:
        """Return a function from a label to each row's total distance to that cluster's rows."""

        def sums_to_cluster(cluster_label: int) -> list[int]:
            labelled_rows = zip(self._rows, labels, strict=True)
            members = [row for row, label in labelled_rows if label == cluster_label]
            return sum_distances_to_members(self._rows, members)

        return sums_to_cluster


def _as_half_step(step: Assignment | Update) -> HalfStep:
    """Convert one assignment of rows, or one update of modes, to the type that both engines yield.

    Only an assignment can leave clusters empty or end the loop. The labels and the step itself are
    wrapped in functions because the bitwise engine builds them only on demand.
    """
    empty_count = 0
    converged = False
    if isinstance(step, Assignment):
        empty_count = len(step.modes) - len(set(step.labels))
        converged = step.converged
    return HalfStep(
        modes=step.modes,
        cost=step.cost,
        tie_count=len(step.tied),  # one entry for each row, or cell of a mode, that had a tie
        empty_count=empty_count,
        converged=converged,
        get_labels=lambda: step.labels,
        get_trace_step=lambda: step,
    )


class _BitwiseEngine:
    """The `Engine` that calls `refkmodes.bitwise`."""

    def __init__(self, table: EncodedTable) -> None:
        domain_sizes = [len(domain) for domain in table.domains]
        self._index = Index(table.column_codes, domain_sizes)
        self._cache = alternation.Cache(self._index)

    def pick_nfph_seeds(self, k: int, ties: Ties) -> Iterator[SeedChoice]:
        """Yield k seed rows: the most typical row, then each time the farthest from the seeds."""
        return seeding.pick_nfph_seeds(self._index, k, ties)

    def pick_bfph_seeds(self, k: int, first_row: int, ties: Ties) -> Iterator[SeedChoice]:
        """Yield k seed rows: `first_row`, then each time the row farthest from the seeds."""
        return seeding.pick_bfph_seeds(self._index, k, first_row, ties)

    def pick_cao_seeds(self, k: int, ties: Ties) -> Iterator[SeedChoice]:
        """Yield k seed rows that are both typical and far apart, by Cao's method."""
        return seeding.pick_cao_seeds(self._index, k, ties)

    def pick_huang_seeds(self, k: int, draws: Iterator[int], ties: Ties) -> Iterator[SeedChoice]:
        """Yield k seed rows by Huang's method, using the random numbers `draws`."""
        return seeding.pick_huang_seeds(self._index, k, draws, ties)

    def alternate(self, start_modes: Sequence[Mode], ties: Ties) -> Iterator[HalfStep]:
        """Yield assignments of rows and updates of modes in turn, until the labels repeat."""
        return alternation.alternate(self._index, start_modes, ties, self._cache)

    def nearest_distances(self, centres: Sequence[Mode]) -> list[int]:
        """Return each row's distance to the nearest of the centres."""
        return self._index.nearest_distances(centres)

    def distance_sums(self, labels: Labels) -> Callable[[int], list[int]]:
        """Return a function from a label to each row's total distance to that cluster's rows."""
        return self._index.distance_sums(labels)
