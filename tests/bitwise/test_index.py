"""The table as sets of rows."""

import pytest

from refkmodes.bitwise.digits import least, numbers_of
from refkmodes.bitwise.index import Index, IndexedColumn


def test_the_example_in_the_manual_of_version_0_2_0_still_runs():
    index = Index([[0, 0, 1, 0], [0, 1, 1, 1]], sizes=[2, 2])  # the rows 00, 01, 11 and 01
    assert index.attributes[0].holders(0) == 0b1011

    distances = [index.distances([0, 0]), index.distances([1, 1])]
    nearest_distances, nearest_rows = least(distances, index.everyone)
    assert numbers_of(nearest_distances, 4) == [0, 1, 0, 1]
    assert nearest_rows == [0b1011, 0b1110]


@pytest.fixture
def index():
    """The rows 00, 01, 11 and 01."""
    return Index([[0, 0, 1, 0], [0, 1, 1, 1]], sizes=[2, 2])


def test_the_distance_to_the_nearest_centre(index):
    assert index.nearest_distances([[0, 0], [1, 0]]) == [0, 1, 1, 1]


def test_the_total_distance_to_the_rows_of_a_cluster(index):
    sum_distances_to_cluster = index.distance_sums(labels=[0, 1, 0, 1])
    assert sum_distances_to_cluster(0) == [2, 2, 2, 2]
    assert sum_distances_to_cluster(1) == [2, 0, 2, 0]


def test_a_column_may_allow_many_more_codes_than_its_rows_hold():
    column = IndexedColumn([99, 5, 99, 5], code_count=100, all_rows=0b1111)
    assert column.rows_with(99) == 0b0101
    assert column.rows_with(7) == 0


@pytest.mark.parametrize("value_count", [4, 100])
def test_the_total_distance_to_an_empty_cluster_is_zero(value_count):
    index = Index([range(value_count)], sizes=[value_count])
    labels = [0, 2] * (value_count // 2)
    assert index.distance_sums(labels)(1) == [0] * value_count
