"""Write the input rows with a cluster column, and keep output away from the input."""

import codecs
import csv
import io
import os
import re
import sys
from collections.abc import Iterator, Sequence
from contextlib import suppress
from typing import TextIO

from refkmodes.cli.detect.headers import holds_import_ids
from refkmodes.cli.detect.separators import SEPARATORS
from refkmodes.cli.present.atomic import check_writable, replacing
from refkmodes.cli.read.sheet import Sheet, unused_name
from refkmodes.errors import InputError, pluralize

_FORMULA_STARTS = tuple("=+-@＝＋－＠")
_PLAIN = r"[+-]|[+-][.,]?[0-9][0-9.,]*([eE][+-]?[0-9]+)?%?"


def check_targets(targets: Sequence[str | None], sources: Sequence[str]) -> None:
    """Refuse, before any work is done, what could not or must not be written."""
    paths = [path for path in targets if path is not None]
    if len({os.path.realpath(path) for path in paths}) < len(paths):
        raise InputError(f"-o and --report both name {paths[0]}. Give each a file of its own.")
    for path in paths:
        odd = path in ("", "-") or path.endswith(os.sep)
        if odd or (os.path.exists(path) and not os.path.isfile(path)):
            raise InputError(f"Cannot write to {path!r}: name an ordinary file.")
        if not os.path.isdir(os.path.dirname(os.path.realpath(path))):
            raise InputError(f"Cannot write {path}: its folder does not exist.")
        if any(_same_file(path, source) for source in sources):
            raise InputError(f"{path} is also the input, which is never overwritten.")
        check_writable(path)


def write_labelled(path: str, sheet: Sheet, labels: Sequence[object], guard: bool) -> list[str]:
    """The header, every row and column as the file had it, and the cluster last. Returns notes."""
    name, separator = unused_name("cluster", sheet.columns), sheet.outline.dialect.separator
    encoding, marked = _encoding_for(sheet)
    with replacing(path) as file:
        text = io.TextIOWrapper(file, encoding, "backslashreplace", newline="")
        text.write("\ufeff" * marked + f"sep={separator}\n" * sheet.has_sep_line)
        guarded = _write(text, _rows(sheet, name, labels), separator, guard)
        text.detach()  # flushes, and leaves the file open
    notes = []
    if sheet.outline.headers and name != "cluster":
        notes.append(f"{path}: the input has a cluster column, so the new one is {name}.")
    if guarded:
        notes.append(
            f"{path}: put ' before {pluralize(guarded, 'cell')} that a spreadsheet would run "
            "as a formula. To write them unchanged, pass --no-formula-guard."
        )
    return notes


def _encoding_for(sheet: Sheet) -> tuple[str, bool]:
    """One that Excel reads as it reads the input, and whether it needs a byte-order mark."""
    text = sheet.text
    # Excel is reported to overlook UTF-8's mark when a `sep=` line follows it.
    if sheet.has_sep_line:
        return text.encoding, text.marked
    return "utf-8", text.marked or codecs.lookup(text.encoding).name not in ("utf-8", "ascii")


def _rows(sheet: Sheet, name: str, labels: Sequence[object]) -> Iterator[list[str]]:
    width = len(sheet.columns)
    for header in sheet.outline.headers:
        word = "" if holds_import_ids(header) else name  # so that it is still known for a header
        yield [*([""] * sheet.outline.row_names + header.raw + [""] * width)[:width], word]
    for row, label in zip(sheet.raw_rows(), labels, strict=True):
        yield [*row, str(label)]


def _write(text: TextIO, rows: Iterator[list[str]], separator: str, guard: bool) -> int:
    """Returns the number of cells that were guarded."""
    plain, quoted = (
        csv.writer(text, delimiter=separator, lineterminator="\n", quoting=quoting)
        for quoting in (csv.QUOTE_MINIMAL, csv.QUOTE_ALL)
    )
    # Minimal quoting misses a lone CR, and the separators that another reader may split at.
    breaks = re.compile(f"[{re.escape(''.join({chr(13), *SEPARATORS.values()} - {separator}))}]")
    signs = re.compile(f"[{re.escape(''.join(_FORMULA_STARTS))}]")
    guarded = 0
    for row in rows:
        whole = "".join(row)
        if guard and signs.search(whole):
            risky = list(map(_is_formula, row))
            row = ["'" * is_risky + cell for is_risky, cell in zip(risky, row, strict=True)]
            guarded += sum(risky)
        (quoted if breaks.search(whole) else plain).writerow(row)
    return guarded


def _is_formula(cell: str) -> bool:
    text = cell.strip()
    return text.startswith(_FORMULA_STARTS) and not re.fullmatch(_PLAIN, text)


def _same_file(path: str, source: str) -> bool:
    with suppress(OSError, ValueError, AttributeError):
        stat = os.fstat(sys.stdin.fileno()) if source == "-" else os.stat(source)
        return os.path.samestat(os.stat(path), stat)
    return False


def write_labelled_csv(path, table, labels, *, guard_formulas):  # type: ignore  # TRANSITION
    return write_labelled(path, table.sheet, labels, guard_formulas)
