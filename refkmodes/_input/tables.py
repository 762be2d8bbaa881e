"""Take a table in any of the shapes that Python users hold one, as columns of equal length."""

from collections import Counter
from collections.abc import Hashable, Iterable, Mapping, Sequence, Set
from dataclasses import dataclass
from os import PathLike
from typing import TYPE_CHECKING, Any, Protocol, TypeAlias, TypeVar

from refkmodes._input.frames import columns_of
from refkmodes.errors import InputError, pluralize, short_repr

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


class RowNames(list[Hashable]):
    """The names of a namedtuple or a Series. Such rows have an order too, to fall back on."""


@dataclass(frozen=True)
class Table:
    column_values: Sequence[Sequence[Any]]
    row_count: int
    column_names: list[Hashable] | None = None  # None where the input has no names

    @property
    def cells(self) -> Sequence[Sequence[Any]]:  # TRANSITION
        return self.column_values

    @property
    def n(self) -> int:  # TRANSITION
        return self.row_count

    @property
    def columns(self) -> list[Hashable] | None:  # TRANSITION
        return self.column_names

    @property
    def column_count(self) -> int:
        return len(self.column_values)

    @property
    def shape(self) -> tuple[int, int]:
        return self.n, len(self.cells)

    def rows(self) -> list[tuple[Any, ...]]:
        return list(zip(*self.cells, strict=True))


def as_table(data: Any, noun: str = "row") -> Table:
    """Read `data` once. `noun` is what messages call one of its rows."""
    if isinstance(data, Table):
        return data
    if hasattr(data, "tocsr"):
        raise InputError(
            "Expected a dense table, but got a sparse matrix. Pass X.toarray(), or make it with "
            "OneHotEncoder(sparse_output=False). Better, leave the encoder out: k-modes takes "
            "the categories as they are."
        )
    if found := columns_of(data):
        return Table(found[0], len(data), found[1])
    if hasattr(data, "tolist") and getattr(getattr(data, "dtype", None), "kind", "M") not in "Mm":
        data = data.tolist()
    elif hasattr(data, "__array__") and not isinstance(data, Iterable):
        return as_table(data.__array__(), noun)
    if not is_ordered_iterable(data) or isinstance(data, PathLike):
        raise InputError(
            f"Expected a table of {noun}s, but got {type(data).__name__} {short_repr(data)}. "
            "Pass a list of rows, a two-dimensional array or a data frame."
        )
    rows = list(data)
    columns = _names_of(rows[0]) if rows else None
    if columns is not None or not set(map(type, rows)) <= {list, tuple}:
        rows = [_row(item, columns, noun, i) for i, item in enumerate(rows)]
    m = len(rows[0]) if rows else 0
    if len(set(map(len, rows))) > 1:
        i = next(i for i, row in enumerate(rows) if len(row) != m)
        raise InputError(
            f"{noun.capitalize()} {i} has {pluralize(len(rows[i]), 'value')}, "
            f"but {noun} 0 has {m}. Use None for a missing value."
        )
    flat: list[Any] = []
    for row in rows:
        flat += row
    return Table([flat[j::m] for j in range(m)], len(rows), columns)


def as_nonempty_table(data: Any) -> Table:
    """INPUT: a table to cluster has at least one row and one attribute."""
    table = as_table(data)
    if not table.n:
        raise InputError("There are no rows. At least one is needed.")
    if not table.cells:
        raise InputError(  # the second half is in the words that scikit-learn's checks look for
            f"The rows have no attributes: 0 feature(s) (shape={table.shape}) while a minimum of 1 "
            "is required."
        )
    return table


def align_columns(
    table: Table, column_names: Sequence[Hashable] | None, column_count: int, noun: str
) -> Table:
    """The table with the data's m attributes in its order: by name where both sides have names."""
    m = column_count
    places = _places(table.columns, column_names, f"The {noun}s lack")
    if places is not None:
        return Table([table.cells[j] for j in places], table.n)
    if not table.n:
        return Table([()] * m, 0)
    if len(table.cells) != m:
        raise InputError(
            f"Each {noun} has {pluralize(len(table.cells), 'value')}, "
            f"but the data has {pluralize(m, 'attribute')}."
        )
    return table


