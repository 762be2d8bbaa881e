"""From a sheet to the data that is clustered: chosen columns, with merges applied."""

from collections.abc import Sequence
from typing import NamedTuple

from refkmodes.errors import InputError
from refkmodes.files.columns import find_column, find_columns
from refkmodes.files.sheet import Sheet
from refkmodes.files.spellings import Merges, merged
from refkmodes.files.suspicions import column_warnings, row_warnings


class Selection(NamedTuple):
    sheet: Sheet
    columns: list[str]  # the attributes
    rows: list[tuple[str, ...]]
    class_column: str | None
    classes: list[str] | None
    warnings: list[str]


def choose(
    sheet: Sheet, class_column: str | None, ignore: Sequence[str], merges: Merges
) -> Selection:
    attributes, target = positions(sheet, class_column, ignore)
    return select(sheet, attributes, target, merges)


def positions(
    sheet: Sheet, class_column: str | None, ignore: Sequence[str]
) -> tuple[list[int], int | None]:
    """The attributes, which are every column but the class and the ignored ones, and the class."""
    target = None if class_column is None else find_column(sheet, class_column, "--class")
    left_out = {target, *find_columns(sheet, ignore, "--ignore")}
    attributes = [j for j in range(len(sheet.columns)) if j not in left_out]
    if not attributes:
        raise InputError(f"--class and --ignore leave no column of {sheet.name} to cluster.")
    return attributes, target


def select(
    sheet: Sheet,
    attributes: Sequence[int],
    target: int | None,
    merges: Merges,
    modes: Sequence[Sequence[str]] = (),
) -> Selection:
    """These columns. Merged values take the spelling of the `modes`, where those have one."""
    warnings = list(row_warnings(sheet))

    def column(j: int, known: Sequence[str]) -> list[str]:
        values = [row.cells[j] for row in sheet.rows]
        values = merged(values, merges, known) if any(merges) else values
        warnings.extend(column_warnings(sheet, j, values, attribute=j != target and not modes))
        return values

    columns = [column(j, [z[place] for z in modes]) for place, j in enumerate(attributes)]
    return Selection(
        sheet,
        [sheet.columns[j] for j in attributes],
        list(zip(*columns, strict=True)),
        None if target is None else sheet.columns[target],
        None if target is None else column(target, ()),
        warnings,
    )
