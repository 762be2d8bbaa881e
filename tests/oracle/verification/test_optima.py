"""The optima by brute force over groupings, against brute force over centres."""

from itertools import combinations_with_replacement, product

import pytest
from hypothesis import given

from refkmodes import InputError
from refkmodes.oracle import optimal_cost, optimal_radius
from refkmodes.oracle.strategies import problems
from tests.plain import Plain

TINY_PROBLEMS = problems(max_rows=6, max_attributes=3, max_values=2) | problems(
    max_rows=4, max_attributes=2, max_values=3
)


def nearest_distances(rows, centres):
    return [min(Plain().distance(row, centre) for centre in centres) for row in rows]


@pytest.mark.clause("EQ1", "RADIUS")
@given(TINY_PROBLEMS)
def test_the_optima_equal_a_search_over_all_centres(problem):
    rows, k = problem
    all_centres = product(*map(set, zip(*rows, strict=True)))
    choices = combinations_with_replacement(all_centres, k)
    distances_by_choice = [nearest_distances(rows, centres) for centres in choices]
    assert optimal_cost(rows, k) == min(map(sum, distances_by_choice))
    assert optimal_radius(rows, k) == min(map(max, distances_by_choice))


def test_brute_force_takes_12_distinct_rows_with_any_number_of_copies():
    assert optimal_cost([[value] for value in range(12)] * 2, k=2) == 20


def test_brute_force_refuses_more_distinct_rows():
    with pytest.raises(InputError, match="13 distinct rows, and brute force takes at most 12"):
        optimal_cost([[value] for value in range(13)], k=2)


def test_brute_force_refuses_too_many_centres():
    with pytest.raises(InputError, match="more than 100,000 centres"):
        optimal_radius([[0] * 17, [1] * 17], k=1)


@pytest.mark.parametrize("optimum", [optimal_cost, optimal_radius])
def test_k_may_be_an_array_of_no_dimensions(optimum):
    np = pytest.importorskip("numpy")
    assert optimum([["a"], ["b"]], k=np.array(1)) == 1
