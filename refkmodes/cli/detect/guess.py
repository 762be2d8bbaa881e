"""Work out the layout of a CSV file (its encoding, separator, first line and header), by guessing
whatever the user's flags leave open. The guesses look at records, which are the parsed rows that
hold some text. Above the table there may be comments, and then titles such as `Sales 2024,,`.
Lines count from 1.
"""

from collections.abc import Sequence
from typing import NamedTuple

from refkmodes.cli.decoding import decode_csv
from refkmodes.cli.detect import headers, preamble, separators, single_column
from refkmodes.cli.detect.encodings import guess_encoding
from refkmodes.cli.detect.other_formats import refuse_arff, refuse_other_formats
from refkmodes.cli.layout import Layout, LayoutFlags
from refkmodes.cli.records import Record, RecordSplitter, iterate_lines, line_at
from refkmodes.cli.wording import Advice, describe_lines, format_ranges
from refkmodes.errors import InputError, pluralize, short_repr


class _Table(NamedTuple):
    """Where the table is in its file."""

    first_line: int
    records: Sequence[Record]  # the first ones, from the header on
    notes: Sequence[str] = ()


class _Header(NamedTuple):
    """What kind of header the table has."""

    row_count: int
    has_row_names: bool = False
    notes: Sequence[str] = ()
    warnings: Sequence[Advice] = ()


def detect_layout(
    content: bytes, file_name: str, flags: LayoutFlags, fallback_encoding: str | None = None
) -> Layout:
    """Return the layout of the CSV file whose bytes are `content`.

    The encoding, separator, first line and header are settled in turn, each by its flag or else by
    a guess. The layout also carries notes and warnings on the guesses. Without an encoding flag,
    `fallback_encoding` is assumed for bytes that are not UTF-8, UTF-16 or UTF-32.
    Raises InputError if the file is not text, or holds no table.
    """
    refuse_other_formats(content, file_name)  # such as a workbook or an archive

    # 1. The encoding.
    encoding = flags.encoding
    encoding_warnings: list[Advice] = []
    if not encoding:
        encoding, encoding_warnings = guess_encoding(content, file_name, fallback_encoding)
    csv_text = decode_csv(content, file_name, encoding)

    # 2. The separator. The file itself may declare one, in a first line such as `sep=;`.
    top_line = _find_top_line(csv_text.text, file_name, flags)  # below any opening comments
    sample = separators.sample_text(csv_text.text, top_line)
    separator = flags.separator or csv_text.declared_separator
    separator_warnings: list[Advice] = []
    if separator is None:
        separator, separator_warnings = _choose_separator(sample, file_name, flags)
    # If the columns are aligned with spaces, a run of spaces counts as one separator.
    collapses_spaces = separator == " " and separators.splits_at_runs_of_spaces(sample)

    # 3. The table's first line.
    splitter = RecordSplitter(
        csv_text.text, file_name, separator, collapses_spaces, flags.skip_lines
    )
    if flags.header_line is None:
        table = _guess_table(splitter, top_line, flags)
    else:
        table = _take_table_at_header_line(splitter, flags.header_line)

    # 4. The header.
    header = _detect_header(table.records, file_name, flags)

    space_warnings = _warn_if_space_separated(splitter, table.records, flags)
    return Layout(
        encoding,
        separator,
        first_line=table.first_line,
        header_rows=header.row_count,
        collapses_spaces=collapses_spaces,
        has_row_names=header.has_row_names,
        skip_lines=flags.skip_lines,
        keep_empty_rows=flags.keep_empty_rows,
        flags=flags,
        looks_space_separated=bool(space_warnings),
        notes=[*table.notes, *header.notes],
        warnings=[*encoding_warnings, *separator_warnings, *header.warnings, *space_warnings],
    )


def _find_top_line(text: str, file_name: str, flags: LayoutFlags) -> int:
    """Return the line from which to look for the table.

    That is the line that --header-line names, or else the first line below the opening comments.
    Without that flag, a file in Weka's ARFF format, which is not CSV, raises InputError.
    """
    if flags.header_line is not None:
        return max(flags.header_line, 1)  # a flag that is below 1 is reported later
    refuse_arff(text, file_name)
    return preamble.count_comment_lines(text) + 1


