"""Guess what each column of a file holds: categories, identifiers, dates, free text and so on.
A column's `values` are its distinct ones that are not missing, and its `sample` is the first 200.

A guess rests on the file and not on the advised flags, so that following the advice about one
column never changes the advice about another.
"""

import re
from collections.abc import Callable, Sequence

from refkmodes.cli.advise.kinds import MIN_VALUES, NEARLY_ALL, Column, Guess, Kind
from refkmodes.errors import short_repr

_MIN_TICK_LIST_ANSWERS = 4  # such as "a", "b", "a;b" and "a;c"
_MIN_WORDS_OF_A_PHRASE = 3
_MIN_COMMENTS = 3  # different ones, in a column that few respondents filled in

_MAX_TIME_LENGTH = 44  # a longer text only mentions a time
_TIME = (
    r"\d{1,2}:\d\d"  # 9:30
    r"|(?<![\d.])\d{1,4}([-/.])\d{1,2}\1\d{1,4}(?!\.?\d)"  # 2024-01-31, but no IP address
    r"|\d{1,2}[- ][A-Za-z]{3,9}[- ,]+\d{2,4}"  # 31 Jan 2024
    r"|[A-Za-z]{3,9}\.? \d{1,2}, \d{4}"  # January 31, 2024
)
_NUMBER_AND_UNIT = r"-?\d[\d.,]* ?(?P<unit>[^\s\d.,]{1,8})"  # 18.5 km/l
_MAX_UNITS = 2  # such as "kB" and "MB"; with more, the values are labels such as 12A and 12B

_IDENTIFIER_WORDS = frozenset({"id", "uid", "uuid", "guid", "email", "phone", "token", "serial"})
_MAX_ROWS_PER_IDENTIFIER = 10  # a customer has a few orders; a shop has enough to be a category

_COUNT_NAMES = frozenset({"n", "count", "counts", "freq", "cnt", "tally", "n_obs", "nobs"})
# These also name questions such as "How often?", whose answers are no higher than a scale's.
_COUNT_OR_QUESTION_NAMES = frozenset({"frequency", "cases", "number", "respondents", "anzahl"})
_HIGHEST_RATING = 10


def guess_kinds(columns: Sequence[Column]) -> list[Guess]:
    """Return the kind of each of these columns, which are the ones selected from a file."""
    guesses = []
    number_columns = []
    for index, column in enumerate(columns):
        if _is_row_index(column):
            guesses.append(Guess(column, Kind.ROW_INDEX))
        elif _holds_row_counts(column):
            guesses.append(Guess(column, Kind.COUNTS))
        elif _is_named_as_identifier(column):
            guesses.append(Guess(column, Kind.IDENTIFIER))
        elif _is_followed_by_its_tick_boxes(column, next_two=columns[index + 1 : index + 3]):
            guesses.append(Guess(column, Kind.REPEATED_TICK_LIST))
        elif _holds_numbers(column):
            number_columns.append(column)
        else:
            guesses.append(_guess_text_kind(column))
    if number_columns:
        from refkmodes.cli.advise.number_kinds import guess_number_kinds  # slow to import

        guesses += guess_number_kinds(number_columns)
    return sorted(guesses, key=lambda guess: guess.column.column_index)


def _is_row_index(column: Column) -> bool:
    """Tell whether this is a first column without a name or a repeated value, as pandas writes."""
    is_first_and_unnamed = column.column_index == 0 and 0 in column.sheet.renamed_indexes
    return is_first_and_unnamed and 1 < len(column.values) == column.sheet.row_count


def _holds_row_counts(column: Column) -> bool:
    """Tell whether a column says how many cases each row stands for, as in a table of frequencies.

    For example:

        drink,seat,n      <- it is named like a count, and holds only counts
        tea,window,90
        tea,booth,80      <- no combination of the other columns occurs twice
        cola,booth,1
    """
    return _looks_like_counts(column) and _rows_differ_without(column)


def _looks_like_counts(column: Column) -> bool:
    """Tell whether a column is named like a count, and has several values, all like 7 or 7.0.

    A name such as "frequency" may also be that of a question, so it needs a number that is too
    high for an answer on a rating scale.
    """
    name = column.name.casefold()
    if name not in _COUNT_NAMES and name not in _COUNT_OR_QUESTION_NAMES:
        return False
    counts = [value.removesuffix(".0") for value in column.values]
    are_integers = all(re.fullmatch(r"\d{1,12}", count) for count in counts)
    if len(counts) < 2 or not are_integers:
        return False
    return name in _COUNT_NAMES or max(map(int, counts)) > _HIGHEST_RATING


def _rows_differ_without(column: Column) -> bool:
    """Tell whether no two rows of the file are equal once this column is removed.

    Identifiers (columns without a repeated value) are removed too, since they make any rows differ.
    The exception is a file of two columns, such as `drink,n`, whose drinks are each listed once.
    """
    row_count = column.sheet.row_count
    other_columns = list(column.sheet.column_values)
    del other_columns[column.column_index]
    if len(other_columns) > 1:
        other_columns = [cells for cells in other_columns if len(set(cells)) < row_count]
    distinct_rows = set(zip(*other_columns, strict=True))
    return len(distinct_rows) == row_count


