"""Notice clusters of only a row or two, and say what to do about them.

Farthest-point seeds are drawn to whatever is unlike the rest of the table: an unusual respondent,
or a row that is not data at all, such as a total or a footer.
"""

from collections import Counter

from refkmodes._input.values import count_distinct
from refkmodes.cli.runs import Clustering
from refkmodes.cli.wording import describe_lines, format_ranges

_MAX_TINY_SIZE = 2  # rows
_MAX_TINY_SHARE_OF_MEAN = 0.4  # when k is large, clusters of a row or two are to be expected
_MAX_SMALL_TABLE_ROWS = 10  # among so few rows, one may well be alone


def advise_on_tiny_clusters(clustering: Clustering) -> list[str]:
    """Return sentences about any tiny clusters. The last one holds flags for the user to paste."""
    labels = clustering.result.labels
    row_indexes = _find_rows_of_tiny_clusters(clustering)
    if not row_indexes:
        return []
    line_numbers = [clustering.table.line_numbers[row_index] for row_index in row_indexes]
    cluster_count = len({labels[row_index] for row_index in row_indexes})
    subject = "A cluster holds" if cluster_count == 1 else f"{cluster_count} clusters hold"
    return [
        f"{subject} only a row or two: {describe_lines(line_numbers)}. "
        "A header, a total or a note would end up so.",
        f"If that is not data, pass {_format_skip_flags(clustering, row_indexes)}.",
    ]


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


def _format_skip_flags(clustering: Clustering, row_indexes: list[int]) -> str:
    """Return the flags that leave these rows out, with a smaller k if too few rows would remain."""
    line_numbers = [clustering.table.line_numbers[row_index] for row_index in row_indexes]
    flags = f"--skip-lines {format_ranges(line_numbers)}"
    skipped = set(row_indexes)
    other_rows = (row for index, row in enumerate(clustering.encoded_table) if index not in skipped)
    distinct_count = count_distinct(other_rows, limit=clustering.k)
    if distinct_count < clustering.k:
        flags += f" -k {distinct_count}"
    return flags
