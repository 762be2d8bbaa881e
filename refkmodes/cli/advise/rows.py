"""Warn of rows that were read without error but may not be data: headers, units and totals.
`value_counts` has a Counter of each column's values. A line is a row's line number in the file.
"""

import re
from collections import Counter
from collections.abc import Iterator, Sequence, Set
from itertools import pairwise

from refkmodes.cli.advise.findings import Finding
from refkmodes.cli.read.sheet import Sheet
from refkmodes.cli.spellings import are_all_numbers, canonical_number, is_missing_marker
from refkmodes.cli.wording import describe_lines, format_ranges

# For each column of the file, how often each of its values occurs.
ValueCounts = Sequence[Counter[str]]

_MIN_ROWS = 6  # with fewer, any value may be the only one of its kind
_COUNTED_CELLS = 100_000  # from each end of a large table, which bounds the time
_MIN_ROWS_PER_HEADER = 8  # joined files have at least so many rows between two headers
_LABEL_COLUMNS = 3  # the word that labels a total stands among the first few columns
_MAX_DIGITS_OF_A_NAME = 8  # such as the date 20240131
_TOTAL_WORDS = ("total", "totals", "totale", "totaal", "sum", "summe", "gesamt", "合計", "合计")
_SUMMARY_WORDS = (*_TOTAL_WORDS, "average", "mean")
_SUMMARY_LABEL = rf"(grand |sub-? ?)?({'|'.join(_SUMMARY_WORDS)})\W*"

# What an odd first or last row may be.
_UNITS = "a row of units or a second header"
_HEADER = "a header"
_FOOTER = "a totals row or a footer"


def row_findings(sheet: Sheet, left_out_lines: Set[int] = frozenset()) -> list[Finding]:
    """Return the findings about a doubtful header, and about rows that do not look like data.

    The rows on `left_out_lines` are already left out of the table, and are not reported.
    """
    value_counts = _count_values(sheet)
    repeated_header_lines = _find_repeated_headers(sheet)
    findings = []
    if _header_was_assumed(sheet):
        is_joined = _header_recurs_as_in_joined_files(sheet, value_counts, repeated_header_lines)
        if not is_joined and _header_looks_like_data(sheet, value_counts):
            repeated_header_lines = []  # if the header is data, so are the rows that equal it
            findings.append(_advise_no_header(sheet, value_counts))
        elif _header_looks_like_title(sheet, value_counts):
            findings.append(_advise_header_line(sheet))
    for description, lines in _find_odd_lines(sheet, value_counts, repeated_header_lines).items():
        if kept_lines := [line for line in lines if line not in left_out_lines]:
            findings.append(_advise_skipping(sheet, kept_lines, description, value_counts))
    return findings


def _advise_skipping(
    sheet: Sheet, lines: list[int], description: str, value_counts: ValueCounts
) -> Finding:
    """Return the finding that the rows on these lines look like `description`, as "a totals row".

    Its remedy is --skip-lines. But a header, units or a footer is a single first or last row that
    may just hold rare answers, so it gets that remedy only if one of its cells is clearly not data.
    """
    place = f"{sheet.name}, {describe_lines(lines)}"
    line_list = format_ranges(lines)
    if description in (_HEADER, _UNITS, _FOOTER):
        row = sheet.row(sheet.line_numbers.index(lines[0]))
        if not _has_cell_that_is_not_data(row, value_counts):
            return Finding(
                f"{place}: this row shares no value with any other. If it is {description}, "
                f"pass --skip-lines {line_list}."
            )
    text = f"{place}: this looks like {description}. It is read as data."
    return Finding(text, remedies=[("--skip-lines", line_list)], purpose="To leave it out")


def _advise_no_header(sheet: Sheet, value_counts: ValueCounts) -> Finding:
    """Return the finding about a header that looks like data.

    Its remedy is --no-header, unless the names may be years or the numbers of questions.
    """
    header = sheet.header_records[0]
    text = (
        f"{sheet.name}, line {header.line}: the header looks like a row of data. If the file "
        f"has no header, pass --no-header; if it has, pass --header-line {header.line}."
    )
    if _header_may_number_the_columns(header.cells, value_counts):
        return Finding(text)
    return Finding(text, remedies=[("--no-header",)])


