"""Recognise a CSV file that our own -o wrote: the input's rows with a cluster column added, and
without any title or skipped line. `saved` is the result of the run that may have written it.

The heading "cluster" shows how many rows its header has:

    Id,Drink?,cluster
    ,Response,cluster
    17,tea,0
"""

import re
from collections.abc import Sequence
from itertools import islice, takewhile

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
    """Return the layout of a file that -o wrote, or None if it does not look like one.

    Each likely separator is tried, until one shows a cluster column. `given_flags` are those of
    the present command, and a layout that contradicts them is not returned.
    """
    encoding = given_flags.encoding or guess_encoding(content, file_name, saved.flags.encoding)[0]
    csv_text = decode_csv(content, file_name, encoding)
    first_line = 1 if csv_text.declared_separator is None else 2  # below a `sep=` line
    if given_flags.header_line not in (None, first_line):
        return None

    # -o keeps the header and the empty rows, so the stored flags about those still apply. It
    # changes the line numbers, so the stored --header-line and --skip-lines do not.
    flags = saved.flags.overridden_by(given_flags)
    stated_separator = given_flags.separator or csv_text.declared_separator
    separators = [stated_separator] if stated_separator else _likely_separators(saved)
    for separator in separators:
        records = _first_records_or_none(RecordSplitter(csv_text.text, file_name, separator))
        if not records or not _has_cluster_column(records, saved, has_header=not flags.no_header):
            continue
        header_rows = _count_cluster_headings(records)
        if flags.header_rows in (None, header_rows):
            return Layout(
                encoding,
                separator,
                first_line,
                header_rows,
                skip_lines=given_flags.skip_lines,
                # A row without a label may be empty throughout.
                keep_empty_rows=flags.keep_empty_rows or _may_lack_labels(saved),
                flags=given_flags._replace(header_line=first_line),
            )
    return None


def _likely_separators(saved: SavedResult) -> list[str]:
    """Return the clustered file's separator, if the result says which, and then the usual ones.

    In a file without a header, a wrong separator could pass unnoticed. So if the clustered file's
    own is known, it is then the only one.
    """
    if saved.separator is None:
        return list(SEPARATORS.values())
    if saved.flags.no_header:
        return [saved.separator]
    return [saved.separator, *(other for other in SEPARATORS.values() if other != saved.separator)]


def _first_records_or_none(splitter: RecordSplitter) -> list[Record] | None:
    try:
        return splitter.first_records(first_line=1, count=SAMPLE_SIZE)
    except InputError:  # a wrong separator may cut through quoted cells
        return None


def _count_cluster_headings(records: Sequence[Record]) -> int:
    """Return how many opening records end as the header rows that -o writes do."""
    return len(list(takewhile(_ends_in_cluster_heading, records)))


def _has_cluster_column(records: Sequence[Record], saved: SavedResult, *, has_header: bool) -> bool:
    """Return whether the last column of a file's first `records` is the one that -o adds.

    It has the heading "cluster" in each header row, and a label in each other row. Without a
    header, any column of integers looks so, and there must also be a sign that it was added.
    """
    header_rows = _count_cluster_headings(records)
    if has_header:
        is_marked_as_added = header_rows > 0
    else:
        is_marked_as_added = header_rows == 0 and _has_added_column(records, saved)
    label_pattern = r"\d*" if _may_lack_labels(saved) else r"\d+"
    width = len(records[0].cells)
    return is_marked_as_added and all(
        len(row.cells) == width and re.fullmatch(label_pattern, row.cells[-1])
        for row in records[header_rows:]
    )


def _has_added_column(records: Sequence[Record], saved: SavedResult) -> bool:
    """Return whether a file without a header has a column more than the clustered one had."""
    clustered_file = saved.clustered_file
    if clustered_file is None:
        # An old result does not store the width, so look for its labels after the other cells.
        last_cells = [record.cells[-1] for record in records if len(record.cells) > 1]
        first_labels = [str(label) for label in islice(saved.labels or (), len(records))]
        return last_cells == first_labels
    if clustered_file.layout.collapses_spaces:
        # `records` were split at every space, so a run of spaces gave empty cells. Ignore those.
        width = max(record.filled_count for record in records)
    else:
        width = len(records[0].cells)
    return width > clustered_file.column_count


def _may_lack_labels(saved: SavedResult) -> bool:
    """Return whether the run had --max-blank, for which -o leaves some cluster cells empty."""
    return saved.preparation is not None and saved.preparation.max_blank is not None


def _ends_in_cluster_heading(record: Record) -> bool:
    """Return whether the last cell is what -o adds to a header row."""
    if holds_import_ids(record):
        return record.cells[-1] == ""
    return len(record.cells) > 1 and re.fullmatch(_CLUSTER_COLUMN, record.cells[-1]) is not None
