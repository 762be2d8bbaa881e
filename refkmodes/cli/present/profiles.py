"""Work out what the summary and the report say about each cluster and each known class."""

from collections import Counter
from collections.abc import Mapping, Sequence
from itertools import zip_longest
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

    mode_codes_by_column = zip(*clustering.encoded_modes, strict=True)
    column_codes = clustering.encoded_table.column_codes
    table_counts = [
        _count_codes(column, wanted_codes=set(mode_codes))
        for column, mode_codes in zip(column_codes, mode_codes_by_column, strict=True)
    ]
    return [
        _build_profile(clustering, label, row_indexes, table_counts)
        for label, row_indexes in enumerate(rows_by_label)
    ]


def _build_profile(
    clustering: Clustering,
    label: int,
    row_indexes: Sequence[int],
    table_counts: Sequence[Mapping[int, int]],
) -> ClusterProfile:
    """Return the profile of the cluster `label`, whose members are the rows `row_indexes`.

    `table_counts[column_index][code]` is the number of rows of the whole table with that code.
    """
    size = len(row_indexes)
    other_row_count = len(clustering.result.labels) - size
    mode_codes = clustering.encoded_modes[label]
    match_counts = _count_matches(clustering.encoded_table.column_codes, row_indexes, mode_codes)

    mode = []
    for column_index, value in enumerate(clustering.result.modes[label]):
        count_inside = match_counts[column_index]
        count_outside = table_counts[column_index][mode_codes[column_index]] - count_inside
        share_inside = count_inside / max(size, 1)
        share_outside = count_outside / max(other_row_count, 1)
        is_held_by_one_row = count_inside == 1 and size > 1
        mode.append(ModeValue(column_index, value, share_inside, share_outside, is_held_by_one_row))

    cost = size * len(mode) - sum(match_counts)
    leading_values = _find_leading_values(mode) if other_row_count > 0 else []
    return ClusterProfile(size, cost, mode, leading_values)


def _find_leading_values(mode: Sequence[ModeValue]) -> list[ModeValue]:
    """Return the values that are more common inside the cluster than outside, most of all first.

    A value that only one of the cluster's rows holds says nothing about it, and is left out.
    """
    leading = [value for value in mode if value.lead > 0 and not value.is_held_by_one_row]
    return sorted(leading, key=lambda value: value.lead, reverse=True)


def _count_codes(column: Sequence[int], wanted_codes: set[int]) -> Mapping[int, int]:
    """Return how often each of the wanted codes occurs in the column."""
    if isinstance(column, bytes):  # `bytes.count` is many times faster than a Counter
        return {code: column.count(code) for code in wanted_codes}
    return Counter(filter(wanted_codes.__contains__, column))


def _count_matches(
    column_codes: Sequence[Sequence[int]], row_indexes: Sequence[int], mode_codes: Sequence[int]
) -> list[int]:
    """Return, for each column, how many of the rows `row_indexes` agree with a mode.

    The table is `column_codes[column_index][row_index]`, and the mode has a code for each column.
    """

    def pick_few_cells(column: Sequence[int]) -> list[int]:
        return [column[row_index] for row_index in row_indexes]

    # This visits every cell. `itemgetter` is the fastest way, but needs two rows to give a tuple.
    pick_cells = itemgetter(*row_indexes) if len(row_indexes) >= 2 else pick_few_cells
    return [
        pick_cells(column).count(code)
        for column, code in zip(column_codes, mode_codes, strict=True)
    ]


def choose_distinguishing_columns(profiles: Sequence[ClusterProfile]) -> list[int]:
    """Return the indexes of up to 20 columns that tell the clusters apart, the best first.

    Each cluster ranks the columns by how much they set it apart. The clusters' first choices come
    first, then their second choices and so on, so that every cluster is represented.
    """
    rankings = [_rank_columns(profile, profiles) for profile in profiles]
    chosen_indexes = []
    for same_rank_indexes in zip_longest(*rankings):
        chosen_indexes += [index for index in same_rank_indexes if index is not None]
    without_repeats = list(dict.fromkeys(chosen_indexes))
    return without_repeats[:_MAX_DISTINGUISHING_COLUMNS]


def _rank_columns(profile: ClusterProfile, all_profiles: Sequence[ClusterProfile]) -> list[int]:
    """Return the indexes of the columns that set one cluster apart, the best first.

    In such a column, some other cluster has a different mode, and this cluster's value has a
    notable lead: its share inside the cluster, minus its share outside. If all the cluster's leads
    are small, half of its greatest will do.
    """
    if not profile.leading_values:
        return []
    min_lead = min(_MIN_NOTABLE_LEAD, profile.leading_values[0].lead / 2)
    column_indexes = []
    for mode_value in profile.leading_values:
        column_index = mode_value.column_index
        values_of_modes = (other.mode[column_index].value for other in all_profiles)
        modes_differ = any(value != mode_value.value for value in values_of_modes)
        if modes_differ and mode_value.lead >= min_lead:
            column_indexes.append(column_index)
    return column_indexes


def shorten_mode_values(
    clustering: Clustering, column_index: int, max_width: int
) -> dict[str, str]:
    """Map the modes' values in a column to short texts that tell them from all its other values."""
    mode_values = [mode[column_index] for mode in clustering.result.modes]
    sorted_values = clustering.encoded_table.domains[column_index]
    return shorten_distinctly(mode_values, max_width, all_values=sorted_values)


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
