"""The choices that the paper leaves open, each settled by a fixed total order."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass
from itertools import product
from typing import Any, Literal

from refkmodes.errors import InputError, short_repr
from refkmodes.paper.notation import Value

RULES: dict[str, tuple[Any, Any]] = {
    "row": ("first", "last"),
    "cluster": ("lowest", "highest"),
    "value": ("greatest", "least"),
}


@dataclass(frozen=True)
class Ties:
    """One rule for each kind of tie. The defaults give the NFPH column of Table 2.

    Args:
        row: Which of several equally good rows becomes a seed: the "first" or the "last".
        cluster: Which of several equally near clusters a row joins: the "lowest" or "highest".
        value: Which of several equally frequent values a mode takes: the "greatest" or "least".

    Raises:
        InputError: If a rule is not one of its two choices.

    Example:
        >>> from refkmodes import Ties, cluster
        >>> cluster([["cola"], ["tea"]], 1).modes
        [('tea',)]
        >>> cluster([["cola"], ["tea"]], 1, ties=Ties(value="least")).modes
        [('cola',)]
    """

    row: Literal["first", "last"] = "first"
    cluster: Literal["lowest", "highest"] = "lowest"
    value: Literal["greatest", "least"] = "greatest"

    def __post_init__(self) -> None:
        for kind, (a, b) in RULES.items():
            rule = getattr(self, kind)
            if not isinstance(rule, str) or rule not in (a, b):
                found = short_repr(rule)
                raise InputError(f"The tie rule {kind} must be {a!r} or {b!r}, not {found}.")

    def __str__(self) -> str:
        return f"{self.row},{self.cluster},{self.value}"

    def pick_row(self, rows: Iterable[int]) -> int:
        """TIE-ROW: among rows of equal score, or equally far from the seeds."""
        return min(rows) if self.row == "first" else max(rows)

    def pick_cluster(self, clusters: Iterable[int]) -> int:
        """TIE-CLUSTER: among equally near modes, whatever the object's current cluster."""
        return min(clusters) if self.cluster == "lowest" else max(clusters)

    def pick_value(self, values: Iterable[Value]) -> Value:
        """TIE-VALUE: among equally frequent values, whatever the current mode."""
        return max(values) if self.value == "greatest" else min(values)


ALL_TIES = tuple(Ties(*rules) for rules in product(*RULES.values()))
DEFAULT_TIES = Ties()
