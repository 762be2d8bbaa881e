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
from operator import or_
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
    # Binary text ends with its lowest bit, so row 0 has to come last.
    last_row_first = [part[::-1] for part in _split_into_bytes(numbers, maximum)]
    digits = []
    for position in range(maximum.bit_length()):
        byte_index, bit = divmod(position, 8)
        # Each row's byte becomes the character "1" if it has this bit set, and otherwise "0".
        binary_text = last_row_first[byte_index].translate(_BIT_TO_TEXT[bit])
        digits.append(int(binary_text, base=2))
    return digits


def _split_into_bytes(numbers: Sequence[int], maximum: int) -> list[bytes]:
    """Return the lowest byte of every number, then the next byte of every number, and so on.

    That makes one item if `maximum`, which no number exceeds, fits in a byte, and otherwise four.

    >>> [list(part) for part in _split_into_bytes([5, 256 + 7], maximum=300)]
    [[5, 7], [0, 1], [0, 0], [0, 0]]
    """
    if maximum < 256:
        return [bytes(numbers)]
    four_bytes_each = struct.pack(f"<{len(numbers)}I", *numbers)
    return [four_bytes_each[byte_index::4] for byte_index in range(4)]


def numbers_of(digits: Digits, row_count: int) -> list[int]:
    """Convert at most 64 digits back to one number for each row.

    >>> numbers_of([0b101, 0b110], 3)
    [1, 2, 3]
    """
    if len(digits) <= 8:
        return list(_pack_byte_per_row(digits, row_count))
    if len(digits) <= 32:
        return list(struct.unpack(f"<{row_count}I", _pack_numbers(digits, row_count, width=4)))
    return list(struct.unpack(f"<{row_count}Q", _pack_numbers(digits, row_count, width=8)))


def _pack_numbers(digits: Digits, row_count: int, width: int) -> bytearray:
    """Return the rows' numbers end to end, each as `width` bytes with the lowest byte first.

    >>> list(_pack_numbers(digits_of([5, 256 + 7], maximum=300), row_count=2, width=2))
    [5, 0, 7, 1]
    """
    packed = bytearray(row_count * width)
    for byte_index, start in enumerate(range(0, len(digits), 8)):
        eight_digits = digits[start : start + 8]  # they make one byte of every number
        packed[byte_index::width] = _pack_byte_per_row(eight_digits, row_count)
    return packed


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


def add_numbers(addends: Iterable[Digits]) -> Digits:
    """Return each row's sum over the `addends`, each of which has a number for every row.

    >>> numbers_of(add_numbers([digits_of([1, 0], 1), digits_of([5, 2], 5)]), 2)
    [6, 2]
    """
    sets_by_position = list(zip_longest(*addends, fillvalue=0))  # all lowest digits, and so on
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
    borrowing_rows = 0
    for position in range(total.bit_length()):
        digit = digits[position] if position < len(digits) else 0
        total_has_one = (total >> position) & 1
        if total_has_one:  # 1 - digit - borrow is negative only if both are 1
            difference.append(all_rows ^ digit ^ borrowing_rows)
            borrowing_rows &= digit
        else:  # 0 - digit - borrow is negative if either is 1
            difference.append(digit ^ borrowing_rows)
            borrowing_rows |= digit
    return difference


def sum_over_rows(digits: Digits) -> int:
    """Return the sum of all rows' numbers.

    >>> sum_over_rows(digits_of([1, 2, 3], 3))
    6
    """
    return sum(digit.bit_count() << position for position, digit in enumerate(digits))


def least(candidates: Sequence[Digits], all_rows: RowSet) -> tuple[Digits, list[RowSet]]:
    """Return each row's minimum over the candidates, and for each candidate the rows where it wins.

    Every candidate has a number for each row, in equally many digits. Tied candidates all win.
    Numbers are compared as by hand, from the highest digit down: a candidate drops out of a row
    when it has a 1 where another that is still in has a 0.

    >>> minimum, winners = least([digits_of([0, 2, 3], 3), digits_of([1, 2, 1], 3)], 0b111)
    >>> numbers_of(minimum, 3), [list_rows(rows) for rows in winners]
    ([0, 2, 1], [[0, 1], [1, 2]])
    """
    minimum = [0] * len(candidates[0])
    still_in = [all_rows] * len(candidates)  # for each candidate, the rows where it may yet win
    for position in reversed(range(len(minimum))):
        still_in_with_zero = [
            rows ^ (rows & candidate[position])
            for rows, candidate in zip(still_in, candidates, strict=True)
        ]
        some_has_zero = reduce(or_, still_in_with_zero)
        all_have_one = all_rows ^ some_has_zero
        minimum[position] = all_have_one
        # A candidate stays in where it has a 0, and where no other has a 0 to beat it with.
        still_in = [
            with_zero | (rows & all_have_one)
            for rows, with_zero in zip(still_in, still_in_with_zero, strict=True)
        ]
    return minimum, still_in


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
