"""Warn of rows that were read without error but may not be data: headers, units and totals. A
`Sheet` is the file as it was read, and `value_counts` has a Counter of the values in each of its
columns. A `Finding` is a warning, with any *remedies*: flags to put in the suggested command line.
"""

import re
from collections import Counter
from collections.abc import Iterator, Mapping, Sequence, Set
from itertools import pairwise
from typing import NamedTuple

from refkmodes.cli.advise.findings import Finding
from refkmodes.cli.read.sheet import Sheet
from refkmodes.cli.spellings import are_all_numbers, canonical_number, is_missing_marker
from refkmodes.cli.wording import describe_lines, format_ranges

# For each column of the file, how often each of its values occurs.
ValueCounts = Sequence[Counter[str]]

_MIN_ROWS = 6  # with fewer, any value may be the only one of its kind
_COUNTED_CELLS = 100_000  # from each end of a large table, which bounds the time
_MIN_ROWS_PER_HEADER = 8  # joined files have at least so many rows between two headers
_MAX_TITLE_CELLS = 2  # a title is one cell, or two if it has a comma
_LABEL_COLUMNS = 3  # the word that labels a total stands among the first few columns
_SHORT_INTEGER = r"\d{1,8}"  # a column may be named so, up to a date such as 20240131
_TOTAL_WORDS = ("total", "totals", "totale", "totaal", "sum", "summe", "gesamt", "合計", "合计")
_SUMMARY_WORDS = (*_TOTAL_WORDS, "average", "mean")
_SUMMARY_LABEL = rf"(grand |sub-? ?)?({'|'.join(_SUMMARY_WORDS)})\W*"


class _Suspicion(NamedTuple):
    """What a row seems to be instead of data."""

    description: str  # such as "a totals row"
    is_sure: bool  # False if the row may just hold rare answers


def row_findings(sheet: Sheet, left_out_lines: Set[int] = frozenset()) -> list[Finding]:
    """Return the findings about a doubtful header, and about rows that do not look like data.

    This file gives two findings, with the remedies --no-header and --skip-lines 4:

        tea,3       <- taken for the header, but it looks like data
        tea,5
        cola,2
        Total,10    <- taken for data, but it looks like a total

    The rows on `left_out_lines`, which --max-blank has left out of the table, are not reported.
    """
    value_counts = _count_values(sheet)
    findings = []
    lacks_header = _seems_to_lack_header(sheet, value_counts)
    if lacks_header:
        findings.append(_advise_no_header(sheet, value_counts))
    elif _seems_to_start_with_title(sheet, value_counts):
        findings.append(_advise_header_below_title(sheet))

    # If the supposed header is data, so are the rows that equal it.
    header_copy_lines = [] if lacks_header else _find_header_copies(sheet)
    suspicion_by_line = _find_suspect_rows(sheet, value_counts, header_copy_lines)
    some_row_is_data = len(suspicion_by_line) < sheet.row_count
    if some_row_is_data:  # skipping every row would leave nothing to cluster
        findings += _advise_skipping(sheet, suspicion_by_line, left_out_lines)
    return findings


def _seems_to_lack_header(sheet: Sheet, value_counts: ValueCounts) -> bool:
    """Tell whether the row that was taken for the header is more likely the first row of data."""
    return (
        _was_header_only_assumed(sheet)  # and not, for example, named with --header-line
        and _header_looks_like_data(sheet, value_counts)
        # In joined files, a real header looks like data because its copies are among the rows.
        and not _looks_like_joined_files(sheet, value_counts)
    )


def _was_header_only_assumed(sheet: Sheet) -> bool:
    """Tell whether one row was taken for the header, with nothing to confirm that it is one."""
    was_chosen_by_user = sheet.layout.flags.header_line is not None
    # With row names, as R writes them, the header shows by being one cell shorter than the rows.
    is_confirmed = was_chosen_by_user or sheet.layout.has_row_names
    return len(sheet.header_records) == 1 and not is_confirmed


