"""The CSV reader: bytes, text, records, header, rows of one width."""

from collections.abc import Sequence
from itertools import count
from typing import NamedTuple

from refkmodes.errors import InputError, brief, counted
from refkmodes.files.preamble import count_preamble
from refkmodes.files.records import SEPARATORS, Record, guess_separators, split, take_sep_line
from refkmodes.files.source import decode, name_of, read_bytes


class Layout(NamedTuple):
    """What the user says about a file. None leaves it to a guess."""

    encoding: str | None = None
    separator: str | None = None
    no_header: bool = False
    header_line: int | None = None
    skip_lines: Sequence[int] = ()
    fallback: str | None = None  # the encoding to try, in place of a guess


class Sheet(NamedTuple):
    name: str
    columns: list[str]  # all different, and none empty
    header: Record | None
    header_given: bool  # by its line, so there is no doubt to warn of
    rows: list[Record]
    separator: str
    marked: bool  # whether the file had a byte-order mark
    notes: list[str]
    warnings: list[str]


def read_sheet(path: str, layout: Layout) -> Sheet:
    return parse_sheet(read_bytes(path), name_of(path), layout)


def parse_sheet(content: bytes, name: str, layout: Layout) -> Sheet:
    notes: list[str] = []
    text, marked, warnings = decode(content, name, layout.encoding, layout.fallback)
    text, declared = take_sep_line(text)
    separator = layout.separator or declared or _guess_separator(text, name, warnings)
    records = _leave_out(split(text, separator, name), layout.skip_lines, name)
    records = _skip_preamble(records, layout, name, notes)
    records = _to_one_width(records, layout, separator, name, warnings)
    header, rows = (None, records) if layout.no_header else (records[0], records[1:])
    if not rows:
        raise InputError(
            f"{name} has a header on line {records[0].line} but no rows. "
            "If that line is data, pass --no-header."
        )
    columns = _name_columns(header, len(rows[0].cells), name, warnings)
    given = layout.header_line is not None
    return Sheet(name, columns, header, given, rows, separator, marked, notes, warnings)


def unused_name(name: str, taken: Sequence[str]) -> str:
    """The name itself if it is free, in any letter case; or else name_2, name_3 and so on."""
    folded = {other.casefold() for other in taken}
    candidates = (name if number == 1 else f"{name}_{number}" for number in count(1))
    return next(candidate for candidate in candidates if candidate.casefold() not in folded)


def _guess_separator(text: str, name: str, warnings: list[str]) -> str:
    best, *rivals = guess_separators(text)
    if rivals:
        warnings.append(
            f"{name} splits evenly at {best!r} and at {rivals[0]!r}. It was split at {best!r}; "
            "settle it with --sep."
        )
    return best


def _leave_out(records: list[Record], lines: Sequence[int], name: str) -> list[Record]:
    unwanted = set(lines)
    if absent := unwanted - {record.line for record in records}:
        raise InputError(f"--skip-lines: no row of {name} starts on line {min(absent)}.")
    kept = [record for record in records if record.line not in unwanted]
    if not kept:
        raise InputError(f"{name} is empty: it has no header and no rows.")
    return kept


def _skip_preamble(
    records: list[Record], layout: Layout, name: str, notes: list[str]
) -> list[Record]:
    if layout.header_line is not None:
        rest = [record for record in records if record.line >= layout.header_line]
        if not rest or rest[0].line != layout.header_line:
            raise InputError(f"--header-line: no row of {name} is on line {layout.header_line}.")
        return rest
    if skipped := count_preamble(records, not layout.no_header):
        notes.append(
            f"{name}: skipped {counted(skipped, 'line')} above the table, from "
            f"{brief(next(filter(None, records[0].cells)))}. The table starts on line "
            f"{records[skipped].line}; if not, pass --header-line."
        )
    return records[skipped:]


def _to_one_width(
    records: list[Record], layout: Layout, separator: str, name: str, warnings: list[str]
) -> list[Record]:
    """Refuse ragged rows, and drop the empty columns that trailing separators make."""
    first = records[0].cells
    width = max(_extent(record.cells) for record in records if len(record.cells) == len(first))
    for record in records:
        surplus = len(record.cells) > len(first)
        if len(record.cells) < width or (
            surplus and (_extent(record.cells) > width or not first[-1])
        ):
            what = next((w for w, sep in SEPARATORS.items() if sep == separator), "separator")
            raise InputError(
                f"{name}, line {record.line}: {counted(len(record.cells), 'cell')}, but the "
                f"{'first row' if layout.no_header else 'header'} on line {records[0].line} has "
                f"{len(first)}. Quote values that contain a {what}, or correct the reading "
                "with --sep, --header-line or --skip-lines."
            )
    rows = records if layout.no_header else records[1:]
    shortest = min((len(record.cells) for record in rows), default=0)
    # An unquoted separator in a row whose last value is empty looks just like a trailing one.
    if longer := next((record for record in rows if len(record.cells) > shortest), None):
        warnings.append(
            f"{name}, line {longer.line}: an empty cell at the end, which other rows lack, was "
            "dropped. Check that no value in that row contains an unquoted separator."
        )
    return [
        r if len(r.cells) == width else r._replace(cells=r.cells[:width], raw=r.raw[:width])
        for r in records
    ]


def _extent(cells: Sequence[str]) -> int:
    """The number of cells up to the last that is filled."""
    extent = len(cells)
    while not cells[extent - 1]:
        extent -= 1
    return extent


def _name_columns(header: Record | None, width: int, name: str, warnings: list[str]) -> list[str]:
    given = [""] * width if header is None else header.cells
    reserved = set(given)
    columns: dict[str, None] = {}
    renamed = []
    for position, column in enumerate(given, 1):
        if not column or column in columns:
            column = f"{column}_{position}" if column else f"column{position}"
            while column in reserved or column in columns:
                column += "_"
            renamed.append(column)
        columns[column] = None
    if header is not None and renamed:
        warnings.append(
            f"{name}, line {header.line}: empty or repeated column names became {brief(renamed)}. "
            "If that line does not hold the names, pass --no-header or --header-line."
        )
    return list(columns)
