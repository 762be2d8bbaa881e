"""The seeding of Cao, Liang and Bai (2009): rows that are both typical and far apart."""

from collections.abc import Iterator, Sequence
from operator import mul

from refkmodes.paper.dissimilarity import distance
from refkmodes.paper.farthest import Pick, pick_greatest
from refkmodes.paper.notation import Object
from refkmodes.paper.score import scores
from refkmodes.paper.ties import DEFAULT_TIES, Ties


def cao(objects: Sequence[Object], k: int, ties: Ties = DEFAULT_TIES) -> Iterator[Pick]:
    """CAO: start as NFPH does, then maximise score(X) · min{d(X, s₁), …, d(X, sᵢ₋₁)}.

    Their density is the score over n·m, so whole numbers give the same order, exactly.
    """
    score = scores(objects)
    pick = pick_greatest(score, ties)
    yield pick
    nearest = [len(x) for x in objects]
    for _ in range(k - 1):
        seed = objects[pick.row]
        nearest = [min(d, distance(x, seed)) for x, d in zip(objects, nearest, strict=True)]
        pick = pick_greatest(list(map(mul, score, nearest)), ties)
        yield pick
