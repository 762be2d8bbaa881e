"""Random-swap local search, after Fränti and Kivijärvi (2000)."""

from collections.abc import Callable, Iterator, Sequence
from typing import Protocol, TypeVar

from refkmodes.paper.notation import Mode, Object
from refkmodes.paper.splitmix import below


class Outcome(Protocol):
    """Where LOOP ends."""

    @property
    def modes(self) -> Sequence[Mode]: ...
    @property
    def cost(self) -> int: ...


End = TypeVar("End", bound=Outcome)


def swaps(
    objects: Sequence[Object],
    best: End,
    count: int,
    draws: Iterator[int],
    loop: Callable[[list[Mode]], End],
) -> Iterator[End]:
    """SWAPS: put a drawn row in place of a drawn mode, run LOOP, and yield each cheaper end."""
    for _ in range(count):
        modes = list(best.modes)
        l = below(len(modes), draws)
        modes[l] = tuple(objects[below(len(objects), draws)])
        if (end := loop(modes)).cost < best.cost:
            best = end
            yield best
