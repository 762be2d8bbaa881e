"""Build the table to cluster from the columns of a file (a sheet) and a Preparation, which says
what to bin, split and merge, and may come from the saved run of another file. Each step returns a
new PreparedTable, whose `source_indexes` give the sheet's column behind each of its own.
"""

from collections.abc import Mapping, Sequence
from itertools import chain
from typing import NamedTuple, TypeVar

from refkmodes.cli.prepare.blank_rows import find_kept_rows
from refkmodes.cli.prepare.columns import find_column
from refkmodes.cli.prepare.preparation import Preparation
from refkmodes.cli.read.sheet import Sheet
from refkmodes.cli.spellings import merge_spellings
from refkmodes.cli.wording import Advice, describe_lines, describe_names
from refkmodes.errors import InputError, pluralize, short_repr

Item = TypeVar("Item")


class PreparedTable(NamedTuple):
    """The table that is clustered, and where in the sheet its rows and columns come from."""

    sheet: Sheet
    preparation: Preparation
    column_names: list[str]
    column_values: list[list[str]]
    source_indexes: list[int]  # for each column, the column of the sheet that it was made from
    row_indexes: Sequence[int]  # for each row, its index in the sheet
    line_numbers: Sequence[int]  # for each row, its line in the file
    classes: list[str] | None  # for each row, its known class
    notes: Sequence[str] = ()  # what preparing the table has to tell the user
    warnings: Sequence[Advice] = ()

    @property
    def row_count(self) -> int:
        return len(self.row_indexes)

    @property
    def class_name(self) -> str | None:
        return self.preparation.class_name

    def rows(self) -> list[tuple[str, ...]]:
        return list(zip(*self.column_values, strict=True))


def prepare_table(
    sheet: Sheet,
    preparation: Preparation,
    *,
    modes: Sequence[Sequence[object]] = (),
    needed_by: str = "The result",
) -> PreparedTable:
    """Return the table to cluster: the sheet's selected cells, split, binned and merged.

    The last two arguments are for a preparation that comes from a saved run.

    Args:
        modes: That run's cluster centres. If "Yes" and "yes" are merged, the table gets the
            spelling that the centres have, so that its values match theirs.
        needed_by: What to call that run in the error for a column that the sheet lacks.
    """
    table = _select_cells(sheet, preparation, needed_by)
    if preparation.splits:
        table = _split_columns(table)
    if preparation.bins:
        table = _bin_columns(table)
    table = _merge_spellings_in_columns(table, modes)
    if not preparation.splits:  # split columns have new names, which the sheet lacks
        table = _name_columns_as_in_sheet(table)
    if preparation.class_name is not None:
        table = _add_known_classes(table, preparation.class_name)
    return table


def _select_cells(sheet: Sheet, preparation: Preparation, needed_by: str) -> PreparedTable:
    """Return the columns that the preparation names, without the rows that --max-blank leaves out.

    `needed_by`, such as "The result", opens the error for a column that the sheet lacks.
    """
    names = list(dict.fromkeys(preparation.source_names))
    source_indexes = [
        find_column(sheet, name, f"{needed_by} needs it", by_position=False) for name in names
    ]
    row_indexes = find_kept_rows(sheet, source_indexes, preparation.max_blank, preparation.merges)
    notes = []
    if len(row_indexes) < sheet.row_count:
        kept_rows = set(row_indexes)
        lines = [line for index, line in enumerate(sheet.line_numbers) if index not in kept_rows]
        notes.append(
            f"{sheet.name}: left out {pluralize(len(lines), 'row')} in which more than "
            f"{preparation.max_blank:g}% of the selected columns are empty "
            f"({describe_lines(lines)})."
        )
    columns = [_take_rows(sheet.column_values[index], row_indexes) for index in source_indexes]
    return PreparedTable(
        sheet=sheet,
        preparation=preparation,
        column_names=names,
        column_values=columns,
        source_indexes=source_indexes,
        row_indexes=row_indexes,
        line_numbers=_take_rows(sheet.line_numbers, row_indexes),
        classes=None,
        notes=notes,
    )


