"""Arithmetic on digits, against the same arithmetic on one row at a time."""

from hypothesis import given, settings
from hypothesis import strategies as st

from refkmodes.bitwise import digits

# Numbers that often tie, numbers on both sides of a byte, and numbers whose products need 8 bytes.
NUMBERS = st.integers(0, 3) | st.integers(0, 300) | st.integers(0, 2**31)
PAIRS = st.lists(st.tuples(NUMBERS, NUMBERS), min_size=1, max_size=70)  # two numbers for each row


def for_any_pairs(test):
    """Run a test on drawn pairs: a third as many as other properties get, since it is simple."""
    fewer_examples = settings(max_examples=settings().max_examples // 3)
    return fewer_examples(given(PAIRS)(test))


def as_digits(pairs):
    """Return the rows' first numbers and their second numbers, in equally many digits."""
    maximum = max(map(max, pairs))
    return [digits.digits_of(numbers, maximum) for numbers in zip(*pairs, strict=True)]


def all_rows(pairs):
    return 2 ** len(pairs) - 1


@for_any_pairs
def test_digits_convert_back_to_their_numbers(pairs):
    left, _ = as_digits(pairs)
    assert digits.numbers_of(left, len(pairs)) == [a for a, _ in pairs]


@for_any_pairs
def test_the_sum_over_rows(pairs):
    left, _ = as_digits(pairs)
    assert digits.sum_over_rows(left) == sum(a for a, _ in pairs)


@for_any_pairs
def test_addition(pairs):
    sets_by_position = list(zip(*as_digits(pairs), strict=True))
    sums = digits.add_sets(sets_by_position)
    assert digits.numbers_of(sums, len(pairs)) == [a + b for a, b in pairs]


@for_any_pairs
def test_multiplication(pairs):
    products = digits.multiply(*as_digits(pairs))
    assert digits.numbers_of(products, len(pairs)) == [a * b for a, b in pairs]


@for_any_pairs
def test_subtraction(pairs):
    left, _ = as_digits(pairs)
    maximum = max(map(max, pairs))
    differences = digits.subtract_from(maximum, left, all_rows(pairs))
    assert digits.numbers_of(differences, len(pairs)) == [maximum - a for a, _ in pairs]


@for_any_pairs
def test_the_least_number_of_each_row_and_who_has_it(pairs):
    minima, (left_is_least, _) = digits.least(as_digits(pairs), all_rows(pairs))
    assert digits.numbers_of(minima, len(pairs)) == [min(pair) for pair in pairs]
    assert digits.list_rows(left_is_least) == [row for row, (a, b) in enumerate(pairs) if a <= b]


@for_any_pairs
def test_the_rows_with_the_greatest_number(pairs):
    left, _ = as_digits(pairs)
    greatest = max(a for a, _ in pairs)
    expected = [row for row, (a, _) in enumerate(pairs) if a == greatest]
    assert digits.list_rows(digits.rows_with_greatest(left, all_rows(pairs))) == expected
