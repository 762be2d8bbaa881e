"""Warn of abandoned responses to a survey. Their empty cells match each other, so they take a
cluster. A Column has its distinct `values`, and apart from them `missing_markers` such as "" or NA.

For example:

    language,q1,q2,q3,q4
    en,yes,no,no,yes
    en,,,,                  <- answered fewer than half as many questions as a full response
    en,no,yes,,yes
"""

from collections.abc import Sequence
from math import ceil

from refkmodes.cli.advise.findings import Finding
from refkmodes.cli.advise.kinds import Column
from refkmodes.cli.prepare.blank_rows import count_blanks_by_row
from refkmodes.cli.prepare.preparation import PreparationFlags
from refkmodes.cli.read.sheet import Sheet
from refkmodes.cli.spellings import Merges
from refkmodes.cli.wording import describe_lines
from refkmodes.errors import pluralize

_MIN_ROWS = 8  # with fewer, it is not clear what a full response looks like
_ALLOWED_SKIPS = 2  # a row that skips only so many questions has not been abandoned
_MIN_BLANK_PERCENT = 40  # a fuller row still has more answers than gaps to be matched on
_PERCENT_STEP = 5  # the suggested percentage is a round number
_FULL_RESPONSE_QUANTILE = 0.25  # not the median, since most responses may be abandoned


def abandoned_findings(columns: Sequence[Column], flags: PreparationFlags) -> list[Finding]:
    """Return the finding that advises --max-blank, if some rows are far emptier than the others.

    `columns` are the ones to cluster, and `flags` holds the user's flags. If such rows show only
    once words such as NA count as empty, --merge-missing is advised too. There is no finding if
    --max-blank is already given, or the file is too short to judge.
    """
    if flags.max_blank is not None or columns[0].sheet.row_count < _MIN_ROWS:
        return []
    if finding := _find_abandoned_rows(columns, flags.merges):
        return [finding]

    may_advise_merging = not flags.merges.missing and _have_word_for_missing(columns)
    if may_advise_merging and (finding := _find_abandoned_rows(columns, Merges(missing=True))):
        remedy = ("--merge-missing", *finding.best_remedy)
        return [finding._replace(remedies=[remedy])]
    return []


def _have_word_for_missing(columns: Sequence[Column]) -> bool:
    """Tell whether any column has a marker such as NA. "?" is not one, as it is often an answer."""
    markers = {marker for column in columns for marker in column.missing_markers}
    return bool(markers - {"", "?"})


def _find_abandoned_rows(columns: Sequence[Column], merges: Merges) -> Finding | None:
    """Return the finding about rows that are far emptier than a full response, if there are any.

    `columns` are the ones to cluster. A marker such as NA is empty only if `merges.missing` is set.
    The finding suggests a value for --max-blank, and lists the rows that this would leave out.
    """
    # A column that is filled in every row does not show how much of the survey a row has skipped.
    skippable_columns = [column for column in columns if _has_blanks(column, merges)]
    if _count_questions(skippable_columns) <= _ALLOWED_SKIPS:
        return None  # no row skips more than a few questions
    sheet = columns[0].sheet
    skippable_indexes = [column.column_index for column in skippable_columns]
    blanks_by_row = count_blanks_by_row(sheet, skippable_indexes, merges)
    allowed_blanks = _count_allowed_blanks(blanks_by_row, len(skippable_columns))

    # --max-blank takes a percentage of all the clustered columns, skippable or not.
    max_blank = _round_up_percentage(100 * allowed_blanks / len(columns))
    lines = [
        line
        for line, blank_count in zip(sheet.line_numbers, blanks_by_row, strict=True)
        if 100 * blank_count / len(columns) > max_blank
    ]
    return _advise_max_blank(sheet, lines, max_blank, len(columns)) if lines else None


def _count_questions(columns: Sequence[Column]) -> int:
    """Count the columns with several answers. One with a single answer is only a tick box."""
    return sum(len(column.values) > 1 for column in columns)


def _advise_max_blank(sheet: Sheet, lines: list[int], percent: int, column_count: int) -> Finding:
    """Return the finding that the rows on these lines are over `percent` empty, with its remedy."""
    text = (
        f"{sheet.name}, {describe_lines(lines)}: in {pluralize(len(lines), 'row')}, more than "
        f"{percent}% of the {column_count} columns to cluster are empty, as in an abandoned "
        "response. Such rows tend to take a cluster of their own."
    )
    purpose = "Keep them if those questions did not apply to them. To leave them out"
    return Finding(text, remedies=[("--max-blank", str(percent))], purpose=purpose)


def _has_blanks(column: Column, merges: Merges) -> bool:
    """Tell whether a column has an empty cell, or a marker such as NA that is merged with one."""
    return any(merges.key(marker) == "" for marker in column.missing_markers)


def _count_allowed_blanks(blank_counts: Sequence[int], column_count: int) -> float:
    """Return how many of `column_count` cells a row may leave empty without being abandoned.

    `blank_counts` has each row's number of empty cells. The row at their lower quartile counts as
    a full response. Another row may have as many blanks, plus half of the remaining cells (but at
    least _ALLOWED_SKIPS). If a full response leaves 2 of 12 cells empty, the result is 2 + 5.
    """
    quartile_index = int(_FULL_RESPONSE_QUANTILE * len(blank_counts))
    blanks_of_full_response = sorted(blank_counts)[quartile_index]
    answers_of_full_response = column_count - blanks_of_full_response
    return blanks_of_full_response + max(answers_of_full_response / 2, _ALLOWED_SKIPS)


def _round_up_percentage(percent: float) -> int:
    """Return the round number to suggest for --max-blank: 45.5 gives 50."""
    return ceil(max(percent, _MIN_BLANK_PERCENT) / _PERCENT_STEP) * _PERCENT_STEP
