"""Read a table that comes as separate rows, such as lists, dicts or namedtuples.

In this module, `noun` is what an error message calls one row, such as "row" or "starting mode".
"""

from collections.abc import Hashable, Mapping, Sequence, Set
from typing import Any

from refkmodes._input.names import RowNames, match_by_name
from refkmodes._input.times import FineTime
from refkmodes._input.vectors import (
    as_list,
    field_names,
    has_several_dimensions,
    is_ordered_iterable,
)
from refkmodes.errors import InputError, pluralize, short_repr

_ADVICE_TO_SPLIT_STRINGS = "If each character is a value, pass [list(row) for row in rows]."
_ADVICE_TO_WRAP_VALUES = "For a single attribute, wrap each value: [[v] for v in values]."


def rows_to_columns(
    rows: list[Any], column_names: list[Hashable] | None, noun: str
) -> list[list[Any]]:
    """Return the cells of one or more rows by column. Raises InputError if the rows do not agree.

    `column_names` are the names that the first row carries, such as a dict's keys, or None. The
    values of any other row that carries names are put in that order. `noun` is what an error
    message calls one row, such as "row" or "starting mode".

    >>> rows_to_columns([{"a": 1, "b": 2}, {"b": 4, "a": 3}], ["a", "b"], noun="row")
    [[1, 3], [2, 4]]
    """
    if not _are_already_aligned(rows):  # the common case needs no work for each row
        rows = _align_rows(rows, column_names, noun)
    _check_equal_lengths(rows, noun)

    # Slicing one flat list is quicker than `zip(*rows)`.
    all_cells: list[Any] = []
    for row in rows:
        all_cells += row
    column_count = len(rows[0])
    return [all_cells[index::column_count] for index in range(column_count)]


def is_row(item: Any) -> bool:
    """Return whether `item` is a row, such as a list or a dict, and not a value or a table."""
    if isinstance(item, FineTime):  # a tuple, but one value
        return False
    if has_several_dimensions(item):  # iterating over a data frame may yield only its names
        return False
    return is_ordered_iterable(item) or names_in_row(item) is not None


def names_in_row(row: Any) -> list[Hashable] | None:
    """Return the column names that one row carries, or None if it carries none.

    A dict's keys come as a plain list. The names of a namedtuple, a pandas Series, a numpy record
    or an sqlite3 Row come as `RowNames`, a list that marks them as perhaps made up by a library,
    such as 0, 1, 2. A plain list or tuple carries no names.
    """
    if isinstance(row, Mapping):
        return list(row)
    is_sequence = isinstance(row, Sequence)
    is_namedtuple = is_sequence and getattr(row, "_fields", None) is not None
    if is_namedtuple:
        return RowNames(row._fields)
    dimensions = getattr(row, "ndim", None)
    is_flat = is_sequence or dimensions == 1
    if is_flat and hasattr(row, "keys"):  # such as an sqlite3 Row or a pandas Series
        return RowNames(row.keys())
    is_numpy_record = dimensions == 0 and bool(field_names(row))
    if is_numpy_record:
        return RowNames(field_names(row))
    return None


def refuse_flattened_table(items: list[Any], column_count: int) -> None:
    """Raise InputError if a flat, nonempty list seems to be meant as several rows, not as one.

    One row has `column_count` values. A list of another length is refused in two cases:

        1 column,  ["tea", "cola"]   each value seems to be a row
        4 columns, ["caab", "baba"]  each string seems to be a row, with one letter per column

    Any other wrong length is left for the later check of the columns to report.
    """
    if len(items) == column_count:
        return
    if column_count == 1:
        advice = _ADVICE_TO_WRAP_VALUES
    elif all(isinstance(item, str) and len(item) == column_count for item in items):
        advice = _ADVICE_TO_SPLIT_STRINGS
    else:
        return
    raise InputError(
        f"A flat list is one row, but this one has {pluralize(len(items), 'value')} and the "
        f"data has {pluralize(column_count, 'attribute')}. {advice}"
    )


