"""Work out what the summary and the report say about each cluster and each known class.
A cluster's label is its number, and its mode has its commonest value in each column. The lead of
such a value is the share of the cluster's rows that hold it, minus the share of all other rows that
do. Encoded tables and modes have an integer code in place of each value, which is faster to count.
"""

from collections import Counter
from collections.abc import Callable, Sequence
from itertools import chain, zip_longest
from operator import itemgetter
from typing import NamedTuple

from refkmodes.cli.runs import Clustering
from refkmodes.cli.shortening import shorten_distinctly
from refkmodes.paper.accuracy import class_counts

_MIN_NOTABLE_LEAD = 0.2  # a smaller difference between shares is not worth a reader's notice
_MAX_TOP_VALUES = 3  # about a line of text for each cluster
_MAX_DISTINGUISHING_COLUMNS = 20  # about a screenful


class ModeValue(NamedTuple):
    """One value of a cluster's mode, with the shares of rows that hold it."""

    column_index: int
    value: str
    share_inside: float  # of the cluster's rows
    share_outside: float  # of all other rows
    is_held_by_one_row: bool  # in a cluster of several rows, as an identifier would be

    @property
    def lead(self) -> float:
        """How much more common the value is inside the cluster than outside it."""
        return self.share_inside - self.share_outside


class ClusterProfile(NamedTuple):
    """The figures that describe one cluster."""

    size: int
    cost: int  # the number of its cells that differ from its mode
    mode: list[ModeValue]  # one for each column
    leading_values: list[ModeValue]  # those more common inside than outside, greatest lead first

    @property
    def top_values(self) -> list[ModeValue]:
        """The few values that most set the cluster apart."""
        best_values = self.leading_values[:_MAX_TOP_VALUES]
        return [value for value in best_values if value.lead >= _MIN_NOTABLE_LEAD]


def build_profiles(clustering: Clustering) -> list[ClusterProfile]:
    """Return each cluster's size, cost and mode, with how common the mode's values are."""
    rows_by_label: list[list[int]] = [[] for _ in range(clustering.k)]
    for row_index, label in enumerate(clustering.result.labels):
        rows_by_label[label].append(row_index)

    matches_in_table = _count_matches_in_table(clustering)
    return [
        _build_profile(clustering, label, row_indexes, matches_in_table[label])
        for label, row_indexes in enumerate(rows_by_label)
    ]


def _build_profile(
    clustering: Clustering, label: int, row_indexes: Sequence[int], matches_in_table: Sequence[int]
) -> ClusterProfile:
    """Return the size, cost and mode of the cluster `label`, which has the rows `row_indexes`.

    A match is a cell that has the same value as the cluster's mode. `matches_in_table` counts them
    in each column of the whole table. The cost counts the cluster's cells that do not match.
    """
    size = len(row_indexes)
    other_row_count = len(clustering.result.labels) - size
    matches_in_cluster = _count_matches_in_rows(
        clustering.encoded_table.column_codes, row_indexes, clustering.encoded_modes[label]
    )
    mode = []
    for column_index, value in enumerate(clustering.result.modes[label]):
        matches_inside = matches_in_cluster[column_index]
        matches_outside = matches_in_table[column_index] - matches_inside
        mode_value = ModeValue(
            column_index,
            value,
            share_inside=matches_inside / size if size > 0 else 0.0,
            share_outside=matches_outside / other_row_count if other_row_count > 0 else 0.0,
            is_held_by_one_row=(matches_inside == 1 and size > 1),
        )
        mode.append(mode_value)

    cost = size * len(mode) - sum(matches_in_cluster)
    leading_values = []
    if other_row_count > 0:  # without other rows there is nothing to compare
        # A value that only one of the cluster's rows holds says nothing about the cluster.
        leading_values = [
            value for value in mode if value.lead > 0 and not value.is_held_by_one_row
        ]
        leading_values.sort(key=lambda value: value.lead, reverse=True)
    return ClusterProfile(size, cost, mode, leading_values)


def _count_matches_in_table(clustering: Clustering) -> list[list[int]]:
    """Return `counts[label][column_index]`: how many of all rows have that mode's value there."""
    modes = clustering.encoded_modes
    matches_by_mode: list[list[int]] = [[] for _ in modes]
    for column_index, column in enumerate(clustering.encoded_table.column_codes):
        mode_codes = {mode[column_index] for mode in modes}
        if isinstance(column, bytes):  # `bytes.count` is many times faster than a Counter
            counts = {code: column.count(code) for code in mode_codes}
        else:
            counts = Counter(filter(mode_codes.__contains__, column))
        for mode, matches in zip(modes, matches_by_mode, strict=True):
            matches.append(counts[mode[column_index]])
    return matches_by_mode


