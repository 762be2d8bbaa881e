"""The error for bad input, and the wording that its messages share."""

from reprlib import Repr

_SHORT = Repr()
_SHORT.maxstring = _SHORT.maxother = 60


class InputError(ValueError):
    """Bad data or options. The message names the cause and, where there is one, the place."""


def short_repr(value: object) -> str:
    """A value as a message quotes it: escaped, and cut short if it is long."""
    return _SHORT.repr(value)


def pluralize(count: int, noun: str) -> str:
    """'1 row' or '2 rows'."""
    return f"{count} {noun}{'' if count == 1 else 's'}"
