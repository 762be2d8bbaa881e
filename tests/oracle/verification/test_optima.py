from itertools import combinations_with_replacement, product

import pytest
from hypothesis import Phase, find, given, settings

from refkmodes import InputError, cluster
from refkmodes.oracle import optimal_cost, optimal_radius
from refkmodes.oracle.strategies import problems, starts
from tests.plain import Plain


@pytest.mark.clause("EQ1", "RADIUS")
@given(problems(max_rows=6, max_attributes=3, max_values=2) | problems(4, 2, 3))
def test_the_optima_equal_a_search_over_all_centres(problem):
    rows, k = problem
    centres = product(*map(set, zip(*rows, strict=True)))
    gaps = [
        [min(Plain().distance(x, z) for z in chosen) for x in rows]
        for chosen in combinations_with_replacement(centres, k)
    ]
    assert optimal_cost(rows, k) == min(map(sum, gaps))
    assert optimal_radius(rows, k) == min(map(max, gaps))


def test_brute_force_refuses_what_is_too_large():
    assert optimal_cost([[i] for i in range(12)] * 2, 2) == 20
    with pytest.raises(InputError, match="13 distinct rows, and brute force takes at most 12"):
        optimal_cost([[i] for i in range(13)], 2)
    with pytest.raises(InputError, match="more than 100,000 centres"):
        optimal_radius([[0] * 17, [1] * 17], 1)


def met(start):
    return cluster(start[0], len(start[1]), start[1]).open_choices


@pytest.mark.parametrize(
    ("strategy", "feature"),
    [
        (problems(), lambda p: len(p[0]) > 2 and cluster(*p).open_choices.row),
        (problems(), lambda p: 1 < len(set(map(tuple, p[0]))) < len(p[0])),
        (problems(), lambda p: p[1] > 1 and len({x[0] for x in p[0]}) == 1),
        (problems(), lambda p: p[1] == 1 < len(set(map(tuple, p[0])))),
        (problems(), lambda p: p[1] == len(set(map(tuple, p[0]))) > 2),
        (starts(), lambda s: met(s).cluster),
        (starts(), lambda s: met(s).value),
        (starts(), lambda s: met(s).empty),
    ],
    ids=["row tie", "copies", "constant", "k=1", "k=distinct", "cluster tie", "value tie", "empty"],
)
def test_the_strategies_reach_the_hard_cases(strategy, feature):
    unshrunk = settings(max_examples=2000, phases=[Phase.generate])
    assert feature(find(strategy, feature, settings=unshrunk))
