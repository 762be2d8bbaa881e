"""Line a CSV file (a sheet) up with a saved result, for `predict` and `verify`. The sheet is turned
into a table by a `Preparation`, which says which columns to choose, bin and split, and which
spellings to merge. `saved.modes` is raw JSON and never empty: a list of modes, {label: mode} or
{column: values}. `Modes.values` has them as tuples, with None for an empty cluster's missing mode.
"""

from argparse import Namespace
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from typing import Any

from refkmodes._input.names import RowNames
from refkmodes._input.tables import Table
from refkmodes.cli import arguments, limits
from refkmodes.cli.prepare.blank_rows import find_kept_rows
from refkmodes.cli.prepare.columns import find_column
from refkmodes.cli.prepare.planning import plan_preparation
from refkmodes.cli.prepare.preparation import Preparation, PreparationFlags
from refkmodes.cli.prepare.table import PreparedTable, prepare_table
from refkmodes.cli.read.sheet import Sheet
from refkmodes.cli.saved.column_flags import check_column_flags
from refkmodes.cli.saved.reading import SavedResult, read_saved_result
from refkmodes.cli.saved.typed_values import CellMatcher
from refkmodes.cli.spellings import Merges
from refkmodes.cli.wording import Advice
from refkmodes.errors import InputError, pluralize
from refkmodes.oracle.verification.claims import Modes, read_modes

_R_ROW_NAME_KEY = "_row"  # R's jsonlite adds this key to the records of a data frame


def add_input_arguments(parser: arguments.Parser) -> None:
    """Add FILE, RESULT.json and the flags for reading FILE to the command's parser."""
    parser.add_argument("file", metavar="FILE", help="a CSV file, or - for standard input")
    parser.add_argument("result", metavar="RESULT.json", help="as --json prints it")
    arguments.add_column_flags(parser)
    arguments.add_layout_flags(parser)


def load_saved_result(args: Namespace) -> SavedResult:
    """Read the result file that the command line names."""
    if args.file == "-" and args.result == "-":
        raise InputError("Only one of FILE and RESULT.json can be standard input.")
    if args.file.lower().endswith(".json") and args.result.lower().endswith((".csv", ".tsv")):
        raise InputError(f"Name the table first and the result second: {args.result} {args.file}")
    return read_saved_result(args.result)


def match_table_and_modes(
    sheet: Sheet, saved: SavedResult, flags: PreparationFlags
) -> tuple[PreparedTable, Modes | None]:
    """Return the sheet prepared as in the saved run, and that run's modes, or None if it has none.

    The two are spelled alike, so that they can be compared as text: a mode's 7 may become "007".
    `flags` are this command's column flags. They choose the columns only if the result does not.
    """
    preparation, flag_warnings = _choose_preparation(sheet, saved, flags)
    modes = _read_saved_modes(sheet, saved, preparation.attribute_names())
    mode_rows = [] if modes is None else [mode for mode in modes.values if mode is not None]
    # If "Red" and "red" are merged, the table takes the spelling that `mode_rows` has.
    # `needed_by` only names the result in the error for a missing column.
    table = prepare_table(sheet, preparation, modes=mode_rows, needed_by=saved.name)
    table = table._replace(warnings=[*flag_warnings, *table.warnings])
    if modes is None:
        return table, None
    with naming_result_in_errors(saved):
        return table, CellMatcher(table).match_modes(modes)


def column_template(column_names: Sequence[str]) -> Table:
    """Return a table with these columns and no rows, for parsing a result's modes and seeds.

    `RowNames` makes the names a hint only: modes that have other names, such as R makes up, are
    then matched by position.
    """
    return Table([[] for _ in column_names], row_count=0, column_names=RowNames(column_names))


@contextmanager
def naming_result_in_errors(saved: SavedResult) -> Iterator[None]:
    """Put the name of the result file before the message of any InputError from the block."""
    try:
        yield
    except InputError as error:
        raise InputError(f"{saved.name}: {error}") from None


