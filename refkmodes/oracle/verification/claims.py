"""Read a claimed k-modes result, in the forms that real implementations return, into a `Claim`.
The argument `table` is the clustered data, which gives the number and names of the columns.

The readers raise InputError only for what cannot be understood at all. Whether the result is
right is decided later.
"""

from collections.abc import Hashable, Mapping, Sequence
from contextlib import suppress
from numbers import Real
from typing import Any, NamedTuple, TypeAlias

from refkmodes._input.tables import Table, align_columns, as_table
from refkmodes._input.vectors import as_list, is_ordered_iterable
from refkmodes.errors import InputError, short_repr
from refkmodes.oracle.verification.coding import check_hashable
from refkmodes.oracle.verification.equality import is_hashable

Values: TypeAlias = tuple[Any, ...]  # a row or a mode, with one value for each column

# R's jsonlite adds this key to each record of a data frame that has row names.
R_ROW_NAME_KEY = "_row"


class Modes(NamedTuple):
    """The claimed modes."""

    tuples: list[Values | None]  # None holds the position of a cluster that was dropped
    labels: list[Hashable] | None  # the label of each mode, if they came as {label: mode}


class Step(NamedTuple):
    """One assignment of a run: the labels that it gave, and the modes that it used."""

    labels: list[Any]
    modes: Modes


class Claim(NamedTuple):
    """What an implementation says about its result. None stands for a part that it left out."""

    labels: list[Any]
    modes: Modes | None = None
    cost: Any = None
    seeds: list[Any] | None = None  # each is a row's index, or a tuple of its values
    method: str | None = None  # the seeding method, or "given" for starting modes
    start_modes: list[Values] | None = None
    k: int | None = None
    converged: bool = True
    steps: list[Step] | None = None


def read_list(name: str, values: Any) -> list[Any]:
    """Return a list, an array or a series as a list of plain Python values.

    `name` is what an error message calls the argument.
    """
    if hasattr(type(values), "columns"):  # iterating over a frame yields its columns or their names
        raise InputError(
            f"{name} must be a list or an array, not a whole {type(values).__name__}. "
            "Pass just one of its columns."
        )
    if not is_ordered_iterable(values):
        raise InputError(f"{name} must be a list or an array, not {short_repr(values)}.")
    items = as_list(values)
    if set(map(type, items)) == {int}:  # the usual labels, which are quicker left alone
        return items
    return [_as_python(item) for item in items]


def read_labels(labels: Any) -> list[Any]:
    """Return the labels as a list. They may also come as a data frame or an array of one column."""
    shape = _get_shape(labels)
    if len(shape) == 2 and shape[1] == 1:
        (labels,) = as_table(labels, "label").column_values
        return [_as_python(label) for label in labels]
    return read_list("labels", labels)


def read_converged(converged: Any) -> bool:
    """Return whether the run is claimed to have finished.

    A number counts by its truth value, and None counts as False. Anything else raises InputError,
    since even the text "false" would count as true.
    """
    flag = _as_python(converged)
    if flag is None:
        return False
    if not isinstance(flag, Real):  # a bool is a Real too
        raise InputError(f"converged must be True or False, not {short_repr(converged)}.")
    return bool(flag)


def read_cost(cost: Any) -> Any:
    """Return the total cost, which is given as one number or as one number for each cluster."""
    parts = read_list("cost", cost) if is_ordered_iterable(cost) else [_as_python(cost)]
    are_numbers = all(isinstance(part, Real) and not isinstance(part, bool) for part in parts)
    if not parts or not are_numbers:
        raise InputError(f"cost must be a number, not {short_repr(cost)}.")
    return sum(parts)


def read_modes(modes: Any, labels: Sequence[Any], table: Table, noun: str = "mode") -> Modes:
    """Read modes that come as a table, as {column name: values}, or as {label: mode}.

    Args:
        modes: The modes, in one of those three forms. A mode may be None, for an empty cluster.
        labels: The label of each row, or [] if unknown. They help to tell the two dicts apart.
        table: The clustered data.
        noun: What an error message calls one of the modes.

    Returns:
        A `Modes`. Its `tuples` has the values of each mode. Its `labels` has the keys if the modes
        came as {label: mode}, and is otherwise None.
    """
    if not isinstance(modes, Mapping):
        return Modes(_read_mode_list(modes, table, noun), labels=None)
    used_labels = {label for label in labels if is_hashable(label)}
    if _is_keyed_by_column(modes, used_labels, table):
        return Modes(_read_mode_list(_columns_to_records(modes), table, noun), labels=None)
    mode_labels = _read_keys_as_labels(modes, used_labels)
    return Modes(_read_mode_list(list(modes.values()), table, noun), labels=mode_labels)


