"""Read a table, in any of the forms in which Python users hold one, into a `Table` of columns.

In this module, `noun` is what an error message calls one row, such as "row" or "starting mode".
"""

from collections.abc import Hashable, Iterable, Mapping, Sequence, Set
from dataclasses import dataclass, field, replace
from os import PathLike
from typing import Any

from refkmodes._input.frames import find_column_names, split_frame
from refkmodes._input.names import find_column_indexes, names_allow_same_order
from refkmodes._input.times import FineTime
from refkmodes._input.vectors import (
    field_names,
    has_method,
    has_several_dimensions,
    is_ordered_iterable,
    read_column,
    read_vector,
)
from refkmodes.errors import InputError, pluralize, short_repr

_SPLIT_EACH_STRING = "If each character is a value, pass [list(row) for row in rows]."
_WRAP_EACH_VALUE = "For a single attribute, wrap each value: [[v] for v in values]."


class RowNames(list[Hashable]):
    """Column names that came from a namedtuple, a pandas Series, a numpy record or the like.

    Such names may be made up, as `_1` and 0 are. So these columns are matched by position,
    unless the names show that the order differs.
    """


@dataclass(frozen=True)
class Table:
    """The caller's values, by column: `column_values[column_index][row_index]` is one cell."""

    column_values: Sequence[Sequence[Any]]
    row_count: int
    column_names: list[Hashable] | None = None  # None where the input has no names
    # The same columns as the input's library holds them, with their dtypes. Empty for lists.
    native_columns: Sequence[Any] = field(default=(), compare=False, repr=False)

    @property
    def column_count(self) -> int:
        """The number of columns."""
        return len(self.column_values)

    @property
    def shape(self) -> tuple[int, int]:
        """The numbers of rows and of columns, as an array gives them."""
        return self.row_count, self.column_count

    def rows(self) -> list[tuple[Any, ...]]:
        """Return the same values by row."""
        return list(zip(*self.column_values, strict=True))


def as_table(data: Any, noun: str = "row") -> Table:
    """Read an array, a data frame or an iterable of rows. An iterator is consumed only once.

    Raises InputError if `data` is no table, or if its rows do not fit together.
    """
    if isinstance(data, Table):
        return data
    if type(data) is list:  # the common case, which needs none of the tests below
        return _read_rows(data, noun)
    _refuse_sparse_or_lazy(data)
    frame = split_frame(data)
    if frame is not None:
        column_values = [read_column(column) for column in frame.columns]
        return Table(column_values, frame.row_count, frame.column_names, frame.columns)

    if _is_only_convertible_to_array(data):
        table = as_table(data.__array__(), noun)
    elif is_ordered_iterable(data) and not isinstance(data, PathLike):
        table = _read_rows(as_list(data), noun)
    else:
        raise InputError(
            f"Expected a table of {noun}s, but got {type(data).__name__} {short_repr(data)}. "
            f"{_advise_on_non_table(data)}"
        )
    return _with_names_of(data, table)


def as_nonempty_table(data: Any) -> Table:
    """Read a table as `as_table` does, and raise InputError if it has no rows or no columns."""
    table = as_table(data)
    if table.row_count == 0:
        raise InputError("There are no rows. At least one is needed.")
    if table.column_count == 0:
        raise InputError(  # the second half is in the words that scikit-learn's checks look for
            f"The rows have no attributes: 0 feature(s) (shape={table.shape}) while a minimum of 1 "
            "is required."
        )
    return table


def as_new_rows(data: Any, column_count: int) -> Table:
    """Read the input of `predict`: a table, or one row alone, such as ["tea", "cash"] or a dict.

    `column_count`, the number of columns that were clustered, serves only for error messages.
    """
    if _names_in_row(data) is not None:
        return as_table([data])
    if not _is_one_dimensional(data):
        return as_table(data)
    items = as_list(data)
    if items and not _is_row(items[0]):
        _check_not_many_rows(items, column_count)
        return as_table([items])
    return as_table(items)


def as_list(values: Any) -> list[Any]:
    """Return the items of a list, an iterator or a one-dimensional array of any library.

    A null or a masked item becomes None.
    """
    return read_vector(values)


