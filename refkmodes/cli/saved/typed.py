"""Match the typed values of JSON to the way that a CSV column spells them."""

from collections.abc import Callable, Sequence
from contextlib import suppress
from decimal import Decimal, InvalidOperation
from functools import cache
from typing import Any

from refkmodes.cli.prepare.selection import PreparedTable
from refkmodes.cli.records import normalize_cell
from refkmodes.cli.spellings import is_missing_marker, number
from refkmodes.cli.wording import quoted_apart
from refkmodes.errors import InputError, short_repr

_TRUTH = {True: ("true", "t", "1"), False: ("false", "f", "0")}  # the likeliest first


def speller(data: PreparedTable) -> Callable[[Sequence[Any]], list[str]]:
    """A function from a mode's values to the cells that they stand for."""

    @cache
    def cells_of(j: int) -> list[str]:
        return list(dict.fromkeys(data.cells[j]))

    @cache
    def spelt(j: int, value: Any, kind: str) -> str:  # the kind keeps True apart from 1
        if isinstance(value, str):
            return normalize_cell(value)
        for stands_for in _readings(value):
            found = list(filter(stands_for, cells_of(j)))
            if len(found) > 1:
                raise InputError(_ambiguity(data, j, value, found))
            if found:
                return found[0]
        return (
            ""
            if value is None
            else str(int(value) if kind == "float" and value.is_integer() else value)
        )

    def spell(z: Sequence[Any]) -> list[str]:
        values = (None if a != a else a for a in z)
        return [spelt(j, a, type(a).__name__) for j, a in enumerate(values)]

    return spell


def _readings(value: Any) -> list[Callable[[str], bool]]:
    """Tests for the cells that the value may stand for. The first that any cell meets counts."""
    if value is None:  # few readers take "?" or "None" for missing unless they are told to
        return [lambda cell: is_missing_marker(cell) and cell != "?", "None".__eq__, "?".__eq__]
    if isinstance(value, bool):
        return [_in_any_case(word) for word in _TRUTH[value]]
    parse = Decimal if isinstance(value, int) else float  # long whole numbers collide as floats
    return [
        lambda cell: _parsed(parse, cell) == value,
        lambda cell: _parsed(parse, number(cell) or "") == value,  # as in 1,5 or 1 000
    ]


def _in_any_case(word: str) -> Callable[[str], bool]:
    return lambda cell: cell.casefold() == word


def _parsed(parse: Callable[[str], Any], cell: str) -> Any:
    with suppress(ValueError, InvalidOperation):
        if "_" not in cell and (parsed := parse(cell)) == parsed:
            return parsed
    return None


def _ambiguity(data: PreparedTable, j: int, value: Any, cells: Sequence[str]) -> str:
    a, b = quoted_apart(cells[:2])
    advice = "Give the value as text in the result, or spell the two alike in the file."
    if value is None or isinstance(value, bool):
        advice = f"If they are one value, pass --merge-{'missing' if value is None else 'case'}."
    return (
        f"the value {'null' if value is None else short_repr(value)} is ambiguous: column "
        f"{short_repr(data.columns[j])} of {data.sheet.name} has both {a} and {b}. {advice}"
    )
