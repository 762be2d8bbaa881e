"""The sizes within which a command runs in 4 GB. Anything larger is refused before the work."""

from refkmodes.errors import InputError

MAX_FILE_BYTES = 100 * 2**20
MAX_CELL_CHARS = 2**20  # a category is a word or a phrase; this leaves room for ignored essays
MAX_LINES = 2_500_000
MAX_COLUMNS = 100_000
MAX_CELLS = 50_000_000
MAX_JSON_ITEMS = 12_000_000  # each may take 100 bytes once it is read

# A run holds a few bits for each row and cluster, and a few bytes for each value of each mode.
MAX_ROWS_BY_K = 500_000_000
MAX_COLUMNS_BY_K = 1_000_000

# A range of k keeps the results of all its runs.
_MAX_KEPT_LABELS = MAX_CELLS
_MAX_KEPT_MODE_VALUES = 2 * MAX_COLUMNS_BY_K

# The paper engine holds a list for each tied row, and `explain` keeps those of every step.
MAX_PLAIN_ROWS = 500_000
MAX_PLAIN_ROWS_BY_K = 10_000_000

SPLIT_ADVICE = "Split only columns that list a few options, and check --split-on."


def check_limit(
    subject: str, count: int, things: str, limit: int, advice: str = "Use a part of it."
) -> None:
    """Raise InputError if `count` is over `limit`.

    The other arguments make up the message. With the subject "big.csv" and the things "lines",
    it reads "big.csv has 3,000,000 lines, over the limit of 2,500,000. Use a part of it."
    """
    if count > limit:
        raise InputError(f"{subject} has {count:,} {things}, over the limit of {limit:,}. {advice}")


def check_split_size(file_name: str, row_count: int, column_count: int) -> None:
    """Raise InputError if --split would give a table with too many columns or cells."""
    subject = f"After --split, {file_name}"
    check_limit(subject, column_count, "columns or more", MAX_COLUMNS, SPLIT_ADVICE)
    check_limit(subject, row_count * column_count, "cells or more", MAX_CELLS, SPLIT_ADVICE)


def check_runs(
    file_name: str, row_count: int, column_count: int, k: int | range, *, use_stricter_limits: bool
) -> None:
    """Raise InputError if a table is too large for the runs that `-k` asks for: one, or a range.

    `use_stricter_limits` selects the limits of `explain` and `--engine paper`.
    """
    largest_k = k[-1] if isinstance(k, range) else k
    check_run_size(
        file_name, row_count, column_count, k=largest_k, use_stricter_limits=use_stricter_limits
    )
    # If k exceeds the number of rows, the caller reports that instead, which is more helpful.
    if isinstance(k, range) and largest_k <= row_count:
        _check_size_of_kept_results(file_name, row_count, column_count, k)


def _check_size_of_kept_results(
    file_name: str, row_count: int, column_count: int, k_values: range
) -> None:
    """Raise InputError if the results for all of `k_values` are too large to keep together.

    Each result has a cluster label for every row, and k modes with a value for every column.
    """
    subject = f"With {len(k_values)} values of k, {file_name}"
    advice = "Choose a shorter range."
    label_count = row_count * len(k_values)
    mode_value_count = column_count * sum(k_values)
    check_limit(subject, label_count, "labels", _MAX_KEPT_LABELS, advice)
    check_limit(subject, mode_value_count, "values of modes", _MAX_KEPT_MODE_VALUES, advice)


def check_run_size(
    file_name: str, row_count: int, column_count: int, k: int, *, use_stricter_limits: bool = False
) -> None:
    """Raise InputError if a table is too large for one run with k clusters.

    `use_stricter_limits` selects the limits of `explain` and `--engine paper`. They keep plain
    Python lists, which need more memory for each row.
    """
    k = min(k, row_count)  # the rows cannot fill more clusters than that
    subject = f"With k = {k}, {file_name}"
    advice = "Choose a smaller k."
    check_limit(subject, column_count * k, "columns times clusters", MAX_COLUMNS_BY_K, advice)
    if use_stricter_limits:
        advice = "That limit is for explain and --engine paper."
        check_limit(file_name, row_count, "rows", MAX_PLAIN_ROWS, advice)
        check_limit(subject, row_count * k, "rows times clusters", MAX_PLAIN_ROWS_BY_K, advice)
    else:
        check_limit(subject, row_count * k, "rows times clusters", MAX_ROWS_BY_K, advice)
