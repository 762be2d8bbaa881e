"""Apply --class, --ignore and --columns to a CSV file (a sheet) for a saved result, whose columns
are already decided. A flag that would change them is refused, since the modes could not follow.
"""

from collections.abc import Sequence

from refkmodes.cli.prepare.columns import columns_named, find_columns
from refkmodes.cli.prepare.preparation import PreparationOptions
from refkmodes.cli.read.sheet import Sheet
from refkmodes.cli.records import normalize_cell
from refkmodes.cli.wording import Advice, describe_names
from refkmodes.errors import InputError

_REMEDY = "The modes cannot change, so drop that flag, or cluster again with it."


def check_column_flags(
    sheet: Sheet, options: PreparationOptions, clustered_indexes: set[int], result_name: str
) -> tuple[str | None, list[Advice]]:
    """Raise InputError if the flags in `options` would change which columns are clustered.

    `clustered_indexes` are the sheet's columns that the result file `result_name` used. Returns
    the name of the class column, if there is one, and warnings of columns that the sheet lacks.
    """
    class_values = [] if options.class_column is None else [options.class_column]
    class_indexes, class_warnings = _find_present_columns(sheet, class_values, "--class")
    ignored_indexes, ignore_warnings = _find_present_columns(
        sheet, options.ignored_columns, "--ignore"
    )
    listed_indexes, columns_warnings = _find_present_columns(
        sheet, options.only_columns, "--columns"
    )
    selected_indexes = listed_indexes if options.only_columns else clustered_indexes

    _refuse_leaving_out(sheet, clustered_indexes & class_indexes, "--class", result_name)
    _refuse_leaving_out(sheet, clustered_indexes & ignored_indexes, "--ignore", result_name)
    _refuse_leaving_out(sheet, clustered_indexes - selected_indexes, "--columns", result_name)
    if added_indexes := selected_indexes - clustered_indexes - class_indexes - ignored_indexes:
        names = _describe_columns(sheet, added_indexes)
        raise InputError(f"--columns adds {names}, which {result_name} did not cluster. {_REMEDY}")
    if len(class_indexes) > 1:
        raise InputError(
            f"--class takes one column, not {_describe_columns(sheet, class_indexes)}."
        )
    class_name = sheet.column_names[class_indexes.pop()] if class_indexes else None
    return class_name, class_warnings + ignore_warnings + columns_warnings


def _refuse_leaving_out(sheet: Sheet, lost_indexes: set[int], flag: str, result_name: str) -> None:
    """Raise InputError if there are `lost_indexes`: clustered columns that `flag` leaves out."""
    if lost_indexes:
        names = _describe_columns(sheet, lost_indexes)
        raise InputError(f"{flag} leaves out {names}, which {result_name} clustered. {_REMEDY}")


def _find_present_columns(
    sheet: Sheet, flag_values: Sequence[str], flag: str
) -> tuple[set[int], list[Advice]]:
    """Return the indexes of the columns that a flag lists, and a warning for each missing one.

    For `--ignore id,2-4`, `flag` is "--ignore" and `flag_values` is ["id,2-4"]. A missing column
    is no error, since new rows may well come without the identifiers or the classes.
    """
    indexes: set[int] = set()
    warnings = []
    for flag_value in flag_values:
        is_one_name = bool(columns_named(sheet, normalize_cell(flag_value)))  # it may hold a comma
        items = [flag_value] if is_one_name else flag_value.split(",")
        for item in items:
            try:
                indexes.update(find_columns(sheet, [item], flag))
            except InputError as error:
                warnings.append(Advice(str(error)))
    return indexes, warnings


def _describe_columns(sheet: Sheet, column_indexes: set[int]) -> str:
    return describe_names([sheet.column_names[index] for index in sorted(column_indexes)])
