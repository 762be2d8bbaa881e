"""Inspect and change the values in a request's rows and starting modes."""

from collections.abc import Callable, Iterable, Sequence
from typing import Any

from refkmodes.oracle.cases.case import Message


def has_codes(request: Message) -> bool:
    """Return whether the values of a valid request are integer codes, and not text."""
    return isinstance(request["rows"][0][0], int)


def has_unseen_value(modes: Iterable[Sequence[object]], rows: Iterable[Sequence[object]]) -> bool:
    """Return whether one of the modes holds a value that no row has in that column.

    >>> has_unseen_value(modes=[["a", "z"]], rows=[["a", "x"], ["z", "y"]])
    True
    """
    # Invalid input may have rows and modes of different lengths.
    values_by_column = [set(column) for column in zip(*rows, strict=False)]
    for mode in modes:
        if any(value not in seen for value, seen in zip(mode, values_by_column, strict=False)):
            return True
    return False


def change_rows_and_modes(request: Message, change: Callable[[list[Any]], list[Any]]) -> Message:
    """Return the request with `change` applied to each of its rows and starting modes."""
    changed = dict(request)
    for key in ("rows", "modes"):
        if key in request:
            changed[key] = list(map(change, request[key]))
    return changed