def align_columns(
    table: Table, column_names: Sequence[Hashable] | None, column_count: int, noun: str
) -> Table:
    """Return `table` with exactly the columns of the clustered data, in that data's order.

    `column_names` and `column_count` describe the clustered data. Columns are matched by name
    if both sides have names, and otherwise by position. Raises InputError if they do not match.
    """
    column_indexes = _match_by_name(
        table.column_names, column_names, error_opening=f"The {noun}s lack"
    )
    if column_indexes is not None:
        return Table([table.column_values[index] for index in column_indexes], table.row_count)
    if table.row_count == 0:
        return Table([[] for _ in range(column_count)], row_count=0)
    if table.column_count != column_count:
        raise InputError(
            f"Each {noun} has {pluralize(table.column_count, 'value')}, "
            f"but the data has {pluralize(column_count, 'attribute')}."
        )
    return table


def _refuse_sparse_or_lazy(data: Any) -> None:
    """Raise InputError for a sparse matrix or a lazy frame, saying how to get its cells."""
    if has_method(data, "tocsr"):
        raise InputError(
            "Expected a dense table, but got a sparse matrix. Pass X.toarray(), or make it with "
            "OneHotEncoder(sparse_output=False). Better, leave the encoder out: k-modes takes "
            "the categories as they are."
        )
    if has_method(data, "collect") and not isinstance(data, Iterable):
        raise InputError(
            f"Expected a table, but got a {type(data).__name__}, whose rows are not computed "
            "yet. Pass the result of its collect()."
        )


def _is_only_convertible_to_array(data: Any) -> bool:
    """Return whether `data` can be turned into a numpy array, but cannot be iterated over."""
    is_scalar = getattr(data, "ndim", None) == 0
    return has_method(data, "__array__") and not is_scalar and not isinstance(data, Iterable)


def _advise_on_non_table(data: Any) -> str:
    """Return a sentence on what to pass in place of `data`, which is not a table."""
    if isinstance(data, Mapping):
        return "For a dict of columns, pass list(zip(*columns.values())) or a data frame."
    if has_method(data, "__arrow_c_stream__"):
        return "Convert it with pyarrow.table()."
    return "Pass a list of rows, a two-dimensional array or a data frame."


def _advise_on_non_row(row: Any) -> str:
    """Return a sentence or two on what to pass in place of `row`, which is no list of values."""
    if isinstance(row, Mapping):
        return "Make every row a dict, or none."
    if has_several_dimensions(row):
        return "Join the tables into one first."
    if isinstance(row, Set):
        return "A set has no order, so pass a list or a tuple."
    if isinstance(row, str) and len(row) > 1:
        return f"{_SPLIT_EACH_STRING} {_WRAP_EACH_VALUE}"
    return _WRAP_EACH_VALUE


def _with_names_of(data: Any, table: Table) -> Table:
    """Return `table`, which was read from `data` by position, under any column names of `data`.

    Raises InputError if the names do not fit, since `predict` could then mix up the columns.
    """
    names = find_column_names(data)
    if names is None or table.column_names is not None or table.row_count == 0:
        return table
    if len(names) != table.column_count:
        raise InputError(
            f"The {type(data).__name__} names {pluralize(len(names), 'column')}, but its rows "
            f"have {pluralize(table.column_count, 'value')}. Convert it to a list of dicts, a "
            "pandas or polars frame, or an Arrow table."
        )
    return replace(table, column_names=names)


def _check_not_many_rows(items: list[Any], column_count: int) -> None:
    """Raise InputError if a flat list is too long or short for one row, but could be many rows.

    ["caab", "baba"] could be two rows of four columns, and any flat list could be one column.
    """
    if len(items) == column_count:
        return
    are_spelt_rows = all(isinstance(item, str) and len(item) == column_count for item in items)
    if column_count == 1:
        advice = _WRAP_EACH_VALUE
    elif are_spelt_rows:
        advice = _SPLIT_EACH_STRING
    else:
        return
    raise InputError(
        f"A flat list is one row, but this one has {pluralize(len(items), 'value')} and the "
        f"data has {pluralize(column_count, 'attribute')}. {advice}"
    )


def _is_one_dimensional(data: Any) -> bool:
    """Return whether `data` is a list, an iterator or a flat array, whatever its items are."""
    if type(data) is list:  # the common case, which needs none of the tests below
        return True
    if not is_ordered_iterable(data):
        return False
    if hasattr(data, "shape"):
        return len(data.shape) == 1 and not field_names(data)
    return find_column_names(data) is None


def _is_row(item: Any) -> bool:
    """Return whether `item` holds several values, as a list or a dict does, or is just one."""
    if isinstance(item, FineTime):  # a tuple, but one value
        return False
    if has_several_dimensions(item):  # iterating over a data frame may yield only its names
        return False
    return is_ordered_iterable(item) or _names_in_row(item) is not None


