import pytest

from refkmodes.oracle.cases.case import Shape
from refkmodes.oracle.cases.generators import values
from refkmodes.oracle.cases.sampler import Sampler
from tests.oracle.cases.plain_runs import run_and_record_ties


@pytest.mark.parametrize("value_count", [2, 3, 16, 17, 257, 2049])
def test_a_column_has_exactly_the_number_of_values(value_count):
    rows = values.generate_exact_value_count(Sampler(0), value_count).rows
    assert max(len(set(cells)) for cells in zip(*rows, strict=True)) == value_count


def test_no_two_rows_share_an_identifier():
    rows = values.generate_identifiers(Sampler(0), Shape(2_000, 2, 2)).rows
    assert len({identifier for identifier, _ in rows}) == 2_000


def test_a_high_cost_is_close_to_the_number_of_cells():
    request = values.generate_high_cost(Sampler(0), Shape(200, 10, 2))
    reply, _ = run_and_record_ties(request)
    assert reply["cost"] > 0.9 * 200 * 10
