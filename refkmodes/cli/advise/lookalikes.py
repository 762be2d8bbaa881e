"""Find values of one column that differ as text but probably mean the same, as Yes and yes do.
A *likeness* is a way in which two values resemble each other, such as differing only by case. A
`Finding` is a warning, with any *remedies*: flags to suggest, such as --merge-case.
"""

import re
from collections import defaultdict
from collections.abc import Callable, Collection, Hashable, Iterator, Mapping, Sequence
from itertools import combinations
from typing import NamedTuple
from unicodedata import category, normalize

from refkmodes.cli.advise.findings import Finding, describe_finding
from refkmodes.cli.read.sheet import Sheet
from refkmodes.cli.spellings import MAX_COMPARED_VALUES, Merges, canonical_number, is_missing_marker
from refkmodes.cli.wording import quote_distinctly

_MAX_COMPARED_IN_ALL = 200_000  # values of all columns together, which bounds the time
_MIN_COMPARED = 8  # values of each column, however wide the file is
_MAX_GROUP_SIZE = 20  # the values of a group are compared in pairs, which takes quadratic time
_MONTHS = ("jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec")
_DATE = r"(\w+)[-/. ]+(\w+)[-/., ]+(\d{1,4})(?:[ t]00:00(?::00)?)?"
_PLAUSIBLE_YEARS = range(1000, 3000)
_DATE_LENGTHS = range(6, 31)  # from "1/2/24" to "september 30, 2024 00:00:00"


class Likeness(NamedTuple):
    """A way in which two values can be alike."""

    description: str  # completes the sentence "'Yes' and 'yes' ..."
    merge_flag: str | None = None  # the flag that makes them one value, if there is one


BOTH_MISSING = Likeness("may both mean missing", "--merge-missing")
SAME_BUT_FOR_CASE = Likeness("differ only by case", "--merge-case")
SAME_NUMBER = Likeness("are the same number")
SAME_DATE = Likeness("may be the same date")
SAME_BUT_FOR_SPACING = Likeness("differ only in spacing, width or a full stop")


def lookalike_findings(
    sheet: Sheet, values_by_column: Mapping[int, Sequence[str]], merges: Merges
) -> list[Finding]:
    """Return one finding for each likeness, which names all the columns that show it.

    `values_by_column` has each column's distinct values, by column index. Values that the user
    already `merges`, as with --merge-case, are not reported.
    """
    max_values = _limit_values_per_column(column_count=len(sheet.column_names))
    # examples[likeness][column_index] is a pair of that column's values, such as ("Yes", "yes").
    examples: dict[Likeness, dict[int, tuple[str, str]]] = defaultdict(dict)
    for column_index, values in values_by_column.items():
        first_spellings: dict[str, str] = {}  # one for each group of merged values
        for value in values[:max_values]:
            first_spellings.setdefault(merges.key(value), value)
        for likeness, pair in _find_lookalikes(first_spellings.values()).items():
            examples[likeness][column_index] = pair
    return [_warn_of_likeness(sheet, likeness, pairs) for likeness, pairs in examples.items()]