def as_new_rows(data: Any) -> Table:
    """Rows to assign. One row may also come alone: a flat list, a dict or a pandas Series."""
    if _names_of(data) is not None:
        data = [data]
    elif is_ordered_iterable(data) and len(getattr(data, "shape", [0])) == 1 and not _fields(data):
        data = list(data)
        if data and not (is_ordered_iterable(data[0]) or _names_of(data[0]) is not None):
            data = [data]
    return as_table(data)


def as_list(values: Any) -> list[Any]:
    """Return the items of a list, an iterator or a one-dimensional array of any library."""
    return list(values)


def is_ordered_iterable(item: object) -> bool:
    """Whether it yields separate values in a meaningful order."""
    if isinstance(item, str | bytes | bytearray | Mapping | Set):
        return False
    return isinstance(item, Iterable) and getattr(item, "ndim", None) != 0


def _fields(item: Any) -> tuple[str, ...]:
    return getattr(getattr(item, "dtype", None), "names", None) or ()


def _names_of(item: Any) -> list[Hashable] | None:
    """The names of one row's values."""
    if isinstance(item, Mapping):
        return list(item)
    if isinstance(item, tuple) and hasattr(item, "_fields"):
        return RowNames(item._fields)
    if getattr(item, "ndim", None) == 1 and hasattr(item, "keys"):  # a pandas Series
        return RowNames(item.keys())
    if getattr(item, "ndim", None) == 0 and _fields(item):  # a numpy record
        return RowNames(_fields(item))
    return None


def _places(
    names: Sequence[Hashable] | None, columns: Sequence[Hashable] | None, lack: str
) -> list[int] | None:
    """Where each of the columns is among the names. None to go by position."""
    if columns is None or names is None or list(names) == list(columns):
        return None
    place = {name: j for j, name in enumerate(names)}
    if isinstance(names, RowNames) or isinstance(columns, RowNames):
        # Such names may be made up, as `_1` or 0 are. Position holds unless a name gainsays it.
        gainsaid = any(place.get(name, j) != j for j, name in enumerate(columns))
        if len(names) == len(columns) and not gainsaid:
            return None
    uses = Counter(names) | Counter(columns)
    for name in columns:
        if name not in place:
            raise InputError(
                f"{lack} the column {short_repr(name)}: found {short_repr(list(names))}."
            )
        if uses[name] > 1:
            raise InputError(
                f"Two columns are named {short_repr(name)}, so names cannot match them."
            )
    return [place[name] for name in columns]


def _row(item: Any, columns: list[Hashable] | None, noun: str, i: int) -> Sequence[Any]:
    place = f"{noun.capitalize()} {i}"
    if columns is not None and not isinstance(columns, RowNames):
        return _from_dict(item, columns, place)
    names = None if columns is None else _names_of(item)
    if isinstance(item, Mapping) or not (names or is_ordered_iterable(item)):
        raise InputError(
            f"{place} is the {type(item).__name__} {short_repr(item)}, not a list of "
            "values. For a single attribute, wrap each value: [[v] for v in values]."
        )
    values = tuple(item)
    places = (
        _places(names, columns, f"{place} lacks") if len(values) == len(columns or ()) else None
    )
    return values if places is None else [values[j] for j in places]


def _from_dict(item: Any, columns: list[Hashable], place: str) -> tuple[Any, ...]:
    if not isinstance(item, Mapping):
        raise InputError(f"{place} is not a dict, but the first one is.")
    if item.keys() != set(columns):
        odd = next(key for key in (*columns, *item) if (key in item) != (key in columns))
        raise InputError(
            f"{place} {'has' if odd in item else 'lacks'} the key {short_repr(odd)}, "
            "unlike the first one. Use None for a missing value."
        )
    return tuple(item[name] for name in columns)
