"""The default output: one clustering as plain text, for a person to read.
A `ClusterProfile` has one cluster's size, cost and mode. Its `top_values` are the few values of the
mode that are much more common inside the cluster than outside it. A label is a cluster's number.
"""

from collections.abc import Sequence

from refkmodes.cli.prepare.table import PreparedTable
from refkmodes.cli.present.hints import SWAPS_HINT, advise_on_tiny_clusters, could_gain_from_swaps
from refkmodes.cli.present.modes_table import format_modes
from refkmodes.cli.present.profiles import (
    ClusterProfile,
    build_profiles,
    count_classes_by_cluster,
    format_share,
    shorten_mode_values,
)
from refkmodes.cli.present.terminal import (
    format_table,
    scale_to_line_width,
    wrap_list,
    wrap_phrases,
)
from refkmodes.cli.runs import Clustering
from refkmodes.cli.shortening import display_width, shorten_distinctly
from refkmodes.errors import pluralize
from refkmodes.paper.accuracy import correct

# With a few clusters, the summary fits on a screen or two. Each further cluster adds some room.
_LINES_FOR_FEW_CLUSTERS = 80
_FEW_CLUSTERS = 3
_LINES_PER_FURTHER_CLUSTER = 10
_MAX_LISTED_CLASSES = 20  # or k, if that is greater

# The most that the user's text may take of an 80-cell line.
_NAME_WIDTH = 32  # in "name = value (90% vs 10%)"
_NAME_AND_VALUE_WIDTH = 56
_CLASS_WIDTH = 30


def format_summary(clustering: Clustering) -> list[str]:
    """Return the summary's lines: the run and the sizes, the modes, the top values, any classes.

    The summary's length is limited, so the table of modes gets the lines that the rest leaves over.
    """
    profiles = build_profiles(clustering)
    tiny_cluster_advice = advise_on_tiny_clusters(clustering)
    above_modes = _describe_run(clustering)
    # The advice on tiny clusters suggests --swaps too, and once is enough.
    if could_gain_from_swaps(clustering) and not tiny_cluster_advice:
        above_modes.append(SWAPS_HINT)
    above_modes += ["", *_format_sizes(profiles)]
    for sentence in tiny_cluster_advice:
        above_modes += wrap_phrases(sentence.split())
    above_modes.append("")

    below_modes = []
    if clustering.k > 1:
        below_modes += ["", *_format_top_values(clustering, profiles)]
    if clustering.table.classes is not None:
        below_modes += ["", *_format_classes(clustering, clustering.table.classes)]

    further_cluster_count = max(clustering.k - _FEW_CLUSTERS, 0)
    max_line_count = _LINES_FOR_FEW_CLUSTERS + _LINES_PER_FURTHER_CLUSTER * further_cluster_count
    spare_line_count = max_line_count - len(above_modes) - len(below_modes)
    return above_modes + format_modes(clustering, profiles, spare_line_count) + below_modes


def describe_table_size(table: PreparedTable) -> str:
    """Return a phrase such as "12 rows, 5 attributes" or "12 of 15 rows, 5 attributes"."""
    rows = pluralize(table.sheet.row_count, "row")
    if table.row_count < table.sheet.row_count:
        rows = f"{table.row_count} of {rows}"
    return f"{rows}, {pluralize(len(table.column_names), 'attribute')}"


def _describe_run(clustering: Clustering) -> list[str]:
    """Return the opening lines: the table's size, the seed rows, the cost and any swaps."""
    result = clustering.result
    settings = clustering.settings
    ending = "converged" if result.converged else "stopped by --max-iter"
    iterations = pluralize(result.iterations, "iteration")
    lines = [
        f"{describe_table_size(clustering.table)}, k = {clustering.k}",
        *wrap_list(f"Seed rows ({settings.init}):", _describe_seed_rows(clustering)),
        f"Cost {result.cost} (mismatches), {ending} after {iterations}",
    ]
    if settings.swaps > 0:
        lines.append(_describe_swaps(clustering))
    return lines


