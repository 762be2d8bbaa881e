"""A case in the making: a table of small whole numbers, and how to start on it."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any, TypeVar

from refkmodes.clustering import cluster
from refkmodes.oracle.cases.chance import Chance
from refkmodes.result import Result

Row = list[int]
T = TypeVar("T")


@dataclass(frozen=True)
class Draft:
    rows: list[Row]  # a row is never changed in place, so copies may share one list
    k: int
    init: str = "nfph"
    first: int | None = None
    modes: list[Row] | None = None

    def run(self, trace: bool = False, max_iter: int | None = None) -> Result[int]:
        init: Any = self.modes or self.init
        options: dict[str, Any] = {"first": self.first, "max_iter": max_iter, "trace": trace}
        return cluster(self.rows, self.k, init, engine="auto", **options)

    def given(self) -> "Draft":
        """The same run, with its seeds as starting modes."""
        modes = self.modes or [self.rows[i] for i in self.run(max_iter=1).seeds or ()]
        return Draft(self.rows, self.k, "given", modes=modes)

    def reordered(self, order: Sequence[int]) -> "Draft":
        first = None if self.first is None else order.index(self.first)
        return replace(self, rows=[self.rows[i] for i in order], first=first)


def started(chance: Chance, rows: list[Row], k: int, init: str | None = None) -> Draft:
    """With a drawn start. Given modes are rows, blends of rows, or partly values of no row."""
    distinct = list(dict.fromkeys(map(tuple, chance.sample(rows, min(len(rows), 20 * k)))))
    k = min(k, len(distinct))
    init = init or chance.choice(("nfph", "bfph", "given", "given"))
    if init != "given":
        return Draft(rows, k, init, chance.places(len(rows), 1)[0] if init == "bfph" else None)
    blend, foreign = chance.choice(((0, 0), (0, 0), (0.3, 0), (0.7, 0), (0, 0.15), (0.2, 0.4)))
    # One value that sorts before the column's own, and two that sort after them.
    unheld = (
        [(-1, top + 1, top + 2) for top in map(max, zip(*rows, strict=True))] if foreign else []
    )

    def cell(j: int, a: int) -> int:
        if chance.random() < foreign:
            return chance.choice(unheld[j])
        return chance.choice(rows)[j] if chance.random() < blend else a

    return Draft(rows, k, init, modes=[[cell(j, a) for j, a in enumerate(x)] for x in distinct[:k]])


def scattered(needles: Sequence[T], places: Sequence[int], hay: Sequence[T]) -> list[T]:
    """The needles at their places, and the hay in its order around them."""
    at, rest = dict(zip(places, needles, strict=True)), iter(hay)
    return [at[i] if i in at else next(rest) for i in range(len(needles) + len(hay))]