def _limit_values_per_column(column_count: int) -> int:
    """Return how many values of each column to compare. To bound the time, wide files get fewer."""
    return min(max(_MAX_COMPARED_IN_ALL // column_count, _MIN_COMPARED), MAX_COMPARED_VALUES)


def _warn_of_likeness(
    sheet: Sheet, likeness: Likeness, pair_by_column: Mapping[int, tuple[str, str]]
) -> Finding:
    """Return the finding that some columns have two values which are alike in the same way.

    `pair_by_column` has an example for each column index, such as {0: ("Yes", "yes")}. The text is
    "t.csv, column 'a': 'Yes' (line 2) and 'yes' (line 5) differ only by case. Likewise 'b'."
    The remedy is the flag that merges the two values. Without such a flag, the user must edit them.
    """
    column_index, pair = next(iter(pair_by_column.items()))  # only the first column is quoted
    first, second = quote_distinctly(pair)
    first_line, second_line = (_find_line(sheet, column_index, value) for value in pair)
    example = f"{first} (line {first_line}) and {second} (line {second_line})"
    text = describe_finding(sheet, list(pair_by_column), f"{example} {likeness.description}")
    if likeness.merge_flag is None:
        return Finding(f"{text} If they are one value, spell them alike in the file.")
    return Finding(text, remedies=[(likeness.merge_flag,)], remedy_lead_in="To merge them")


def _find_line(sheet: Sheet, column_index: int, value: str) -> int:
    """Return the first line on which a column has this value, or else lists it as an option."""
    cells = sheet.column_values[column_index]
    if value in cells:
        return sheet.line_numbers[cells.index(value)]
    return next(line for line, cell in zip(sheet.line_numbers, cells, strict=True) if value in cell)


def _find_lookalikes(distinct_values: Collection[str]) -> dict[Likeness, tuple[str, str]]:
    """Return, for each way in which some of these values are alike, the first such pair.

        BOTH_MISSING            "" and "NA"
        SAME_BUT_FOR_CASE       "Yes" and "yes"
        SAME_NUMBER             "1" and "1.0"
        SAME_DATE               "2024-01-31" and "31/1/2024"
        SAME_BUT_FOR_SPACING    "New York" and "New  York."

    No pair is returned twice. "1E3" and "1e3" differ only by case and are also the same number,
    but they are an example only of the likeness that is listed first.
    """
    markers = [value for value in distinct_values if is_missing_marker(value)]
    values = [value for value in distinct_values if not is_missing_marker(value)]
    same_date_parts = _pairs_with_equal_key(values, key=_sorted_date_parts)
    same_folded_text = _pairs_with_equal_key(values, key=_fold_case_and_spacing)
    pairs_by_likeness: dict[Likeness, Iterator[tuple[str, str]]] = {
        BOTH_MISSING: combinations(markers, 2),
        SAME_BUT_FOR_CASE: _pairs_with_equal_key(values, key=str.casefold),
        SAME_NUMBER: _pairs_with_equal_key(values, key=canonical_number),
        SAME_DATE: filter(_may_be_one_date, same_date_parts),
        SAME_BUT_FOR_SPACING: filter(_differ_by_more_than_case, same_folded_text),
    }
    lookalikes: dict[Likeness, tuple[str, str]] = {}
    for likeness, pairs in pairs_by_likeness.items():
        unused_pairs = (pair for pair in pairs if pair not in lookalikes.values())
        if first_pair := next(unused_pairs, None):
            lookalikes[likeness] = first_pair
    return lookalikes


def _differ_by_more_than_case(pair: tuple[str, str]) -> bool:
    first, second = pair
    return first.casefold() != second.casefold()


def _pairs_with_equal_key(
    values: Sequence[str], key: Callable[[str], Hashable]
) -> Iterator[tuple[str, str]]:
    """Yield pairs of values that have the same key. A value whose key is None is in no pair.

    >>> list(_pairs_with_equal_key(["Yes", "no", "yes"], key=str.casefold))
    [('Yes', 'yes')]

    To bound the time, only the first _MAX_GROUP_SIZE values with each key are paired.
    """
    groups: dict[Hashable, list[str]] = defaultdict(list)
    for value in values:
        groups[key(value)].append(value)
    groups.pop(None, None)
    for group in groups.values():
        if len(group) > 1:
            yield from combinations(group[:_MAX_GROUP_SIZE], 2)


def _fold_case_and_spacing(value: str) -> str:
    """Remove what a reader overlooks, so that "Ｎew  York." becomes "new york".

    That is letter case, character width, invisible characters, extra spaces and a final stop.
    """
    if not value.isascii():
        characters = normalize("NFKC", value)
        value = "".join(character for character in characters if category(character) != "Cf")
    return " ".join(value.casefold().split()).removesuffix(".").rstrip()


def _date_parts(value: str) -> list[int]:
    """Return the three numbers of a date in their written order, or [] if it is no date.

    >>> [_date_parts(value) for value in ["2024-01-31", "31 Jan 2024", "1/31/24", "1.2.24"]]
    [[2024, 1, 31], [31, 1, 2024], [1, 31, 2024], []]

    A four-digit year may stand anywhere. A two-digit year is taken to come last, and counts only
    after slashes, since 1.2.24 may be a version number. Day and month are not told apart, so
    31/31/2024 passes too, which at worst causes a needless warning.
    """
    parts = _split_into_three_numbers(value)
    if not parts:
        return []
    has_two_digit_year = max(parts) < 100
    if has_two_digit_year:
        if "/" not in value:
            return []
        parts[-1] += 2000
    *day_and_month, year = sorted(parts)
    is_plausible = max(day_and_month) <= 31 and year in _PLAUSIBLE_YEARS
    return parts if is_plausible else []


def _split_into_three_numbers(value: str) -> list[int]:
    """Return the numbers of a text that is shaped like a date, or [] for any other text.

    The name of a month counts as its number, so "31 Jan 24" gives [31, 1, 24].
    """
    if len(value) not in _DATE_LENGTHS or not any(map(str.isdigit, value)):
        return []
    match = re.fullmatch(_DATE, value.casefold(), re.ASCII)
    if match is None:
        return []
    numbers = []
    for word in match.groups():
        if word.isdecimal():
            numbers.append(int(word))
        elif word[:3] in _MONTHS:
            numbers.append(_MONTHS.index(word[:3]) + 1)
        else:
            return []
    return numbers


def _sorted_date_parts(value: str) -> tuple[int, ...] | None:
    """Return a key that is the same for a date in any order of day, month and year, or None."""
    return tuple(sorted(_date_parts(value))) or None


def _may_be_one_date(pair: tuple[str, str]) -> bool:
    """Tell whether two dates, made of the same three numbers in some order, may be the same day.

    Dates in the same format are taken to have day, month and year in the same order, so their
    numbers must match one by one. Dates in different formats may always be the same day.

    >>> _may_be_one_date(("1/2/2024", "01/02/2024")), _may_be_one_date(("1/2/2024", "2/1/2024"))
    (True, False)
    >>> _may_be_one_date(("2 Jan 2024", "1/2/2024"))  # "Jan" counts as the number 1
    True
    """
    first, second = pair
    # The format is all but the digits: the two slashes of "1/2/2024", or " Jan " in "2 Jan 2024".
    have_same_format = re.split(r"\d+", first) == re.split(r"\d+", second)
    if have_same_format:
        return _date_parts(first) == _date_parts(second)  # "1/2/2024" has the parts [1, 2, 2024]
    return True
