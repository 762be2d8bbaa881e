"""The summary's table of modes, which fits a given number of lines however wide the data is.
An attribute is a column of the data. The table has the attributes down and the clusters across.
`profiles[label].mode[column_index]` describes the value of one cluster's mode in one attribute.
"""

from collections.abc import Sequence
from typing import NamedTuple

from refkmodes.cli.present.profiles import (
    ClusterProfile,
    choose_distinguishing_columns,
    shorten_mode_values,
)
from refkmodes.cli.present.terminal import (
    COLUMN_GAP,
    format_table,
    format_table_blocks,
    get_line_width,
    join_blocks,
)
from refkmodes.cli.runs import Clustering
from refkmodes.cli.shortening import display_width, shorten_distinctly

_HEADING = "Mode of cluster"
_ONE_ROW_MARK = " *"
_MIN_NAME_WIDTH = 32  # a survey question says little in less
_MIN_VALUE_WIDTH = 18  # four such values fill an 80-cell line
_MAX_SHOWN_COLUMNS = 20  # of a wide table that has no distinguishing columns


class _Attribute(NamedTuple):
    """What the table shows for one column of the data."""

    name: str  # not yet shortened
    values: list[str]  # each mode's value, ready to print


def format_modes(
    clustering: Clustering, profiles: Sequence[ClusterProfile], max_line_count: int
) -> list[str]:
    """Return the lines that show each cluster's mode, with its value in each column of the data.

    If that takes more than `max_line_count` lines, only some of the columns are shown.
    """
    column_count = len(clustering.table.column_names)
    if column_count <= max_line_count:  # each column needs a line at least
        lines = _format_attributes(clustering, profiles, range(column_count))
        if len(lines) <= max_line_count:
            return lines
    return _format_best_attributes(clustering, profiles, max_line_count)


def _format_best_attributes(
    clustering: Clustering, profiles: Sequence[ClusterProfile], max_line_count: int
) -> list[str]:
    """Return a table of the attributes that best tell the clusters apart, with a note on the rest.

    If none tells them apart, as with a single cluster, the file's first attributes are shown. The
    least useful are dropped until the lines fit `max_line_count`, or only one attribute is left.
    """
    column_count = len(clustering.table.column_names)
    ranked_indexes = choose_distinguishing_columns(profiles)  # the best first
    which_ones = "those that best tell the clusters apart"
    if not ranked_indexes:
        ranked_indexes = list(range(min(column_count, _MAX_SHOWN_COLUMNS)))
        which_ones = "the first in the file"

    for shown_count in range(len(ranked_indexes), 0, -1):
        lines = _format_attributes(clustering, profiles, sorted(ranked_indexes[:shown_count]))
        if shown_count < column_count:
            lines.append(f"Showing {shown_count} of {column_count} attributes: {which_ones}.")
            lines.append("To see all of them, pass --report OUT.html or --json.")
        if len(lines) <= max_line_count:
            break
    return lines


def _format_attributes(
    clustering: Clustering, profiles: Sequence[ClusterProfile], column_indexes: Sequence[int]
) -> list[str]:
    """Return the lines of the table for the attributes at `column_indexes`.

    Each attribute's name goes beside its values if that fits and takes fewer lines, and otherwise
    above them. A footnote explains any star, which marks a value that only one row holds.
    """
    attributes = _build_attributes(clustering, profiles, column_indexes)
    names_above = _put_names_above_values(attributes, all_names=clustering.table.column_names)
    names_beside = _put_names_beside_values(attributes, all_names=clustering.table.column_names)
    beside_fits = max(map(display_width, names_beside)) <= get_line_width()
    lines = names_beside if beside_fits and len(names_beside) < len(names_above) else names_above

    shown_values = (profile.mode[index] for profile in profiles for index in column_indexes)
    if any(value.is_held_by_one_row for value in shown_values):
        lines.append("* Only one row of the cluster has this value, so it is not typical.")
    return lines


