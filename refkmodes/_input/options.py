"""INPUT: checks on single options."""

from operator import index
from typing import Any, Literal, TypeAlias

from refkmodes.errors import InputError, pluralize, short_repr

Method: TypeAlias = Literal["nfph", "bfph", "random", "cao", "huang"]
METHODS = ("nfph", "bfph", "random", "cao", "huang")
RANDOMIZED_METHODS = ("bfph", "random", "huang")  # the methods that a seed changes
MAX_SEED = 2**64 - 1  # the state of SplitMix64


def check_integer(name: str, value: Any, minimum: int, maximum: int | None = None) -> int:
    """An integer of any library, within its bounds."""
    try:
        number = None if isinstance(value, bool) else index(value)
    except TypeError:
        number = None
    if number is None or number < minimum or (maximum is not None and number > maximum):
        bounds = f"of at least {minimum}" if maximum is None else f"from {minimum} to {maximum}"
        raise InputError(f"{name} must be a whole number {bounds}, not {short_repr(value)}.")
    return number


def check_enough_rows(k: int, distinct: int) -> None:
    if k > distinct:
        raise InputError(
            f"k is {k}, but the data has only {pluralize(distinct, 'distinct row')}. "
            f"Choose k of at most {distinct}."
        )


def seeding_method(init: object) -> str:
    """One of METHODS, or "given" for starting modes."""
    if not isinstance(init, str):
        return "given"
    if init.lower() not in METHODS:
        names = ", ".join(map(repr, METHODS))
        raise InputError(f"init must be {names} or k starting modes, not {short_repr(init)}.")
    return init.lower()
