"""Guess what a column holds, if it is not the categories that k-modes is made for.

A guess rests on the file alone and not on the flags, so that following the advice about one
column never changes the advice about another.
"""

import re
from collections.abc import Sequence
from enum import Enum
from typing import NamedTuple

from refkmodes.cli.read.sheet import Sheet
from refkmodes.cli.spellings import is_missing_marker

MIN_VALUES = 8  # with fewer, any column may have as many values as rows by chance
MANY_VALUES = 25  # more than a rating scale or the hours of a day have
MOSTLY = 0.9  # not 1, since real identifiers repeat and real numbers have typing errors
SAMPLE_SIZE = 200  # distinct values that a guess rests on, which bounds its time

_MIN_TICK_LIST_ANSWERS = 4  # such as "a", "b", "a;b" and "a;c"
_MIN_WORDS_OF_A_PHRASE = 3
_MAX_MARKER_LENGTH = 4  # of a missing marker, such as "null"
_MAX_TIME_LENGTH = 44  # a longer text only mentions a time
_TIME = r"\d{1,2}:\d\d|\d{1,4}([-/.])\d{1,2}\1\d{1,4}|\d{1,2}[- ][A-Za-z]{3,9}[- ,]+\d{2,4}"

_COUNT_NAMES = frozenset({"n", "count", "counts", "freq", "cnt", "tally", "n_obs", "nobs"})
# These also name questions such as "How often?", whose answers are no higher than a scale's.
_POSSIBLE_COUNT_NAMES = frozenset({"frequency", "cases", "number", "respondents", "anzahl"})
_HIGHEST_ANSWER = 10


class Kind(Enum):
    """What a column looks like. Each value completes the sentence "These values look like ..."."""

    ROW_INDEX = "a row index"
    IDENTIFIER = "an identifier"
    TIMES = "dates or times"
    FREE_TEXT = "free text"
    COUNTS = "counts of how often each row occurs"
    MEASURE = "numbers on a scale"
    UNREADABLE_MEASURE = "numbers on a scale, but cannot be binned"
    CODES = "codes"
    TICK_LIST = "lists of ticked options"


class Column(NamedTuple):
    """One column of the file, with the figures that the guesses rest on."""

    sheet: Sheet
    position: int  # its index in the sheet
    values: list[str]  # the distinct ones in order of first appearance, without missing markers
    markers: list[str]  # its distinct missing markers, such as "" and "NA"
    filled_count: int  # of the cells that are not missing

    @property
    def name(self) -> str:
        return self.sheet.column_names[self.position]

    @property
    def sample(self) -> list[str]:
        return self.values[:SAMPLE_SIZE]

    @property
    def nearly_all_differ(self) -> bool:
        return len(self.values) >= MOSTLY * self.filled_count

    @property
    def most_differ(self) -> bool:
        return 2 * len(self.values) > self.filled_count


class Guess(NamedTuple):
    """The kind of a column."""

    kind: Kind
    detail: str = ""  # a tick list's separator, or why a measure cannot be binned


def summarize_column(sheet: Sheet, column_index: int) -> Column:
    """Find the distinct values of a column, and count its filled cells."""
    cells = sheet.column_values[column_index]
    distinct = dict.fromkeys(cells)
    short_values = [value for value in distinct if len(value) <= _MAX_MARKER_LENGTH]
    markers = list(filter(is_missing_marker, short_values))
    for marker in markers:
        del distinct[marker]
    filled_count = len(cells) - sum(map(cells.count, markers))
    return Column(sheet, column_index, list(distinct), markers, filled_count)


