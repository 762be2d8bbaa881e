"""Work out how many rows a table's header has, and whether the rows have names.

Survey tools export two or three header rows. Each function here takes the records of a table
from its first header row on, unless it says otherwise.
"""

import re
from collections import Counter
from collections.abc import Sequence
from itertools import pairwise, zip_longest
from typing import NamedTuple

from refkmodes.cli.column_names import (
    are_distinct_names,
    holds_import_ids,
    is_response_label,
    join_header_rows,
)
from refkmodes.cli.records import Record
from refkmodes.cli.spellings import are_all_numbers, canonical_number, is_missing_marker

_MAX_HEADER_ROWS = 3  # as Qualtrics has
_MIN_ROWS_BELOW = 2  # to compare a possible header row with
_MIN_NAMED_ROWS = 3  # with fewer rows, an extra cell in each is as likely a slip
_QUESTION_CODE = r"[A-Za-z]{1,4}\d+([_.#]\w+)*"  # such as Q12_3 or V7


class _Candidate(NamedTuple):
    """One cell of a row that may be a further header row, with what is above and below it."""

    name: str  # the column's name so far
    text: str  # the cell itself
    below: Counter[str]  # how often each value occurs in the rows below

    def is_unseen(self) -> bool:
        """Return whether no row below has this text in this column."""
        return self.text not in self.below

    def is_ordinary_answer(self) -> bool:
        """Return whether the text is one of several values that the column has below.

        A column's only value does not count, since a tick box has its label for its only value.
        """
        values_below = self.below.keys() - {""}
        return self.text in values_below and len(values_below) > 1

    def stands_out(self) -> bool:
        """Return whether it is a blank in a full column, text above numbers, or a rare novelty."""
        if not self.is_unseen():
            return False
        values_recur = 2 * len(self.below) <= self.below.total()
        return not self.text or self.is_text_above_numbers() or values_recur

    def is_text_above_numbers(self) -> bool:
        return canonical_number(self.text) is None and are_all_numbers(self.below)

    def echoes_name(self) -> bool:
        """Return whether the text spells the column's name again, as "Start Date" for StartDate."""
        letters = _letters_and_digits(self.text)
        is_same = letters != "" and letters == _letters_and_digits(self.name)
        return is_same and canonical_number(self.text) is None

    def may_be_question(self) -> bool:
        """Return whether the text has a question mark, or is several words below a code like Q1."""
        is_below_code = re.fullmatch(_QUESTION_CODE, self.name) is not None
        return "?" in self.text[1:] or (is_below_code and " " in self.text)


def count_header_rows(records: Sequence[Record]) -> int:
    """Return the number of header rows: 1, unless the next rows look like a survey export's.

    Qualtrics marks its last header row:
        Q1,Q2
        Which colour?,Which size?
        {"ImportId":"QID1"},{"ImportId":"QID2"}
    """
    for row_count, record in enumerate(records[1:_MAX_HEADER_ROWS], start=2):
        if holds_import_ids(record):
            return row_count
    for row_count in range(1, _MAX_HEADER_ROWS):
        if not _resembles_header_row(_compare_next_row(records, row_count)):
            return row_count
    return _MAX_HEADER_ROWS


def is_complete_header(record: Record) -> bool:
    """Return whether this record alone names every column, except perhaps the first."""
    return are_distinct_names(record.cells[1:]) and not any(map(is_response_label, record.cells))


def labels_tick_boxes(records: Sequence[Record]) -> bool:
    """Return whether a cell of the first record is the only value that its column has below.

    id,Milk,Sugar
    1,Milk,
    2,Milk,Sugar
    """
    columns = zip_longest(*(record.cells for record in records), fillvalue="")
    return any(top and set(below) - {""} == {top} for top, *below in columns)


