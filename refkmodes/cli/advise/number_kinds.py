"""Guess what a column of numbers holds: a measure to bin, an identifier, or categories. A
measure is a quantity, such as an age, and to bin it is to replace its numbers by a few ranges.

Categories are fine as they are. If there are so many that they get a warning, their kind is CODES.

The numbers alone often cannot tell. Forty different integers may be ages or regions, so the
column's name counts too, where it has one of a few common words.
"""

import re
from collections.abc import Sequence
from decimal import Decimal
from itertools import pairwise

from refkmodes.cli.advise.kinds import Column, Guess, Kind
from refkmodes.cli.prepare.bins import choose_decimal_mark
from refkmodes.cli.prepare.numbers import (
    NotNumericError,
    NumberReader,
    are_plain_numbers,
    parse_number,
    split_unit,
)
from refkmodes.errors import InputError

# A name that ends in one of these words names a label, as "PassengerId" and "zip code" do.
_LABEL_WORD = (
    "id|uid|key|no|nr|num|number|index|seed|token|serial|phone|timestamp|code"
    "|zip|zipcode|postcode|postalcode|pincode|plz|cep|fips"
    "|respondent|participant|member|customer|patient|subject|region|district|county|country"
    "|state|municipality|school|store|branch|department|occupation|industry|category|type"
)
# A name that contains one of these words names a quantity.
_QUANTITY_WORD = (
    "age|old|income|salary|wage|price|cost|amount|spend|revenue|sales|balance|fee|fare"
    "|height|weight|length|size|distance|duration|tenure|years?|months|days|hours|minutes"
    "|population|many|much|num|number|total|qty|quantity"
    "|score|rating|scale|nps|recommend|likely|satisfaction"
)
_SURVEY_METADATA_NAME = (
    r"interviewtime|groupTime\d+|\w+\dTime|(Total|Group|Question) time(:.*)?"  # LimeSurvey
    r"|_.+_(latitude|longitude|altitude|precision)"  # KoboToolbox
    r"|Duration \(in seconds\)|Location(Latitude|Longitude)"  # Qualtrics
)
# Statistics programs and codebooks write these for "don't know", "refused" and "no answer".
_NEGATIVE_NO_ANSWER_NUMBERS = (-9999, -999, -99, -98, -88, -77, -9, -8, -7, -1)
_HIGH_NO_ANSWER_NUMBERS = (77, 88, 97, 98, 99, 777, 888, 997, 998, 999, 9998, 9999, 99999, 999999)

_MIN_LONG_CODE = 1_000_000  # measures as high as this seldom all have the same number of digits
# The mean gap between numbers is taken to be their range divided by their count.
_MAX_MEAN_GAP_OF_SERIAL_NUMBERS = Decimal("1.2")  # not 1, since a few may be missing
_MAX_MEAN_GAP_OF_CATEGORIES = 2  # categories are numbered with few gaps
_ROUND_SCALE_ENDS = (10, 20, 100)
_MIN_COLUMNS_ON_ROUND_SCALE = 2
_MIN_COLUMNS_ON_SCALE_FROM_1 = 3  # two columns from 1 to 12 may just be months


def guess_number_kinds(columns: Sequence[Column]) -> list[Guess]:
    """Return a Guess, which is a column with its kind, for each of `columns`.

    `columns` are the numeric columns of one file, and there is at least one. They are judged
    together, because several that end at the same number, such as 10, are probably ratings on one
    scale. A column that seems to be a measure is then checked for cells that would spoil its bins.
    """
    samples = [_parse_sample(column) for column in columns]
    rating_scale_ends = _find_shared_scale_ends(samples)
    reader = NumberReader(columns[0].sheet)  # shared, since it caches the file's decimal mark
    guesses = []
    for column, numbers in zip(columns, samples, strict=True):
        # A name such as "zip code" or a cell such as "$20" is the surer sign, so it comes first.
        kind = _guess_kind_from_name_or_form(column, numbers)
        if kind is None:
            is_rating = max(numbers) in rating_scale_ends
            kind = _guess_kind_from_spread(column, numbers, is_rating=is_rating)
        if kind is Kind.MEASURE:
            guesses.append(_refine_guess_of_measure(column, numbers, reader))
        else:
            guesses.append(Guess(column, kind))
    return guesses


