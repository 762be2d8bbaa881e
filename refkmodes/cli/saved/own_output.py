"""Recognise a labelled copy: the CSV file that the -o flag writes, with the input's rows and a last
column of cluster labels. `saved` is the result of the run that may have written it. `saved.flags`
were given to that run, and `file.flags` are given now.

The copy has no title or skipped line. The header rows end in "cluster", as in this example:

    Id,Drink?,cluster
    ,Response,cluster
    17,tea,0
"""

import re
from collections.abc import Iterator, Sequence
from itertools import takewhile

from refkmodes.cli.column_names import holds_import_ids
from refkmodes.cli.decoding import decode_csv
from refkmodes.cli.detect.encodings import guess_encoding
from refkmodes.cli.detect.separators import SAMPLE_SIZE
from refkmodes.cli.layout import Layout
from refkmodes.cli.records import SEPARATORS, Record, RecordSplitter
from refkmodes.cli.saved.given_file import GivenFile
from refkmodes.cli.saved.reading import SavedResult
from refkmodes.errors import InputError

_CLUSTER_HEADING_PATTERN = r"cluster(_\d+)?"  # it has a number if the input had such a column


def find_layout_if_labelled_copy(file: GivenFile, saved: SavedResult) -> Layout | None:
    """Return the layout in which to read the file if it is any run's labelled copy, or None."""
    return next((layout for layout, _ in _find_layouts_that_fit_a_copy(file, saved)), None)


def find_layout_if_own_copy(file: GivenFile, saved: SavedResult) -> Layout | None:
    """Return the layout in which to read the file if it may be the saved run's copy, or None."""
    for layout, data_rows in _find_layouts_that_fit_a_copy(file, saved):
        # The run's own input may end in an earlier run's labels. An old result does not store how
        # that file was read, so only its labels can tell the input from the copy.
        if saved.is_from_old_version and not _end_in_saved_labels(data_rows, saved):
            continue
        return layout
    return None


def _find_layouts_that_fit_a_copy(
    file: GivenFile, saved: SavedResult
) -> Iterator[tuple[Layout, Sequence[Record]]]:
    """Yield (layout, first rows of data) for each separator with which the rows end in labels."""
    try:
        # -o writes Unicode or keeps the clustered file's encoding, hence this fallback.
        encoding = _choose_encoding(file, fallback=saved.flags.encoding)
        csv_text = decode_csv(file.content, file.name, encoding)
    except InputError:  # -o writes no file that cannot be decoded
        return

    # -o writes nothing above the table but perhaps a line like `sep=;`, which is blank in `text`.
    first_line = 1 if csv_text.declared_separator is None else 2
    for separator in _list_separators_to_try(file, csv_text.declared_separator, saved):
        rows = _split_first_rows(csv_text.text, file.name, separator)
        # -o adds the heading "cluster" to each row of the header.
        header_row_count = len(list(takewhile(_ends_in_cluster_heading, rows)))
        layout = Layout(encoding, separator, first_line, header_row_count)
        has_expected_header = _agrees_with_header_flags(layout, file, saved)
        if has_expected_header and _end_in_labels(rows, header_row_count, saved):
            yield _apply_flags(layout, file, saved), rows[header_row_count:]


def _end_in_saved_labels(rows: Sequence[Record], saved: SavedResult) -> bool:
    """Return whether the last cells of `rows`, the first rows of data, are the saved labels."""
    first_labels = (saved.labels or [])[: len(rows)]
    return [row.cells[-1] for row in rows] == [str(label) for label in first_labels]


def _apply_flags(layout: Layout, file: GivenFile, saved: SavedResult) -> Layout:
    """Return the `layout` of a labelled copy, completed with the flags that apply to it."""
    # A row that --max-blank left out is copied with an empty label, so it may be just `,,`.
    may_have_empty_rows = saved.flags.keep_empty_rows or saved.has_max_blank
    return layout._replace(
        skip_lines=file.flags.skip_lines,  # not the saved ones, which -o has already left out
        keep_empty_rows=file.flags.keep_empty_rows or may_have_empty_rows,
        # This field only affects warnings. A given --header-line prevents doubts about the header.
        flags=file.flags._replace(header_line=layout.first_line),
    )


