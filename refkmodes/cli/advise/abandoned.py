"""Warn of abandoned responses. Their empty cells match each other, so they take a cluster.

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
from refkmodes.cli.prepare.preparation import PreparationOptions
from refkmodes.cli.spellings import Merges
from refkmodes.cli.wording import describe_lines
from refkmodes.errors import pluralize

_MIN_ROWS = 8  # with fewer, it is not clear what a full response looks like
_MIN_QUESTIONS = 3  # a row that skips one or two has not been abandoned
_MIN_BLANK_PERCENT = 40  # a fuller row still has more answers than gaps to be matched on
_PERCENT_STEP = 5  # the suggested percentage is a round number
_FULL_RESPONSE_QUANTILE = 0.25  # not the median, since most responses may be abandoned


def abandoned_findings(columns: Sequence[Column], options: PreparationOptions) -> list[Finding]:
    """Return the finding that advises --max-blank, if some rows are far emptier than the others.

    `columns` are the ones to cluster. If the file writes a word such as NA for an empty cell, the
    remedy includes --merge-missing. "?" is no such word, since it is often an answer.
    """
    if options.max_blank is not None or columns[0].sheet.row_count < _MIN_ROWS:
        return []
    finding = _find_abandoned_rows(columns, options.merges)
    if finding is not None:
        return [finding]

    words_for_empty = {marker for column in columns for marker in column.markers} - {"", "?"}
    if words_for_empty and not options.merges.missing:
        finding = _find_abandoned_rows(columns, Merges(missing=True))
    if finding is None:
        return []
    return [finding._replace(remedies=[("--merge-missing", *finding.best_remedy)])]


def _find_abandoned_rows(columns: Sequence[Column], merges: Merges) -> Finding | None:
    """Return the finding about rows that are far emptier than a full response, if there are any.

    `columns` are the ones to cluster. A marker such as NA is empty only if `merges.missing` is set.
    """
    if merges.missing:
        with_blanks = [column for column in columns if column.markers]
    else:
        with_blanks = [column for column in columns if "" in column.markers]
    # A column with one answer and blanks is a tick box, where a blank means "no".
    questions = [column for column in with_blanks if len(column.values) > 1]
    if len(questions) < _MIN_QUESTIONS:
        return None

    sheet = columns[0].sheet
    column_indexes = [column.column_index for column in with_blanks]
    blank_counts = count_blanks_by_row(sheet, column_indexes, merges)
    percent = _choose_percentage(blank_counts, len(with_blanks), len(columns))
    lines = [
        line
        for line, blank_count in zip(sheet.line_numbers, blank_counts, strict=True)
        if 100 * blank_count > percent * len(columns)
    ]
    if not lines:
        return None
    text = (
        f"{sheet.name}, {describe_lines(lines)}: in {pluralize(len(lines), 'row')}, more than "
        f"{percent}% of the {len(columns)} columns to cluster are empty, as in an abandoned "
        "response. Such rows tend to take a cluster of their own."
    )
    purpose = "Keep them if those questions did not apply to them. To leave them out"
    return Finding(text, [("--max-blank", str(percent))], purpose)


def _choose_percentage(blank_counts: Sequence[int], optional_count: int, column_count: int) -> int:
    """Return the percentage of empty cells above which a row counts as abandoned.

    `blank_counts` has each row's number of empty cells. Of the `column_count` columns,
    `optional_count` are empty in some row. A row is abandoned if it fills fewer than half as many
    of those as a full response does. So questions that most people skip do not count against it.

    If full responses answer all 10 questions of a table with 11 columns, a row may leave 5 empty.
    That is 45.5% of the columns, which is rounded up to 50.
    """
    usual_blanks = sorted(blank_counts)[int(_FULL_RESPONSE_QUANTILE * len(blank_counts))]
    usual_answers = optional_count - usual_blanks
    allowed_blanks = usual_blanks + max(usual_answers / 2, _MIN_QUESTIONS - 1)
    percent = max(100 * allowed_blanks / column_count, _MIN_BLANK_PERCENT)
    return ceil(percent / _PERCENT_STEP) * _PERCENT_STEP
