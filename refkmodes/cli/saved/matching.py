"""Line a CSV file (a sheet) up with a saved result, for `predict` and `verify`. A preparation says
which columns of the sheet to cluster, which to bin or split, and which spellings to merge. Applying
it gives a table with one column for each value of a mode, which is a cluster's centre.

`saved.modes` is raw JSON, and is None or else not empty. It takes one of these forms:

    [["S", "tea"], ["L", "cola"]]                    a list of values for each mode
    [{"size": "S", "drink": "tea"}, ...]             an object for each mode
    {"0": ["S", "tea"], "1": ["L", "cola"]}          keyed by label
    {"size": ["S", "L"], "drink": ["tea", "cola"]}   keyed by column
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
from refkmodes.cli.saved import column_flags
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


def prepare_as_saved(
    sheet: Sheet, saved: SavedResult, flags: PreparationFlags
) -> tuple[PreparedTable, Modes | None]:
    """Return the sheet's table as the saved run would prepare it, and the saved modes if any.

    `flags` are the user's options, such as --class. Raises InputError if the sheet, the result and
    the flags do not fit together.
    """
    preparation, flag_warnings = _choose_preparation(sheet, saved, flags)
    if saved.modes is None:
        table = prepare_table(sheet, preparation, needed_by=saved.name)
        modes = None
    else:
        table, modes = _prepare_table_and_modes(sheet, saved, preparation)
    return table._replace(warnings=[*flag_warnings, *table.warnings]), modes


def _choose_preparation(
    sheet: Sheet, saved: SavedResult, flags: PreparationFlags
) -> tuple[Preparation, list[Advice]]:
    """Return how to prepare the sheet, and a warning for each column in `flags` that is not found.

    The saved run decides, but the user's `flags` may merge more spellings, and name the column of
    known classes. Raises InputError if the sheet or the flags contradict the saved run.
    """
    merges = Merges(
        case=saved.merges.case or flags.merges.case,
        missing=saved.merges.missing or flags.merges.missing,
    )
    saved_preparation = _recover_saved_preparation(saved, sheet)
    if saved_preparation is None:  # The result does not name its columns, so the flags choose them.
        return plan_preparation(sheet, flags._replace(merges=merges)), []

    clustered_column_indexes = _find_clustered_columns(sheet, saved_preparation, saved.name)
    flagged_columns = column_flags.find_flagged_columns(sheet, flags)
    column_flags.refuse_change_of_columns(
        sheet, flagged_columns, clustered_column_indexes, saved.name
    )
    # Only a --class that is given now counts, since new rows need not have the saved one.
    class_name = column_flags.get_class_name(sheet, flagged_columns.class_indexes)
    preparation = saved_preparation._replace(class_name=class_name, merges=merges)
    _refuse_if_max_blank_leaves_no_row(sheet, preparation, saved.name)
    return preparation, flagged_columns.warnings


def _parse_modes(saved: SavedResult, sheet: Sheet, column_names: Sequence[str]) -> Modes:
    """Return the saved modes, parsed from JSON into tuples with a value for each of the columns.

    Raises InputError if they do not fit the columns, or are too many to compare with the sheet.
    """
    # The usual mistake is a forgotten --class or --ignore, so that gets a message of its own.
    _check_length_of_first_mode(saved, len(column_names), sheet.name)
    cluster_labels = _list_cluster_labels(saved)  # the keys, if the modes are {label: mode}
    with prefix_errors_with(saved.name):
        modes = read_modes(saved.modes, cluster_labels, make_empty_table(column_names))
    limits.check_run_size(sheet.name, sheet.row_count, len(column_names), k=len(modes.tuples))
    return modes


def _prepare_table_and_modes(
    sheet: Sheet, saved: SavedResult, preparation: Preparation
) -> tuple[PreparedTable, Modes]:
    """Return the sheet's table and the saved modes, in a form in which they can be compared."""
    modes = _parse_modes(saved, sheet, preparation.attribute_names())
    # With --merge-case, the table takes the modes' spelling: "RED" becomes "Red" if a mode has it.
    non_null_modes = [mode for mode in modes.tuples if mode is not None]  # None: an empty cluster
    table = prepare_table(sheet, preparation, modes=non_null_modes, needed_by=saved.name)
    # The modes take the table's text for their numbers: 7 becomes "007" if the column has that.
    with prefix_errors_with(saved.name):
        return table, CellMatcher(table).match_modes(modes)


def make_empty_table(column_names: Sequence[str]) -> Table:
    """Return a table with these columns and no rows, for parsing a result's modes and seeds.

    `RowNames` marks the names as a hint only, so modes with other names, such as R makes up, are
    matched by position.
    """
    return Table([[] for _ in column_names], row_count=0, column_names=RowNames(column_names))


@contextmanager
def prefix_errors_with(file_name: str) -> Iterator[None]:
    """Put `file_name` before the message of any InputError from the `with` block."""
    try:
        yield
    except InputError as error:
        raise InputError(f"{file_name}: {error}") from None


def _recover_saved_preparation(saved: SavedResult, sheet: Sheet) -> Preparation | None:
    """Return the saved run's preparation, or None if the result does not even name its columns."""
    if saved.preparation is not None:
        return saved.preparation
    # Old versions and other programs store none. They used the columns without bins or splits.
    names = saved.column_names or _find_column_names_in_modes(saved, sheet)
    return Preparation(source_names=names) if names else None


def _find_clustered_columns(sheet: Sheet, preparation: Preparation, result_name: str) -> set[int]:
    """Return the sheet's indexes of the columns to cluster, or raise InputError if it lacks one."""
    return {
        find_column(sheet, name, f"Cannot apply {result_name}", by_position=False)
        for name in preparation.source_names
    }


def _refuse_if_max_blank_leaves_no_row(
    sheet: Sheet, preparation: Preparation, result_name: str
) -> None:
    """Raise InputError if every row has more empty cells than the saved --max-blank allows.

    Only the clustered columns count. `result_name` is the result's file, for the message.
    """
    if preparation.max_blank is None:
        return
    column_indexes = sorted(_find_clustered_columns(sheet, preparation, result_name))
    try:
        find_kept_rows(sheet, column_indexes, preparation.max_blank, preparation.merges)
    except InputError:
        # No row is kept. That error says to raise --max-blank, which a saved run cannot do.
        raise InputError(
            f"{result_name} was made with --max-blank {preparation.max_blank:g}, and every row of "
            f"{sheet.name} has more empty cells than that allows."
        ) from None


def _find_column_names_in_modes(saved: SavedResult, sheet: Sheet) -> list[str]:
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
    names = [key for key in keys if key != _R_ROW_NAME_KEY]
    return names if set(names) <= set(sheet.column_names) else []


def _are_modes_keyed_by_label(saved: SavedResult) -> bool:
    """Return whether the dict `saved.modes` is {label: mode}, rather than {column: values}."""
    labels = _list_cluster_labels(saved)
    return bool(labels) and all(str(label) in saved.modes for label in labels)


def _check_length_of_first_mode(saved: SavedResult, column_count: int, file_name: str) -> None:
    """Raise InputError if the modes are lists, and the first does not have `column_count` values.

    `column_count` comes from the result's "columns" if it has them, and otherwise from the CSV file
    `file_name`. The message blames whichever it came from.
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


def _list_cluster_labels(saved: SavedResult) -> list[Any]:
    """Return the rows' labels, or if the result has none, the keys of its modes that are numbers.

    They serve to tell modes of the form {label: mode} from those of the form {column: values}.
    """
    return saved.labels or [key for key in saved.modes if str(key).isdecimal()]
