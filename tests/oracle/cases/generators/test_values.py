import pytest

from refkmodes.oracle.cases.generators.values import generate_exact_value_count
from refkmodes.oracle.cases.sampler import Sampler


@pytest.mark.parametrize("value_count", [2, 3, 16, 17, 257, 2049])
def test_a_column_has_exactly_the_number_of_values(value_count):
    rows = generate_exact_value_count(Sampler(0), value_count).rows
    assert max(len(set(cells)) for cells in zip(*rows, strict=True)) == value_count