def read_mode_values(modes: Any, table: Table, noun: str) -> list[Values | None]:
    """Return a tuple of values for each of `modes`, which are a list, an array, a frame or a dict.

    A mode of None, for a cluster that was dropped, stays None. `noun` is what an error message
    calls one of the modes.

    >>> data = as_table([{"drink": "cola", "size": "L"}])
    >>> read_mode_values({"drink": ["tea"], "size": ["S"]}, data, noun="seed")
    [('tea', 'S')]
    """
    return read_modes(modes, labels=[], table=table, noun=noun).tuples


def read_seeds(seeds: Any, table: Table) -> list[Any]:
    """Return each seed, a row that started a cluster, as its index or as a tuple of its values.

    Raises InputError if a row's values do not fit the columns of the data.

    >>> data = as_table([["a", "x"], ["b", "y"]])
    >>> read_seeds([1, 0], data), read_seeds([["a", "x"]], data), read_seeds([1, ("a", "x")], data)
    ([1, 0], [('a', 'x')], [1, ('a', 'x')])
    """
    is_array_or_frame = len(_get_shape(seeds)) == 2
    if is_array_or_frame or isinstance(seeds, Mapping):  # a table of rows, just as modes are given
        return read_mode_values(seeds, table, noun="seed")
    items = read_list("seeds", seeds)
    is_list_of_rows = all(is_ordered_iterable(item) or isinstance(item, Mapping) for item in items)
    if is_list_of_rows:
        return read_mode_values(items, table, noun="seed")
    # Among indexes, only a tuple counts as a row's values. A bad index is reported later.
    return [_read_seed_values(item, table) if isinstance(item, tuple) else item for item in items]


def read_steps(steps: Any, table: Table) -> list[Step]:
    """Read the assignments of a run, each a dict or an object with `modes` and `labels`."""
    result = []
    for number, step in enumerate(read_list("steps", steps)):
        try:
            labels = get_field(step, "labels")
            modes = get_field(step, "modes")
            if labels is None or modes is None:
                raise InputError(f'it needs "modes" and "labels", but is {short_repr(step)}.')
            labels = read_labels(labels)
            result.append(Step(labels, read_modes(modes, labels, table)))
        except InputError as error:
            raise InputError(f"Step {number}: {error}") from None
    if not result:
        raise InputError("steps is empty, but every run has at least its opening assignment.")
    return result


def get_field(source: object, name: str) -> Any:
    """Return the dict's item or the object's attribute of this name, or None if it has none."""
    if isinstance(source, Mapping):
        return source.get(name)
    return getattr(source, name, None)


def is_integer(value: Any) -> bool:
    """Return whether `value` is an int, or a float such as 2.0, as R and MATLAB return them."""
    return isinstance(value, int) or (isinstance(value, float) and value.is_integer())


def _read_seed_values(values: Values, table: Table) -> Values:
    """Return the values of one seed row, or raise InputError if they do not fit the columns."""
    (checked_values,) = _to_checked_tuples([values], table, noun="seed")
    return checked_values


def _read_mode_list(modes: Any, table: Table, noun: str) -> list[Values | None]:
    """Return a list, an array or a frame of modes as tuples, in the column order of the data.

    In a list, None stands for a dropped cluster: [["a", "x"], None] gives [("a", "x"), None].
    `table` is the clustered data, and `noun` is what an error message calls one of the modes.
    """
    is_plain_list = is_ordered_iterable(modes) and not hasattr(modes, "shape")
    if is_plain_list:
        items = as_list(modes)
        # R exports each mode as a dict with an extra key for its row name, which is no column.
        present_modes = [_drop_r_row_name(item, table) for item in items if item is not None]
        tuples = iter(_to_checked_tuples(present_modes, table, noun))
        return [None if item is None else next(tuples) for item in items]  # puts each None back
    return list(_to_checked_tuples(modes, table, noun))


