"""Try out the user's command with more flags, as far as is needed to know that it would run."""

from argparse import Namespace
from collections.abc import Callable, Iterable, Sequence
from typing import NamedTuple

from refkmodes._input.values import count_distinct
from refkmodes.cli import arguments, limits
from refkmodes.cli.layout import LayoutFlags
from refkmodes.cli.prepare.blank_rows import find_kept_rows
from refkmodes.cli.prepare.columns import find_columns
from refkmodes.cli.prepare.planning import plan_preparation, select_columns
from refkmodes.cli.prepare.preparation import PreparationOptions
from refkmodes.cli.prepare.table import prepare_table
from refkmodes.cli.read.sheet import Sheet
from refkmodes.errors import InputError


class Command(NamedTuple):
    """A command line for clustering, and the file as those flags read it."""

    args: Namespace
    sheet: Sheet
    read_file: Callable[[LayoutFlags], Sheet]  # reads the same bytes with other flags
    plain: bool  # whether the lower limits of `explain` and the paper engine apply

    @property
    def options(self) -> PreparationOptions:
        return arguments.preparation_options_from_flags(self.args)

    @property
    def largest_k(self) -> int:
        return arguments.largest_k(self.args)


def try_flags(command: Command, flags: Sequence[str]) -> Command | None:
    """Return the command with these flags appended, or None if that would end in an error."""
    try:
        args = arguments.append_flags(command.args, flags)
        extended = command._replace(args=args)
        layout_flags = arguments.layout_from_flags(args)
        if layout_flags != arguments.layout_from_flags(command.args):
            extended = extended._replace(sheet=command.read_file(layout_flags))
        elif _runs_without_binned_columns(extended):
            return extended
        return extended if _runs(extended) else None
    except InputError:
        return None


def _runs(command: Command) -> bool:
    """Prepare the table, and tell whether it has enough rows. Raises InputError as a run would."""
    table = prepare_table(command.sheet, plan_preparation(command.sheet, command.options))
    rows = zip(*table.column_values, strict=True)
    return _has_enough_rows(command, rows, table.row_count, len(table.column_names))


def _runs_without_binned_columns(command: Command) -> bool:
    """Tell whether the columns that are neither binned nor split give enough rows by themselves.

    If so, the whole table does too, and the slow work of binning it is spared. Bins are advised
    only for columns whose numbers can be read, so they need no trial of their own.
    """
    sheet = command.sheet
    options = command.options
    if options.bin_count is not None and not options.bin_columns:
        return False  # any column may be binned
    selected = select_columns(sheet, options)
    changed = find_columns(sheet, [*options.bin_columns, *options.split_columns], flag="")
    unchanged_columns = [sheet.column_values[index] for index in set(selected) - set(changed)]
    row_indexes = find_kept_rows(sheet, selected, options.max_blank, options.merges)
    rows = (
        tuple(options.merges.key(cells[row_index]) for cells in unchanged_columns)
        for row_index in row_indexes
    )
    without_bins = options._replace(bin_count=None, bin_columns=(), max_blank=None)
    column_count = plan_preparation(sheet, without_bins).attribute_count()
    limits.check_split_size(sheet.name, len(row_indexes), column_count)
    return _has_enough_rows(command, rows, len(row_indexes), column_count)


def _has_enough_rows(
    command: Command, rows: Iterable[tuple[str, ...]], row_count: int, column_count: int
) -> bool:
    """Tell whether these rows hold k distinct ones, and the row that --first names.

    Raises InputError if a table of this size is over the limits for a run.
    """
    args = command.args
    limits.check_runs(command.sheet.name, row_count, column_count, args.k, plain=command.plain)
    if args.first is not None and args.first >= row_count:
        return False
    return count_distinct(rows, limit=command.largest_k) == command.largest_k
