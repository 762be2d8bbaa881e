"""Choosing k: one run for each k of a range, side by side."""

from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

from refkmodes.cli.summary import size_of
from refkmodes.cli.terminal import progress, table
from refkmodes.clustering import cluster
from refkmodes.files.selection import Selection
from refkmodes.options import check_enough_rows
from refkmodes.paper.accuracy import accuracy
from refkmodes.paper.farthest import radius
from refkmodes.result import Result

_BAR = 30  # columns for the greatest cost


class Point(NamedTuple):
    k: int
    result: Result[str]
    radius: int  # of the seeds
    accuracy: float | None


def sweep(
    data: Selection, ks: range, settings: Mapping[str, Any], known: Result[str] | None = None
) -> list[Point]:
    """A run for each k. One that is `known` already is not made again."""
    check_enough_rows(ks[-1], len(set(data.rows)))
    points = []
    for k in ks:
        result = known if known and len(known.modes) == k else cluster(data.rows, k, **settings)
        points.append(point(data, result))
        progress(len(points), len(ks))
    return points


def point(data: Selection, result: Result[str]) -> Point:
    sigma = radius(data.rows, [data.rows[i] for i in result.seeds or ()])
    share = None if data.classes is None else accuracy(result.labels, data.classes)
    return Point(len(result.modes), result, sigma, share)


def sweep_rows(points: Sequence[Point]) -> list[list[str]]:
    rows = [["k", "Cost", "Radius", "Iterations", "Accuracy"]]
    for p in points:
        iterations = f"{p.result.iterations}{'' if p.result.converged else ' (cut)'}"
        rows += [[*map(str, (p.k, p.result.cost, p.radius)), iterations, f"{p.accuracy or 0:.2%}"]]
    return [row[:-1] for row in rows] if points[0].accuracy is None else rows


def sweep_lines(data: Selection, points: Sequence[Point], init: str) -> list[str]:
    greatest = max(p.result.cost for p in points) or 1
    bars = ["", *("#" * round(_BAR * p.result.cost / greatest) for p in points)]
    return [
        f"{size_of(data)}, seeds by {init}",
        "",
        *(f"{line}  {bar}" for line, bar in zip(table(sweep_rows(points)), bars, strict=True)),
        "",
        "The bars show the cost. Look for the k after which it falls only slowly.",
    ]
