"""The ways in which real implementations break ties. The spec's own rules are among them."""

from collections.abc import Callable, Sequence
from itertools import product
from typing import Any, NamedTuple, TypeAlias


class ValueTie(NamedTuple):
    """Where a tie between equally frequent values arises: in one column of one cluster."""

    cluster_values: Sequence[Any]  # of the cluster's rows, in order
    table_values: Sequence[Any]  # of all the rows, in order


# Takes a tied value, and returns its rank. Either the lowest or the highest rank wins.
ValueOrder: TypeAlias = Callable[[Any, ValueTie], Any]


def _rank_as_number(value: Any, tie: ValueTie) -> tuple[bool, Any]:
    """Rank text that spells a number by its size, so that "9" precedes "10", and ahead of words."""
    try:
        return False, float(value)
    except ValueError:
        return True, value


def _rank_by_last_row(value: Any, tie: ValueTie) -> int:
    return max(index for index, other in enumerate(tie.cluster_values) if other == value)


# Each key completes the phrase "the first value ..." or "the last value ...".
_VALUE_ORDERS: dict[str, ValueOrder] = {
    "in sorted order": lambda value, tie: value,
    "in order of appearance in the cluster": lambda value, tie: tie.cluster_values.index(value),
    "in order of appearance in the table": lambda value, tie: tie.table_values.index(value),
    "to reach the top count": _rank_by_last_row,
    "when text is sorted as numbers": _rank_as_number,
    "when text is sorted by UTF-16 units": (
        lambda value, tie: str(value).encode("utf-16-be", "surrogatepass")
    ),
    "when text is sorted without regard to case": lambda value, tie: str(value).lower(),
}


class TieHabits(NamedTuple):
    """One way of breaking the ties of the loop.

    Attributes:
        value_order: The name of the order in which tied values are ranked.
        value_end: Which value in that order wins: the "first" or the "last".
        value_stays: Whether a mode keeps its current value if that is among the tied ones.
        cluster_end: Which of several equally near clusters wins: the "lowest" or the "highest".
        row_stays: Whether a row stays in its current cluster if that is among the tied ones.
    """

    value_order: str
    value_end: str
    value_stays: bool
    cluster_end: str
    row_stays: bool

    def pick_cluster(self, nearest: Sequence[int], current: int) -> int:
        """Return the label for a row with these `nearest` clusters and this `current` label."""
        if self.row_stays and current in nearest:
            return current
        return min(nearest) if self.cluster_end == "lowest" else max(nearest)

    def pick_value(self, commonest: Sequence[Any], current: Any, tie: ValueTie) -> Any:
        """Return a mode's new value, given the `commonest` values and its `current` one."""
        if self.value_stays and current in commonest:
            return current
        rank = _VALUE_ORDERS[self.value_order]
        ranked = sorted(commonest, key=lambda value: rank(value, tie))
        return ranked[0] if self.value_end == "first" else ranked[-1]

    def describe_cluster_rule(self) -> str:
        stays = "stays in its cluster if it can, and otherwise " if self.row_stays else ""
        return f"a tied row {stays}joins the {self.cluster_end} of its nearest clusters"

    def describe_value_rule(self) -> str:
        stays = "keeps its value if it can, and otherwise " if self.value_stays else ""
        return f"on a tie, a mode {stays}takes the {self.value_end} value {self.value_order}"


# The spec's default comes first, and the rarer orders of values come last.
ALL_TIE_HABITS = tuple(
    TieHabits(*choices)
    for choices in product(
        _VALUE_ORDERS, ("last", "first"), (False, True), ("lowest", "highest"), (False, True)
    )
)
