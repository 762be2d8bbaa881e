"""Work out the complete layout of a file, by guessing whatever the user's flags leave open."""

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
    warnings: list[Advice] = []
    encoding = flags.encoding
    if not encoding:
        encoding, warnings = guess_encoding(content, file_name, fallback_encoding)
    csv_text = decode_csv(content, file_name, encoding)
    text = csv_text.text

    if flags.header_line is None:
        preamble.refuse_arff(text, file_name)
        top_line = preamble.count_comment_lines(text) + 1
    else:
        top_line = max(flags.header_line, 1)

    sample = separators.sample_text(text, top_line)
    separator = flags.separator or csv_text.declared_separator
    if separator is None:
        separator, separator_warnings = _guess_separator(sample, file_name, flags)
        warnings += separator_warnings
    collapses_spaces = separator == " " and separators.splits_at_runs_of_spaces(sample)
    splitter = RecordSplitter(text, file_name, separator, collapses_spaces, flags.skip_lines)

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
    layout, records = _skip_preamble(layout, splitter)
    if not flags.no_header:
        layout = _detect_header(layout, records, file_name)
    if flags.separator is None and single_column.looks_space_separated(text, records, flags):
        warning = Advice(
            f"{file_name} was read as one column, but every line has the same number of words. "
            "To split it at spaces, pass --sep space.",
            flags=("--sep", "space"),
        )
        layout = layout._replace(looks_space_separated=True, warnings=[*layout.warnings, warning])
    return layout


def _guess_separator(sample: str, file_name: str, flags: LayoutFlags) -> tuple[str, list[Advice]]:
    """Return the separator of the table with which `sample` starts, and any warning about it.

    For a single column whose cells hold a separator, it is another one, which splits nothing.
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


def _skip_preamble(layout: Layout, splitter: RecordSplitter) -> tuple[Layout, list[Record]]:
    """Move `layout.first_line`, which is below any comments, past any titles as well.

    Returns the new layout, and a sample of the table's records from that line on.
    """
    flags = layout.flags
    file_name = splitter.file_name
    records = splitter.first_records(layout.first_line, separators.SAMPLE_SIZE)
    if flags.header_line is not None:
        if not records or records[0].line != flags.header_line:
            raise InputError(
                f"--header-line: no row of {file_name} is on line {flags.header_line}."
            )
        return layout, records
    if not records:
        raise InputError(f"{file_name} is empty: it has no header and no rows.")

    comment_count = layout.first_line - 1
    if comment_count > 0 and not flags.no_header:
        header = preamble.find_commented_header(splitter, comment_count, records)
        if header is not None:
            records = [header, *records]

    start = preamble.find_table_start(records, flags)
    titles, records = records[:start], records[start:]
    if titles or comment_count > 0:
        note = _describe_preamble(splitter, comment_count, titles, records[0])
        layout = layout._replace(notes=[*layout.notes, note])
    # With neither titles nor a header, rows of empty cells at the top belong to the table.
    if titles or not flags.no_header:
        layout = layout._replace(first_line=records[0].line)
    return layout, records


def _describe_preamble(
    splitter: RecordSplitter, comment_count: int, titles: Sequence[Record], table_start: Record
) -> str:
    """Return the note that says which comments and titles above `table_start` were skipped."""
    if comment_count > 0:
        opening_texts = map(str.strip, iterate_lines(splitter.text))
        opening = next(text for text in opening_texts if text)
    else:
        opening = next(cell for cell in titles[0].cells if cell)
    skipped_comments = min(comment_count, table_start.line - 1)  # the last may be the header
    note = (
        f"{splitter.file_name}: skipped {pluralize(skipped_comments + len(titles), 'line')} above "
        f"the table, from {short_repr(opening)}. The table starts on line {table_start.line}"
    )
    # Only lines of the table's own width could be read as part of it.
    if titles and all(len(title.cells) == len(table_start.cells) for title in titles):
        return f"{note}; if not, pass --header-line {titles[0].line}."
    # A lone cell directly above the table may be the header of a single column.
    if len(titles) == 1 and len(titles[0].cells) == 1 and not table_start.follows_blank:
        sample = separators.sample_text(splitter.text, titles[0].line)
        if unused_separator := separators.find_unused_separator(sample):
            flag_value = separators.name_of_separator(unused_separator)
            return f"{note}. To read the file as one column instead, pass --sep {flag_value}."
    return f"{note}."


def _detect_header(layout: Layout, records: Sequence[Record], file_name: str) -> Layout:
    """Fill in `header_rows` and `has_row_names`, from the records at the top of the table."""
    given_rows = layout.flags.header_rows
    if headers.has_row_names(records):
        note = (
            f"{file_name}: each row has one cell more than the header, so the first column was "
            "read as row names, as R writes them. It is not clustered."
        )
        return layout._replace(
            header_rows=given_rows or 1, has_row_names=True, notes=[*layout.notes, note]
        )
    if given_rows is not None:
        return layout._replace(header_rows=given_rows)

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
