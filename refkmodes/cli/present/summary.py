"""The default output: one clustering as plain text, for a person to read."""

from collections.abc import Sequence

from refkmodes.cli.prepare.table import PreparedTable
from refkmodes.cli.present.hints import SWAPS_HINT, advise_on_tiny_clusters, could_gain_from_swaps
from refkmodes.cli.present.modes_table import format_modes
from refkmodes.cli.present.profiles import (
    ClusterProfile,
    build_profiles,
    count_classes_by_cluster,
    format_share,
    shorten_column_names,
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
    """Return the size, as "12 rows, 5 attributes", or "12 of 15 rows, ..." if some are left out."""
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
    """Return the index of each seed row among the file's rows, from 0, such as "5".

    --max-blank leaves rows with many blanks out of the clustered table. Those rows still count
    here, and to leave no doubt, each index then gets its line number as well: "5 (line 7)".
    """
    table = clustering.table
    has_all_rows_of_file = table.row_count == table.sheet.row_count
    texts = []
    for index_in_table in clustering.seed_rows:
        index_in_file = table.row_indexes[index_in_table]
        if has_all_rows_of_file:
            texts.append(str(index_in_file))
        else:
            texts.append(f"{index_in_file} (line {table.line_numbers[index_in_table]})")
    return texts


def _describe_swaps(clustering: Clustering) -> str:
    """Return the line below the cost, which says how far swaps lowered it, if at all.

    An example is "Swaps lowered it from 200, by 10 (5.0%); 3 of 100 kept". A swap puts a random
    row in place of a mode and runs k-modes again. It is kept if the cost falls.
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
    """Return a heading, and for each cluster the few values of its mode that most set it apart.

    In "0: day = Sun (90% vs 5%)", Sun is in 90% of the rows of cluster 0, and in 5% of the others.
    """
    column_indexes = {top.column_index for profile in profiles for top in profile.top_values}
    equations_by_column = _format_equations(clustering, sorted(column_indexes))

    label_width = len(str(clustering.k - 1))
    lines = ["What sets each cluster apart (share of its rows vs the other rows)"]
    for label, profile in enumerate(profiles):
        phrases = []
        for top in profile.top_values:
            equation = equations_by_column[top.column_index][label]  # such as "day = Sun"
            shares = f"{format_share(top.share_inside)} vs {format_share(top.share_outside)}"
            phrases.append(f"{equation} ({shares})")
        if not phrases:
            phrases = ["no single value" if profile.size > 0 else "it is empty"]
        heading = f"{label:>{label_width}}:"
        lines += wrap_list(heading, phrases, indent=" " * (len(heading) + 1))
    return lines


def _format_equations(
    clustering: Clustering, column_indexes: Sequence[int]
) -> dict[int, list[str]]:
    """Map each of the column indexes to a text "name = value" for each cluster's mode.

    For two clusters, the result may be {3: ["day = Sun", "day = Tue"]}. A long name is shortened,
    and so is a value that does not fit in the room that the name leaves.
    """
    names = shorten_column_names(clustering, column_indexes, scale_to_line_width(_NAME_WIDTH))
    equations_by_column = {}
    for column_index, name in zip(column_indexes, names, strict=True):
        value_width = scale_to_line_width(_NAME_AND_VALUE_WIDTH) - display_width(name)
        values = shorten_mode_values(clustering, column_index, value_width)
        equations_by_column[column_index] = [f"{name} = {value}" for value in values]
    return equations_by_column


def describe_unlisted_classes(count: int) -> str:
    """Return the sentence that ends a table of classes which leaves out `count` of them."""
    if count == 1:
        return "1 smaller class is not shown."
    return f"{count} smaller classes are not shown."


def _describe_accuracy(labels: Sequence[int], classes: Sequence[str]) -> str:
    """Return the line on accuracy, given each row's cluster and its known class."""
    correct_count = correct(labels, classes)
    return (
        f"Accuracy {correct_count / len(labels):.2%}: {correct_count} of {len(labels)} rows "
        "have their cluster's commonest class"
    )


def _format_classes(clustering: Clustering, classes: Sequence[str]) -> list[str]:
    r"""Return the accuracy, and a table that counts the rows of each class in each cluster.

    `classes` has each row's known class. If there are many, only the largest are listed.

        Accuracy 83.33%: 5 of 6 rows have their cluster's commonest class
        Class \ cluster  0  1
        cat              3  .
        dog              1  2
    """
    labels = clustering.result.labels
    counts_by_class = count_classes_by_cluster(
        labels, classes, clustering.k, max_class_count=max(_MAX_LISTED_CLASSES, clustering.k)
    )
    listed_classes = list(counts_by_class)
    short_name_by_class = shorten_distinctly(listed_classes, scale_to_line_width(_CLASS_WIDTH))
    rows: list[list[object]] = [["Class \\ cluster", *range(clustering.k)]]
    for class_name, counts in counts_by_class.items():
        cells = [count if count > 0 else "." for count in counts]
        rows.append([short_name_by_class[class_name], *cells])

    lines = [_describe_accuracy(labels, classes), *format_table(rows)]
    unlisted_count = len(set(classes)) - len(listed_classes)
    if unlisted_count > 0:
        lines.append(describe_unlisted_classes(unlisted_count))
    return lines