def _header_may_number_the_columns(names: Sequence[str], value_counts: ValueCounts) -> bool:
    """Tell whether all that looks like data in a header is ascending integers, as in id,2023,2024.

    Any other name looks like data if it is a number, or occurs as a value in its own column.
    """
    integers = []
    for name, counts in zip(names, value_counts, strict=False):
        if name.isdecimal() and len(name) <= _MAX_DIGITS_OF_A_NAME:
            integers.append(int(name))
        elif name and (name in counts or canonical_number(name) is not None):
            return False
    return all(earlier < later for earlier, later in pairwise(integers))


def _advise_header_line(sheet: Sheet) -> Finding:
    """Return the finding about a header that looks like a title, with the names below it."""
    next_line = sheet.line_numbers[0]
    text = (
        f"{sheet.name}, line {sheet.header_records[0].line}: the header may be a title. If the "
        f"column names are on line {next_line}, pass --header-line {next_line}."
    )
    return Finding(text, [("--header-line", str(next_line))])


def _count_values(sheet: Sheet) -> ValueCounts:
    """Count the values of each column. Of a large file, only the top and the bottom are counted."""
    rows_per_end = max(_COUNTED_CELLS // len(sheet.column_names), 2 * _MIN_ROWS)
    if sheet.row_count <= 2 * rows_per_end:
        return [Counter(cells) for cells in sheet.column_values]
    return [Counter(cells[:rows_per_end] + cells[-rows_per_end:]) for cells in sheet.column_values]


def _header_was_assumed(sheet: Sheet) -> bool:
    """Tell whether the first row was taken for the header only because it comes first."""
    was_confirmed = sheet.layout.flags.header_line is not None or sheet.layout.has_row_names
    return len(sheet.header_records) == 1 and not was_confirmed


def _find_repeated_headers(sheet: Sheet) -> list[int]:
    """Return the lines of the rows that equal a header row, as when several files are joined."""
    first_column = sheet.column_values[0]
    lines = []
    for header in sheet.header_records:
        names = list(header.cells[: len(sheet.column_names)])
        if names[0] not in first_column:  # the usual case, and much faster than the loop
            continue
        for row_index, cell in enumerate(first_column):
            if cell == names[0] and sheet.row(row_index) == names:
                lines.append(sheet.line_numbers[row_index])
    return lines


def _header_recurs_as_in_joined_files(
    sheet: Sheet, value_counts: ValueCounts, repeated_header_lines: list[int]
) -> bool:
    """Tell whether the header's names recur below it only in a few whole copies of the header.

    `repeated_header_lines` are the lines of those copies. With a single column, a copy cannot be
    told from a value that recurs.
    """
    copy_count = len(repeated_header_lines)
    if copy_count == 0 or len(sheet.column_names) == 1:
        return False
    counted_rows = value_counts[0].total()
    are_few = copy_count * _MIN_ROWS_PER_HEADER <= counted_rows
    names_and_counts = zip(sheet.header_records[0].cells, value_counts, strict=False)
    return are_few and all(counts[name] <= copy_count for name, counts in names_and_counts)


def _header_looks_like_data(sheet: Sheet, value_counts: ValueCounts) -> bool:
    """Tell whether half of the names are values of their columns, or numbers above numbers.

    For example:

        red,1.5,yes     <- "red" occurs below, and 1.5 stands above numbers
        blue,2.5,no
        red,3.5,no
    """
    data_like_count = 0
    for name, counts in zip(sheet.header_records[0].cells, value_counts, strict=False):
        if name in counts or (canonical_number(name) is not None and are_all_numbers(counts)):
            data_like_count += 1
    return 2 * data_like_count >= len(value_counts)


def _header_looks_like_title(sheet: Sheet, value_counts: ValueCounts) -> bool:
    """Tell whether the header of a table of one or two columns is rather a title above it.

    For example:

        Survey      <- a blank line follows

        colour      <- these values occur only once, as names do
        red
    """
    if len(value_counts) > 2 or sheet.row_count < 2:
        return False
    line_after_header = sheet.first_body_line
    first_row_line = sheet.line_numbers[0]
    if first_row_line <= line_after_header or line_after_header in sheet.layout.skip_lines:
        return False  # that line is not blank, but data or left out by --skip-lines
    return all(counts[cell] == 1 for cell, counts in zip(sheet.row(0), value_counts, strict=True))


def _find_odd_lines(
    sheet: Sheet, value_counts: ValueCounts, repeated_header_lines: list[int]
) -> dict[str, list[int]]:
    """Return the lines of the rows that seem not to be data, by what they look like instead.

    For example: {"a totals row": [14, 30]}. Each line is listed only once. If every row looks
    odd, none is returned.
    """
    lines = sheet.line_numbers
    description_by_line = {lines[index]: "a totals row" for index in _find_totals_rows(sheet)}
    if _is_unlike_other_rows(sheet.row(0), value_counts):
        description_by_line[lines[0]] = _UNITS if sheet.header_records else _HEADER
    if lines[-1] not in description_by_line and _is_unlike_other_rows(sheet.row(-1), value_counts):
        description_by_line[lines[-1]] = _FOOTER
    if len(sheet.column_names) > 1:  # in a single column, a value may equal the name by chance
        for line in repeated_header_lines:
            description_by_line[line] = "the header again"
    if len(description_by_line) == sheet.row_count:
        return {}

    lines_by_description: dict[str, list[int]] = {}
    for line, description in description_by_line.items():
        lines_by_description.setdefault(description, []).append(line)
    return lines_by_description


def _is_unlike_other_rows(row: Sequence[str], value_counts: ValueCounts) -> bool:
    """Tell whether a row shares no value with any other, where that cannot be put down to chance.

    It takes one cell that is clearly not data, or two lone values in columns whose values recur:

        colour,size
        see,below       <- both columns otherwise repeat a few values
        red,small
    """
    if len(row) < 2:
        return False
    filled_cells = [
        (cell, counts)
        for cell, counts in zip(row, value_counts, strict=True)
        if not is_missing_marker(cell)
    ]
    if any(counts[cell] > 1 for cell, counts in filled_cells):
        return False
    if _has_cell_that_is_not_data(row, value_counts):
        return True
    return sum(_values_recur(counts) for _, counts in filled_cells) >= 2


def _has_cell_that_is_not_data(row: Sequence[str], value_counts: ValueCounts) -> bool:
    """Tell whether a row has a cell that is clearly not data.

    That is the only text in a column of numbers, or a unit such as "(cm)" among recurring values.
    """
    for cell, counts in zip(row, value_counts, strict=True):
        if is_missing_marker(cell):
            continue
        other_values = (value for value in counts if value != cell)
        if canonical_number(cell) is None and are_all_numbers(other_values):
            return True
        is_bracketed = cell[0] + cell[-1] in ("()", "[]")
        if is_bracketed and _values_recur(counts):
            return True
    return False


def _values_recur(counts: Counter[str]) -> bool:
    """Tell whether a column has so few values for its length that a lone value stands out."""
    row_count = counts.total()
    other_value_count = len(counts) - 1
    return row_count >= _MIN_ROWS and 2 * other_value_count <= row_count


def _find_totals_rows(sheet: Sheet) -> Iterator[int]:
    """Yield the index of each row that opens with a word for a total and looks like a total."""
    for column_index, cells in enumerate(sheet.column_values[:_LABEL_COLUMNS]):
        total_words = _find_total_words(cells)
        if not total_words:
            continue
        for row_index, cell in enumerate(cells):
            if cell in total_words and _is_totals_row(sheet, row_index, column_index):
                yield row_index


def _find_total_words(cells: Sequence[str]) -> set[str]:
    """Return the values of a column that are words for a total, such as "Sum" or "Subtotal".

    A word such as "average" that recurs is an ordinary answer. Only subtotals may recur.
    """
    values = set(cells)
    all_text = " ".join(values).casefold()
    if not any(word in all_text for word in _SUMMARY_WORDS):  # the usual case, for speed
        return set()
    labels = [value for value in values if re.fullmatch(_SUMMARY_LABEL, value.casefold())]
    return {label for label in labels if "sub" in label.casefold() or cells.count(label) == 1}


def _is_totals_row(sheet: Sheet, row_index: int, label_index: int) -> bool:
    """Tell whether a row that has a word for a total in column `label_index` is a totals row.

    The cells before the word must be empty, and those after it numbers or empty: `,Sum,15,80%`.
    A last row that says "total" may have anything after the word.
    """
    row = sheet.row(row_index)
    if any(row[:label_index]):
        return False
    if row_index == sheet.row_count - 1 and "total" in row[label_index].casefold():
        return True
    return all(
        is_missing_marker(cell) or canonical_number(cell.rstrip("%")) is not None
        for cell in row[label_index + 1 :]
    )
