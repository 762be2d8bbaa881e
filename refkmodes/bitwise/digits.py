"""Arithmetic on one number for each row, for all rows at once. A `RowSet` is an integer whose bit i
is 1 if row i is in the set. `Digits` holds the numbers as one RowSet for each binary digit,
lowest first: if rows 0, 1 and 2 have the numbers 1, 2 and 3, that is [0b101, 0b110].
`rows ^ (rows & other)` stands throughout for those of `rows` that are not in `other`.

That is faster than `rows & ~other`, which makes a negative integer.
"""

import re
import struct
from collections.abc import Iterable, Sequence
from functools import reduce
from itertools import zip_longest
from operator import or_, xor
from typing import TypeAlias

RowSet: TypeAlias = int
Digits: TypeAlias = list[RowSet]

# Python turns a text of "0" and "1" into an integer, and back, far faster than a loop over the
# rows could. These tables for `bytes.translate` go from bytes to such a text, and back.
# _BIT_TO_TEXT[bit] turns a byte into "1" if that bit of it is set, and into "0" if not.
_BIT_TO_TEXT = [(b"0" * 2**bit + b"1" * 2**bit) * 2 ** (7 - bit) for bit in range(8)]
# _TEXT_TO_BIT[bit] turns "1" into a byte with only that bit set, and "0" into a zero byte.
_TEXT_TO_BIT = [bytes.maketrans(b"01", bytes([0, 2**bit])) for bit in range(8)]


def digits_of(numbers: Sequence[int], maximum: int) -> Digits:
    """Convert one number for each row to digits. All must be at most `maximum`, and below 2**32.

    >>> digits_of([1, 2, 3], maximum=3) == [0b101, 0b110]
    True
    """
    bytes_per_number = 1 if maximum < 256 else 4
    packed = bytes(numbers) if maximum < 256 else struct.pack(f"<{len(numbers)}I", *numbers)
    # Item i has byte i of every number. Row 0 comes last, as the lowest bit does in binary text.
    last_row_first = [packed[i::bytes_per_number][::-1] for i in range(bytes_per_number)]
    digits = []
    for position in range(maximum.bit_length()):
        byte_index, bit = divmod(position, 8)
        # Each row's byte becomes the character "1" if it has this bit set, and otherwise "0".
        binary_text = last_row_first[byte_index].translate(_BIT_TO_TEXT[bit])
        digits.append(int(binary_text, base=2))
    return digits


def numbers_of(digits: Digits, row_count: int) -> list[int]:
    """Convert at most 64 digits back to one number for each row.

    >>> numbers_of([0b101, 0b110], 3)
    [1, 2, 3]
    """
    if len(digits) <= 8:
        return list(_pack_byte_per_row(digits, row_count))
    packed = bytearray(8 * row_count)  # each row's number in 8 bytes, the lowest first
    for byte_index, start in enumerate(range(0, len(digits), 8)):
        eight_digits = digits[start : start + 8]  # they make one byte of every number
        packed[byte_index::8] = _pack_byte_per_row(eight_digits, row_count)
    return list(struct.unpack(f"<{row_count}Q", packed))


def _pack_byte_per_row(digits: Digits, row_count: int) -> bytes:
    """Return each row's number as one byte, for at most 8 digits.

    >>> list(_pack_byte_per_row([0b101, 0b110], 3))
    [1, 2, 3]
    """
    all_bytes = 0  # one long integer, whose lowest byte is row 0's
    for bit, digit in enumerate(digits):
        # Widen each row's bit to a byte. For bit 1, 0b110 becomes "110", and then 0x02_02_00.
        binary_text = f"{digit:b}".encode()
        all_bytes |= int.from_bytes(binary_text.translate(_TEXT_TO_BIT[bit]), "big")
    return all_bytes.to_bytes(row_count, "little")  # row 0 first


def list_rows(rows: RowSet) -> list[int]:
    """Return the indexes of the rows in a set, in rising order.

    >>> list_rows(0b1101)
    [0, 2, 3]
    """
    first_row_first = f"{rows:b}"[::-1]
    return [match.start() for match in re.finditer("1", first_row_first)]


def assign_numbers(numbers_and_rows: Iterable[tuple[int, RowSet]]) -> Digits:
    """Return digits that give each set's rows its number, and others 0. Sets must not overlap.

    >>> numbers_of(assign_numbers([(5, 0b001), (2, 0b110)]), 3)
    [5, 2, 2]
    """
    digits: Digits = []
    for number, rows in numbers_and_rows:
        digit_count = number.bit_length()
        while len(digits) < digit_count:
            digits.append(0)
        for position in range(digit_count):
            if (number >> position) & 1:
                digits[position] |= rows
    return digits


def count_sets(sets: Sequence[RowSet]) -> Digits:
    """Return for each row the number of `sets` that hold it.

    >>> numbers_of(count_sets([0b011, 0b001, 0b101]), 3)
    [3, 1, 1]
    """
    return add_sets([sets])


def add_numbers(terms: Sequence[Digits]) -> Digits:
    """Return for each row the sum of its numbers in all `terms`.

    >>> terms = [digits_of([1, 0], maximum=1), digits_of([3, 2], maximum=3)]
    >>> numbers_of(add_numbers(terms), row_count=2)
    [4, 2]
    """
    # Item p holds digit p of every term. A term with fewer digits gives the empty set.
    sets_by_position = list(zip_longest(*terms, fillvalue=0))
    return add_sets(sets_by_position)


