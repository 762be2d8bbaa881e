"""What to try after a run: swaps for cheaper clusters, and what to do about tiny clusters.

A swap (--swaps) puts a random row in place of a mode, and runs k-modes again from there.

Farthest-point seeds are drawn to whatever is unlike the rest of the table, and such a row may then
keep a cluster to itself. It is usually an unusual respondent, and sometimes a total or a note.
"""

from collections import Counter
from collections.abc import Sequence

from refkmodes._input.values import count_distinct
from refkmodes.cli.prepare.table import PreparedTable
from refkmodes.cli.runs import SUGGESTED_SWAP_COUNT, Clustering
from refkmodes.cli.spellings import is_missing_marker
from refkmodes.cli.wording import describe_lines, format_ranges

SWAPS_HINT = f"No swaps were tried. --swaps {SUGGESTED_SWAP_COUNT} may find cheaper clusters."

_TINY_ROW_COUNT = 2
_TINY_FRACTION_OF_MEAN_SIZE = 0.4  # when k is large, clusters of a row or two are to be expected
_FEW_ROWS = 10  # among so few rows, one may well be alone


def could_gain_from_swaps(clustering: Clustering) -> bool:
    """Return whether no swaps were tried, although a cheaper clustering may exist.

    None exists if the cost is 0, or if there is only one cluster.
    """
    return clustering.settings.swaps == 0 and clustering.k > 1 and clustering.result.cost > 0


def list_notes(clustering: Clustering) -> list[str]:
    """Return the notes on empty and tiny clusters, for output that has no room for them itself."""
    notes = [f"Cluster {label} is empty." for label in clustering.find_empty_labels()]
    sentences = advise_on_tiny_clusters(clustering)
    if sentences:
        notes.append(" ".join(sentences))
    return notes


def advise_on_tiny_clusters(clustering: Clustering) -> list[str]:
    """Return sentences that name the file's lines in tiny clusters, and say what to try.

    The first is like "A cluster holds only a row or two: line 9." Others may suggest swaps, or
    skipping a line that looks like a total or a note. The list is empty if no cluster is tiny.
    """
    row_indexes = _find_rows_of_tiny_clusters(clustering)
    if not row_indexes:
        return []
    cluster_count = len({clustering.result.labels[row_index] for row_index in row_indexes})
    subject = "A cluster holds" if cluster_count == 1 else f"{cluster_count} clusters hold"
    lines = describe_lines([clustering.table.line_numbers[index] for index in row_indexes])
    sentences = [f"{subject} only a row or two: {lines}."]
    if could_gain_from_swaps(clustering):
        sentences.append(
            f"Try --swaps {SUGGESTED_SWAP_COUNT} first, which may find cheaper clusters."
        )
    return sentences + _advise_on_skipping(clustering, row_indexes)


def _advise_on_skipping(clustering: Clustering, row_indexes: Sequence[int]) -> list[str]:
    """Return advice to skip those of the given rows that look like a total or a note, or else [].

    For example:

        No other row shares a value with line 9.
        If that is a total or a note, pass --skip-lines 9.
    """
    table = clustering.table
    suspect_indexes = {index for index in row_indexes if _looks_like_total_or_note(table, index)}
    if not suspect_indexes:
        return []
    line_numbers = [table.line_numbers[index] for index in sorted(suspect_indexes)]
    flags = f"--skip-lines {format_ranges(line_numbers)}"
    possible_k = _find_possible_k(clustering, skipped_indexes=suspect_indexes)
    if possible_k < clustering.k:  # too few distinct rows would remain for the present k
        flags += f" -k {possible_k}"
    return [
        f"No other row shares a value with {describe_lines(line_numbers)}.",
        f"If that is a total or a note, pass {flags}.",
    ]


def _find_possible_k(clustering: Clustering, skipped_indexes: set[int]) -> int:
    """Return k, or the number of distinct rows if fewer remain once the given rows are skipped."""
    all_rows = clustering.encoded_table
    remaining_rows = (row for index, row in enumerate(all_rows) if index not in skipped_indexes)
    return count_distinct(remaining_rows, limit=clustering.k)


def _find_rows_of_tiny_clusters(clustering: Clustering) -> list[int]:
    """Return the indexes of the rows that are in tiny clusters.

    A cluster is tiny if it has one or two rows, and is also far smaller than the mean cluster. In
    a table of only a few rows such a cluster is no surprise, so none counts as tiny.
    """
    labels = clustering.result.labels
    if len(labels) <= _FEW_ROWS:
        return []
    mean_size = len(labels) / clustering.k
    max_size = min(_TINY_ROW_COUNT, mean_size * _TINY_FRACTION_OF_MEAN_SIZE)
    tiny_labels = {label for label, size in Counter(labels).items() if size <= max_size}
    if not tiny_labels:  # the usual case, which needs no second pass over the rows
        return []
    return [row_index for row_index, label in enumerate(labels) if label in tiny_labels]


def _looks_like_total_or_note(table: PreparedTable, row_index: int) -> bool:
    """Return whether a row looks like a total or a footnote, as "Total,,340" below "tea,cash,12".

    Such a row has a blank cell, and shares none of its other values with another row. A unique
    value is no surprise in a column of IDs, so the row must also fill some other column.
    """
    columns = table.column_values
    filled_columns = [column for column in columns if not is_missing_marker(column[row_index])]
    if len(filled_columns) == len(columns):
        return False
    if any(column.count(column[row_index]) > 1 for column in filled_columns):
        return False
    return any(_values_usually_repeat(column) for column in filled_columns)


def _values_usually_repeat(column: Sequence[str]) -> bool:
    """Return whether the column's values occur at least twice on average, unlike IDs."""
    return len(column) >= 2 * len(set(column))