def _is_named_as_identifier(column: Column) -> bool:
    """Tell whether a column is named like "Customer ID", and has only a few rows for each value."""
    if not column.has_many_values:
        return False
    words = column.name_words
    if not words or words[-1] not in _IDENTIFIER_WORDS:
        return False
    return column.filled_count < _MAX_ROWS_PER_IDENTIFIER * len(column.values)


def _is_followed_by_its_tick_boxes(column: Column, next_two: Sequence[Column]) -> bool:
    """Tell whether `column` lists ticked options that the next columns give again, one in each.

    KoboToolbox and ODK export a "tick all that apply" question so. Here `column` is "water":
        water,water/river,water/well
        river well,1,1
        well,0,1

    `next_two` are the columns right after it, or fewer at the end of the file. Two are enough to
    show the pattern, however many options there are.
    """
    has_several_answers = len(column.values) > 1
    if not has_several_answers or len(next_two) < 2:
        return False
    are_named_after_it = all(other.name.startswith(f"{column.name}/") for other in next_two)
    are_yes_or_no = all(len(other.values) <= 2 for other in next_two)
    return are_named_after_it and are_yes_or_no


def _holds_numbers(column: Column) -> bool:
    """Tell whether a column has enough distinct values to judge, and nearly all are numbers."""
    if len(column.values) < MIN_VALUES or not _nearly_all(_has_digit, column.sample):
        return False
    from refkmodes.cli.prepare.numbers import is_number  # slow to import

    return _nearly_all(is_number, column.sample)


def _guess_text_kind(column: Column) -> Guess:
    """Return the kind of a column that is not numeric, or has only a few distinct numbers.

    The first kind that fits wins: dates or times, lists such as "bus;tram", free text, numbers
    with a unit such as "90 min", identifiers, and else categories.
    """
    if len(column.values) >= MIN_VALUES and _nearly_all(_is_time, column.sample):
        # A few dates that recur, such as the days of a course, are categories like any others.
        return Guess(column, Kind.CATEGORIES if column.repeats_few_values else Kind.TIMES)
    if separator := _find_option_separator(column):
        return Guess(column, Kind.TICK_LIST, separator=separator)
    if _is_free_text(column):
        return Guess(column, Kind.FREE_TEXT)
    if column.has_many_values and _are_numbers_with_units(column.sample):
        example = next(value for value in column.sample if re.fullmatch(_NUMBER_AND_UNIT, value))
        reason = f"To bin them, remove the unit from cells such as {short_repr(example)}."
        return Guess(column, Kind.UNREADABLE_MEASURE, why_not_binnable=reason)
    if column.values_seldom_repeat:
        return Guess(column, Kind.IDENTIFIER)
    return Guess(column, Kind.CATEGORIES)


def _find_option_separator(column: Column) -> str | None:
    """Return what separates the options of answers such as "bus;tram", or None for other text."""
    has_any_separator = not set(";|, ").isdisjoint("".join(column.sample))
    if len(column.values) < _MIN_TICK_LIST_ANSWERS or not has_any_separator:
        return None
    from refkmodes.cli.advise.tick_lists import find_tick_list_separator  # rarely needed

    return find_tick_list_separator(column.values)


def _is_free_text(column: Column) -> bool:
    """Tell whether a column holds text that people typed, in which most cells differ.

    Usually that takes many values, most of them phrases. In a mostly empty column, such as an
    "Other" box, it is enough to have a few phrases, or many single words.
    """
    if not column.most_cells_differ:
        return False
    are_many = len(column.values) >= MIN_VALUES
    are_phrases = _most_have_words(column.sample, min_words=_MIN_WORDS_OF_A_PHRASE)
    is_mostly_empty = column.filled_count < column.sheet.row_count / 2
    if is_mostly_empty:
        are_a_few = len(column.values) >= _MIN_COMMENTS
        are_words = _most_have_words(column.sample, min_words=1)  # and not, say, numbers
        return (are_a_few and are_phrases) or (are_many and are_words)
    return are_many and are_phrases


def _most_have_words(values: Sequence[str], min_words: int) -> bool:
    wordy_values = [value for value in values if _count_words(value) >= min_words]
    return 2 * len(wordy_values) > len(values)


def _are_numbers_with_units(values: Sequence[str]) -> bool:
    """Tell whether nearly all values are numbers followed by one unit or two, as "90 min" is."""
    matches = [re.fullmatch(_NUMBER_AND_UNIT, value) for value in values]
    units = [match["unit"] for match in matches if match]
    return len(units) >= NEARLY_ALL * len(values) and len(set(units)) <= _MAX_UNITS


def _count_words(text: str) -> int:
    """Count the words that have no digit, so that a phone number such as "555 01 99" has none."""
    return sum(not _has_digit(word) for word in text.split())


def _is_time(value: str) -> bool:
    """Tell whether a value holds a time or date, such as 9:30, 2024-01-31 or 31 Jan 2024."""
    if len(value) > _MAX_TIME_LENGTH or not _has_digit(value):
        return False
    return re.search(_TIME, value) is not None


def _has_digit(text: str) -> bool:
    return any(map(str.isdigit, text))


def _nearly_all(test: Callable[[str], bool], values: Sequence[str]) -> bool:
    """Tell whether nearly all values pass a test. One exception is allowed even among few."""
    passed_count = sum(map(test, values))
    return passed_count >= min(NEARLY_ALL * len(values), len(values) - 1)
