"""Take a table in any of the shapes that Python users hold one, as a list of equal-length rows.

numpy, pandas and polars are recognised by their methods, and never imported.
"""

from collections.abc import Hashable, Iterable, Mapping, Sequence, Set
from dataclasses import dataclass
from os import PathLike
from typing import TYPE_CHECKING, Any, Protocol, TypeAlias, TypeVar

from refkmodes.errors import InputError, brief, counted

if TYPE_CHECKING:
    import typing_extensions

    # The default serves arrays and frames, whose cells have no static type.
    V = typing_extensions.TypeVar("V", default=Any)
else:
    V = TypeVar("V")


class ArrayLike(Protocol):
    """A numpy array or a data frame."""

    @property
    def shape(self) -> tuple[int, ...]: ...


Rows: TypeAlias = Iterable[Sequence[V]] | Iterable[Mapping[Any, V]] | ArrayLike


@dataclass(frozen=True)
class Table:
    rows: list[tuple[Any, ...]]
    columns: list[Hashable] | None  # None where the input has no names


def as_table(data: Any, noun: str = "row") -> Table:
    """Read `data` once. `noun` is what messages call one of its rows."""
    columns = None
    if hasattr(data, "itertuples"):  # pandas
        columns = list(data.columns)
        data = data.itertuples(index=False, name=None) if columns else [()] * len(data)
    elif hasattr(data, "iter_rows"):  # polars
        columns, data = list(data.columns), data.iter_rows()
    elif hasattr(data, "tolist") and hasattr(data, "dtype"):  # numpy
        columns = list(getattr(data.dtype, "names", None) or ()) or None
        # tolist() would turn fine-grained times into plain integers.
        if getattr(data.dtype, "kind", None) not in ("M", "m"):
            data = data.tolist()
    if not is_series(data) or isinstance(data, PathLike):
        raise InputError(
            f"Expected a table of {noun}s, but got {type(data).__name__} {brief(data)}. "
            "Pass a list of rows, a two-dimensional array or a data frame."
        )
    items = list(data)
    if items and isinstance(items[0], Mapping):
        columns = list(items[0])
        items = [_by_name(item, columns, f"{noun} {i}") for i, item in enumerate(items)]
    rows = [item if type(item) is tuple else _row(item, noun, i) for i, item in enumerate(items)]
    for i, row in enumerate(rows):
        if len(row) != len(rows[0]):
            raise InputError(
                f"{noun.capitalize()} {i} has {counted(len(row), 'value')}, "
                f"but {noun} 0 has {len(rows[0])}. Use None for a missing value."
            )
    return Table(rows, columns)


def as_data(data: Any) -> Table:
    """INPUT: a table to cluster has at least one row and one attribute."""
    table = as_table(data)
    if not table.rows:
        raise InputError("There are no rows. At least one is needed.")
    if not table.rows[0]:
        raise InputError("The rows have no attributes. At least one is needed.")
    return table


def aligned(
    table: Table, columns: Sequence[Hashable] | None, m: int, noun: str
) -> list[tuple[Any, ...]]:
    """The rows with the data's m attributes in its order: by name where both sides have names."""
    names = table.columns
    if columns is None or names is None or names == list(columns):
        if table.rows and len(table.rows[0]) != m:
            raise InputError(
                f"Each {noun} has {counted(len(table.rows[0]), 'value')}, "
                f"but the data has {counted(m, 'attribute')}."
            )
        return table.rows
    for name in columns:
        if name not in names:
            raise InputError(f"The {noun}s lack the column {brief(name)}: found {brief(names)}.")
        if names.count(name) > 1 or columns.count(name) > 1:
            raise InputError(f"Two columns are named {brief(name)}, so names cannot match them.")
    places = [names.index(name) for name in columns]
    return [tuple(row[j] for j in places) for row in table.rows]


def as_new_rows(data: Any, columns: Sequence[Hashable] | None, m: int) -> list[tuple[Any, ...]]:
    """Rows to assign. One row may also come alone: a flat list, a dict or a pandas Series."""
    if isinstance(data, Mapping):
        data = [data]
    elif getattr(data, "ndim", None) == 1 and hasattr(data, "keys"):
        data = [dict(data.items())]
    elif is_series(data) and len(getattr(data, "shape", [0])) == 1:
        named = getattr(getattr(data, "dtype", None), "names", None)
        data = data if named else list(data)
        if not named and data and not (is_series(data[0]) or isinstance(data[0], Mapping)):
            data = [data]
    return aligned(as_table(data), columns, m, "row")


def is_series(item: object) -> bool:
    """Whether it yields separate values in a meaningful order."""
    if isinstance(item, str | bytes | bytearray | Mapping | Set):
        return False
    return isinstance(item, Iterable) and getattr(item, "ndim", None) != 0


def _row(item: Any, noun: str, i: int) -> tuple[Any, ...]:
    if type(item) is list or is_series(item):
        return tuple(item)
    raise InputError(
        f"{noun.capitalize()} {i} is the {type(item).__name__} {brief(item)}, not a list of "
        "values. For a single attribute, wrap each value: [[v] for v in values]."
    )


def _by_name(item: Any, columns: list[Hashable], place: str) -> tuple[Any, ...]:
    if not isinstance(item, Mapping):
        raise InputError(f"{place.capitalize()} is not a dict, but the first one is.")
    if item.keys() != set(columns):
        odd = next(key for key in (*columns, *item) if (key in item) != (key in columns))
        raise InputError(
            f"{place.capitalize()} {'has' if odd in item else 'lacks'} the key {brief(odd)}, "
            "unlike the first one. Use None for a missing value."
        )
    return tuple(item[name] for name in columns)
