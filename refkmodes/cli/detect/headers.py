"""A table's header: how many rows it has, and the names that they make together."""

import re
from collections import Counter
from collections.abc import Sequence
from itertools import zip_longest

from refkmodes.cli.records import Record
from refkmodes.cli.spellings import all_numbers, is_missing_marker, number

Counts = Sequence[Counter[str]]  # for each column, over the rows below

_MOST_ROWS = 3
_FEWEST_BELOW = 2  # rows, to compare a supposed header with
_FEWEST_NAMED_ROWS = 3  # with fewer, a surplus cell in each is as likely a slip
_KINDS_OF_ANSWER = ("response", "open-ended response")  # SurveyMonkey's, which name nothing
_CODE = r"[A-Za-z]{1,4}\d+([_.#]\w+)*"  # such as Q12_3 or V7


def count_header_rows(records: Sequence[Record]) -> int:
    """1, unless the next rows are clearly not data."""
    for count, record in enumerate(records[1:_MOST_ROWS], 2):
        if holds_import_ids(record):
            return count
    count = 1
    while count < _MOST_ROWS and _continues_header(records[:count], records[count:]):
        count += 1
    return count


def names_of(headers: Sequence[Record]) -> list[str]:
    """The first row's names. While some are blank or repeated, the next row's are joined on."""
    names = list(headers[0].cells)
    for row in [] if any(map(holds_import_ids, headers)) else headers[1:]:
        used = [name for name, detail in zip(names, row.cells, strict=False) if name or detail]
        if all(used) and len(set(used)) == len(used):
            break
        spanning = ""
        for j, (name, detail) in enumerate(zip(names, row.cells, strict=False)):
            spanning = name or (spanning if detail else "")
            parts = [spanning, "" if detail.casefold() in _KINDS_OF_ANSWER else detail]
            names[j] = ": ".join(dict.fromkeys(filter(None, parts)))
    return names


def is_whole_header(record: Record) -> bool:
    """Every column has a name of its own here, but perhaps the first."""
    names = record.cells[1:]
    return all(names) and len(set(names)) == len(names) and not _says_response(record.cells)


def heads_tick_boxes(records: Sequence[Record]) -> bool:
    """Some cell of the first is the only value that its column has below."""
    columns = zip_longest(*(record.cells for record in records), fillvalue="")
    return any(top and set(below) - {""} == {top} for top, *below in columns)


def lacks_row_names(records: Sequence[Record]) -> bool:
    """R writes no name above its row names, so each row has one cell more than the header."""
    header, rows = records[0].cells, [record.cells for record in records[1:]]
    if len(rows) < _FEWEST_NAMED_ROWS or {len(row) for row in rows} != {len(header) + 1}:
        return False
    row_names = {row[0] for row in rows}
    if not all(header) or len(row_names) < len(rows) or not any(row[-1] for row in rows):
        return False
    # Otherwise this is a title, and the next line is the header.
    recurs = any(top in below for top, *below in zip(*rows, strict=True))
    numbered = all(map(str.isdecimal, row_names))
    return not records[1].after_blank and (numbered or (recurs and len(header) > 1))


def _continues_header(headers: Sequence[Record], rest: Sequence[Record]) -> bool:
    if len(rest) <= _FEWEST_BELOW or rest[0].after_blank:
        return False
    names, row = names_of(headers), rest[0].cells
    if not 1 < len(row) == len(names):
        return False
    # The row after this one may be a header too, and then it would vouch for this one's values.
    below = [record.cells for record in rest[2 if len(rest) > 2 * _MOST_ROWS else 1 :]]
    counts = [Counter(column) for column in zip_longest(*below, fillvalue="")][: len(row)]
    counts += [Counter([""])] * (len(row) - len(counts))
    ordinary = sum(map(_is_ordinary_answer, row, counts))
    unheld = [cell for cell, f in zip(row, counts, strict=True) if cell not in f]
    if _says_response(unheld) > ordinary:
        return True
    if ordinary or not any(map(_stands_out, row, counts)):
        return False
    return (
        _fills_spans(names, row, counts)
        or _repeats_a_label(row, counts)
        or _restates(names, row, unheld)
    )


def holds_import_ids(record: Record) -> bool:
    """Qualtrics' last header row, whose cells are like {"ImportId":"QID1"}."""
    return (
        2 * sum(cell.startswith("{") and "ImportId" in cell for cell in record.cells)
        > record.filled
    )


def _says_response(cells: Sequence[str]) -> int:
    return sum(cell.casefold() in _KINDS_OF_ANSWER for cell in cells)


def _is_ordinary_answer(cell: str, f: Counter[str]) -> bool:
    """One of several that the column holds. A tick box's only value is also its heading."""
    return bool(cell) and cell in f and len(f.keys() - {""}) > 1


def _stands_out(cell: str, f: Counter[str]) -> bool:
    """A blank in a full column, text above numbers, or a new value where values recur."""
    if cell in f:
        return False
    return not cell or (number(cell) is None and all_numbers(f)) or 2 * len(f) <= f.total()


def _fills_spans(names: Sequence[str], row: Sequence[str], counts: Counts) -> bool:
    """A question spans the blank or repeated names after it, and the row tells them apart."""
    spanned = [
        j
        for j in range(1, len(names))
        if names[j] in ("", names[j - 1]) and any(names[:j]) and (row[j] or any(counts[j]))
    ]
    told_apart = all("" != row[j - 1] != row[j] != "" for j in spanned)
    return bool(spanned) and sum(map(bool, names)) > 1 and told_apart


def _repeats_a_label(row: Sequence[str], counts: Counts) -> bool:
    """SurveyMonkey in any language: a blank above its first column, and one word above several."""
    labels = [cell for cell, f in zip(row, counts, strict=True) if cell not in f and any(f)]
    words = Counter(a for a in labels if a[:1].isalpha() and a[1:] and not is_missing_marker(a))
    return not row[0] and "" not in counts[0] and max(words.values(), default=0) > 1


def _restates(names: Sequence[str], row: Sequence[str], unheld: Sequence[str]) -> bool:
    """Qualtrics without its last header row: each name again, or the question behind a code."""
    if len(unheld) < len(row) or not all(row):
        return False
    pairs = list(zip(names, row, strict=True))
    echoes = any(
        _squeezed(name) == _squeezed(cell) != "" and number(cell) is None for name, cell in pairs
    )
    asks = sum(
        "?" in cell[1:] or bool(re.fullmatch(_CODE, name) and " " in cell) for name, cell in pairs
    )
    return echoes or 2 * asks >= len(row)


def _squeezed(text: str) -> str:
    return re.sub(r"[\W_]", "", text.casefold())
