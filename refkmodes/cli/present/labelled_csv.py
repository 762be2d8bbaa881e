"""Write the file that -o asks for: the input's rows with a cluster column added."""

import codecs
import csv
import io
import os
import re
import sys
from collections.abc import Callable, Iterable, Iterator, Sequence
from itertools import count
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
    """Raise InputError if an output file cannot be written, or would replace an input file.

    `targets` are the paths given to -o and --report, with None for a flag that is absent.
    `sources` are the input paths. Call this before the work starts, so that none is wasted.
    """
    paths = [path for path in targets if path is not None]
    if len({os.path.realpath(path) for path in paths}) < len(paths):
        raise InputError(f"-o and --report both name {paths[0]}. Give each a file of its own.")
    for path in paths:
        is_file_name = path not in ("", "-") and not path.endswith(os.sep)
        if not is_file_name or (os.path.exists(path) and not os.path.isfile(path)):
            raise InputError(f"Cannot write to {path!r}: name an ordinary file.")
        if not os.path.isdir(os.path.dirname(os.path.realpath(path))):
            raise InputError(f"Cannot write {path}: its folder does not exist.")
        if any(_is_same_file(path, source) for source in sources):
            raise InputError(f"{path} is also the input, which is never overwritten.")
        check_writable(path)


def write_labelled_csv(
    path: str, table: PreparedTable, labels: Sequence[object], *, guard_formulas: bool
) -> list[str]:
    """Write the header and rows of the table's file as they were, each with its cluster added.

    `labels` has one cluster for each row of `table`; a row that it leaves out gets an empty
    cluster cell. With `guard_formulas`, a cell that a spreadsheet would run as a formula gets a
    leading quote. Returns notes for the user.
    """
    sheet = table.sheet
    separator = sheet.layout.separator
    cluster_column = _name_cluster_column(sheet)
    encoding, needs_byte_order_mark = _choose_encoding(sheet)
    with open_for_replacing(path) as file:
        text_file = io.TextIOWrapper(file, encoding, errors="backslashreplace", newline="")
        if needs_byte_order_mark:
            text_file.write(BYTE_ORDER_MARK)
        if sheet.csv_text.declared_separator is not None:
            text_file.write(f"sep={separator}\n")
        rows = _labelled_rows(table, cluster_column, labels)
        needs_guard = _choose_guard_test(sheet) if guard_formulas else None
        guarded_count = _write_rows(text_file, rows, separator, needs_guard)
        text_file.detach()  # flushes the text, and leaves `file` open

    return _notes_on_output(path, sheet, cluster_column, guarded_count)


def _notes_on_output(path: str, sheet: Sheet, cluster_column: str, guarded_count: int) -> list[str]:
    """Return a note on each thing that may surprise the user in the file written to `path`.

    `guarded_count` is the number of cells that got a leading quote.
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


def _choose_encoding(sheet: Sheet) -> tuple[str, bool]:
    """Return the output's encoding, and whether it needs a byte-order mark.

    The aim is that Excel shows the same letters as for the input. So the output is UTF-8, with the
    mark by which Excel knows it, unless the input too was UTF-8 without one. A file with a `sep=`
    line keeps its own encoding, since Excel is reported to overlook the mark in such a file.
    """
    input_has_mark = sheet.csv_text.has_byte_order_mark
    if sheet.csv_text.declared_separator is not None:
        return sheet.layout.encoding, input_has_mark
    input_is_utf8 = codecs.lookup(sheet.layout.encoding).name in ("utf-8", "ascii")
    return "utf-8", input_has_mark or not input_is_utf8


def _labelled_rows(
    table: PreparedTable, cluster_column: str, labels: Sequence[object]
) -> Iterator[list[str]]:
    """Yield the raw cells of each header row and data row, followed by the cluster cell."""
    sheet = table.sheet
    for header in sheet.header_records:
        cells = ["", *header.raw_cells] if sheet.layout.has_row_names else header.raw_cells
        # Qualtrics' row of import IDs is recognised only while most of its filled cells are IDs.
        heading = "" if holds_import_ids(header) else cluster_column
        yield [*pad_or_cut(cells, len(sheet.column_names)), heading]
    label_by_row: list[object] = [""] * sheet.row_count
    for row_index, label in zip(table.row_indexes, labels, strict=True):
        label_by_row[row_index] = label
    for cells, label in zip(sheet.raw_rows(), label_by_row, strict=True):
        yield [*cells, str(label)]


def _choose_guard_test(sheet: Sheet) -> Callable[[str], bool]:
    """Return the test of whether a cell of this sheet gets a leading quote when it is written."""
    if formulas.looks_guarded(sheet):
        # Every formula already has its quote, as in a file that -o wrote, and gets no second one.
        return formulas.is_formula
    # When =A1 becomes '=A1, a cell that already reads '=A1 needs a quote too, to stay different.
    return formulas.is_bare_or_guarded_formula


def _write_rows(
    file: TextIO,
    rows: Iterable[list[str]],
    separator: str,
    needs_guard: Callable[[str], bool] | None,
) -> int:
    """Write `rows` as CSV, with a quote before each cell that `needs_guard`, and count those."""
    plain_writer = csv.writer(file, delimiter=separator, lineterminator="\n")
    quoting_writer = csv.writer(
        file, delimiter=separator, lineterminator="\n", quoting=csv.QUOTE_ALL
    )
    # The plain writer would not quote a lone CR, nor a separator that another reader may guess.
    risky_characters = {"\r", *SEPARATORS.values()} - {separator}
    needs_quotes = re.compile(f"[{re.escape(''.join(risky_characters))}]").search
    may_hold_formula = re.compile(formulas.FORMULA_START).search

    guarded_count = 0
    for row in rows:
        row_text = "".join(row)  # one search of a row is much faster than one of each cell
        if needs_guard is not None and may_hold_formula(row_text):
            guarded_count += sum(map(needs_guard, row))
            row = [formulas.GUARD + cell if needs_guard(cell) else cell for cell in row]
        writer = quoting_writer if needs_quotes(row_text) else plain_writer
        writer.writerow(row)
    return guarded_count


def _is_same_file(path: str, source: str) -> bool:
    """Return whether `path` is the file `source`, or the one on standard input if that is "-"."""
    try:
        source_status = os.fstat(sys.stdin.fileno()) if source == "-" else os.stat(source)
        return os.path.samestat(os.stat(path), source_status)
    except (OSError, ValueError, AttributeError):  # no such file, or standard input is none
        return False
