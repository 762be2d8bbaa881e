"""Warnings about rows that read without error but may not be data."""

import re
from collections import Counter
from collections.abc import Iterator, Sequence

from refkmodes.cli.read.sheet import Sheet
from refkmodes.cli.spellings import all_numbers, is_missing_marker, number
from refkmodes.cli.wording import describe_lines, format_ranges

Counts = Sequence[Counter[str]]  # for each column of the sheet

_ENOUGH_ROWS = 6  # with fewer, any value may be the only one of its kind
_COUNTED_CELLS = 100_000  # from each end of a large table
_ROWS_PER_HEADER = 8  # a header that comes again in joined files has at least so many between
_CLEAR, _SLIGHT = 2, 1  # how much one cell says against its row; it takes a total of _CLEAR
_LABEL_COLUMNS = 3  # a word for a total stands among the first few
_TOTAL = r"(?i)(grand |sub-? ?)?(totals?|totale|totaal|sum|summe|gesamt|average|mean|合計|合计)\W*"


def row_warnings(sheet: Sheet) -> Iterator[str]:
    counts, lines, headers = _counts(sheet), sheet.body.lines, sheet.outline.headers
    again = [lines[i] for header in headers for i in _copies(sheet, header.cells)]
    if len(headers) == 1 and sheet.layout.header_line is None and not sheet.outline.row_names:
        line = headers[0].line
        if _header_is_data(headers[0].cells, counts, len(again)):
            again = []
            yield (
                f"{sheet.name}, line {line}: the header looks like a row of data. If the file "
                f"has no header, pass --no-header; if it has, pass --header-line {line}."
            )
        if _header_is_title(sheet, counts):
            yield (
                f"{sheet.name}, line {line}: the header may be a title. If the column "
                f"names are on line {lines[0]}, pass --header-line {lines[0]}."
            )
    odd = dict.fromkeys((lines[i] for i in _totals(sheet)), "a totals row")
    if _is_stranger(sheet.row(0), counts):
        odd[lines[0]] = "a row of units or a second header" if headers else "a header"
    if _is_stranger(sheet.row(-1), counts):
        odd.setdefault(lines[-1], "a totals row or a footer")
    if len(counts) > 1:
        odd |= dict.fromkeys(again, "the header again")
    for kind in dict.fromkeys(odd.values()) if len(odd) < sheet.n else ():
        found = [line for line in odd if odd[line] == kind]
        yield (
            f"{sheet.name}, {describe_lines(found)}: this looks like {kind}. It is clustered as data, "
            f"where it may become a seed. To leave it out, pass --skip-lines {format_ranges(found)}."
        )


def _counts(sheet: Sheet) -> Counts:
    end = max(_COUNTED_CELLS // len(sheet.columns), 2 * _ENOUGH_ROWS)
    return [Counter(c if len(c) <= 2 * end else c[:end] + c[-end:]) for c in sheet.body.cells]


def _copies(sheet: Sheet, cells: Sequence[str]) -> Iterator[int]:
    cells, first = list(cells[: len(sheet.columns)]), sheet.body.cells[0]
    if cells[0] in first:
        yield from (i for i, a in enumerate(first) if a == cells[0] and sheet.row(i) == cells)


def _header_is_data(names: Sequence[str], counts: Counts, copies: int) -> bool:
    """Half of its names are values of their own columns, or numbers above numbers."""
    pairs = list(zip(names, counts, strict=False))
    like_data = sum(name in f or (number(name) is not None and all_numbers(f)) for name, f in pairs)
    # A header that comes again, as in joined files, is found among its own values.
    only_there = len(counts) > 1 and all(f[name] <= copies for name, f in pairs)
    repeated = only_there and 0 < copies * _ROWS_PER_HEADER <= counts[0].total()
    return 2 * like_data >= len(counts) and not repeated


def _header_is_title(sheet: Sheet, counts: Counts) -> bool:
    """In a narrow table a title is as wide as a header. A blank line follows, and then names."""
    set_off = sheet.n > 1 and sheet.body.lines[0] > sheet.outline.body_line
    set_off = set_off and sheet.outline.body_line not in sheet.layout.skip_lines
    alone = all(f[cell] == 1 for cell, f in zip(sheet.row(0), counts, strict=True))
    return set_off and len(counts) <= 2 and alone


def _is_stranger(row: Sequence[str], counts: Counts) -> bool:
    """It shares no value with another row, in columns where that is not to be expected."""
    filled = [(cell, f) for cell, f in zip(row, counts, strict=True) if not is_missing_marker(cell)]
    if len(counts) < 2 or any(f[cell] > 1 for cell, f in filled):
        return False
    return sum(_oddness(cell, f) for cell, f in filled) >= _CLEAR


def _oddness(cell: str, f: Counter[str]) -> int:
    """Of a value that comes only once in its column."""
    if number(cell) is None and all_numbers(value for value in f if value != cell):
        return _CLEAR
    if f.total() < _ENOUGH_ROWS or 2 * (len(f) - 1) > f.total():  # the others are rare too
        return 0
    return _CLEAR if cell[0] + cell[-1] in ("()", "[]") else _SLIGHT  # units come in brackets


def _totals(sheet: Sheet) -> Iterator[int]:
    """Rows that open with a word for a total, and have little else but numbers."""
    for j, column in enumerate(sheet.body.cells[:_LABEL_COLUMNS]):
        words = {a for a in set(column) if a[:1].isalpha() and re.fullmatch(_TOTAL, a)}
        # "average" or "total" may be an ordinary answer, and then it recurs.
        words = {word for word in words if "sub" in word.casefold() or column.count(word) == 1}
        for i, word in enumerate(column if words else ()):
            if word in words and not any((row := sheet.row(i))[:j]):
                bare = all(
                    is_missing_marker(cell) or number(cell.rstrip("%")) for cell in row[j + 1 :]
                )
                if bare or (i == sheet.n - 1 and "total" in word.casefold()):
                    yield i
