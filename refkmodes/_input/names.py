"""Match the columns of two tables by their names, and name columns in messages."""

from collections import Counter
from collections.abc import Hashable, Sequence
from numbers import Integral
from typing import Any

from refkmodes._input.options import is_integer
from refkmodes.errors import InputError, short_repr


class RowNames(list[Hashable]):
    """Column names that came from a namedtuple, a pandas Series, a numpy record or the like.

    Such names may be made up, as `_1` and 0 are. So these columns are matched by position,
    unless the names show that the order differs.
    """


def match_by_name(
    found_names: Sequence[Hashable] | None,
    wanted_names: Sequence[Hashable] | None,
    *,
    error_opening: str,
) -> list[int] | None:
    """Return the index in `found_names` of each wanted name, or None to match by position.

    Columns are matched by position if either table has no names (None), or if the names already
    stand for the same columns in the same order. Otherwise a wanted name that is absent or repeated
    raises InputError. `error_opening`, such as "Row 3 lacks", starts the message for an absent one.

    >>> match_by_name(["a", "b", "c"], ["c", "a"], error_opening="Row 3 lacks")
    [2, 0]
    """
    if found_names is None or wanted_names is None or _are_same_columns(found_names, wanted_names):
        return None
    index_by_name = {name: index for index, name in enumerate(found_names)}
    found_counts = Counter(found_names)
    wanted_counts = Counter(wanted_names)
    for name in wanted_names:
        if name not in index_by_name:
            raise InputError(
                f"{error_opening} the column {short_repr(name)}: "
                f"found {short_repr(list(found_names))}."
            )
        if found_counts[name] > 1 or wanted_counts[name] > 1:
            raise InputError(
                f"Two columns are named {short_repr(name)}, so names cannot match them."
            )
    return [index_by_name[name] for name in wanted_names]


def _are_same_columns(names: Sequence[Hashable], other_names: Sequence[Hashable]) -> bool:
    """Return whether two lists of names stand for the same columns in the same order.

    Plain lists must be equal. A `RowNames` list may hold names that a library made up, such as a
    namedtuple's "_1", so then it is enough that the lists are equally long, and that any name
    which they share is at the same index in both.

    >>> _are_same_columns(["a", "_1"], ["a", "b"])
    False
    >>> _are_same_columns(RowNames(["a", "_1"]), ["a", "b"])
    True
    """
    if list(names) == list(other_names):
        return True
    may_be_made_up = isinstance(names, RowNames) or isinstance(other_names, RowNames)
    if not may_be_made_up or len(names) != len(other_names):
        return False
    index_by_name = {name: index for index, name in enumerate(names)}
    return all(
        index_by_name[name] == index
        for index, name in enumerate(other_names)
        if name in index_by_name
    )


def find_listed_columns(
    option_name: str, entries: list[Any], column_names: list[Hashable] | None, column_count: int
) -> set[int]:
    """Return the indexes of the table's columns that `entries`, the value of an option, selects.

    The entries are one bool for each column, or else any mix of indexes and names. An entry that
    selects no column raises InputError, whose message starts with `option_name`.

    >>> find_listed_columns("categorical", ["age", -1], ["age", "town", "job"], column_count=3)
    {0, 2}
    """
    is_mask = len(entries) == column_count and all(isinstance(entry, bool) for entry in entries)
    if is_mask:
        return {index for index, is_listed in enumerate(entries) if is_listed}
    index_by_name = {name: index for index, name in enumerate(column_names or [])}
    indexes = set()
    for entry in entries:
        index = _find_column(entry, index_by_name, column_count)
        if index is None:
            raise InputError(
                f"{option_name} has {short_repr(entry)}, which is neither a column's name nor an "
                f"index from 0 to {column_count - 1}."
            )
        indexes.add(index)
    return indexes


def _find_column(entry: Any, index_by_name: dict[Hashable, int], column_count: int) -> int | None:
    """Return the index of the column that `entry`, an index or a name, stands for, or else None.

    An integer is an index if it is in range, and otherwise a name, such as 2024.
    """
    if is_integer(entry) and -column_count <= int(entry) < column_count:
        return int(entry) % column_count  # a negative index counts from the end
    may_be_name = isinstance(entry, str | Integral)  # which includes numpy's integers
    return index_by_name.get(entry) if may_be_name else None


def describe_columns(column_indexes: Sequence[int], column_names: Sequence[Hashable] | None) -> str:
    """Return a phrase such as "column 'age'", or "the columns 0, 2" if the table has no names."""
    names = [column_names[index] if column_names else index for index in column_indexes]
    listed_names = short_repr(names).removeprefix("[").removesuffix("]")
    return f"column {listed_names}" if len(names) == 1 else f"the columns {listed_names}"
