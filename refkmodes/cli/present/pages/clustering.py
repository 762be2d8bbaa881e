"""The page for a clustering, or for a range of k."""

import os
from collections.abc import Callable, Iterable, Iterator, Sequence

from refkmodes._input.values import EncodedTable
from refkmodes.cli.comparisons import Point, Variant, best_silhouette
from refkmodes.cli.prepare.selection import PreparedTable
from refkmodes.cli.present.pages.charts import bar, line_chart
from refkmodes.cli.present.pages.markup import framed, page, plain_table, section, text
from refkmodes.cli.present.profiles import Profile, class_table, percent, profiles
from refkmodes.cli.present.summary import size_of
from refkmodes.cli.present.sweep import sweep_rows
from refkmodes.cli.present.terminal import shown_apart
from refkmodes.paper.accuracy import accuracy
from refkmodes.result import Result

Clipper = Callable[[str], str]


def clustering_page(
    data: PreparedTable,
    coded: EncodedTable,
    points: Sequence[Point],
    chosen: Result[str] | None,
    variants: Sequence[Variant],
    init: str,
) -> str:
    """The chosen run in full. With none chosen, the curve leads and each run folds out."""
    ties = points[0].result.ties
    rules = f"{ties.row} row, {ties.cluster} cluster, {ties.value} value"
    parts = [f"<p>{size_of(data)}. Seeds by {text(init)}. Ties go to the {rules}.</p>"]
    if chosen is not None:
        parts += [
            *_run(data, coded, chosen),
            _firmness(variants),
            _curve(points, [len(chosen.modes)]),
        ]
    else:
        parts += [_curve(points, []), _firmness(variants)]
        parts += [section("Each clustering", "Open one to see it.", "")]
        for p in points:
            heading = f"<summary>k = {p.k}, cost {p.result.cost:,}</summary>"
            parts += ["<details>", heading, *_run(data, coded, p.result), "</details>"]
    return page(f"Clusters in {os.path.basename(data.sheet.name)}", parts)


def _run(data: PreparedTable, coded: EncodedTable, result: Result[str]) -> Iterator[str]:
    clusters = profiles(coded, result)
    names = list(map(_clipper(data.columns), data.columns))
    values = [_clipper(column) for column in zip(*result.modes, strict=True)]
    facts = {
        "clusters": str(len(clusters)),
        "cost (mismatches)": f"{result.cost:,}",
        "iterations" if result.converged else "iterations, cut short": str(result.iterations),
    }
    if result.swap_costs:
        facts["cost before the swaps"] = f"{result.swap_costs[0]:,}"
    if data.classes is not None:
        facts["accuracy"] = f"{accuracy(result.labels, data.classes):.2%}"
    boxes = "".join(f"<div><b>{value}</b>{name}</div>" for name, value in facts.items())
    yield f'<div class="facts">{boxes}</div>'
    yield _sizes(names, values, clusters)
    yield _modes(names, values, clusters)
    if data.classes is not None:
        yield _classes(result, data.classes)
    steps = dict(enumerate(result.costs))
    yield section(
        "Cost per step",
        "Step 0 assigns the rows to the seeds. Orange steps update the modes, and blue steps "
        "assign the rows again.",
        line_chart(steps, "step", range(1, len(steps), 2), "The cost after each half step"),
    )


def _sizes(names: Sequence[str], values: Sequence[Clipper], clusters: Sequence[Profile]) -> str:
    largest = max(c.size for c in clusters)
    rows = []
    for l, c in enumerate(clusters):
        traits = " ".join(
            f'<span class="trait">{names[t.attribute]} = '
            f"<b>{values[t.attribute](t.value)}</b> "
            f"<small>({percent(t.inside)} vs {percent(t.outside)})</small></span>"
            for t in c.apart
        )
        nothing = "no single value" if c.size else "empty: no row chose its mode"
        cells = [f"{c.size:,}", bar(c.size / largest), f"{c.cost:,}"]
        words = f'<td class="words">{traits or f"<small>{nothing}</small>"}</td>'
        rows.append([f"<th>{l}</th>", *(f"<td>{cell}</td>" for cell in cells), words])
    head = [f"<th>{name}</th>" for name in ("Cluster", "Rows", "", "Cost")]
    return section(
        "Sizes",
        "Beside each value that sets a cluster apart: its share of that cluster's rows, and of "
        "all other rows.",
        framed([*head, '<th class="words">What sets it apart</th>'], rows),
    )


