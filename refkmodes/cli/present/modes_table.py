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


class _Entry(NamedTuple):
    """What the table shows for one column of the data."""

    name: str  # not yet shortened
    cells: list[str]  # each mode's value, ready to print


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
    one cluster, they are the first in the file. At least one is shown.
    """
    column_count = len(clustering.table.column_names)
    best_first = choose_distinguishing_columns(profiles)
    choice = "those that best tell the clusters apart"
    if not best_first:
        best_first = list(range(min(column_count, _MAX_SHOWN_COLUMNS)))
        choice = "the first in the file"

    for shown_count in range(len(best_first), 0, -1):
        lines = _format_columns(clustering, profiles, sorted(best_first[:shown_count]))
        if shown_count < column_count:
            lines.append(f"Showing {shown_count} of {column_count} attributes: {choice}.")
            lines.append("To see all of them, pass --report OUT.html or --json.")
        if len(lines) <= max_line_count:
            break
    return lines


def _format_columns(
    clustering: Clustering, profiles: Sequence[ClusterProfile], column_indexes: Sequence[int]
) -> list[str]:
    """Return the lines of a table of each cluster's mode in these columns of the data.

    A column's name stands beside its values if that fits and saves lines, and else above them.
    If a value is starred, because only one row of its cluster holds it, a footnote says so.
    """
    entries = _build_entries(clustering, profiles, column_indexes)
    all_names = sorted(clustering.table.column_names)
    lines = _put_names_above_values(entries, all_names)
    side_by_side = _put_names_beside_values(entries, all_names)
    fits_line = max(map(display_width, side_by_side)) <= get_line_width()
    if fits_line and len(side_by_side) < len(lines):
        lines = side_by_side

    for profile in profiles:
        if any(profile.mode[index].is_held_by_one_row for index in column_indexes):
            return [*lines, "* Only one row of the cluster has this value, so it is not typical."]
    return lines


def _build_entries(
    clustering: Clustering, profiles: Sequence[ClusterProfile], column_indexes: Sequence[int]
) -> list[_Entry]:
    """Return an entry for each of these columns: its name, and each cluster's mode in it.

    If the k clusters' values do not fit on a line side by side, each is shortened to a k-th of
    the line, but never so far that it cannot be read.
    """
    line_width = get_line_width()
    entries = [_build_entry(clustering, profiles, index, line_width) for index in column_indexes]
    if _measure_cells(entries) <= line_width:
        return entries
    equal_share = max(line_width // clustering.k - len(COLUMN_GAP), _MIN_VALUE_WIDTH)
    return [_build_entry(clustering, profiles, index, equal_share) for index in column_indexes]


def _build_entry(
    clustering: Clustering, profiles: Sequence[ClusterProfile], column_index: int, max_width: int
) -> _Entry:
    """Return a column's name and each mode's value in it, shortened to `max_width` cells.

    `profiles` has the mode of each cluster. A value that only one row of its cluster holds gets a
    mark.
    """
    mode_values = [profile.mode[column_index] for profile in profiles]
    if any(mode_value.is_held_by_one_row for mode_value in mode_values):
        max_width -= len(_ONE_ROW_MARK)
    short_values = shorten_mode_values(clustering, column_index, max_width)
    cells = []
    for mode_value in mode_values:
        mark = _ONE_ROW_MARK if mode_value.is_held_by_one_row else ""
        cells.append(short_values[mode_value.value] + mark)
    return _Entry(clustering.table.column_names[column_index], cells)


def _measure_cells(entries: Sequence[_Entry]) -> int:
    """Return the width that the clusters' values take in a table, including the gaps between them.

    Each entry is a row of the table, with a cell for each cluster. The labels are its header.
    """
    total_width = 0
    cells_by_label = zip(*(entry.cells for entry in entries), strict=True)
    for label, cells in enumerate(cells_by_label):
        widest = max(map(display_width, [str(label), *cells]))
        total_width += len(COLUMN_GAP) + widest
    return total_width


def _put_names_beside_values(entries: Sequence[_Entry], all_names: Sequence[str]) -> list[str]:
    """Return a table with one line for each entry: its name, and then each mode's value.

    Long names are shortened, so that they still differ from the sorted list `all_names`. Clusters
    that do not fit on the line continue in further blocks.
    """
    names = [entry.name for entry in entries]
    name_width = max(get_line_width() - _measure_cells(entries), _MIN_NAME_WIDTH)
    short_names = shorten_distinctly(names, name_width, all_values=all_names)
    labels = range(len(entries[0].cells))
    rows = [[short_names[entry.name], *entry.cells] for entry in entries]
    return format_table([[_HEADING, *labels], *rows], align_right=False)


def _put_names_above_values(entries: Sequence[_Entry], all_names: Sequence[str]) -> list[str]:
    """Return a table with two lines for each entry: its name, and below it each mode's value.

    Long names are shortened, so that they still differ from the sorted list `all_names`. Clusters
    that do not fit on the line continue in further blocks.
    """
    names = [entry.name for entry in entries]
    short_names = shorten_distinctly(names, get_line_width(), all_values=all_names)
    labels = range(len(entries[0].cells))
    rows = [["", *entry.cells] for entry in entries]
    blocks = []
    for label_line, *value_lines in format_table_blocks([["", *labels], *rows], align_right=False):
        lines = [_HEADING, label_line]
        for name, value_line in zip(names, value_lines, strict=True):
            lines += [short_names[name], value_line]
        blocks.append(lines)
    return join_blocks(blocks)
