"""The one spelling that all ways to write a number share."""

import pytest

from refkmodes.cli.spellings import canonical_number


@pytest.mark.parametrize("cell", ["1,234.50", "1.234,5", "1 234,5", "1234,5"])
def test_separators_do_not_change_a_number(cell):
    assert canonical_number(cell) == "1234.5"


@pytest.mark.parametrize(
    ("cell", "expected"), [("1,234", "1234"), ("1.234", "1.234"), ("1.234.567", "1234567")]
)
def test_a_point_separates_thousands_only_if_it_cannot_be_decimal(cell, expected):
    assert canonical_number(cell) == expected


def test_digits_with_letters_are_no_number():
    assert canonical_number("1st") is None
