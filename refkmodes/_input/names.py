"""Match the columns of two tables by their names, and name columns in messages."""

from collections import Counter
from collections.abc import Hashable, Sequence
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
    """Return the index of each wanted column among those found, or None to keep their order.

    Finding ["c", "a"] among ["a", "b", "c"] gives [2, 0]. A side is None if its table has no
    names. An absent column raises InputError, whose message starts with `error_opening`.
    """
    if found_names is None or wanted_names is None:
        return None
    if list(found_names) == list(wanted_names):
        return None
    # `RowNames` come from a row such as a namedtuple, for which a library may have made up names
    # like "_1". So they need not match, as long as no shared name is at a different index.
    may_be_made_up = isinstance(found_names, RowNames) or isinstance(wanted_names, RowNames)
    if may_be_made_up and _names_allow_same_order(found_names, wanted_names):
        return None
    return _find_column_indexes(found_names, wanted_names, error_opening=error_opening)


def _find_column_indexes(
    found_names: Sequence[Hashable], wanted_names: Sequence[Hashable], *, error_opening: str
) -> list[int]:
    """Return the index of each wanted name among the found names.

    Finding ["c", "a"] among ["a", "b", "c"] gives [2, 0]. Raises InputError if a wanted name is
    absent, with a message that starts with `error_opening` (such as "Row 3 lacks"), or if
    either side has it twice.
    """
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


def _names_allow_same_order(names: Sequence[Hashable], other_names: Sequence[Hashable]) -> bool:
    """Return whether two lists of names are equally long, and agree on where any shared name is.

    ["a", "_1"] and ["a", "b"] may be the same columns in the same order. ["b", "_1"] and
    ["a", "b"] may not, since they disagree on where "b" is.
    """
    if len(names) != len(other_names):
        return False
    index_by_name = {name: index for index, name in enumerate(names)}
    for index, name in enumerate(other_names):
        if name in index_by_name and index_by_name[name] != index:
            return False
    return True


def find_listed_columns(
    option_name: str, entries: list[Any], column_names: list[Hashable] | None, column_count: int
) -> set[int]:
    """Return the indexes of the columns that an option lists.

    The `entries` are indexes (negative ones count from the end), names, or one bool for each
    column. Raises InputError, which starts with `option_name`, for anything else.
    """
    is_mask = len(entries) == column_count and all(isinstance(entry, bool) for entry in entries)
    if is_mask:
        return {index for index, is_listed in enumerate(entries) if is_listed}
    index_by_name = {name: index for index, name in enumerate(column_names or [])}
    indexes = set()
    for entry in entries:
        if is_integer(entry) and -column_count <= int(entry) < column_count:
            indexes.add(int(entry) % column_count)
        elif isinstance(entry, str | int) and entry in index_by_name:
            indexes.add(index_by_name[entry])
        else:
            raise InputError(
                f"{option_name} has {short_repr(entry)}, which is neither a column's name nor an "
                f"index from 0 to {column_count - 1}."
            )
    return indexes


def describe_columns(column_indexes: Sequence[int], column_names: Sequence[Hashable] | None) -> str:
    """Return a phrase such as "column 'age'", or "the columns 0, 2" if the table has no names."""
    names = [column_names[index] if column_names else index for index in column_indexes]
    listed_names = short_repr(names).removeprefix("[").removesuffix("]")
    return f"column {listed_names}" if len(names) == 1 else f"the columns {listed_names}"
