"""Work out how an earlier version of this command read a CSV file. Its results (formats 1 and 2)
store only the user's `flags`, and hold for the rows that it read, even where it guessed wrongly.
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
    """Return the layout in which version 0.1.0 read the CSV file whose bytes are `content`.

    That version guessed only the encoding, the separator and the number of title lines, and took
    the header to be one row. `fallback_encoding` is for bytes that are not Unicode text.
    """
    encoding, csv_text = _decode(content, file_name, flags, fallback_encoding)
    # It judged the separator from the top of the file, wherever the table started.
    separator = flags.separator or _most_even_separator(csv_text, first_line=1)
    splitter = RecordSplitter(csv_text.text, file_name, separator, skip_lines=flags.skip_lines)
    return Layout(
        encoding,
        separator,
        first_line=_find_line_below_titles(splitter, flags),
        header_rows=0 if flags.no_header else (flags.header_rows or 1),
        skip_lines=flags.skip_lines,
        keep_empty_rows=flags.keep_empty_rows,
        keep_quoted_blanks=False,  # it took a line with only "" for a blank line
        flags=flags,
    )


def format_2_layout(
    content: bytes, file_name: str, flags: LayoutFlags, fallback_encoding: str | None
) -> Layout:
    """Return the layout in which version 0.2.0 read the CSV file whose bytes are `content`.

    That version guessed as `detect_layout` does today, except for the two points marked below.
    `fallback_encoding` is the encoding to assume if the bytes are not Unicode text.
    """
    _, csv_text = _decode(content, file_name, flags, fallback_encoding)

    # 1. It split even a single column of lists such as "a;b". Naming the separator forces that.
    separator = flags.separator or _format_2_separator(csv_text, flags.header_line)
    flags_with_separator = flags._replace(separator=separator)
    layout = detect_layout(content, file_name, flags_with_separator, fallback_encoding)

    # 2. It put a row that may be either header or data into the header. Today it stays data.
    has_known_header = flags.no_header or flags.header_rows is not None or layout.has_row_names
    if has_known_header:
        return layout
    return _add_doubtful_rows_to_header(layout, csv_text, file_name)


LAYOUT_DETECTOR_BY_FORMAT = {1: format_1_layout, 2: format_2_layout}


def _format_2_separator(csv_text: CsvText, header_line: int | None) -> str:
    """Return the best separator for the text from --header-line on, or else below any comments."""
    if header_line:
        first_line = max(header_line, 1)  # a negative one is refused later
    else:
        first_line = preamble.count_comment_lines(csv_text.text) + 1
    return _most_even_separator(csv_text, first_line)


def _find_line_below_titles(splitter: RecordSplitter, flags: LayoutFlags) -> int:
    """Return the line that --header-line names, or else that of the first row below any titles."""
    if flags.header_line is not None:
        return max(flags.header_line, 1)
    records = splitter.first_records(first_line=1, count=separators.SAMPLE_SIZE)
    if not records:
        return 1
    title_count = preamble.count_title_records(records, has_header=not flags.no_header)
    return records[title_count].line


def _add_doubtful_rows_to_header(layout: Layout, csv_text: CsvText, file_name: str) -> Layout:
    """Return `layout` with every row that possibly belongs to the header counted as part of it.

    If that changes anything, the layout gets a note that says so. It also loses all warnings about
    today's guesses, one of which would say that those rows were kept as data.
    """
    splitter = RecordSplitter(
        csv_text.text, file_name, layout.separator, layout.collapses_spaces, layout.skip_lines
    )
    records = splitter.first_records(layout.first_line, separators.SAMPLE_SIZE)
    header_rows = headers.count_header_rows(records).possible
    if header_rows == layout.header_rows:
        return layout
    lines = describe_lines([record.line for record in records[:header_rows]])
    note = f"{file_name}: read {lines} as the header, as the version that made the result did."
    return layout._replace(header_rows=header_rows, notes=[*layout.notes, note], warnings=[])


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
