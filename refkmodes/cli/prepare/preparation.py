"""Decide how the columns of a file (a sheet) become the table that is clustered."""

from collections.abc import Sequence
from typing import NamedTuple

from refkmodes.cli.prepare.columns import find_column, find_columns
from refkmodes.cli.read.sheet import Sheet
from refkmodes.cli.spellings import Merges
from refkmodes.errors import InputError


class PreparationOptions(NamedTuple):
    """What the flags ask for. Columns are given as typed, with one item for each use of a flag."""

    class_column: str | None = None  # --class
    ignored_columns: Sequence[str] = ()  # --ignore
    only_columns: Sequence[str] = ()  # --columns
    merges: Merges = Merges()


class Preparation(NamedTuple):
    """Every decision about a table, so that another file can be prepared in the same way."""

    source_names: Sequence[str]  # the columns of the sheet that are clustered
    class_name: str | None = None
    merges: Merges = Merges()

    def attribute_names(self) -> list[str]:
        """Return the column names of the prepared table."""
        return list(self.source_names)


def plan_preparation(sheet: Sheet, options: PreparationOptions) -> Preparation:
    """Make every decision that the options call for, or raise InputError if they do not fit."""
    class_index = None
    if options.class_column is not None:
        class_index = find_column(sheet, options.class_column, "--class")
    source_indexes = _select_columns(sheet, options, class_index)
    return Preparation(
        source_names=[sheet.column_names[index] for index in source_indexes],
        class_name=None if class_index is None else sheet.column_names[class_index],
        merges=options.merges,
    )


def _select_columns(
    sheet: Sheet, options: PreparationOptions, class_index: int | None
) -> list[int]:
    """Return the indexes of the columns to cluster, in the file's order."""
    if options.only_columns:
        selected = set(find_columns(sheet, options.only_columns, "--columns"))
    else:
        first_index = 1 if sheet.outline.row_names else 0
        selected = set(range(first_index, len(sheet.column_names)))
    selected -= set(find_columns(sheet, options.ignored_columns, "--ignore"))
    selected -= {class_index}
    if not selected:
        raise InputError(
            f"--columns, --class and --ignore leave no column of {sheet.name} to cluster."
        )
    return sorted(selected)
