"""Draws for the generators, which favour the sizes and places where code tends to break."""

from collections.abc import Iterable
from math import exp, log
from random import Random
from typing import NamedTuple, TypeVar

T = TypeVar("T")


class Shape(NamedTuple):
    n: int
    m: int
    k: int

    @property
    def work(self) -> int:
        """Of one assignment in plain code, where a distance costs ten cells besides its own."""
        return self.n * self.k * (self.m + 10)


class Chance(Random):
    def size(self, low: int, high: int) -> int:
        """Evenly over the orders of magnitude, and one time in three beside a power of two."""
        size = int(exp(self.uniform(log(low), log(max(low, high) + 1))))
        if self.random() < 1 / 3:
            size = 2 ** round(log(size, 2)) + self.choice((-1, 0, 1))
        return max(low, min(size, high))

    def shape(self, least: Shape, most: Shape, work: int) -> Shape:
        """One of the three sizes is near its limit. The others give way until the work fits."""
        kept = self.randrange(3)
        sizes = [
            self.size(max(low, high // 4) if side == kept else low, high)
            for side, (low, high) in enumerate(zip(least, most, strict=True))
        ]
        while True:
            shape = Shape(max(sizes[0], 5 * sizes[2]), *sizes[1:])
            loose = [side for side in range(3) if sizes[side] > least[side]]
            if shape.work <= work or not loose:
                return shape
            side = self.choice([side for side in loose if side != kept] or loose)
            sizes[side] = max(least[side], sizes[side] * 2 // 3)

    def places(self, total: int, count: int) -> list[int]:
        """Places for a few things among many, the most telling place first."""
        power = 2 ** self.randint(
            max(total.bit_length() - 6, 0), max(total - 1, 1).bit_length() - 1
        )
        round_number = self.choice([power, max(power, (total - 1) // power * power)])
        style = self.choice(("start", "end", "end", "round", "round", "edges", "anywhere"))
        if style == "anywhere":
            return self.sample(range(total), count)
        if style == "edges":
            edges = [i for edge in range(0, total + 1, power) for i in (edge - 1, edge)]
            wanted = [total - 1, *self.sample(edges, len(edges)), *range(count)]
        else:
            centre = {"start": 0, "end": total - 1}.get(style, round_number - self.randrange(2))
            wanted = [centre + side * gap for gap in range(count + 2) for side in (1, -1)]
        return [i for i in dict.fromkeys(wanted) if 0 <= i < total][:count]

    def cells(self, count: int, values: int) -> list[int]:
        return [int(self.random() * values) for _ in range(count)]

    def shuffled(self, items: Iterable[T]) -> list[T]:
        return sorted(items, key=lambda _: self.random())  # sooner done than `shuffle`