def _describe_seed_rows(clustering: Clustering) -> list[str]:
    """Return, for each row that started a cluster, its index among the file's rows, from 0.

    If --max-blank left rows out, the line is added, as in "5 (line 7)", so that nobody has to
    wonder whether those rows were counted.
    """
    table = clustering.table
    seeds = clustering.seed_rows  # as indexes into the table, which may lack rows of the file
    if table.row_count == table.sheet.row_count:
        return list(map(str, seeds))
    return [f"{table.row_indexes[seed]} (line {table.line_numbers[seed]})" for seed in seeds]


def _describe_swaps(clustering: Clustering) -> str:
    """Return the line below the cost, which says how far swaps lowered it, and how many did.

    A swap puts a random row in place of a mode and runs k-modes again. It is kept if that helps.
    """
    tried_count = clustering.settings.swaps
    if clustering.kept_swap_count == 0:
        return f"{pluralize(tried_count, 'swap')} found no lower cost"
    cost_before = clustering.result.swap_costs[0]
    gain = cost_before - clustering.result.cost
    return (
        f"Swaps lowered it from {cost_before}, by {gain} ({gain / cost_before:.1%}); "
        f"{clustering.kept_swap_count} of {tried_count} kept"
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


def _format_top_values(clustering: Clustering, profiles: Sequence[ClusterProfile]) -> list[str]:
    """Return, for each cluster, the values that most set it apart: "0: day = Sun (90% vs 5%)"."""
    column_indexes = {top.column_index for profile in profiles for top in profile.top_values}
    named_values = _format_named_values(clustering, sorted(column_indexes))

    label_width = len(str(clustering.k - 1))
    lines = ["What sets each cluster apart (share of its rows vs the other rows)"]
    for label, profile in enumerate(profiles):
        phrases = []
        for top in profile.top_values:
            named_value = named_values[top.column_index, top.value]  # such as "day = Sun"
            shares = f"{format_share(top.share_inside)} vs {format_share(top.share_outside)}"
            phrases.append(f"{named_value} ({shares})")
        if not phrases:
            phrases = ["no single value" if profile.size > 0 else "it is empty"]
        heading = f"{label:>{label_width}}:"
        lines += wrap_list(heading, phrases, indent=" " * (len(heading) + 1))
    return lines


def _format_named_values(
    clustering: Clustering, column_indexes: Sequence[int]
) -> dict[tuple[int, str], str]:
    """Return a text "name = value" for each value that a mode has in one of the given columns.

    If column 3 is named "day", the key (3, "Sun") has the text "day = Sun". A long name is
    shortened, and so is a value that does not fit in the room that the name leaves.
    """
    all_names = clustering.table.column_names
    names = [all_names[index] for index in column_indexes]
    name_width = scale_to_line_width(_NAME_WIDTH)
    short_names = shorten_distinctly(names, name_width, distinct_from=sorted(all_names))

    texts = {}
    for column_index in column_indexes:
        short_name = short_names[all_names[column_index]]
        value_width = scale_to_line_width(_NAME_AND_VALUE_WIDTH) - display_width(short_name)
        short_values = shorten_mode_values(clustering, column_index, value_width)
        for value, short_value in short_values.items():
            texts[column_index, value] = f"{short_name} = {short_value}"
    return texts


def describe_unlisted_classes(count: int) -> str:
    """Return the sentence that ends a table of classes which leaves out `count` of them."""
    if count == 1:
        return "1 smaller class is not shown."
    return f"{count} smaller classes are not shown."


def _format_classes(clustering: Clustering, classes: Sequence[str]) -> list[str]:
    """Return the accuracy against each row's known class, and a table of classes by cluster."""
    labels = clustering.result.labels
    correct_count = correct(labels, classes)
    counts_by_class = count_classes_by_cluster(
        labels, classes, clustering.k, max_class_count=max(_MAX_LISTED_CLASSES, clustering.k)
    )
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
        lines.append(describe_unlisted_classes(unlisted_count))
    return lines