def _names_in_row(row: Any) -> list[Hashable] | None:
    """Return the column names that one row carries, such as a dict's keys, or else None."""
    if isinstance(row, Mapping):
        return list(row)
    if hasattr(row, "_fields") and isinstance(row, Sequence):  # a namedtuple
        return RowNames(row._fields)
    dimensions = getattr(row, "ndim", None)
    if hasattr(row, "keys") and (dimensions == 1 or isinstance(row, Sequence)):  # pandas, sqlite3
        return RowNames(row.keys())
    if dimensions == 0 and field_names(row):  # a numpy record
        return RowNames(field_names(row))
    return None


def _match_by_name(
    found_names: Sequence[Hashable] | None,
    wanted_names: Sequence[Hashable] | None,
    *,
    error_opening: str,
) -> list[int] | None:
    """Return the index of each wanted column among those found, or None to match by position.

    Position decides if a side has no names, or if its names may be made up (`RowNames`) and do
    not contradict the order. `error_opening` starts the error message for an absent column.
    """
    if found_names is None or wanted_names is None or list(found_names) == list(wanted_names):
        return None
    may_be_made_up = isinstance(found_names, RowNames) or isinstance(wanted_names, RowNames)
    if may_be_made_up and names_allow_same_order(found_names, wanted_names):
        return None
    return find_column_indexes(found_names, wanted_names, error_opening=error_opening)


def _read_rows(rows: list[Any], noun: str) -> Table:
    """Turn a list of rows into columns. The first row gives the column names, if it has any."""
    if not rows:
        return Table([], row_count=0)
    column_names = _names_in_row(rows[0])
    # Plain lists and tuples are the common case, and need no work for each row.
    if not set(map(type, rows)) <= {list, tuple}:
        read_row = _read_dict_row if isinstance(rows[0], Mapping) else _read_ordered_row
        rows = [
            read_row(row, column_names or [], f"{noun.capitalize()} {row_index}")
            for row_index, row in enumerate(rows)
        ]
    _check_equal_lengths(rows, noun)

    # Slicing one flat list is quicker than `zip(*rows)`.
    all_cells: list[Any] = []
    for row in rows:
        all_cells += row
    column_count = len(rows[0])
    column_values = [all_cells[index::column_count] for index in range(column_count)]
    return Table(column_values, len(rows), column_names)


def _check_equal_lengths(rows: Sequence[Sequence[Any]], noun: str) -> None:
    """Raise InputError for the first row that has more or fewer values than row 0."""
    lengths = list(map(len, rows))
    if len(set(lengths)) == 1:
        return
    for row_index, length in enumerate(lengths):
        if length != lengths[0]:
            raise InputError(
                f"{noun.capitalize()} {row_index} has {pluralize(length, 'value')}, "
                f"but {noun} 0 has {lengths[0]}. Use None for a missing value."
            )


def _read_ordered_row(row: Any, column_names: list[Hashable], where: str) -> list[Any]:
    """Return the values of a row that is no dict: a list, an array, a namedtuple or the like.

    If the row has names of its own, its values are put in the order of `column_names`, the first
    row's names (empty if it had none). `where`, such as "Row 3", starts any error message.
    """
    if isinstance(row, Mapping) or not _is_row(row):
        raise InputError(
            f"{where} is the {type(row).__name__} {short_repr(row)}, not a list of values. "
            f"{_advise_on_non_row(row)}"
        )
    values = read_vector(row)
    if len(values) != len(column_names):
        return values
    indexes = _match_by_name(_names_in_row(row), column_names, error_opening=f"{where} lacks")
    if indexes is None:
        return values
    return [values[index] for index in indexes]


def _read_dict_row(row: Any, column_names: list[Hashable], where: str) -> list[Any]:
    """Return the values of a dict in the order of `column_names`, the first row's keys.

    Raises InputError unless the row is a dict with exactly those keys. `where`, such as "Row 3",
    starts the message.
    """
    if not isinstance(row, Mapping):
        raise InputError(f"{where} is not a dict, but the first one is.")
    if row.keys() == set(column_names):
        return [row[name] for name in column_names]
    absent_keys = [name for name in column_names if name not in row]
    if absent_keys:
        difference = f"lacks the key {short_repr(absent_keys[0])}"
    else:
        extra_keys = [key for key in row if key not in column_names]
        difference = f"has the key {short_repr(extra_keys[0])}"
    raise InputError(f"{where} {difference}, unlike the first one. Use None for a missing value.")