def _choose_separator(sample: str, file_name: str, flags: LayoutFlags) -> tuple[str, list[Advice]]:
    """Return the separator at which to split the file that starts with `sample`, and any warnings.

    Usually that is the character which splits the lines most evenly. A single column must not be
    split at all, so it gets a separator that `sample` lacks, if there is one, and a warning. This
    column of lists gets ",":

        tags
        a;b
        a;c
    """
    separator, warnings = separators.guess_separator(sample, file_name)
    is_one_column = single_column.would_split_single_column(
        sample, separator, has_header=not flags.no_header
    )
    unused_separator = separators.find_unused_separator(sample)
    if is_one_column and unused_separator is not None:
        message = (
            f"{file_name} was read as one column, since its first line has no {separator!r} and "
            "the next lines look like data. If the first line is a title above several columns, "
            f"pass --sep {separators.name_of_separator(separator)}."
        )
        return unused_separator, [Advice(message)]
    return separator, warnings


def _take_table_at_header_line(splitter: RecordSplitter, header_line: int) -> _Table:
    """Return the table that starts on that line, or raise InputError if no record does."""
    records = splitter.first_records(max(header_line, 1), count=separators.SAMPLE_SIZE)
    if records and records[0].line == header_line:
        return _Table(first_line=header_line, records=records)
    raise InputError(f"--header-line: no row of {splitter.file_name} is on line {header_line}.")


def _guess_table(splitter: RecordSplitter, top_line: int, flags: LayoutFlags) -> _Table:
    """Return the table's first line, its first records, and a note on what is skipped above it.

    `splitter` holds the file's text, and `top_line` is the first line below the opening comments.
    An empty file raises InputError. Comments and titles are skipped, but the last comment is kept
    if it is really the header:

        line 1    # Exported on Monday
        line 2    # city,plan             the header, so the table starts here
        line 3    Oslo,basic              `top_line`
        line 4    Oslo,pro
    """
    records = splitter.first_records(top_line, count=separators.SAMPLE_SIZE)
    if not records:
        raise InputError(f"{splitter.file_name} is empty: it has no header and no rows.")

    comment_line = top_line - 1  # the last comment's line, or 0 if the file has no comments
    is_comment_usable = comment_line > 0 and comment_line not in flags.skip_lines
    if is_comment_usable and not flags.no_header:
        comment = line_at(splitter.text, comment_line)
        if preamble.is_header_written_as_comment(comment, splitter.separator, records):
            [header] = splitter.first_records(comment_line, count=1)
            return _skip_titles(splitter, comment_line, [header, *records], flags)
    return _skip_titles(splitter, top_line, records, flags)


def _skip_titles(
    splitter: RecordSplitter, top_line: int, records: Sequence[Record], flags: LayoutFlags
) -> _Table:
    """Return the table below any titles, with a note on the comments and titles that are skipped.

    The lines above `top_line` are comments, and `records` are the rows from that line on.
    `splitter` holds the file's name and text, for the note.

        line 1    # Exported on Monday
        line 2    # by the shop
        line 3    Sales                   `top_line`, a title
        line 4    id,hue,size             the table's first line
    """
    title_count = preamble.find_table_start(records, flags)
    titles, table_records = records[:title_count], records[title_count:]
    comment_count = top_line - 1
    notes = _note_skipped_lines(splitter, comment_count, titles, table_start=table_records[0])
    if flags.no_header and title_count == 0:
        # The data may open with an empty row such as `,,`, which `records` leaves out. Starting
        # at `top_line`, and not at the first record, keeps that row in the table.
        return _Table(first_line=top_line, records=table_records, notes=notes)
    return _Table(first_line=table_records[0].line, records=table_records, notes=notes)


def _note_skipped_lines(
    splitter: RecordSplitter, comment_count: int, titles: Sequence[Record], table_start: Record
) -> list[str]:
    """Return a note on the lines above the table, if any: `comment_count` comments, then `titles`.

    For example: "t.csv: skipped 2 lines above the table, from '# Exported'. The table starts on
    line 3." `splitter` holds the file's name and text. `table_start` is the table's first record.
    """
    if comment_count > 0:
        first_text = next(line.strip() for line in iterate_lines(splitter.text) if line.strip())
    elif titles:
        first_text = next(cell for cell in titles[0].cells if cell)
    else:
        return []
    skipped_lines = pluralize(comment_count + len(titles), "line")
    return [
        f"{splitter.file_name}: skipped {skipped_lines} above the table, from "
        f"{short_repr(first_text)}. {_describe_table_start(splitter.text, titles, table_start)}"
    ]


