"""Read a claimed result in the forms that real implementations return."""

from collections.abc import Hashable, Mapping, Sequence
from dataclasses import dataclass
from numbers import Real
from typing import Any, NamedTuple

from refkmodes._input.tables import Table, align_columns, as_table, is_ordered_iterable
from refkmodes._input.values import encode
from refkmodes.errors import InputError, short_repr

Values = tuple[Any, ...]


class Modes(NamedTuple):
    values: list[Values | None]  # None keeps the place of a cluster that was dropped
    names: list[Hashable] | None  # their labels, if they came as a mapping


class Step(NamedTuple):
    labels: list[Any]
    modes: Modes


@dataclass(frozen=True)
class Claim:
    labels: list[Any]
    modes: Modes | None = None
    cost: Any = None
    seeds: list[Any] | None = None  # each a row's index, or its values
    method: str | None = None
    start: list[Values] | None = None
    k: int | None = None
    converged: bool = True
    steps: list[Step] | None = None


def read_list(name: str, values: Any) -> list[Any]:
    """A list of plain Python values, from a list, an array or a series."""
    if not is_ordered_iterable(values):
        raise InputError(f"{name} must be a list or an array, not {short_repr(values)}.")
    items = list(values)
    return items if set(map(type, items)) == {int} else list(map(_plain, items))


def read_cost(cost: Any) -> Any:
    """A number, or the sum of one for each cluster."""
    parts = read_list("cost", cost) if is_ordered_iterable(cost) else [_plain(cost)]
    if not parts or any(isinstance(part, bool) or not isinstance(part, Real) for part in parts):
        raise InputError(f"cost must be a number, not {short_repr(cost)}.")
    return sum(parts)


def read_modes(modes: Any, labels: Sequence[Any], table: Table, noun: str = "mode") -> Modes:
    """From rows, records, {label: mode} or {column: values}. `table` gives the columns."""
    names = None
    if isinstance(modes, Mapping):
        names = _as_labels(list(map(_plain, modes)), labels)
        if _is_by_column(modes, names, labels, table):
            names, modes = None, _records(modes)
        else:
            modes = list(modes.values())
    items = list(modes) if is_ordered_iterable(modes) and not hasattr(modes, "shape") else None
    if items is not None:
        modes = [_without_row_name(z, table) for z in items if z is not None]
    found = align_columns(as_table(modes, noun), table.columns, len(table.cells), noun)
    encode([()] * len(found.cells), found.rows())  # refuses what cannot be a value
    values: list[Values | None] = list(found.rows())
    for l, z in enumerate(items or ()):
        if z is None:
            values.insert(l, None)
    return Modes(values, names)


def read_seeds(seeds: Any, table: Table) -> list[Any]:
    """Indexes, or rows' values in any form that modes take."""
    if isinstance(seeds, Mapping) or len(getattr(seeds, "shape", ())) == 2:
        return list(read_modes(seeds, (), table, "seed").values)
    items = read_list("seeds", seeds)
    if items and all(is_ordered_iterable(seed) or isinstance(seed, Mapping) for seed in items):
        return list(read_modes(items, (), table, "seed").values)
    return items


def read_steps(steps: Any, table: Table) -> list[Step]:
    found = []
    for number, step in enumerate(read_list("steps", steps)):
        labels, modes = (get_field(step, key) for key in ("labels", "modes"))
        try:
            if labels is None or modes is None:
                raise InputError(f'it needs "modes" and "labels", but is {short_repr(step)}.')
            labels = read_list("labels", labels)
            found.append(Step(labels, read_modes(modes, labels, table)))
        except InputError as error:
            raise InputError(f"Step {number}: {error}") from None
    if not found:
        raise InputError("steps is empty, but every run has at least its opening assignment.")
    return found


def get_field(result: object, key: str) -> Any:
    """A key of a dict or an attribute of an object, or None."""
    return result.get(key) if isinstance(result, Mapping) else getattr(result, key, None)


def is_integer(value: Any) -> bool:
    return isinstance(value, int) or (isinstance(value, float) and value.is_integer())


def _as_labels(keys: list[Hashable], labels: Sequence[Any]) -> list[Hashable]:
    """JSON has only text for keys, so "0" stands for the label 0."""
    numbers = {label for label in labels if is_integer(label)}
    spelt = {text: label for label in numbers for text in (str(int(label)), f"{int(label)}.0")}
    return [spelt.get(key, key) if isinstance(key, str) else key for key in keys]


def _is_by_column(
    modes: Mapping[Any, Any], names: list[Hashable], labels: Sequence[Any], table: Table
) -> bool:
    used = {label for label in labels if isinstance(label, Hashable)}
    if used and used <= set(names):
        return False
    if table.columns is not None and set(table.columns) <= modes.keys():
        return True
    return used.isdisjoint(names) and len(_without_row_name(modes, table)) == len(table.cells)


def _records(columns: Mapping[Any, Any]) -> list[dict[Any, Any]]:
    """R writes a column of one value as that value alone, and pandas as {row: value}."""
    lists = [
        list(column.values() if isinstance(column, Mapping) else column)
        if is_ordered_iterable(column) or isinstance(column, Mapping)
        else [column]
        for column in columns.values()
    ]
    if len(set(map(len, lists))) > 1:
        raise InputError("The modes come by column, but the columns differ in length.")
    return [dict(zip(columns, z, strict=True)) for z in zip(*lists, strict=True)]


def _without_row_name(z: Any, table: Table) -> Any:
    """R's jsonlite adds the key "_row" to a data frame's records."""
    if isinstance(z, Mapping) and "_row" in z and "_row" not in (table.columns or ()):
        return {key: value for key, value in z.items() if key != "_row"}
    return z


def _plain(value: Any) -> Any:
    return value.tolist() if hasattr(value, "tolist") else value
