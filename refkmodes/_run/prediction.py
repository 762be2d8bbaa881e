"""Compare new rows with the modes of an earlier run (the spec's PREDICT clause)."""

from collections.abc import Sequence
from typing import Any

from refkmodes._input.values import encode
from refkmodes._run.engines import EngineName, build_engine
from refkmodes.paper.ties import Ties


class NewRows:
    """New rows, given by column, and the modes to compare them with, in the caller's own values."""

    def __init__(
        self,
        column_values: Sequence[Sequence[Any]],
        modes: Sequence[Sequence[Any]],
        engine_name: EngineName,
    ) -> None:
        """Prepare to compare the new rows, given by column, with `modes` on the named engine.

        Engines work on integer codes. The rows and the modes are encoded together, so that equal
        values get the same code in both.
        """
        table = encode(column_values, modes)
        if len(table) == 0:
            engine_name = "paper"  # the other engine, "bitwise", needs at least one row
        self._engine = build_engine(table, engine_name)
        self._modes = table.modes

    def labels(self, ties: Ties) -> list[int]:
        """Return the index of each row's nearest mode. `ties` chooses among equally near modes."""
        opening_assignment = next(self._engine.alternate(self._modes, ties))
        return opening_assignment.get_labels()

    def nearest_distances(self) -> list[int]:
        """Return each row's distance to its nearest mode."""
        return self._engine.nearest_distances(self._modes)

    def distances(self) -> list[list[int]]:
        """Return, for each row, its distance to every mode."""
        distances_by_mode = [self._engine.nearest_distances([mode]) for mode in self._modes]
        return [list(row_distances) for row_distances in zip(*distances_by_mode, strict=True)]
