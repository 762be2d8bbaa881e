"""The judge's own distances, against the definition."""

import random

import pytest

from refkmodes._input.values import encode
from refkmodes.oracle.verification.measures import Ruler
from tests.plain import Plain

pytestmark = pytest.mark.clause("EQ4")


def ruler_of(rows):
    return Ruler(encode(list(zip(*rows, strict=True))))


@pytest.mark.parametrize("m", [1, 255, 256, 510, 511])
def test_distances_are_exact_on_both_sides_of_a_byte(m):
    chance = random.Random(m)
    rows = [["a"] * m, ["b"] * m, *(chance.choices("abc", k=m) for _ in range(3))]
    ruler = ruler_of(rows)
    for z in rows:
        assert list(ruler.distances(ruler.coded(z))) == [Plain().distance(x, z) for x in rows]


@pytest.mark.parametrize("values", [255, 256, 257])
def test_values_that_no_row_has_match_none_whatever_their_code(values):
    ruler = ruler_of([[a] for a in range(values)])
    for a in (0, values - 1, values, values + 1, values + 2):
        z = ruler.coded([a])
        assert list(ruler.distances(z)) == [int(b != a) for b in range(values)]
        assert ruler.value(0, z[0]) == a


def test_a_missing_value_matches_in_any_spelling():
    ruler = ruler_of([[None], ["a"], ["b"]])
    assert list(ruler.distances(ruler.coded([float("nan")]))) == [0, 1, 1]
