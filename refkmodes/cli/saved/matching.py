"""Line a CSV file (a sheet) up with a saved result, for `predict` and `verify`. The file is
prepared as the clustered one was (its columns chosen, merged, binned and split), and the result's
modes are spelled as its cells. `saved.modes` is raw JSON: a list of modes, {label: mode} or
{column: values}. `saved.source_names` are the file's columns that were clustered, if it says so.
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
from refkmodes.cli.prepare.preparation import Preparation, PreparationOptions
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
    sheet: Sheet, saved: SavedResult, options: PreparationOptions
) -> tuple[PreparedTable, Modes | None]:
    """Return the sheet prepared as in the saved run, and that run's modes as cells of it.

    `options` are the column flags of this command. The modes are None if the result has none.
    """
    preparation, flag_warnings = _choose_preparation(sheet, saved, options)
    modes = _read_saved_modes(sheet, saved, preparation.attribute_names())
    # Where spellings are merged, as "Red" and "red" may be, the table takes that of the modes.
    mode_rows = [] if modes is None else _without_dropped_clusters(modes)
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


def _without_dropped_clusters(modes: Modes) -> list[Sequence[Any]]:
    """Return the modes, without the None that another program may give for an empty cluster."""
    return [mode for mode in modes.values if mode is not None]


def _choose_preparation(
    sheet: Sheet, saved: SavedResult, options: PreparationOptions
) -> tuple[Preparation, list[Advice]]:
    """Return how to prepare the sheet for `saved`, and any warnings about the flags in `options`.

    The columns are those that the result names. If it names none, the flags choose them. Raises
    InputError if the sheet lacks a named column, a flag would change them, or no row would be left.
    """
    merges = Merges(  # spellings are merged if either the saved run or a flag asks for it
        case=saved.merges.case or options.merges.case,
        missing=saved.merges.missing or options.merges.missing,
    )
    source_names = saved.source_names or _column_names_in_modes(saved, sheet)
    if not source_names:
        preparation_by_flags = plan_preparation(sheet, options)
        return preparation_by_flags._replace(merges=merges), []

    source_indexes = {
        find_column(sheet, name, f"Cannot apply {saved.name}", by_position=False)
        for name in source_names
    }
    class_name, warnings = check_column_flags(sheet, options, source_indexes, saved.name)
    # An old or foreign result stores no preparation, so its columns are taken as they are.
    preparation = saved.preparation or Preparation(source_names)
    preparation = preparation._replace(class_name=class_name, merges=merges)
    _refuse_if_no_row_is_kept(sheet, sorted(source_indexes), preparation, saved.name)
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
    """Return the column names that the result's modes use, or [] unless the sheet has them all."""
    modes = saved.modes  # reading the result has refused an empty list
    if isinstance(modes, list) and isinstance(modes[0], Mapping):
        keys = list(modes[0])  # [{"size": "S"}, {"size": "L"}] has the key "size"
    elif isinstance(modes, Mapping) and not _are_modes_keyed_by_label(saved):
        keys = list(modes)  # and so has {"size": ["S", "L"]}
    else:
        return []
    names = [key for key in keys if key != _R_ROW_NAME_KEY]  # R adds that key to each mode
    return names if set(names) <= set(sheet.column_names) else []


def _are_modes_keyed_by_label(saved: SavedResult) -> bool:
    """Return whether the result's dict of modes has a key for each cluster label."""
    labels = _known_labels(saved)
    return bool(labels) and all(str(label) in saved.modes for label in labels)


def _read_saved_modes(sheet: Sheet, saved: SavedResult, column_names: list[str]) -> Modes | None:
    """Parse the result's modes into tuples in the order of `column_names`, or return None if none.

    Raises InputError if they do not fit these columns, or if comparing them with every row of the
    sheet would be over the command's size limit.
    """
    if saved.modes is None:
        return None
    _check_mode_length(saved, sheet, len(column_names))
    labels = _known_labels(saved)  # they show whether a dict of modes is keyed by label
    with naming_result_in_errors(saved):
        modes = read_modes(saved.modes, labels, column_template(column_names))
    k = min(len(modes.values), sheet.row_count)  # the rows cannot fill more clusters than that
    limits.check_run_size(sheet.name, sheet.row_count, len(column_names), k)
    return modes


def _known_labels(saved: SavedResult) -> list[Any]:
    """Return the rows' labels, or if the result has none, the keys of its modes that are numbers.

    They serve to tell modes of the form {label: mode} from those of the form {column: values}.
    """
    return saved.labels or [key for key in saved.modes if str(key).isdecimal()]


def _check_mode_length(saved: SavedResult, sheet: Sheet, column_count: int) -> None:
    """Raise InputError if the modes are lists with other than `column_count` values."""
    first_mode = saved.modes[0] if isinstance(saved.modes, list) else None
    if not isinstance(first_mode, list) or len(first_mode) == column_count:
        return
    found = f"The modes in {saved.name} have {pluralize(len(first_mode), 'value')}"
    if saved.column_names:
        raise InputError(f'{found}, but its "columns" has {pluralize(column_count, "name")}.')
    raise InputError(
        f"{found}, but {sheet.name} has {pluralize(column_count, 'attribute')}. Leave out the "
        "columns that were not clustered with --class or --ignore."
    )