def _advise_header_below_title(sheet: Sheet) -> Finding:
    """Return the finding that the header may be a title, and the first row the real header."""
    next_line = sheet.line_numbers[0]
    text = (
        f"{sheet.name}, line {sheet.header_records[0].line}: the header may be a title. If "
        f"the column names are on line {next_line}, pass --header-line {next_line}."
    )
    return Finding(text, remedies=[("--header-line", str(next_line))])


def _advise_skipping(
    sheet: Sheet, suspicion_by_line: Mapping[int, _Suspicion], left_out_lines: Set[int]
) -> list[Finding]:
    """Return one finding for each suspicion, such as "a totals row", with all of its lines.

    The rows on `left_out_lines` need no advice, since --max-blank has left them out already.
    """
    lines_by_suspicion: dict[_Suspicion, list[int]] = {}
    for line, suspicion in suspicion_by_line.items():
        lines_by_suspicion.setdefault(suspicion, []).append(line)
    findings = []
    for suspicion, lines in lines_by_suspicion.items():
        if kept_lines := [line for line in lines if line not in left_out_lines]:
            findings.append(_describe_suspect_rows(sheet, kept_lines, suspicion))
    return findings


def _describe_suspect_rows(sheet: Sheet, lines: list[int], suspicion: _Suspicion) -> Finding:
    """Return the finding that the rows on these lines of the file may not be data.

    `suspicion` says what the rows seem to be instead, such as "a totals row". If that is sure, the
    remedy is --skip-lines. If the only sign is that a row shares no value with the others, the text
    just mentions the flag and leaves the choice to the user.
    """
    place = f"{sheet.name}, {describe_lines(lines)}"
    if not suspicion.is_sure:
        return Finding(
            f"{place}: this row shares no value with any other. If it is "
            f"{suspicion.description}, pass --skip-lines {format_ranges(lines)}."
        )
    return Finding(
        f"{place}: this looks like {suspicion.description}. It is read as data.",
        remedies=[("--skip-lines", format_ranges(lines))],
        remedy_lead_in="To leave it out",
    )


def _advise_no_header(sheet: Sheet, value_counts: ValueCounts) -> Finding:
    """Return the finding that the header looks like data, with --no-header as its remedy.

    There is no remedy if the header may still be a real one, as `id,2023,2024` may.
    """
    line = sheet.header_records[0].line
    text = (
        f"{sheet.name}, line {line}: the header looks like a row of data. If the file "
        f"has no header, pass --no-header; if it has, pass --header-line {line}."
    )
    if _may_be_real_names(sheet, value_counts):
        return Finding(text)
    return Finding(text, remedies=[("--no-header",)])


def _may_be_real_names(sheet: Sheet, value_counts: ValueCounts) -> bool:
    """Tell whether a header that looks like data may still be a real one.

    A name looks like data if it is a number, or occurs in the column below it. The header may be
    real if all such names are ascending integers, as years are. Empty names do not count.

        id,2023,2024    True
        id,170,65       False, since the numbers do not ascend
        red,1,2         False, if "red" also occurs below
    """
    data_like_names = [
        name
        for name, counts in _pair_names_with_counts(sheet, value_counts)
        if name != "" and (name in counts or _is_number(name))
    ]
    return _are_ascending_integers(data_like_names)  # also true if there are none


def _pair_names_with_counts(
    sheet: Sheet, value_counts: ValueCounts
) -> Iterator[tuple[str, Counter[str]]]:
    """Pair each cell of the header with the counts of the values below it."""
    # A header may have more or fewer cells than the table has columns.
    return zip(sheet.header_records[0].cells, value_counts, strict=False)


def _is_number(cell: str) -> bool:
    return canonical_number(cell) is not None


def _are_ascending_integers(names: Sequence[str]) -> bool:
    are_integers = all(re.fullmatch(_SHORT_INTEGER, name) for name in names)
    return are_integers and all(int(left) < int(right) for left, right in pairwise(names))


