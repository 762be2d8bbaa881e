"""Choosing k: one run for each k of a range, side by side."""

from collections.abc import Sequence

from refkmodes.cli.comparisons import Point, best_silhouette
from refkmodes.cli.prepare.selection import PreparedTable
from refkmodes.cli.present.summary import size_of
from refkmodes.cli.present.terminal import table

_BAR = 20  # columns for the greatest cost


def sweep_rows(points: Sequence[Point]) -> list[list[str]]:
    rows = [["k", "Cost", "Radius", "Iterations", "Silhouette", "Accuracy"]]
    best = best_silhouette(points)
    for p in points:
        iterations = f"{p.result.iterations}{'' if p.result.converged else ' (cut)'}"
        silhouette = "-" if p.silhouette is None else f"{'* ' * (p is best)}{p.silhouette:.3f}"
        counts = map(str, (p.k, p.result.cost, p.radius))
        rows += [[*counts, iterations, silhouette, f"{p.accuracy or 0:.2%}"]]
    return [row[:-1] for row in rows] if points[0].accuracy is None else rows


def sweep_lines(data: PreparedTable, points: Sequence[Point], init: str) -> list[str]:
    greatest = max(p.result.cost for p in points) or 1
    bars = ["", *("#" * round(_BAR * p.result.cost / greatest) for p in points)]
    best = best_silhouette(points)
    return [
        f"{size_of(data)}, seeds by {init}",
        "",
        *(f"{line}  {bar}" for line, bar in zip(table(sweep_rows(points)), bars, strict=True)),
        "",
        "The bars show the cost. Look for the k after which it falls only slowly.",
        *(
            [f"* The silhouette is highest at k = {best.k}: there the clusters stand apart best."]
            if best
            else []
        ),
    ]
