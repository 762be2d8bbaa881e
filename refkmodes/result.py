"""What a run returns."""

from collections.abc import Hashable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, Generic

from refkmodes.paper.alternation import Assignment, Update
from refkmodes.paper.farthest import Pick
from refkmodes.paper.objective import cost
from refkmodes.paper.theorem1 import assign
from refkmodes.paper.ties import Ties
from refkmodes.tables import Rows, V, as_new_rows
from refkmodes.values import encode


@dataclass(frozen=True)
class OpenChoices:
    """How often a run met each choice that the paper leaves open. False if it met none."""

    row: int = 0
    cluster: int = 0
    value: int = 0
    empty: int = 0  # empty clusters, summed over the assignments

    def __bool__(self) -> bool:
        return any((self.row, self.cluster, self.value, self.empty))


@dataclass(frozen=True)
class Trace:
    """Every step of a run, in the user's own values."""

    picks: list[Pick]
    steps: list[Assignment | Update]


@dataclass(frozen=True)
class Result(Generic[V]):
    """A clustering. Every row is in the cluster of a nearest mode, converged or not."""

    labels: list[int]
    modes: list[tuple[V, ...]]
    cost: int
    seeds: list[int] | None  # row indexes; None for given starting modes
    iterations: int  # each is one update and the assignment after it
    converged: bool
    costs: list[int]  # Eq. 1 after every half step
    open_choices: OpenChoices
    ties: Ties
    columns: list[Hashable] | None = None
    trace: Trace | None = field(default=None, repr=False)

    def predict(self, rows: Rows[Any] | Sequence[Any] | Mapping[Any, Any]) -> list[int]:
        """PREDICT: the cluster of a nearest mode for each row. An unseen value is a mismatch."""
        return classify(rows, self.modes, self.columns, self.ties)[0]


def classify(
    rows: object, modes: Sequence[Sequence[Any]], columns: Sequence[Hashable] | None, ties: Ties
) -> tuple[list[int], int]:
    """PREDICT: the labels of new rows, and their cost."""
    data = encode(as_new_rows(rows, columns, len(modes[0])), modes)
    labels, _ = assign(data.objects, data.modes, ties)
    return labels, cost(data.objects, labels, data.modes)
