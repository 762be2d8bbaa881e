"""The error for bad input, the warning for doubtful input, and the wording that they share."""

import sys
import warnings
from reprlib import Repr

_MAX_QUOTED_LENGTH = 60  # characters; a message with one such value still fits on two lines


class _Shortener(Repr):
    def repr_int(self, x: int, level: int) -> str:
        try:
            repr(x)
        except ValueError:  # Python refuses to write out an integer of thousands of digits.
            return f"<an integer of {x.bit_length():,} bits>"
        return super().repr_int(x, level)


_SHORTENER = _Shortener()
_SHORTENER.maxstring = _MAX_QUOTED_LENGTH
_SHORTENER.maxother = _MAX_QUOTED_LENGTH


class InputError(ValueError):
    """Raised for bad data or options. It is a kind of ValueError.

    Attributes:
        args: One message, which names the cause and, where there is one, the row or column.

    Example:
        >>> from refkmodes import InputError, cluster
        >>> try:
        ...     cluster([["tea", "cash"], ["cola"]], 2)
        ... except InputError as error:
        ...     print(error)
        Row 1 has 1 value, but row 0 has 2. Use None for a missing value.
    """


def warn(message: str) -> None:
    """Issue a UserWarning that points at the line from which this package was called."""
    # For `warnings.warn`, level 1 is this function, level 2 is its caller, and so on.
    frame = sys._getframe()
    stack_level = 1
    while frame.f_back is not None:  # `f_back` is the frame of the caller
        module_name = frame.f_globals.get("__name__", "")
        if not module_name.startswith("refkmodes."):
            break
        frame = frame.f_back
        stack_level += 1
    warnings.warn(message, stacklevel=stack_level)


def short_repr(value: object) -> str:
    """Return `repr(value)` for use in a message, shortened with "..." if it is long."""
    return _SHORTENER.repr(value)


def pluralize(count: int, noun: str) -> str:
    """Return the count followed by the noun, as in "1 row" or "2 rows"."""
    if count == 1:
        return f"1 {noun}"
    return f"{short_repr(int(count))} {noun}s"  # A count may come from the user, and be huge.
