"""§4: Gonzalez's farthest-point heuristic for the k-center problem."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from refkmodes.paper.dissimilarity import distance
from refkmodes.paper.notation import Object
from refkmodes.paper.ties import DEFAULT_TIES, Ties


@dataclass(frozen=True)
class Pick:
    """§4, SEEDS: one seed, and why it was picked. A drawn or given seed has only its row."""

    row: int
    merits: Sequence[int] = ()  # for each row, its score or its distance to the nearest seed
    best: Sequence[int] = ()  # the rows of greatest merit; more than one is a tie


def pick_greatest(merits: Sequence[int], ties: Ties) -> Pick:
    """§4: a row of greatest merit, by TIE-ROW if there are several."""
    greatest = max(merits)
    best = [i for i, merit in enumerate(merits) if merit == greatest]
    return Pick(ties.pick_row(best), merits, best)


def farthest_points(
    objects: Sequence[Object], first: Pick, k: int, ties: Ties = DEFAULT_TIES
) -> Iterator[Pick]:
    """§4, FARTHEST: yield s₁ … sₖ, where sᵢ maximises min{d(sᵢ, s₁), …, d(sᵢ, sᵢ₋₁)}.

    Each object's distance to its nearest seed is kept, so a pick costs O(nm) and all O(nkm).
    """
    pick = first
    yield pick
    nearest = [len(x) for x in objects]  # no distance exceeds m
    for _ in range(k - 1):
        seed = objects[pick.row]
        nearest = [min(d, distance(x, seed)) for x, d in zip(objects, nearest, strict=True)]
        pick = pick_greatest(nearest, ties)
        yield pick


def radius(objects: Sequence[Object], centres: Sequence[Object]) -> int:
    """§4, RADIUS: σ = maxᵢ minₗ d(Xᵢ, sₗ). No k centres have a radius below σ / 2."""
    return max(min(distance(x, s) for s in centres) for x in objects)
