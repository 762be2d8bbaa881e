"""The kinds of column that the advice tells apart, and the figures on which a guess rests."""

import re
from enum import Enum
from typing import NamedTuple

from refkmodes.cli.read.sheet import Sheet
from refkmodes.cli.spellings import MISSING_MARKERS, is_missing_marker

MIN_VALUES = 8  # with fewer, any column may have as many values as rows by chance
MANY_VALUES = 25  # more than a rating scale or the hours of a day have
NEARLY_ALL = 0.9  # not 1, since real identifiers repeat and real numbers have typing errors
SAMPLE_SIZE = 200  # distinct values that a guess rests on, which bounds its time

_MAX_MARKER_LENGTH = max(map(len, MISSING_MARKERS))
_MIN_DISTINCT_SHARE_OF_NAMES = 2 / 3  # of the filled cells; countries in a small survey stay below


class Kind(Enum):
    """What a column looks like. Each value completes the sentence "These values look like ...".

    CATEGORIES           yes, no, yes
    ROW_INDEX            0, 1, 2 in a first column without a name
    IDENTIFIER           R_8fk2, R_03xa, R_77bq
    TIMES                2024-01-31 9:30
    FREE_TEXT            The staff were kind
    SURVEY_METADATA      312, 95, 188 under "Duration (in seconds)"
    REPEATED_TICK_LIST   "river well" under "water", before "water/river" and "water/well"
    COUNTS               90, 80, 1 under "n"
    MEASURE              1.75, 1.62, 1.8
    UNREADABLE_MEASURE   90 min, 45 min, 120 min
    CODES                10115, 80331, 10115 under "zip code"
    TICK_LIST            bus;tram, tram, car;bus
    """

    CATEGORIES = "categories"
    ROW_INDEX = "a row index"
    IDENTIFIER = "an identifier"
    TIMES = "dates or times"
    FREE_TEXT = "free text"
    SURVEY_METADATA = "timings or positions that a survey tool recorded, rather than answers"
    REPEATED_TICK_LIST = "lists of ticked options, which the next columns already hold one by one"
    COUNTS = "counts of how often each row occurs"
    MEASURE = "numbers on a scale"
    UNREADABLE_MEASURE = "numbers on a scale, but cannot be binned"
    CODES = "codes for categories"
    TICK_LIST = "lists of ticked options"


class Column(NamedTuple):
    """One column of a file.

    Attributes:
        distinct_values: Its values in order of first appearance, without missing markers.
        missing_markers: Its distinct missing markers, such as "" and "NA".
        filled_count: The number of its cells that are not missing.
    """

    sheet: Sheet
    column_index: int
    distinct_values: list[str]
    missing_markers: list[str]
    filled_count: int

    @property
    def name(self) -> str:
        return self.sheet.column_names[self.column_index]

    @property
    def name_words(self) -> list[str]:
        """The words of the name in lower case: "PassengerID_2" gives ["passenger", "id"]."""
        return [word.lower() for word in re.findall(r"[A-Z]?[a-z]+|[A-Z]+(?![a-z])", self.name)]

    @property
    def distinct_count(self) -> int:
        return len(self.distinct_values)

    @property
    def sample(self) -> list[str]:
        """The first distinct values, which are enough for a guess."""
        return self.distinct_values[:SAMPLE_SIZE]

    @property
    def has_many_values(self) -> bool:
        return self.distinct_count >= MANY_VALUES

    @property
    def most_cells_differ(self) -> bool:
        return 2 * self.distinct_count > self.filled_count

    @property
    def repeats_like_categories(self) -> bool:
        """Whether it has few distinct values, which occur at least twice on average."""
        return not self.has_many_values and not self.most_cells_differ

    @property
    def nearly_all_cells_differ(self) -> bool:
        return self.distinct_count >= NEARLY_ALL * self.filled_count

    @property
    def varies_like_an_identifier(self) -> bool:
        """Whether the values repeat as seldom as names or ticket numbers do."""
        if self.distinct_count < MIN_VALUES:
            return False
        if self.has_many_values:
            return self.distinct_count >= _MIN_DISTINCT_SHARE_OF_NAMES * self.filled_count
        return self.nearly_all_cells_differ


class Guess(NamedTuple):
    """A column with the kind that it seems to have.

    Attributes:
        separator: For a tick list, what separates its options, such as ";".
        why_not_binnable: For an unreadable measure, sentences that name the cell at fault.
        no_answer_number: A number among measures, such as -99, that may mean "no answer".
    """

    column: Column
    kind: Kind
    separator: str = ""
    why_not_binnable: str = ""
    no_answer_number: int | None = None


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
