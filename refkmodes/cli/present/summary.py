"""The default output: one clustering, for a person to read."""

from collections.abc import Sequence

from refkmodes._input.values import EncodedTable, count_distinct
from refkmodes._run.settings import Settings
from refkmodes.cli.prepare.selection import PreparedTable
from refkmodes.cli.present.profiles import Profile, class_table, percent, profiles, stray_rows
from refkmodes.cli.present.terminal import WIDTH, flowed, line_width, shown_apart, table
from refkmodes.cli.wording import describe_lines, format_ranges
from refkmodes.errors import pluralize
from refkmodes.paper.accuracy import correct
from refkmodes.result import Result


def summary(
    data: PreparedTable, coded: EncodedTable, result: Result[str], settings: Settings
) -> list[str]:
    clusters, columns = profiles(coded, result), data.columns
    lines = [f"{size_of(data)}, k = {len(clusters)}"]
    lines += flowed(f"Seed rows ({settings.init}):", result.seeds or ())
    lines += [outcome(result)]
    lines += [swaps_gain(result, settings.swaps)] if settings.swaps else []
    lines += ["", *_sizes(clusters, len(coded))]
    if strays := stray_rows(result):
        *sentences, flags = stray_advice(data, coded, result, strays)
        lines += [*flowed(sentences[0], " ".join(sentences[1:]).split(), "", ""), flags]
    lines += ["", *_modes(columns, result)]
    if len(clusters) > 1:
        lines += ["", *_apart(columns, clusters)]
    if data.classes is not None:
        lines += ["", *_classes(result, data.classes)]
    return lines


def size_of(data: PreparedTable) -> str:
    return f"{pluralize(data.sheet.n, 'row')}, {pluralize(len(data.cells), 'attribute')}"


def swaps_gain(result: Result[str], tried: int) -> str:
    before, kept = result.swap_costs[0], len(result.swap_costs) - 1
    if not kept:
        return f"{pluralize(tried, 'swap')} found no lower cost"
    gain = before - result.cost
    return (
        f"Swaps lowered it from {before}, by {gain} ({gain / before:.1%}); {kept} of {tried} kept"
    )


def stray_advice(
    data: PreparedTable, coded: EncodedTable, result: Result[str], strays: Sequence[int]
) -> list[str]:
    """Some words, and then the advice, which must stay on one line to be pasted."""
    lines, unwanted = [data.sheet.body.lines[i] for i in strays], set(strays)
    k = len(result.modes)
    left = count_distinct((x for i, x in enumerate(coded) if i not in unwanted), k)
    flags = f"--skip-lines {format_ranges(lines)}" + (f" -k {left}" if left < k else "")
    clusters = len({result.labels[i] for i in strays})
    return [
        "A cluster holds" if clusters == 1 else f"{clusters} clusters hold",
        f"only a row or two: {describe_lines(lines)}. A header, a total or a note would end up so.",
        f"If that is not data, pass {flags}.",
    ]


def outcome(result: Result[str]) -> str:
    ending = "converged" if result.converged else "stopped by --max-iter"
    return f"Cost {result.cost} (mismatches), {ending} after {pluralize(result.iterations, 'iteration')}"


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


def _wider(room: int) -> int:
    return room * line_width() // WIDTH


def _modes(columns: Sequence[str], result: Result[str]) -> list[str]:
    names, rows = shown_apart(columns, _wider(40)), []
    for name, values in zip(columns, zip(*result.modes, strict=True), strict=True):
        rows.append([names[name], *map(shown_apart(values, _wider(24)).get, values)])
    return table([["Mode of cluster", *range(len(result.modes))], *rows], numbers=False)


def _apart(columns: Sequence[str], clusters: Sequence[Profile]) -> list[str]:
    lines = ["What sets each cluster apart (share of its rows vs the other rows)"]
    digits, names = len(str(len(clusters) - 1)), shown_apart(columns, _wider(34))
    values = {
        j: shown_apart((c.traits[j].value for c in clusters), _wider(20))
        for j in {t.attribute for c in clusters for t in c.apart}
    }
    for l, c in enumerate(clusters):
        traits = [
            f"{names[columns[t.attribute]]} = {values[t.attribute][t.value]} "
            f"({percent(t.inside)} vs {percent(t.outside)})"
            for t in c.apart
        ]
        nothing = "no single value" if c.size else "it is empty"
        lines += flowed(f"{l:>{digits}}:", traits or [nothing], indent=" " * (digits + 2))
    return lines


def _classes(result: Result[str], classes: Sequence[str]) -> list[str]:
    right, n = correct(result.labels, classes), len(classes)
    counts = class_table(result, classes)
    names = shown_apart(counts, _wider(30))
    rows = [[names[name], *(count or "." for count in row)] for name, row in counts.items()]
    lines = [f"Accuracy {right / n:.2%}: {right} of {n} rows have their cluster's commonest class"]
    lines += table([["Class \\ cluster", *range(len(result.modes))], *rows])
    if hidden := len(set(classes)) - len(counts):
        lines += [f"and {hidden} smaller classes"]
    return lines