def _count_matches_in_rows(
    columns: Sequence[Sequence[int]], row_indexes: Sequence[int], mode: Sequence[int]
) -> list[int]:
    """Return, for each column, how many of the rows at `row_indexes` have the mode's code in it.

    >>> _count_matches_in_rows(columns=[[7, 7, 7], [4, 5, 5]], row_indexes=[0, 1], mode=[7, 5])
    [2, 1]
    """
    pick_rows = _make_picker(row_indexes)
    return [pick_rows(column).count(code) for column, code in zip(columns, mode, strict=True)]


def _make_picker(indexes: Sequence[int]) -> Callable[[Sequence[int]], tuple[int, ...]]:
    """Return a fast function that gives the items of a sequence at `indexes`, as a tuple."""
    if len(indexes) < 2:  # `itemgetter` returns a tuple only for two or more
        return lambda items: tuple(items[index] for index in indexes)
    return itemgetter(*indexes)


def choose_distinguishing_columns(profiles: Sequence[ClusterProfile]) -> list[int]:
    """Return the indexes of up to 20 columns that tell the clusters apart, the best first.

    Each cluster ranks the columns by how much they set it apart. The clusters' first choices come
    first, then their second choices and so on, so that every cluster is represented.
    """
    rankings = [_rank_columns(profile, profiles) for profile in profiles]
    in_turns = chain.from_iterable(zip_longest(*rankings))  # with None where a ranking has ended
    without_repeats = [index for index in dict.fromkeys(in_turns) if index is not None]
    return without_repeats[:_MAX_DISTINGUISHING_COLUMNS]


def _rank_columns(profile: ClusterProfile, all_profiles: Sequence[ClusterProfile]) -> list[int]:
    """Return the indexes of the columns that set one cluster apart, the greatest lead first.

    The lead of the cluster's value must be notable in itself, or at least half of the cluster's
    greatest lead. A column in which all clusters' modes have the same value is left out.
    """
    candidates = profile.leading_values  # the mode's values with a positive lead, greatest first
    if not candidates:
        return []
    min_lead = min(_MIN_NOTABLE_LEAD, candidates[0].lead / 2)
    column_indexes = [value.column_index for value in candidates if value.lead >= min_lead]
    return [index for index in column_indexes if not _all_modes_agree(all_profiles, index)]


def _all_modes_agree(profiles: Sequence[ClusterProfile], column_index: int) -> bool:
    first_value = profiles[0].mode[column_index].value
    return all(profile.mode[column_index].value == first_value for profile in profiles)


def shorten_mode_values(
    clustering: Clustering, column_index: int, max_width: int
) -> dict[str, str]:
    """Map the modes' values in a column to short texts that tell them from all its other values."""
    mode_values = [mode[column_index] for mode in clustering.result.modes]
    sorted_values = clustering.get_sorted_values(column_index)
    return shorten_distinctly(mode_values, max_width, distinct_from=sorted_values)


def count_classes_by_cluster(
    labels: Sequence[int], classes: Sequence[str], k: int, *, max_class_count: int
) -> dict[str, list[int]]:
    """Map each of the largest classes to its number of rows in each of the k clusters.

    The classes are ordered by the cluster that holds most of them, so that a good clustering
    shows as a diagonal.
    """
    counts_by_label = class_counts(labels, classes)
    counts_by_class = {}
    for class_name, _ in Counter(classes).most_common(max_class_count):
        counts_by_class[class_name] = [counts_by_label[label][class_name] for label in range(k)]

    def diagonal_order(class_name: str) -> tuple[int, int]:
        counts = counts_by_class[class_name]
        main_label = counts.index(max(counts))
        return main_label, -counts[main_label]

    return {name: counts_by_class[name] for name in sorted(counts_by_class, key=diagonal_order)}


def format_share(share: float) -> str:
    """Return a share as a percentage such as "37%", or as "<1%" or ">99%" near either end."""
    if 0 < share < 0.01:
        return "<1%"
    if 0.99 < share < 1:
        return ">99%"
    return f"{share:.0%}"