def _choose_encoding(file: GivenFile, fallback: str | None) -> str:
    """Return the --encoding, or else a guess. `fallback` is the guess for non-Unicode text."""
    if file.flags.encoding:
        return file.flags.encoding
    encoding, _warnings = guess_encoding(file.content, file.name, fallback)
    return encoding


def _split_first_rows(text: str, file_name: str, separator: str) -> Sequence[Record]:
    """Return the first rows of a CSV text, or no rows if `separator` cannot split it."""
    splitter = RecordSplitter(text, file_name, separator)
    try:
        return splitter.first_records(first_line=1, count=SAMPLE_SIZE)
    except InputError:  # a wrong separator may cut through quoted cells
        return []


def _end_in_labels(rows: Sequence[Record], header_row_count: int, saved: SavedResult) -> bool:
    """Return whether the last column of `rows`, the top of a file, holds labels that -o added.

    Each row below the header must be as wide as the first row, and end in a label such as "0". The
    caller has checked that any header rows end in "cluster". Without a header, the integers may be
    data, so the file must also be wider than the clustered file, or end in the saved labels.
    """
    if not rows:
        return False
    width = len(rows[0].cells)
    # The label is empty in a row that --max-blank left out of the clustering.
    label_pattern = r"\d*" if saved.has_max_blank else r"\d+"
    for row in rows[header_row_count:]:
        if len(row.cells) != width or not re.fullmatch(label_pattern, row.cells[-1]):
            return False
    return header_row_count > 0 or _is_last_column_added(rows, saved)


def _agrees_with_header_flags(layout: Layout, file: GivenFile, saved: SavedResult) -> bool:
    """Return whether a guessed layout of `file` has the header that the user's flags call for."""
    # The saved --header-line does not count, since the copy lacks the lines above the header.
    header_line = file.flags.header_line
    if header_line is not None and header_line != layout.first_line:
        return False
    flags = saved.flags.overridden_by(file.flags)
    if flags.header_rows is not None and flags.header_rows != layout.header_rows:
        return False
    has_header = layout.header_rows > 0
    needs_header = not flags.no_header
    return has_header == needs_header


def _list_separators_to_try(
    file: GivenFile, declared_separator: str | None, saved: SavedResult
) -> list[str]:
    """Return the separators that a labelled copy may have, the likeliest first.

    `declared_separator` is from a first line such as `sep=;`, or None if the file has no such line.
    """
    if file.flags.separator:
        return [file.flags.separator]
    if declared_separator:
        return [declared_separator]
    usual_separators = list(SEPARATORS.values())
    if saved.separator is None:  # an old version stored it only if --sep was given
        return usual_separators
    if saved.flags.no_header:  # without a header, a wrong separator could pass unnoticed
        return [saved.separator]
    # -o keeps the clustered file's separator, but the user may have saved the copy with another.
    return [saved.separator, *(other for other in usual_separators if other != saved.separator)]


def _is_last_column_added(rows: Sequence[Record], saved: SavedResult) -> bool:
    """Return whether the last column seems to be added labels, rather than the data's own.

    `rows` are one or more equally wide rows from the top of a file without a header. A column was
    added if the rows are wider than the clustered file. An old result does not store that width.
    For such a result, the rows must have some data, followed by exactly the saved labels.
    """
    width = len(rows[0].cells)
    clustered_file = saved.clustered_file
    if clustered_file is None:  # an old result
        return width > 1 and _end_in_saved_labels(rows, saved)
    if clustered_file.layout.collapses_spaces:
        # In that file a run of spaces was one separator, so empty cells must not be counted here.
        width = max(row.filled_count for row in rows)
    return width > clustered_file.column_count


def _ends_in_cluster_heading(row: Record) -> bool:
    """Return whether the last cell is what -o adds to a header row, which is usually "cluster"."""
    last_cell = row.cells[-1]
    if holds_import_ids(row):  # the last header row of a Qualtrics export gets an empty cell
        return last_cell == ""
    return len(row.cells) > 1 and re.fullmatch(_CLUSTER_HEADING_PATTERN, last_cell) is not None
