"""The page that `--report` writes for one clustering, or for a range of k."""

import os
from collections.abc import Container, Sequence

from refkmodes.cli.comparisons import RatedClustering, Variant, find_highest_silhouette
from refkmodes.cli.present.k_range import tabulate_k_range
from refkmodes.cli.present.pages.charts import render_cost_chart
from refkmodes.cli.present.pages.markup import (
    escape_text,
    render_page,
    render_section,
    render_text_table,
)
from refkmodes.cli.present.pages.run_sections import render_run_sections
from refkmodes.cli.present.profiles import format_share
from refkmodes.cli.present.summary import describe_table_size
from refkmodes.cli.runs import Clustering


def render_single_k_page(
    clustering: Clustering, nearby_runs: Sequence[RatedClustering], variants: Sequence[Variant]
) -> str:
    """Return the page for one clustering, which is followed by two comparisons.

    `variants` are the same run under other settings. `nearby_runs` are those for the values of k
    around its own.
    """
    parts_html = [
        _render_introduction(clustering),
        *render_run_sections(clustering),
        _render_variants(variants, clustering.k),
        _render_choice_of_k(nearby_runs, highlighted_k=[clustering.k]),
    ]
    return render_page(_format_title(clustering), parts_html)


def render_k_range_page(
    rated_clusterings: Sequence[RatedClustering], variants: Sequence[Variant], variants_k: int
) -> str:
    """Return the page for a range of k: the cost for each k, then each run in a folded section.

    `variants` are the run for k = `variants_k` under other settings.
    """
    first = rated_clusterings[0].clustering
    parts_html = [
        _render_introduction(first),
        _render_choice_of_k(rated_clusterings, highlighted_k=[]),
        _render_variants(variants, variants_k),
        render_section("Each clustering", "Open one to see it.", body_html=""),
    ]
    for rated in rated_clusterings:
        clustering = rated.clustering
        heading = f"<summary>k = {clustering.k}, cost {clustering.result.cost:,}</summary>"
        parts_html += ["<details>", heading, *render_run_sections(clustering), "</details>"]
    return render_page(_format_title(first), parts_html)


def _format_title(clustering: Clustering) -> str:
    return f"Clusters in {os.path.basename(clustering.table.sheet.name)}"


def _render_introduction(clustering: Clustering) -> str:
    """Return a paragraph with the table's size, the seeding method and the tie rules."""
    ties = clustering.settings.ties
    introduction = (
        f"{describe_table_size(clustering.table)}. Seeds by {clustering.settings.init}. "
        f"Ties go to the {ties.row} row, {ties.cluster} cluster, {ties.value} value."
    )
    return f"<p>{escape_text(introduction)}</p>"


def _render_choice_of_k(
    rated_clusterings: Sequence[RatedClustering], highlighted_k: Container[int]
) -> str:
    """Return the section "Choosing k": a chart of the cost for each k, beside a table."""
    costs = {rated.clustering.k: rated.clustering.result.cost for rated in rated_clusterings}
    chart_html = render_cost_chart(
        costs, x_name="k", highlighted=highlighted_k, description="The cost for each k"
    )
    table_html = render_text_table(tabulate_k_range(rated_clusterings))
    best = find_highest_silhouette(rated_clusterings)
    best_remark = "" if best is None else f"; it is highest at k = {best.k}, marked *"
    return render_section(
        "Choosing k",
        "The final cost for each k. Look for the k after which it falls only slowly. The "
        "silhouette, from -1 to 1, says how much nearer rows are to their own cluster than to the "
        f"next{best_remark}. The radius is the greatest distance from a row to its nearest seed.",
        f'<div class="pair"><div>{chart_html}</div>{table_html}</div>',
    )


def _render_variants(variants: Sequence[Variant], k: int) -> str:
    """Return the section that compares a run with the same run under other settings."""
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
        f"How firm is the result for k = {k}?",
        "The paper leaves ties open, so each set of tie rules (row, cluster, value) is as right "
        "as the first. A row stays if it is in the matching cluster, where clusters are paired "
        "off from the greatest overlap down. If few stay, do not read much into the clusters.",
        render_text_table(rows),
    )