def _describe_table_start(text: str, titles: Sequence[Record], table_start: Record) -> str:
    """Return "The table starts on line 3.", with advice if a skipped line may be its header.

    `titles` are the records that were skipped above `table_start`, the table's first record.
    `text` is the whole file. The advice is --header-line for a wide title, or --sep for one cell.
    """
    statement = f"The table starts on line {table_start.line}"

    # A title as wide as the table, such as `Sales,,` above `id,hue,size`, may be the real header.
    if titles and all(len(title.cells) == len(table_start.cells) for title in titles):
        return f"{statement}; if not, pass --header-line {titles[0].line}."

    # A lone cell, such as `tags` just above `a;b`, may be the name of a single column. The file is
    # read as one column if --sep names a character that it lacks, since no line is then split.
    is_lone_cell = len(titles) == 1 and len(titles[0].cells) == 1
    is_just_above = not table_start.follows_blank
    if is_lone_cell and is_just_above:
        sample = separators.sample_text(text, first_line=titles[0].line)
        if unused_separator := separators.find_unused_separator(sample):
            name = separators.name_of_separator(unused_separator)
            return f"{statement}. To read the file as one column instead, pass --sep {name}."
    return f"{statement}."


def _detect_header(records: Sequence[Record], file_name: str, flags: LayoutFlags) -> _Header:
    """Return how many rows the header has, and whether each row starts with a name of its own.

    `records` are the table's first rows. --no-header and --header-rows override the guessed number.
    """
    if flags.no_header:
        return _Header(row_count=0)
    if headers.has_row_names(records):
        note = (
            f"{file_name}: each row has one cell more than the header, so the first column was "
            "read as row names, as R writes them. It is clustered only if --columns names it."
        )
        return _Header(row_count=flags.header_rows or 1, has_row_names=True, notes=[note])
    if flags.header_rows is not None:
        return _Header(row_count=flags.header_rows)
    return _guess_header_rows(records, file_name)


def _guess_header_rows(records: Sequence[Record], file_name: str) -> _Header:
    """Return a header of the opening `records` that certainly belong to it, with any messages.

    A certain second row, such as `Which colour?,Which size?` under `Q1,Q2`, gets a note. A doubtful
    row, such as `Strongly disagree,Not at all`, stays data and gets a warning.
    """
    certain_count, possible_count = headers.count_header_rows(records)
    header_lines = [record.line for record in records[:certain_count]]
    doubtful_lines = [record.line for record in records[certain_count:possible_count]]

    notes = []
    if certain_count > 1:
        notes.append(
            f"{file_name}: read {certain_count} rows as the header, as a survey export has them "
            f"(lines {format_ranges(header_lines)}). If only the first is, pass --header-rows 1."
        )
    warnings = []
    if doubtful_lines:
        message = (
            f"{file_name}, {describe_lines(doubtful_lines)}: this was kept as data, but it may "
            "belong to the header of a survey export. If it does, pass --header-rows "
            f"{possible_count}."
        )
        warnings.append(Advice(message))
    return _Header(row_count=certain_count, notes=notes, warnings=warnings)


def _warn_if_space_separated(
    splitter: RecordSplitter, records: Sequence[Record], flags: LayoutFlags
) -> list[Advice]:
    """Return a warning if, without --sep, lines such as `red S` were read as a single column.

    `splitter` holds the file's name and text, and `records` are the table's first rows.
    """
    if flags.separator is not None:
        return []
    has_header = not flags.no_header
    if not single_column.looks_space_separated(splitter.text, records, has_header=has_header):
        return []
    message = (
        f"{splitter.file_name} was read as one column, but every line has the same number of "
        "words. To split it at spaces, pass --sep space."
    )
    return [Advice(message, flags=("--sep", "space"))]
