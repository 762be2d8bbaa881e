"""Warnings about columns that read without error but may not be what was meant."""

import re
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from itertools import islice

from refkmodes.cli.advise.findings import describe_finding, format_column_list
from refkmodes.cli.advise.lookalikes import find_lookalikes
from refkmodes.cli.read.sheet import Sheet
from refkmodes.cli.spellings import MOST_COMPARED, is_missing_marker, number
from refkmodes.cli.wording import describe_names, quoted_apart
from refkmodes.errors import short_repr

_ENOUGH_VALUES = 8  # with fewer, any column may have as many values as rows by chance
_IDENTIFIER_SHARE = 0.9  # not 1, since real identifiers repeat now and then
_MANY_NUMBERS = 25  # more than a rating scale or the hours of a day have
_MOSTLY = 0.9  # of the values
_SAMPLE = 200  # values that a guess rests on
_WORDS_OF_A_PHRASE = 3
_MOST_COMPARED_IN_ALL = 200_000
_TIME = r"\d{1,2}:\d\d|\d{1,4}([-/.])\d{1,2}\1\d{1,4}|\d{1,2}[- ][A-Za-z]{3,9}[- ,]+\d{2,4}"
_INDEX = "a row index"


def column_warnings(
    sheet: Sheet, used: Mapping[int, Sequence[str]], attributes: Sequence[int]
) -> Iterator[str]:
    """One for each kind of doubt, with its columns. Only `attributes` are advised to go."""
    twins: dict[tuple[str, str], dict[int, tuple[str, str]]] = defaultdict(dict)
    unsuited: dict[str, dict[int, str]] = defaultdict(dict)
    room = max(min(MOST_COMPARED, _MOST_COMPARED_IN_ALL // len(used)), _ENOUGH_VALUES)
    may_go = set() if sheet.is_spaced else set(attributes)
    for j, column in used.items():
        values = dict.fromkeys(column)
        for likeness, pair in find_lookalikes(list(islice(values, room))).items():
            advice = "If they are one value, spell them alike in the file"
            if likeness.merge_flag:
                advice = f"To merge them, pass {likeness.merge_flag}"
            twins[likeness.description, advice][j] = pair
        if j in may_go and (found := _not_categorical(sheet, j, column, list(values))):
            unsuited[found[0]][j] = found[1]

    renamed = [j for j in sheet.renamed if j in may_go and j not in unsuited.get(_INDEX, ())]
    if renamed:
        yield (
            f"{sheet.name}, line {sheet.outline.first.line}: empty or repeated column names "
            f"became {describe_names([sheet.columns[j] for j in renamed])}."
        )
    for (remark, advice), pairs in twins.items():
        j = next(iter(pairs))
        a, b = (
            f"{text} (line {sheet.body.lines[used[j].index(value)]})"
            for value, text in zip(pairs[j], quoted_apart(pairs[j]), strict=True)
        )
        yield f"{in_columns(sheet, list(pairs), f'{a} and {b} {remark}')} {advice}."
    some_stay = sum(map(len, unsuited.values())) < len(attributes)
    for kind, counts in unsuited.items():
        finding = (
            f"{next(iter(counts.values()))} look like {kind}, and k-modes only matches equal values"
        )
        them = "it" if len(counts) == 1 else "them"
        advice = f" To leave {them} out, pass --ignore {format_column_list(sheet, list(counts))}."
        yield in_columns(sheet, list(counts), finding) + advice * some_stay


in_columns = describe_finding  # TRANSITION


def _not_categorical(
    sheet: Sheet, j: int, column: Sequence[str], distinct: Sequence[str]
) -> tuple[str, str] | None:
    """What the column looks like instead, and the counts that suggest it."""
    if j == 0 and 0 in sheet.renamed and 1 < len(distinct) == len(column):
        return _INDEX, f"no name and {len(distinct)} different values in as many rows"
    if len(distinct) < _ENOUGH_VALUES:
        return None
    markers = [value for value in distinct if len(value) < 5 and is_missing_marker(value)]
    filled, count = len(column) - sum(map(column.count, markers)), len(distinct) - len(markers)
    sample = [value for value in distinct[:_SAMPLE] if not is_missing_marker(value)]
    kind = _kind(sample, count, filled, len(column)) if count >= _ENOUGH_VALUES else None
    cells = "rows" if filled == len(column) else "filled cells"
    return None if kind is None else (kind, f"{count} different values in {filled} {cells}")


def _kind(sample: Sequence[str], count: int, filled: int, n: int) -> str | None:
    numbers = [text for text in map(number, sample) if text is not None]
    all_differ, most_differ = count >= _IDENTIFIER_SHARE * filled, 2 * count > filled
    if len(numbers) >= _MOSTLY * len(sample):
        fractions = any("." in text for text in numbers)
        if all_differ and not fractions:
            return "an identifier"
        return (
            "a continuous measure"
            if count >= _MANY_NUMBERS or (fractions and most_differ)
            else None
        )
    if sum(_is_time(value) for value in sample) >= _MOSTLY * len(sample):
        return "dates or times" if count >= _MANY_NUMBERS or most_differ else None
    wordy = 2 * sum(len(value.split()) >= _WORDS_OF_A_PHRASE for value in sample) > len(sample)
    if most_differ and (wordy or 2 * filled < n):  # few people fill in an "Other" box
        return "free text"
    return "an identifier" if all_differ else None


def _is_time(value: str) -> bool:
    return len(value) < 45 and re.search(_TIME, value) is not None