def add_sets(sets_by_position: Sequence[Sequence[RowSet]]) -> Digits:
    """Return for each row a sum: each set in `sets_by_position[p]` that holds the row adds 2**p.

    >>> numbers_of(add_sets([[0b11, 0b01], [0b10]]), 2)  # row 0 has 1 + 1, and row 1 has 1 + 2
    [2, 3]
    """
    digits: Digits = []
    carries: list[RowSet] = []
    for sets in sets_by_position:
        digit, carries = _add_one_position([*carries, *sets])
        digits.append(digit)
    while carries:
        digit, carries = _add_one_position(carries)
        digits.append(digit)
    return digits


def _add_one_position(sets: list[RowSet]) -> tuple[RowSet, list[RowSet]]:
    """Count how many of `sets` hold each row. Return the rows with an odd count, and the carries.

    The carries are sets that are worth two each: a row that is in five of `sets` is in the odd
    rows and in two carries. Here row 0 is in three sets, and row 1 in one:

    >>> _add_one_position([0b11, 0b01, 0b01]) == (0b11, [0b01])
    True
    """
    # The sets are added in pairs, so start from the one that has no partner, if any.
    odd_rows = sets[-1] if len(sets) % 2 == 1 else 0
    carries = []
    for first, second in zip(sets[0::2], sets[1::2], strict=False):
        # A full adder: a row carries if it is in at least two of first, second and odd_rows.
        in_just_one = first ^ second
        carries.append((first & second) | (in_just_one & odd_rows))
        odd_rows ^= in_just_one
    return odd_rows, carries


def multiply(left: Digits, right: Digits) -> Digits:
    """Return the product of each row's two numbers, by long multiplication.

    Digit p of `left` times digit q of `right` is 1 in the rows where both are, and is worth
    2**(p + q). `add_sets` adds up all these sets, counting those in its item i as 2**i each.

    >>> numbers_of(multiply(digits_of([2, 3], 3), digits_of([5, 7], 7)), 2)
    [10, 21]
    """
    sets_by_position: list[list[RowSet]] = [[] for _ in range(len(left) + len(right))]
    for left_position, left_digit in enumerate(left):
        for right_position, right_digit in enumerate(right):
            sets_by_position[left_position + right_position].append(left_digit & right_digit)
    return add_sets(sets_by_position)


def subtract_from(total: int, digits: Digits, all_rows: RowSet) -> Digits:
    """Return `total` minus each row's number, by long subtraction. No number may exceed `total`.

    >>> numbers_of(subtract_from(5, digits_of([1, 5], 5), all_rows=0b11), 2)
    [4, 0]
    """
    difference = []
    borrow = 0  # the rows that have borrowed 1 from the current position
    for position in range(total.bit_length()):
        digit = digits[position] if position < len(digits) else 0
        # Each row computes: total's bit - digit - borrow. Its next digit is 1 if that is odd, and
        # it borrows again if that is negative.
        if (total >> position) & 1:
            difference.append(all_rows ^ digit ^ borrow)
            borrow &= digit  # 1 - digit - borrow is negative if both are 1
        else:
            difference.append(digit ^ borrow)
            borrow |= digit  # 0 - digit - borrow is negative if either is 1
    return difference


def sum_over_rows(digits: Digits) -> int:
    """Return the sum of all rows' numbers.

    >>> sum_over_rows(digits_of([1, 2, 3], 3))
    6
    """
    return sum(digit.bit_count() << position for position, digit in enumerate(digits))


def least(candidates: Sequence[Digits], all_rows: RowSet) -> tuple[Digits, list[RowSet]]:
    """Return each row's minimum over the candidates, and for each candidate the rows where it wins.

    All candidates have equally many digits, which are compared from the highest down. In each row,
    a candidate drops out if it has a 1 where a remaining one has a 0. All that remain win.

    >>> first = digits_of([0, 2, 3], maximum=3)
    >>> second = digits_of([1, 2, 1], maximum=3)
    >>> minimum, winning_rows = least([first, second], all_rows=0b111)
    >>> numbers_of(minimum, row_count=3)
    [0, 2, 1]
    >>> [list_rows(rows) for rows in winning_rows]  # both win in row 1
    [[0, 1], [1, 2]]
    """
    minimum = [0] * len(candidates[0])
    remaining = [all_rows] * len(candidates)  # for each, the rows where it has not dropped out
    for position in reversed(range(len(minimum))):
        ones = [rows & digits[position] for rows, digits in zip(remaining, candidates, strict=True)]
        zeros = map(xor, remaining, ones)  # for each, the rows where it remains and has a 0
        any_zero = reduce(or_, zeros)
        minimum[position] = all_rows ^ any_zero  # it has a 1 only if no remaining candidate has a 0
        dropping_out = [rows & any_zero for rows in ones]
        remaining = list(map(xor, remaining, dropping_out))
    return minimum, remaining


def rows_with_greatest(digits: Digits, rows: RowSet) -> RowSet:
    """Return those of `rows` that have the greatest number among them.

    >>> list_rows(rows_with_greatest(digits_of([2, 1, 2, 3], 3), rows=0b0111))
    [0, 2]
    """
    for digit in reversed(digits):
        rows_with_one = rows & digit
        if rows_with_one:
            rows = rows_with_one
    return rows
