"""Work out the layout of a CSV file (its encoding, separator, first line and header), by
guessing whatever the user's `flags` leave open. A record is one parsed row that is not blank, and
a `splitter` cuts the file's text into records. Comments and titles may stand above the table.
"""

from collections.abc import Sequence

from refkmodes.cli.decoding import decode_csv
from refkmodes.cli.detect import headers, preamble, separators, single_column
from refkmodes.cli.detect.encodings import guess_encoding
from refkmodes.cli.detect.other_formats import refuse_arff, refuse_other_formats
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

    if flags.header_line is None:
        refuse_arff(csv_text.text, file_name)
        top_line = preamble.count_comment_lines(csv_text.text) + 1
    else:
        top_line = max(flags.header_line, 1)  # a lower one is refused later

    sample = separators.sample_text(csv_text.text, top_line)
    separator = flags.separator or csv_text.declared_separator
    if separator is None:
        separator, separator_warnings = _guess_separator(sample, file_name, flags)
        warnings += separator_warnings

    layout = Layout(
        encoding,
        separator,
        first_line=top_line,
        header_rows=0,  # `_detect_table` corrects this and the first line
        collapses_spaces=separator == " " and separators.splits_at_runs_of_spaces(sample),
        skip_lines=flags.skip_lines,
        keep_empty_rows=flags.keep_empty_rows,
        flags=flags,
        warnings=warnings,
    )
    return _detect_table(layout, layout.make_splitter(csv_text.text, file_name))


def _guess_separator(sample: str, file_name: str, flags: LayoutFlags) -> tuple[str, list[Advice]]:
    """Return the separator of the table with which `sample` starts, and any warning about it.

    For a single column of lists, it is one that does not occur, so that nothing is split:
        colour;size    gives ";"      tags    gives ",", with a warning
        red;S                         a;b
        red;L                         a;c
    """
    separator, warnings = separators.guess_separator(sample, file_name)
    unused_separator = separators.find_unused_separator(sample)
    if unused_separator and single_column.is_single_column(
        sample, separator, has_header=not flags.no_header
    ):
        message = (
            f"{file_name} was read as one column, since its first line has no {separator!r} and "
            "the next lines look like data. If the first line is a title above several columns, "
            f"pass --sep {separators.name_of_separator(separator)}."
        )
        return unused_separator, [Advice(message)]
    return separator, warnings


def _detect_table(layout: Layout, splitter: RecordSplitter) -> Layout:
    """Complete `layout`, which has its encoding and separator, with the table's start and header.

    Raises InputError if the file has no records, or none on the line that --header-line names.
    """
    flags = layout.flags
    file_name = splitter.file_name
    records = splitter.first_records(layout.first_line, separators.SAMPLE_SIZE)
    if flags.header_line is None:
        if not records:
            raise InputError(f"{file_name} is empty: it has no header and no rows.")
        layout, records = _skip_preamble(layout, splitter, records)
    elif not records or records[0].line != flags.header_line:
        raise InputError(f"--header-line: no row of {file_name} is on line {flags.header_line}.")

    has_header = not flags.no_header
    if has_header:
        layout = _detect_header(layout, records, file_name)
    if flags.separator is None and single_column.looks_space_separated(
        splitter.text, records, has_header=has_header
    ):
        warning = Advice(
            f"{file_name} was read as one column, but every line has the same number of words. "
            "To split it at spaces, pass --sep space.",
            flags=("--sep", "space"),
        )
        return layout._replace(looks_space_separated=True, warnings=[*layout.warnings, warning])
    return layout


def _skip_preamble(
    layout: Layout, splitter: RecordSplitter, records: list[Record]
) -> tuple[Layout, list[Record]]:
    """Return `layout` and `records`, both moved on to where the table starts, with a note of it.

    The preamble is any comments, and then any titles:
        # Exported on Monday
        # by the shop
        Customers,,       <- the given `layout.first_line` and `records` start here
        city,plan,paid    <- the returned ones start here
    """
    has_header = not layout.flags.no_header
    comment_count = layout.first_line - 1
    if comment_count > 0 and has_header:
        header = preamble.find_commented_header(splitter, comment_count, records)
        if header is not None:  # the last comment is no comment after all
            records = [header, *records]
            comment_count -= 1

    start = preamble.find_table_start(records, layout.flags)
    titles = records[:start]
    if titles or comment_count > 0:
        note = _note_skipped_lines(splitter, comment_count, titles, table_start=records[start])
        layout = layout.with_note(note)
    # With no header and no titles, the first line stays, so that opening rows like `,,` are read.
    if titles or has_header:
        layout = layout._replace(first_line=records[start].line)
    return layout, records[start:]


def _note_skipped_lines(
    splitter: RecordSplitter, comment_count: int, titles: Sequence[Record], table_start: Record
) -> str:
    """Return a note that `comment_count` lines of comments, and then the `titles`, were skipped.

    `table_start` is the record below them. If the titles may be part of the table after all, the
    note ends with a flag that keeps them.
    """
    if comment_count > 0:
        first_text = next(line.strip() for line in iterate_lines(splitter.text) if line.strip())
    else:
        first_text = next(cell for cell in titles[0].cells if cell)
    note = (
        f"{splitter.file_name}: skipped {pluralize(comment_count + len(titles), 'line')} above the "
        f"table, from {short_repr(first_text)}. The table starts on line {table_start.line}"
    )

    title_widths = [len(title.cells) for title in titles]
    if set(title_widths) == {len(table_start.cells)}:  # such as `Sales,,` above `id,hue,size`
        return f"{note}; if not, pass --header-line {titles[0].line}."
    if title_widths == [1] and not table_start.follows_blank:  # such as `tags` right above `a;b`
        sample = separators.sample_text(splitter.text, titles[0].line)
        if unused_separator := separators.find_unused_separator(sample):
            name = separators.name_of_separator(unused_separator)
            return f"{note}. To read the file as one column instead, pass --sep {name}."
    return f"{note}."


def _detect_header(layout: Layout, records: Sequence[Record], file_name: str) -> Layout:
    """Return `layout` with its `header_rows` and `has_row_names`, and with messages about them.

    `records` start with the table's header. A row that may be either header or data stays data.
    """
    given_rows = layout.flags.header_rows  # the value of --header-rows: None, or at least 1
    if headers.has_row_names(records):
        note = (
            f"{file_name}: each row has one cell more than the header, so the first column was "
            "read as row names, as R writes them. It is clustered only if --columns names it."
        )
        return layout.with_note(note)._replace(header_rows=given_rows or 1, has_row_names=True)
    if given_rows is not None:
        return layout._replace(header_rows=given_rows)

    count = headers.count_header_rows(records)
    lines = [record.line for record in records]
    if count.certain > 1:
        layout = layout.with_note(
            f"{file_name}: read {count.certain} rows as the header, as a survey export has them "
            f"(lines {format_ranges(lines[: count.certain])}). If only the first is, pass "
            "--header-rows 1."
        )
    if doubtful_lines := lines[count.certain : count.possible]:
        warning = Advice(
            f"{file_name}, {describe_lines(doubtful_lines)}: this was kept as data, but it may "
            f"belong to the header of a survey export. If it does, pass --header-rows "
            f"{count.possible}."
        )
        layout = layout._replace(warnings=[*layout.warnings, warning])
    return layout._replace(header_rows=count.certain)
