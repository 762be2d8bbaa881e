"""Try out the user's command with more flags, as far as is needed to know that it would run.
A Command holds the parsed flags (`args`, `flags`) and the file as they read it (`sheet`).
"""

from argparse import Namespace
from collections.abc import Callable, Iterator, Sequence
from typing import NamedTuple

from refkmodes._input.values import count_distinct
from refkmodes.cli import arguments, limits
from refkmodes.cli.layout import LayoutFlags
from refkmodes.cli.prepare.columns import find_columns
from refkmodes.cli.prepare.planning import plan_preparation
from refkmodes.cli.prepare.preparation import DEFAULT_BIN_COUNT, PreparationFlags
from refkmodes.cli.prepare.table import PreparedTable, prepare_table
from refkmodes.cli.read.sheet import Sheet
from refkmodes.errors import InputError


class Command(NamedTuple):
    """A command line for clustering, and the file as those flags read it."""

    args: Namespace
    sheet: Sheet
    read_file: Callable[[LayoutFlags], Sheet]  # reads the same bytes with other flags
    has_lower_limits: bool  # on the size of the table, as `explain` and the paper engine have

    @property
    def flags(self) -> PreparationFlags:
        return arguments.preparation_options_from_flags(self.args)

    @property
    def largest_k(self) -> int:
        return arguments.largest_k(self.args)


def try_flags(command: Command, words: Sequence[str]) -> Command | None:
    """Return the command with these flags appended, or None if that would end in an error."""
    try:
        extended = _append_flags(command, words)
        return extended if _would_run(extended) else None
    except InputError:
        return None


def _append_flags(command: Command, words: Sequence[str]) -> Command:
    """Return the command with these flags appended.

    A flag that changes the layout, such as --no-header, makes this read the file again. Raises
    InputError if that fails, or if the other flags do not fit the file as it is then read.
    """
    args = arguments.append_flags(command.args, words)
    layout_flags = arguments.layout_from_flags(args)
    if layout_flags == arguments.layout_from_flags(command.args):
        return command._replace(args=args)
    sheet = command.read_file(layout_flags)
    flags = arguments.preparation_options_from_flags(args)
    plan_preparation(sheet, flags)  # only to raise if the flags do not fit
    return command._replace(args=args, sheet=sheet)


def _would_run(command: Command) -> bool:
    """Tell whether a command's table has the row that --first names, and k distinct rows.

    Raises InputError if the table cannot be prepared, or is over the limits on size.
    """
    args = command.args
    table = _prepare_without_bin_columns(command.sheet, command.flags)
    limits.check_runs(
        command.sheet.name,
        table.row_count,
        len(table.column_names),
        args.k,
        lower_limits=command.has_lower_limits,
    )
    if args.first is not None and args.first not in table.row_indexes:
        return False
    return _has_distinct_rows_once_binned(table, command.flags, needed_count=command.largest_k)


def _prepare_without_bin_columns(sheet: Sheet, flags: PreparationFlags) -> PreparedTable:
    """Prepare the table, but leave the columns of --bin-columns unbinned, since binning is slow."""
    if flags.bin_columns:
        flags = flags._replace(bin_columns=(), bin_count=None)
    return prepare_table(sheet, plan_preparation(sheet, flags))


def _has_distinct_rows_once_binned(
    table: PreparedTable, flags: PreparationFlags, needed_count: int
) -> bool:
    """Tell whether a table would have `needed_count` distinct rows after --bin-columns is applied.

    In `table`, those columns are not binned yet. Binning is slow, and a further column never lowers
    the number of distinct rows. So this starts with the other columns, and adds one binned column
    at a time until there are enough.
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
    for binned_column in _bin_one_by_one(table, indexes_to_bin, flags):
        columns.append(binned_column)
        if _has_distinct_rows(columns, needed_count):
            return True
    return False


def _has_distinct_rows(columns: Sequence[list[str]], needed_count: int) -> bool:
    return count_distinct(zip(*columns, strict=True), limit=needed_count) >= needed_count


def _bin_one_by_one(
    table: PreparedTable, source_indexes: Sequence[int], flags: PreparationFlags
) -> Iterator[list[str]]:
    """Yield the binned cells of each sheet column at `source_indexes`, for the rows of `table`.

    A column with too few numbers to bin keeps them. Cells that the flags merge, such as "" and
    "NA" with --merge-missing, come out equal.
    """
    # Imported here, so that a run without numbers starts faster.
    from refkmodes.cli.prepare.bins import apply_bins, plan_bins
    from refkmodes.cli.prepare.numbers import NumberReader

    reader = NumberReader(table.sheet)
    for source_index in source_indexes:
        column = reader.read(source_index)
        bins = plan_bins(column, table.row_indexes, flags.bin_count or DEFAULT_BIN_COUNT)
        cells = column.cells
        if bins is not None:
            cells, _ = apply_bins(column, bins)
        yield [flags.merges.key(cells[row_index]) for row_index in table.row_indexes]
