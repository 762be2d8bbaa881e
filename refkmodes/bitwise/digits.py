"""A number for every row, stored sideways: one set of rows for each binary digit, lowest first."""

import re
import struct
from collections.abc import Iterable, Sequence
from functools import reduce
from operator import or_
from typing import TypeAlias

RowSet: TypeAlias = int
Digits: TypeAlias = list[RowSet]

# Tables for `bytes.translate`: from a byte to one of its digits as text, and back.
_TO_NUMERAL = [(b"0" * 2**place + b"1" * 2**place) * 2 ** (7 - place) for place in range(8)]
_FROM_NUMERAL = [bytes.maketrans(b"01", bytes([0, 2**place])) for place in range(8)]


def digits_of(numbers: Sequence[int], most: int) -> Digits:
    """From one number for each row, none of which is above `most`."""
    if most < 256:
        lanes = [bytes(numbers)[::-1]]
    else:
        packed = struct.pack(f"<{len(numbers)}I", *numbers)
        lanes = [packed[byte::4][::-1] for byte in range(4)]
    places = range(most.bit_length())
    return [int(lanes[place // 8].translate(_TO_NUMERAL[place % 8]), 2) for place in places]


def numbers_of(digits: Digits, n: int) -> list[int]:
    """Back to one number for each of the n rows."""
    size, code = (1, "B") if len(digits) <= 8 else (4, "I") if len(digits) <= 32 else (8, "Q")
    packed = bytearray(n * size)
    for start in range(0, len(digits), 8):
        lane = 0
        for digit, table in zip(digits[start : start + 8], _FROM_NUMERAL, strict=False):
            lane |= int.from_bytes(f"{digit:b}".encode().translate(table), "big")
        packed[start // 8 :: size] = lane.to_bytes(n, "little")
    return list(packed if size == 1 else struct.unpack(f"<{n}{code}", packed))


def members_of(rows: RowSet) -> list[int]:
    return [found.start() for found in re.finditer("1", f"{rows:b}"[::-1])]


def spread(numbered: Iterable[tuple[int, RowSet]]) -> Digits:
    """Give each set's rows its number. The sets must not overlap."""
    digits: Digits = []
    for number, rows in numbered:
        digits += [0] * (number.bit_length() - len(digits))
        for place in range(number.bit_length()):
            if number >> place & 1:
                digits[place] |= rows
    return digits


def total(places: Sequence[Sequence[RowSet]]) -> Digits:
    """For every row, add 2**p for each set of `places[p]` that holds it.

    A carry-save adder takes in two sets and passes one on to the next place, so no carry ripples.
    """
    digits: Digits = []
    carries: list[RowSet] = []
    while carries or len(digits) < len(places):
        sets = [*carries, *places[len(digits)]] if len(digits) < len(places) else carries
        digit, carries = sets.pop() if len(sets) % 2 else 0, []
        for a, b in zip(sets[::2], sets[1::2], strict=True):
            one = a ^ b
            carries.append(a & b | one & digit)
            digit ^= one
        digits.append(digit)
    return digits


def product(x: Digits, y: Digits) -> Digits:
    """Long multiplication, of every row's two numbers."""
    places: list[list[RowSet]] = [[] for _ in range(len(x) + len(y))]
    for p, a in enumerate(x):
        for q, b in enumerate(y):
            places[p + q].append(a & b)
    return total(places)


def subtracted(whole: int, x: Digits, everyone: RowSet) -> Digits:
    """`whole` less every row's number, none of which is greater: add the complement, and 1."""
    size = max(len(x), whole.bit_length())
    padded = x + [0] * (size - len(x))
    places = [[everyone ^ a, everyone * (whole + 1 >> p & 1)] for p, a in enumerate(padded)]
    return total(places)[:size]


def sum_over_rows(digits: Digits) -> int:
    return sum(digit.bit_count() << place for place, digit in enumerate(digits))


def least(rivals: Sequence[Digits], everyone: RowSet) -> tuple[Digits, list[RowSet]]:
    """Every row's least number, and for each rival the rows in which it is that least.

    From the highest digit down, a rival with a 1 drops out where one that is still in has a 0.
    """
    digits = []
    still_in = [everyone] * len(rivals)
    for place in reversed(range(len(rivals[0]))):
        zeros = [rows ^ rows & x[place] for rows, x in zip(still_in, rivals, strict=True)]
        ones = everyone ^ reduce(or_, zeros)
        still_in = [zero | rows & ones for zero, rows in zip(zeros, still_in, strict=True)]
        digits.append(ones)
    return digits[::-1], still_in


def greatest_rows(digits: Digits, rows: RowSet) -> RowSet:
    """Those of the rows that have the greatest number."""
    for digit in reversed(digits):
        rows = rows & digit or rows
    return rows
