"""Warnings about data that reads without error but may not be what was meant."""

import re
from collections import Counter
from collections.abc import Iterator, Mapping, Sequence

from refkmodes.errors import brief
from refkmodes.files.records import Record
from refkmodes.files.sheet import Sheet
from refkmodes.files.spellings import is_marker, lookalikes, number

Counts = Sequence[Counter[str]]  # for each column of the sheet

# Below this many rows, any column may have as many values as rows by chance.
_ENOUGH_ROWS = 8
_IDENTIFIER_SHARE = 0.9  # not 1, since real identifiers repeat now and then
_MANY_NUMBERS = 25  # more than a rating scale or the hours of a day have
_TOTAL = r"(?i)(grand |sub-? ?)?(totals?|totale|totaal|sum|summe|gesamt|average|mean|合計|合计)\W*"


def column_warnings(sheet: Sheet, j: int, column: Sequence[str], attribute: bool) -> Iterator[str]:
    counts = Counter(column)
    place = f"{sheet.name}, column {brief(sheet.columns[j])}"
    for a, b, remark in lookalikes(list(counts)):
        line_a, line_b = (sheet.rows[column.index(value)].line for value in (a, b))
        yield f"{place}: {brief(a)} (line {line_a}) and {brief(b)} (line {line_b}) {remark}."
    if attribute and (kind := _not_categorical(counts)):
        yield (
            f"{place}: {len(counts)} different values in {len(column)} rows look like {kind}, "
            "and k-modes only matches equal values. To leave it out, name it in --ignore."
        )


def row_warnings(sheet: Sheet) -> Iterator[str]:
    counts = [Counter(column) for column in zip(*(row.cells for row in sheet.rows), strict=True)]
    header, first, last = sheet.header, sheet.rows[0], sheet.rows[-1]
    again = [row.line for row in sheet.rows if header is not None and row.cells == header.cells]
    if header is not None and not sheet.header_given:
        if _header_is_data(header, counts, len(again)):
            again = []
            yield (
                f"{sheet.name}, line {header.line}: the header looks like a row of data. If the "
                "file has no header, pass --no-header; if it has, --header-line settles it."
            )
        if first.after_blank and len(counts) <= 2 and _is_alone(first, counts):
            yield (
                f"{sheet.name}, line {header.line}: the header may be a title. If the column "
                f"names are on line {first.line}, pass --header-line {first.line}."
            )
    odd = dict.fromkeys(_totals(sheet.rows, counts), "a totals row")
    if _is_stranger(first, counts):
        odd[first.line] = "a header" if header is None else "a row of units or a second header"
    if _is_stranger(last, counts):
        odd.setdefault(last.line, "a totals row or a footer")
    if len(counts) > 1:
        odd |= dict.fromkeys(again, "the header again")
    for kind in dict.fromkeys(odd.values()):
        lines = ",".join([str(line) for line in odd if odd[line] == kind][:30])
        yield (
            f"{sheet.name}, line {lines}: this looks like {kind}. It is clustered as data, where "
            f"it may become a seed. To leave it out, pass --skip-lines {lines}."
        )


def _not_categorical(counts: Mapping[str, int]) -> str | None:
    values = [value for value in counts if not is_marker(value)]
    filled = sum(counts[value] for value in values)
    if len(values) < _ENOUGH_ROWS:
        return None
    numbers = [n for n in map(number, values[:200]) if n is not None]
    numeric = len(numbers) >= 0.9 * len(values[:200])
    fractions = numeric and any("." in n for n in numbers)
    if len(values) >= _IDENTIFIER_SHARE * filled:
        return "a continuous measure" if fractions else "an identifier"
    if (numeric and len(values) >= _MANY_NUMBERS) or (fractions and 2 * len(values) > filled):
        return "a continuous measure"
    return None


def _header_is_data(header: Record, counts: Counts, copies: int) -> bool:
    """Half of its names are values of their own columns, or numbers above numbers."""
    like_data = 0
    for name, column in zip(header.cells, counts, strict=True):
        like_data += name in column or (number(name) is not None and _all_numbers(column))
    # A header that comes again, as in joined files, is found among its own values.
    only_there = all(f[name] == copies for name, f in zip(header.cells, counts, strict=True))
    repeated = only_there and len(counts) > 1 and 0 < copies * _ENOUGH_ROWS <= counts[0].total()
    return 2 * like_data >= len(counts) and not repeated


def _is_alone(row: Record, counts: Counts) -> bool:
    return all(column[cell] == 1 for cell, column in zip(row.cells, counts, strict=True))


def _is_stranger(row: Record, counts: Counts) -> bool:
    """It shares no value with another row, where the others do or where they have numbers."""
    evidence = 0
    for cell, column in zip(row.cells, counts, strict=True):
        if is_marker(cell):
            continue
        if column[cell] > 1:
            return False
        others = [value for value in column if value != cell]
        if number(cell) is None and _all_numbers(others):
            evidence += 2
        elif column.total() >= _ENOUGH_ROWS - 2 and 2 * len(others) <= column.total():
            evidence += 2 if cell[0] + cell[-1] in ("()", "[]") else 1
    return evidence >= 2 and len(counts) > 1


def _all_numbers(values: Sequence[str] | Counter[str]) -> bool:
    filled = [value for value in values if not is_marker(value)]
    return bool(filled) and all(number(value) is not None for value in filled)


def _totals(rows: Sequence[Record], counts: Counts) -> Iterator[int]:
    """Rows that open with a word for a total, and have little else but numbers."""
    words = {v for column in counts[:3] for v in column if v[:1].isalpha() and len(v) < 20}
    words = {word for word in words if re.fullmatch(_TOTAL, word)}
    for row in rows if words else ():
        label, *rest = filter(None, row.cells)
        if label in words:
            j = row.cells.index(label)
            bare = all(is_marker(cell) or number(cell.rstrip("%")) for cell in rest)
            # "average" or "total" may be an ordinary answer, and then it recurs.
            rare = counts[j][label] == 1 or "sub" in label.casefold()
            if rare and (bare or (row is rows[-1] and "total" in label.casefold())):
                yield row.line
