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

    The table and the modes are spelled alike, so that they can be compared as text. `flags` are
    the user's flags for this command, such as --ignore and --merge-case.
    """
    preparation, flag_warnings = _choose_preparation(sheet, saved, flags)
    modes = None
    known_modes = []
    if saved.modes is not None:
        modes = _read_saved_modes(sheet, saved, preparation.attribute_names())
        known_modes = [mode for mode in modes.values if mode is not None]

    # Where cells such as "Red" and "red" are merged, they take the spelling that the modes have.
    table = prepare_table(sheet, preparation, modes=known_modes, needed_by=saved.name)
    table = table._replace(warnings=[*flag_warnings, *table.warnings])

    # A mode's value that is not text takes the table's spelling: the number 7 may become "007".
    if modes is not None:
        with naming_result_in_errors(saved):
            modes = CellMatcher(table).match_modes(modes)
    return table, modes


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
    """Return how to prepare the sheet for `saved`, and any warnings about the user's `flags`.

    The result decides the columns: by its `source_names`, which list the clustered columns of the
    file, or else by column names in its modes. Only without either do the flags choose the columns.
    The flags may always name a --class column, and merge more spellings than the result did.
    """
    merges = Merges(
        case=saved.merges.case or flags.merges.case,
        missing=saved.merges.missing or flags.merges.missing,
    )
    clustered_names = saved.source_names or _column_names_in_modes(saved, sheet)
    if not clustered_names:
        return plan_preparation(sheet, flags)._replace(merges=merges), []

    clustered_indexes = _find_required_columns(sheet, clustered_names, saved.name)
    # This raises if a flag would add or drop a column, and warns if a flag names an absent one.
    class_name, warnings = check_column_flags(sheet, flags, clustered_indexes, saved.name)

    # A stored preparation is for these same columns. Without one, none is binned or split.
    preparation = saved.preparation or Preparation(source_names=clustered_names)
    preparation = preparation._replace(class_name=class_name, merges=merges)
    _refuse_if_no_row_is_kept(sheet, sorted(clustered_indexes), preparation, saved.name)
    return preparation, warnings


def _find_required_columns(sheet: Sheet, names: Sequence[str], result_name: str) -> set[int]:
    """Return the indexes of the named columns, or raise InputError if the sheet lacks one."""
    error_prefix = f"Cannot apply {result_name}"
    return {find_column(sheet, name, error_prefix, by_position=False) for name in names}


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
    """Return the column names that are keys in the result's modes, if the sheet has them all.

    The list is empty if the sheet lacks one of them, or if the modes name no columns.
    """
    modes = saved.modes
    if isinstance(modes, list) and isinstance(modes[0], Mapping):
        keys = list(modes[0])  # as in [{"size": "S"}, {"size": "L"}]
    elif isinstance(modes, Mapping) and not _are_modes_keyed_by_label(saved):
        keys = list(modes)  # as in {"size": ["S", "L"]}
    else:
        return []  # as for [["S"], ["L"]] and {"0": ["S"], "1": ["L"]}
    names = [key for key in keys if key != _R_ROW_NAME_KEY]  # R adds "_row", which is no column
    return names if set(names) <= set(sheet.column_names) else []


def _are_modes_keyed_by_label(saved: SavedResult) -> bool:
    """Return whether the dict `saved.modes` is {label: mode}, rather than {column: values}."""
    labels = _known_labels(saved)
    return bool(labels) and all(str(label) in saved.modes for label in labels)


def _read_saved_modes(sheet: Sheet, saved: SavedResult, column_names: list[str]) -> Modes:
    """Parse the result's modes into tuples that have one value for each of `column_names`.

    Raises InputError if they do not fit these columns, or if there are too many to compare with
    every row of the sheet.
    """
    column_count = len(column_names)
    _check_length_of_first_mode(saved, column_count, sheet.name)
    labels = _known_labels(saved)  # the parser needs them to recognise the form {label: mode}
    with naming_result_in_errors(saved):
        modes = read_modes(saved.modes, labels, column_template(column_names))
    k = min(len(modes.values), sheet.row_count)  # the rows cannot fill more clusters than that
    limits.check_run_size(sheet.name, sheet.row_count, column_count, k)
    return modes


def _check_length_of_first_mode(saved: SavedResult, column_count: int, file_name: str) -> None:
    """Raise InputError if the modes are lists, and the first does not have `column_count` values.

    That count comes from the result's "columns" if it has them, and otherwise from the CSV file.
    """
    first_mode = saved.modes[0] if isinstance(saved.modes, list) else None
    if not isinstance(first_mode, list) or len(first_mode) == column_count:
        return
    found = f"The modes in {saved.name} have {pluralize(len(first_mode), 'value')}"
    if saved.column_names:
        raise InputError(f'{found}, but its "columns" has {pluralize(column_count, "name")}.')
    raise InputError(
        f"{found}, but {file_name} has {pluralize(column_count, 'attribute')}. Leave out the "
        "columns that were not clustered with --class or --ignore."
    )


def _known_labels(saved: SavedResult) -> list[Any]:
    """Return the rows' labels, or if the result has none, the keys of its modes that are numbers.

    They serve to tell modes of the form {label: mode} from those of the form {column: values}.
    """
    return saved.labels or [key for key in saved.modes if str(key).isdecimal()]
