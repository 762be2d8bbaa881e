"""ORDER: which values are one category, how they rank, and their integer codes."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from enum import Enum
from numbers import Complex, Number, Real
from operator import itemgetter
from typing import Any

from refkmodes.errors import InputError, brief


@dataclass(frozen=True)
class Encoded:
    """A table with each value replaced by its rank within its attribute."""

    objects: list[tuple[int, ...]]
    modes: list[tuple[int, ...]]
    domains: list[list[Any]]  # domains[j][code] is the user's own value

    def decode(self, codes: Sequence[int]) -> tuple[Any, ...]:
        return tuple(domain[code] for domain, code in zip(self.domains, codes, strict=True))


def encode(rows: Sequence[Sequence[Any]], modes: Sequence[Sequence[Any]] = ()) -> Encoded:
    """Code rows and modes together, so that a value which only a mode holds has a code too."""
    both = [*rows, *modes]
    domains, coded = [], []
    for j in range(len(both[0])):
        try:
            distinct = dict.fromkeys(map(itemgetter(j), both))
        except TypeError:
            _check_hashable(rows, j, "Row")
            _check_hashable(modes, j, "Mode")
            raise
        missing = [value for value in distinct if is_missing(value)]
        # Every missing marker is one category, and the first one seen speaks for it.
        domain = missing[:1] + _in_order(value for value in distinct if not is_missing(value))
        codes = dict.fromkeys(missing, 0) | {value: code for code, value in enumerate(domain)}
        domains.append(domain)
        coded.append(map(codes.__getitem__, map(itemgetter(j), both)))
    objects = list(zip(*coded, strict=True))
    return Encoded(objects[: len(rows)], objects[len(rows) :], domains)


def is_missing(value: Any) -> bool:
    """None, pandas' NA, and whatever differs from itself: NaN and NaT."""
    return value is None or type(value).__name__ == "NAType" or bool(value != value)


def _in_order(values: Iterable[Any]) -> list[Any]:
    values = list(values)
    try:
        return sorted(values, key=lambda value: _rank(value, compare_others=True))
    except TypeError:
        # The sort is stable, so values that have no order keep that of first appearance.
        return sorted(values, key=lambda value: _rank(value, compare_others=False))


def _rank(value: Any, compare_others: bool) -> tuple[Any, ...]:
    if is_missing(value):
        return (0,)
    if getattr(getattr(value, "dtype", None), "kind", None) in ("b", "i", "u", "f"):
        value = value.item()  # a numpy scalar
    if isinstance(value, Complex) and not isinstance(value, Real):
        return (1, value.real, value.imag)
    if isinstance(value, Number):
        return (1, value, 0)
    if isinstance(value, str):
        return (2, value)
    kind = (3, type(value).__name__, type(value).__module__)
    if isinstance(value, Enum):
        return (*kind, _rank(value.value, compare_others))
    if isinstance(value, tuple | frozenset):
        parts = [_rank(part, compare_others) for part in value]
        return (*kind, parts if isinstance(value, tuple) else sorted(parts))
    return (*kind, value) if compare_others else kind


def _check_hashable(rows: Sequence[Sequence[Any]], j: int, noun: str) -> None:
    for i, row in enumerate(rows):
        try:
            hash(row[j])
        except TypeError:
            raise InputError(
                f"{noun} {i}, attribute {j}: the {type(row[j]).__name__} {brief(row[j])} is "
                "unhashable, so it cannot be a category. Use a string, a number or a tuple."
            ) from None
