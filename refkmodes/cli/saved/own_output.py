"""Recognise a CSV file that our own -o wrote: the input's rows without any title or skipped line,
and a last column that has "cluster" in each header row and a cluster's label in each other row.
`saved` is the result of the run that may have written it, and `saved.clustered_file` describes that
run's input, or is None in an old result. A record is one row of cells.

This one has two header rows:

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

    It did if some separator splits off a last column of "cluster" headings and labels.
    `given_flags` are the user's flags for reading this file, and override those of the saved run.
    """
    encoding = given_flags.encoding
    if not encoding:
        encoding, _ = guess_encoding(content, file_name, fallback=saved.flags.encoding)
    csv_text = decode_csv(content, file_name, encoding)
    first_line = 1 if csv_text.declared_separator is None else 2  # below a `sep=` line
    if given_flags.header_line not in (None, first_line):
        return None  # -o writes nothing above the table

    merged_flags = saved.flags.overridden_by(given_flags)
    for separator in _list_separators(given_flags.separator or csv_text.declared_separator, saved):
        splitter = RecordSplitter(csv_text.text, file_name, separator)
        header_rows = _count_cluster_headings(splitter, saved)
        if header_rows is not None and _agrees_with_header_flags(header_rows, merged_flags):
            return Layout(
                encoding,
                separator,
                first_line,
                header_rows,
                skip_lines=given_flags.skip_lines,  # -o has left out those of the saved run
                # --max-blank gives no label to a row with many empty cells, so -o may write `,,`.
                keep_empty_rows=merged_flags.keep_empty_rows or saved.has_max_blank,
                # The header's line is certain, so record it as given, and no warning will doubt it.
                flags=given_flags._replace(header_line=first_line),
            )
    return None


def _agrees_with_header_flags(header_rows: int, flags: LayoutFlags) -> bool:
    """Return whether --no-header and --header-rows allow a header of that many rows."""
    if flags.header_rows not in (None, header_rows):
        return False
    return header_rows == 0 if flags.no_header else header_rows > 0


def _list_separators(stated_separator: str | None, saved: SavedResult) -> list[str]:
    """Return the separators to try. `stated_separator` is that of --sep or a `sep=` line."""
    if stated_separator:
        return [stated_separator]
    if saved.separator is None:
        return list(SEPARATORS.values())
    if saved.flags.no_header:
        return [saved.separator]  # without a header, a wrong one could pass unnoticed
    return [saved.separator, *(other for other in SEPARATORS.values() if other != saved.separator)]


def _count_cluster_headings(splitter: RecordSplitter, saved: SavedResult) -> int | None:
    """Return how many opening rows end in "cluster", or None if the last column is not from -o.

    A last column of "cluster", "0", "1" gives 1, and one of "cluster", "0", "tea" gives None.
    `splitter` yields the file's rows, of which only the first few are looked at.
    """
    try:
        records = splitter.first_records(first_line=1, count=SAMPLE_SIZE)
    except InputError:  # a wrong separator may cut through quoted cells
        return None
    if not records:
        return None
    header_rows = len(list(takewhile(_ends_in_cluster_heading, records)))
    label_pattern = r"\d*" if saved.has_max_blank else r"\d+"  # a row left out has no label
    width = len(records[0].cells)
    for record in records[header_rows:]:
        if len(record.cells) != width or not re.fullmatch(label_pattern, record.cells[-1]):
            return None
    # Without a heading, any last column of integers looks like labels, so more proof is needed.
    if header_rows == 0 and not _has_added_column(records, saved):
        return None
    return header_rows


def _has_added_column(data_rows: Sequence[Record], saved: SavedResult) -> bool:
    """Return whether a file without a header seems to have a column more than the clustered file.

    `data_rows` are the first rows of the file, split at every single separator. There is at least
    one, and all are equally long.
    """
    width = len(data_rows[0].cells)
    clustered_file = saved.clustered_file
    if clustered_file is None:
        # An old result does not store its file's width, so see if the rows end in its labels.
        last_cells = [row.cells[-1] for row in data_rows]
        first_labels = (saved.labels or [])[: len(data_rows)]
        return width > 1 and last_cells == list(map(str, first_labels))
    if clustered_file.layout.collapses_spaces:
        # The saved run read "a  b" as two cells, but here it is "a", "", "b". Count only filled
        # cells, or the clustered file itself would seem to have gained a column.
        width = max(row.filled_count for row in data_rows)
    return width > clustered_file.column_count


def _ends_in_cluster_heading(record: Record) -> bool:
    """Return whether the last cell is what -o adds to a header row."""
    if holds_import_ids(record):
        return record.cells[-1] == ""
    return len(record.cells) > 1 and re.fullmatch(_CLUSTER_COLUMN, record.cells[-1]) is not None
