"""Write the file that -o asks for: the input's rows with a cluster column added.
A `Sheet` is the input file as it was read. A `PreparedTable` is the part of a sheet that was
clustered, which may lack some of its rows. A label is the number of a row's cluster.
"""

import codecs
import csv
import io
import os
import re
import sys
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from itertools import chain, count
from typing import TextIO

from refkmodes.cli import formulas
from refkmodes.cli.column_names import holds_import_ids
from refkmodes.cli.decoding import BYTE_ORDER_MARK
from refkmodes.cli.prepare.table import PreparedTable
from refkmodes.cli.present.atomic import check_writable, open_for_replacing
from refkmodes.cli.read.row_lengths import pad_or_cut
from refkmodes.cli.read.sheet import Sheet
from refkmodes.cli.records import SEPARATORS
from refkmodes.errors import InputError, pluralize

_WORKBOOK_SUFFIXES = (".xlsx", ".xlsm", ".xls", ".ods", ".numbers")


def check_targets(targets: Sequence[str | None], sources: Sequence[str]) -> None:
    """Raise InputError if an output file cannot be written, or would replace another file in use.

    `targets` are the paths given to -o and --report, so two at most, with None for an absent flag.
    `sources` are the input paths. Call this before the work starts, so that none is wasted.
    """
    paths = [path for path in targets if path is not None]
    if len(paths) == 2 and os.path.realpath(paths[0]) == os.path.realpath(paths[1]):
        raise InputError(f"-o and --report both name {paths[0]}. Give each a file of its own.")
    for path in paths:
        _check_ordinary_file_path(path)
        if any(_is_same_file(path, source) for source in sources):
            raise InputError(f"{path} is also the input, which is never overwritten.")
        check_writable(path)


def _check_ordinary_file_path(path: str) -> None:
    """Raise InputError unless `path` names an ordinary file, new or not, in an existing folder."""
    lacks_file_name = path in ("", "-") or path.endswith(os.sep)  # "-" would be standard output
    is_folder_or_device = os.path.exists(path) and not os.path.isfile(path)
    if lacks_file_name or is_folder_or_device:
        raise InputError(f"Cannot write to {path!r}: name an ordinary file.")
    folder = os.path.dirname(os.path.realpath(path))
    if not os.path.isdir(folder):
        raise InputError(f"Cannot write {path}: its folder does not exist.")


def write_labelled_csv(
    path: str, table: PreparedTable, labels: Sequence[object], *, guard_formulas: bool
) -> list[str]:
    """Copy the input's rows to `path` with a cluster column added, and return notes for the user.

    `labels` has the cluster of each row of `table`. With `guard_formulas`, a cell such as =A1 is
    written as '=A1, so that a spreadsheet does not run it.
    """
    sheet = table.sheet
    cluster_column = _name_cluster_column(sheet)
    rows: Iterable[list[str]] = chain(
        _build_header_rows(sheet, cluster_column), _build_data_rows(table, labels)
    )
    guard = _FormulaGuard(sheet)
    if guard_formulas:
        rows = guard.guard_rows(rows)
    with _open_like_input(path, sheet) as file:
        _write_rows(file, rows, sheet.layout.separator)
    return _notes_on_output(path, sheet, cluster_column, guard.guarded_count)


def _notes_on_output(path: str, sheet: Sheet, cluster_column: str, guarded_count: int) -> list[str]:
    """Return a note on each thing that may surprise the user in the file written to `path`.

    `cluster_column` is the added column's name, and `guarded_count` the number of formulas that
    got a ' in front.
    """
    notes = []
    if path.lower().endswith(_WORKBOOK_SUFFIXES):
        notes.append(f"{path}: this is CSV. A spreadsheet may not open it unless it ends in .csv.")
    if sheet.header_records and cluster_column != "cluster":
        notes.append(f"{path}: the input has a cluster column, so the new one is {cluster_column}.")
    if guarded_count > 0:
        notes.append(
            f"{path}: put ' before {pluralize(guarded_count, 'cell')} that a spreadsheet would "
            "run as a formula. To write them unchanged, pass --no-formula-guard."
        )
    return notes


def _name_cluster_column(sheet: Sheet) -> str:
    """Return the first of "cluster", "cluster_2", "cluster_3", ... that the sheet does not use."""
    name = "cluster"
    numbers = count(start=2)
    while name in sheet.indexes_by_folded_name:
        name = f"cluster_{next(numbers)}"
    return name


@contextmanager
def _open_like_input(path: str, sheet: Sheet) -> Iterator[TextIO]:
    """Yield a text file to write rows to, which replaces `path` if the block ends without error.

    The file already starts with what Excel needs in order to read it like the input: any
    byte-order mark, and a line such as "sep=;" if the input has one.
    """
    encoding, needs_byte_order_mark = _choose_encoding(sheet)
    with open_for_replacing(path) as binary_file:
        text_file = io.TextIOWrapper(binary_file, encoding, errors="backslashreplace", newline="")
        if needs_byte_order_mark:
            text_file.write(BYTE_ORDER_MARK)
        if sheet.csv_text.declared_separator is not None:
            text_file.write(f"sep={sheet.layout.separator}\n")
        yield text_file
        text_file.detach()  # flushes the text, and leaves `binary_file` open