def has_row_names(records: Sequence[Record]) -> bool:
    """Return whether each row starts with a name of its own that has no cell in the header.

    R writes its tables so:
        "colour","size"
        "1","red","S"
        "2","red","L"
    """
    header = records[0].cells
    rows = [record.cells for record in records[1:]]
    if len(rows) < _MIN_NAMED_ROWS or any(len(row) != len(header) + 1 for row in rows):
        return False
    row_names = [row[0] for row in rows]
    extra_cell_is_empty = not any(row[-1] for row in rows)  # from a trailing separator
    if not all(header) or len(set(row_names)) < len(rows) or extra_cell_is_empty:
        return False

    # What remains to rule out is a short title above a header, so the second record must be data.
    if records[1].follows_blank:
        return False
    if all(name.isdecimal() for name in row_names):
        return True
    first_row_recurs = any(top in below for top, *below in zip(*rows, strict=True))
    return first_row_recurs and len(header) > 1


def _compare_next_row(records: Sequence[Record], header_rows: int) -> list[_Candidate]:
    """Pair each cell of the row after the first `header_rows` with its name and its column.

    The list is empty if that row cannot be a header row, or too few rows are left to tell.
    """
    rest = records[header_rows:]
    if len(rest) <= _MIN_ROWS_BELOW or rest[0].follows_blank:
        return []
    names = join_header_rows(records[:header_rows])
    row = rest[0].cells
    if len(row) != len(names) or len(row) < 2:
        return []

    # The row after this one may be a header row too, so leave it out if there are plenty.
    records_below = rest[2:] if len(rest) > 2 * _MAX_HEADER_ROWS else rest[1:]
    columns_below = zip_longest(*(record.cells for record in records_below), fillvalue="")
    counts = [Counter(column) for column in columns_below]
    while len(counts) < len(row):
        counts.append(Counter([""]))
    return list(map(_Candidate, names, row, counts))


def _resembles_header_row(cells: Sequence[_Candidate]) -> bool:
    """Return whether a row has one of the shapes of a survey export's second header row.

    The first of them is SurveyMonkey's in English:
        Id,Drink?,When?
        ,Response,Response
        17,tea,am
    """
    ordinary_count = sum(cell.is_ordinary_answer() for cell in cells)
    response_count = sum(cell.is_unseen() and is_response_label(cell.text) for cell in cells)
    if response_count > ordinary_count:
        return True
    if ordinary_count > 0 or not any(cell.stands_out() for cell in cells):
        return False
    return _names_options(cells) or _repeats_a_label(cells) or _restates_names(cells)


def _names_options(cells: Sequence[_Candidate]) -> bool:
    """Return whether a question spans several columns, and this row tells them apart.

    Id,With what?,
    ,Milk,Sugar
    17,Milk,
    """
    named_indexes = [index for index, cell in enumerate(cells) if cell.name]
    if len(named_indexes) < 2:
        return False
    has_span = False
    for left, right in pairwise(cells[named_indexes[0] :]):
        is_unused = not right.text and not any(right.below)
        if right.name not in ("", left.name) or is_unused:
            continue
        if not are_distinct_names([left.text, right.text]):
            return False
        has_span = True
    return has_span


def _repeats_a_label(cells: Sequence[_Candidate]) -> bool:
    """Return whether the row starts with an unusual blank, and has one new word several times.

    This is SurveyMonkey in any language:
        Id,Getränk?,Wann?
        ,Antwort,Antwort
        17,Tee,morgens
    """
    if cells[0].text or not cells[0].is_unseen():
        return False
    labels = [cell.text for cell in cells if cell.is_unseen() and any(cell.below)]
    words = [label for label in labels if _is_word(label)]
    return len(set(words)) < len(words)


def _restates_names(cells: Sequence[_Candidate]) -> bool:
    """Return whether the row spells out the names above it, as Qualtrics' second row does.

    StartDate,Q1
    Start Date,Which colour?
    2024-01-31,red
    """
    if not all(cell.text and cell.is_unseen() for cell in cells):
        return False
    question_count = sum(cell.may_be_question() for cell in cells)
    return any(cell.echoes_name() for cell in cells) or 2 * question_count >= len(cells)


def _is_word(text: str) -> bool:
    return len(text) > 1 and text[0].isalpha() and not is_missing_marker(text)


def _letters_and_digits(text: str) -> str:
    return re.sub(r"[\W_]", "", text.casefold())
