"""Warn of abandoned responses to a survey, which are rows far emptier than the others. A
`Finding` is such a warning, with its *remedy*: flags to suggest, such as `--max-blank 40`.

The empty cells of such rows match each other, so the rows tend to take a cluster of their own.
"""

from collections.abc import Sequence
from math import ceil
from typing import NamedTuple

from refkmodes.cli.advise.findings import Finding, Remedy
from refkmodes.cli.advise.kinds import Column
from refkmodes.cli.prepare.blank_rows import count_blanks_by_row
from refkmodes.cli.prepare.preparation import PreparationFlags
from refkmodes.cli.wording import describe_lines
from refkmodes.errors import pluralize

_MIN_ROWS = 8  # with fewer, it is not clear what a finished response looks like
_ALWAYS_ALLOWED_SKIPS = 2  # a row that skips only so many questions has not been abandoned
_MIN_BLANK_PERCENT = 40  # a fuller row still has more answers than gaps to be matched on
_PERCENT_STEP = 5  # the suggested percentage is a round number


class _AbandonedRows(NamedTuple):
    """The lines of the rows that `--max-blank max_blank_percent` would leave out."""

    lines: list[int]
    max_blank_percent: int


def abandoned_findings(columns: Sequence[Column], flags: PreparationFlags) -> list[Finding]:
    """Return a finding that advises --max-blank, if some rows look like abandoned responses.

    `columns` are the ones to cluster, and `flags` are the user's. There is no finding if
    --max-blank is already given, or the file is too short to judge. If the rows look abandoned
    only when words such as NA count as empty, the remedy has --merge-missing too.
    """
    if flags.max_blank is not None or columns[0].sheet.row_count < _MIN_ROWS:
        return []
    if abandoned := _find_abandoned_rows(columns, merge_missing=flags.merges.missing):
        return [_advise_max_blank(columns, abandoned)]

    # "?" is no reason to advise --merge-missing, since it is often a real answer.
    has_word_for_missing = any(set(column.missing_markers) - {"", "?"} for column in columns)
    if flags.merges.missing or not has_word_for_missing:
        return []
    if abandoned := _find_abandoned_rows(columns, merge_missing=True):
        return [_advise_max_blank(columns, abandoned, extra_flags=("--merge-missing",))]
    return []


def _find_abandoned_rows(
    columns: Sequence[Column], *, merge_missing: bool
) -> _AbandonedRows | None:
    """Return the lines of the abandoned rows, and a --max-blank that leaves them out, or None.

    Among the `columns` that have blanks, an abandoned row skips over half of what a finished
    response answers. Say that all 10 columns have blanks, and a finished response has none. Then
    the rows with 6 or more blanks are returned, with the percentage 50. With `merge_missing`, a
    marker such as NA counts as a blank.
    """
    skippable = [column for column in columns if _has_blanks(column, merge_missing=merge_missing)]
    if _count_questions_but_not_tick_boxes(skippable) <= _ALWAYS_ALLOWED_SKIPS:
        return None  # even a row that skips all of these questions has not been abandoned

    # Count as --max-blank does, which includes the blanks in tick boxes.
    sheet = columns[0].sheet
    indexes = [column.column_index for column in skippable]
    blank_counts = count_blanks_by_row(sheet, indexes, merge_missing=merge_missing)
    allowed_blanks = _count_allowed_blanks(blank_counts, skippable_count=len(skippable))

    # --max-blank takes a percentage of all the columns, and a round one is easier to type.
    max_blank_percent = _round_up_max_blank(100 * allowed_blanks / len(columns))
    lines = [
        line
        for line, blank_count in zip(sheet.line_numbers, blank_counts, strict=True)
        if 100 * blank_count / len(columns) > max_blank_percent
    ]
    return _AbandonedRows(lines, max_blank_percent) if lines else None


def _count_questions_but_not_tick_boxes(columns: Sequence[Column]) -> int:
    """Count the columns with several answers. The others are tick boxes, where blank means no."""
    return sum(column.distinct_count > 1 for column in columns)


def _has_blanks(column: Column, *, merge_missing: bool) -> bool:
    """Tell whether a column has an empty cell, or with `merge_missing` any marker such as NA."""
    if merge_missing:
        return bool(column.missing_markers)
    return "" in column.missing_markers


def _count_allowed_blanks(blank_counts: Sequence[int], *, skippable_count: int) -> float:
    """Return how many empty cells a row may have without counting as abandoned.

    `blank_counts` has each row's number of empty cells, among `skippable_count` columns. A row may
    have as many as a finished response has, and also skip half of the other columns, or at least 2.

    >>> _count_allowed_blanks([2, 2, 3, 12], skippable_count=12)  # 2 + (12 - 2) / 2
    7.0
    """
    # The lower quartile stands for a finished response. The median row may be an abandoned one.
    finished_blank_count = sorted(blank_counts)[len(blank_counts) // 4]
    finished_answer_count = skippable_count - finished_blank_count
    return finished_blank_count + max(finished_answer_count / 2, _ALWAYS_ALLOWED_SKIPS)


def _round_up_max_blank(percent: float) -> int:
    """Round a percentage up to a value to suggest for --max-blank: 40, 45, 50 and so on."""
    return ceil(max(percent, _MIN_BLANK_PERCENT) / _PERCENT_STEP) * _PERCENT_STEP


def _advise_max_blank(
    columns: Sequence[Column], abandoned: _AbandonedRows, extra_flags: Remedy = ()
) -> Finding:
    """Return the finding about abandoned rows, whose remedy is `extra_flags` and --max-blank.

    `columns` are the ones to cluster. `extra_flags` is --merge-missing if the rows are empty only
    when words such as NA count as blanks.
    """
    lines = abandoned.lines
    percent = abandoned.max_blank_percent
    text = (
        f"{columns[0].sheet.name}, {describe_lines(lines)}: in {pluralize(len(lines), 'row')}, "
        f"more than {percent}% of the {len(columns)} columns to cluster are empty, as in an "
        "abandoned response. Such rows tend to take a cluster of their own."
    )
    return Finding(
        text,
        remedies=[(*extra_flags, "--max-blank", str(percent))],
        remedy_lead_in="Keep them if those questions did not apply to them. To leave them out",
    )
