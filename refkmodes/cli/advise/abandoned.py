"""Warn of abandoned responses. Their empty cells match each other, so they take a cluster.

language,q1,q2,q3,q4
en,yes,no,no,yes
en,,,,                  <- answered fewer than half as many questions as a full response
en,no,yes,,yes
"""

from collections.abc import Sequence
from math import ceil

from refkmodes.cli.advise.findings import Finding, Flags
from refkmodes.cli.prepare.blank_rows import count_blanks_by_row
from refkmodes.cli.prepare.planning import select_columns
from refkmodes.cli.prepare.preparation import PreparationOptions
from refkmodes.cli.read.sheet import Sheet
from refkmodes.cli.spellings import Merges, is_missing_marker
from refkmodes.cli.wording import describe_lines
from refkmodes.errors import pluralize

_MIN_ROWS = 8  # with fewer, it is not clear what a full response looks like
_MIN_QUESTIONS = 3  # a row that skips one or two has not been abandoned
_MIN_BLANK_PERCENT = 40  # a fuller row still has more answers than gaps to be matched on
_PERCENT_STEP = 5  # the suggested percentage is a round number
_WORDS_FOR_EMPTY = ("NA", "N/A", "n/a", "#N/A", "<NA>", "NaN", "nan", "NULL", "null")
_FULL_RESPONSE_QUANTILE = 0.25  # not the median, since most responses may be abandoned


def abandoned_findings(sheet: Sheet, options: PreparationOptions) -> list[Finding]:
    """Return the finding that advises --max-blank, if some rows are far emptier than the others.

    Only the columns that the options select count.
    """
    if options.max_blank is not None or sheet.row_count < _MIN_ROWS:
        return []
    column_indexes = select_columns(sheet, options)
    values_by_column = {index: set(sheet.column_values[index]) for index in column_indexes}
    finding = _find_abandoned_rows(sheet, values_by_column, options.merges, extra_flags=())
    if finding is None and not options.merges.missing and _writes_na(values_by_column):
        merges = options.merges._replace(missing=True)
        finding = _find_abandoned_rows(sheet, values_by_column, merges, ("--merge-missing",))
    return [finding] if finding else []


def _writes_na(values_by_column: dict[int, set[str]]) -> bool:
    """Tell whether the file has a marker such as NA, which programs write for an empty cell.

    "?" does not count, since it is often an answer, such as an abstention.
    """
    return any(not values.isdisjoint(_WORDS_FOR_EMPTY) for values in values_by_column.values())


def _find_abandoned_rows(
    sheet: Sheet, values_by_column: dict[int, set[str]], merges: Merges, extra_flags: Flags
) -> Finding | None:
    """Return the finding about rows that are far emptier than a full response, if there are any.

    `values_by_column` has the distinct values of each selected column. `merges` decides whether NA
    counts as empty, and `extra_flags` are the flags that the remedy needs for that.
    """
    with_blanks = [
        index
        for index, values in values_by_column.items()
        if "" in values or (merges.missing and any(map(is_missing_marker, values)))
    ]
    # A column with one answer and blanks is a tick box, where a blank means "no".
    questions = [index for index in with_blanks if len(values_by_column[index]) > 2]
    if len(questions) < _MIN_QUESTIONS:
        return None

    column_count = len(values_by_column)
    blank_counts = count_blanks_by_row(sheet, with_blanks, merges)
    percent = _choose_percentage(blank_counts, len(with_blanks), column_count)
    lines = [
        line
        for line, blank_count in zip(sheet.line_numbers, blank_counts, strict=True)
        if 100 * blank_count > percent * column_count
    ]
    if not lines:
        return None
    text = (
        f"{sheet.name}, {describe_lines(lines)}: in {pluralize(len(lines), 'row')}, more than "
        f"{percent}% of the {column_count} columns to cluster are empty, as in an abandoned "
        "response. Such rows tend to take a cluster of their own."
    )
    return Finding(text, [(*extra_flags, "--max-blank", str(percent))], "To leave them out")


def _choose_percentage(blank_counts: Sequence[int], optional_count: int, column_count: int) -> int:
    """Return the percentage of empty cells above which a row counts as abandoned.

    `blank_counts` has each row's number of empty cells. Of the `column_count` columns,
    `optional_count` are empty in some row. A row is abandoned if it fills fewer than half as many
    of those as a full response does. So questions that most people skip do not count against it.
    """
    usual_blanks = sorted(blank_counts)[int(_FULL_RESPONSE_QUANTILE * len(blank_counts))]
    usual_answers = optional_count - usual_blanks
    allowed_blanks = usual_blanks + max(usual_answers / 2, _MIN_QUESTIONS - 1)
    percent = max(100 * allowed_blanks / column_count, _MIN_BLANK_PERCENT)
    return ceil(percent / _PERCENT_STEP) * _PERCENT_STEP
