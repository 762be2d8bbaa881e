# TRANSITION: the whole module. Use refkmodes.oracle.cases.case.Shape.
from typing import NamedTuple


class Shape(NamedTuple):
    n: int
    m: int
    k: int

    @property
    def work(self) -> int:
        return self.n * self.k * (self.m + 10)
