"""Try out the user's command with more flags, as far as is needed to know that it would run.
A `Sheet` is the file as the command reads it, and a `PreparedTable` is what is left to cluster once
flags such as --ignore are applied. To *bin* a column is to replace its numbers by a few ranges.
"""

from argparse import Namespace
from collections.abc import Callable, Sequence
from typing import TYPE_CHECKING, NamedTuple

from refkmodes._input.values import count_distinct
from refkmodes.cli import arguments, limits
from refkmodes.cli.layout import LayoutFlags
from refkmodes.cli.prepare.columns import find_columns
from refkmodes.cli.prepare.planning import plan_preparation
from refkmodes.cli.prepare.preparation import DEFAULT_BIN_COUNT, PreparationFlags
from refkmodes.cli.prepare.table import PreparedTable, prepare_table
from refkmodes.cli.read.sheet import Sheet
from refkmodes.errors import InputError

if TYPE_CHECKING:
    from refkmodes.cli.prepare.numbers import NumberColumn


class Command(NamedTuple):
    """A command line for clustering, and the file as that command reads it.

    Attributes:
        args: The parsed command line.
        read_file: Reads the same bytes again with other flags.
        has_stricter_limits: Whether the size limits of `explain` and `--engine paper` apply.
    """

    args: Namespace
    sheet: Sheet
    read_file: Callable[[LayoutFlags], Sheet]
    has_stricter_limits: bool

    @property
    def flags(self) -> PreparationFlags:
        return arguments.read_preparation_flags(self.args)

    @property
    def largest_k(self) -> int:
        return arguments.largest_k(self.args)


def try_flags(command: Command, words: Sequence[str]) -> Command | None:
    """Return the command with words such as ["--ignore", "id"] appended, or None if it would fail.

    The command would fail if its flags do not fit the file, or if its table is too large, lacks the
    starting row that --first names, or has too few distinct rows for k clusters.
    """
    try:
        extended = _append_flags(command, words)
        # Binning is slow and keeps every row and column, so it is put off until the last check.
        table = _prepare_before_binning(extended)
        _check_size(extended, table)
        first_row = extended.args.first
        if first_row is not None and first_row not in table.row_indexes:
            return None
        k = extended.largest_k
        if not _has_distinct_rows_once_binned(table, extended.flags, needed_count=k):
            return None
    except InputError:
        return None
    return extended


def _append_flags(command: Command, words: Sequence[str]) -> Command:
    """Return the command with these words appended.

    A flag that changes the file's layout, such as --no-header, makes this read the file again.
    Raises InputError if that reading fails, or if the other flags do not fit the new columns.
    """
    extended = command._replace(args=arguments.append_flags(command.args, words))
    layout_flags = arguments.read_layout_flags(extended.args)
    if layout_flags == arguments.read_layout_flags(command.args):
        return extended
    new_sheet = command.read_file(layout_flags)
    # The plan is made only for its errors. A column to bin may now hold text, for example.
    plan_preparation(new_sheet, extended.flags)
    return extended._replace(sheet=new_sheet)


def _check_size(command: Command, table: PreparedTable) -> None:
    """Raise InputError if the table is too large for the runs that the command asks for."""
    limits.check_runs(
        command.sheet.name,
        table.row_count,
        len(table.column_names),
        command.args.k,
        use_stricter_limits=command.has_stricter_limits,
    )


def _prepare_before_binning(command: Command) -> PreparedTable:
    """Return a command's table, except that the columns in --bin-columns keep their numbers."""
    flags = command.flags
    if flags.bin_columns:
        # --bins must go too, because on its own it would bin every numeric column.
        flags = flags._replace(bin_columns=(), bin_count=None)
    return prepare_table(command.sheet, plan_preparation(command.sheet, flags))


def _has_distinct_rows_once_binned(
    table: PreparedTable, flags: PreparationFlags, needed_count: int
) -> bool:
    """Tell whether a table would have `needed_count` distinct rows after --bin-columns is applied.

    In `table`, the columns that `flags` ask to bin still hold their numbers. Binning is slow, and
    a further column never lowers the number of distinct rows. So this starts with the columns that
    need no binning, and adds one binned column at a time until there are enough distinct rows.
    """
    # `source_indexes` has, for each column of the table, its index in the file.
    named_indexes = set(find_columns(table.sheet, flags.bin_columns, "--bin-columns"))
    indexes_to_bin = [index for index in table.source_indexes if index in named_indexes]
    columns = [
        cells
        for index, cells in zip(table.source_indexes, table.column_values, strict=True)
        if index not in named_indexes
    ]
    if _has_distinct_rows(columns, needed_count):
        return True
    from refkmodes.cli.prepare.numbers import NumberReader  # slow to import

    reader = NumberReader(table.sheet)
    for index in indexes_to_bin:
        numbers = reader.read(index)  # for all the file's rows, of which the table may lack some
        columns.append(_bin_cells(numbers, table.row_indexes, flags))
        if _has_distinct_rows(columns, needed_count):
            return True
    return False


def _has_distinct_rows(columns: Sequence[list[str]], needed_count: int) -> bool:
    return count_distinct(zip(*columns, strict=True), limit=needed_count) >= needed_count


def _bin_cells(
    column: "NumberColumn", row_indexes: Sequence[int], flags: PreparationFlags
) -> list[str]:
    """Return the cells at `row_indexes` of a numeric column, as they would be clustered.

    Numbers become ranges, and spellings that the flags merge become equal. With the cut point 35
    and --merge-missing, "20" becomes "under 35", and "NA" becomes "".
    """
    from refkmodes.cli.prepare.bins import apply_bins, plan_bins  # slow to import

    bins = plan_bins(column, row_indexes, flags.bin_count or DEFAULT_BIN_COUNT)
    # There are no bins if the column has so few distinct numbers that it needs none.
    cells = column.cells if bins is None else apply_bins(column, bins).cells
    return [flags.merges.key(cells[row_index]) for row_index in row_indexes]
