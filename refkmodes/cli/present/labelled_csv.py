"""Write the file that -o asks for: the input's rows with a cluster column added.

A `Sheet` is the input file as it was read. A `PreparedTable` is the part of a sheet that was
clustered, which may lack some of its rows.
"""

import codecs
import csv
import io
import os
import re
import sys
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager
from functools import partial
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


def check_output_paths(targets: Sequence[str | None], sources: Sequence[str]) -> None:
    """Raise InputError if an output file cannot be written, or would replace another file in use.

    `targets` are the paths given to -o and --report, so two at most, with None for an absent flag.
    `sources` are the input paths. Call this before the work starts, so that none is wasted.
    """
    paths = [path for path in targets if path is not None]
    if len(paths) == 2 and os.path.realpath(paths[0]) == os.path.realpath(paths[1]):
        raise InputError(f"-o and --report both name {paths[0]}. Give each a file of its own.")
    for path in paths:
        lacks_file_name = path in ("", "-") or path.endswith(os.sep)  # "-" is standard output
        is_folder_or_device = os.path.exists(path) and not os.path.isfile(path)
        if lacks_file_name or is_folder_or_device:
            raise InputError(f"Cannot write to {path!r}: name an ordinary file.")
        if not os.path.isdir(os.path.dirname(os.path.realpath(path))):
            raise InputError(f"Cannot write {path}: its folder does not exist.")
        if any(_is_same_file(path, source) for source in sources):
            raise InputError(f"{path} is also the input, which is never overwritten.")
        check_writable(path)


def write_labelled_csv(
    path: str, table: PreparedTable, labels: Sequence[object], *, guard_formulas: bool
) -> list[str]:
    """Copy the input's rows to `path` with a cluster column added, and return notes for the user.

    `labels` has the cluster of each row of `table`. With `guard_formulas`, a cell such as =A1 is
    written as '=A1, so that a spreadsheet does not run it.
    """
    sheet = table.sheet
    cluster_column = _name_cluster_column(sheet)
    rows = _build_rows(table, labels, cluster_column)
    needs_guard = _choose_cells_to_guard(sheet) if guard_formulas else None
    with _open_like_input(path, sheet) as file:
        guarded_count = _write_rows(file, rows, sheet.layout.separator, needs_guard)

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
    """Open a text file for a `with` block, and move it over `path` if the block has no error.

    The file already starts with what Excel needs in order to read it like the input `sheet`: any
    byte-order mark, and a line such as "sep=;" if the input has one.
    """
    encoding, needs_byte_order_mark = _choose_encoding(sheet)
    with open_for_replacing(path) as binary_file:
        text_file = io.TextIOWrapper(binary_file, encoding, errors="backslashreplace", newline="")
        if needs_byte_order_mark:
            text_file.write(BYTE_ORDER_MARK)
        if sheet.csv_text.declared_separator is not None:
            # Name the separator that the rows are written with. A flag may have overridden the
            # one that the input declares.
            text_file.write(f"sep={sheet.layout.separator}\n")
        yield text_file
        text_file.detach()  # flushes the text, and leaves `binary_file` open


def _choose_encoding(sheet: Sheet) -> tuple[str, bool]:
    """Return the output's encoding, normally UTF-8, and whether to write a byte-order mark."""
    input_encoding = sheet.layout.encoding
    input_has_mark = sheet.csv_text.has_byte_order_mark
    if sheet.csv_text.declared_separator is not None:
        # The file will start with a line such as "sep=;". Excel is reported to ignore the mark
        # in such a file, and would then misread UTF-8. So the input's encoding stays.
        return input_encoding, input_has_mark
    # Excel recognises UTF-8 only by the mark, so a file that is converted to UTF-8 gets one.
    is_converted = codecs.lookup(input_encoding).name not in ("utf-8", "ascii")
    return "utf-8", input_has_mark or is_converted


def _build_rows(
    table: PreparedTable, labels: Sequence[object], cluster_column: str
) -> Iterator[list[str]]:
    """Yield each header row of the input with `cluster_column` added, then each row with its label.

    `labels` has one label for each row of `table`. Any other row of the input gets an empty cell.
    """
    sheet = table.sheet
    for header in sheet.header_records:
        cells = header.raw_cells
        if sheet.layout.has_row_names:  # as R writes them: a first column without a header cell
            cells = ["", *cells]
        # Qualtrics writes a header row of IDs, such as {"ImportId":"QID1"}. A name in that row
        # would keep it from being recognised when the output is read again.
        added_cell = "" if holds_import_ids(header) else cluster_column
        yield [*pad_or_cut(cells, len(sheet.column_names)), added_cell]

    label_by_input_row: list[object] = [""] * sheet.row_count
    for index_in_input, label in zip(table.row_indexes, labels, strict=True):
        label_by_input_row[index_in_input] = label
    # Unlike the header rows, these already have one cell for each column.
    for cells, label in zip(sheet.raw_rows(), label_by_input_row, strict=True):
        yield [*cells, str(label)]


def _choose_cells_to_guard(sheet: Sheet) -> Callable[[str], bool]:
    """Return a function that tells whether a cell of `sheet` gets an apostrophe in front.

    The apostrophe, or guard, stops a spreadsheet from running a formula such as =A1.
    """
    if formulas.looks_guarded(sheet):  # Every formula has a guard, as in a file that -o wrote.
        return formulas.is_bare_formula  # So '=B2 stays as it is.
    # Here the apostrophe of '=B2 is data. It becomes ''=B2, since our reader takes one guard off.
    return formulas.is_bare_or_guarded_formula


def _write_rows(
    file: TextIO,
    rows: Iterable[list[str]],
    separator: str,
    needs_guard: Callable[[str], bool] | None,
) -> int:
    """Write `rows` as CSV, and return the number of formulas that got a guard: a ' in front.

    `needs_guard` tells which cells get one, and None means that no cell does. It is asked only in
    rows that contain a sign such as = or +.

    A row is fully quoted if a character in it could mislead a reader, as ";" among commas might.
    """
    make_writer = partial(csv.writer, file, delimiter=separator, lineterminator="\n")
    plain_writer = make_writer()
    quoting_writer = make_writer(quoting=csv.QUOTE_ALL)
    misleading_character = _compile_misleading_characters(separator)
    formula_sign = re.compile(formulas.FORMULA_SIGN)

    guarded_count = 0
    for row in rows:
        row_text = "".join(row)  # one search of this is much faster than a test of each cell
        writer = quoting_writer if misleading_character.search(row_text) else plain_writer
        if needs_guard is not None and formula_sign.search(row_text):
            writer.writerow([formulas.GUARD + cell if needs_guard(cell) else cell for cell in row])
            guarded_count += sum(map(needs_guard, row))
        else:
            writer.writerow(row)
    return guarded_count


def _compile_misleading_characters(separator: str) -> re.Pattern[str]:
    """Return a pattern for a carriage return, or for any common separator other than `separator`.

    The csv module does not quote a lone carriage return, or a ";" in a file of commas. Either
    could mislead a reader that guesses the separator, so a row that has one needs quotes.
    """
    other_separators = "".join(set(SEPARATORS.values()) - {separator})
    return re.compile(f"[\r{re.escape(other_separators)}]")


def _is_same_file(path: str, source: str) -> bool:
    """Return whether `path` is the file `source`, or the one on standard input if that is "-"."""
    try:
        source_status = os.fstat(sys.stdin.fileno()) if source == "-" else os.stat(source)
        return os.path.samestat(os.stat(path), source_status)
    except (OSError, ValueError, AttributeError):  # no such file, or no usable standard input
        return False