def _are_already_aligned(rows: list[Any]) -> bool:
    """Return whether the rows are all plain lists and tuples, or all namedtuples of one type.

    Such rows have their values in the same order, so none needs to be converted or reordered.
    A `FineTime` does not count: it is a namedtuple, but stands for one time and not for a row.
    `rows` must not be empty.
    """
    row_types = set(map(type, rows))
    if row_types <= {list, tuple}:
        return True
    is_namedtuple = isinstance(rows[0], tuple) and hasattr(rows[0], "_fields")
    return len(row_types) == 1 and is_namedtuple and not isinstance(rows[0], FineTime)


def _align_rows(rows: list[Any], column_names: list[Hashable] | None, noun: str) -> list[list[Any]]:
    """Return each row as a list of its values, in the order of the first row's `column_names`.

    If the first row has no names, `column_names` is None and every row keeps its own order. If it
    is a dict, every row must be a dict with the same keys. If it has fields, as a namedtuple does,
    other rows with fields are reordered to match, and rows without fields keep their order.

    Raises InputError for a row that does not fit. The message calls it `noun`, such as "row".
    """
    is_first_row_dict = isinstance(rows[0], Mapping)
    aligned_rows = []
    for row_index, row in enumerate(rows):
        where = f"{noun.capitalize()} {row_index}"  # how an error message about this row starts
        if column_names is None:
            values = _read_ordered_row(row, where)
        elif is_first_row_dict:
            values = _read_dict_row(row, column_names, where)
        else:
            values = _read_row_with_fields(row, column_names, where)
        aligned_rows.append(values)
    return aligned_rows


def _check_equal_lengths(rows: Sequence[Sequence[Any]], noun: str) -> None:
    """Raise InputError for the first row that has more or fewer values than row 0."""
    lengths = list(map(len, rows))
    if len(set(lengths)) == 1:  # much quicker than the loop below
        return
    for row_index, length in enumerate(lengths):
        if length != lengths[0]:
            raise InputError(
                f"{noun.capitalize()} {row_index} has {pluralize(length, 'value')}, "
                f"but {noun} 0 has {lengths[0]}. Use None for a missing value."
            )


def _read_ordered_row(row: Any, where: str) -> list[Any]:
    """Return the values of a list, an array, a namedtuple or the like, in their own order.

    Raises InputError for anything else, a dict included. `where`, such as "Row 3", starts the
    message.
    """
    if isinstance(row, Mapping) or not is_row(row):
        raise InputError(
            f"{where} is the {type(row).__name__} {short_repr(row)}, not a list of values. "
            f"{_advise_on_non_row(row)}"
        )
    return as_list(row)


def _read_row_with_fields(row: Any, column_names: list[Hashable], where: str) -> list[Any]:
    """Return the values of a namedtuple, a pandas Series or the like, ordered as `column_names`.

    A row with the fields (b=2, a=1) gives [1, 2] for the names ["a", "b"]. A row with no names
    keeps its order. `where`, such as "Row 3", starts any error message.
    """
    values = _read_ordered_row(row, where)
    if len(values) != len(column_names):
        return values  # `_check_equal_lengths` reports this later
    row_names = names_in_row(row)
    indexes = match_by_name(row_names, column_names, error_opening=f"{where} lacks")
    if indexes is None:  # the row has no names, or they are in the right order already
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


def _advise_on_non_row(row: Any) -> str:
    """Return a sentence or two on what to pass in place of `row`, which is no list of values.

    >>> _advise_on_non_row(7)  # from the table [7, 8]
    'For a single attribute, wrap each value: [[v] for v in values].'
    """
    if isinstance(row, Mapping):  # from [["tea"], {"drink": "cola"}]
        return "Make every row a dict, or none."
    if has_several_dimensions(row):  # from [frame_1, frame_2]
        return "Join the tables into one first."
    if isinstance(row, Set):
        return "A set has no order, so pass a list or a tuple."
    if isinstance(row, str) and len(row) > 1:  # from ["caab", "baba"], or from ["tea", "cola"]
        return f"{_ADVICE_TO_SPLIT_STRINGS} {_ADVICE_TO_WRAP_VALUES}"
    return _ADVICE_TO_WRAP_VALUES
