"""Work out the layout of a CSV file (its encoding, separator, first line and header), by
guessing whatever the user's `flags` leave open. A record is one parsed row that is not blank, and
a `splitter` cuts the file's text into records. A `sample` is the text at the top of the file.
Above the table there may be a preamble, which is a block of comments and then lines of titles.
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
        separator, separator_warnings = _guess_separator(
            sample, file_name, has_header=not flags.no_header
        )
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


def _guess_separator(sample: str, file_name: str, *, has_header: bool) -> tuple[str, list[Advice]]:
    """Return the separator of the table in `sample`, and any warnings about that guess.

    Usually it is the character that splits the lines most evenly. But the following file is a
    single column of lists, which must not be split at its semicolons:
        tags
        a;b
        a;c

    For such a file the result is a separator that does not occur in it, such as ",".
    """
    separator, warnings = separators.guess_separator(sample, file_name)
    unused_separator = separators.find_unused_separator(sample)
    if unused_separator is None:  # every separator occurs, so the lines cannot be kept whole
        return separator, warnings
    if not single_column.is_single_column(sample, separator, has_header=has_header):
        return separator, warnings
    message = (
        f"{file_name} was read as one column, since its first line has no {separator!r} and "
        "the next lines look like data. If the first line is a title above several columns, "
        f"pass --sep {separators.name_of_separator(separator)}."
    )
    return unused_separator, [Advice(message)]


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
    """Return a layout that starts below the preamble, and the records of the table itself.

    The given `layout` and `records` already start below the comments, but not below the titles:
        # Exported on Monday
        # by the shop
        Customers,,       <- the given layout and records start here
        city,plan,paid    <- the returned ones start here

    If any lines were skipped, the returned layout has a note that tells the user so.
    """
    has_header = not layout.flags.no_header
    last_comment_line = layout.first_line - 1  # 0 if there are no comments
    if last_comment_line > 0 and has_header:
        # Some programs write the header as the last comment, as in `# city,plan,paid`.
        header = preamble.find_commented_header(splitter, records, comment_line=last_comment_line)
        if header is not None:
            records = [header, *records]
            last_comment_line -= 1

    start = preamble.find_table_start(records, layout.flags)
    titles = records[:start]
    table = records[start:]
    if titles or last_comment_line > 0:
        note = _describe_preamble(splitter, last_comment_line, titles, table_start=table[0])
        layout = layout.with_note(note)
    if not titles and not has_header:
        # Keep `first_line`, since rows like `,,` may come before the first record, and be data.
        return layout, table
    return layout._replace(first_line=table[0].line), table


def _describe_preamble(
    splitter: RecordSplitter, comment_count: int, titles: Sequence[Record], table_start: Record
) -> str:
    """Return a note that tells the user which lines above the table were skipped.

    They are `comment_count` lines of comments and then the `titles`. `table_start` is the first
    record of the table. If the titles may belong to the table, the note names a flag to keep them.
    """
    if comment_count > 0:
        first_text = next(line.strip() for line in iterate_lines(splitter.text) if line.strip())
    else:
        first_text = next(cell for cell in titles[0].cells if cell)
    note = (
        f"{splitter.file_name}: skipped {pluralize(comment_count + len(titles), 'line')} above the "
        f"table, from {short_repr(first_text)}. The table starts on line {table_start.line}"
    )

    # A title as wide as the table, such as `Sales,,` above `id,hue,size`, may be its header.
    if titles and all(len(title.cells) == len(table_start.cells) for title in titles):
        return f"{note}; if not, pass --header-line {titles[0].line}."

    # A lone cell right above the table, such as `tags` above `a;b`, may head a single column.
    is_lone_cell = len(titles) == 1 and len(titles[0].cells) == 1
    if is_lone_cell and not table_start.follows_blank:
        sample = separators.sample_text(splitter.text, titles[0].line)
        if unused_separator := separators.find_unused_separator(sample):  # it would split nothing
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
