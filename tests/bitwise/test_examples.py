"""The worked examples in the docstrings of the fast engine are true."""

import doctest

import pytest

from refkmodes import bitwise
from refkmodes.bitwise import alternation, digits, index, seeding


@pytest.mark.parametrize("module", [bitwise, digits, index, seeding, alternation])
def test_the_examples_are_true(module):
    results = doctest.testmod(module)
    assert results.attempted > 0
    assert results.failed == 0
