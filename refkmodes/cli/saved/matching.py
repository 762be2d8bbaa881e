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


def choose_preparation(
    sheet: Sheet, saved: SavedResult, given_flags: PreparationFlags
) -> tuple[Preparation, list[Advice]]:
    """Return how to prepare the sheet as in the saved run, and warnings about unknown columns.

    The result may name its clustered columns, in a list or as the keys of its modes. If it names
    none, the user's `given_flags`, such as --ignore, choose the columns.
    """
    flags = given_flags._replace(merges=_combine_merges(saved.merges, given_flags.merges))
    clustered_names = saved.clustered_names or _find_column_names_in_modes(saved, sheet)
    if not clustered_names:
        return plan_preparation(sheet, flags), []

    # A result that stores no preparation used its columns as they are, without bins or splits.
    saved_preparation = saved.preparation or Preparation(source_names=clustered_names)
    return _adapt_saved_preparation(sheet, saved_preparation, flags, saved.name)


def _combine_merges(first: Merges, second: Merges) -> Merges:
    """Merge "Red" with "red" if either argument says so, and likewise "NA" with ""."""
    return Merges(case=first.case or second.case, missing=first.missing or second.missing)


def prepare_table_and_modes(
    sheet: Sheet, saved: SavedResult, preparation: Preparation
) -> tuple[PreparedTable, Modes]:
    """Return the prepared table and the result's modes, spelled alike so that they compare as text.

    The result must have modes. Raises InputError if they do not fit the table, or are too many.
    """
    column_names = preparation.attribute_names()
    modes = _parse_saved_modes(saved, column_names, sheet.name)
    limits.check_run_size(sheet.name, sheet.row_count, len(column_names), k=len(modes.tuples))

    # Cells take the modes' spelling: with --merge-case, "RED" becomes "Red" if a mode has that.
    non_null_modes = [mode for mode in modes.tuples if mode is not None]  # None: an empty cluster
    table = prepare_table(sheet, preparation, modes=non_null_modes, needed_by=saved.name)

    # Values that are not text take the cells' spelling: 7 becomes "007" if the column has that.
    with prefix_errors_with(saved.name):
        modes_as_text = CellMatcher(table).match_modes(modes)
    return table, modes_as_text


def make_empty_table(column_names: Sequence[str]) -> Table:
    """Return a table with these columns and no rows, for parsing a result's modes and seeds.

    `RowNames` makes the names a hint only: modes that have other names, such as R makes up, are
    then matched by position.
    """
    return Table([[] for _ in column_names], row_count=0, column_names=RowNames(column_names))


@contextmanager
def prefix_errors_with(file_name: str) -> Iterator[None]:
    """Put `file_name` before the message of any InputError from the `with` block."""
    try:
        yield
    except InputError as error:
        raise InputError(f"{file_name}: {error}") from None


def _adapt_saved_preparation(
    sheet: Sheet, saved_preparation: Preparation, flags: PreparationFlags, result_name: str
) -> tuple[Preparation, list[Advice]]:
    """Return the saved preparation, with the --class column and the merged spellings of `flags`.

    The warnings that come with it are about columns that the flags name but the sheet lacks.
    The clustered columns are fixed, so a flag that tries to drop or add one raises InputError.
    """
    clustered_names = saved_preparation.source_names  # as in the file, before any --split
    clustered_indexes = _find_required_columns(sheet, clustered_names, result_name)
    flagged = column_flags.find_flagged_columns(sheet, flags)
    column_flags.refuse_change_of_columns(sheet, flagged, clustered_indexes, result_name)

    class_name = column_flags.get_class_name(sheet, flagged.class_indexes)
    preparation = saved_preparation._replace(class_name=class_name, merges=flags.merges)
    _refuse_if_no_row_is_kept(sheet, sorted(clustered_indexes), preparation, result_name)
    return preparation, flagged.warnings


def _find_required_columns(sheet: Sheet, names: Sequence[str], result_name: str) -> set[int]:
    """Return the indexes of the named columns, or raise InputError if the sheet lacks one."""
    error_prefix = f"Cannot apply {result_name}"
    return {find_column(sheet, name, error_prefix, by_position=False) for name in names}


def _refuse_if_no_row_is_kept(
    sheet: Sheet, clustered_indexes: list[int], preparation: Preparation, result_name: str
) -> None:
    """Raise InputError if the saved run had --max-blank, and that leaves no row of the sheet."""
    try:
        find_kept_rows(sheet, clustered_indexes, preparation.max_blank, preparation.merges)
    except InputError:
        # No row is left. The usual message advises a higher --max-blank, which is fixed by now.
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


def _parse_saved_modes(saved: SavedResult, column_names: list[str], file_name: str) -> Modes:
    """Parse the JSON of the result's modes, so that each has one value for each of `column_names`.

    Raises InputError if they do not fit these columns, which are from the CSV file `file_name`.
    """
    # This catches the usual mistake first, with a message that says how to mend it.
    _check_length_of_first_mode(saved, len(column_names), file_name)
    labels = _list_cluster_labels(saved)  # to tell {label: mode} from {column: values}
    columns_without_rows = make_empty_table(column_names)  # parsing needs only their names
    with prefix_errors_with(saved.name):
        return read_modes(saved.modes, labels, columns_without_rows)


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


def _list_cluster_labels(saved: SavedResult) -> list[Any]:
    """Return the rows' labels, or if the result has none, the keys of its modes that are numbers.

    They serve to tell modes of the form {label: mode} from those of the form {column: values}.
    """
    return saved.labels or [key for key in saved.modes if str(key).isdecimal()]
