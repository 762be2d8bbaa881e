"""Apply --class, --ignore and --columns to a CSV file (a sheet) for a saved result, whose columns
are already decided. A flag that would change them is refused, since the modes could not follow.
"""

from collections.abc import Sequence

from refkmodes.cli.prepare.columns import columns_named, find_columns
from refkmodes.cli.prepare.preparation import PreparationFlags
from refkmodes.cli.read.sheet import Sheet
from refkmodes.cli.records import normalize_cell
from refkmodes.cli.wording import Advice, describe_names
from refkmodes.errors import InputError

_REMEDY = "The modes cannot change, so drop that flag, or cluster again with it."


def check_column_flags(
    sheet: Sheet, flags: PreparationFlags, clustered: set[int], result_name: str
) -> tuple[str | None, list[Advice]]:
    """Raise InputError if `flags` would leave out a clustered column, or add one.

    `clustered` has the indexes of the sheet's columns that the result file `result_name` used.
    Returns the name of the --class column, if any, and warnings of columns that the sheet lacks.
    """
    class_flag = [] if flags.class_column is None else [flags.class_column]
    classes, class_warnings = _find_column_indexes(sheet, class_flag, "--class")
    ignored, ignore_warnings = _find_column_indexes(sheet, flags.ignored_columns, "--ignore")
    listed, columns_warnings = _find_column_indexes(sheet, flags.only_columns, "--columns")

    unlisted = clustered - listed if flags.only_columns else set()
    for flag, left_out in {"--class": classes, "--ignore": ignored, "--columns": unlisted}.items():
        if lost := clustered & left_out:
            names = _describe_columns(sheet, lost)
            raise InputError(f"{flag} leaves out {names}, which {result_name} clustered. {_REMEDY}")
    # --columns may list a column that --class or --ignore then leaves out again.
    if added := listed - clustered - classes - ignored:
        names = _describe_columns(sheet, added)
        raise InputError(f"--columns adds {names}, which {result_name} did not cluster. {_REMEDY}")
    if len(classes) > 1:
        raise InputError(f"--class takes one column, not {_describe_columns(sheet, classes)}.")
    class_name = sheet.column_names[classes.pop()] if classes else None
    return class_name, class_warnings + ignore_warnings + columns_warnings


def _find_column_indexes(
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
