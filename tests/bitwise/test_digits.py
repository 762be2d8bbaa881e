"""Arithmetic on digits, against the same arithmetic on one row at a time."""

from hypothesis import given
from hypothesis import strategies as st

from refkmodes.bitwise import digits

# Numbers that often tie, numbers on both sides of a byte, and numbers whose products need 8 bytes.
NUMBERS = st.integers(0, 3) | st.integers(0, 300) | st.integers(0, 2**31)


@given(st.lists(st.tuples(NUMBERS, NUMBERS), min_size=1, max_size=70))
def test_each_operation_equals_plain_arithmetic_in_every_row(pairs):
    row_count = len(pairs)
    all_rows = 2**row_count - 1
    maximum = max(map(max, pairs))
    left_numbers = [left for left, _ in pairs]
    left = digits.digits_of(left_numbers, maximum)
    right = digits.digits_of([right for _, right in pairs], maximum)

    assert digits.numbers_of(left, row_count) == left_numbers
    assert digits.sum_over_rows(left) == sum(left_numbers)

    sums = digits.add_sets(list(zip(left, right, strict=True)))
    assert digits.numbers_of(sums, row_count) == [a + b for a, b in pairs]

    products = digits.multiply(left, right)
    assert digits.numbers_of(products, row_count) == [a * b for a, b in pairs]

    differences = digits.subtract_from(maximum, left, all_rows)
    assert digits.numbers_of(differences, row_count) == [maximum - a for a in left_numbers]

    minima, (left_is_least, _) = digits.least([left, right], all_rows)
    assert digits.numbers_of(minima, row_count) == [min(pair) for pair in pairs]
    assert digits.list_rows(left_is_least) == [row for row, (a, b) in enumerate(pairs) if a <= b]

    greatest = max(left_numbers)
    greatest_rows = [row for row, a in enumerate(left_numbers) if a == greatest]
    assert digits.list_rows(digits.rows_with_greatest(left, all_rows)) == greatest_rows
