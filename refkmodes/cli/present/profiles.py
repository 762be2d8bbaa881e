"""Work out what the summary and the report say about each cluster and each known class.

The counting is done on the encoded table, which has an integer code in place of each value,
because that is faster.
"""

from collections import Counter
from collections.abc import Callable, Mapping, Sequence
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
    row_indexes_by_label: list[list[int]] = [[] for _ in range(clustering.k)]
    for row_index, label in enumerate(clustering.result.labels):
        row_indexes_by_label[label].append(row_index)

    columns = clustering.encoded_table.column_codes
    modes = clustering.encoded_modes
    table_matches_by_label = _count_matches_in_table(columns, modes)
    profiles = []
    for label, row_indexes in enumerate(row_indexes_by_label):
        profile = _build_profile(
            clustering.result.modes[label],
            size=len(row_indexes),
            other_row_count=clustering.table.row_count - len(row_indexes),
            matches_in_cluster=_count_matches_in_rows(columns, row_indexes, modes[label]),
            matches_in_table=table_matches_by_label[label],
        )
        profiles.append(profile)
    return profiles


def _build_profile(
    mode: Sequence[str],
    *,
    size: int,
    other_row_count: int,
    matches_in_cluster: Sequence[int],
    matches_in_table: Sequence[int],
) -> ClusterProfile:
    """Return the profile of a cluster of `size` rows: its cost, and how typical its mode is of it.

    For each column, `matches_in_cluster` counts the cluster's rows that hold the mode's value, and
    `matches_in_table` counts all rows that do.
    """
    mode_values = []
    for column_index, value in enumerate(mode):
        inside_count = matches_in_cluster[column_index]
        outside_count = matches_in_table[column_index] - inside_count
        mode_value = ModeValue(
            column_index,
            value,
            share_inside=inside_count / size if size > 0 else 0.0,
            share_outside=outside_count / other_row_count if other_row_count > 0 else 0.0,
            is_held_by_one_row=(inside_count == 1 and size > 1),
        )
        mode_values.append(mode_value)

    cost = sum(size - match_count for match_count in matches_in_cluster)
    # Without other rows there is nothing to compare the cluster with.
    leading_values = _find_leading_values(mode_values) if other_row_count > 0 else []
    return ClusterProfile(size, cost, mode_values, leading_values)


def _find_leading_values(mode: Sequence[ModeValue]) -> list[ModeValue]:
    """Return the values that are more common inside the cluster than outside, greatest lead first.

    A value that only one of the cluster's rows holds says nothing about it, and is left out.
    """
    leading_values = [value for value in mode if value.lead > 0 and not value.is_held_by_one_row]
    return sorted(leading_values, key=lambda value: value.lead, reverse=True)


def _count_matches_in_table(
    columns: Sequence[Sequence[int]], modes: Sequence[Sequence[int]]
) -> list[list[int]]:
    """Return, for each mode and each column, how many of all rows have the mode's code there.

    >>> _count_matches_in_table(columns=[[7, 7, 7], [4, 5, 5]], modes=[[7, 4], [7, 5]])
    [[3, 1], [3, 2]]
    """
    matches_by_label: list[list[int]] = [[] for _ in modes]
    for column_index, column in enumerate(columns):
        mode_codes = [mode[column_index] for mode in modes]
        count_by_code = _count_codes(column, wanted_codes=set(mode_codes))
        for label, code in enumerate(mode_codes):
            matches_by_label[label].append(count_by_code[code])
    return matches_by_label


def _count_codes(column: Sequence[int], wanted_codes: set[int]) -> Mapping[int, int]:
    """Map each of `wanted_codes` to the number of times that it occurs in `column`."""
    if isinstance(column, bytes):  # `bytes.count` is many times faster than a Counter
        return {code: column.count(code) for code in wanted_codes}
    return Counter(filter(wanted_codes.__contains__, column))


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
    rankings = [_find_columns_that_set_apart(profile, profiles) for profile in profiles]
    in_turns = chain.from_iterable(zip_longest(*rankings))  # with None where a ranking has ended
    without_repeats = [index for index in dict.fromkeys(in_turns) if index is not None]
    return without_repeats[:_MAX_DISTINGUISHING_COLUMNS]


def _find_columns_that_set_apart(
    profile: ClusterProfile, all_profiles: Sequence[ClusterProfile]
) -> list[int]:
    """Return the indexes of the columns that set one cluster apart, the greatest lead first.

    A value that 90% of the cluster's rows hold, and 20% of the other rows, has a lead of 0.7.
    A column counts if the mode's value there has a notable lead, unless all clusters have that
    value in their mode. Half of the cluster's greatest lead is also enough, so that a cluster
    with only weak leads can still name its best columns.
    """
    if not profile.leading_values:  # the mode's values that have a lead, the greatest first
        return []
    min_lead = min(_MIN_NOTABLE_LEAD, profile.leading_values[0].lead / 2)
    return [
        value.column_index
        for value in profile.leading_values
        if value.lead >= min_lead and not _all_modes_agree(all_profiles, value.column_index)
    ]


def _all_modes_agree(profiles: Sequence[ClusterProfile], column_index: int) -> bool:
    first_value = profiles[0].mode[column_index].value
    return all(profile.mode[column_index].value == first_value for profile in profiles)


def shorten_column_names(
    clustering: Clustering, column_indexes: Sequence[int], max_width: int
) -> list[str]:
    """Return these columns' names, shortened around the words that tell them from all others."""
    all_names = clustering.table.column_names
    names = [all_names[index] for index in column_indexes]
    short_name_by_name = shorten_distinctly(names, max_width, distinct_from=sorted(all_names))
    return [short_name_by_name[name] for name in names]


def shorten_mode_values(clustering: Clustering, column_index: int, max_width: int) -> list[str]:
    """Return each mode's value in a column, shortened, as one text for each cluster.

    A long value keeps the words that tell it from all other values of the column.
    """
    values = [mode[column_index] for mode in clustering.result.modes]
    column_values = clustering.get_sorted_values(column_index)
    short_value_by_value = shorten_distinctly(values, max_width, distinct_from=column_values)
    return [short_value_by_value[value] for value in values]


def count_classes_by_cluster(
    labels: Sequence[int], classes: Sequence[str], k: int, *, max_class_count: int
) -> dict[str, list[int]]:
    """Map each of the largest classes to its number of rows in each of the k clusters.

    `labels` has each row's cluster, and `classes` its known class. The classes are ordered by the
    cluster that holds most of their rows, so that a good clustering shows as a diagonal.

    >>> count_classes_by_cluster([1, 1, 0, 0], ["cat", "cat", "cat", "dog"], 2, max_class_count=9)
    {'dog': [1, 0], 'cat': [1, 2]}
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
