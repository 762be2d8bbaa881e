"""Read a claimed result in the forms that real implementations return."""

from collections.abc import Hashable, Iterator, Mapping, Sequence
from numbers import Real
from typing import Any

from refkmodes.errors import InputError, brief, counted
from refkmodes.tables import Table, aligned, as_table, is_series
from refkmodes.values import is_missing


def read_list(name: str, values: Any) -> list[Any]:
    """A list of plain Python values, from a list, an array or a series."""
    if not is_series(values):
        raise InputError(f"{name} must be a list or an array, not {brief(values)}.")
    return [_plain(value) for value in values]


def read_cost(cost: Any) -> Any:
    number = _plain(cost)
    if isinstance(number, bool) or not isinstance(number, Real):
        raise InputError(f"cost must be a number, not {brief(cost)}.")
    return number


def read_modes(modes: Any, table: Table) -> tuple[list[tuple[Any, ...]], list[Hashable] | None]:
    """The modes, and their labels if they came as a mapping from label to mode."""
    names = None
    if isinstance(modes, Mapping):
        names, modes = [_plain(name) for name in modes], modes.values()
    return aligned(as_table(modes, "mode"), table.columns, len(table.rows[0]), "mode"), names


def unusable_labels(labels: Sequence[Any], n: int) -> Iterator[str]:
    """EQ2: witnesses that the labels do not name one cluster for each row."""
    if len(labels) != n:
        yield f"{counted(len(labels), 'label')} for {counted(n, 'row')}"
    for i, label in enumerate(labels):
        if not (isinstance(label, str) or is_whole(label)):
            what = "no cluster" if is_missing(label) else "not one cluster"
            yield f"row {i} has the label {brief(label)}, which is {what}"


def numberings(labels: Sequence[Any], k: int) -> list[list[Hashable]]:
    """Each way to name k modes that covers the labels: from 0, from 1, or in sorted order."""
    used = set(labels)
    ways: list[list[Hashable]] = [list(range(k)), list(range(1, k + 1))]
    # A negative label marks an unassigned row in many libraries, so it never names a mode.
    if len(used) == k and all(isinstance(label, str) or label >= 0 for label in used):
        ways.append(sorted(used, key=lambda label: (isinstance(label, str), label)))
    return [names for names in ways if used <= set(names)]


def is_whole(value: Any) -> bool:
    return isinstance(value, int) or (isinstance(value, float) and value.is_integer())


def _plain(value: Any) -> Any:
    return value.tolist() if hasattr(value, "tolist") else value