def _to_checked_tuples(modes: Any, table: Table, noun: str) -> list[Values]:
    """Return a tuple for each of `modes`, in the column order of `table`, the clustered data.

    Raises InputError if `modes` is not two-dimensional, has other columns than the data or holds an
    unhashable value. The message calls each of the modes a `noun`, such as "seed".
    """
    aligned = align_columns(as_table(modes, noun), table.column_names, table.column_count, noun)
    for column_index, values in enumerate(aligned.column_values):
        check_hashable(values, column_index, noun.capitalize())
    return aligned.rows()


def _read_keys_as_labels(modes: Mapping[Any, Any], labels: set[Any]) -> list[Hashable]:
    """Return the keys of `modes`, with "1" or "1.0" replaced by 1 if that is one of the `labels`.

    JSON allows only text as a key, so the mode of the label 1 arrives under "1". Raises InputError
    for a key that holds a list, as an Arrow scalar can.
    """
    label_by_text = {}
    for label in filter(is_integer, labels):
        with suppress(ValueError):  # An integer of thousands of digits has no text.
            label_by_text[f"{int(label)}"] = label
            label_by_text[f"{int(label)}.0"] = label
    keys = [_as_python(key) for key in modes]
    if not all(map(is_hashable, keys)):
        raise InputError(f"The keys of the modes must be labels, not {short_repr(keys)}.")
    return [label_by_text.get(key, key) if isinstance(key, str) else key for key in keys]


def _is_keyed_by_column(modes: Mapping[Any, Any], used_labels: set[Any], table: Table) -> bool:
    """Guess whether a dict of modes is {column name: values}, rather than {label: mode}.

    `used_labels` are the labels that the rows have, or empty if unknown. A key may be both a label
    and a column name, so the surest signs are tried first.
    """
    keys_as_labels = set(_read_keys_as_labels(modes, used_labels))  # JSON's "1" is the label 1
    if used_labels and used_labels <= keys_as_labels:  # Every label is a key.
        return False
    if table.column_names is not None and set(table.column_names) <= set(modes):
        return True  # Every column name is a key.
    if used_labels & keys_as_labels:  # Some label is a key.
        return False
    # The keys are unfamiliar, such as V1 and V2. They are column names if there is one for each.
    key_count = len(_drop_r_row_name(modes, table))  # The language R may add the key "_row".
    return key_count == table.column_count


def _columns_to_records(values_by_column: Mapping[Any, Any]) -> list[dict[Any, Any]]:
    """Turn {"x": [1, 2], "y": [3, 4]} into [{"x": 1, "y": 3}, {"x": 2, "y": 4}]."""
    column_values = []
    for column in values_by_column.values():
        if isinstance(column, Mapping):  # pandas writes a column as {row name: value}
            column_values.append(list(column.values()))
        elif is_ordered_iterable(column):
            column_values.append(as_list(column))
        else:  # R writes a column of one value as that value alone
            column_values.append([column])
    if len(set(map(len, column_values))) > 1:
        raise InputError("The modes come by column, but the columns differ in length.")
    modes = zip(*column_values, strict=True)
    return [dict(zip(values_by_column, mode, strict=True)) for mode in modes]


def _drop_r_row_name(record: Any, table: Table) -> Any:
    """Return a dict without the row name that R adds to it, and anything else as it is."""
    if not isinstance(record, Mapping) or R_ROW_NAME_KEY not in record:
        return record
    if table.column_names is not None and R_ROW_NAME_KEY in table.column_names:
        return record  # the data really has a column of that name
    return {key: value for key, value in record.items() if key != R_ROW_NAME_KEY}


def _get_shape(value: Any) -> Sequence[int]:
    """Return the shape of an array or a data frame, and () for anything else, such as its class."""
    return () if isinstance(value, type) else getattr(value, "shape", ())


def _as_python(value: Any) -> Any:
    """Turn a library's scalar into a Python value and its array into a list. Leave others alone."""
    if isinstance(value, type):  # It may have the methods below, but they cannot be called.
        return value
    if hasattr(value, "as_py"):  # Arrow
        return value.as_py()
    return value.tolist() if hasattr(value, "tolist") else value
