"""Runs to set side by side: for other values of k, and under other rules."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import replace
from functools import partial
from typing import NamedTuple

from refkmodes._run.problem import Problem
from refkmodes._run.settings import Settings
from refkmodes.cli.prepare.selection import PreparedTable
from refkmodes.cli.present import progress
from refkmodes.paper.accuracy import accuracy
from refkmodes.paper.ties import ALL_TIES
from refkmodes.result import Result

_SWAPS = 100  # to try on a result that had none


class Point(NamedTuple):
    k: int
    result: Result[str]
    radius: int  # of the seeds
    silhouette: float | None  # None for a single cluster
    accuracy: float | None


class Variant(NamedTuple):
    name: str
    k: int
    cost: int
    stay: float  # the share of rows that are in the cluster that matches their first one
    accuracy: float | None


def sweep(
    data: PreparedTable,
    problem: Problem,
    ks: range,
    settings: Settings,
    known: Result[str] | None = None,
) -> list[Point]:
    """A run for each k. One that is `known` already is not made again."""
    points = []
    for k in ks:
        watch = partial(_report, f"k = {k}")
        result = (
            known if known and len(known.modes) == k else problem.solve(k, settings, watch=watch)
        )
        watch("the silhouette")
        radius, silhouette = problem.radius(result.seeds or ()), problem.silhouette(result.labels)
        points.append(Point(k, result, radius, silhouette, _accuracy(data, result)))
    return points


def best_silhouette(points: Sequence[Point]) -> Point | None:
    rated = [point for point in points if point.silhouette is not None]
    return max(rated, key=lambda point: point.silhouette or 0, default=None)


def variants(
    data: PreparedTable, problem: Problem, result: Result[str], settings: Settings
) -> list[Variant]:
    """The result itself, then under each other set of tie rules, then with or without swaps."""
    others = {str(ties): replace(settings, ties=ties) for ties in ALL_TIES if ties != settings.ties}
    name = "without the swaps" if settings.swaps else f"after {_SWAPS} swaps"
    others[name] = replace(settings, swaps=0 if settings.swaps else _SWAPS)
    k = len(result.modes)
    found = [Variant(f"{settings.ties} (this run)", k, result.cost, 1, _accuracy(data, result))]
    for name, other in others.items():
        run = problem.solve(k, other, watch=partial(_report, name))
        stay = _share_that_stays(result.labels, run.labels)
        found.append(Variant(name, k, run.cost, stay, _accuracy(data, run)))
    return found


def _share_that_stays(before: Sequence[int], after: Sequence[int]) -> float:
    """Clusters may be numbered anew, so they are paired off from the greatest overlap down."""
    old, new, stay = set(), set(), 0
    for (a, b), overlap in Counter(zip(before, after, strict=True)).most_common():
        if a not in old and b not in new:
            old.add(a)
            new.add(b)
            stay += overlap
    return stay / len(before)


def _accuracy(data: PreparedTable, result: Result[str]) -> float | None:
    return None if data.classes is None else accuracy(result.labels, data.classes)


def _report(run: str, status: str) -> None:
    progress.report(f"{run}: {status}")
