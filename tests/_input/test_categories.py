from datetime import date
from decimal import Decimal
from enum import Enum
from fractions import Fraction

import numpy as np
import pandas as pd
import pytest

from refkmodes import Ties, cluster

pytestmark = [pytest.mark.clause("ORDER"), pytest.mark.usefixtures("both_engines")]


class Size(Enum):
    SMALL = 1
    LARGE = 2


@pytest.mark.parametrize(
    "ascending",
    [
        [None, -3, 0.5, Fraction(2, 3), np.int8(2), Decimal(9), 10, "", "10", "9", "B", "a"],
        ["z", "\uff5e", "\U0001f600"],
        ["z", Size.SMALL, Size.LARGE, b"a", date(2020, 1, 2), date(2021, 1, 1), (None,), (1, "a")],
        [1, 1 + 2j, 2],
        [frozenset("ab"), frozenset("c")],
    ],
)
def test_values_have_the_documented_order(ascending):
    for stop in range(1, len(ascending) + 1):
        for rows in ([[a] for a in ascending[:stop]], [[a] for a in ascending[:stop][::-1]]):
            assert cluster(rows, 1).modes == [(ascending[stop - 1],)]
            assert cluster(rows, 1, ties=Ties(value="least")).modes == [(ascending[0],)]


def test_values_with_no_order_rank_by_first_appearance():
    a, b = object(), object()
    assert cluster([[a], [b]], 1).modes == [(b,)]
    assert cluster([[b], [a]], 1).modes == [(a,)]


def test_every_missing_marker_is_one_category():
    markers = [None, float("nan"), float("nan"), np.float32("nan"), pd.NA, pd.NaT]
    result = cluster([[a] for a in [*markers, "x", "x", "nan"]], 1)
    assert result.modes == [(None,)]
    assert result.cost == 3


def test_text_is_never_taken_for_a_number_or_another_case():
    assert cluster([[1], ["1"], ["1.0"], ["a"], ["A"]], 1).cost == 4
    assert cluster([[1], [1.0], [True]], 1).cost == 0


def test_equal_values_keep_the_type_that_their_own_column_has():
    (mode,) = cluster([[True, 1, 1.0]], 1).modes
    assert list(map(type, mode)) == [bool, int, float]