def _parse_sample(column: Column) -> list[Decimal]:
    """Return the numbers among a column's first values, with whichever decimal mark fits each."""
    numbers = []
    for value in column.sample:
        number = parse_number(value, ".")
        if number is None:
            number = parse_number(value, ",")
        if number is not None:
            numbers.append(number)
    return numbers


def _find_shared_scale_ends(samples: Sequence[Sequence[Decimal]]) -> set[Decimal]:
    """Return the highest answer of each rating scale that several columns seem to share.

    `samples` has the distinct numbers of each column. A scale shows in one of two ways:

        0..10 and 2..10         two columns end at the same round number, which gives {10}
        1..9, 1..9 and 1..9     three columns run from 1 to the same number, which gives {9}
    """
    minima_by_maximum: dict[Decimal, list[Decimal]] = {}  # with one minimum for each column
    for numbers in samples:
        minima_by_maximum.setdefault(max(numbers), []).append(min(numbers))
    scale_ends = set()
    for maximum, minima in minima_by_maximum.items():
        is_round_scale = maximum in _ROUND_SCALE_ENDS and len(minima) >= _MIN_COLUMNS_ON_ROUND_SCALE
        is_scale_from_1 = minima.count(Decimal(1)) >= _MIN_COLUMNS_ON_SCALE_FROM_1
        if is_round_scale or is_scale_from_1:
            scale_ends.add(maximum)
    return scale_ends


def _guess_kind_from_name_or_form(column: Column, numbers: list[Decimal]) -> Kind | None:
    """Return the kind that a column's name or the form of its numbers shows, or None for neither.

    `numbers` are its first distinct numbers. The surest signs come first.
    """
    if re.fullmatch(_SURVEY_METADATA_NAME, column.name):  # such as "Duration (in seconds)"
        return Kind.SURVEY_METADATA
    has_fractions = any(number != number.to_integral_value() for number in numbers)
    has_unit = any(unit for unit, _number_text in map(split_unit, column.sample))
    if has_fractions or has_unit:  # such as 1.75 or $20
        return Kind.MEASURE

    words = column.name_words
    is_named_like_a_label = words and (words[0] == "id" or re.fullmatch(_LABEL_WORD, words[-1]))
    has_leading_zeros = any(re.match(r"0\d", value) for value in column.sample)
    if is_named_like_a_label or has_leading_zeros:  # such as "zip code", or the cell 00501
        return _guess_kind_of_labels(column)
    if any(re.fullmatch(_QUANTITY_WORD, word) for word in words):  # such as "age"
        return Kind.MEASURE
    return None


def _guess_kind_of_labels(column: Column) -> Kind:
    """Return the kind of a column whose numbers only name things, by how many different ones."""
    if column.varies_like_an_identifier:
        return Kind.IDENTIFIER
    return Kind.CODES if column.has_many_values else Kind.CATEGORIES


def _guess_kind_from_spread(column: Column, sample: list[Decimal], *, is_rating: bool) -> Kind:
    """Guess the kind of a column of integers from how many there are, and how far apart.

    `sample` has the column's distinct numbers, or a limited number of them if it has many.
    `is_rating` says that the column shares a scale, such as 0 to 10, with other columns.
    """
    look_serial = _look_like_serial_numbers(sample, distinct_count=column.distinct_count)
    if look_serial and column.nearly_all_cells_differ:
        return Kind.IDENTIFIER  # such as 1, 2, 3 ... 40
    if is_rating:
        return Kind.MEASURE  # k-modes sees that 9 and 10 are alike only if they share a bin
    if column.has_many_values:
        return Kind.MEASURE  # such as incomes
    has_wide_gaps = max(sample) - min(sample) > _MAX_MEAN_GAP_OF_CATEGORIES * len(sample)
    if has_wide_gaps and column.most_cells_differ:
        return Kind.MEASURE  # such as the ages 23, 61, 38 ... in a short table
    return Kind.CATEGORIES  # such as the months 1 to 12


