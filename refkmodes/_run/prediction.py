"""Compare new rows with the modes of an earlier run (the spec's PREDICT clause)."""

from collections.abc import Iterable, Sequence
from typing import Any

from refkmodes._input.categories import category_of
from refkmodes._input.values import encode
from refkmodes._run.engines import EngineName, build_engine
from refkmodes.paper.ties import Ties

# With fewer rows than this, a column in which nothing matches may well be chance.
MANY_ROWS = 8


class NewRows:
    """New rows, given by column, and the modes to compare them with, in the caller's own values."""

    def __init__(
        self,
        column_values: Sequence[Sequence[Any]],
        modes: Sequence[Sequence[Any]],
        engine_name: EngineName,
    ) -> None:
        table = encode(column_values, modes)
        if len(table) == 0:
            engine_name = "paper"  # the fast engine needs at least one row
        self._engine = build_engine(table, engine_name)
        self._modes = table.modes

    def labels(self, ties: Ties) -> list[int]:
        """Return the index of each row's nearest mode. `ties` chooses among equally near modes."""
        opening_assignment = next(self._engine.alternate(self._modes, ties))
        return opening_assignment.get_labels()

    def gaps(self) -> list[int]:  # TRANSITION
        return self.nearest_distances()

    def nearest_distances(self) -> list[int]:
        """Return each row's distance to its nearest mode."""
        return self._engine.nearest_distances(self._modes)

    def distances(self) -> list[list[int]]:
        """Return, for each row, its distance to every mode."""
        distances_by_mode = [self._engine.nearest_distances([mode]) for mode in self._modes]
        return [list(row_distances) for row_distances in zip(*distances_by_mode, strict=True)]


def find_unmatched_columns(
    column_values: Iterable[Iterable[Any]], known_values: Iterable[Iterable[Any]]
) -> list[int]:
    """Return the indexes of the columns in which no cell equals any known value of that column.

    Both arguments have one item for each column: its new cells, and the values that were seen
    in it before. For [["a"], ["x"]] and [["a", "b"], ["y"]], the result is [1].
    """
    unmatched = []
    for column_index, (cells, known) in enumerate(zip(column_values, known_values, strict=True)):
        if _share_no_category(cells, known):
            unmatched.append(column_index)
    return unmatched


def _share_no_category(cells: Iterable[Any], known_values: Iterable[Any]) -> bool:
    """Return whether no cell is in the same category as any of the known values."""
    known = set(known_values)
    if not known.isdisjoint(cells):  # this usually ends at the first cell
        return False
    return set(map(category_of, known)).isdisjoint(map(category_of, cells))


def types_differ(cells: Iterable[Any], known_values: Iterable[Any]) -> bool:
    """Return whether one side has only text and the other has no text."""
    cells_are_text = {isinstance(cell, str) for cell in cells}
    return cells_are_text.isdisjoint(isinstance(value, str) for value in known_values)
