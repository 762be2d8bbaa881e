from itertools import pairwise
from operator import ne

import pytest

from refkmodes import cluster
from refkmodes.oracle.cases.recipes import chain, chain_start


@pytest.mark.parametrize("steps", [1, 2, 3, 12])
def test_a_chain_takes_one_iteration_for_each_step(steps):
    assert cluster(chain(steps), 2, init=chain_start(steps)).iterations == steps


@pytest.mark.parametrize(("iterations", "first_mode"), [(1, "ppppaaaa"), (2, "ppppppaa")])
def test_each_iteration_of_a_chain_turns_two_cells_of_the_first_mode(iterations, first_mode):
    result = cluster(chain(2), 2, init=chain_start(2), max_iter=iterations)
    assert ["".join(mode) for mode in result.modes] == [first_mode, "bbbbbbbb"]


@pytest.mark.parametrize("steps", [3, 7])
def test_two_rows_move_in_each_iteration_of_a_chain_but_the_last(steps):
    half_steps = cluster(chain(steps), 2, init=chain_start(steps), trace=True).trace.steps
    assignments = [half_step.labels for half_step in half_steps[::2]]
    move_counts = [sum(map(ne, before, after)) for before, after in pairwise(assignments)]
    assert move_counts == [2] * (steps - 1) + [0]
