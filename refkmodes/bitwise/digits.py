"""Arithmetic on one number for each row, for all rows at once. A `RowSet` is an integer whose bit i
is 1 if row i is in the set, and `Digits` holds the numbers as one RowSet for each binary digit.

The lowest digit comes first. If rows 0, 1 and 2 have the numbers 1, 2 and 3, their digits are
[0b101, 0b110]. The digit at *position* p is worth 2**p.
"""

import re
import struct
from collections.abc import Callable, Iterable, Sequence
from functools import reduce
from itertools import zip_longest
from operator import and_, or_, xor
from typing import TypeAlias

RowSet: TypeAlias = int
Digits: TypeAlias = list[RowSet]

NO_ROWS: RowSet = 0

# `without_subset(rows, subset)` returns those of `rows` that are not in `subset`, which must lie
# within `rows`. This is faster than `rows & ~subset`, which makes a negative integer.
without_subset: Callable[[RowSet, RowSet], RowSet] = xor

_BITS_PER_BYTE = 8

# Python turns a text of "0" and "1" into an integer, and back, far faster than a loop over the
# rows could. These tables for `bytes.translate` go from bytes to such a text, and back.
# Table b turns a byte into "1" if its bit b is set, and into "0" if not.
_BYTE_TO_CHARACTER = [(b"0" * 2**bit + b"1" * 2**bit) * 2 ** (7 - bit) for bit in range(8)]
# Table b turns "1" into the byte 2**b, and "0" into a zero byte.
_CHARACTER_TO_BYTE = [bytes.maketrans(b"01", bytes([0, 2**bit])) for bit in range(8)]


def digits_of(numbers: Sequence[int], maximum: int) -> Digits:
    """Convert one number for each row to digits. All must be at most `maximum`, and below 2**32.

        row           2  1  0
        number        3  2  1
        ones digit    1  0  1
        twos digit    1  1  0

    >>> digits_of([1, 2, 3], maximum=3) == [0b101, 0b110]
    True
    """
    digit_count = maximum.bit_length()
    if digit_count <= _BITS_PER_BYTE:
        return _digits_of_bytes(bytes(numbers), digit_count)

    # The lowest byte of every number gives the first eight digits, the next byte eight more, ...
    digits: Digits = []
    for byte_per_row in _split_into_bytes(numbers):
        missing_count = digit_count - len(digits)  # Once this is 0, further bytes add nothing.
        digits += _digits_of_bytes(byte_per_row, digit_count=min(missing_count, _BITS_PER_BYTE))
    return digits


def _split_into_bytes(numbers: Sequence[int]) -> list[bytes]:
    """Return the lowest byte of every number, then the second, the third and the fourth.

    >>> [list(byte_per_row) for byte_per_row in _split_into_bytes([0x01_02, 0x03_04])]
    [[2, 4], [1, 3], [0, 0], [0, 0]]
    """
    bytes_per_number = 4  # in struct's format "I"
    packed = struct.pack(f"<{len(numbers)}I", *numbers)  # The example gives 2 1 0 0  4 3 0 0.
    return [packed[byte_index::bytes_per_number] for byte_index in range(bytes_per_number)]


def _digits_of_bytes(byte_per_row: bytes, digit_count: int) -> Digits:
    """Convert one byte for each row to its lowest `digit_count` digits, which are at most 8.

    >>> _digits_of_bytes(bytes([1, 2, 3]), digit_count=2) == [0b101, 0b110]
    True
    """
    last_row_first = byte_per_row[::-1]  # Binary text has bit 0, which is row 0, at its end.
    digits = []
    for position in range(digit_count):
        # Each byte becomes "1" if it has this bit set. At position 1, the bytes 3 2 1 give "110".
        binary_text = last_row_first.translate(_BYTE_TO_CHARACTER[position])
        digits.append(int(binary_text, base=2))
    return digits


def numbers_of(digits: Digits, row_count: int) -> list[int]:
    """Convert at most 64 digits back to one number for each row.

    >>> numbers_of([0b101, 0b110], row_count=3)
    [1, 2, 3]
    >>> numbers_of(digits_of([7, 70_000], maximum=70_000), row_count=2)
    [7, 70000]
    """
    if len(digits) <= _BITS_PER_BYTE:
        return list(_bytes_of_digits(digits, row_count))

    # The first eight digits give the lowest byte of every number, the next eight the second, ...
    starts = range(0, len(digits), _BITS_PER_BYTE)
    digit_groups = [digits[start : start + _BITS_PER_BYTE] for start in starts]
    return _join_bytes([_bytes_of_digits(group, row_count) for group in digit_groups], row_count)