def _split_columns(table: PreparedTable) -> PreparedTable:
    """Return the table with each column of answers such as "bus;tram" replaced by yes/no columns.

    There is one for each option that the preparation lists, such as bus and tram. Any other option,
    which a saved run never saw, gets no column but a warning.
    """
    # Imported here, so that a run without --split starts faster.
    from refkmodes.cli.prepare.splits import apply_split, check_split_limits

    preparation = table.preparation
    check_split_limits(table.sheet.name, table.row_count, preparation)
    cells_by_name = dict(zip(table.column_names, table.column_values, strict=True))
    new_columns = {name: [cells] for name, cells in cells_by_name.items()}  # until it is split
    warnings = list(table.warnings)
    for name, split in preparation.splits.items():
        new_columns[name], unknown_options = apply_split(
            cells_by_name[name], split, merge_case=preparation.merges.case
        )
        if unknown_options:
            message = (
                f"{table.sheet.name}, column {short_repr(name)}: ignored "
                f"{pluralize(len(unknown_options), 'option')} that the clustered file did not "
                f"have: {describe_names(unknown_options)}."
            )
            warnings.append(Advice(message))

    source_indexes = []
    for source_index, columns in zip(table.source_indexes, new_columns.values(), strict=True):
        source_indexes += [source_index] * len(columns)
    return table._replace(
        column_names=preparation.attribute_names(),
        column_values=list(chain.from_iterable(new_columns.values())),
        source_indexes=source_indexes,
        warnings=warnings,
    )


def _bin_columns(table: PreparedTable) -> PreparedTable:
    """Return the table with the numbers of each binned column replaced by ranges: "under 35".

    Raises InputError if such a column is not numeric, as can happen with a saved run's bins.
    """
    # Imported here, so that a run without bins starts faster.
    from refkmodes.cli.prepare.bins import apply_bins, note_on_ambiguity
    from refkmodes.cli.prepare.numbers import NotNumericError, NumberReader

    reader = NumberReader(table.sheet)
    index_by_name = {name: index for index, name in enumerate(table.column_names)}
    column_values = list(table.column_values)
    warnings = list(table.warnings)
    note_by_name = {}  # on how cells such as "1,234" were read
    for name, bins in table.preparation.bins.items():
        index = index_by_name[name]
        try:
            column = reader.read(table.source_indexes[index])
        except NotNumericError as error:
            raise InputError(
                f"{error} The saved run binned this column, so correct or empty that cell."
            ) from None
        cells, messages = apply_bins(column, bins)
        column_values[index] = _take_rows(cells, table.row_indexes)
        warnings += map(Advice, messages)
        if not messages and (note := note_on_ambiguity(column)):  # a warning would say the same
            note_by_name[name] = note
    notes = [*table.notes, *_join_notes(note_by_name)]
    return table._replace(column_values=column_values, warnings=warnings, notes=notes)


def _join_notes(note_by_name: Mapping[str, str]) -> list[str]:
    """Return only the first column's note, extended by the names of the others that have one."""
    if len(note_by_name) <= 1:
        return list(note_by_name.values())
    first_name, *other_names = note_by_name
    return [f"{note_by_name[first_name]} Likewise {describe_names(other_names)}."]


def _merge_spellings_in_columns(
    table: PreparedTable, modes: Sequence[Sequence[object]]
) -> PreparedTable:
    """Return the table with one spelling for values that are merged, such as "Yes" and "yes".

    A spelling is preferred if one of a saved run's `modes` has it in that column.
    """
    source_names = set(table.preparation.source_names)
    columns = list(table.column_values)
    for index, name in enumerate(table.column_names):
        if name in source_names:  # and not a yes/no column that --split made
            mode_values = [mode[index] for mode in modes]
            preferred = [value for value in mode_values if isinstance(value, str)]
            columns[index] = merge_spellings(columns[index], table.preparation.merges, preferred)
    return table._replace(column_values=columns)


def _name_columns_as_in_sheet(table: PreparedTable) -> PreparedTable:
    """Return the table with the sheet's names, whose letter case may differ from a saved run's."""
    names = [table.sheet.column_names[index] for index in table.source_indexes]
    return table._replace(column_names=names)


def _add_known_classes(table: PreparedTable, class_name: str) -> PreparedTable:
    """Return the table with each row's known class, from the sheet's column that --class names."""
    class_index = find_column(table.sheet, class_name, "--class")
    classes = _take_rows(table.sheet.column_values[class_index], table.row_indexes)
    return table._replace(classes=merge_spellings(classes, table.preparation.merges))


def _take_rows(column: Sequence[Item], row_indexes: Sequence[int]) -> list[Item]:
    """Return a column's items at these ascending indexes. A whole list is not copied."""
    if len(row_indexes) == len(column) and isinstance(column, list):
        return column
    return [column[row_index] for row_index in row_indexes]
