"""The guesses about a file's top: its separator, where its table starts, and its header."""

from collections.abc import Sequence
from typing import NamedTuple

from refkmodes.cli.detect import separators
from refkmodes.cli.detect.headers import (
    count_header_rows,
    heads_tick_boxes,
    is_whole_header,
    lacks_row_names,
)
from refkmodes.cli.detect.layout import Layout
from refkmodes.cli.detect.preamble import count_comment_lines, count_preamble, refuse_arff
from refkmodes.cli.records import Dialect, Record, head, lines_of, usual_width
from refkmodes.cli.wording import format_ranges
from refkmodes.errors import InputError, pluralize, short_repr


class Outline(NamedTuple):
    dialect: Dialect
    first: Record  # of the table: its header if it has one
    headers: list[Record]
    body_line: int  # the rows are on this line and below
    row_names: bool  # the first column has them, and no place in the header


class Remarks(NamedTuple):
    notes: list[str]
    warnings: list[str]


def outline_of(text: str, name: str, layout: Layout, said: Remarks) -> Outline:
    newer = layout.format > 1
    if layout.header_line is None and newer:
        refuse_arff(text, name)
    comments = count_comment_lines(text) if newer and layout.header_line is None else 0
    top = max(layout.header_line or comments + 1, 1)
    sample = separators.text_from(text, top if newer else 1)
    dialect = _dialect(sample, name, layout, said)
    records = head(text, dialect, name, top, layout.skip_lines)
    if layout.header_line is not None and [r.line for r in records[:1]] != [layout.header_line]:
        raise InputError(f"--header-line: no row of {name} is on line {layout.header_line}.")
    if not records:
        raise InputError(f"{name} is empty: it has no header and no rows.")
    if comments and not layout.no_header:
        records = _with_commented_header(text, dialect, comments, records)

    start = 0 if layout.header_line is not None else _table_start(records, layout)
    above, records = records[:start], records[start:]
    if above or comments:
        said.notes.append(_skipped_note(text, name, above, comments, records[0]))
    if layout.no_header:
        return Outline(dialect, records[0], [], records[0].line if above else top, False)
    row_names = newer and lacks_row_names(records)
    count = layout.header_rows or (count_header_rows(records) if newer and not row_names else 1)
    headers = records[:count]
    if count > 1 and layout.header_rows is None:
        said.notes.append(
            f"{name}: read {count} rows as the header, as a survey export has them (lines "
            f"{format_ranges(h.line for h in headers)}). If only the first is, pass --header-rows 1."
        )
    if row_names:
        said.notes.append(
            f"{name}: each row has one cell more than the header, so the first column was read "
            "as row names, as R writes them. It is not clustered."
        )
    return Outline(dialect, records[0], headers, headers[-1].end + 1, row_names)


def _dialect(sample: str, name: str, layout: Layout, said: Remarks) -> Dialect:
    if layout.separator is not None:
        spaced = layout.separator == " " and layout.format > 1
        return Dialect(layout.separator, spaced and separators.splits_at_runs_of_spaces(sample))
    best, *rivals = separators.guess_separators(sample)
    if rivals:
        ours, other = (separators.name_of_separator(s) for s in (best, rivals[0]))
        said.warnings.append(
            f"{name} splits evenly at {best!r} and at {rivals[0]!r}, and was split at {best!r}. "
            f"If that is right, pass --sep {ours}; if not, pass --sep {other}."
        )
    return Dialect(best)


def _with_commented_header(
    text: str, dialect: Dialect, comments: int, records: list[Record]
) -> list[Record]:
    """Some programs write the header as the last comment."""
    last = next(lines_of(text, comments))
    if '"' in last or last.count(dialect.separator) + 1 != len(records[0].cells) or last.isspace():
        return records
    own = head(last, dialect, "", 1, ())[0]._replace(line=comments, end=comments)
    recurs = any(
        record.cells[j] == a
        for j, a in enumerate(records[0].cells)
        for record in records[1:]
        if j < len(record.cells)
    )
    return [own, *records] if len(own.cells) > 1 and recurs else records


def _table_start(records: Sequence[Record], layout: Layout) -> int:
    """The preamble ends here, unless its last lines are a header of several sparse rows."""
    start = count_preamble(records, not layout.no_header)
    if layout.no_header or layout.format == 1:
        return start
    width = usual_width([record.cells for record in records])
    full = next((i for i, r in enumerate(records) if len(r.cells) == width and r.filled > 1), 0)
    if full and lacks_row_names(records[full - 1 :]):
        return full - 1
    for i, record in enumerate(records[:-1]):
        if record.filled < 2 or len(record.cells) != width:
            continue
        if i > start and is_whole_header(record):
            break
        # Above a row that is a whole header by itself, this one is more likely a title.
        below = records[i + 1 :]
        spans = not below[0].after_blank and (
            not is_whole_header(below[0]) or heads_tick_boxes(below)
        )
        if (spans or i >= start) and (layout.header_rows or count_header_rows(records[i:])) > 1:
            return i
        if i >= start:
            break
    return start


def _skipped_note(
    text: str, name: str, above: Sequence[Record], comments: int, first: Record
) -> str:
    opening = next(filter(None, map(str.strip, lines_of(text)))) if comments else ""
    opening = opening or next(filter(None, above[0].cells))
    skipped = len(above) + min(comments, first.line - 1)
    note = (
        f"{name}: skipped {pluralize(skipped, 'line')} above the table, from {short_repr(opening)}. "
        f"The table starts on line {first.line}"
    )
    # Only lines of the table's own width could be read as part of it.
    if above and all(len(record.cells) == len(first.cells) for record in above):
        return f"{note}; if not, pass --header-line {above[0].line}."
    return f"{note}."
