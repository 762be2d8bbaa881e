"""Work out how an earlier version of this command read a CSV file, whose bytes are `content`. Its
results (formats 1 and 2) store only the user's `flags`, so its guesses must be repeated, even wrong
ones. A `Layout` says how to read the file, and a record is one row's cells with its line number.
`fallback_encoding` is the encoding to assume if the bytes are not Unicode text.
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
    """Return the layout in which version 0.1.0 read the file.

    It guessed only the encoding, the separator and the number of title lines above the table.
    """
    encoding, csv_text = _decode(content, file_name, flags, fallback_encoding)
    # It judged the separator from the top of the file, wherever the table started.
    separator = flags.separator or _guess_separator_as_before(csv_text, first_line=1)

    first_line = 1
    if flags.header_line is not None:
        first_line = max(flags.header_line, 1)
    else:
        splitter = RecordSplitter(csv_text.text, file_name, separator, skip_lines=flags.skip_lines)
        if records := splitter.first_records(first_line=1, count=separators.SAMPLE_SIZE):
            title_count = preamble.count_title_records(records, has_header=not flags.no_header)
            first_line = records[title_count].line  # the last record never counts as a title
    return Layout(
        encoding,
        separator,
        first_line,
        header_rows=0 if flags.no_header else (flags.header_rows or 1),
        skip_lines=flags.skip_lines,
        keep_empty_rows=flags.keep_empty_rows,
        keep_quoted_blanks=False,  # it took a line with only "" for a blank line
        flags=flags,
    )


def format_2_layout(
    content: bytes, file_name: str, flags: LayoutFlags, fallback_encoding: str | None
) -> Layout:
    """Return the layout in which version 0.2.0 read the file.

    That version guessed as `detect_layout` does today, with two exceptions:
    1. It split lines such as "bus;tram" at the ";", where today's guess may see one column.
    2. It took a row that could be either header or data for part of the header.
    """
    # For the first exception, guess the separator here and pass it on as if the user had given it.
    _, csv_text = _decode(content, file_name, flags, fallback_encoding)
    if flags.separator is None:
        line_below_comments = preamble.count_comment_lines(csv_text.text) + 1
        first_line = max(flags.header_line or line_below_comments, 1)  # the flag may be negative
        flags = flags._replace(separator=_guess_separator_as_before(csv_text, first_line))
    layout = detect_layout(content, file_name, flags, fallback_encoding)

    # The second does not arise if a flag sets the header. Nor does it if the rows start with names
    # that have no cell in the header, as R writes them, since such a header is always one row.
    if flags.no_header or flags.header_rows is not None or layout.has_row_names:
        return layout
    return _add_doubtful_rows_to_header(layout, csv_text, file_name)


LAYOUT_DETECTOR_BY_FORMAT = {1: format_1_layout, 2: format_2_layout}


def _add_doubtful_rows_to_header(layout: Layout, csv_text: CsvText, file_name: str) -> Layout:
    """Return `layout` with its header extended over any rows that could be either header or data.

    An example is the row "Strongly disagree,Not at all" just below the header "Q1,Q2".
    """
    splitter = layout.make_splitter(csv_text.text, file_name)
    records = splitter.first_records(layout.first_line, count=separators.SAMPLE_SIZE)
    header_rows = headers.count_header_rows(records).possible  # this includes the doubtful rows
    if header_rows == layout.header_rows:
        return layout
    lines = describe_lines([record.line for record in records[:header_rows]])
    note = f"{file_name}: read {lines} as the header, as the version that made the result did."
    # Drop the warnings, since one of them says that the doubtful rows were kept as data.
    return layout._replace(header_rows=header_rows, warnings=[]).with_note(note)


def _decode(
    content: bytes, file_name: str, flags: LayoutFlags, fallback_encoding: str | None
) -> tuple[str, CsvText]:
    """Return the file's encoding and its text. Every version has found the encoding alike."""
    refuse_other_formats(content, file_name)
    encoding = flags.encoding or guess_encoding(content, file_name, fallback_encoding)[0]
    return encoding, decode_csv(content, file_name, encoding)


def _guess_separator_as_before(csv_text: CsvText, first_line: int) -> str:
    """Return the `sep=` line's separator, or else the best one for the lines from `first_line`."""
    if csv_text.declared_separator is not None:
        return csv_text.declared_separator
    sample = separators.sample_text(csv_text.text, first_line)
    separator, _ = separators.guess_separator(sample, file_name="")
    return separator
