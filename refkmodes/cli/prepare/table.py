"""Build the table to cluster from the columns of a file (a sheet) and a Preparation, which says
what to bin, split and merge. The preparation may come from the saved run of another file.
"""

from collections.abc import Mapping, Sequence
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


class _Selection(NamedTuple):
    """The columns and rows of a sheet from which the table is made."""

    sheet: Sheet
    index_by_name: dict[str, int]  # the sheet's column for each name in the preparation
    row_indexes: Sequence[int]

    def cells(self, name: str) -> list[str]:
        return _take_rows(self.sheet.column_values[self.index_by_name[name]], self.row_indexes)


class _Replacement(NamedTuple):
    """The new columns that stand for one binned or split column, and what to tell the user."""

    column_values: list[list[str]]
    warnings: Sequence[str] = ()
    note: str | None = None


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
    index_by_name = {
        name: find_column(sheet, name, f"{needed_by} needs it", by_position=False)
        for name in preparation.source_names
    }
    row_indexes = find_kept_rows(
        sheet, list(index_by_name.values()), preparation.max_blank, preparation.merges
    )
    selection = _Selection(sheet, index_by_name, row_indexes)
    replacements = _split_columns(selection, preparation) | _bin_columns(selection, preparation)

    column_values: list[list[str]] = []
    source_indexes = []
    for name, source_index in index_by_name.items():
        if name in replacements:
            new_columns = replacements[name].column_values
        else:
            new_columns = [selection.cells(name)]
        for cells in new_columns:
            if name not in preparation.splits:
                preferred = _text_values(modes, column_index=len(column_values))
                cells = merge_spellings(cells, preparation.merges, preferred)
            column_values.append(cells)
            source_indexes.append(source_index)

    return PreparedTable(
        sheet=sheet,
        preparation=preparation,
        column_names=_name_columns(sheet, preparation, source_indexes),
        column_values=column_values,
        source_indexes=source_indexes,
        row_indexes=row_indexes,
        line_numbers=_take_rows(sheet.line_numbers, row_indexes),
        classes=_read_classes(sheet, preparation, row_indexes),
        notes=_notes_on_left_out_rows(sheet, preparation, row_indexes) + _join_notes(replacements),
        warnings=[Advice(text) for each in replacements.values() for text in each.warnings],
    )


def _take_rows(column: Sequence[Item], row_indexes: Sequence[int]) -> list[Item]:
    """Return a column's items at these ascending indexes. A whole list is not copied."""
    if len(row_indexes) == len(column) and isinstance(column, list):
        return column
    return [column[row_index] for row_index in row_indexes]


def _name_columns(sheet: Sheet, preparation: Preparation, source_indexes: list[int]) -> list[str]:
    """Return the names of the prepared columns, where `source_indexes` are their sheet columns.

    They are spelled as in the sheet, whose letter case may differ from a saved run's. If columns
    are split, the preparation names them all, since it makes up names such as "travel: bus".
    """
    if preparation.splits:
        return preparation.attribute_names()
    return [sheet.column_names[index] for index in source_indexes]


def _text_values(modes: Sequence[Sequence[object]], column_index: int) -> list[str]:
    """Return the values that the modes have in one column, without numbers and the like."""
    values = [mode[column_index] for mode in modes]
    return [value for value in values if isinstance(value, str)]


def _split_columns(selection: _Selection, preparation: Preparation) -> dict[str, _Replacement]:
    """Return, by name, the yes/no columns that replace each column to be split.

    `selection` holds the sheet and the rows to keep. The options are those of the preparation, so
    one that a saved run never saw gets no column, but a warning.
    """
    if not preparation.splits:
        return {}
    # Imported here, so that a run without --split starts faster.
    from refkmodes.cli.prepare.splits import apply_split, check_split_names

    sheet = selection.sheet
    limits.check_split_size(sheet.name, len(selection.row_indexes), preparation.attribute_count())
    check_split_names(sheet.name, preparation.splits)
    replacements = {}
    for name, split in preparation.splits.items():
        cells = selection.cells(name)
        new_columns, unknown_options = apply_split(cells, split, merge_case=preparation.merges.case)
        warnings = []
        if unknown_options:
            warnings.append(
                f"{sheet.name}, column {short_repr(name)}: ignored "
                f"{pluralize(len(unknown_options), 'option')} that the clustered file did not "
                f"have: {describe_names(unknown_options)}."
            )
        replacements[name] = _Replacement(column_values=new_columns, warnings=warnings)
    return replacements


def _bin_columns(selection: _Selection, preparation: Preparation) -> dict[str, _Replacement]:
    """Return, by name, the column of ranges that replaces each column to be binned.

    `selection` holds the sheet and the rows to keep. Raises InputError if such a column is not
    numeric, which can only happen if the bins come from the saved run of another file.
    """
    if not preparation.bins:
        return {}
    # Imported here, so that a run without bins starts faster.
    from refkmodes.cli.prepare.bins import apply_bins, note_on_ambiguity
    from refkmodes.cli.prepare.numbers import NotNumericError, NumberReader

    reader = NumberReader(selection.sheet)
    replacements = {}
    for name, bins in preparation.bins.items():
        try:
            column = reader.read(selection.index_by_name[name])
        except NotNumericError as error:
            raise InputError(
                f"{error} The saved run binned this column, so correct or empty that cell."
            ) from None
        cells, warnings = apply_bins(column, bins)
        # A warning already says how cells such as "1,234" were read, which the note would repeat.
        note = None if warnings else note_on_ambiguity(column)
        kept_cells = _take_rows(cells, selection.row_indexes)
        replacements[name] = _Replacement(column_values=[kept_cells], warnings=warnings, note=note)
    return replacements


def _join_notes(replacements: Mapping[str, _Replacement]) -> list[str]:
    """Return the first note about a replaced column, extended by the names of others with one."""
    note_by_name = {name: each.note for name, each in replacements.items() if each.note}
    if len(note_by_name) <= 1:
        return list(note_by_name.values())
    first_name, *other_names = note_by_name
    return [f"{note_by_name[first_name]} Likewise {describe_names(other_names)}."]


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
