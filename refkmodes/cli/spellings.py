"""Different spellings of what may be one value: finding them, and merging them on request."""

import re
from collections import Counter
from collections.abc import Callable, Hashable, Iterable, Iterator, Sequence
from itertools import combinations
from typing import NamedTuple
from unicodedata import category, normalize

# "none" and "-" are left out: they are real answers too often.
MISSING_MARKERS = frozenset({"", "?", "na", "n/a", "n.a.", "#n/a", "<na>", "nan", "null"})
MOST_COMPARED = 20_000  # values of one column, to look for lookalikes among
_MONTHS = ("jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec")


class Merges(NamedTuple):
    case: bool = False
    missing: bool = False

    def key(self, value: str) -> str:
        """Equal for the values that become one."""
        if self.missing and is_missing_marker(value):
            return ""
        return value.casefold() if self.case else value


def merged(column: list[str], merges: Merges, known: Iterable[str] = ()) -> list[str]:
    """Respell each value as its `known` twin, or else as its commonest one."""
    if not any(merges):
        return column
    counts = Counter(column)
    spelling: dict[str, str] = {}
    for value in (*known, *sorted(counts, key=lambda value: (-counts[value], value))):
        spelling.setdefault(merges.key(value), value)
    respelt = {value: spelling[merges.key(value)] for value in counts}
    return [respelt[value] for value in column]


def lookalikes(values: Sequence[str]) -> Iterator[tuple[str, str, str, str]]:
    """For each kind of near miss among distinct values: the first pair, what it is, and advice."""
    markers = [value for value in values if is_missing_marker(value)]
    if len(markers) > 1:
        yield markers[0], markers[1], "may both mean missing", "To merge them, pass --merge-missing"
    rest = [value for value in values if not is_missing_marker(value)]
    mend = "If they are one value, spell them alike in the file"
    told = set()
    for key, differ, remark, advice in (
        (str.casefold, _always, "differ only by case", "To merge them, pass --merge-case"),
        (number, _always, "are the same number", mend),
        (_date_key, _same_date, "may be the same date", mend),
        (_plain, _not_just_case, "differ only in spacing, width or a full stop", mend),
    ):
        pair = next((pair for pair in _twins(rest, key) if differ(*pair)), None)
        if pair is not None and pair not in told:
            told.add(pair)
            yield *pair, remark, advice


def all_numbers(values: Iterable[str]) -> bool:
    """There is at least one number, and nothing else but missing markers."""
    numbers = (number(value) is not None for value in values if not is_missing_marker(value))
    return next(numbers, False) and all(numbers)


def is_missing_marker(value: str) -> bool:
    return value.casefold() in MISSING_MARKERS


def number(value: str) -> str | None:
    """One spelling for each number, however it was typed. None if the value is no number."""
    if len(value) > 40 or not any(map(str.isdigit, value)):
        return None
    text = normalize("NFKC", value).replace("−", "-")
    if grouped := re.fullmatch(r"[+-]?[1-9]\d{0,2}([,. '])\d{3}(?:\1\d{3})*([.,]\d+)?", text):
        # A single point, as in 1.234, is taken for a decimal point.
        is_decimal = grouped[1] == "." and text.count(".") == 1 and not grouped[2]
        text = text if is_decimal else text.replace(grouped[1], "")
    text = text.replace(",", ".")
    if text.isdecimal():
        return str(int(text))  # exact, since long identifiers would collide as floats
    if not re.fullmatch(r"[+-]?(\d+\.?\d*|\.\d+)([eE][+-]?\d{1,2})?", text):
        return None
    size = float(text)
    return str(int(size)) if size.is_integer() else repr(size)


def _twins(values: Sequence[str], key: Callable[[str], Hashable]) -> Iterator[tuple[str, str]]:
    groups: dict[Hashable, list[str]] = {}
    for value in values:
        groups.setdefault(key(value), []).append(value)
    groups.pop(None, None)
    for group in groups.values():
        yield from combinations(group[:20], 2)


def _always(a: str, b: str) -> bool:
    return True


def _not_just_case(a: str, b: str) -> bool:
    return a.casefold() != b.casefold()


def _plain(value: str) -> str:
    if not value.isascii():
        value = "".join(c for c in normalize("NFKC", value) if category(c) != "Cf")
    return " ".join(value.casefold().split()).removesuffix(".")


def _date_parts(value: str) -> list[int]:
    if not 6 <= len(value) <= 30 or not any(map(str.isdigit, value)):
        return []
    found = re.fullmatch(
        r"(\w+)[-/. ]+(\w+)[-/., ]+(\d{1,4})(?:[ t]00:00(?::00)?)?", value.casefold(), re.ASCII
    )
    parts = [
        int(part) if part.isdecimal() else _MONTHS.index(part[:3]) + 1
        for part in (found.groups() if found else ())
        if part.isdecimal() or part[:3] in _MONTHS
    ]
    if len(parts) < 3:
        return []
    if max(parts) < 100 and "/" in value:  # a year in two digits, as in 1/31/24
        parts[2] += 2000
    return parts if 1000 <= max(parts) < 3000 and sorted(parts)[1] <= 31 else []


def _date_key(value: str) -> tuple[int, ...] | None:
    return tuple(sorted(_date_parts(value))) or None


def _same_date(a: str, b: str) -> bool:
    """In one format, 01/02 and 02/01 are two dates. Across formats they may be one."""
    one_format = re.sub(r"\d+", "0", a) == re.sub(r"\d+", "0", b)
    return not one_format or _date_parts(a) == _date_parts(b)
