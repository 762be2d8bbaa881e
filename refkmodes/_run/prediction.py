"""PREDICT: new rows beside the modes of an earlier run."""

from collections.abc import Iterable, Sequence
from typing import Any

from refkmodes._input.values import category, encode
from refkmodes._run.engines import EngineName, engine_for
from refkmodes.paper.ties import Ties


# With fewer rows than this, a column in which nothing matches may well be chance.
MANY_ROWS = 20


def find_unmatched_columns(
    column_values: Iterable[Iterable[Any]], known_values: Iterable[Iterable[Any]]
) -> list[int]:
    """Return the indexes of the columns in which no cell equals any known value of that column.

    Both arguments have one item for each column: its new cells, and the values that were seen
    in it before. For [["a"], ["x"]] and [["a", "b"], ["y"]], the result is [1].
    """
    unmatched = []
    for column_index, (cells, known) in enumerate(zip(column_values, known_values, strict=True)):
        known_categories = set(map(category, known))
        if known_categories.isdisjoint(map(category, set(cells))):
            unmatched.append(column_index)
    return unmatched


class NewRows:
    def __init__(
        self,
        column_values: Sequence[Sequence[Any]],
        modes: Sequence[Sequence[Any]],
        engine_name: EngineName,
    ) -> None:
        self._data = encode(column_values, modes)
        self._engine = engine_for(self._data, engine_name if self._data else "paper")

    def labels(self, ties: Ties) -> list[int]:
        return next(self._engine.alternate(self._data.modes, ties)).labels()

    def gaps(self) -> list[int]:  # TRANSITION
        return self.nearest_distances()

    def nearest_distances(self) -> list[int]:
        """Each row's distance to its nearest mode."""
        return self._engine.gaps(self._data.modes)

    def distances(self) -> list[list[int]]:
        """Each row's distance to every mode."""
        by_mode = [self._engine.gaps([z]) for z in self._data.modes]
        return list(map(list, zip(*by_mode, strict=True)))

    def strange_columns(self, fitted: Sequence[Sequence[Any]] | None) -> list[int]:
        """Those that share no value with the `fitted` domains.

        An older pickle has only its modes, which can show no more than text against numbers.
        """
        found = []
        for j, (codes, domain) in enumerate(
            zip(self._data.columns, self._data.domains, strict=True)
        ):
            known = {z[j] for z in self._data.modes}
            if not codes or not known.isdisjoint(codes):
                continue
            values = [domain[a] for a in set(codes)]
            if fitted is None:
                is_text = {isinstance(domain[a], str) for a in known}
                strange = is_text.isdisjoint(isinstance(value, str) for value in values)
            else:
                strange = set(map(category, values)).isdisjoint(map(category, fitted[j]))
            found += [j] if strange else []
        return found
