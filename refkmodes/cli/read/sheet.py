"""Read a CSV file as a sheet, which is its named columns of text. The `layout` gives its encoding,
separator, first line and number of header rows, so nothing is guessed here.
"""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from refkmodes.cli import limits
from refkmodes.cli.column_names import join_header_rows, make_names_unique
from refkmodes.cli.decoding import CsvText, decode_csv
from refkmodes.cli.layout import Layout
from refkmodes.cli.read.body import read_body
from refkmodes.cli.read.row_lengths import pad_or_cut
from refkmodes.cli.records import Record, allowing_long_cells
from refkmodes.cli.wording import Advice, describe_lines
from refkmodes.errors import InputError, pluralize


class Sheet(NamedTuple):
    """The columns of a file, before any is chosen or changed.

    Attributes:
        name: What messages call the file.
        column_names: All different, and none empty.
        column_values: For each column its cells, without the spaces around them.
        line_numbers: For each row, the line on which it starts.
        header_records: The rows that the names come from. There are none with --no-header.
        renamed_indexes: The columns whose names in the header were empty or repeated.
        indexes_by_folded_name: For each name in lower case (`str.casefold`), its columns.
        first_body_line: The line after the header, or the table's first line if it has none.
        empty_row_lines: The lines of the rows that were left out for having only empty cells.
        notes, warnings: What detecting and reading the file have to tell the user.
    """

    name: str
    column_names: list[str]
    column_values: list[list[str]]
    line_numbers: Sequence[int]
    header_records: list[Record]
    renamed_indexes: list[int]
    indexes_by_folded_name: dict[str, list[int]]
    first_body_line: int
    empty_row_lines: Sequence[int]
    layout: Layout
    csv_text: CsvText
    notes: list[str]
    warnings: list[Advice]

    @property
    def row_count(self) -> int:
        return len(self.line_numbers)

    def row(self, row_index: int) -> list[str]:
        return [column[row_index] for column in self.column_values]

    def raw_rows(self) -> Iterator[list[str]]:
        """Yield each row's cells as the file spells them, spaces included, one for each column.

        The text is split again, so that a sheet need not hold every cell twice. Records that did
        not become rows, such as blank lines, are passed over.
        """
        splitter = self.layout.make_splitter(self.csv_text.text, self.name)
        row_lines = iter(self.line_numbers)
        next_row_line = next(row_lines, None)
        with allowing_long_cells():
            for line, _, raw_cells in splitter.split(self.first_body_line):
                if line == next_row_line:
                    yield pad_or_cut(raw_cells, len(self.column_names))
                    next_row_line = next(row_lines, None)


def read_sheet(content: bytes, file_name: str, layout: Layout) -> Sheet:
    """Read the CSV file whose bytes are `content`, or raise InputError if it does not fit."""
    csv_text = decode_csv(content, file_name, layout.encoding)
    _check_before_splitting(csv_text, file_name, layout)
    splitter = layout.make_splitter(csv_text.text, file_name)

    # The header sets the length of a row. If there is none, the first row of data does.
    top_records = splitter.first_records(layout.first_line, count=max(layout.header_rows, 1))
    if not top_records:
        raise InputError(f"{file_name} has no table on line {layout.first_line} or below.")
    body = read_body(splitter, layout, top_records)

    header_records = top_records[: layout.header_rows]
    header_names = _names_in_header(header_records, layout, len(body.column_values))
    column_names = make_names_unique(header_names)
    renamed_indexes = [i for i, name in enumerate(column_names) if name != header_names[i]]
    return Sheet(
        name=file_name,
        column_names=column_names,
        column_values=body.column_values,
        line_numbers=body.line_numbers,
        header_records=header_records,
        renamed_indexes=renamed_indexes if header_records else [],  # no header, no names to change
        indexes_by_folded_name=_index_by_folded_name(column_names),
        first_body_line=body.first_line,
        empty_row_lines=body.empty_row_lines,
        layout=layout,
        csv_text=csv_text,
        notes=[*layout.notes, *_note_empty_rows(body.empty_row_lines, file_name)],
        warnings=[
            *layout.warnings,
            *_warn_of_extra_separator(body.line_with_extra_separator, file_name),
        ],
    )


def _check_before_splitting(csv_text: CsvText, file_name: str, layout: Layout) -> None:
    """Raise InputError if a line to skip does not exist, or the file has too many cells."""
    absent_lines = [line for line in layout.skip_lines if not 1 <= line <= csv_text.line_count]
    if absent_lines:
        raise InputError(f"--skip-lines: no row of {file_name} starts on line {min(absent_lines)}.")
    # Each line and each separator starts at most one cell.
    max_cell_count = csv_text.line_count + csv_text.text.count(layout.separator)
    limits.check_limit(file_name, max_cell_count, "cells", limits.MAX_CELLS)


def _names_in_header(
    header_records: Sequence[Record], layout: Layout, column_count: int
) -> list[str]:
    """Return the name that the header gives to each column, or "" where it gives none."""
    names = join_header_rows(header_records) if header_records else []
    if layout.has_row_names:  # the first column holds them, and has no cell in the header
        names = ["", *names]
    return pad_or_cut(names, column_count)


def _index_by_folded_name(column_names: Sequence[str]) -> dict[str, list[int]]:
    """Return the indexes of the columns that have each name, ignoring case.

    >>> _index_by_folded_name(["Size", "id", "SIZE"])
    {'size': [0, 2], 'id': [1]}
    """
    indexes: dict[str, list[int]] = {}
    for index, name in enumerate(column_names):
        indexes.setdefault(name.casefold(), []).append(index)
    return indexes


def _note_empty_rows(lines: Sequence[int], file_name: str) -> list[str]:
    """Return a note that the empty rows on these lines were left out, if there are any."""
    if not lines:
        return []
    pronoun = "it" if len(lines) == 1 else "them"
    return [
        f"{file_name}, {describe_lines(lines)}: left out {pluralize(len(lines), 'row')} of empty "
        f"cells. To keep {pronoun}, pass --keep-empty-rows."
    ]


def _warn_of_extra_separator(line: int | None, file_name: str) -> list[Advice]:
    """Return a warning about the row on `line`, which ends in a separator that other rows lack.

    `line` is None if there is no such row. The separator may be a sign of missing quotes:

        name,town
        Ann,Oslo
        Smith, John,    is read with the town "John", but means "Smith, John" with no town
    """
    if line is None:
        return []
    message = (
        f"{file_name}, line {line}: an empty cell at the end, which other rows "
        "lack, was dropped. Check that no value in that row contains an unquoted separator."
    )
    return [Advice(message)]
