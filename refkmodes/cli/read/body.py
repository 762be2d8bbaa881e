"""The rows below the header, in one pass, as columns of one length."""

from array import array
from collections import defaultdict
from collections.abc import Iterable, Sequence
from typing import NamedTuple, NoReturn

from refkmodes.cli import limits
from refkmodes.cli.detect.layout import Layout
from refkmodes.cli.detect.outline import Outline
from refkmodes.cli.detect.separators import SEPARATORS, name_of_separator
from refkmodes.cli.records import normalize_cell
from refkmodes.cli.wording import format_ranges
from refkmodes.errors import InputError, pluralize

_BATCH = 2**16  # cells to tidy at a time
_MOST_SHARED = 2**17  # spellings to remember; an identifier would fill any amount
_FEW_RAGGED = 50  # up to here, leaving them out is fair advice


class Body(NamedTuple):
    cells: list[list[str]]  # by column
    lines: Sequence[int]  # where each row starts
    empty_lines: Sequence[int]  # of the records without a value that were left out
    quoted_blanks: int  # rows of a single column that are written as ""
    longer_line: int | None  # the first row that ends in an empty cell which others lack


def read_body(
    records: Iterable[tuple[int, int, list[str]]], outline: Outline, layout: Layout, name: str
) -> Body:
    length = len(outline.first.cells) + outline.row_names
    rows, shapes = _Rows(name, length), _Shapes(outline, length, name)
    left_out, blank, quoted = array("I"), array("I"), 0

    def empty(lines: Iterable[int]) -> None:
        for line in lines:
            rows.add(line, [""] * length) if layout.keep_empty_rows else left_out.append(line)

    for line, _, raw in records:
        if (raw and raw[0].strip()) or "".join(raw).strip():
            if blank:  # in a single column, a blank line among the rows may be an empty cell
                empty(blank)
                del blank[:]
            if len(raw) != length:
                raw = shapes.fitted(line, raw)
            elif not shapes.first_usual:
                shapes.first_usual = line
            rows.add(line, raw)
        elif raw == [""] and length == 1 and layout.format > 1:
            empty(blank)
            del blank[:]
            rows.add(line, raw)
            quoted += 1
        elif len(raw) > 1 or raw == [""]:
            empty([line])
        elif length == 1 and (rows.lines or outline.headers):
            blank.append(line)

    cells = rows.columns()
    named = max((_extent(h.cells) + outline.row_names for h in outline.headers), default=1)
    while len(cells) > named and not any(cells[-1]):  # the columns that trailing separators make
        cells.pop()
    return Body(cells, rows.lines, sorted(left_out), quoted, shapes.checked(len(cells)))


class _Rows:
    """All the cells in one list, with one string for each spelling."""

    def __init__(self, name: str, length: int) -> None:
        self.lines = array("I")
        self._name, self._length = name, length
        self._cells: list[str] = []
        self._batch: list[str] = []
        self._tidied = _Tidied()

    def add(self, line: int, raw: list[str]) -> None:
        self.lines.append(line)
        self._batch += raw
        if len(self._batch) > _BATCH:
            self._flush()

    def columns(self) -> list[list[str]]:
        self._flush()
        cells, self._cells = self._cells, []
        return [cells[j :: self._length] for j in range(self._length)]

    def _flush(self) -> None:
        self._cells += map(self._tidied.__getitem__, self._batch)
        self._batch = []
        limits.check(self._name, len(self._cells), "cells or more", limits.MAX_CELLS)
        if len(self._tidied) > _MOST_SHARED:
            self._tidied.clear()


class _Tidied(dict[str, str]):
    def __missing__(self, cell: str) -> str:
        self[cell] = tidied = normalize_cell(cell)
        return tidied


class _Shapes:
    """Rows of another length than the first. Only empty cells at the end may differ."""

    def __init__(self, outline: Outline, length: int, name: str) -> None:
        self.first_usual = 0  # line
        self._outline, self._length, self._name = outline, length, name
        self._least = _extent(outline.first.cells) + outline.row_names
        self._odd: dict[int, list[int]] = defaultdict(list)  # length: the first few lines
        self._ragged: dict[int, int] = {}  # line: length

    def fitted(self, line: int, raw: list[str]) -> list[str]:
        surplus = len(raw) > self._length
        # A header that ends in a separator leaves no excuse for yet another cell.
        if len(raw) < self._least or (
            surplus and ("".join(raw[self._length :]).strip() or self._least < self._length)
        ):
            self._ragged[line] = len(raw)
            if len(self._ragged) > _FEW_RAGGED:
                self._refuse()
        elif len(self._odd[len(raw)]) <= _FEW_RAGGED:
            self._odd[len(raw)].append(line)
        return (raw + [""] * self._length)[: self._length]

    def checked(self, width: int) -> int | None:
        """Refuses ragged rows. Returns the first row that is longer than some other."""
        for length, lines in self._odd.items():
            self._ragged |= dict.fromkeys(lines if length < width else (), length)
        if self._ragged:
            self._refuse()
        firsts = {length: lines[0] for length, lines in self._odd.items()}
        firsts |= {self._length: self.first_usual} if self.first_usual else {}
        return min((line for length, line in firsts.items() if length > min(firsts)), default=None)

    def _refuse(self) -> NoReturn:
        outline, line = self._outline, min(self._ragged)
        separator = outline.dialect.separator
        what = name_of_separator(separator) if separator in SEPARATORS.values() else "separator"
        advice = f"Quote values that contain a {what}"
        some_fit = self.first_usual > (0 if outline.headers else outline.first.line)
        if len(set(self._ragged.values())) == 1 and not some_fit and len(self._ragged) > 1:
            advice += f". If the table starts on line {line}, pass --header-line {line}"
        elif len(self._ragged) <= _FEW_RAGGED and self.first_usual:
            advice += f". To leave out the rows that do not fit, pass --skip-lines {format_ranges(self._ragged)}"
        raise InputError(
            f"{self._name}, line {line}: {pluralize(self._ragged[line], 'cell')}, but the "
            f"{'header' if outline.headers else 'first row'} on line {outline.first.line} has "
            f"{len(outline.first.cells)}. {advice}."
        )


def _extent(cells: Sequence[str]) -> int:
    """The number of cells up to the last that is filled."""
    return max((j + 1 for j, cell in enumerate(cells) if cell), default=0)
