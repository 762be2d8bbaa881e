"""INPUT: checks on the options of a run."""

from operator import index
from typing import Any

from refkmodes.errors import InputError, brief, counted

METHODS = ("nfph", "bfph", "random")
MAX_SEED = 2**64 - 1  # the state of SplitMix64


def whole(name: str, value: Any, least: int, most: int | None = None) -> int:
    """An integer of any library, within its bounds."""
    try:
        number = None if isinstance(value, bool) else index(value)
    except TypeError:
        number = None
    if number is None or number < least or (most is not None and number > most):
        bounds = f"of at least {least}" if most is None else f"from {least} to {most}"
        raise InputError(f"{name} must be a whole number {bounds}, not {brief(value)}.")
    return number


def check_enough_rows(k: int, distinct: int) -> None:
    if k > distinct:
        raise InputError(
            f"k is {k}, but the data has only {counted(distinct, 'distinct row')}. "
            f"Choose k of at most {distinct}."
        )


def method_of(init: object) -> str:
    """One of METHODS, or "given" for starting modes."""
    if not isinstance(init, str):
        return "given"
    if init not in METHODS:
        raise InputError(
            f"init must be 'nfph', 'bfph', 'random' or k starting modes, not {brief(init)}."
        )
    return init


def check_agreement(method: str, first: int | None, restarts: int) -> None:
    """Refuse options that contradict each other."""
    if first is not None and method != "bfph":
        raise InputError(f"first sets the first seed of BFPH, so it needs init bfph, not {method}.")
    if restarts > 1 and (method in ("nfph", "given") or first is not None):
        fixed = "a fixed first row" if first is not None else f"{method} seeds"
        raise InputError(
            f"With {fixed} nothing is drawn, so {restarts} restarts would all be the same run. "
            "Restarts need init random, or bfph without first."
        )
