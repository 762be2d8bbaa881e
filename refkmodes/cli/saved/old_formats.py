"""Work out the layout of the file behind a result of format 1 or 2, which stores only flags."""

from refkmodes.cli.decoding import decode_csv
from refkmodes.cli.detect import preamble, separators
from refkmodes.cli.detect.encodings import guess_encoding
from refkmodes.cli.detect.source import refuse_other_formats
from refkmodes.cli.layout import Layout, LayoutFlags
from refkmodes.cli.read.sheet import Sheet
from refkmodes.cli.records import RecordSplitter
from refkmodes.errors import InputError


def format_1_layout(
    content: bytes, file_name: str, flags: LayoutFlags, fallback_encoding: str | None = None
) -> Layout:
    """Return the layout that version 0.1.0 assumed for a file, given its flags.

    That version knew titles, but not blocks of comments, tall headers, row names or runs of
    spaces. It guessed the separator from the top of the file, wherever the table started.
    """
    refuse_other_formats(content, file_name)
    encoding = flags.encoding or guess_encoding(content, file_name, fallback_encoding)[0]
    csv_text = decode_csv(content, file_name, encoding)
    separator = flags.separator or csv_text.declared_separator
    if separator is None:
        sample = separators.sample_text(csv_text.text, first_line=1)
        separator, _ = separators.guess_separator(sample, file_name)

    first_line = max(flags.header_line or 1, 1)
    splitter = RecordSplitter(csv_text.text, file_name, separator, skip_lines=flags.skip_lines)
    records = splitter.first_records(first_line, separators.SAMPLE_SIZE)
    if flags.header_line is None and records:
        title_count = preamble.count_title_records(records, has_header=not flags.no_header)
        first_line = records[title_count].line
    return Layout(
        encoding,
        separator,
        first_line,
        header_rows=0 if flags.no_header else flags.header_rows or 1,
        skip_lines=flags.skip_lines,
        keep_empty_rows=flags.keep_empty_rows,
        keep_quoted_blanks=False,
        flags=flags,
    )


def oldest_format(sheet: Sheet) -> int:
    """Return 1 if version 0.1.0 would have read the same rows and names, and otherwise 2."""
    layout = sheet.layout
    flags = layout.flags
    has_quoted_blanks = len(sheet.column_names) == 1 and "" in sheet.column_values[0]
    if flags.header_rows or flags.keep_empty_rows or has_quoted_blanks:
        return 2
    if layout.has_row_names or layout.collapses_spaces or layout.header_rows > 1:
        return 2
    separator = flags.separator or sheet.csv_text.declared_separator
    text_flags = flags._replace(encoding="utf-8", separator=separator)
    try:
        old = format_1_layout(sheet.csv_text.text.encode(), sheet.name, text_flags)
    except InputError:
        return 2
    first_line = layout.first_line if layout.header_rows else sheet.line_numbers[0]
    return 1 if (old.separator, old.first_line) == (layout.separator, first_line) else 2
