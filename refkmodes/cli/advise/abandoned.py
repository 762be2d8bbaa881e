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

    # "?" is no reason to advise --merge-missing, since it is often a real answer.
    has_word_for_missing = any(set(column.missing_markers) - {"", "?"} for column in columns)
    may_advise_merging = has_word_for_missing and not flags.merges.missing
    if may_advise_merging and (finding := _find_abandoned_rows(columns, Merges(missing=True))):
        remedy = ("--merge-missing", *finding.best_remedy)
        return [finding._replace(remedies=[remedy])]
    return []


def _find_abandoned_rows(columns: Sequence[Column], merges: Merges) -> Finding | None:
    """Return a warning about the rows that are far emptier than a full response, or None.

    Such a row lacks over half of a full response's answers, so the advised --max-blank drops it.
    `columns` are the ones to cluster. If `merges.missing` is set, NA counts as an empty cell.
    """
    # A column is skippable if some row leaves it empty.
    if merges.missing:
        skippable = [column for column in columns if column.missing_markers]
    else:
        skippable = [column for column in columns if "" in column.missing_markers]
    # Enough questions must be skippable. A tick box (a column with one value) is not a question.
    questions = [column for column in skippable if len(column.values) > 1]
    if len(questions) <= _ALLOWED_SKIPS:
        return None

    # Count as --max-blank does: every empty cell, even in a tick box, as a share of all `columns`.
    sheet = columns[0].sheet
    blank_counts = count_blanks_by_row(sheet, [column.column_index for column in skippable], merges)
    max_blank_percent = _choose_max_blank(blank_counts, len(skippable), len(columns))
    lines = [
        line
        for line, blank_count in zip(sheet.line_numbers, blank_counts, strict=True)
        if 100 * blank_count / len(columns) > max_blank_percent
    ]
    return _advise_max_blank(sheet, lines, max_blank_percent, len(columns)) if lines else None


def _advise_max_blank(sheet: Sheet, lines: list[int], percent: int, column_count: int) -> Finding:
    """Return the warning that the rows on these lines of the file are over `percent` empty."""
    text = (
        f"{sheet.name}, {describe_lines(lines)}: in {pluralize(len(lines), 'row')}, more than "
        f"{percent}% of the {column_count} columns to cluster are empty, as in an abandoned "
        "response. Such rows tend to take a cluster of their own."
    )
    purpose = "Keep them if those questions did not apply to them. To leave them out"
    return Finding(text, remedies=[("--max-blank", str(percent))], purpose=purpose)


def _choose_max_blank(blank_counts: Sequence[int], skippable_count: int, column_count: int) -> int:
    """Return the percentage of all columns that a row may leave empty without being abandoned.

    `blank_counts` has each row's number of empty cells. They all lie in `skippable_count` columns.
    A row may have the blanks of a full response, and skip half of that response's answers too.

    Say that 12 of 16 columns are skippable, and a full response answers 10 of those. Then 2 + 5
    blanks are allowed. That is 44% of 16, which is rounded up to 45.
    """
    full_response_index = int(_FULL_RESPONSE_QUANTILE * len(blank_counts))
    blanks_of_full_response = sorted(blank_counts)[full_response_index]
    answers_of_full_response = skippable_count - blanks_of_full_response
    allowed_blanks = blanks_of_full_response + max(answers_of_full_response / 2, _ALLOWED_SKIPS)
    percent = max(100 * allowed_blanks / column_count, _MIN_BLANK_PERCENT)
    return ceil(percent / _PERCENT_STEP) * _PERCENT_STEP
