"""Build the table to cluster from the columns of a file (a sheet) and a Preparation."""

from collections.abc import Sequence
from typing import NamedTuple

from refkmodes.cli.prepare.columns import find_column
from refkmodes.cli.prepare.preparation import Preparation
from refkmodes.cli.read.sheet import Sheet
from refkmodes.cli.spellings import merge_spellings
from refkmodes.cli.wording import Advice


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
    source_indexes = [
        find_column(sheet, name, f"{needed_by} needs it", by_position=False)
        for name in preparation.source_names
    ]
    column_values = []
    for column_index, source_index in enumerate(source_indexes):
        mode_values = [mode[column_index] for mode in modes]
        preferred = [value for value in mode_values if isinstance(value, str)]
        cells = sheet.column_values[source_index]
        column_values.append(merge_spellings(cells, preparation.merges, preferred))
    classes = None
    if preparation.class_name is not None:
        class_cells = sheet.column_values[find_column(sheet, preparation.class_name, "--class")]
        classes = merge_spellings(class_cells, preparation.merges)
    return PreparedTable(
        sheet=sheet,
        preparation=preparation,
        column_names=[sheet.column_names[index] for index in source_indexes],
        column_values=column_values,
        source_indexes=source_indexes,
        row_indexes=range(sheet.row_count),
        line_numbers=sheet.line_numbers,
        classes=classes,
    )
