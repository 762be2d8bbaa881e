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
from refkmodes.oracle.verification.claims import R_ROW_NAME_KEY, Modes, read_modes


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
    modes = _parse_modes(saved, sheet, preparation)
    # Where the table merges spellings, such as "RED" and "Red", it keeps the one that a mode has.
    table = prepare_table(sheet, preparation, modes=_list_mode_values(modes), needed_by=saved.name)
    if modes is not None:
        with prefix_errors_with(saved.name):
            modes = CellMatcher(table).match_modes(modes)  # A JSON 7 becomes the cell "7" or "007".
    return table._replace(warnings=[*flag_warnings, *table.warnings]), modes


def _list_mode_values(modes: Modes | None) -> list[tuple[Any, ...]]:
    """Return the values of each mode, without the None that stands for an empty cluster's."""
    return [] if modes is None else [mode for mode in modes.tuples if mode is not None]


def _choose_preparation(
    sheet: Sheet, saved: SavedResult, flags: PreparationFlags
) -> tuple[Preparation, list[Advice]]:
    """Return how to prepare the sheet, and any warnings about the user's `flags`.

    Spellings are merged if either the saved run or the flags ask for that.
    """
    merges = Merges(
        case=saved.merges.case or flags.merges.case,
        missing=saved.merges.missing or flags.merges.missing,
    )
    saved_preparation = _recover_saved_preparation(saved, sheet)
    if saved_preparation is None:  # The result does not name its columns, so the flags choose them.
        return plan_preparation(sheet, flags._replace(merges=merges)), []
    return _adopt_preparation(sheet, saved_preparation._replace(merges=merges), flags, saved.name)


def _adopt_preparation(
    sheet: Sheet, preparation: Preparation, flags: PreparationFlags, result_name: str
) -> tuple[Preparation, list[Advice]]:
    """Check that a saved `preparation` suits the sheet, and return it with any warnings.

    Its column of known classes becomes the one that the user now names with --class, or else none.
    `result_name` is the file that it was saved in, for messages.

    Raises InputError if the sheet lacks a clustered column, if the user's `flags` would change
    which columns are clustered, or if no row is left.
    """
    clustered_indexes = _find_clustered_columns(sheet, preparation, result_name)
    named_by_flags = column_flags.find_flagged_columns(sheet, flags)
    column_flags.refuse_change_of_columns(sheet, named_by_flags, clustered_indexes, result_name)
    class_name = column_flags.get_class_name(sheet, named_by_flags.class_indexes)
    _refuse_if_max_blank_leaves_no_row(sheet, preparation, result_name)
    return preparation._replace(class_name=class_name), named_by_flags.warnings


def _parse_modes(saved: SavedResult, sheet: Sheet, preparation: Preparation) -> Modes | None:
    """Parse the saved modes, or return None if the result has none.

    Their JSON may be a list of modes, {label: mode} or {column: values}. Raises InputError if they
    do not fit the columns that `preparation` makes, or are too many to compare with the sheet.
    """
    if saved.modes is None:
        return None
    column_names = preparation.attribute_names()
    # The usual mistake is a forgotten --class or --ignore, so that gets a message of its own.
    _check_length_of_first_mode(saved, len(column_names), sheet.name)
    # The parser tells the two kinds of dict apart by comparing the keys with labels and columns.
    with prefix_errors_with(saved.name):
        modes = read_modes(saved.modes, _list_cluster_labels(saved), make_empty_table(column_names))
    limits.check_run_size(sheet.name, sheet.row_count, len(column_names), k=len(modes.tuples))
    return modes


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
    modes = saved.modes  # None, or else JSON that is not empty
    if isinstance(modes, list) and isinstance(modes[0], Mapping):
        keys = list(modes[0])  # as in [{"size": "S"}, {"size": "L"}]
    elif isinstance(modes, Mapping) and not _are_modes_keyed_by_label(saved):
        keys = list(modes)  # as in {"size": ["S", "L"]}
    else:
        return []  # as for [["S"], ["L"]] and {"0": ["S"], "1": ["L"]}
    names = [key for key in keys if key != R_ROW_NAME_KEY]  # R adds that key, which is no column.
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
