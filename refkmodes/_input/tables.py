"""Read a table, in any of the forms in which Python users hold one, into a `Table` of columns.

In this module, `noun` is what an error message calls one row, such as "row" or "starting mode".
"""

from collections.abc import Hashable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from os import PathLike
from typing import Any

from refkmodes._input.frames import find_column_names, split_frame
from refkmodes._input.names import match_by_name
from refkmodes._input.rows import is_row, names_in_row, refuse_flattened_table, rows_to_columns
from refkmodes._input.vectors import (
    as_list,
    field_names,
    has_method,
    is_ordered_iterable,
    read_column,
)
from refkmodes.errors import InputError, pluralize, short_repr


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
    """Read an array, a data frame or an iterable of rows. An iterator is used up.

    Raises InputError if `data` is no table, or if its rows do not fit together. The message calls
    each row a `noun`.
    """
    if isinstance(data, Table):
        return data
    if type(data) is list:  # the common case, in which only the rows can carry column names
        return _table_from_rows(data, noun)
    if isinstance(data, type):  # It has the methods of a table, but they cannot be called.
        raise InputError(f"Expected a table of {noun}s, not the class {data.__name__} itself.")
    _refuse_sparse_or_lazy(data)
    frame = split_frame(data)
    if frame is not None:  # a data frame or a numpy table, whose own columns are kept for dtypes
        columns = [read_column(column) for column in frame.columns]
        return Table(columns, frame.row_count, frame.column_names, native_columns=frame.columns)
    # What is left is a tuple or a generator of rows, say, or a table of an unknown library.
    table = _read_array_like_or_iterable(data, noun)
    return _add_column_names(table, source=data)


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
    """Read the input of `predict`, which is a table or one row alone, as a table.

    A dict or a namedtuple is one row with column names. A list or a flat array is one row if its
    first item is a value, as in ["tea", "cash"]. Anything else, even [], is read as a table.

    `column_count` is the number of columns that were clustered. It serves only to raise a helpful
    InputError for a flat list that seems to be meant as several rows.
    """
    is_one_named_row = names_in_row(data) is not None
    if is_one_named_row:
        return as_table([data])
    if not _is_list_like(data):
        return as_table(data)

    items = as_list(data)  # this uses up an iterator, so `data` is not read again
    holds_values = len(items) > 0 and not is_row(items[0])
    if holds_values:
        refuse_flattened_table(items, column_count)
        return as_table([items])
    return as_table(items)


def align_columns(
    table: Table, column_names: Sequence[Hashable] | None, column_count: int, noun: str
) -> Table:
    """Return the cells of `table` in the columns of the clustered data, in that data's order.

    `column_names` and `column_count` describe the clustered data. Columns are matched by name
    if both sides have names, and otherwise by position. Raises InputError if a name is missing or
    the number of columns is wrong, in a message that calls each row a `noun`.

    >>> table = as_table([{"pay": "cash", "age": 30, "drink": "tea"}])
    >>> align_columns(table, ["drink", "pay"], column_count=2, noun="row")
    Table(column_values=[['tea'], ['cash']], row_count=1, column_names=None)
    """
    error_opening = f"The {noun}s lack"  # as in "The rows lack the column 'pay'"
    column_indexes = match_by_name(table.column_names, column_names, error_opening=error_opening)
    if column_indexes is not None:
        return Table([table.column_values[index] for index in column_indexes], table.row_count)

    # A side has no names, or the names show no need to reorder, so the columns match by position.
    if table.row_count == 0:  # an empty list of rows fits any number of columns
        return Table([[] for _ in range(column_count)], row_count=0)
    if table.column_count != column_count:
        raise InputError(
            f"Each {noun} has {pluralize(table.column_count, 'value')}, "
            f"but the data has {pluralize(column_count, 'attribute')}."
        )
    return Table(table.column_values, table.row_count)


def _read_array_like_or_iterable(data: Any, noun: str) -> Table:
    """Read a table that offers only an `__array__` method, or an iterable of rows such as a tuple.

    Raises InputError for anything else, such as a path or a set. `noun` is the message's word for
    one row: "starting mode" gives "Expected a table of starting modes, but got ...".
    """
    if _is_only_convertible_to_array(data):
        return as_table(data.__array__(), noun)
    if is_ordered_iterable(data) and not isinstance(data, PathLike):
        return _table_from_rows(as_list(data), noun)
    raise InputError(
        f"Expected a table of {noun}s, but got {type(data).__name__} {short_repr(data)}. "
        f"{_advise_on_non_table(data)}"
    )


def _table_from_rows(rows: list[Any], noun: str) -> Table:
    """Turn a list of rows into a table. The first row gives the column names, if it has any."""
    if not rows:
        return Table([], row_count=0)
    column_names = names_in_row(rows[0])
    return Table(rows_to_columns(rows, column_names, noun), len(rows), column_names)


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


def _add_column_names(table: Table, *, source: Any) -> Table:
    """Return `table` with the column names of `source`, the object that its cells were read from.

    It is returned as it is if `source` offers no names, or if the table has names or is empty.
    Raises InputError if the names do not fit, since `predict` could then mix up the columns.
    """
    names = find_column_names(source)
    if names is None or table.column_names is not None or table.row_count == 0:
        return table
    if len(names) != table.column_count:
        raise InputError(
            f"The {type(source).__name__} names {pluralize(len(names), 'column')}, but its rows "
            f"have {pluralize(table.column_count, 'value')}. Convert it to a list of dicts, a "
            "pandas or polars frame, or an Arrow table."
        )
    return replace(table, column_names=names)


def _is_list_like(data: Any) -> bool:
    """Return whether `data` is a series of items with no named columns, whatever the items are.

    True for a list, a tuple, an iterator or a flat array. False for text, a 2-D array, a data frame
    or a numpy record array.
    """
    if type(data) is list:  # a shortcut for the common case
        return True
    if not is_ordered_iterable(data):
        return False
    if hasattr(data, "shape"):
        return len(data.shape) == 1 and not field_names(data)  # a record array has field names
    return find_column_names(data) is None