def _build_attributes(
    clustering: Clustering, profiles: Sequence[ClusterProfile], column_indexes: Sequence[int]
) -> list[_Attribute]:
    """Return the name and the k modes' values for each of the attributes at `column_indexes`.

    The values stay whole if the k clusters fit side by side on a line. Otherwise each cluster gets
    an equal part of the line, but at least a readable minimum, and longer values are shortened.
    """

    def build_all(max_width: int) -> list[_Attribute]:
        return [_build_attribute(clustering, profiles, i, max_width) for i in column_indexes]

    line_width = get_line_width()
    attributes = build_all(max_width=line_width)  # shortens only a value that overflows a line
    if _measure_values(attributes) <= line_width:
        return attributes
    width_per_cluster = line_width // clustering.k - len(COLUMN_GAP)
    return build_all(max_width=max(width_per_cluster, _MIN_VALUE_WIDTH))


def _build_attribute(
    clustering: Clustering, profiles: Sequence[ClusterProfile], column_index: int, max_width: int
) -> _Attribute:
    """Return an attribute's name, and each mode's value in it, shortened to `max_width`.

    A value that only one row of its cluster holds gets a star, which counts towards the width.
    """
    mode_values = [profile.mode[column_index] for profile in profiles]
    if any(mode_value.is_held_by_one_row for mode_value in mode_values):
        max_width -= len(_ONE_ROW_MARK)
    short_values = shorten_mode_values(clustering, column_index, max_width)
    texts = [
        short_values[mode_value.value] + (_ONE_ROW_MARK if mode_value.is_held_by_one_row else "")
        for mode_value in mode_values
    ]
    return _Attribute(name=clustering.table.column_names[column_index], values=texts)


def _measure_values(attributes: Sequence[_Attribute]) -> int:
    """Return the width of the table without its names: a gap and a column for each cluster.

    A cluster's column holds its label as a header, and its value from each of `attributes`.
    """
    total_width = 0
    values_by_label = zip(*(attribute.values for attribute in attributes), strict=True)
    for label, values in enumerate(values_by_label):
        widest = max(map(display_width, [str(label), *values]))
        total_width += len(COLUMN_GAP) + widest
    return total_width


def _put_names_beside_values(
    attributes: Sequence[_Attribute], all_names: Sequence[str]
) -> list[str]:
    """Return the lines of a table like the one below.

        Mode of cluster  0     1
        drink            tea   milk
        food             soup  cake

    A long name is shortened to the room that the values leave, but not below a readable minimum.
    It stays distinct from `all_names`, which includes the attributes that are not shown.
    """
    names = [attribute.name for attribute in attributes]
    name_width = max(get_line_width() - _measure_values(attributes), _MIN_NAME_WIDTH)
    short_names = shorten_distinctly(names, name_width, distinct_from=sorted(all_names))
    cluster_count = len(attributes[0].values)
    header = [_HEADING, *range(cluster_count)]
    body = [[short_names[attribute.name], *attribute.values] for attribute in attributes]
    return format_table([header, *body], align_right=False)


def _put_names_above_values(
    attributes: Sequence[_Attribute], all_names: Sequence[str]
) -> list[str]:
    """Return the lines of a table like the one below, or of several if the clusters do not fit.

        Mode of cluster
          0    1
        What do you drink?
          tea  milk

    A name longer than the line is shortened. It stays distinct from `all_names`, which includes
    the attributes that are not shown.
    """
    names = [attribute.name for attribute in attributes]
    short_names = shorten_distinctly(names, get_line_width(), distinct_from=sorted(all_names))

    cluster_count = len(attributes[0].values)
    header = ["", *range(cluster_count)]  # the empty first column indents the table
    body = [["", *attribute.values] for attribute in attributes]
    # Align the values first. Each block has the lines of `header` and `body` for as many clusters
    # as fit side by side. Then put each name on a line of its own above its values.
    tables = []
    for header_line, *value_lines in format_table_blocks([header, *body], align_right=False):
        lines = [_HEADING, header_line]
        for name, value_line in zip(names, value_lines, strict=True):
            lines += [short_names[name], value_line]
        tables.append(lines)
    return join_blocks(tables)
