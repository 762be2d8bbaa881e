"""Guess what each column of a file holds: categories, identifiers, dates, free text and so on.
A *tick list* is a column of "tick all that apply" answers, such as "bus;tram". A column's `sample`
is its first distinct values, without missing markers such as NA.

A guess rests on the file and not on the advised flags, so that following the advice about one
column never changes the advice about another.
"""

import re
from collections.abc import Callable, Sequence

from refkmodes.cli.advise.kinds import MIN_VALUES, NEARLY_ALL, Column, Guess, Kind
from refkmodes.cli.read.sheet import Sheet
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
_MAX_UNITS = 2  # such as "kB" and "MB"

_IDENTIFIER_WORDS = frozenset({"id", "uid", "uuid", "guid", "email", "phone", "token", "serial"})
_MAX_ROWS_PER_IDENTIFIER = 10  # a customer has a few orders; a shop has enough to be a category

_COUNT = r"\d{1,12}"
_COUNT_NAMES = frozenset({"n", "count", "counts", "freq", "cnt", "tally", "n_obs", "nobs"})
# These also name questions such as "How often?", whose answers are no higher than a scale's.
_COUNT_OR_QUESTION_NAMES = frozenset({"frequency", "cases", "number", "respondents", "anzahl"})
_HIGHEST_RATING = 10


def guess_kinds(columns: Sequence[Column]) -> list[Guess]:
    """Return the kind of each of these columns, which are the ones selected from a file.

        name        cells                    kind
        (none)      0, 1, 2 ...              ROW_INDEX
        age         23, 61, 38 ...           MEASURE
        travel      bus;tram, tram, car ...  TICK_LIST
        water       river well, well         REPEATED_TICK_LIST, if yes/no columns named
                                             water/river and water/well come next

    Numeric columns are judged together, since several that run from 1 to 10 are probably ratings.
    """
    guesses = []
    number_columns = []
    for index, column in enumerate(columns):
        next_two_columns = columns[index + 1 : index + 3]
        if _is_row_index(column):
            guesses.append(Guess(column, Kind.ROW_INDEX))
        elif _holds_row_counts(column):
            guesses.append(Guess(column, Kind.COUNTS))
        elif _is_named_as_identifier(column):
            guesses.append(Guess(column, Kind.IDENTIFIER))
        elif _is_followed_by_its_tick_boxes(column, next_two_columns):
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
    """Tell whether a column is the index that pandas writes: first, unnamed and without repeats."""
    sheet = column.sheet
    is_first = column.column_index == 0
    is_unnamed = column.column_index in sheet.renamed_indexes  # the reader had to make up a name
    differs_in_every_row = column.distinct_count == sheet.row_count
    return is_first and is_unnamed and differs_in_every_row and sheet.row_count > 1


def _holds_row_counts(column: Column) -> bool:
    """Tell whether a column says how many cases each row stands for, as in a table of frequencies.

    The column `n` of this table does:

        drink,seat,n
        tea,window,90
        tea,booth,80
        cola,booth,1
    """
    name = column.name.casefold()
    if name not in _COUNT_NAMES and name not in _COUNT_OR_QUESTION_NAMES:
        return False
    # pandas may write 90 as 90.0.
    counts = [value.removesuffix(".0") for value in column.distinct_values]
    are_integers = all(re.fullmatch(_COUNT, count) for count in counts)
    if len(counts) < 2 or not are_integers:
        return False
    if name in _COUNT_OR_QUESTION_NAMES and max(map(int, counts)) <= _HIGHEST_RATING:
        return False  # a "frequency" from 1 to 5 is more likely the answer to "How often?"
    return _has_one_row_per_combination(column.sheet, count_index=column.column_index)


def _has_one_row_per_combination(sheet: Sheet, *, count_index: int) -> bool:
    """Tell whether each combination of categories occurs once, as in a table of frequencies.

    The column at `count_index` may hold the frequencies, and the others hold the categories. A
    column that differs in every row is passed over as an identifier, unless it is the only one
    beside the counts. So this table gives False, since tea occurs twice:

        id,drink,n
        1,tea,90
        2,tea,80
        3,cola,1
    """
    other_columns = [
        cells for index, cells in enumerate(sheet.column_values) if index != count_index
    ]
    if len(other_columns) == 1:
        return len(set(other_columns[0])) == sheet.row_count
    category_columns = [cells for cells in other_columns if len(set(cells)) < sheet.row_count]
    combinations = set(zip(*category_columns, strict=True))
    return len(combinations) == sheet.row_count


def _is_named_as_identifier(column: Column) -> bool:
    """Tell whether a column is named like an ID, and has many values with few rows for each.

    "Customer ID" with 100 values in 300 rows is an identifier. "Shop ID" with 30 values in 3,000
    rows is not, since each shop has enough rows to be a category.
    """
    has_few_rows_per_value = column.filled_count < _MAX_ROWS_PER_IDENTIFIER * column.distinct_count
    if not column.has_many_values or not has_few_rows_per_value:
        return False
    words = column.name_words  # such as ["customer", "id"]
    return bool(words) and words[-1] in _IDENTIFIER_WORDS


