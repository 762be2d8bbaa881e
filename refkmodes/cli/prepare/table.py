"""Build the table to cluster from the columns of a file (a sheet) and a Preparation."""

from collections.abc import Sequence
from typing import NamedTuple, TypeVar

from refkmodes.cli import limits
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
    notes: Sequence[str] = ()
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
    """Apply a preparation to a sheet, which need not be the one that it was planned for.

    Merged values are spelled as in `modes`, the modes of a saved run, so that they match them.
    `needed_by` names the saved run in the error for a column that the sheet lacks.
    """
    sheet_indexes = {
        name: find_column(sheet, name, f"{needed_by} needs it", by_position=False)
        for name in preparation.source_names
    }
    row_indexes = find_kept_rows(
        sheet, list(sheet_indexes.values()), preparation.max_blank, preparation.merges
    )
    warnings: list[Advice] = []
    new_columns: dict[str, list[list[str]]] = {}  # by the name of the column that they replace
    if preparation.splits:
        new_columns |= _split_columns(sheet, preparation, sheet_indexes, row_indexes, warnings)
    if preparation.bins:
        new_columns |= _bin_columns(sheet, preparation, sheet_indexes, row_indexes, warnings)

    column_values: list[list[str]] = []
    source_indexes = []
    for name in preparation.source_names:
        own_cells = _take_rows(sheet.column_values[sheet_indexes[name]], row_indexes)
        for cells in new_columns.get(name, [own_cells]):
            if name not in preparation.splits:
                preferred = _text_values(modes, column_index=len(column_values))
                cells = merge_spellings(cells, preparation.merges, preferred)
            column_values.append(cells)
            source_indexes.append(sheet_indexes[name])

    return PreparedTable(
        sheet=sheet,
        preparation=preparation,
        column_names=_name_columns(sheet, preparation, source_indexes),
        column_values=column_values,
        source_indexes=source_indexes,
        row_indexes=row_indexes,
        line_numbers=_take_rows(sheet.line_numbers, row_indexes),
        classes=_read_classes(sheet, preparation, row_indexes),
        notes=_notes_on_left_out_rows(sheet, preparation, row_indexes),
        warnings=warnings,
    )


def _take_rows(column: Sequence[Item], row_indexes: Sequence[int]) -> list[Item]:
    """Return a column's items at these ascending indexes. A whole list is not copied."""
    if len(row_indexes) == len(column) and isinstance(column, list):
        return column
    return [column[row_index] for row_index in row_indexes]


def _name_columns(sheet: Sheet, preparation: Preparation, source_indexes: list[int]) -> list[str]:
    """Return the names of the prepared columns, where `source_indexes` are their sheet columns.

    A new file may spell a name in another letter case. Without splits, its spelling is kept.
    """
    if preparation.splits:
        return preparation.attribute_names()
    return [sheet.column_names[index] for index in source_indexes]


def _text_values(modes: Sequence[Sequence[object]], column_index: int) -> list[str]:
    """Return the values that the modes have in one column, without numbers and the like."""
    values = [mode[column_index] for mode in modes]
    return [value for value in values if isinstance(value, str)]


def _split_columns(
    sheet: Sheet,
    preparation: Preparation,
    sheet_indexes: dict[str, int],
    row_indexes: Sequence[int],
    warnings: list[Advice],
) -> dict[str, list[list[str]]]:
    """Return, by name, the yes/no columns that replace each split column. Adds to `warnings`.

    `sheet_indexes` gives each name's column in the sheet, and `row_indexes` the rows to use.
    """
    # Imported here, so that a run without --split starts faster.
    from refkmodes.cli.prepare.splits import apply_split, check_split_names

    limits.check_split_size(sheet.name, len(row_indexes), preparation.attribute_count())
    check_split_names(sheet.name, preparation.splits.items())
    new_columns = {}
    for name, split in preparation.splits.items():
        cells = _take_rows(sheet.column_values[sheet_indexes[name]], row_indexes)
        new_columns[name], unknown = apply_split(cells, split, merge_case=preparation.merges.case)
        if unknown:
            message = (
                f"{sheet.name}, column {short_repr(name)}: ignored "
                f"{pluralize(len(unknown), 'option')} that the clustered file did not have: "
                f"{describe_names(unknown)}."
            )
            warnings.append(Advice(message))
    return new_columns


def _bin_columns(
    sheet: Sheet,
    preparation: Preparation,
    sheet_indexes: dict[str, int],
    row_indexes: Sequence[int],
    warnings: list[Advice],
) -> dict[str, list[list[str]]]:
    """Return, by name, the one column of ranges that replaces each binned one. Adds to `warnings`.

    `sheet_indexes` gives each name's column in the sheet, and `row_indexes` the rows to use.
    """
    # Imported here, so that a run without bins starts faster.
    from refkmodes.cli.prepare.bins import apply_bins
    from refkmodes.cli.prepare.numbers import NotNumericError, NumberReader

    reader = NumberReader(sheet)
    new_columns = {}
    for name, bins in preparation.bins.items():
        try:
            cells, messages = apply_bins(reader, sheet_indexes[name], bins)
        except NotNumericError as error:
            raise InputError(
                f"{error} The saved run binned this column, so correct or empty that cell."
            ) from None
        new_columns[name] = [_take_rows(cells, row_indexes)]
        warnings.extend(map(Advice, messages))
    return new_columns


def _read_classes(
    sheet: Sheet, preparation: Preparation, row_indexes: Sequence[int]
) -> list[str] | None:
    """Return the known class of each of these rows, or None if there is no class column."""
    if preparation.class_name is None:
        return None
    cells = sheet.column_values[find_column(sheet, preparation.class_name, "--class")]
    return merge_spellings(_take_rows(cells, row_indexes), preparation.merges)


def _notes_on_left_out_rows(
    sheet: Sheet, preparation: Preparation, row_indexes: Sequence[int]
) -> list[str]:
    """Return the note that says which rows --max-blank left out, if it left out any."""
    if len(row_indexes) == sheet.row_count:
        return []
    kept_rows = set(row_indexes)
    lines = [line for index, line in enumerate(sheet.line_numbers) if index not in kept_rows]
    return [
        f"{sheet.name}: left out {pluralize(len(lines), 'row')} in which more than "
        f"{preparation.max_blank:g}% of the selected columns are empty ({describe_lines(lines)})."
    ]