def _join_bytes(parts: list[bytes], row_count: int) -> list[int]:
    """Return each row's number, given the lowest byte of every number, the second, and up to 8.

    >>> _join_bytes([bytes([2, 4]), bytes([1, 3])], row_count=2) == [0x01_02, 0x03_04]
    True
    """
    bytes_per_number = 8  # in struct's format "Q"
    packed = bytearray(bytes_per_number * row_count)
    for byte_index, byte_per_row in enumerate(parts):
        packed[byte_index::bytes_per_number] = byte_per_row
    # The example has now given 2 1 0 0 0 0 0 0  4 3 0 0 0 0 0 0.
    return list(struct.unpack(f"<{row_count}Q", packed))


def _bytes_of_digits(digits: Digits, row_count: int) -> bytes:
    """Convert at most 8 digits to one byte for each row.

    Each row's bit is widened to a byte that holds its worth, and these bytes are added up:

        position    digit    text     widened (rows 2, 1, 0)
        0           0b101    "101"    1 0 1
        1           0b110    "110"    2 2 0
        sum                           3 2 1

    >>> list(_bytes_of_digits([0b101, 0b110], row_count=3))
    [1, 2, 3]
    """
    all_bytes = 0  # one long integer, whose lowest byte is row 0's
    for position, digit in enumerate(digits):
        binary_text = f"{digit:b}".encode()
        widened = binary_text.translate(_CHARACTER_TO_BYTE[position])
        # Each position sets a different bit of a byte, so `|` adds.
        all_bytes |= int.from_bytes(widened, "big")  # Row 0 comes last in `widened`.
    return all_bytes.to_bytes(row_count, "little")  # Row 0 comes first in the result.


def list_rows(rows: RowSet) -> list[int]:
    """Return the indexes of the rows in a set, in rising order.

    >>> list_rows(0b1101)
    [0, 2, 3]
    """
    first_row_first = f"{rows:b}"[::-1]
    return [match.start() for match in re.finditer("1", first_row_first)]


def assign_numbers(numbers_and_rows: Iterable[tuple[int, RowSet]]) -> Digits:
    """Return digits that give each set's rows its number, and others 0. Sets must not overlap.

    >>> numbers_of(assign_numbers([(5, 0b001), (2, 0b110)]), row_count=3)
    [5, 2, 2]
    """
    digits: Digits = []
    for number, rows in numbers_and_rows:
        digit_count = number.bit_length()
        while len(digits) < digit_count:
            digits.append(NO_ROWS)
        for position in range(digit_count):
            if (number >> position) & 1:
                digits[position] |= rows
    return digits


def count_sets_per_row(sets: Sequence[RowSet]) -> Digits:
    """Return for each row the number of `sets` that hold it.

    >>> numbers_of(count_sets_per_row([0b011, 0b001, 0b101]), row_count=3)
    [3, 1, 1]
    """
    return add_sets([sets])


def add_numbers(terms: Sequence[Digits]) -> Digits:
    """Return for each row the sum of its numbers in all `terms`.

    >>> terms = [digits_of([1, 0], maximum=1), digits_of([3, 2], maximum=3)]
    >>> numbers_of(add_numbers(terms), row_count=2)
    [4, 2]
    """
    # Line the terms up as for long addition: all their ones digits, all their twos digits, ...
    sets_by_position = list(zip_longest(*terms, fillvalue=NO_ROWS))
    return add_sets(sets_by_position)


def add_sets(sets_by_position: Sequence[Sequence[RowSet]]) -> Digits:
    """Return for each row a sum: each set in `sets_by_position[p]` that holds the row adds 2**p.

    This is long addition. The sets at one position add up to one digit of the result, and to
    carries, which are further sets for the next position.

    >>> sets_worth_1 = [0b11, 0b01]
    >>> sets_worth_2 = [0b10]
    >>> numbers_of(add_sets([sets_worth_1, sets_worth_2]), row_count=2)  # 1 + 1 and 1 + 2
    [2, 3]
    """
    digits: Digits = []
    carries: list[RowSet] = []
    for sets in sets_by_position:
        digit, carries = _sum_to_digit_and_carries([*carries, *sets])
        digits.append(digit)
    while carries:
        digit, carries = _sum_to_digit_and_carries(carries)
        digits.append(digit)
    return digits