def _choose_encoding(sheet: Sheet) -> tuple[str, bool]:
    """Return the output's encoding, and whether it needs a byte-order mark.

    Excel should show the same letters as for the input, and it recognises UTF-8 only by the mark.
    """
    input_encoding = sheet.layout.encoding
    input_has_mark = sheet.csv_text.has_byte_order_mark
    if sheet.csv_text.declared_separator is not None:
        # Excel is reported to ignore the mark before a line such as "sep=;", so do not convert.
        return input_encoding, input_has_mark
    if codecs.lookup(input_encoding).name in ("utf-8", "ascii"):
        return "utf-8", input_has_mark
    return "utf-8", True  # converted from another encoding, which Excel must be told


def _build_header_rows(sheet: Sheet, cluster_column: str) -> Iterator[list[str]]:
    """Yield the cells of each of the input's header rows, followed by the name `cluster_column`.

    A survey from Qualtrics has a header row of IDs, such as {"ImportId":"QID1"}. That row gets an
    empty cell instead, so that it still looks like a row of IDs when the output is read again.
    """
    for header in sheet.header_records:
        cells = header.raw_cells
        if sheet.layout.has_row_names:  # as R writes them: a first column without a header cell
            cells = ["", *cells]
        added_cell = "" if holds_import_ids(header) else cluster_column
        yield [*pad_or_cut(cells, len(sheet.column_names)), added_cell]


def _build_data_rows(table: PreparedTable, labels: Sequence[object]) -> Iterator[list[str]]:
    """Yield the unchanged cells of each of the input's data rows, followed by its label.

    `labels` has one label for each row of `table`. Any other row of the input gets an empty cell.
    """
    label_by_input_row: list[object] = [""] * table.sheet.row_count
    for index_in_input, label in zip(table.row_indexes, labels, strict=True):
        label_by_input_row[index_in_input] = label
    for cells, label in zip(table.sheet.raw_rows(), label_by_input_row, strict=True):
        yield [*cells, str(label)]


class _FormulaGuard:
    """Puts ' before the cells of a sheet that a spreadsheet would run, and counts those cells."""

    def __init__(self, sheet: Sheet) -> None:
        self._sheet = sheet
        self.guarded_count = 0

    def guard_rows(self, rows: Iterable[list[str]]) -> Iterator[list[str]]:
        """Yield the rows with a guard, the quote ', before each formula: =A1 becomes '=A1.

        As the rows are consumed, `guarded_count` counts the cells that were changed.
        """
        if formulas.looks_guarded(self._sheet):
            # Every formula of the input reads like '=A1, as in a file that -o wrote, and stays so.
            needs_guard = formulas.is_formula
        else:
            # A cell that already reads '=A1 becomes ''=A1, to stay different from a guarded =A1.
            needs_guard = formulas.is_bare_or_guarded_formula
        formula_sign = re.compile(formulas.FORMULA_START)  # one character, such as = or +
        for row in rows:
            # One search of the whole row rules out most rows, much faster than a test of each cell.
            if formula_sign.search("".join(row)):
                self.guarded_count += sum(map(needs_guard, row))
                yield [formulas.GUARD + cell if needs_guard(cell) else cell for cell in row]
            else:
                yield row


def _write_rows(file: TextIO, rows: Iterable[list[str]], separator: str) -> None:
    """Write `rows` as CSV, so that a reader which guesses the separator gets the same cells.

    The csv module leaves a cell unquoted if it holds a lone carriage return, or another common
    separator, such as ";" in a file of commas. So a row with such a cell has all its cells quoted.
    """
    plain_writer = csv.writer(file, delimiter=separator, lineterminator="\n")
    quoting_writer = csv.writer(
        file, delimiter=separator, lineterminator="\n", quoting=csv.QUOTE_ALL
    )
    other_separators = "".join(set(SEPARATORS.values()) - {separator})
    risky_character = re.compile(f"[\r{re.escape(other_separators)}]")
    for row in rows:
        writer = quoting_writer if risky_character.search("".join(row)) else plain_writer
        writer.writerow(row)


def _is_same_file(path: str, source: str) -> bool:
    """Return whether `path` is the file `source`, or the one on standard input if that is "-"."""
    try:
        source_status = os.fstat(sys.stdin.fileno()) if source == "-" else os.stat(source)
        return os.path.samestat(os.stat(path), source_status)
    except (OSError, ValueError, AttributeError):  # no such file, or standard input is none
        return False
