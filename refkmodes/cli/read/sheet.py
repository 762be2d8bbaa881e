"""The CSV reader: bytes, text, header, columns of one length."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import count

from refkmodes.cli import limits
from refkmodes.cli.detect.headers import names_of
from refkmodes.cli.detect.layout import NEWEST_FORMAT, Layout
from refkmodes.cli.detect.outline import Outline, Remarks, outline_of
from refkmodes.cli.detect.separators import splits_at_runs_of_spaces, take_sep_line, text_from
from refkmodes.cli.detect.source import Text, decode
from refkmodes.cli.read.body import Body, read_body
from refkmodes.cli.records import cell_limit, count_lines, split
from refkmodes.cli.wording import Advice, describe_lines
from refkmodes.errors import InputError, pluralize


@dataclass(frozen=True)
class Sheet:
    name: str
    columns: list[str]  # all different, and none empty
    renamed: list[int]  # the columns whose names were empty or repeated
    body: Body
    outline: Outline
    layout: Layout
    text: Text
    has_sep_line: bool
    said: Remarks

    @property
    def n(self) -> int:
        return len(self.body.lines)

    # TRANSITION: the final names.
    column_names = property(lambda self: self.columns)
    column_values = property(lambda self: self.body.cells)
    row_count = property(lambda self: self.n)
    line_numbers = property(lambda self: self.body.lines)
    header_records = property(lambda self: self.outline.headers)
    notes = property(lambda self: self.said.notes)
    warnings = property(lambda self: [Advice(message) for message in self.said.warnings])
    renamed_indexes = property(lambda self: self.renamed)
    first_body_line = property(lambda self: self.outline.body_line)
    indexes_by_folded_name = property(lambda self: self.places)

    def row(self, i: int) -> list[str]:
        return [column[i] for column in self.body.cells]

    @cached_property
    def places(self) -> dict[str, list[int]]:
        """The columns of each name, whatever its letter case."""
        places: dict[str, list[int]] = {}
        for j, column in enumerate(self.columns):
            places.setdefault(column.casefold(), []).append(j)
        return places

    @cached_property
    def is_spaced(self) -> bool:
        """It is one column only for want of --sep space."""
        if len(self.columns) > 1 or self.layout.separator is not None:
            return False
        sample = text_from(self.text.content, self.outline.first.line)
        names_fit = not self.outline.headers or " " in self.columns[0]
        return names_fit and splits_at_runs_of_spaces(sample)

    def raw_rows(self) -> Iterator[list[str]]:
        """As the file has them. They are read again, so as not to hold every cell twice."""
        wanted, width = iter(self.body.lines), len(self.columns)
        due = next(wanted, None)
        with cell_limit():
            for line, _, raw in split(self.text.content, self.outline.dialect, self.name, due or 1):
                if line == due:
                    yield (raw + [""] * width)[:width] if len(raw) != width else raw
                    due = next(wanted, None)

    @cached_property
    def oldest_format(self) -> int:
        """The oldest result format whose reading gives these very rows and names."""
        layout = self.layout
        if layout.header_rows or layout.keep_empty_rows or self.body.quoted_blanks:
            return NEWEST_FORMAT
        old = layout._replace(format=1, separator=self._stated_separator)
        try:
            with cell_limit():
                outline = outline_of(self.text.content, self.name, old, Remarks([], []))
        except InputError:
            return NEWEST_FORMAT
        return (
            1 if outline[:3] == self.outline[:3] and not self.outline.row_names else NEWEST_FORMAT
        )

    @property
    def _stated_separator(self) -> str | None:
        return self.outline.dialect.separator if self.has_sep_line else self.layout.separator


def parse_sheet(content: bytes, name: str, layout: Layout) -> Sheet:
    text = decode(content, name, layout.encoding, layout.fallback)
    said = Remarks([], list(text.warnings))
    lines = count_lines(text.content)
    limits.check(name, lines, "lines", limits.MAX_LINES)
    if beyond := [line for line in layout.skip_lines if not 1 <= line <= lines]:
        raise InputError(f"--skip-lines: no row of {name} starts on line {min(beyond)}.")
    rest, declared = take_sep_line(text.content)
    text = text._replace(content=rest)
    with cell_limit():
        outline = outline_of(
            rest, name, layout._replace(separator=layout.separator or declared), said
        )
        most_cells = lines + rest.count(outline.dialect.separator)
        limits.check(name, most_cells, "cells", limits.MAX_CELLS)
        records = split(rest, outline.dialect, name, outline.body_line, layout.skip_lines)
        body = read_body(records, outline, layout, name)
    if not body.lines:
        raise InputError(
            f"{name} has a header on line {outline.first.line} but no rows. "
            "If that line is data, pass --no-header."
        )
    columns, renamed = _named_columns(outline, len(body.cells))
    sheet = Sheet(name, columns, renamed, body, outline, layout, text, bool(declared), said)
    _remark_on_rows(sheet)
    complete = layout._replace(
        first_line=outline.first.line,
        has_row_names=outline.row_names,
        looks_space_separated=sheet.is_spaced,
    )
    return Sheet(name, columns, renamed, body, outline, complete, text, bool(declared), said)


read_sheet = parse_sheet  # TRANSITION


def unused_name(name: str, taken: Sequence[str]) -> str:
    """The name itself if it is free, in any letter case; or else name_2, name_3 and so on."""
    folded = {other.casefold() for other in taken}
    candidates = (name if number == 1 else f"{name}_{number}" for number in count(1))
    return next(candidate for candidate in candidates if candidate.casefold() not in folded)


def _remark_on_rows(sheet: Sheet) -> None:
    body, said = sheet.body, sheet.said
    if body.empty_lines:
        them = "it" if len(body.empty_lines) == 1 else "them"
        said.notes.append(
            f"{sheet.name}, {describe_lines(body.empty_lines)}: left out "
            f"{pluralize(len(body.empty_lines), 'row')} of empty cells. To keep {them}, pass "
            "--keep-empty-rows."
        )
    if body.longer_line is not None:
        # An unquoted separator in a row whose last value is empty looks just like a trailing one.
        said.warnings.append(
            f"{sheet.name}, line {body.longer_line}: an empty cell at the end, which other rows "
            "lack, was dropped. Check that no value in that row contains an unquoted separator."
        )
    if sheet.is_spaced:
        said.warnings.append(
            f"{sheet.name} was read as one column, but every line has the same number of words. "
            "To split it at spaces, pass --sep space."
        )


def _named_columns(outline: Outline, width: int) -> tuple[list[str], list[int]]:
    given = [""] * outline.row_names + (names_of(outline.headers) if outline.headers else [])
    given = (given + [""] * width)[:width]
    reserved = set(given)
    columns: dict[str, None] = {}
    renamed = []
    for j, column in enumerate(given):
        if not column or column in columns:
            column = f"{column}_{j + 1}" if column else f"column{j + 1}"
            while column in reserved or column in columns:
                column += "_"
            renamed.append(j)
        columns[column] = None
    return list(columns), renamed if outline.headers else []
