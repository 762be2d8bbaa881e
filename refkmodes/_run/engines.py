"""The two engines behind one interface, and the choice between them."""

from collections.abc import Callable, Iterator, Sequence
from typing import Literal, Protocol, TypeAlias

from refkmodes._input.values import EncodedTable
from refkmodes.beyond.cao import cao
from refkmodes.beyond.huang import huang
from refkmodes.beyond.silhouette import distance_sums
from refkmodes.bitwise import alternation, seeding
from refkmodes.bitwise.alternation import HalfStep
from refkmodes.bitwise.digits import Digits, least, numbers_of, subtracted
from refkmodes.bitwise.index import Attribute, Index
from refkmodes.bitwise.seeding import Seed
from refkmodes.errors import InputError, short_repr
from refkmodes.paper.alternation import Assignment, Update, alternate
from refkmodes.paper.dissimilarity import distance
from refkmodes.paper.notation import Labels, Mode
from refkmodes.paper.seeding import bfph, nfph
from refkmodes.paper.ties import Ties

EngineName: TypeAlias = Literal["auto", "paper", "bitwise"]
ENGINES = ("auto", "paper", "bitwise")
_FEW_ROWS = 16  # below this, building the sets takes longer than they save


class Engine(Protocol):
    def farthest(self, k: int, first: int | None, ties: Ties) -> Iterator[Seed]:
        """BFPH from a first row, and NFPH without one."""

    def cao(self, k: int, ties: Ties) -> Iterator[Seed]: ...

    def huang(self, k: int, draws: Iterator[int], ties: Ties) -> Iterator[Seed]: ...

    def alternate(self, start: Sequence[Mode], ties: Ties) -> Iterator[HalfStep]: ...

    def gaps(self, centres: Sequence[Mode]) -> list[int]:
        """Each row's distance to its nearest centre."""

    def distance_sums(self, labels: Labels) -> Callable[[int], list[int]]:
        """For a cluster, each row's distances to its members, added up."""


def engine_for(data: EncodedTable, name: object) -> Engine:
    if name not in ENGINES:
        raise InputError(f"engine must be 'paper', 'bitwise' or 'auto', not {short_repr(name)}.")
    plain = name == "paper" or (name == "auto" and len(data) < _FEW_ROWS)
    return _Paper(data) if plain else _Bitwise(data)


class _Paper:
    def __init__(self, data: EncodedTable) -> None:
        self._objects = list(data)

    def farthest(self, k: int, first: int | None, ties: Ties) -> Iterator[Seed]:
        objects = self._objects
        picks = nfph(objects, k, ties) if first is None else bfph(objects, k, first, ties)
        return map(Seed.of, picks)

    def cao(self, k: int, ties: Ties) -> Iterator[Seed]:
        return map(Seed.of, cao(self._objects, k, ties))

    def huang(self, k: int, draws: Iterator[int], ties: Ties) -> Iterator[Seed]:
        return map(Seed.of, huang(self._objects, k, draws, ties))

    def alternate(self, start: Sequence[Mode], ties: Ties) -> Iterator[HalfStep]:
        return map(_half_step, alternate(self._objects, start, ties))

    def gaps(self, centres: Sequence[Mode]) -> list[int]:
        return [min(distance(x, z) for z in centres) for x in self._objects]

    def distance_sums(self, labels: Labels) -> Callable[[int], list[int]]:
        objects = self._objects
        return lambda l: distance_sums(
            objects, [x for i, x in enumerate(objects) if labels[i] == l]
        )


def _half_step(step: Assignment | Update) -> HalfStep:
    assigned = isinstance(step, Assignment)
    return HalfStep(
        step.modes,
        step.cost,
        len(step.tied),
        empty=len(step.modes) - len(set(step.labels)) if assigned else 0,
        converged=isinstance(step, Assignment) and step.converged,
        labels=lambda: step.labels,
        in_full=lambda: step,
    )


class _Bitwise:
    def __init__(self, data: EncodedTable) -> None:
        self._data = data
        self._index = Index(data.columns, map(len, data.domains))
        self._memory = alternation.Memory(self._index)

    def farthest(self, k: int, first: int | None, ties: Ties) -> Iterator[Seed]:
        return seeding.farthest_points(self._index, self._data, k, first, ties)

    def cao(self, k: int, ties: Ties) -> Iterator[Seed]:
        return seeding.farthest_points(self._index, self._data, k, None, ties, by_score=True)

    def huang(self, k: int, draws: Iterator[int], ties: Ties) -> Iterator[Seed]:
        return seeding.huang(self._index, self._data, k, draws, ties)

    def alternate(self, start: Sequence[Mode], ties: Ties) -> Iterator[HalfStep]:
        return alternation.alternate(self._index, start, ties, self._memory)

    def gaps(self, centres: Sequence[Mode]) -> list[int]:
        rivals: list[Digits] = list(map(self._memory.distances, centres))
        return numbers_of(least(rivals, self._index.everyone)[0], self._index.n)

    def distance_sums(self, labels: Labels) -> Callable[[int], list[int]]:
        index = self._index
        clusters = Attribute(labels, max(labels) + 1, index.everyone)

        def sums_to(l: int) -> list[int]:
            members = clusters.holders(l)
            cells = members.bit_count() * len(index.attributes)
            return numbers_of(subtracted(cells, index.scores(members), index.everyone), index.n)

        return sums_to
