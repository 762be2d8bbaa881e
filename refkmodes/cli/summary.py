"""The default output: one clustering, for a person to read."""

from collections.abc import Sequence

from refkmodes.cli.profiles import Profile, class_table, percent, profiles
from refkmodes.cli.terminal import flowed, shown, table
from refkmodes.errors import counted
from refkmodes.files.selection import Selection
from refkmodes.paper.accuracy import correct
from refkmodes.result import Result


def summary(data: Selection, result: Result[str], init: str) -> list[str]:
    clusters = profiles(data.rows, result)
    lines = [f"{size_of(data)}, k = {len(clusters)}"]
    lines += flowed(f"Seed rows ({init}):", result.seeds or ())
    lines += [outcome(result), "", *_sizes(clusters, len(data.rows))]
    lines += ["", *_modes(data.columns, result)]
    if len(clusters) > 1:
        lines += ["", *_apart(data.columns, clusters)]
    if data.classes is not None:
        lines += ["", *_classes(result, data.classes)]
    return lines


def size_of(data: Selection) -> str:
    return f"{counted(len(data.rows), 'row')}, {counted(len(data.columns), 'attribute')}"


def outcome(result: Result[str]) -> str:
    ending = "converged" if result.converged else "stopped by --max-iter"
    return (
        f"Cost {result.cost} (mismatches), {ending} after {counted(result.iterations, 'iteration')}"
    )


def _sizes(clusters: Sequence[Profile], n: int) -> list[str]:
    rows: list[Sequence[object]] = [("Cluster", "Rows", "Share", "Cost", "Per row")]
    for l, c in enumerate(clusters):
        per_row = f"{c.cost / c.size:.2f}" if c.size else "-"
        rows.append((l, c.size, percent(c.size / n), c.cost, per_row))
    return table(rows) + [
        f"Cluster {l} is empty: it keeps its last mode, but no row chose it."
        for l, c in enumerate(clusters)
        if not c.size
    ]


def _modes(columns: Sequence[str], result: Result[str]) -> list[str]:
    rows = [
        [shown(name, 40), *(shown(z[j]) for z in result.modes)] for j, name in enumerate(columns)
    ]
    return table([["Mode of cluster", *range(len(result.modes))], *rows], numbers=False)


def _apart(columns: Sequence[str], clusters: Sequence[Profile]) -> list[str]:
    lines = ["What sets each cluster apart (share of its rows vs the other rows)"]
    digits = len(str(len(clusters) - 1))
    for l, c in enumerate(clusters):
        traits = [
            f"{shown(columns[t.attribute], 34)} = {shown(t.value, 20)} "
            f"({percent(t.inside)} vs {percent(t.outside)})"
            for t in c.apart
        ]
        nothing = "no single value" if c.size else "it is empty"
        lines += flowed(f"{l:>{digits}}:", traits or [nothing], indent=" " * (digits + 2))
    return lines


def _classes(result: Result[str], classes: Sequence[str]) -> list[str]:
    right, n = correct(result.labels, classes), len(classes)
    counts = class_table(result, classes)
    rows = [[shown(name, 30), *(count or "." for count in row)] for name, row in counts.items()]
    lines = [f"Accuracy {right / n:.2%}: {right} of {n} rows have their cluster's commonest class"]
    lines += table([["Class \\ cluster", *range(len(result.modes))], *rows])
    if hidden := len(set(classes)) - len(counts):
        lines += [f"and {hidden} smaller classes"]
    return lines