def _is_followed_by_its_tick_boxes(column: Column, next_two_columns: Sequence[Column]) -> bool:
    """Tell whether `column` lists ticked options that the next columns give again, one in each.

    KoboToolbox and ODK export "tick all that apply" in this way. Here `column` is "water":

        water,water/river,water/well
        river well,1,1
        well,0,1

    `next_two_columns` has fewer than two at the end of the file. Two are enough to show the
    pattern, however many options there are.
    """
    has_several_answers = column.distinct_count > 1
    if not has_several_answers or len(next_two_columns) < 2:
        return False
    are_named_after_it = all(other.name.startswith(f"{column.name}/") for other in next_two_columns)
    are_yes_or_no = all(other.distinct_count <= 2 for other in next_two_columns)
    return are_named_after_it and are_yes_or_no


def _holds_numbers(column: Column) -> bool:
    """Tell whether a column has enough distinct values to judge, and nearly all are numbers.

    Numbers are such as 12, "2,5", "$1,200" and "80%". One "Don't know" among them does no harm.
    """
    if column.distinct_count < MIN_VALUES or not _nearly_all(_has_digit, column.sample):
        return False
    from refkmodes.cli.prepare.numbers import is_number  # slow to import

    return _nearly_all(is_number, column.sample)


def _guess_text_kind(column: Column) -> Guess:
    """Return the kind of a column that is not numeric, or has only a few distinct numbers.

    The first kind that fits wins: times ("9:30"), tick lists ("bus;tram"), free text ("Too slow
    for me"), numbers with a unit ("90 min"), identifiers ("R_8fk2"), and else categories ("yes").
    """
    if column.distinct_count >= MIN_VALUES and _nearly_all(_is_time, column.sample):
        # A few dates that recur, such as the days of a course, are categories like any others.
        return Guess(column, Kind.CATEGORIES if column.repeats_like_categories else Kind.TIMES)
    if separator := _find_separator_if_tick_list(column):
        return Guess(column, Kind.TICK_LIST, separator=separator)
    if _is_free_text(column):
        return Guess(column, Kind.FREE_TEXT)
    if column.has_many_values and (example := _find_number_with_unit(column.sample)):
        reason = f"To bin them, remove the unit from cells such as {short_repr(example)}."
        return Guess(column, Kind.UNREADABLE_MEASURE, why_not_binnable=reason)
    return Guess(column, Kind.IDENTIFIER if column.varies_like_an_identifier else Kind.CATEGORIES)


def _find_separator_if_tick_list(column: Column) -> str | None:
    """Return the separator of a column of answers such as "bus;tram", or None for other columns."""
    if column.distinct_count < _MIN_TICK_LIST_ANSWERS:
        return None
    has_possible_separator = re.search("[;|, ]", "".join(column.sample)) is not None
    if not has_possible_separator:
        return None
    from refkmodes.cli.advise.tick_lists import find_tick_list_separator  # rarely needed

    return find_tick_list_separator(column.distinct_values)


def _find_number_with_unit(values: Sequence[str]) -> str | None:
    """Return an example such as "90 min" if nearly all values are numbers with a unit, else None.

    There must be at least one value. Two units are allowed, and more suggest labels:

    >>> _find_number_with_unit(["800 kB", "2 MB", "5 MB"])
    '800 kB'
    >>> _find_number_with_unit(["12A", "12B", "12C"]) is None
    True
    """
    matches = [match for value in values if (match := re.fullmatch(_NUMBER_AND_UNIT, value))]
    units = {match["unit"] for match in matches}
    if len(matches) >= NEARLY_ALL * len(values) and len(units) <= _MAX_UNITS:
        return matches[0].group()
    return None


def _is_free_text(column: Column) -> bool:
    """Tell whether a column holds text that people typed. Most of its filled cells must differ.

    A mostly empty column, such as an "Other" box, needs a few phrases or many words ("Scooter").
    A mostly filled column needs many phrases, such as "The staff were kind".
    """
    if not column.most_cells_differ:
        return False
    are_many = column.distinct_count >= MIN_VALUES
    are_phrases = _most_have_words(column.sample, min_words=_MIN_WORDS_OF_A_PHRASE)
    is_mostly_empty = column.filled_count < column.sheet.row_count / 2
    if is_mostly_empty:
        are_a_few = column.distinct_count >= _MIN_COMMENTS
        are_words = _most_have_words(column.sample, min_words=1)  # and not, say, numbers
        return (are_a_few and are_phrases) or (are_many and are_words)
    return are_many and are_phrases


def _most_have_words(values: Sequence[str], min_words: int) -> bool:
    """Tell whether most values have `min_words` words without a digit. "555 01 99" has none."""
    wordy_count = 0
    for value in values:
        words = [word for word in value.split() if not _has_digit(word)]
        if len(words) >= min_words:
            wordy_count += 1
    return 2 * wordy_count > len(values)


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
