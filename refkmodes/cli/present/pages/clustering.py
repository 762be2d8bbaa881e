"""The page that `--report` writes for one clustering, or for a range of k.

A `RatedClustering` is a run with its radius and silhouette. A `Variant` is the outcome of the same
run under other settings.
"""

import os
from collections.abc import Container, Sequence

from refkmodes.cli.comparisons import RatedClustering, Variant, find_highest_silhouette
from refkmodes.cli.present.hints import SWAPS_HINT, could_gain_from_swaps
from refkmodes.cli.present.k_range import describe_unusual_runs, tabulate_k_range
from refkmodes.cli.present.pages.charts import render_cost_chart
from refkmodes.cli.present.pages.markup import (
    escape_text,
    render_folded,
    render_page,
    render_section,
    render_text_table,
)
from refkmodes.cli.present.pages.preparation import render_preparation_sections
from refkmodes.cli.present.pages.run_sections import render_run_sections
from refkmodes.cli.present.profiles import format_share
from refkmodes.cli.present.summary import describe_table_size
from refkmodes.cli.runs import Clustering
from refkmodes.errors import pluralize


def render_single_k_page(
    clustering: Clustering, nearby_runs: Sequence[RatedClustering], variants: Sequence[Variant]
) -> str:
    """Return the page for one clustering, which is followed by two comparisons.

    `variants` are the same run under other settings. `nearby_runs` are those for the values of k
    around its own.
    """
    parts_html = [
        _render_introduction([clustering]),
        *render_run_sections(clustering),
        _render_variants(variants, clustering.k),
        _render_choice_of_k(nearby_runs, highlighted_ks=[clustering.k]),
        *render_preparation_sections(clustering.table),
    ]
    return render_page(_format_title(clustering), parts_html)


def render_k_range_page(
    rated_clusterings: Sequence[RatedClustering], variants: Sequence[Variant], variants_k: int
) -> str:
    """Return the page for a range of k: the cost for each k, then each run in a folded section.

    `rated_clusterings` has the run for each k, with measures of its quality. The run with
    k = `variants_k` was repeated under other settings, and `variants` are the outcomes.
    """
    clusterings = [rated.clustering for rated in rated_clusterings]
    parts_html = [
        _render_introduction(clusterings),
        _render_choice_of_k(rated_clusterings, highlighted_ks=[]),  # The user has not chosen one k.
        _render_variants(variants, variants_k),
        render_section("Each clustering", "Open one to see it.", body_html=""),
    ]
    for clustering in clusterings:
        heading = f"k = {clustering.k}, cost {clustering.result.cost:,}"
        parts_html.append(render_folded(heading, "\n".join(render_run_sections(clustering))))
    parts_html += render_preparation_sections(clusterings[0].table)
    return render_page(_format_title(clusterings[0]), parts_html)


def _format_title(clustering: Clustering) -> str:
    return f"Clusters in {os.path.basename(clustering.table.sheet.name)}"


def _render_introduction(clusterings: Sequence[Clustering]) -> str:
    """Return the opening paragraphs for these runs, which differ only in k.

    They give the table's size, the seeding method and the tie rules, and may suggest swaps.
    """
    table = clusterings[0].table
    settings = clusterings[0].settings
    ties = settings.ties
    paragraphs = [
        f"{describe_table_size(table)}. Seeds by {settings.init}. "
        f"Ties go to the {ties.row} row, the {ties.cluster} cluster and the {ties.value} value."
    ]
    left_out_count = table.sheet.row_count - table.row_count
    if left_out_count > 0:
        paragraphs.append(f"--max-blank left out {pluralize(left_out_count, 'row')}.")
    if any(map(could_gain_from_swaps, clusterings)):
        paragraphs.append(SWAPS_HINT)
    return "\n".join(f"<p>{escape_text(paragraph)}</p>" for paragraph in paragraphs)


def _render_choice_of_k(
    rated_clusterings: Sequence[RatedClustering], highlighted_ks: Container[int]
) -> str:
    """Return the section "Choosing k": a chart of the cost for each k, beside a table.

    The chart's dots for `highlighted_ks` are orange, and the others blue. The table has a star at
    the highest silhouette, whichever k that is.
    """
    costs = {rated.clustering.k: rated.clustering.result.cost for rated in rated_clusterings}
    chart_html = render_cost_chart(
        costs, x_name="k", highlighted=highlighted_ks, description="The cost for each k"
    )
    table_html = render_text_table(tabulate_k_range(rated_clusterings))
    sentences = [
        "The chart shows the cost for each k. Look for the k after which it falls only slowly.",
        "The radius is the greatest distance from a row to its nearest seed.",
        "The silhouette, from -1 to 1, says how much nearer the rows are to their own cluster than "
        "to the next.",
    ]
    best = find_highest_silhouette(rated_clusterings)
    if best is not None:
        sentences.append(f"It is highest at k = {best.k}, marked *.")
    sentences += describe_unusual_runs(rated_clusterings)
    body_html = f'<div class="pair"><div class="chart">{chart_html}</div>{table_html}</div>'
    return render_section("Choosing k", " ".join(sentences), body_html)


def _render_variants(variants: Sequence[Variant], k: int) -> str:
    """Return the section that compares a run with the same run under other settings.

    A variant is named like "after 100 swaps", or by its tie rules: "first,lowest,greatest" takes
    the first row, the lowest cluster and the greatest value. Either all variants have an accuracy
    or none has, since it needs known classes.
    """
    header = ["Run", "Cost", "Rows that stay"]
    if variants[0].accuracy is not None:
        header.append("Accuracy")
    rows = [header]
    for variant in variants:
        row = [variant.name, f"{variant.cost:,}", format_share(variant.unchanged_share)]
        if variant.accuracy is not None:
            row.append(f"{variant.accuracy:.2%}")
        rows.append(row)
    return render_section(
        f"How stable is the result for k = {k}?",
        "Rows, clusters and values can be tied, and the method leaves open which one to choose. "
        "This table repeats the run under every set of rules for those three ties, named in that "
        "order, and with or without swaps. All the rules are equally valid. A row stays if it "
        "lands in the corresponding cluster. If few rows stay, do not read much into the clusters.",
        render_text_table(rows),
    )