def _count_values(sheet: Sheet) -> ValueCounts:
    """Count the values of each column. Of a large file, only the top and the bottom are counted."""
    rows_per_end = max(_COUNTED_CELLS // len(sheet.column_names), 2 * _MIN_ROWS)
    if sheet.row_count <= 2 * rows_per_end:
        return [Counter(cells) for cells in sheet.column_values]
    return [Counter(cells[:rows_per_end] + cells[-rows_per_end:]) for cells in sheet.column_values]


def _find_header_copies(sheet: Sheet) -> list[int]:
    """Return the lines of the rows that equal a header row, as when several files are joined.

    For example, this gives [3]:

        drink,seat
        tea,window
        drink,seat
    """
    if len(sheet.column_names) == 1:
        return []  # a single value may equal the name by chance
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


def _looks_like_joined_files(sheet: Sheet, value_counts: ValueCounts) -> bool:
    """Tell whether a file seems to be several files joined end to end, each with the same header.

    The copies of the header must be rare, and its names must occur in no other row:

        drink,seat
        tea,window
        ...
        drink,seat      <- a copy of the header
        cola,booth
    """
    copy_count = len(_find_header_copies(sheet))
    copies_are_rare = 0 < copy_count <= sheet.row_count / _MIN_ROWS_PER_HEADER
    name_counts = [counts[name] for name, counts in _pair_names_with_counts(sheet, value_counts)]
    return copies_are_rare and all(name_count <= copy_count for name_count in name_counts)


def _header_looks_like_data(sheet: Sheet, value_counts: ValueCounts) -> bool:
    """Tell whether half or more of the names recur below, or are numbers above numbers.

    For example:

        red,1.5,yes     <- "red" occurs below, and 1.5 stands above numbers
        blue,2.5,no
        red,3.5,no
    """
    data_like_count = 0
    for name, counts in _pair_names_with_counts(sheet, value_counts):
        if name in counts or (_is_number(name) and are_all_numbers(counts)):
            data_like_count += 1
    return 2 * data_like_count >= len(value_counts)


def _seems_to_start_with_title(sheet: Sheet, value_counts: ValueCounts) -> bool:
    """Tell whether the row that was taken for the header is rather a title above the real one.

    For example:

        Survey      read as the header

        colour      read as the first row, but it occurs only once, as a name does
        red
    """
    is_too_wide_for_a_title = len(sheet.column_names) > _MAX_TITLE_CELLS
    if is_too_wide_for_a_title or sheet.row_count < 2:
        return False
    if not _was_header_only_assumed(sheet):  # a flag or the table's shape has confirmed it
        return False
    if not _has_gap_below_header(sheet):
        return False
    return all(counts[cell] == 1 for cell, counts in zip(sheet.row(0), value_counts, strict=True))


def _has_gap_below_header(sheet: Sheet) -> bool:
    """Tell whether the line below the header holds no row, unless --skip-lines left that out."""
    line_below_header = sheet.first_body_line
    first_row_line = sheet.line_numbers[0]
    return first_row_line > line_below_header and line_below_header not in sheet.layout.skip_lines


def _find_suspect_rows(
    sheet: Sheet, value_counts: ValueCounts, header_copy_lines: list[int]
) -> dict[int, _Suspicion]:
    """Return, by line number, what each row that seems not to be data looks like instead.

    The suspects are rows labelled as totals, a first or last row that is unlike all others, and
    the rows on `header_copy_lines`, which repeat the header.
    """
    lines = sheet.line_numbers  # by row index
    suspicion_by_line = {}
    for row_index in _find_totals_rows(sheet):
        suspicion_by_line[lines[row_index]] = _Suspicion("a totals row", is_sure=True)

    header_like = "a row of units or a second header" if sheet.header_records else "a header"
    if first := _suspect_if_unlike_others(sheet.row(0), value_counts, header_like):
        suspicion_by_line[lines[0]] = first  # replaces "a totals row", unlikely at the top
    if last := _suspect_if_unlike_others(sheet.row(-1), value_counts, "a totals row or a footer"):
        suspicion_by_line.setdefault(lines[-1], last)  # a labelled total stays "a totals row"

    for line in header_copy_lines:  # the surest sign, which replaces any other
        suspicion_by_line[line] = _Suspicion("the header again", is_sure=True)
    return suspicion_by_line


def _suspect_if_unlike_others(
    row: Sequence[str], value_counts: ValueCounts, description: str
) -> _Suspicion | None:
    """Return a suspicion about a row that is unlike all others, or None for an ordinary row.

    `value_counts` counts the values of each column, this row's included. `description` says what
    such a row would be instead of data, such as "a header". Among many rows such as `red,170,yes`:

        red,(cm),maybe    None, since "red" occurs in other rows
        ,(cm),y/n         sure, since "(cm)" cannot be data
        green,3,maybe     unsure, since two or more new categories may just be rare answers
    """
    if len(row) < 2:
        return None  # one odd cell is too little to judge by
    filled_cells = [
        (cell, counts)
        for cell, counts in zip(row, value_counts, strict=True)
        if not is_missing_marker(cell)
    ]
    shares_a_value_with_another_row = any(counts[cell] > 1 for cell, counts in filled_cells)
    if shares_a_value_with_another_row:
        return None
    if any(_looks_like_name_or_unit(cell, counts) for cell, counts in filled_cells):
        return _Suspicion(description, is_sure=True)
    new_categories = [cell for cell, counts in filled_cells if _is_column_of_categories(counts)]
    if len(new_categories) >= 2:
        return _Suspicion(description, is_sure=False)
    return None


def _looks_like_name_or_unit(cell: str, counts: Counter[str]) -> bool:
    """Tell whether a filled cell looks like a label of its column, rather than one of its values.

    `counts` says how often each value occurs in the column. Two kinds of cell qualify: text such as
    "height" in a column of numbers, and a bracketed cell such as "(cm)" in a column of categories.
    """
    other_values = (value for value in counts if value != cell)
    if not _is_number(cell) and are_all_numbers(other_values):
        return True
    is_bracketed = (cell[0], cell[-1]) in [("(", ")"), ("[", "]")]
    return is_bracketed and _is_column_of_categories(counts)


def _is_column_of_categories(counts: Counter[str]) -> bool:
    """Tell whether a column's values recur so often that a value which occurs once stands out.

    `counts` says how often each value occurs, including the value in question ("colour" and "name"
    below). The column needs two rows for each of its other values, and _MIN_ROWS in all.

    >>> _is_column_of_categories(Counter(red=5, blue=4, colour=1))
    True
    >>> _is_column_of_categories(Counter(["Ann", "Bo", "Cy", "Di", "Ed", "name"]))
    False
    """
    row_count = counts.total()
    other_value_count = len(counts) - 1
    return row_count >= _MIN_ROWS and row_count >= 2 * other_value_count


def _find_totals_rows(sheet: Sheet) -> Iterator[int]:
    """Yield the index of each row such as `Total,15,80%` or `,Subtotal,7`.

    The label must be the row's first filled cell, so no row is yielded twice.
    """
    for column_index, cells in enumerate(sheet.column_values[:_LABEL_COLUMNS]):
        labels = _find_labels_of_totals(cells)
        if not labels:
            continue
        for row_index, cell in enumerate(cells):
            if cell in labels and _is_totals_row(sheet, row_index, label_index=column_index):
                yield row_index


def _find_labels_of_totals(cells: list[str]) -> set[str]:
    """Return the cells of a column that may label a total, such as "Sum" and "Grand total:".

    A label must occur only once, since a recurring "average" is an ordinary answer. Only labels
    with the prefix "sub" may recur.

    >>> sorted(_find_labels_of_totals(["average", "Subtotal", "average", "Subtotal", "Sum"]))
    ['Subtotal', 'Sum']
    """
    values = set(cells)
    all_text = " ".join(values).casefold()
    if not any(word in all_text for word in _SUMMARY_WORDS):  # much faster than matching each value
        return set()
    labels = [value for value in values if re.fullmatch(_SUMMARY_LABEL, value.casefold())]
    return {
        label for label in labels if label.casefold().startswith("sub") or cells.count(label) == 1
    }


def _is_totals_row(sheet: Sheet, row_index: int, *, label_index: int) -> bool:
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
        is_missing_marker(cell) or _is_number(cell.rstrip("%")) for cell in row[label_index + 1 :]
    )