def _look_like_serial_numbers(sample: list[Decimal], *, distinct_count: int) -> bool:
    """Tell whether a column's integers seem to have been handed out, rather than measured.

    The column has `distinct_count` different numbers. `sample` has the first of them, in the file's
    order, and is enough to estimate the lowest and the highest. Any one of three signs will do:

        3, 7, 8             they ascend
        3, 1, 2             they leave few gaps: their range is little more than their count
        8820143, 4915730    they are long, and all of one length
    """
    lowest = min(sample)
    highest = max(sample)
    ascend = all(earlier < later for earlier, later in pairwise(sample))
    leave_few_gaps = highest - lowest < _MAX_MEAN_GAP_OF_SERIAL_NUMBERS * distinct_count
    have_one_length = lowest.adjusted() == highest.adjusted()  # the digit count, less 1
    are_long_codes = have_one_length and lowest >= _MIN_LONG_CODE
    return ascend or leave_few_gaps or are_long_codes


def _refine_guess_of_measure(column: Column, numbers: list[Decimal], reader: NumberReader) -> Guess:
    """Return the final guess for a column that looks like a measure, but may not suit binning.

        the column holds                    the guess is
        1 to 10, and "Don't know" or 99     CATEGORIES, since so few values can do without bins
        many ages, and "Don't know"         UNREADABLE_MEASURE, since text cannot be binned
        many ages, and 999 for "no answer"  MEASURE, with 999 as its `no_answer_number`
        1 to 10, or ages, and nothing else  MEASURE, since nothing speaks against bins

    `numbers` are the column's first distinct numbers, and `reader` reads the numbers of its file.
    """
    why_not_binnable = _explain_why_not_binnable(column, reader)
    no_answer_number = _find_no_answer_number(numbers)
    suits_binning = why_not_binnable is None and no_answer_number is None
    if column.repeats_like_categories and not suits_binning:
        return Guess(column, Kind.CATEGORIES, no_answer_number=no_answer_number)
    if why_not_binnable is not None:
        return Guess(column, Kind.UNREADABLE_MEASURE, why_not_binnable=why_not_binnable)
    return Guess(column, Kind.MEASURE, no_answer_number=no_answer_number)


def _explain_why_not_binnable(column: Column, reader: NumberReader) -> str | None:
    """Return the reason why a column cannot be binned, or None if it can.

    `reader` reads the numbers of the column's file. The reason is the error that binning would
    raise, reworded to follow a warning that already names the file:

        error     t.csv, line 4, column 'age': 'old' is not a number.
        reason    See line 4, column 'age': 'old' is not a number. To bin the column, ...
    """
    if are_plain_numbers(column.distinct_values):
        return None  # the usual case, and much faster than reading the column
    try:
        choose_decimal_mark(reader.read(column.column_index))  # the steps of binning that can fail
    except InputError as error:
        error_without_file_name = str(error).removeprefix(f"{column.sheet.name}, ")
        if isinstance(error, NotNumericError):
            return f"See {error_without_file_name} To bin the column, correct or empty such cells."
        return f"See {error_without_file_name}"
    return None


def _find_no_answer_number(numbers: list[Decimal]) -> int | None:
    """Return a number that seems to stand for "no answer", or None if there is no such number.

    The number must be a customary code, such as -9 or 999. It must also stand apart from the
    measured numbers: as a negative among non-negatives, or at over twice the size of the highest.

        numbers         result
        23, 61, -9      -9
        23, 61, 999     999
        23, 61, 99      None
    """
    customary = {*_NEGATIVE_NO_ANSWER_NUMBERS, *_HIGH_NO_ANSWER_NUMBERS}
    measures = [number for number in numbers if number not in customary]
    if not measures:
        return None
    for candidate in sorted(customary.intersection(numbers)):
        is_negative_unlike_the_rest = candidate < 0 and min(measures) >= 0
        # Without `abs`, -9 would count as far above measures such as -30 and -20.
        is_far_above_the_rest = candidate > 2 * abs(max(measures))
        if is_negative_unlike_the_rest or is_far_above_the_rest:
            return int(candidate)
    return None
