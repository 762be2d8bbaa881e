"""From a sheet to the data that is clustered: chosen columns, with merges applied."""

from collections.abc import Sequence
from typing import NamedTuple

from refkmodes.cli.advise.columns import column_warnings
from refkmodes.cli.advise.rows import row_warnings
from refkmodes.cli.prepare.columns import find_column, find_columns
from refkmodes.cli.read.sheet import Sheet
from refkmodes.cli.spellings import Merges, merged
from refkmodes.errors import InputError


class Choice(NamedTuple):
    """The columns as the flags name them."""

    class_column: str | None = None
    ignore: Sequence[str] = ()
    keep: Sequence[str] = ()


class PreparedTable(NamedTuple):
    sheet: Sheet
    places: list[int]  # of the attributes, in the sheet
    cells: list[list[str]]  # by attribute
    target: int | None = None  # the place of the class
    classes: list[str] | None = None

    @property
    def columns(self) -> list[str]:
        return [self.sheet.columns[j] for j in self.places]

    def rows(self) -> list[tuple[str, ...]]:
        return list(zip(*self.cells, strict=True))

    def warnings(self, free: bool = True) -> list[str]:
        """`free` is whether the user may still leave columns out, as after a saved run not."""
        used = dict(zip(self.places, self.cells, strict=True))
        if self.target is not None and self.classes is not None:
            used[self.target] = self.classes
        return [*row_warnings(self.sheet), *column_warnings(self.sheet, used, self.places * free)]


def choose(sheet: Sheet, choice: Choice, merges: Merges) -> PreparedTable:
    attributes, target = positions(sheet, choice)
    data = select(sheet, attributes, merges)
    if target is None:
        return data
    return data._replace(target=target, classes=merged(sheet.body.cells[target], merges))


def positions(sheet: Sheet, choice: Choice) -> tuple[list[int], int | None]:
    """The attributes, in the file's order, and the class."""
    wanted = choice.class_column
    target = None if wanted is None else find_column(sheet, wanted, "--class")
    every = range(sheet.outline.row_names, len(sheet.columns))
    kept = find_columns(sheet, choice.keep, "--columns") if choice.keep else every
    attributes = sorted(set(kept) - {target, *find_columns(sheet, choice.ignore, "--ignore")})
    if not attributes:
        raise InputError(
            f"--columns, --class and --ignore leave no column of {sheet.name} to cluster."
        )
    return attributes, target


def select(
    sheet: Sheet, places: list[int], merges: Merges, modes: Sequence[Sequence[object]] = ()
) -> PreparedTable:
    """These columns. Merged values take the spelling of the `modes`, where those have one."""
    cells = []
    for j, place in enumerate(places):
        known = [a for z in modes if isinstance(a := z[j], str)]
        cells.append(merged(sheet.body.cells[place], merges, known))
    return PreparedTable(sheet, places, cells)
