"""Build the table to cluster from the columns of a file (a sheet) and a Preparation, which says
what to bin, split and merge. The table may lack some of the sheet's columns and rows, so its
`source_indexes` and `row_indexes` say where in the sheet each of its own comes from.

The preparation may come from the saved run of another file. Each step returns a new PreparedTable.
"""

from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING, NamedTuple, TypeVar

from refkmodes.cli.prepare.blank_rows import find_kept_rows
from refkmodes.cli.prepare.columns import find_column
from refkmodes.cli.prepare.preparation import Preparation
from refkmodes.cli.read.sheet import Sheet
from refkmodes.cli.spellings import merge_spellings
from refkmodes.cli.wording import Advice, describe_lines, describe_names
from refkmodes.errors import InputError, pluralize, short_repr

if TYPE_CHECKING:
    from refkmodes.cli.prepare.bins import BinnedColumn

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
    """Return the table to cluster, made from the cells of `sheet` as `preparation` says.

    `predict` and `verify` take the preparation from an earlier run's result file, and also pass:

    Args:
        modes: That run's cluster centres. If they spell a merged value "Yes", the table does too.
        needed_by: The result file's name, for the error about a column that the sheet lacks.
    """
    table = _select_cells(sheet, preparation, needed_by)  # It carries `preparation` from here on.
    if preparation.splits:  # Answers such as "bus;tram" become yes/no columns, with new names.
        table = _split_columns(table)
    if preparation.bins:  # Numbers become ranges.
        table = _bin_columns(table)
    table = _merge_spellings_in_columns(table, modes)  # such as "Yes" and "yes"
    # A saved run may say "Age" where this sheet says "age". Renaming would undo a split's names.
    if not preparation.splits:
        table = _name_columns_as_in_sheet(table)
    if preparation.class_name is not None:  # --class names a column of known classes.
        table = _add_known_classes(table, preparation.class_name)
    return table


def _select_cells(sheet: Sheet, preparation: Preparation, needed_by: str) -> PreparedTable:
    """Return the columns that the preparation names, without the rows that --max-blank leaves out.

    Raises InputError if the sheet lacks a column. With "r.json" as `needed_by`, the message starts
    "r.json needs it: t.csv has no column 'age'."
    """
    names = list(dict.fromkeys(preparation.source_names))  # a result file may repeat a name
    source_indexes = [
        find_column(sheet, name, f"{needed_by} needs it", by_position=False) for name in names
    ]
    row_indexes = find_kept_rows(sheet, source_indexes, preparation.max_blank, preparation.merges)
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
        notes=_note_left_out_rows(sheet, row_indexes, preparation.max_blank),
    )


def _note_left_out_rows(
    sheet: Sheet, kept_indexes: Sequence[int], max_blank: float | None
) -> list[str]:
    """Return a note on the rows that --max-blank has left out, or no note if all rows are kept."""
    if len(kept_indexes) == sheet.row_count:
        return []
    kept = set(kept_indexes)
    lines = [line for index, line in enumerate(sheet.line_numbers) if index not in kept]
    return [
        f"{sheet.name}: left out {pluralize(len(lines), 'row')} in which more than "
        f"{max_blank:g}% of the selected columns are empty ({describe_lines(lines)})."
    ]


def _split_columns(table: PreparedTable) -> PreparedTable:
    """Return the table with each column of answers such as "bus;tram" replaced by yes/no columns.

    If the preparation lists the options bus and tram for "travel", the new columns are
    "travel: bus" and "travel: tram". An option that it does not list, such as taxi, gets no column
    but a warning. Raises InputError if the new table would be too large.
    """
    # Imported here, so that a run without --split starts faster.
    from refkmodes.cli.prepare.splits import apply_split, check_split_limits

    preparation = table.preparation
    check_split_limits(table.sheet.name, table.row_count, preparation)
    cells_by_name = dict(zip(table.column_names, table.column_values, strict=True))
    yes_no_columns_by_name = {}
    warnings = list(table.warnings)
    for name, split in preparation.splits.items():
        yes_no_columns_by_name[name], unknown_options = apply_split(
            cells_by_name[name], split, merge_case=preparation.merges.case
        )
        if unknown_options:
            message = (
                f"{table.sheet.name}, column {short_repr(name)}: ignored "
                f"{pluralize(len(unknown_options), 'option')} that the clustered file did not "
                f"have: {describe_names(unknown_options)}."
            )
            warnings.append(Advice(message))

    # The yes/no columns take the place of the split column, in the order of its options.
    column_values = []
    source_indexes = []  # for each new column, the file's column that it comes from
    for name, source_index in zip(table.column_names, table.source_indexes, strict=True):
        new_columns = yes_no_columns_by_name.get(name, [cells_by_name[name]])
        column_values += new_columns
        source_indexes += [source_index] * len(new_columns)
    return table._replace(
        column_names=preparation.attribute_names(),
        column_values=column_values,
        source_indexes=source_indexes,
        warnings=warnings,
    )


def _bin_columns(table: PreparedTable) -> PreparedTable:
    """Return the table with the numbers of each binned column replaced by ranges: "under 35".

    Any warnings and notes on how cells such as "1,234" were read are added to the table's.
    """
    column_values = list(table.column_values)
    index_by_name = {name: index for index, name in enumerate(table.column_names)}
    warnings = list(table.warnings)
    note_by_name = {}
    for name, binned in _bin_columns_of_sheet(table).items():
        # `binned.cells` has a cell for every row of the file, and the table may lack some rows.
        column_values[index_by_name[name]] = _take_rows(binned.cells, table.row_indexes)
        if binned.warning is not None:
            warnings.append(Advice(binned.warning))
        if binned.note is not None:
            note_by_name[name] = binned.note
    notes = [*table.notes, *_join_notes(note_by_name)]
    return table._replace(column_values=column_values, warnings=warnings, notes=notes)


def _bin_columns_of_sheet(table: PreparedTable) -> dict[str, "BinnedColumn"]:
    """Return, by name, each column that the preparation bins, binned in all rows of the sheet.

    Raises InputError if such a column is not numeric. That happens only with a saved run's bins,
    since a new run plans bins only for columns that it has read as numbers.
    """
    # Imported here, so that a run without bins starts faster.
    from refkmodes.cli.prepare.bins import apply_bins
    from refkmodes.cli.prepare.numbers import NotNumericError, NumberReader

    reader = NumberReader(table.sheet)
    sheet_index_by_name = dict(zip(table.column_names, table.source_indexes, strict=True))
    binned_by_name = {}
    for name, bins in table.preparation.bins.items():
        try:
            column = reader.read(sheet_index_by_name[name])
        except NotNumericError as error:
            raise InputError(
                f"{error} The saved run binned this column, so correct or empty that cell."
            ) from None
        binned_by_name[name] = apply_bins(column, bins)
    return binned_by_name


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

    `table.preparation.merges` says what the user asked to merge: letter case, or words for missing.
    `modes` are the cluster centres of an earlier run, or empty. If a mode has "YES", then "Yes" and
    "yes" both become "YES", so that the cells match that mode.
    """
    source_names = set(table.preparation.source_names)
    columns = list(table.column_values)
    for index, name in enumerate(table.column_names):
        was_made_by_split = name not in source_names
        if was_made_by_split:
            continue  # it holds only "yes" and "no"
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
