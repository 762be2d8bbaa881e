from itertools import islice, pairwise

import pytest
from hypothesis import given

from refkmodes.oracle.strategies import starts
from refkmodes.paper.alternation import Assignment, Update, alternate
from refkmodes.paper.ties import ALL_TIES
from tests.examples import EMPTYING, WORKED, table
from tests.plain import Plain


@pytest.mark.clause("LOOP")
def test_the_worked_example_takes_these_steps():
    before, after = [1, 0, 1, 0, 0, 0], [1, 0, 1, 0, 1, 0]
    assert list(islice(alternate(WORKED, ["baba", "caab"]), 9)) == [
        Assignment(before, table("baba caab"), 6, {4: [0, 1]}, converged=False),
        Update(before, table("baba cabb"), 6, {(0, 2): ["a", "b"], (1, 2): ["a", "b"]}),
        Assignment(after, table("baba cabb"), 5, {}, converged=False),
        Update(after, table("baaa cabb"), 4, {}),
        Assignment(after, table("baaa cabb"), 4, {}, converged=True),
    ]


@pytest.mark.clause("LOOP", "STOP")
@pytest.mark.parametrize("ties", ALL_TIES, ids=str)
@given(start=starts())
def test_the_cost_never_rises_and_the_loop_ends(start, ties):
    rows, modes = start
    n, m, k = len(rows), len(rows[0]), len(modes)
    bound = 2 * (n * m + 1) * (n * (k - 1) + 1) + 3  # from the spec's argument
    steps = list(islice(alternate(rows, modes, ties), bound))
    assert steps[-1].converged
    assert all(a.cost >= b.cost for a, b in pairwise(steps))
    assert all(step.cost == Plain().cost(rows, step.labels, step.modes) for step in steps)
    expected = Plain(ties)(rows, k, modes)
    assert steps[-1].labels == expected["labels"]
    assert steps[-1].modes == list(map(tuple, expected["modes"]))


@pytest.mark.clause("STOP")
def test_a_level_cost_does_not_stop_the_loop():
    steps = alternate(table("bc cc ca ba"), table("aa ba ca"))
    assert [step.cost for step in islice(steps, 9)] == [2, 2, 2, 1, 1]


@pytest.mark.clause("EMPTY")
def test_a_cluster_can_empty():
    *_, last = islice(alternate(EMPTYING, table("ab bc")), 20)
    assert last.labels == [0] * 8
    assert last.cost == 8
    assert last.converged is True
