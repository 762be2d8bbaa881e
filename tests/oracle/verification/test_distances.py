"""The distances that `verify` computes, against their definition."""

import random

import pytest

from refkmodes.oracle.verification.distances import DistanceTable
from tests.plain import Plain

pytestmark = pytest.mark.clause("EQ4")


def distance_table(rows):
    return DistanceTable(list(zip(*rows, strict=True)))


@pytest.mark.parametrize("column_count", [1, 255, 256, 510, 511])
def test_distances_are_exact_on_both_sides_of_a_byte(column_count):
    generator = random.Random(column_count)
    random_rows = [generator.choices("abc", k=column_count) for _ in range(3)]
    rows = [["a"] * column_count, ["b"] * column_count, *random_rows]
    table = distance_table(rows)
    for mode in rows:
        expected = [Plain().distance(row, mode) for row in rows]
        assert list(table.distances_to(table.encode(mode))) == expected


@pytest.mark.parametrize("value_count", [255, 256, 257])
def test_values_that_no_row_has_match_none_whatever_their_code(value_count):
    table = distance_table([[value] for value in range(value_count)])
    for wanted in (0, value_count - 1, value_count, value_count + 1, value_count + 2):
        mode = table.encode([wanted])
        expected = [int(value != wanted) for value in range(value_count)]
        assert list(table.distances_to(mode)) == expected
        assert table.decode(mode) == [wanted]


def test_a_missing_value_matches_in_any_spelling():
    table = distance_table([[None], ["a"], ["b"]])
    assert list(table.distances_to(table.encode([float("nan")]))) == [0, 1, 1]


@pytest.mark.parametrize("value_count", [20, 300])
@pytest.mark.parametrize("allowed_count", [0, 1, 2, 8, 9, 19])
def test_a_row_matches_a_set_of_values_if_it_has_any_of_them(value_count, allowed_count):
    rows = [[value, value % 2] for value in range(value_count)]
    table = distance_table(rows)
    allowed_values = range(value_count - allowed_count, value_count)
    allowed_codes = [
        {table.columns[0].encode(value) for value in allowed_values},
        {table.columns[1].encode(0)},
    ]
    expected = [(first not in allowed_values) + (second != 0) for first, second in rows]
    assert list(table.count_columns_outside(allowed_codes)) == expected
