"""Different spellings of one value: missing markers, letter case and numbers."""

import re
from collections import Counter
from collections.abc import Iterable
from typing import NamedTuple
from unicodedata import normalize

# "none" and "-" are left out: they are real answers too often.
MISSING_MARKERS = frozenset({"", "?", "na", "n/a", "n.a.", "#n/a", "<na>", "nan", "null"})

# Spellings are compared among this many distinct values of a column, which bounds the time.
MAX_COMPARED_VALUES = 20_000

_MAX_NUMBER_LENGTH = 40  # longer runs of digits are codes
# Groups of three digits with one separator, as in 1,234,567.5 and 1.234,5 and 1 234 and 1'234.
_NUMBER_WITH_THOUSANDS = (
    r"[+-]?[1-9]\d{0,2}(?P<separator>[,. '])\d{3}(?:(?P=separator)\d{3})*(?:[.,]\d+)?"
)
_FLOAT = r"[+-]?(\d+\.?\d*|\.\d+)([eE][+-]?\d{1,2})?"


class Merges(NamedTuple):
    """Which spellings count as one value: the flags --merge-case and --merge-missing."""

    case: bool = False
    missing: bool = False

    def key(self, value: str) -> str:
        """Return a text that is equal for exactly the values that are merged with each other."""
        if self.missing and is_missing_marker(value):
            return ""
        if self.case:
            return value.casefold()
        return value


def merge_spellings(cells: list[str], merges: Merges, preferred: Iterable[str] = ()) -> list[str]:
    """Return the cells with one spelling for each group of values that `merges` makes one.

    A group takes its first spelling in `preferred`, or else its commonest spelling in `cells`.
    With merged case, ["YES", "yes", "yes"] becomes ["yes", "yes", "yes"].
    """
    if not merges.case and not merges.missing:
        return cells
    counts = Counter(cells)
    commonest_first = sorted(counts, key=lambda value: (-counts[value], value))
    spelling_by_key: dict[str, str] = {}
    for value in [*preferred, *commonest_first]:
        spelling_by_key.setdefault(merges.key(value), value)
    replacements = {value: spelling_by_key[merges.key(value)] for value in counts}
    return [replacements[cell] for cell in cells]


def is_missing_marker(value: str) -> bool:
    """Tell whether a cell is empty, or a word such as NA or null in any letter case."""
    return value.casefold() in MISSING_MARKERS


def are_all_numbers(values: Iterable[str]) -> bool:
    """Tell whether there is at least one number, and nothing else but missing markers."""
    has_number = False
    for value in values:
        if is_missing_marker(value):
            continue
        if canonical_number(value) is None:
            return False
        has_number = True
    return has_number


def canonical_number(value: str) -> str | None:
    """Return one spelling for all ways to write a cell's number, or None if the cell is no number.

    An integer that is written in full stays exact. Any other number is rounded to a float.

    >>> canonical_number("1,234.50"), canonical_number("1.234,5")
    ('1234.5', '1234.5')
    >>> canonical_number("100.0"), canonical_number("1e2")
    ('100', '100')
    >>> canonical_number("1,234"), canonical_number("1.234")  # ambiguous, so read as in English
    ('1234', '1.234')
    """
    if len(value) > _MAX_NUMBER_LENGTH or not any(map(str.isdigit, value)):
        return None
    text = _to_python_notation(value)
    if integer := re.fullmatch(r"(?P<digits>[+-]?\d+)(\.0*)?", text):  # such as 100 or 100.0
        return str(int(integer["digits"]))  # a float would round a long identifier
    if not re.fullmatch(_FLOAT, text):  # it allows two digits of exponent, so nothing overflows
        return None
    number = float(text)
    return str(int(number)) if number.is_integer() else repr(number)


def _to_python_notation(value: str) -> str:
    """Remove a number's thousands separators, and turn a decimal comma into a point.

    A thousands separator is a comma, point, space or apostrophe between groups of three digits.
    The result is not checked, so other text may come back with points in place of its commas.

    >>> [_to_python_notation(value) for value in ["1.234,5", "1 234 567", "1,5", "1,234", "1.234"]]
    ['1234.5', '1234567', '1.5', '1234', '1.234']
    """
    text = normalize("NFKC", value).replace("−", "-")  # for full-width digits and typographic minus
    with_thousands = re.fullmatch(_NUMBER_WITH_THOUSANDS, text)
    if with_thousands and not re.fullmatch(_FLOAT, text):  # "1.234" is a float as it stands
        text = text.replace(with_thousands["separator"], "")
    return text.replace(",", ".")
