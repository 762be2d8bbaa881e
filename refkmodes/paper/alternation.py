"""§3: the k-modes loop, which solves the problems P₁ and P₂ in turn."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from refkmodes.paper.notation import Mode, Object, Value
from refkmodes.paper.objective import cost
from refkmodes.paper.theorem1 import assign
from refkmodes.paper.theorem2 import update
from refkmodes.paper.ties import DEFAULT_TIES, Ties


@dataclass(frozen=True)
class Assignment:
    """The state after a half step by Theorem 1."""

    labels: list[int]
    modes: list[Mode]
    cost: int
    tied: dict[int, list[int]]  # row: the equally near clusters
    converged: bool


@dataclass(frozen=True)
class Update:
    """The state after a half step by Theorem 2."""

    labels: list[int]
    modes: list[Mode]
    cost: int
    tied: dict[tuple[int, int], list[Value]]  # (cluster, attribute): the equally frequent values


def alternate(
    objects: Sequence[Object], start: Sequence[Object], ties: Ties = DEFAULT_TIES
) -> Iterator[Assignment | Update]:
    """§3, LOOP: yield each half step, until an assignment equals the one before it (STOP)."""
    modes = [tuple(z) for z in start]
    before = None
    while True:
        labels, tied_clusters = assign(objects, modes, ties)
        converged = labels == before
        yield Assignment(labels, modes, cost(objects, labels, modes), tied_clusters, converged)
        if converged:
            return
        modes, tied_values = update(objects, labels, modes, ties)
        yield Update(labels, modes, cost(objects, labels, modes), tied_values)
        before = labels
