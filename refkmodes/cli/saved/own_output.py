"""Recognise a CSV file that our own -o wrote: the input's rows with a cluster column added, and
without any title or skipped line. `saved` is the result of the run that may have written it.

The heading "cluster" shows how many rows its header has:

    Id,Drink?,cluster
    ,Response,cluster
    17,tea,0
"""

import re
from collections.abc import Sequence
from itertools import takewhile

from refkmodes.cli.column_names import holds_import_ids
from refkmodes.cli.decoding import decode_csv
from refkmodes.cli.detect.encodings import guess_encoding
from refkmodes.cli.detect.separators import SAMPLE_SIZE
from refkmodes.cli.layout import Layout, LayoutFlags
from refkmodes.cli.records import SEPARATORS, Record, RecordSplitter
from refkmodes.cli.saved.reading import SavedResult
from refkmodes.errors import InputError

_CLUSTER_COLUMN = r"cluster(_\d+)?"


def find_output_layout(
    content: bytes, file_name: str, saved: SavedResult, given_flags: LayoutFlags
) -> Layout | None:
    """Return the layout of the file in `content` if -o wrote it, and otherwise None.

    `given_flags` are the user's flags for reading this file. Only they can name its lines, since
    the line numbers in the saved flags are those of the original file.
    """
    encoding = given_flags.encoding
    if not encoding:
        encoding, _ = guess_encoding(content, file_name, fallback=saved.flags.encoding)
    csv_text = decode_csv(content, file_name, encoding)
    first_line = 1 if csv_text.declared_separator is None else 2  # below a `sep=` line
    if given_flags.header_line is not None and given_flags.header_line != first_line:
        return None  # -o writes nothing above the table

    # The saved flags about header rows and empty rows hold for the output too.
    row_flags = saved.flags.overridden_by(given_flags)
    stated_separator = given_flags.separator or csv_text.declared_separator
    separators = [stated_separator] if stated_separator else _likely_separators(saved)
    for separator in separators:
        splitter = RecordSplitter(csv_text.text, file_name, separator)
        header_rows = _count_header_rows_of_output(splitter, saved)
        if header_rows is not None and _flags_allow_header(row_flags, header_rows):
            return Layout(
                encoding,
                separator,
                first_line,
                header_rows,
                skip_lines=given_flags.skip_lines,
                # A row that --max-blank left without a label may be empty throughout.
                keep_empty_rows=row_flags.keep_empty_rows or _may_lack_labels(saved),
                flags=given_flags._replace(header_line=first_line),
            )
    return None


def _likely_separators(saved: SavedResult) -> list[str]:
    """Return the separators to try: that of the clustered file if known, then the usual ones."""
    if saved.separator is None:
        return list(SEPARATORS.values())
    if saved.flags.no_header:
        return [saved.separator]  # without a header, a wrong one could pass unnoticed
    return [saved.separator, *(other for other in SEPARATORS.values() if other != saved.separator)]


def _count_header_rows_of_output(splitter: RecordSplitter, saved: SavedResult) -> int | None:
    """Return the number of header rows (possibly 0), or None if -o did not write this file.

    The last column of such a file has "cluster" in each header row, and a label in each other row.
    """
    try:
        records = splitter.first_records(first_line=1, count=SAMPLE_SIZE)
    except InputError:  # a wrong separator may cut through quoted cells
        return None
    if not records:
        return None
    header_rows = len(list(takewhile(_ends_in_cluster_heading, records)))
    if not _end_in_labels(records[header_rows:], width=len(records[0].cells), saved=saved):
        return None
    # Without a heading, any last column of integers looks like labels, so more proof is needed.
    if header_rows == 0 and not _has_added_column(records, saved):
        return None
    return header_rows


def _flags_allow_header(flags: LayoutFlags, header_rows: int) -> bool:
    """Return whether a header of so many rows agrees with --header-rows and --no-header."""
    if flags.header_rows is not None and flags.header_rows != header_rows:
        return False
    return header_rows == 0 if flags.no_header else header_rows > 0


def _end_in_labels(rows: Sequence[Record], width: int, saved: SavedResult) -> bool:
    """Return whether each row has `width` cells, of which the last may be a cluster label."""
    label = r"\d*" if _may_lack_labels(saved) else r"\d+"
    return all(len(row.cells) == width and re.fullmatch(label, row.cells[-1]) for row in rows)


def _has_added_column(records: Sequence[Record], saved: SavedResult) -> bool:
    """Return whether the first `records` of a file without a header end in a column that -o added.

    They do if they are wider than the clustered file. An old result does not store that width, so
    for that their last cells must equal the saved labels.
    """
    clustered_file = saved.clustered_file
    if clustered_file is None:
        return _end_in_saved_labels(records, saved.labels or [])
    if clustered_file.layout.collapses_spaces:
        # `records` were split at every space, so a run of spaces gave empty cells. Ignore those.
        width = max(record.filled_count for record in records)
    else:
        width = len(records[0].cells)
    return width > clustered_file.column_count


def _end_in_saved_labels(records: Sequence[Record], labels: Sequence[object]) -> bool:
    """Return whether each record has some cells, followed by the label of its row."""
    last_cells = [record.cells[-1] for record in records if len(record.cells) > 1]
    return last_cells == [str(label) for label in labels[: len(records)]]


def _may_lack_labels(saved: SavedResult) -> bool:
    """Return whether the run had --max-blank, for which -o leaves some cluster cells empty."""
    return saved.preparation is not None and saved.preparation.max_blank is not None


def _ends_in_cluster_heading(record: Record) -> bool:
    """Return whether the last cell is what -o adds to a header row."""
    if holds_import_ids(record):
        return record.cells[-1] == ""
    return len(record.cells) > 1 and re.fullmatch(_CLUSTER_COLUMN, record.cells[-1]) is not None
