"""Work out the layout of a CSV file (its encoding, separator, first line and header), by
guessing whatever the user's flags leave open. A record is one parsed row of the file.
"""

from collections.abc import Sequence

from refkmodes.cli.decoding import decode_csv
from refkmodes.cli.detect import headers, preamble, separators, single_column
from refkmodes.cli.detect.encodings import guess_encoding
from refkmodes.cli.detect.other_formats import refuse_other_formats
from refkmodes.cli.layout import Layout, LayoutFlags
from refkmodes.cli.records import Record, RecordSplitter, iterate_lines
from refkmodes.cli.wording import Advice, describe_lines, format_ranges
from refkmodes.errors import InputError, pluralize, short_repr


def detect_layout(
    content: bytes, file_name: str, flags: LayoutFlags, fallback_encoding: str | None = None
) -> Layout:
    """Return the layout of the CSV file whose bytes are `content`.

    `fallback_encoding` is used in place of a guess if the bytes are not Unicode text. Raises
    InputError if the file is not text, or holds no table.
    """
    refuse_other_formats(content, file_name)
    encoding = flags.encoding
    warnings: list[Advice] = []
    if not encoding:
        encoding, warnings = guess_encoding(content, file_name, fallback_encoding)
    csv_text = decode_csv(content, file_name, encoding)
    top_line = _find_line_below_comments(csv_text.text, file_name, flags)

    sample = separators.sample_text(csv_text.text, top_line)
    separator = flags.separator or csv_text.declared_separator
    if separator is None:
        separator, separator_warnings = _guess_separator(sample, file_name, flags)
        warnings += separator_warnings
    collapses_spaces = separator == " " and separators.splits_at_runs_of_spaces(sample)

    # This is the layout for a table without titles or a header. The next steps correct it.
    layout = Layout(
        encoding,
        separator,
        first_line=top_line,
        header_rows=0,
        collapses_spaces=collapses_spaces,
        skip_lines=flags.skip_lines,
        keep_empty_rows=flags.keep_empty_rows,
        flags=flags,
        warnings=warnings,
    )
    splitter = RecordSplitter(
        csv_text.text, file_name, separator, collapses_spaces, flags.skip_lines
    )
    records = _sample_records(splitter, top_line, flags)
    if flags.header_line is None:
        comment_count = top_line - 1
        if comment_count > 0 and not flags.no_header:
            header = preamble.find_commented_header(splitter, comment_count, records)
            if header is not None:  # the last comment is no comment after all
                records = [header, *records]
                comment_count -= 1
        layout, records = _skip_titles(layout, splitter, records, comment_count)
    if not flags.no_header:
        layout = _detect_header(layout, records, file_name)
    if flags.separator is None and single_column.looks_space_separated(
        csv_text.text, records, has_header=not flags.no_header
    ):
        layout = _advise_splitting_at_spaces(layout, file_name)
    return layout


def _find_line_below_comments(text: str, file_name: str, flags: LayoutFlags) -> int:
    """Return the line that --header-line names, or else the first one below any comments."""
    if flags.header_line is not None:
        return max(flags.header_line, 1)
    preamble.refuse_arff(text, file_name)
    return preamble.count_comment_lines(text) + 1


def _guess_separator(sample: str, file_name: str, flags: LayoutFlags) -> tuple[str, list[Advice]]:
    """Return the separator of the table with which `sample` starts, and any warning about it.

    A single column may have cells such as "a;b". For that, the result is a separator that does
    not occur in `sample`, so that nothing is split.
    """
    separator, warnings = separators.guess_separator(sample, file_name)
    unused_separator = separators.find_unused_separator(sample)
    if unused_separator is None:
        return separator, warnings
    if not single_column.is_single_column(sample, separator, has_header=not flags.no_header):
        return separator, warnings
    message = (
        f"{file_name} was read as one column, since its first line has no {separator!r} and the "
        "next lines look like data. If the first line is a title above several columns, pass "
        f"--sep {separators.name_of_separator(separator)}."
    )
    return unused_separator, [Advice(message)]


def _sample_records(splitter: RecordSplitter, top_line: int, flags: LayoutFlags) -> list[Record]:
    """Return the first records from `top_line` on, for the guesses to look at.

    Raises InputError if there are none, or if none is on the line that --header-line names.
    """
    records = splitter.first_records(top_line, separators.SAMPLE_SIZE)
    starts_on_header_line = bool(records) and records[0].line == flags.header_line
    if flags.header_line is not None and not starts_on_header_line:
        raise InputError(
            f"--header-line: no row of {splitter.file_name} is on line {flags.header_line}."
        )
    if not records:
        raise InputError(f"{splitter.file_name} is empty: it has no header and no rows.")
    return records


