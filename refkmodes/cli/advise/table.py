"""Collect the warnings about a prepared table."""

from refkmodes.cli.advise.columns import column_warnings
from refkmodes.cli.advise.rows import row_warnings
from refkmodes.cli.prepare.table import PreparedTable
from refkmodes.cli.wording import Advice


def warnings_for_run(table: PreparedTable) -> list[Advice]:
    """Return the warnings about a table that is about to be clustered."""
    return _warnings(table, optional_columns=table.source_indexes)


def warnings_for_saved_run(table: PreparedTable) -> list[Advice]:
    """Return the warnings for `predict` and `verify`, where the columns are already decided."""
    return _warnings(table, optional_columns=[])


def _warnings(table: PreparedTable, optional_columns: list[int]) -> list[Advice]:
    used = dict(zip(table.source_indexes, table.column_values, strict=True))
    if table.class_name is not None and table.classes is not None:
        used[table.sheet.column_names.index(table.class_name)] = table.classes
    messages = [*row_warnings(table.sheet), *column_warnings(table.sheet, used, optional_columns)]
    return [Advice(message) for message in messages]
