"""The default output: one clustering as plain text, for a person to read."""

from collections.abc import Sequence

from refkmodes.cli.prepare.table import PreparedTable
from refkmodes.cli.present.profiles import (
    ClusterProfile,
    build_profiles,
    count_classes_by_cluster,
    format_share,
)
from refkmodes.cli.present.terminal import (
    format_table,
    scale_to_line_width,
    wrap_list,
    wrap_phrases,
)
from refkmodes.cli.present.tiny_clusters import advise_on_tiny_clusters
from refkmodes.cli.runs import Clustering
from refkmodes.cli.shortening import shorten_distinctly
from refkmodes.errors import pluralize
from refkmodes.paper.accuracy import correct
from refkmodes.result import Result

# The most that the user's text may take of an 80-cell line.
_MODE_NAME_WIDTH, _MODE_VALUE_WIDTH = 40, 24  # in the table of modes
_NAME_WIDTH, _VALUE_WIDTH = 34, 20  # in "name = value (90% vs 10%)"
_CLASS_WIDTH = 30


def format_summary(clustering: Clustering) -> list[str]:
    """Return the lines of the summary: the run, the clusters' sizes, their modes, any classes."""
    profiles = build_profiles(clustering)
    lines = _describe_run(clustering)
    lines += ["", *_format_sizes(profiles)]
    if advice := advise_on_tiny_clusters(clustering):
        finding, remedy = advice
        lines += [*wrap_phrases(finding.split()), remedy]
    lines += ["", *_format_modes(clustering)]
    if clustering.k > 1:
        lines += ["", *_format_top_values(clustering, profiles)]
    if clustering.table.classes is not None:
        lines += ["", *_format_classes(clustering, clustering.table.classes)]
    return lines


def describe_table_size(table: PreparedTable) -> str:
    """Return a phrase such as "12 rows, 5 attributes"."""
    return f"{pluralize(table.row_count, 'row')}, {pluralize(len(table.column_names), 'attribute')}"


def _describe_run(clustering: Clustering) -> list[str]:
    """Return the opening lines: the table's size, the seed rows, the cost and any swaps."""
    result = clustering.result
    settings = clustering.settings
    ending = "converged" if result.converged else "stopped by --max-iter"
    iterations = pluralize(result.iterations, "iteration")
    lines = [
        f"{describe_table_size(clustering.table)}, k = {clustering.k}",
        *wrap_list(f"Seed rows ({settings.init}):", result.seeds or []),
        f"Cost {result.cost} (mismatches), {ending} after {iterations}",
    ]
    if settings.swaps > 0:
        lines.append(_describe_swaps(result, tried_count=settings.swaps))
    return lines


def _describe_swaps(result: Result[str], tried_count: int) -> str:
    """Return a line that says how much the swaps lowered the cost, and how many of them did."""
    cost_before, *costs_after_kept_swaps = result.swap_costs
    if not costs_after_kept_swaps:
        return f"{pluralize(tried_count, 'swap')} found no lower cost"
    gain = cost_before - result.cost
    return (
        f"Swaps lowered it from {cost_before}, by {gain} ({gain / cost_before:.1%}); "
        f"{len(costs_after_kept_swaps)} of {tried_count} kept"
    )


def _format_sizes(profiles: Sequence[ClusterProfile]) -> list[str]:
    """Return a table of each cluster's size and cost, and a line for each empty cluster."""
    row_count = sum(profile.size for profile in profiles)
    rows: list[list[object]] = [["Cluster", "Rows", "Share", "Cost", "Per row"]]
    notes = []
    for label, profile in enumerate(profiles):
        share = format_share(profile.size / row_count)
        cost_per_row = f"{profile.cost / profile.size:.2f}" if profile.size > 0 else "-"
        rows.append([label, profile.size, share, profile.cost, cost_per_row])
        if profile.size == 0:
            notes.append(f"Cluster {label} is empty: it keeps its last mode, but no row chose it.")
    return format_table(rows) + notes


def _format_modes(clustering: Clustering) -> list[str]:
    """Return a table with a line for each of the data's columns, and each mode's value in it."""
    column_names = clustering.table.column_names
    short_names = shorten_distinctly(column_names, scale_to_line_width(_MODE_NAME_WIDTH))
    rows: list[list[object]] = [["Mode of cluster", *range(clustering.k)]]
    for column_index, name in enumerate(column_names):
        values = [mode[column_index] for mode in clustering.result.modes]
        short_values = shorten_distinctly(values, scale_to_line_width(_MODE_VALUE_WIDTH))
        rows.append([short_names[name], *map(short_values.get, values)])
    return format_table(rows, align_right=False)


def _format_top_values(clustering: Clustering, profiles: Sequence[ClusterProfile]) -> list[str]:
    """Return, for each cluster, the values that most set it apart: "0: day = Sun (90% vs 5%)"."""
    column_names = clustering.table.column_names
    short_names = shorten_distinctly(column_names, scale_to_line_width(_NAME_WIDTH))
    label_width = len(str(clustering.k - 1))
    lines = ["What sets each cluster apart (share of its rows vs the other rows)"]
    for label, profile in enumerate(profiles):
        phrases = []
        for top in profile.top_values:
            values = [mode[top.column_index] for mode in clustering.result.modes]
            short_values = shorten_distinctly(values, scale_to_line_width(_VALUE_WIDTH))
            name = short_names[column_names[top.column_index]]
            shares = f"{format_share(top.share_inside)} vs {format_share(top.share_outside)}"
            phrases.append(f"{name} = {short_values[top.value]} ({shares})")
        if not phrases:
            phrases = ["no single value" if profile.size > 0 else "it is empty"]
        heading = f"{label:>{label_width}}:"
        lines += wrap_list(heading, phrases, indent=" " * (len(heading) + 1))
    return lines


def _format_classes(clustering: Clustering, classes: Sequence[str]) -> list[str]:
    """Return the accuracy against each row's known class, and a table of classes by cluster."""
    labels = clustering.result.labels
    correct_count = correct(labels, classes)
    counts_by_class = count_classes_by_cluster(labels, classes, clustering.k)
    short_names = shorten_distinctly(counts_by_class, scale_to_line_width(_CLASS_WIDTH))
    rows: list[list[object]] = [["Class \\ cluster", *range(clustering.k)]]
    for class_name, counts in counts_by_class.items():
        cells = [count if count > 0 else "." for count in counts]
        rows.append([short_names[class_name], *cells])
    lines = [
        f"Accuracy {correct_count / len(labels):.2%}: {correct_count} of {len(labels)} rows "
        "have their cluster's commonest class",
        *format_table(rows),
    ]
    unlisted_count = len(set(classes)) - len(counts_by_class)
    if unlisted_count > 0:
        lines.append(f"and {unlisted_count} smaller classes")
    return lines