def guess_kinds(columns: Sequence[Column]) -> dict[int, Guess]:
    """Return the kind of each column that does not look like categories, by its index."""
    guesses = {}
    number_columns = []
    for column in columns:
        if _is_row_index(column):
            guesses[column.position] = Guess(Kind.ROW_INDEX)
        elif _holds_row_counts(column):
            guesses[column.position] = Guess(Kind.COUNTS)
        elif len(column.values) >= MIN_VALUES and _is_mostly_numbers(column):
            number_columns.append(column)
        elif guess := _guess_text_kind(column):
            guesses[column.position] = guess
    if number_columns:
        from refkmodes.cli.advise.number_kinds import guess_number_kinds  # slow to import

        guesses |= guess_number_kinds(number_columns)
    return dict(sorted(guesses.items()))


def _is_row_index(column: Column) -> bool:
    """Tell whether this is a first column without a name or a repeated value, as pandas writes."""
    is_first_and_unnamed = column.position == 0 and 0 in column.sheet.renamed_indexes
    return is_first_and_unnamed and 1 < len(column.values) == column.sheet.row_count


def _holds_row_counts(column: Column) -> bool:
    """Tell whether a column says how many cases each row stands for, as in a table of frequencies.

    drink,seat,n      <- it is named like a count, and holds only counts
    tea,window,90
    tea,booth,80      <- no combination of the other columns occurs twice
    cola,booth,1
    """
    name = column.name.casefold()
    if name not in _COUNT_NAMES and name not in _POSSIBLE_COUNT_NAMES:
        return False
    matches = [re.fullmatch(r"(\d{1,12})(\.0)?", value) for value in column.values]
    counts = [int(match[1]) for match in matches if match]
    if len(counts) < 2 or len(counts) < len(matches):
        return False
    if name in _POSSIBLE_COUNT_NAMES and max(counts) <= _HIGHEST_ANSWER:
        return False

    row_count = column.sheet.row_count
    other_columns = list(column.sheet.column_values)
    del other_columns[column.position]
    if len(other_columns) > 1:  # an identifier would make any combination unique
        other_columns = [cells for cells in other_columns if len(set(cells)) < row_count]
    return len(set(zip(*other_columns, strict=True))) == row_count


def _is_mostly_numbers(column: Column) -> bool:
    """Tell whether nearly all of a column's distinct values are numbers."""
    with_digits = [value for value in column.sample if any(map(str.isdigit, value))]
    needed_count = MOSTLY * len(column.sample)
    if len(with_digits) < needed_count:
        return False
    from refkmodes.cli.prepare.numbers import is_number  # slow to import

    return sum(map(is_number, with_digits)) >= needed_count


def _guess_text_kind(column: Column) -> Guess | None:
    """Return the kind of a column that is not numeric, or None if it looks like categories."""
    sample = column.sample
    has_enough_values = len(column.values) >= MIN_VALUES
    has_many_values = len(column.values) >= MANY_VALUES
    if has_enough_values and sum(map(_is_time, sample)) >= MOSTLY * len(sample):
        return Guess(Kind.TIMES) if has_many_values or column.most_differ else None

    if len(sample) >= _MIN_TICK_LIST_ANSWERS and not set(";|, ").isdisjoint("".join(sample)):
        from refkmodes.cli.advise.tick_lists import find_tick_list_separator  # rarely needed

        if separator := find_tick_list_separator(column.values):
            return Guess(Kind.TICK_LIST, detail=separator)

    if not has_enough_values or not column.most_differ:
        return None
    phrase_count = sum(len(value.split()) >= _MIN_WORDS_OF_A_PHRASE for value in sample)
    is_mostly_empty = 2 * column.filled_count < column.sheet.row_count  # as an "Other" box is
    if 2 * phrase_count > len(sample) or is_mostly_empty:
        return Guess(Kind.FREE_TEXT)
    if column.nearly_all_differ or has_many_values:
        return Guess(Kind.IDENTIFIER)
    return None


def _is_time(value: str) -> bool:
    """Tell whether a value holds a time or date, such as 9:30, 2024-01-31 or 31 Jan 2024."""
    return len(value) <= _MAX_TIME_LENGTH and re.search(_TIME, value) is not None
