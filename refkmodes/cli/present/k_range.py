"""The output for a range of k: a table with a line for each k, to help with choosing one.

A `RatedClustering` is the run for one k, with its radius (the greatest distance from a row to its
nearest seed row) and its silhouette (how well the clusters stand apart).
"""

from collections.abc import Sequence

from refkmodes.cli.comparisons import RatedClustering, find_highest_silhouette
from refkmodes.cli.present.hints import SWAPS_HINT, could_gain_from_swaps
from refkmodes.cli.present.summary import describe_table_size
from refkmodes.cli.present.terminal import format_table
from refkmodes.cli.wording import format_ranges

_MAX_BAR_LENGTH = 20  # characters, for the greatest cost


def format_k_range(rated_clusterings: Sequence[RatedClustering]) -> list[str]:
    """Return the lines to print: the table of runs with a bar for each cost, and how to read it."""
    first = rated_clusterings[0].clustering
    lines = [f"{describe_table_size(first.table)}, seeds by {first.settings.init}", ""]
    lines += _format_table_with_bars(rated_clusterings)
    if any(could_gain_from_swaps(rated.clustering) for rated in rated_clusterings):
        lines += [
            "",
            SWAPS_HINT,
            "A poor run for one k can make the next k look better than it is.",
        ]
    lines += ["", *describe_unusual_runs(rated_clusterings)]
    lines.append("The bars show the cost. Look for the k after which it falls only slowly.")
    lines.append("The radius is the greatest distance from a row to its nearest seed row.")
    best = find_highest_silhouette(rated_clusterings)
    if best is not None:  # The table has a star at that silhouette, and this is its footnote.
        lines.append(
            f"* The silhouette is highest at k = {best.k}: there the clusters stand apart best."
        )
    return lines


def _format_table_with_bars(rated_clusterings: Sequence[RatedClustering]) -> list[str]:
    """Return the lines of the table of runs, with a bar after each that shows its cost.

    For example:

        k  Cost  Radius  Iterations  Silhouette
        1    10       3           1           -  ####################
        2     5       2           1     * 0.359  ##########
    """
    # These few columns always fit side by side, so each k gets exactly one line of `body`.
    header, *body = format_table(tabulate_k_range(rated_clusterings))
    costs = [rated.clustering.result.cost for rated in rated_clusterings]
    full_bar_cost = max(costs) or 1  # all costs may be 0
    lines = [header]
    for line, cost in zip(body, costs, strict=True):
        bar = "#" * round(_MAX_BAR_LENGTH * cost / full_bar_cost)
        lines.append(f"{line}  {bar}")
    return lines


def describe_unusual_runs(rated_clusterings: Sequence[RatedClustering]) -> list[str]:
    """Return a sentence on the runs that were cut short and one on empty clusters, if any."""
    clusterings = [rated.clustering for rated in rated_clusterings]
    sentences = []
    if not all(clustering.result.converged for clustering in clusterings):
        sentences.append("(cut) marks a run that --max-iter ended before it converged.")
    k_values = [clustering.k for clustering in clusterings if clustering.find_empty_labels()]
    if k_values:
        sentences.append(f"At least one cluster is empty for k = {format_ranges(k_values)}.")
    return sentences


def tabulate_k_range(rated_clusterings: Sequence[RatedClustering]) -> list[list[str]]:
    """Return a header and a row of figures for each k.

    A star marks the highest silhouette, and "-" stands for that of a single cluster, which has
    none. There is a column for the accuracy if the rows have known classes.
    """
    best = find_highest_silhouette(rated_clusterings)
    header = ["k", "Cost", "Radius", "Iterations", "Silhouette"]
    if rated_clusterings[0].clustering.table.classes is not None:
        header.append("Accuracy")

    rows = [header]
    for clustering, radius, silhouette in rated_clusterings:
        result = clustering.result
        iterations = str(result.iterations) if result.converged else f"{result.iterations} (cut)"
        silhouette_text = "-" if silhouette is None else f"{silhouette:.3f}"
        if clustering is best:
            silhouette_text = f"* {silhouette_text}"
        row = [str(clustering.k), str(result.cost), str(radius), iterations, silhouette_text]
        accuracy = clustering.measure_accuracy()
        if accuracy is not None:
            row.append(f"{accuracy:.2%}")
        rows.append(row)
    return rows
