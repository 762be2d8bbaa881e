"""PREDICT: new rows beside the modes of an earlier run."""

from collections.abc import Sequence
from typing import Any

from refkmodes._input.values import category, encode
from refkmodes._run.engines import EngineName, engine_for
from refkmodes.paper.ties import Ties


class NewRows:
    def __init__(
        self, cells: Sequence[Sequence[Any]], modes: Sequence[Sequence[Any]], engine: EngineName
    ) -> None:
        self._data = encode(cells, modes)
        self._engine = engine_for(self._data, engine if self._data else "paper")

    def labels(self, ties: Ties) -> list[int]:
        return next(self._engine.alternate(self._data.modes, ties)).labels()

    def gaps(self) -> list[int]:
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
