"""TRANSITION: the old names of prepare.preparation and prepare.table."""

from collections.abc import Sequence

from refkmodes.cli.advise.table import warnings_for_run, warnings_for_saved_run
from refkmodes.cli.prepare import table
from refkmodes.cli.prepare.planning import plan_preparation
from refkmodes.cli.prepare.preparation import Preparation, PreparationOptions
from refkmodes.cli.read.sheet import Sheet
from refkmodes.cli.spellings import Merges

Choice = PreparationOptions


class PreparedTable(table.PreparedTable):
    @property
    def places(self) -> list[int]:
        return self.source_indexes

    @property
    def cells(self) -> list[list[str]]:
        return self.column_values

    @property
    def columns(self) -> list[str]:
        return self.column_names

    @property
    def target(self) -> int | None:
        return None if self.class_name is None else self.sheet.column_names.index(self.class_name)


class _Old(PreparedTable):
    def warnings(self, free: bool = True) -> list[str]:  # type: ignore[override]
        found = warnings_for_run(self) if free else warnings_for_saved_run(self)
        return [advice.message for advice in found]


def choose(sheet: Sheet, choice: Choice, merges: Merges) -> PreparedTable:
    return _Old(
        *table.prepare_table(sheet, plan_preparation(sheet, choice._replace(merges=merges)))
    )


def positions(sheet: Sheet, choice: Choice) -> tuple[list[int], int | None]:
    data = choose(sheet, choice, Merges())
    return data.places, data.target


def select(
    sheet: Sheet, places: list[int], merges: Merges, modes: Sequence[Sequence[object]] = ()
) -> PreparedTable:
    preparation = Preparation([sheet.column_names[j] for j in places], merges=merges)
    return _Old(*table.prepare_table(sheet, preparation, modes=modes))
