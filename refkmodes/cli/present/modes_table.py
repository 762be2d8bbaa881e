"""The summary's table of modes, which fits a given number of lines however wide the data is.

The table has the clusters across and the data's columns down. To keep those apart from the table's
own columns, this module calls them attributes, as the output does.
"""

from collections.abc import Sequence

from refkmodes.cli.present.profiles import (
    ClusterProfile,
    choose_distinguishing_columns,
    shorten_column_names,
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
from refkmodes.cli.shortening import display_width

_HEADING = "Mode of cluster"
_ONE_ROW_MARK = " *"
_MIN_NAME_WIDTH = 32  # a survey question says little in less
_MIN_VALUE_WIDTH = 18  # four such values fill an 80-cell line
_MAX_SHOWN_ATTRIBUTES = 20  # of a wide table that has no distinguishing attributes


def format_modes(
    clustering: Clustering, profiles: Sequence[ClusterProfile], max_line_count: int
) -> list[str]:
    """Return the lines that show each cluster's mode, with its value in each attribute.

    If that takes more than `max_line_count` lines, only some of the attributes are shown.
    """
    attribute_count = len(clustering.table.column_names)
    if attribute_count <= max_line_count:  # each attribute needs a line at least
        lines = _format_attributes(clustering, profiles, range(attribute_count))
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
    attribute_count = len(clustering.table.column_names)
    ranked_indexes = choose_distinguishing_columns(profiles)  # the best first
    if ranked_indexes:
        which_ones = "those that best tell the clusters apart"
    else:
        ranked_indexes = list(range(min(attribute_count, _MAX_SHOWN_ATTRIBUTES)))
        which_ones = "the first in the file"

    for shown_count in range(len(ranked_indexes), 0, -1):
        lines = _format_attributes(clustering, profiles, sorted(ranked_indexes[:shown_count]))
        if shown_count < attribute_count:
            lines.append(f"Showing {shown_count} of {attribute_count} attributes: {which_ones}.")
            lines.append("To see all of them, pass --report OUT.html or --json.")
        if len(lines) <= max_line_count:
            break
    return lines


def _format_attributes(
    clustering: Clustering, profiles: Sequence[ClusterProfile], attribute_indexes: Sequence[int]
) -> list[str]:
    """Return the lines of the table for the attributes at `attribute_indexes`.

    Each name goes beside its values if that fits the line and takes fewer lines, and otherwise
    above them. Beside can take more lines, because the names leave room for fewer clusters, and
    the others wrap to a new block.

    A value that only one row of its cluster holds gets a star, which a footnote explains.
    """
    line_width = get_line_width()
    value_rows = _fit_values_to_line(clustering, profiles, attribute_indexes)

    room_beside = max(line_width - _measure_value_columns(value_rows), _MIN_NAME_WIDTH)
    names_beside = shorten_column_names(clustering, attribute_indexes, max_width=room_beside)
    lines_beside = _put_names_beside_values(names_beside, value_rows)

    names_above = shorten_column_names(clustering, attribute_indexes, max_width=line_width)
    lines_above = _put_names_above_values(names_above, value_rows)

    fits_beside = max(map(display_width, lines_beside)) <= line_width
    lines = lines_beside if fits_beside and len(lines_beside) < len(lines_above) else lines_above

    shown_values = (profile.mode[index] for profile in profiles for index in attribute_indexes)
    if any(value.is_held_by_one_row for value in shown_values):
        return [*lines, "* Only one row of the cluster has this value, so it is not typical."]
    return lines


def _fit_values_to_line(
    clustering: Clustering, profiles: Sequence[ClusterProfile], attribute_indexes: Sequence[int]
) -> list[list[str]]:
    """Return the modes' values for each attribute at `attribute_indexes`, cut to fit on a line.

    With two attributes and three clusters, the result may be:

        [["tea", "milk", "tea"], ["Tue", "Sun *", "Mon"]]

    A star marks a value that only one row of its cluster holds, which `profiles` tells. The values
    are first cut only to the width of a whole line. If the k columns then overflow the line, each
    value is cut to an equal part of the line, but not below a readable minimum.
    """

    def format_value_rows(width_per_value: int) -> list[list[str]]:
        return [
            _format_values(clustering, profiles, index, max_width=width_per_value)
            for index in attribute_indexes
        ]

    line_width = get_line_width()
    value_rows = format_value_rows(width_per_value=line_width)
    width_of_k_columns = _measure_value_columns(value_rows)  # with the gaps between them
    if width_of_k_columns <= line_width:
        return value_rows
    equal_part = line_width // clustering.k - len(COLUMN_GAP)
    return format_value_rows(width_per_value=max(equal_part, _MIN_VALUE_WIDTH))


def _format_values(
    clustering: Clustering, profiles: Sequence[ClusterProfile], attribute_index: int, max_width: int
) -> list[str]:
    """Return each cluster's mode in one attribute, shortened to `max_width`: ["Tue", "Sun *"].

    A value that only one row of its cluster holds gets a star, which counts towards the width.
    """
    marks = [
        _ONE_ROW_MARK if profile.mode[attribute_index].is_held_by_one_row else ""
        for profile in profiles
    ]
    value_width = max_width - max(map(len, marks))
    short_values = shorten_mode_values(clustering, attribute_index, value_width)
    return [value + mark for value, mark in zip(short_values, marks, strict=True)]


def _measure_value_columns(value_rows: Sequence[Sequence[str]]) -> int:
    """Return the width of the table without its names: a gap and a column for each cluster.

    A cluster's column holds its label as a header, and its value from each of `value_rows`.

    >>> _measure_value_columns([["tea", "milk"], ["pie", "cake"]]) == len("  tea  milk")
    True
    """
    total_width = 0
    values_by_label = zip(*value_rows, strict=True)
    for label, values in enumerate(values_by_label):
        column_width = max(map(display_width, [str(label), *values]))
        total_width += len(COLUMN_GAP) + column_width
    return total_width


def _put_names_beside_values(
    names: Sequence[str], value_rows: Sequence[Sequence[str]]
) -> list[str]:
    """Return the lines of a table with each attribute's name beside its value in each mode.

    The names ["drink", "food"] and the rows [["tea", "milk"], ["soup", "cake"]] give:

        Mode of cluster  0     1
        drink            tea   milk
        food             soup  cake
    """
    cluster_count = len(value_rows[0])
    header = [_HEADING, *range(cluster_count)]
    body = [[name, *values] for name, values in zip(names, value_rows, strict=True)]
    return format_table([header, *body], align_right=False)


def _put_names_above_values(names: Sequence[str], value_rows: Sequence[Sequence[str]]) -> list[str]:
    """Return the lines of a table with each attribute's name above its value in each mode.

    The names ["What do you drink?"] and the rows [["tea", "milk"]] give the lines below. Clusters
    that do not fit side by side continue in a further block of the same form.

        Mode of cluster
          0    1
        What do you drink?
          tea  milk
    """
    cluster_count = len(value_rows[0])
    header = ["", *range(cluster_count)]  # the empty first column indents the table
    body = [["", *values] for values in value_rows]
    blocks_without_names = format_table_blocks([header, *body], align_right=False)

    blocks = []
    for header_line, *value_lines in blocks_without_names:
        lines = [_HEADING, header_line]
        for name, value_line in zip(names, value_lines, strict=True):
            lines += [name, value_line]
        blocks.append(lines)
    return join_blocks(blocks)
