"""The integer codes of `verify`, which number a column's values in order of first appearance."""

import numpy as np
import pytest

from refkmodes import verify
from refkmodes.oracle.verification.coding import CodedColumn


@pytest.mark.parametrize("container", [list, bytes])
def test_values_are_numbered_in_order_of_first_appearance(container):
    column = CodedColumn(container([255, 0, 255, 7, 0]))
    assert list(column.codes) == [0, 1, 0, 2, 1]
    assert column.values == [255, 0, 7]


def test_hundreds_of_nans_share_one_code():
    column = CodedColumn(["a", *(float("nan") for _ in range(300))])
    assert list(column.codes) == [0] + [1] * 300


def test_small_integers_from_numpy_match_the_integers_of_a_mode():
    rows = np.array([[9, 200], [9, 3], [4, 3]])
    assert verify(rows, [0, 0, 0], [[9, 3]], cost=2).ok
