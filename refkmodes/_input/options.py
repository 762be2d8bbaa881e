"""Checks on single options, such as k and the seeding method (the spec's INPUT clause)."""

import operator
from typing import Any, Literal, TypeAlias

from refkmodes.errors import InputError, pluralize, short_repr

Method: TypeAlias = Literal["nfph", "bfph", "random", "cao", "huang"]
METHODS = ("nfph", "bfph", "random", "cao", "huang")
RANDOMIZED_METHODS = ("bfph", "random", "huang")  # those whose result depends on the random seed
MAX_SEED = 2**64 - 1  # the random number generator, SplitMix64, has 64 bits of state


def check_integer(name: str, value: Any, minimum: int, maximum: int | None = None) -> int:
    """Return `value` as a plain int, or raise InputError unless it is an integer within bounds.

    `name` is what the message calls the option. Both bounds are inclusive. The integers of
    other libraries, such as numpy, are accepted; `True`, `2.0` and `"2"` are not.
    """
    if is_integer(value):
        number = operator.index(value)
        if minimum <= number and (maximum is None or number <= maximum):
            return number
    bounds = f"of at least {minimum}" if maximum is None else f"from {minimum} to {maximum}"
    raise InputError(f"{name} must be a whole number {bounds}, not {short_repr(value)}.")


def is_integer(value: Any) -> bool:
    """Return whether `value` is an integer of any library, and not a bool."""
    try:
        operator.index(value)
    except TypeError:
        return False
    return not isinstance(value, bool)


def check_flag(name: str, value: Any) -> bool:
    """Return the truth value of an option, or raise InputError if, like an array, it has none."""
    try:
        return bool(value)
    except (TypeError, ValueError):
        raise InputError(f"{name} must be true or false, not {short_repr(value)}.") from None


def check_enough_rows(k: int, distinct_row_count: int) -> None:
    """Raise InputError if the data has fewer distinct rows than the k clusters asked for."""
    if k > distinct_row_count:
        raise InputError(
            f"k is {short_repr(k)}, but the data has only "
            f"{pluralize(distinct_row_count, 'distinct row')}. "
            f"Choose k of at most {distinct_row_count}."
        )


def seeding_method(init: object) -> str:
    """Return the seeding method that the caller's `init` argument asks for.

    Text must name one of METHODS, in any letter case. Anything else is taken to be a table of
    starting modes, for which the method is "given".
    """
    if not isinstance(init, str):
        return "given"
    method = init.lower()
    if method not in METHODS:
        choices = ", ".join(map(repr, METHODS))
        raise InputError(f"init must be {choices} or k starting modes, not {short_repr(init)}.")
    return method
