"""§4 and §5: the three ways to choose k seeds. Each needs at least k distinct objects."""

from collections.abc import Iterator, Sequence

from refkmodes.paper.farthest import Pick, farthest_points, pick_greatest
from refkmodes.paper.notation import Mode, Object
from refkmodes.paper.score import scores
from refkmodes.paper.splitmix import below
from refkmodes.paper.ties import DEFAULT_TIES, Ties


def random_seeds(objects: Sequence[Object], k: int, draws: Iterator[int]) -> Iterator[Pick]:
    """§5, RANDOM: draw rows without replacement, and keep the first k that differ."""
    pool = list(range(len(objects)))
    seen: set[Mode] = set()
    while len(seen) < k:
        place = below(len(pool), draws)
        row = pool[place]
        pool[place] = pool[-1]
        pool.pop()
        if tuple(objects[row]) not in seen:
            seen.add(tuple(objects[row]))
            yield Pick(row)


def bfph(
    objects: Sequence[Object], k: int, first: int, ties: Ties = DEFAULT_TIES
) -> Iterator[Pick]:
    """§4, BFPH: start from any row (`below(n, draws)` draws one), then take farthest points."""
    return farthest_points(objects, Pick(first), k, ties)


def nfph(objects: Sequence[Object], k: int, ties: Ties = DEFAULT_TIES) -> Iterator[Pick]:
    """§4, NFPH: start from a row of highest score, then take farthest points."""
    return farthest_points(objects, pick_greatest(scores(objects), ties), k, ties)
