"""Work out the layout of the file behind a result of format 1 or 2, which stores only its flags.

Such a result holds for the rows that its version read, even where that version guessed wrongly.
The functions here take the arguments of `detect_layout`.
"""

from refkmodes.cli.decoding import CsvText, decode_csv
from refkmodes.cli.detect import headers, preamble, separators
from refkmodes.cli.detect.encodings import guess_encoding
from refkmodes.cli.detect.guess import detect_layout
from refkmodes.cli.detect.other_formats import refuse_other_formats
from refkmodes.cli.layout import Layout, LayoutFlags
from refkmodes.cli.records import RecordSplitter
from refkmodes.cli.wording import describe_lines


def format_1_layout(
    content: bytes, file_name: str, flags: LayoutFlags, fallback_encoding: str | None
) -> Layout:
    """Return the layout that version 0.1.0 assumed for a file.

    That version knew titles, but not blocks of comments, tall headers, row names or runs of
    spaces. It guessed the separator from the top of the file, wherever the table started.
    """
    encoding, csv_text = _decode(content, file_name, flags, fallback_encoding)
    separator = flags.separator or _most_even_separator(csv_text, first_line=1)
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
        header_rows=0 if flags.no_header else (flags.header_rows or 1),
        skip_lines=flags.skip_lines,
        keep_empty_rows=flags.keep_empty_rows,
        keep_quoted_blanks=False,
        flags=flags,
    )


def format_2_layout(
    content: bytes, file_name: str, flags: LayoutFlags, fallback_encoding: str | None
) -> Layout:
    """Return the layout that version 0.2.0 assumed for a file.

    It differs from the detected layout in two ways. That version split a single column of lists,
    such as "a;b", into columns. And it took every row that resembles a header row for one.
    """
    _, csv_text = _decode(content, file_name, flags, fallback_encoding)
    top_line = flags.header_line or preamble.count_comment_lines(csv_text.text) + 1
    separator = flags.separator or _most_even_separator(csv_text, max(top_line, 1))
    flags = flags._replace(separator=separator)
    layout = detect_layout(content, file_name, flags, fallback_encoding)
    if flags.no_header or flags.header_rows is not None or layout.has_row_names:
        return layout

    splitter = RecordSplitter(
        csv_text.text, file_name, separator, layout.collapses_spaces, layout.skip_lines
    )
    records = splitter.first_records(layout.first_line, separators.SAMPLE_SIZE)
    header_rows = headers.count_header_rows(records).possible
    if header_rows == layout.header_rows:
        return layout
    lines = describe_lines([record.line for record in records[:header_rows]])
    note = f"{file_name}: read {lines} as the header, as the version that made the result did."
    return layout._replace(header_rows=header_rows, notes=[*layout.notes, note], warnings=[])


LAYOUT_DETECTOR_BY_FORMAT = {1: format_1_layout, 2: format_2_layout}


def _decode(
    content: bytes, file_name: str, flags: LayoutFlags, fallback_encoding: str | None
) -> tuple[str, CsvText]:
    """Return the file's encoding and its text. Every version has found the encoding alike."""
    refuse_other_formats(content, file_name)
    encoding = flags.encoding or guess_encoding(content, file_name, fallback_encoding)[0]
    return encoding, decode_csv(content, file_name, encoding)


def _most_even_separator(csv_text: CsvText, first_line: int) -> str:
    """Return the `sep=` line's separator, or else the best one for the lines from `first_line`."""
    if csv_text.declared_separator is not None:
        return csv_text.declared_separator
    sample = separators.sample_text(csv_text.text, first_line)
    separator, _ = separators.guess_separator(sample, file_name="")
    return separator
