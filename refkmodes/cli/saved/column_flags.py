"""Apply --class, --ignore and --columns to a CSV file (a sheet) that goes with a saved result.
The result has already decided which columns are clustered. A flag that would change them is
refused, since the modes could not follow.
"""

from collections.abc import Sequence
from typing import NamedTuple

from refkmodes.cli.prepare.columns import find_columns, split_column_lists
from refkmodes.cli.prepare.preparation import PreparationFlags
from refkmodes.cli.read.sheet import Sheet
from refkmodes.cli.wording import Advice, describe_names
from refkmodes.errors import InputError

_REMEDY = "The modes cannot change, so drop that flag, or cluster again with it."


class FlaggedColumns(NamedTuple):
    """The columns of a sheet that the user's flags name."""

    class_indexes: set[int]  # by --class
    ignored_indexes: set[int]  # by --ignore
    listed_indexes: set[int] | None  # by --columns, or None without that flag
    warnings: list[Advice]  # about names and positions that could not be found


def find_flagged_columns(sheet: Sheet, flags: PreparationFlags) -> FlaggedColumns:
    """Look up the columns that --class, --ignore and --columns name."""
    class_values = [] if flags.class_column is None else [flags.class_column]
    class_indexes, class_warnings = _find_column_indexes(sheet, class_values, "--class")
    ignored_indexes, ignore_warnings = _find_column_indexes(
        sheet, flags.ignored_columns, "--ignore"
    )
    listed_indexes, columns_warnings = _find_column_indexes(sheet, flags.only_columns, "--columns")
    return FlaggedColumns(
        class_indexes=class_indexes,
        ignored_indexes=ignored_indexes,
        listed_indexes=listed_indexes if flags.only_columns else None,
        warnings=class_warnings + ignore_warnings + columns_warnings,
    )


def refuse_change_of_columns(
    sheet: Sheet, flagged: FlaggedColumns, clustered_indexes: set[int], result_name: str
) -> None:
    """Raise InputError if a flag would leave out a clustered column, or add another column.

    `clustered_indexes` are the sheet's columns that the result file `result_name` clustered.
    """
    listed_indexes = flagged.listed_indexes
    if listed_indexes is None:  # there is no --columns flag, so the result's own columns stand
        listed_indexes = clustered_indexes

    dropped_indexes_by_flag = {
        "--class": clustered_indexes & flagged.class_indexes,
        "--ignore": clustered_indexes & flagged.ignored_indexes,
        "--columns": clustered_indexes - listed_indexes,
    }
    for flag, dropped_indexes in dropped_indexes_by_flag.items():
        if dropped_indexes:
            names = _describe_columns(sheet, dropped_indexes)
            raise InputError(f"{flag} leaves out {names}, which {result_name} clustered. {_REMEDY}")

    # --columns may list a column that --class or --ignore then leaves out again.
    selected_indexes = listed_indexes - flagged.class_indexes - flagged.ignored_indexes
    if added_indexes := selected_indexes - clustered_indexes:
        names = _describe_columns(sheet, added_indexes)
        raise InputError(f"--columns adds {names}, which {result_name} did not cluster. {_REMEDY}")


def get_class_name(sheet: Sheet, class_indexes: set[int]) -> str | None:
    """Return the name of the --class column, or None. Raise InputError if there are several."""
    if not class_indexes:
        return None
    if len(class_indexes) > 1:
        names = _describe_columns(sheet, class_indexes)
        raise InputError(f"--class takes one column, not {names}.")
    (class_index,) = class_indexes
    return sheet.column_names[class_index]


def _find_column_indexes(
    sheet: Sheet, flag_values: Sequence[str], flag: str
) -> tuple[set[int], list[Advice]]:
    """Return the indexes of the columns that a flag lists, and a warning for each item not found.

    For `--ignore id,2-4`, `flag` is "--ignore" and `flag_values` is ["id,2-4"]. An item that is
    unknown, ambiguous or out of range gets only a warning, because new rows often come without
    their identifiers or classes.
    """
    indexes: set[int] = set()
    warnings = []
    for item in split_column_lists(sheet, flag_values):
        try:
            indexes.update(find_columns(sheet, [item], flag))
        except InputError as error:
            warnings.append(Advice(str(error)))
    return indexes, warnings


def _describe_columns(sheet: Sheet, column_indexes: set[int]) -> str:
    return describe_names([sheet.column_names[index] for index in sorted(column_indexes)])
