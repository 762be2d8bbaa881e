"""ORDER: which values are one category, how they rank, and their integer codes."""

from array import array
from collections import defaultdict
from collections.abc import Hashable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from enum import Enum
from itertools import count
from numbers import Complex, Number, Real
from operator import getitem, itemgetter
from typing import Any

from refkmodes._input.times import FineTime, comparable
from refkmodes.errors import InputError, short_repr

_BYTES = bytes(range(256))


@dataclass(frozen=True)
class EncodedTable(Sequence[tuple[int, ...]]):
    """A table with each value replaced by its rank within its attribute. Its items are the rows."""

    column_codes: list[Sequence[int]]  # `bytes` wherever the codes fit, which the engine relies on
    modes: list[tuple[int, ...]]
    domains: list[list[Any]]  # domains[j][code] is the user's own value

    @property
    def columns(self) -> list[Sequence[int]]:  # TRANSITION
        return self.column_codes

    def __len__(self) -> int:
        return len(self.column_codes[0])

    def __getitem__(self, i: Any) -> Any:
        return tuple([column[i] for column in self.column_codes])

    def __iter__(self) -> Iterator[tuple[int, ...]]:
        return zip(*self.column_codes, strict=True)

    def decode(self, codes: Sequence[int]) -> tuple[Any, ...]:
        return tuple(map(getitem, self.domains, codes))


def count_distinct(rows: Iterable[Hashable], limit: int) -> int:
    """The number of distinct rows, counted no further than is enough."""
    seen = set()
    for x in rows:
        seen.add(x)
        if len(seen) >= limit:
            break
    return len(seen)


def encode(
    column_values: Sequence[Sequence[Any]], modes: Sequence[Sequence[Any]] = ()
) -> EncodedTable:
    """Code columns and modes together, so that a value which only a mode holds has a code too."""
    columns, coded_modes, domains = [], [], []
    for j, column in enumerate(column_values):
        in_modes = [z[j] for z in modes]
        try:
            places, place_of = _first_places(column)
            domain, code_of = _ranked([*place_of, *in_modes])
        except TypeError:
            _check_hashable(column, j, "Row")
            _check_hashable(in_modes, j, "Mode")
            raise
        codes = list(map(code_of.__getitem__, place_of))
        if isinstance(places, bytes) and len(domain) <= len(_BYTES):
            coded: Sequence[int] = places.translate(
                bytes.maketrans(bytes(place_of.values()), bytes(codes))
            )
        else:
            recode = dict(zip(place_of.values(), codes, strict=True)) if places is column else codes
            # Many values may be few categories, as NaNs are, so the domain decides the width.
            ranks = map(recode.__getitem__, places)
            coded = bytes(ranks) if len(domain) <= len(_BYTES) else array("I", ranks)
        columns.append(coded)
        coded_modes.append(map(code_of.__getitem__, in_modes))
        domains.append(domain)
    return EncodedTable(columns, list(zip(*coded_modes, strict=True)), domains)


def _first_places(column: Sequence[Any]) -> tuple[Sequence[int], dict[Any, int]]:
    """A provisional number for each distinct value, and the column in those numbers."""
    if isinstance(column, bytes):
        present = _BYTES.translate(None, _BYTES.translate(None, column))
        return column, dict(zip(present, present, strict=True))
    place_of: dict[Any, int] = defaultdict(count().__next__)
    # One call looks up every cell, which is the quickest pass that Python has.
    places = itemgetter(*column)(place_of) if len(column) > 1 else [place_of[a] for a in column]
    return bytes(bytearray(places)) if len(place_of) <= len(_BYTES) else places, place_of


def _ranked(values: list[Any]) -> tuple[list[Any], dict[Any, int]]:
    """The categories in order, each under its first value, and the rank of every value."""
    distinct = dict.fromkeys(values)
    if set(map(type, distinct)) in ({str}, {int}):
        domain = sorted(distinct)
        return domain, dict(zip(domain, count(), strict=False))
    categories = {value: category(value) for value in distinct}
    speakers: dict[Hashable, Any] = {}
    for value, kind in categories.items():
        speakers.setdefault(kind, value)
    domain = _in_order(speakers.values())
    ranks = {categories[value]: rank for rank, value in enumerate(domain)}
    return domain, {value: ranks[kind] for value, kind in categories.items()}


def category(value: Any) -> Any:
    """Equal for the values that are one category, as all the missing markers are."""
    return None if is_missing(value) else comparable(value)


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
    if isinstance(value, FineTime):
        return (*_rank(value.coarse, compare_others), value.nanoseconds)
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


def _check_hashable(values: Sequence[Any], j: int, noun: str) -> None:
    for i, value in enumerate(values):
        try:
            hash(value)
        except TypeError:
            raise InputError(
                f"{noun} {i}, attribute {j}: the {type(value).__name__} {short_repr(value)} is "
                "unhashable, so it cannot be a category. Use a string, a number or a tuple."
            ) from None