def _skip_titles(
    layout: Layout, splitter: RecordSplitter, records: list[Record], comment_count: int
) -> tuple[Layout, list[Record]]:
    """Return `layout` with its first line below any titles, and the records from there on.

    The file opens with `comment_count` lines of comments. `layout` already starts below those, and
    so do `records`. The new layout has a note on any comments and titles that are skipped.
    """
    start = preamble.find_table_start(records, layout.flags)
    titles = records[:start]
    table_start = records[start]
    if titles or comment_count > 0:
        note = _note_skipped_lines(splitter, comment_count, titles, table_start)
        layout = layout._replace(notes=[*layout.notes, note])
    if layout.flags.no_header and not titles:
        # Rows of empty cells at the top are not in `records`, but they belong to this table.
        return layout, records
    return layout._replace(first_line=table_start.line), records[start:]


def _note_skipped_lines(
    splitter: RecordSplitter, comment_count: int, titles: Sequence[Record], table_start: Record
) -> str:
    """Return a note on what is skipped above the record `table_start`, and on how to keep it.

    That is the file's first `comment_count` lines, which are comments, and then the `titles`.
    """
    if comment_count > 0:
        stripped_lines = map(str.strip, iterate_lines(splitter.text))
        first_skipped_text = next(line for line in stripped_lines if line)
    else:
        first_skipped_text = next(cell for cell in titles[0].cells if cell)
    skipped_lines = pluralize(comment_count + len(titles), "line")
    advice = _advise_keeping_titles(splitter.text, titles, table_start)
    return (
        f"{splitter.file_name}: skipped {skipped_lines} above the table, from "
        f"{short_repr(first_skipped_text)}. The table starts on line {table_start.line}{advice}."
    )


def _advise_keeping_titles(text: str, titles: Sequence[Record], table_start: Record) -> str:
    """Return the end of the sentence "The table starts on line 3", with a flag that keeps `titles`.

    `titles` are the records skipped above `table_start`, and `text` is the whole file.
        titles as wide as the table may be rows:   "; if not, pass --header-line 1"
        one cell right above it may be a header:   ". To read the file as one column instead, ..."
        anything else:                             ""
    """
    if not titles:
        return ""
    if all(len(title.cells) == len(table_start.cells) for title in titles):
        return f"; if not, pass --header-line {titles[0].line}"
    is_lone_cell = len(titles) == 1 and len(titles[0].cells) == 1
    if is_lone_cell and not table_start.follows_blank:
        sample = separators.sample_text(text, titles[0].line)
        if unused_separator := separators.find_unused_separator(sample):
            flag_value = separators.name_of_separator(unused_separator)
            return f". To read the file as one column instead, pass --sep {flag_value}"
    return ""


def _detect_header(layout: Layout, records: Sequence[Record], file_name: str) -> Layout:
    """Return `layout` with its number of header rows, and with `has_row_names` set if it has them.

    `records` start with the table's header. The value of --header-rows, which is None or at least
    1, replaces a guess.
    """
    given_rows = layout.flags.header_rows
    if headers.has_row_names(records):
        note = (
            f"{file_name}: each row has one cell more than the header, so the first column was "
            "read as row names, as R writes them. It is clustered only if --columns names it."
        )
        return layout._replace(
            header_rows=given_rows or 1, has_row_names=True, notes=[*layout.notes, note]
        )
    if given_rows is not None:
        return layout._replace(header_rows=given_rows)
    return _guess_header_rows(layout, records, file_name)


def _guess_header_rows(layout: Layout, records: Sequence[Record], file_name: str) -> Layout:
    """Return `layout` with the number of opening `records` that are certainly the header.

    It gets a note if they are several, and a warning if the next rows possibly belong to it too.
    """
    count = headers.count_header_rows(records)
    layout = layout._replace(header_rows=count.certain)
    if count.certain > 1:
        lines = format_ranges(record.line for record in records[: count.certain])
        note = (
            f"{file_name}: read {count.certain} rows as the header, as a survey export has them "
            f"(lines {lines}). If only the first is, pass --header-rows 1."
        )
        layout = layout._replace(notes=[*layout.notes, note])
    if count.possible > count.certain:
        doubtful_lines = [record.line for record in records[count.certain : count.possible]]
        warning = Advice(
            f"{file_name}, {describe_lines(doubtful_lines)}: this was kept as data, but it may "
            f"belong to the header of a survey export. If it does, pass --header-rows "
            f"{count.possible}."
        )
        layout = layout._replace(warnings=[*layout.warnings, warning])
    return layout


def _advise_splitting_at_spaces(layout: Layout, file_name: str) -> Layout:
    """Return `layout` with the warning that its one column could be split at spaces."""
    warning = Advice(
        f"{file_name} was read as one column, but every line has the same number of words. "
        "To split it at spaces, pass --sep space.",
        flags=("--sep", "space"),
    )
    return layout._replace(looks_space_separated=True, warnings=[*layout.warnings, warning])