def _choose_preparation(
    sheet: Sheet, saved: SavedResult, flags: PreparationFlags
) -> tuple[Preparation, list[Advice]]:
    """Return how to prepare the sheet for `saved`, and any warnings about `flags`.

    The result gives the columns, bins and splits. The flags can add merges of spellings, and a
    column of known classes (--class). Only if the result names no columns do the flags choose them.
    """
    merges = Merges(
        case=saved.merges.case or flags.merges.case,
        missing=saved.merges.missing or flags.merges.missing,
    )
    names = saved.source_names or _column_names_in_modes(saved, sheet)
    if not names:
        return plan_preparation(sheet, flags)._replace(merges=merges), []

    # This raises InputError if the sheet lacks a column, or --ignore and the like contradict them.
    error_prefix = f"Cannot apply {saved.name}"
    indexes = {find_column(sheet, name, error_prefix, by_position=False) for name in names}
    class_name, warnings = check_column_flags(sheet, flags, indexes, saved.name)

    # An old or foreign result stores no preparation, so nothing is binned or split for it.
    preparation = saved.preparation or Preparation(source_names=names)
    preparation = preparation._replace(class_name=class_name, merges=merges)
    _refuse_if_no_row_is_kept(sheet, sorted(indexes), preparation, saved.name)
    return preparation, warnings


def _refuse_if_no_row_is_kept(
    sheet: Sheet, clustered_indexes: list[int], preparation: Preparation, result_name: str
) -> None:
    """Raise InputError if the saved --max-blank leaves no row, given the clustered columns.

    This replaces the usual message, whose advice to change that flag cannot be followed here.
    """
    try:
        find_kept_rows(sheet, clustered_indexes, preparation.max_blank, preparation.merges)
    except InputError:
        raise InputError(
            f"{result_name} was made with --max-blank {preparation.max_blank:g}, and every row of "
            f"{sheet.name} has more empty cells than that allows."
        ) from None


def _column_names_in_modes(saved: SavedResult, sheet: Sheet) -> list[str]:
    """Return the column names that the result's modes use, or [] unless the sheet has them all.

    Both [{"size": "S"}, {"size": "L"}] and {"size": ["S", "L"]} give ["size"].
    """
    modes = saved.modes
    if isinstance(modes, list) and isinstance(modes[0], Mapping):
        keys = list(modes[0])
    elif isinstance(modes, Mapping):
        labels = _known_labels(saved)
        is_keyed_by_label = bool(labels) and all(str(label) in modes for label in labels)
        keys = [] if is_keyed_by_label else list(modes)
    else:
        return []
    names = [key for key in keys if key != _R_ROW_NAME_KEY]  # R adds that key to each mode
    return names if set(names) <= set(sheet.column_names) else []


def _read_saved_modes(sheet: Sheet, saved: SavedResult, column_names: list[str]) -> Modes | None:
    """Parse the result's modes into tuples in the order of `column_names`, or return None if none.

    Raises InputError if they do not fit these columns, or if comparing them with every row of the
    sheet would be over the command's size limit.
    """
    if saved.modes is None:
        return None
    column_count = len(column_names)
    first_mode = saved.modes[0] if isinstance(saved.modes, list) else None
    if isinstance(first_mode, list) and len(first_mode) != column_count:
        found = f"The modes in {saved.name} have {pluralize(len(first_mode), 'value')}"
        if saved.column_names:
            raise InputError(f'{found}, but its "columns" has {pluralize(column_count, "name")}.')
        raise InputError(
            f"{found}, but {sheet.name} has {pluralize(column_count, 'attribute')}. Leave out the "
            "columns that were not clustered with --class or --ignore."
        )
    with naming_result_in_errors(saved):
        # The labels tell {label: mode} from {column: values}.
        modes = read_modes(saved.modes, _known_labels(saved), column_template(column_names))
    k = min(len(modes.values), sheet.row_count)  # the rows cannot fill more clusters than that
    limits.check_run_size(sheet.name, sheet.row_count, column_count, k)
    return modes


def _known_labels(saved: SavedResult) -> list[Any]:
    """Return the rows' labels, or if the result has none, the keys of its modes that are numbers.

    They serve to tell modes of the form {label: mode} from those of the form {column: values}.
    """
    return saved.labels or [key for key in saved.modes if str(key).isdecimal()]
