"""The part of `verify` that checks seeds: SEEDS, SCORE, FARTHEST, RADIUS, CAO and HUANG."""

from collections.abc import Iterator, Sequence
from operator import mul
from typing import Any

from refkmodes.errors import pluralize, short_repr
from refkmodes.oracle.verification.claims import is_integer
from refkmodes.oracle.verification.measures import Codes, Ruler
from refkmodes.oracle.verification.theorems import nearest_distances
from refkmodes.oracle.verification.verdict import Verdict, leave, settle

_LATER_SEEDS = {"nfph": "FARTHEST", "bfph": "FARTHEST", "cao": "CAO", "huang": "HUANG"}


def seed_rows(ruler: Ruler, claimed: Sequence[Any]) -> list[Any]:
    """Seeds that came as values become the first free row that has them, if there is one."""
    seeds: list[Any] = []
    for seed in claimed:
        if isinstance(seed, tuple):
            copies = [i for i, d in enumerate(ruler.distances(ruler.coded(seed))) if d == 0]
            seed = next((i for i in copies if i not in seeds), copies[0] if copies else seed)
        seeds.append(seed)
    return seeds


def check_seeds(
    verdict: Verdict,
    ruler: Ruler,
    claimed: Sequence[Any] | None,
    method: str | None = None,
    k: int | None = None,
    modes: Sequence[Codes] = (),
) -> list[int] | None:
    """Returns the seed rows, if the claim names any that can be used."""
    own_clause = [_LATER_SEEDS[method]] if method in ("cao", "huang") else []
    if claimed is None:
        leave(verdict, "no seeds given", "SEEDS", "SCORE", "FARTHEST", "RADIUS", *own_clause)
        return None
    claimed = seed_rows(ruler, claimed)
    if not settle(verdict, "SEEDS", _unusable_seeds(claimed, ruler.n, k, len(modes))):
        leave(verdict, "the seeds are not k rows", "SCORE", "FARTHEST", "RADIUS", *own_clause)
        return None
    seeds = [int(seed) for seed in claimed]
    no_claim = "no init given" if method is None else f"not required of init {method}"

    scores = ruler.scores() if method in ("nfph", "cao") else []
    if scores:
        settle(verdict, "SCORE", _higher_scores(scores, seeds[0]))
    else:
        leave(verdict, no_claim, "SCORE")

    # Distance to the nearest seed so far, for every row, as the seeds are taken in turn.
    gaps = ruler.distances(ruler.data[seeds[0]])
    spacings, witnesses = [], list[str]()
    for turn, seed in enumerate(seeds[1:], 1):
        spacings.append(gaps[seed])
        witnesses += (
            f"seed {turn} is row {seed}, {w}" for w in _rivals(method, seed, gaps, scores)
        )
        gaps = list(map(min, gaps, ruler.distances(ruler.data[seed])))

    # The seeds and the row farthest from them are k + 1 objects, each two at least `apart`
    # from each other. Two of them share any k centres, and one of those is half as far.
    radius = max(gaps)
    apart = min([radius, *spacings])
    verdict.radius, verdict.lower_bound = radius, (apart + 1) // 2
    if method in _LATER_SEEDS:
        settle(verdict, _LATER_SEEDS[method], witnesses)
    if method in ("nfph", "bfph"):
        _check_radius(verdict, ruler, modes, radius, verdict.lower_bound)
    else:
        leave(verdict, no_claim, "FARTHEST", "RADIUS")
    return seeds


def _rivals(
    method: str | None, seed: int, gaps: Sequence[int], scores: Sequence[int]
) -> Iterator[str]:
    """A row that the method would have to prefer to this later seed."""
    merits = list(map(mul, scores, gaps)) if method == "cao" else gaps
    most = max(merits)
    rival = f"row {merits.index(most)}"
    if method == "huang":  # whatever was drawn
        if gaps[seed] == 0 < most:
            yield f"which equals an earlier seed, but {rival} does not"
    elif merits[seed] < most and method == "cao":
        yield f"whose score times distance is {merits[seed]}, but {rival} has {most}"
    elif merits[seed] < most:
        yield f"at distance {gaps[seed]} from the earlier seeds, but {rival} is at distance {most}"


def _check_radius(
    verdict: Verdict, ruler: Ruler, modes: Sequence[Codes], radius: int, lower_bound: int
) -> None:
    if radius <= 2 * lower_bound:
        settle(verdict, "RADIUS", [])
        return
    # To refute the bound takes better centres, and the claimed modes are the ones at hand.
    if modes and radius > 2 * (rival := max(nearest_distances(ruler, modes))):
        witness = f"the seeds have radius {radius}, over twice the modes' radius of {rival}"
        settle(verdict, "RADIUS", [witness])
        return
    leave(verdict, "these seeds certify no bound", "RADIUS")


def _unusable_seeds(seeds: list[Any], n: int, k: int | None, modes: int) -> Iterator[str]:
    if not seeds:
        yield "the list of seeds is empty"
    elif len(seeds) != k if k is not None else len(seeds) < modes:
        yield f"{pluralize(len(seeds), 'seed')} for {pluralize(k or modes, 'cluster')}"
    for turn, seed in enumerate(seeds):
        if isinstance(seed, tuple):
            yield f"seed {turn} has the values {short_repr(list(seed))}, which no row has"
        elif not (is_integer(seed) and 0 <= seed < n):
            yield f"seed {turn} is {short_repr(seed)}, not a row from 0 to {n - 1}"
        elif seed in seeds[:turn]:
            yield f"row {seed} is a seed twice"


def _higher_scores(scores: list[int], seed: int) -> Iterator[str]:
    if scores[seed] < max(scores):
        yield (
            f"the first seed is row {seed} with score {scores[seed]}, "
            f"but row {scores.index(max(scores))} has score {max(scores)}"
        )
