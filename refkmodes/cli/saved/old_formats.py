"""Repeat the guesses, even the wrong ones, that an old version made about a CSV file's layout.
Results of formats 1 and 2 store only the user's `flags`. Version 0.1.0 wrote format 1. Version
0.2.0 wrote format 2, or format 1 if 0.1.0 would have read the file in the same way.
A `fallback_encoding` is assumed if the flags give none and the file is not Unicode text.
"""

from refkmodes.cli.decoding import CsvText, decode_csv
from refkmodes.cli.detect import headers, preamble, separators
from refkmodes.cli.detect.encodings import guess_encoding
from refkmodes.cli.detect.guess import detect_layout
from refkmodes.cli.detect.other_formats import refuse_other_formats
from refkmodes.cli.layout import Layout, LayoutFlags
from refkmodes.cli.records import RecordSplitter
from refkmodes.cli.wording import describe_lines


def detect_old_layout(
    result_format: int,
    content: bytes,
    file_name: str,
    flags: LayoutFlags,
    fallback_encoding: str | None = None,
) -> Layout:
    """Return the layout that an old version guessed for the file whose bytes are `content`.

    A `result_format` of 1 selects 0.1.0, and 2 selects 0.2.0. Raises InputError if the file cannot
    be read.
    """
    if result_format == 1:
        return _detect_as_version_0_1(content, file_name, flags, fallback_encoding)
    return _detect_as_version_0_2(content, file_name, flags, fallback_encoding)


def _detect_as_version_0_1(
    content: bytes, file_name: str, flags: LayoutFlags, fallback_encoding: str | None
) -> Layout:
    """Return the layout in which version 0.1.0 read the file whose bytes are `content`.

    That version guessed only the encoding, the separator and the line on which the table starts.
    """
    encoding, csv_text = _detect_encoding_and_decode(content, file_name, flags, fallback_encoding)
    # 0.1.0 judged the separator from the top of the file, wherever the table started.
    separator = flags.separator or _guess_separator_as_before(csv_text, first_line=1)
    if flags.header_line is None:
        splitter = RecordSplitter(csv_text.text, file_name, separator, skip_lines=flags.skip_lines)
        first_line = _find_line_below_titles(splitter, has_header=not flags.no_header)
    else:
        first_line = max(flags.header_line, 1)  # the flag takes any integer, but lines start at 1
    return Layout(
        encoding,
        separator,
        first_line,
        header_rows=0 if flags.no_header else (flags.header_rows or 1),
        skip_lines=flags.skip_lines,
        keep_empty_rows=flags.keep_empty_rows,
        keep_quoted_blanks=False,  # 0.1.0 took a line with only "" for a blank line
        flags=flags,
    )


def _find_line_below_titles(splitter: RecordSplitter, *, has_header: bool) -> int:
    """Return the line of the file's first row that is not a title, or 1 if it has no rows."""
    records = splitter.first_records(first_line=1, count=separators.SAMPLE_SIZE)
    if not records:
        return 1
    title_count = preamble.count_title_records(records, has_header=has_header)
    return records[title_count].line  # the last record never counts as a title


def _detect_as_version_0_2(
    content: bytes, file_name: str, flags: LayoutFlags, fallback_encoding: str | None
) -> Layout:
    """Return the layout in which version 0.2.0 read the file whose bytes are `content`.

    That version guessed as `detect_layout` does today, with two differences:
    1. It lacked today's check for a single column of lists, so it split "bus;tram" at the ";".
    2. It added a row to the header if that row could be either header or data.
    """
    # `csv_text` holds the decoded text, and the separator of any first line such as `sep=;`.
    _encoding, csv_text = _detect_encoding_and_decode(content, file_name, flags, fallback_encoding)

    # Difference 1: guess the separator in the old way, and pass it on as if the user had given it.
    if flags.separator is None:
        first_line = _find_first_line_to_sample(csv_text.text, flags.header_line)
        flags = flags._replace(separator=_guess_separator_as_before(csv_text, first_line))
    layout = detect_layout(content, file_name, flags, fallback_encoding)

    # Difference 2 applies only if the header's size was guessed. There is no guess if a flag gives
    # the size, or if the rows start with names as R writes them, since R's header is one row.
    is_header_set_by_flag = flags.no_header or flags.header_rows is not None
    if is_header_set_by_flag or layout.has_row_names:
        return layout
    return _add_doubtful_rows_to_header(layout, csv_text, file_name)


def _find_first_line_to_sample(text: str, header_line: int | None) -> int:
    """Return the line that --header-line gives, or else the line below any opening comments."""
    if header_line:
        return max(header_line, 1)  # the flag takes any integer, but lines start at 1
    return preamble.count_comment_lines(text) + 1


def _add_doubtful_rows_to_header(layout: Layout, csv_text: CsvText, file_name: str) -> Layout:
    """Return `layout` with its header extended over any rows that could be either header or data.

    Here `layout` has 1 header row, and the result has 2, with a note that says so:
        Q1,Q2                          certainly header
        Strongly disagree,Not at all   doubtful
    """
    splitter = layout.make_splitter(csv_text.text, file_name)
    records = splitter.first_records(layout.first_line, count=separators.SAMPLE_SIZE)
    header_row_count = headers.count_header_rows(records).possible_count  # with doubtful rows
    if header_row_count == layout.header_rows:  # no row is doubtful
        return layout
    lines = describe_lines([record.line for record in records[:header_row_count]])
    note = f"{file_name}: read {lines} as the header, as the version that made the result did."
    # Drop the warnings, since one of them says that the doubtful rows were kept as data.
    return layout._replace(header_rows=header_row_count, warnings=[]).with_note(note)


def _detect_encoding_and_decode(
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
