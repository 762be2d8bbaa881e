"""Further runs to set beside a clustering: for other values of k, and under other settings.

The settings that vary are the tie rules and the swaps. A swap puts a random row in place of a mode
and runs k-modes again.
"""

from collections import Counter
from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

from refkmodes._run.problem import Problem
from refkmodes._run.settings import Settings
from refkmodes.cli.prepare.table import PreparedTable
from refkmodes.cli.present import progress
from refkmodes.cli.runs import SUGGESTED_SWAP_COUNT, Clustering, run_clustering
from refkmodes.paper.ties import ALL_TIES


class RatedClustering(NamedTuple):
    """The clustering for one k of a range, with the figures that help to choose among them."""

    clustering: Clustering
    radius: int  # the greatest distance from a row to its nearest seed row
    silhouette: float | None  # from -1 to 1, and higher is better; None for a single cluster


class Variant(NamedTuple):
    """The outcome of a run that differs from the user's own in the tie rules or the swaps."""

    name: str
    cost: int
    unchanged_share: float  # of the rows: those that are in the same cluster as in the user's run
    accuracy: float | None  # None without classes


def cluster_for_each_k(
    table: PreparedTable,
    problem: Problem,
    k_values: range,
    settings: Settings,
    *,
    reusable_run: Clustering | None = None,
) -> list[RatedClustering]:
    """Cluster a table once for each k, and rate each run by its radius and silhouette.

    Args:
        table: The table as text, which each clustering keeps for showing its result.
        problem: The same table encoded as integers, on which the runs compute.
        reusable_run: A run that has already been made for one of `k_values`, and is not repeated.
    """
    rated_clusterings = []
    for k in k_values:
        if reusable_run is not None and reusable_run.k == k:
            clustering = reusable_run
        else:
            clustering = run_clustering(table, problem, k, settings, progress_prefix=f"k = {k}: ")
        progress.report(f"k = {k}: the silhouette")
        radius = problem.radius(clustering.seed_rows)
        silhouette = problem.silhouette(clustering.result.labels)
        rated_clusterings.append(RatedClustering(clustering, radius, silhouette))
    return rated_clusterings


def find_highest_silhouette(rated_clusterings: Sequence[RatedClustering]) -> Clustering | None:
    """Return the first clustering with the highest silhouette, or None if none has a silhouette."""
    best = None
    highest = float("-inf")
    for rated in rated_clusterings:
        if rated.silhouette is not None and rated.silhouette > highest:
            best = rated.clustering
            highest = rated.silhouette
    return best


def run_variants(original: Clustering, problem: Problem) -> list[Variant]:
    """Repeat a clustering under other settings, to show how much it depends on them.

    Each Variant has a run's name, cost and accuracy, and the share of rows that stayed in their
    cluster of `original`. The first Variant is `original` itself, the next ones use each other set
    of tie rules, and the last turns the swaps on or off. `problem` is the table in integer codes.
    """
    variants = [
        Variant(
            name=f"{original.settings.ties} (this run)",
            cost=original.result.cost,
            unchanged_share=1.0,
            accuracy=original.measure_accuracy(),
        )
    ]
    for name, settings in _vary_settings(original.settings).items():
        run = run_clustering(
            original.table, problem, original.k, settings, progress_prefix=f"{name}: "
        )
        unchanged_share = _measure_unchanged_share(original.result.labels, run.result.labels)
        variants.append(Variant(name, run.result.cost, unchanged_share, run.measure_accuracy()))
    return variants


def _vary_settings(settings: Settings) -> dict[str, Settings]:
    """Return, by a name to print, settings that differ from these in the tie rules or swaps."""
    settings_by_name = {
        str(ties): replace(settings, ties=ties) for ties in ALL_TIES if ties != settings.ties
    }
    if settings.swaps > 0:
        settings_by_name["without the swaps"] = replace(settings, swaps=0)
    else:
        with_swaps = replace(settings, swaps=SUGGESTED_SWAP_COUNT)
        settings_by_name[f"after {SUGGESTED_SWAP_COUNT} swaps"] = with_swaps
    return settings_by_name


def _measure_unchanged_share(old_labels: Sequence[int], new_labels: Sequence[int]) -> float:
    """Return the share of rows that are in the same cluster under both lists of labels.

    The clusters may be numbered differently, so old and new ones are paired off, from the greatest
    overlap down. For example, [0, 0, 1, 1] and [1, 1, 0, 1] give 3/4.
    """
    overlaps = Counter(zip(old_labels, new_labels, strict=True))
    paired_old_labels = set()
    paired_new_labels = set()
    unchanged_count = 0
    for (old_label, new_label), row_count in overlaps.most_common():
        if old_label not in paired_old_labels and new_label not in paired_new_labels:
            paired_old_labels.add(old_label)
            paired_new_labels.add(new_label)
            unchanged_count += row_count
    return unchanged_count / len(old_labels)
