"""The summary's table of modes, which fits a given number of lines however wide the data is."""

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


class _TableRow(NamedTuple):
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
        lines = _format_columns(clustering, profiles, range(column_count))
        if len(lines) <= max_line_count:
            return lines
    return _format_some_columns(clustering, profiles, max_line_count)


def _format_some_columns(
    clustering: Clustering, profiles: Sequence[ClusterProfile], max_line_count: int
) -> list[str]:
    """Return the modes in as many columns as fit `max_line_count`, and where to find the others.

    The columns are those that best tell the clusters apart. If none does, as when there is only
    one cluster, they are the first in the file. One column is shown even if it does not fit.
    """
    column_count = len(clustering.table.column_names)
    shown_indexes = choose_distinguishing_columns(profiles)  # the best first
    which_ones = "those that best tell the clusters apart"
    if not shown_indexes:
        shown_indexes = list(range(min(column_count, _MAX_SHOWN_COLUMNS)))
        which_ones = "the first in the file"

    while True:
        lines = _format_columns(clustering, profiles, sorted(shown_indexes))
        shown_count = len(shown_indexes)
        if shown_count < column_count:
            lines.append(f"Showing {shown_count} of {column_count} attributes: {which_ones}.")
            lines.append("To see all of them, pass --report OUT.html or --json.")
        if len(lines) <= max_line_count or shown_count == 1:
            return lines
        shown_indexes.pop()


def _format_columns(
    clustering: Clustering, profiles: Sequence[ClusterProfile], column_indexes: Sequence[int]
) -> list[str]:
    """Return a table of the modes, with the clusters across and these columns of the data down.

    A column's name stands beside its values if that fits and saves lines, and else above them.
    If a value is starred, because only one row of its cluster holds it, a footnote says so.
    """
    table_rows = _build_table_rows(clustering, profiles, column_indexes)
    names_above = _put_names_above_values(table_rows, clustering.table.column_names)
    names_beside = _put_names_beside_values(table_rows, clustering.table.column_names)
    beside_fits = max(map(display_width, names_beside)) <= get_line_width()
    lines = names_beside if beside_fits and len(names_beside) < len(names_above) else names_above

    shown_values = (profile.mode[index] for profile in profiles for index in column_indexes)
    if any(value.is_held_by_one_row for value in shown_values):
        lines.append("* Only one row of the cluster has this value, so it is not typical.")
    return lines


def _build_table_rows(
    clustering: Clustering, profiles: Sequence[ClusterProfile], column_indexes: Sequence[int]
) -> list[_TableRow]:
    """Return, for each of these columns of the data, its name and the k modes' values in it.

    If the k values do not fit on a line side by side, each is shortened to a k-th of the line,
    but never so far that it cannot be read.
    """

    def build_rows(value_width: int) -> list[_TableRow]:
        return [_build_table_row(clustering, profiles, i, value_width) for i in column_indexes]

    line_width = get_line_width()
    roomy_rows = build_rows(value_width=line_width)
    if _measure_values(roomy_rows) <= line_width:
        return roomy_rows
    equal_share = line_width // clustering.k - len(COLUMN_GAP)
    return build_rows(value_width=max(equal_share, _MIN_VALUE_WIDTH))


def _build_table_row(
    clustering: Clustering, profiles: Sequence[ClusterProfile], column_index: int, max_width: int
) -> _TableRow:
    """Return a column's name and each mode's value in it. The values are shortened to `max_width`.

    `profiles` has the mode of each cluster. A value that only one row of its cluster holds gets a
    star, which counts towards the width.
    """
    mode_values = [profile.mode[column_index] for profile in profiles]
    if any(mode_value.is_held_by_one_row for mode_value in mode_values):
        max_width -= len(_ONE_ROW_MARK)
    short_values = shorten_mode_values(clustering, column_index, max_width)
    texts = []
    for mode_value in mode_values:
        mark = _ONE_ROW_MARK if mode_value.is_held_by_one_row else ""
        texts.append(short_values[mode_value.value] + mark)
    return _TableRow(name=clustering.table.column_names[column_index], values=texts)


def _measure_values(table_rows: Sequence[_TableRow]) -> int:
    """Return the width of the table without its names: a gap and a column for each cluster.

    A cluster's column holds its label as a header, and its value from each of `table_rows`.
    """
    total_width = 0
    values_by_label = zip(*(row.values for row in table_rows), strict=True)
    for label, values in enumerate(values_by_label):
        widest = max(map(display_width, [str(label), *values]))
        total_width += len(COLUMN_GAP) + widest
    return total_width


def _put_names_beside_values(
    table_rows: Sequence[_TableRow], all_names: Sequence[str]
) -> list[str]:
    """Return a table with one line for each row: a column's name, and then each mode's value.

    Long names are shortened, so that they still differ from the rest of `all_names`. Clusters
    that do not fit on the line continue in further blocks.
    """
    names = [row.name for row in table_rows]
    name_width = max(get_line_width() - _measure_values(table_rows), _MIN_NAME_WIDTH)
    short_names = shorten_distinctly(names, name_width, all_values=sorted(all_names))
    labels = range(len(table_rows[0].values))
    body = [[short_names[row.name], *row.values] for row in table_rows]
    return format_table([[_HEADING, *labels], *body], align_right=False)


def _put_names_above_values(table_rows: Sequence[_TableRow], all_names: Sequence[str]) -> list[str]:
    """Return a table with two lines for each row: a column's name, and below it each mode's value.

    Long names are shortened, so that they still differ from the rest of `all_names`. Clusters
    that do not fit on the line continue in further blocks.
    """
    names = [row.name for row in table_rows]
    short_names = shorten_distinctly(names, get_line_width(), all_values=sorted(all_names))

    # Align the values alone. The empty first column indents them.
    labels = range(len(table_rows[0].values))
    body = [["", *row.values] for row in table_rows]
    blocks_of_values = format_table_blocks([["", *labels], *body], align_right=False)

    blocks_with_names = []
    for label_line, *value_lines in blocks_of_values:
        lines = [_HEADING, label_line]
        for name, value_line in zip(names, value_lines, strict=True):
            lines += [short_names[name], value_line]
        blocks_with_names.append(lines)
    return join_blocks(blocks_with_names)