def _sum_to_digit_and_carries(sets: list[RowSet]) -> tuple[RowSet, list[RowSet]]:
    """Do one column of binary long addition, in which each of `sets` adds 1 to the rows it holds.

    Return the digit, which is the rows with an odd sum, and the carries, which are sets that are
    worth 2 each. Here row 0 has the sum 3 = 1 + 2, and row 1 has the sum 1:

    >>> _sum_to_digit_and_carries([0b11, 0b01, 0b01]) == (0b11, [0b01])
    True
    """
    # The sets are added two at a time. If their number is odd, the sum starts from the last one.
    odd_rows = sets[-1] if len(sets) % 2 == 1 else NO_ROWS
    carries = []
    for first, second in zip(sets[0::2], sets[1::2], strict=False):
        # A full adder: a row carries if it is in at least two of first, second and odd_rows.
        in_just_one = first ^ second
        carries.append((first & second) | (in_just_one & odd_rows))
        odd_rows ^= in_just_one
    return odd_rows, carries


def multiply(left: Digits, right: Digits) -> Digits:
    """Return the product of each row's two numbers, by long multiplication.

    The digits at positions p and q have the product 1 in the rows where both are 1. That product
    is worth 2**(p + q), so it is added at position p + q.

    >>> left = digits_of([2, 3], maximum=3)
    >>> right = digits_of([5, 7], maximum=7)
    >>> numbers_of(multiply(left, right), row_count=2)
    [10, 21]
    """
    sets_by_position: list[list[RowSet]] = [[] for _ in range(len(left) + len(right))]
    for left_position, left_digit in enumerate(left):
        for right_position, right_digit in enumerate(right):
            sets_by_position[left_position + right_position].append(left_digit & right_digit)
    return add_sets(sets_by_position)


def subtract_from(total: int, digits: Digits, all_rows: RowSet) -> Digits:
    """Return `total` minus each row's number, by long subtraction. No number may exceed `total`.

    `digits` holds the numbers, the lowest digit first. `all_rows` is the set of every row.

    >>> digits = digits_of([1, 5], maximum=5)
    >>> numbers_of(subtract_from(5, digits, all_rows=0b11), row_count=2)
    [4, 0]
    """
    difference = []
    borrow = NO_ROWS  # the rows that have borrowed 1 from the current position
    for position in range(total.bit_length()):
        digit = digits[position] if position < len(digits) else NO_ROWS
        # Each row computes: total's bit - digit - borrow. An odd result gives the digit 1, and a
        # negative result borrows from the next position.
        if (total >> position) & 1:
            difference.append(all_rows ^ digit ^ borrow)
            borrow &= digit  # 1 - digit - borrow is negative if both are 1
        else:
            difference.append(digit ^ borrow)
            borrow |= digit  # 0 - digit - borrow is negative if either is 1
    return difference


def sum_over_rows(digits: Digits) -> int:
    """Return the sum of all rows' numbers.

    >>> sum_over_rows(digits_of([1, 2, 3], maximum=3))
    6
    """
    return sum(digit.bit_count() << position for position, digit in enumerate(digits))


def least(candidates: Sequence[Digits], all_rows: RowSet) -> tuple[Digits, list[RowSet]]:
    """Return each row's minimum over the candidates, and for each candidate the rows where it wins.

    Each candidate has a number for each row, in equally many digits. As when numbers are compared
    by hand, the highest digit is looked at first, and a candidate wins where it never falls behind.

    >>> first = digits_of([0, 2, 3], maximum=3)
    >>> second = digits_of([1, 2, 1], maximum=3)
    >>> minimum, winning_rows = least([first, second], all_rows=0b111)
    >>> numbers_of(minimum, row_count=3)
    [0, 2, 1]
    >>> [list_rows(rows) for rows in winning_rows]  # both win in row 1
    [[0, 1], [1, 2]]
    """
    minimum = [NO_ROWS] * len(candidates[0])
    # For each candidate, the rows where it exceeds the minimum in the digits compared so far.
    lost_rows = [NO_ROWS] * len(candidates)
    for position in reversed(range(len(minimum))):
        digits = [candidate[position] for candidate in candidates]
        # The minimum has a 1 in the rows where every candidate has a 1 or has lost already.
        one_or_lost = map(or_, digits, lost_rows)
        minimum[position] = reduce(and_, one_or_lost)
        # A candidate now also loses in the rows where its digit differs from the minimum's.
        differing_rows = [digit ^ minimum[position] for digit in digits]
        lost_rows = list(map(or_, lost_rows, differing_rows))
    return minimum, [without_subset(all_rows, rows) for rows in lost_rows]


def rows_with_greatest(digits: Digits, rows: RowSet) -> RowSet:
    """Return those of `rows` that have the greatest number among them.

    The digits are compared from the highest down. If any remaining row has a 1, the rest drop out.

    >>> digits = digits_of([2, 1, 2, 3], maximum=3)
    >>> list_rows(rows_with_greatest(digits, rows=0b0111))  # among rows 0 to 2
    [0, 2]
    """
    for digit in reversed(digits):
        rows_with_one = rows & digit
        if rows_with_one:
            rows = rows_with_one
    return rows
