"""The seeding of Huang (1998), the paper's [1]: rows near to values drawn by their frequency."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from refkmodes.paper.dissimilarity import distance
from refkmodes.paper.farthest import Pick, pick_greatest
from refkmodes.paper.notation import Mode, Object
from refkmodes.paper.splitmix import below
from refkmodes.paper.ties import DEFAULT_TIES, Ties


@dataclass(frozen=True)
class DrawnPick(Pick):
    """A row's merit is how many of the drawn values it holds, or −1 if it equals a seed."""

    donors: Sequence[int] = ()  # for each attribute, the row whose value was drawn


def huang(
    objects: Sequence[Object], k: int, draws: Iterator[int], ties: Ties = DEFAULT_TIES
) -> Iterator[Pick]:
    """HUANG: draw a value for each attribute, and take the nearest row unlike every seed."""
    n, m = len(objects), len(objects[0])
    seeds: set[Mode] = set()
    for _ in range(k):
        donors = [below(n, draws) for _ in range(m)]
        drawn = [objects[i][j] for j, i in enumerate(donors)]
        merits = [-1 if tuple(x) in seeds else m - distance(x, drawn) for x in objects]
        pick = pick_greatest(merits, ties)
        seeds.add(tuple(objects[pick.row]))
        yield DrawnPick(pick.row, merits, pick.best, donors)
