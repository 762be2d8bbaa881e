"""What to try after a run: swaps for cheaper clusters, and what to do about tiny clusters.

Farthest-point seeds are drawn to whatever is unlike the rest of the table, and such a row may then
keep a cluster to itself. It is usually an unusual respondent, and sometimes a total or a note.
"""

from collections import Counter
from collections.abc import Sequence

from refkmodes._input.values import count_distinct
from refkmodes.cli.runs import SUGGESTED_SWAP_COUNT, Clustering
from refkmodes.cli.spellings import is_missing_marker
from refkmodes.cli.wording import describe_lines, format_ranges

SWAPS_HINT = f"No swaps were tried. --swaps {SUGGESTED_SWAP_COUNT} may find cheaper clusters."

_MAX_TINY_SIZE = 2  # rows
_MAX_TINY_SHARE_OF_MEAN = 0.4  # when k is large, clusters of a row or two are to be expected
_MAX_SMALL_TABLE_ROWS = 10  # among so few rows, one may well be alone


def could_gain_from_swaps(clustering: Clustering) -> bool:
    """Return whether no swaps were tried, although a cheaper clustering may exist.

    None exists if the cost is 0, or if there is only one cluster.
    """
    return clustering.settings.swaps == 0 and clustering.k > 1 and clustering.result.cost > 0


def list_notes(clustering: Clustering) -> list[str]:
    """Return the notes on empty and tiny clusters, for output that has no room for them itself."""
    notes = [f"Cluster {label} is empty." for label in clustering.find_empty_labels()]
    if sentences := advise_on_tiny_clusters(clustering):
        notes.append(" ".join(sentences))
    return notes


def advise_on_tiny_clusters(clustering: Clustering) -> list[str]:
    """Return sentences that name the lines in clusters of a row or two, and say what to try.

    The list is empty if there is no such cluster.
    """
    row_indexes = _find_rows_of_tiny_clusters(clustering)
    if not row_indexes:
        return []
    cluster_count = len({clustering.result.labels[row_index] for row_index in row_indexes})
    subject = "A cluster holds" if cluster_count == 1 else f"{cluster_count} clusters hold"
    lines = describe_lines(_get_line_numbers(clustering, row_indexes))
    sentences = [f"{subject} only a row or two: {lines}."]
    if could_gain_from_swaps(clustering):
        sentences.append(
            f"Try --swaps {SUGGESTED_SWAP_COUNT} first, which may find cheaper clusters."
        )
    note_indexes = [index for index in row_indexes if _looks_like_a_note(clustering, index)]
    if note_indexes:
        note_lines = describe_lines(_get_line_numbers(clustering, note_indexes))
        sentences.append(f"No other row shares a value with {note_lines}.")
        flags = _format_skip_flags(clustering, note_indexes)
        sentences.append(f"If that is a total or a note, pass {flags}.")
    return sentences


def _find_rows_of_tiny_clusters(clustering: Clustering) -> list[int]:
    """Return the indexes of the rows in clusters of one or two rows, far below the mean size."""
    labels = clustering.result.labels
    if len(labels) <= _MAX_SMALL_TABLE_ROWS:
        return []
    mean_size = len(labels) / clustering.k
    max_size = min(_MAX_TINY_SIZE, mean_size * _MAX_TINY_SHARE_OF_MEAN)
    tiny_labels = {label for label, size in Counter(labels).items() if size <= max_size}
    if not tiny_labels:
        return []
    return [row_index for row_index, label in enumerate(labels) if label in tiny_labels]


def _looks_like_a_note(clustering: Clustering, row_index: int) -> bool:
    """Return whether a row is partly blank, and holds only values that no other row has.

    Among rows such as "tea,cash,12", the row "Subtotal,,340" is one. Even an unusual respondent
    fills in every cell, or gives some answer that others give too. A row that holds nothing but
    an identifier is no note, so one of its values must be in a column where values repeat.
    """
    has_blank_cell = False
    has_unexpected_value = False
    for cells in clustering.table.column_values:
        value = cells[row_index]
        if is_missing_marker(value):
            has_blank_cell = True
        elif cells.count(value) > 1:
            return False
        elif not _is_mostly_unique(cells):
            has_unexpected_value = True
    return has_blank_cell and has_unexpected_value


def _is_mostly_unique(cells: Sequence[str]) -> bool:
    return len(set(cells)) > len(cells) / 2


def _format_skip_flags(clustering: Clustering, row_indexes: Sequence[int]) -> str:
    """Return the flags that leave these rows out, with a smaller k if too few rows would remain."""
    flags = f"--skip-lines {format_ranges(_get_line_numbers(clustering, row_indexes))}"
    skipped = set(row_indexes)
    other_rows = (row for index, row in enumerate(clustering.encoded_table) if index not in skipped)
    distinct_count = count_distinct(other_rows, limit=clustering.k)
    if distinct_count < clustering.k:
        flags += f" -k {distinct_count}"
    return flags


def _get_line_numbers(clustering: Clustering, row_indexes: Sequence[int]) -> list[int]:
    line_numbers = clustering.table.line_numbers
    return [line_numbers[row_index] for row_index in row_indexes]
