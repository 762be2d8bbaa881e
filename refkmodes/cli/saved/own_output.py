"""Recognise a CSV file that our own -o flag wrote, given the `saved` result of the same run.

Such a file has the input's rows, without any title or skipped line, and one more column. That
column has "cluster" in each header row, and a cluster's label in each other row:

    Id,Drink?,cluster
    ,Response,cluster
    17,tea,0
"""

import re
from collections.abc import Sequence
from itertools import takewhile

from refkmodes.cli.column_names import holds_import_ids
from refkmodes.cli.decoding import CsvText, decode_csv
from refkmodes.cli.detect.encodings import guess_encoding
from refkmodes.cli.detect.separators import SAMPLE_SIZE
from refkmodes.cli.layout import Layout, LayoutFlags
from refkmodes.cli.records import SEPARATORS, Record, RecordSplitter
from refkmodes.cli.saved.reading import SavedResult
from refkmodes.errors import InputError

_CLUSTER_HEADING_PATTERN = r"cluster(_\d+)?"  # it has a number if the input had such a column


def find_output_layout(
    content: bytes, file_name: str, saved: SavedResult, given_flags: LayoutFlags
) -> Layout | None:
    """Return how to read the file in `content` if -o wrote it, and otherwise None.

    `given_flags` are the user's flags for this file, whereas `saved.flags` were for the input of
    the saved run. Raises InputError if the file cannot be decoded.
    """
    encoding = given_flags.encoding
    if not encoding:
        encoding, _ = guess_encoding(content, file_name, fallback=saved.flags.encoding)
    csv_text = decode_csv(content, file_name, encoding)

    # -o writes nothing above the table, except perhaps a line such as `sep=;`.
    first_line = 1 if csv_text.declared_separator is None else 2
    if given_flags.header_line not in (None, first_line):
        return None
    found = _find_separator_and_header_row_count(csv_text, file_name, saved, given_flags)
    if found is None:
        return None
    separator, header_row_count = found
    return Layout(
        encoding=encoding,
        separator=separator,
        first_line=first_line,
        header_rows=header_row_count,
        skip_lines=given_flags.skip_lines,
        keep_empty_rows=given_flags.keep_empty_rows or _may_have_written_empty_rows(saved),
        flags=given_flags._replace(header_line=first_line),  # as if given, so no warning doubts it
    )


def _may_have_written_empty_rows(saved: SavedResult) -> bool:
    """Return whether a row of empty cells in the saved run's -o file stands for a row of data.

    A run with --max-blank gives mostly empty rows no label, so -o may write one as just `,,`.
    """
    return saved.flags.keep_empty_rows or saved.has_max_blank


def _find_separator_and_header_row_count(
    csv_text: CsvText, file_name: str, saved: SavedResult, given_flags: LayoutFlags
) -> tuple[str, int] | None:
    """Find a separator that splits off a last column of labels, and count its header rows.

    The lines "drink;cluster", "tea;0" and "cola;1" give (";", 1). The result is None if no
    separator gives such a column, with a header that the saved and the given flags allow.
    """
    header_flags = saved.flags.overridden_by(given_flags)
    stated_separator = given_flags.separator or csv_text.declared_separator
    separators = [stated_separator] if stated_separator else _list_possible_separators(saved)
    for separator in separators:
        splitter = RecordSplitter(csv_text.text, file_name, separator)
        try:
            first_rows = splitter.first_records(first_line=1, count=SAMPLE_SIZE)
        except InputError:  # a wrong separator may cut through quoted cells
            continue
        header_row_count = len(list(takewhile(_ends_in_cluster_heading, first_rows)))
        has_label_column = _has_label_column(first_rows, header_row_count, saved)
        if has_label_column and _agrees_with_header_flags(header_row_count, header_flags):
            return separator, header_row_count
    return None


def _agrees_with_header_flags(header_row_count: int, flags: LayoutFlags) -> bool:
    """Return whether --no-header and --header-rows allow a header of that many rows."""
    if flags.header_rows not in (None, header_row_count):
        return False
    return header_row_count == 0 if flags.no_header else header_row_count > 0


def _list_possible_separators(saved: SavedResult) -> list[str]:
    """Return the separators that a file from -o may have, in the order in which to try them.

    The clustered file's separator comes first. The other usual ones follow, since the user may
    have saved the file again.
    """
    usual_separators = list(SEPARATORS.values())
    if saved.separator is None:  # an old result stores it only if --sep was given
        return usual_separators
    if saved.flags.no_header:  # without a header, a wrong separator could pass unnoticed
        return [saved.separator]
    return [saved.separator, *(other for other in usual_separators if other != saved.separator)]


def _has_label_column(rows: Sequence[Record], header_row_count: int, saved: SavedResult) -> bool:
    """Return whether the last column of a file's first `rows` holds the labels that -o adds.

    The first `header_row_count` rows are known to end in the heading "cluster". Every later row
    must be as wide as the first row, and end in a label such as "0".
    """
    if not rows:
        return False
    width = len(rows[0].cells)
    # The label is empty in a row that --max-blank left out of the clustering.
    label_pattern = r"\d*" if saved.has_max_blank else r"\d+"
    for row in rows[header_row_count:]:
        if len(row.cells) != width or not re.fullmatch(label_pattern, row.cells[-1]):
            return False
    # Without a heading, the integers might be the data's own last column.
    return header_row_count > 0 or _is_last_column_added(rows, saved)


def _is_last_column_added(rows: Sequence[Record], saved: SavedResult) -> bool:
    """Return whether a file without a header seems to have more columns than the clustered file.

    `rows` are the file's first rows. There is at least one, and all are equally wide.
    """
    width = len(rows[0].cells)
    clustered_file = saved.clustered_file
    if clustered_file is None:
        # An old result does not store its file's width, so see if the rows end in its labels.
        last_cells = [row.cells[-1] for row in rows]
        first_labels = [str(label) for label in (saved.labels or [])[: len(rows)]]
        return width > 1 and last_cells == first_labels
    if clustered_file.layout.collapses_spaces:
        # The line "a  b" was ["a", "b"] in the saved run, but is ["a", "", "b"] in `rows`.
        # Such empty cells are not added columns, so count only the filled ones.
        return max(row.filled_count for row in rows) > clustered_file.column_count
    return width > clustered_file.column_count


def _ends_in_cluster_heading(row: Record) -> bool:
    """Return whether the last cell is what -o adds to a header row, which is usually "cluster"."""
    last_cell = row.cells[-1]
    if holds_import_ids(row):  # the last header row of a Qualtrics export gets an empty cell
        return last_cell == ""
    return len(row.cells) > 1 and re.fullmatch(_CLUSTER_HEADING_PATTERN, last_cell) is not None
