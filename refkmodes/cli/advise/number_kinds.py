"""Guess what a column of numbers holds: a measure to bin, an identifier, or codes of categories.

The numbers alone often cannot tell. Forty different integers may be ages or regions, so the
column's name counts too, where it is one of a few English words.
"""

import re
from collections import Counter
from collections.abc import Sequence
from decimal import Decimal
from itertools import pairwise

from refkmodes.cli.advise.kinds import MANY_VALUES, Column, Guess, Kind
from refkmodes.cli.prepare.bins import check_can_bin
from refkmodes.cli.prepare.numbers import NumberReader, parse_number, split_unit
from refkmodes.errors import InputError

# A name that ends in one of these words names a label, as "PassengerId" and "zip code" do.
_LABEL_WORDS = re.compile(
    "id|uid|key|no|nr|number|index|seed|token|serial|phone|timestamp|code|zip|zipcode|postcode"
    "|respondent|participant|member|customer|patient|subject|region|district|county|country"
    "|state|municipality|school|store|branch|department|occupation|industry|category|type"
)
# A name that contains one of these words names a quantity.
_QUANTITY_WORDS = re.compile(
    "age|income|salary|wage|price|cost|amount|spend|revenue|sales|balance|fee|fare|height|weight"
    "|length|distance|duration|tenure|years|hours|minutes|population|score|rating|nps|recommend"
    "|satisfaction"
)
_MIN_CODE_DIGITS = 7  # a measure's values seldom all have the same number of digits, if so many
_MAX_SPREAD_OF_SERIAL_NUMBERS = Decimal("1.2")  # their range over their count; a few may be missing
_ROUND_SCALE_ENDS = (10, 20, 100)
_MIN_COLUMNS_ON_ROUND_SCALE = 2
_MIN_COLUMNS_ON_OTHER_SCALE = 3  # two columns from 1 to 12 may just be months


def guess_number_kinds(columns: Sequence[Column]) -> dict[int, Guess]:
    """Return the kind of each of these numeric columns, by its index.

    Columns that are best left as categories, such as a few codes, are not in the result.
    """
    reader = NumberReader(columns[0].sheet)
    samples = [_parse_sample(column) for column in columns]
    scale_ends = _find_shared_scale_ends(samples)
    guesses = {}
    for column, numbers in zip(columns, samples, strict=True):
        kind = _guess_kind(column, numbers, scale_ends)
        if kind is None:
            continue
        guesses[column.position] = Guess(kind)
        if kind is Kind.MEASURE:
            try:
                check_can_bin(reader, column.position)
            except InputError as error:
                guesses[column.position] = Guess(Kind.UNREADABLE_MEASURE, detail=str(error))
    # A scale with one answer in words, such as "Don't know", still serves well as categories.
    for column in columns:
        is_unreadable = column.position in guesses and guesses[column.position].detail
        if is_unreadable and len(column.values) < MANY_VALUES and not column.most_differ:
            del guesses[column.position]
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
    """Return the highest answer of each rating scale, which is a scale that columns share.

    `samples` has the distinct numbers of each column. Two columns that end at 10 are ratings, and
    so are three that run from 1 to 9. One column from 1 to 10 may just as well hold codes.
    """
    round_ends = Counter(max(numbers) for numbers in samples if max(numbers) in _ROUND_SCALE_ENDS)
    other_ends = Counter(max(numbers) for numbers in samples if min(numbers) == 1)
    ends = {end for end, count in round_ends.items() if count >= _MIN_COLUMNS_ON_ROUND_SCALE}
    return ends | {end for end, count in other_ends.items() if count >= _MIN_COLUMNS_ON_OTHER_SCALE}


def _guess_kind(column: Column, numbers: list[Decimal], scale_ends: set[Decimal]) -> Kind | None:
    """Return the kind of a numeric column, or None if it is best left as categories.

    `numbers` are its first distinct numbers, and `scale_ends` the tops of the file's rating scales.
    """
    has_fractions = any(number != number.to_integral_value() for number in numbers)
    has_unit = any(split_unit(value)[0] for value in column.sample)
    if has_fractions or has_unit:
        return Kind.MEASURE

    words = _split_name(column.name)
    has_many_values = len(column.values) >= MANY_VALUES
    if words and (_LABEL_WORDS.fullmatch(words[-1]) or words[0] == "id"):
        if column.nearly_all_differ or (has_many_values and column.most_differ):
            return Kind.IDENTIFIER
        return Kind.CODES if has_many_values else None
    if any(map(_QUANTITY_WORDS.fullmatch, words)):
        return Kind.MEASURE
    if column.nearly_all_differ and _looks_like_serial_numbers(column, numbers):
        return Kind.IDENTIFIER
    if has_many_values or max(numbers) in scale_ends:
        return Kind.MEASURE
    # In a short table a measure has few values too, but they seldom repeat and leave wide gaps.
    has_wide_gaps = max(numbers) - min(numbers) > 2 * len(numbers)
    return Kind.MEASURE if column.most_differ and has_wide_gaps else None


def _split_name(name: str) -> list[str]:
    """Return the words of a column name in lower case: "PassengerID_2" gives passenger and id."""
    return [word.lower() for word in re.findall(r"[A-Z]?[a-z]+|[A-Z]+(?![a-z])", name)]


def _looks_like_serial_numbers(column: Column, numbers: list[Decimal]) -> bool:
    """Tell whether integers that nearly all differ were handed out, rather than measured.

    They ascend (3, 7, 8), or fill their range (3, 1, 2), or are padded (007, 120), or are long and
    of one length (4915730, 8820143). `numbers` are the column's first distinct numbers.
    """
    ascend = all(earlier < later for earlier, later in pairwise(numbers))
    fill_range = max(numbers) - min(numbers) < _MAX_SPREAD_OF_SERIAL_NUMBERS * len(column.values)
    are_padded = any(re.match(r"0\d", value) for value in column.sample)
    lengths = {len(value) for value in column.sample}
    are_long_codes = len(lengths) == 1 and min(numbers) >= 10 ** (_MIN_CODE_DIGITS - 1)
    return ascend or fill_range or are_padded or are_long_codes
