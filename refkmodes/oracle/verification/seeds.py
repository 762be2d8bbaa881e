"""The part of `verify` that checks seeds: SEEDS, SCORE, FARTHEST and RADIUS."""

from collections import Counter
from collections.abc import Iterator, Sequence
from operator import ne
from typing import Any

from refkmodes.errors import brief, counted
from refkmodes.oracle.verification.claims import is_whole
from refkmodes.oracle.verification.verdict import Verdict, leave, settle
from refkmodes.values import Encoded

Objects = Sequence[Sequence[int]]


def check_seeds(
    verdict: Verdict, data: Encoded, claimed: list[Any] | None, method: str | None, k: int | None
) -> None:
    if claimed is None:
        leave(verdict, "no seeds given", "SEEDS", "SCORE", "FARTHEST", "RADIUS")
        return
    if not settle(verdict, "SEEDS", _unusable_seeds(claimed, len(data.objects), k)):
        leave(verdict, "the seeds are not k rows", "SCORE", "FARTHEST", "RADIUS")
        return
    seeds = [int(seed) for seed in claimed]
    no_claim = "no init given" if method is None else f"not required of init {method}"

    if method == "nfph":
        settle(verdict, "SCORE", _higher_scores(data.objects, seeds[0]))
    else:
        leave(verdict, no_claim, "SCORE")

    # Distance to the nearest seed so far, for every row, as the seeds are taken in turn.
    gaps = _distances(data.objects, data.objects[seeds[0]])
    spacings, witnesses = [], []
    for turn, seed in enumerate(seeds[1:], 1):
        spacings.append(gaps[seed])
        if gaps[seed] < max(gaps):
            witnesses.append(
                f"seed {turn} is row {seed}, at distance {gaps[seed]} from the earlier seeds, "
                f"but row {gaps.index(max(gaps))} is at distance {max(gaps)}"
            )
        gaps = list(map(min, gaps, _distances(data.objects, data.objects[seed])))

    # The seeds and the row farthest from them are k + 1 objects, each two at least `apart`
    # from each other. Two of them share any k centres, and one of those is half as far.
    radius = max(gaps)
    apart = min([radius, *spacings])
    verdict.radius, verdict.lower_bound = radius, (apart + 1) // 2
    if method not in ("nfph", "bfph"):
        leave(verdict, no_claim, "FARTHEST", "RADIUS")
        return
    settle(verdict, "FARTHEST", witnesses)
    _check_radius(verdict, data, radius, verdict.lower_bound)


def _check_radius(verdict: Verdict, data: Encoded, radius: int, lower_bound: int) -> None:
    if radius <= 2 * lower_bound:
        settle(verdict, "RADIUS", [])
        return
    # To refute the bound takes better centres, and the claimed modes are the ones at hand.
    if data.modes:
        rival = max(min(_distances(data.modes, x)) for x in data.objects)
        if radius > 2 * rival:
            witness = f"the seeds have radius {radius}, over twice the modes' radius of {rival}"
            settle(verdict, "RADIUS", [witness])
            return
    leave(verdict, "these seeds certify no bound", "RADIUS")


def _distances(objects: Objects, z: Sequence[int]) -> list[int]:
    return [sum(map(ne, x, z)) for x in objects]


def _unusable_seeds(seeds: list[Any], n: int, k: int | None) -> Iterator[str]:
    if not seeds:
        yield "the list of seeds is empty"
    elif k is not None and len(seeds) != k:
        yield f"{counted(len(seeds), 'seed')} for {counted(k, 'cluster')}"
    for turn, seed in enumerate(seeds):
        if not (is_whole(seed) and 0 <= seed < n):
            yield f"seed {turn} is {brief(seed)}, not a row from 0 to {n - 1}"
        elif seed in seeds[:turn]:
            yield f"row {seed} is a seed twice"


def _higher_scores(objects: Objects, seed: int) -> Iterator[str]:
    f = Counter(pair for x in objects for pair in enumerate(x))
    scores = [sum(f[pair] for pair in enumerate(x)) for x in objects]
    if scores[seed] < max(scores):
        yield (
            f"the first seed is row {seed} with score {scores[seed]}, "
            f"but row {scores.index(max(scores))} has score {max(scores)}"
        )
