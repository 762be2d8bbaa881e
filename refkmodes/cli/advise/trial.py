"""Try out the user's command with more flags, as far as is needed to know that it would run.
A Command holds the parsed command line (`args`) and the file as that reads it (`sheet`). Its
`flags`, such as the columns to bin, are a property that is computed from `args`.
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
        return arguments.read_preparation_flags(self.args)

    @property
    def largest_k(self) -> int:
        return arguments.largest_k(self.args)


def try_flags(command: Command, words: Sequence[str]) -> Command | None:
    """Return the command with words such as ["--ignore", "id"] appended, or None if it would fail.

    A flag that changes the file's layout, such as --no-header, makes this read the file again.
    """
    try:
        extended = command._replace(args=arguments.append_flags(command.args, words))
        layout_flags = arguments.read_layout_flags(extended.args)
        if layout_flags != arguments.read_layout_flags(command.args):
            extended = extended._replace(sheet=command.read_file(layout_flags))
            plan_preparation(extended.sheet, extended.flags)  # raises if they no longer fit
        return extended if _would_run(extended) else None
    except InputError:
        return None


def _would_run(command: Command) -> bool:
    """Tell whether a command would get as far as clustering, without running it.

    Returns False if the table lacks the starting row that --first names, or has too few distinct
    rows for k clusters. Raises InputError if the table cannot be prepared, or is too large.
    `args.k` is one number or a range of them, such as 2 to 5, whose `largest_k` is 5.
    """
    args = command.args
    # Binning is slow and keeps every row and column, so it is put off until the last check.
    table = _prepare_before_binning(command)
    limits.check_runs(
        command.sheet.name,
        table.row_count,
        len(table.column_names),
        args.k,
        lower_limits=command.has_lower_limits,  # as `explain` and `--engine paper` have
    )
    if args.first is not None and args.first not in table.row_indexes:
        return False
    return _has_distinct_rows_once_binned(table, command.flags, needed_count=command.largest_k)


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
    table: PreparedTable, column_indexes: Sequence[int], flags: PreparationFlags
) -> Iterator[list[str]]:
    """Yield each of these columns of the file as it would be clustered: binned, and then merged.

    Only the rows that `table` has kept are yielded. A column with too few numbers is not binned.
    """
    # Imported here, so that a run without numbers starts faster.
    from refkmodes.cli.prepare.bins import apply_bins, plan_bins
    from refkmodes.cli.prepare.numbers import NumberReader

    reader = NumberReader(table.sheet)
    for column_index in column_indexes:
        column = reader.read(column_index)
        cells = column.cells  # of all rows of the file
        if bins := plan_bins(column, table.row_indexes, flags.bin_count or DEFAULT_BIN_COUNT):
            cells, _warnings = apply_bins(column, bins)
        # With --merge-missing, for example, "" and "NA" have one key.
        yield [flags.merges.key(cells[row_index]) for row_index in table.row_indexes]