def _modes(names: Sequence[str], values: Sequence[Clipper], clusters: Sequence[Profile]) -> str:
    rows = []
    for j, name in enumerate(names):
        row = [f"<th>{name}</th>"]
        for c in clusters:
            trait = c.traits[j]
            mark = ' class="apart"' if trait in c.apart else ""
            share = f"<small>{percent(trait.inside) if c.size else '-'}</small>"
            row += [f"<td{mark} {_shade(trait.inside**3)}>{values[j](trait.value)}{share}</td>"]
        rows.append(row)
    head = [f"<th>{l}<small>{c.size:,}</small></th>" for l, c in enumerate(clusters)]
    return section(
        "Modes",
        "Each cluster's commonest value, with the share of its rows that agree. Darker means more "
        "agreement, and a frame marks a value that sets the cluster apart.",
        framed(["<th>Cluster<small>rows</small></th>", *head], rows, "grid"),
    )


def _classes(result: Result[str], classes: Sequence[str]) -> str:
    counts = class_table(result, classes)
    clipped = _clipper(counts)
    rows = [
        [f"<th>{clipped(name)}</th>"]
        + [f"<td {_shade(count / sum(row))}>{f'{count:,}' if count else ''}</td>" for count in row]
        for name, row in counts.items()
    ]
    head = [f"<th>{name}</th>" for name in ("Class \\ cluster", *range(len(result.modes)))]
    lead = "The rows of each class in each cluster. Darker means more of the class."
    if hidden := len(set(classes)) - len(counts):
        lead += f" {hidden} smaller classes are not shown."
    return section("Classes", lead, framed(head, rows, "grid"))


def _curve(points: Sequence[Point], marked: Sequence[int]) -> str:
    chart = line_chart({p.k: p.result.cost for p in points}, "k", marked, "The cost for each k")
    best = best_silhouette(points)
    return section(
        "Choosing k",
        "The final cost for each k. Look for the k after which it falls only slowly. The "
        "silhouette, from -1 to 1, says how much nearer rows are to their own cluster than to the "
        f"next{f'; it is highest at k = {best.k}, marked *' if best else ''}. The radius is the "
        "greatest distance from a row to its nearest seed.",
        f'<div class="pair"><div>{chart}</div>{plain_table(sweep_rows(points))}</div>',
    )


def _firmness(variants: Sequence[Variant]) -> str:
    rows = [["Run", "Cost", "Rows that stay", "Accuracy"]]
    rows += [[v.name, f"{v.cost:,}", percent(v.stay), f"{v.accuracy or 0:.2%}"] for v in variants]
    return section(
        f"How firm is the result for k = {variants[0].k}?",
        "The paper leaves ties open, so each set of tie rules (row, cluster, value) is as right "
        "as the first. A row stays if it is in the matching cluster, where clusters are paired "
        "off from the greatest overlap down. If few stay, do not read much into the clusters.",
        plain_table([row[:-1] for row in rows] if variants[0].accuracy is None else rows),
    )


def _shade(share: float) -> str:
    return f'style="background:rgba(42,111,176,{0.04 + 0.42 * share:.2f})"'


def _clipper(values: Iterable[str]) -> Clipper:
    """A long value is cut so that it still differs from the others, and shows under the pointer."""
    shorts = shown_apart(values, 44)

    def clipped(value: str) -> str:
        short = shorts[value]
        return (
            text(short) if short == value else f'<span title="{text(value)}">{text(short)}</span>'
        )

    return clipped
