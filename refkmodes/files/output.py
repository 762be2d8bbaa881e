"""Write the input rows with a cluster column, and keep output away from the input."""

import codecs
import csv
import io
import os
import re
import sys
from collections.abc import Sequence
from contextlib import suppress

from refkmodes.atomic import write_atomically
from refkmodes.errors import InputError, counted
from refkmodes.files.records import SEPARATORS
from refkmodes.files.sheet import Sheet, unused_name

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


def write_labelled(path: str, sheet: Sheet, labels: Sequence[int], guard: bool) -> list[str]:
    """Every row and column as the file had it, and the cluster last. Returns notes."""
    notes = []
    rows = [[*row.raw, str(label)] for row, label in zip(sheet.rows, labels, strict=True)]
    if sheet.header is not None:
        name = unused_name("cluster", sheet.columns)
        rows.insert(0, [*sheet.header.raw, name])
        if name != "cluster":
            notes.append(f"{path}: the input has a cluster column, so the new one is {name}.")
    if guard and (risky := {cell for row in rows for cell in row if _is_formula(cell)}):
        rows = [["'" + cell if cell in risky else cell for cell in row] for row in rows]
        notes.append(
            f"{path}: put ' before {counted(len(risky), 'value')} that a spreadsheet would run "
            "as a formula. To write them unchanged, pass --no-formula-guard."
        )
    text = io.StringIO()
    plain, quoted = (
        csv.writer(text, delimiter=sheet.separator, lineterminator="\n", quoting=quoting)
        for quoting in (csv.QUOTE_MINIMAL, csv.QUOTE_ALL)
    )
    # Minimal quoting misses a lone CR, and the separators that another reader may split at.
    breaks = {"\r", *SEPARATORS.values()} - {sheet.separator}
    for row in rows:
        (plain if breaks.isdisjoint("".join(row)) else quoted).writerow(row)
    mark = codecs.BOM_UTF8 if sheet.marked else b""
    write_atomically(path, mark + text.getvalue().encode(errors="backslashreplace"))
    return notes


def _is_formula(cell: str) -> bool:
    text = cell.strip()
    return text.startswith(tuple("=+-@＝＋－＠")) and not re.fullmatch(_PLAIN, text)


def _same_file(path: str, source: str) -> bool:
    with suppress(OSError, ValueError, AttributeError):
        stat = os.fstat(sys.stdin.fileno()) if source == "-" else os.stat(source)
        return os.path.samestat(os.stat(path), stat)
    return False
