from collections import Counter

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from kmodes.util.dissim import matching_dissim
from kmodes.util.init_methods import init_cao

from refkmodes import cluster, verify
from refkmodes.beyond.cao import cao
from refkmodes.beyond.huang import DrawnPick, huang
from refkmodes.oracle.cases.recipes import planted
from refkmodes.oracle.strategies import problems, tie_rules
from refkmodes.paper.farthest import Pick
from refkmodes.paper.splitmix import splitmix64
from tests.examples import WORKED, table
from tests.plain import Plain, draws


@pytest.mark.clause("CAO")
def test_cao_multiplies_score_and_distance():
    # The spec's scores, 13 14 13 14 12 10, times its distances to row 1, 3 0 2 1 2 2.
    assert list(cao(WORKED, 2))[1] == Pick(0, [39, 0, 26, 14, 24, 20], [0])


@pytest.mark.clause("CAO")
@given(problems(), tie_rules())
def test_integers_give_the_seeds_of_exact_densities(problem, ties):
    rows, k = problem
    result = cluster(rows, k, "cao", ties=ties)
    assert result.seeds == Plain(ties).cao(rows, k)
    assert {"SCORE", "CAO"} <= set(
        verify(rows, result.labels, seeds=result.seeds, init="cao").passed
    )


@pytest.mark.clause("CAO")
def test_kmodes_picks_the_same_seeds_up_to_the_first_tie():
    untied = 0
    for seed in range(60):
        rows = [list(map(int, x)) for x in planted(40, 9, 4, 4, 50, seed)]
        theirs = init_cao(np.array(rows), 5, matching_dissim).tolist()
        for pick, z in zip(cao(rows, 5), theirs, strict=True):
            assert z in [rows[i] for i in pick.best]
            if z != rows[pick.row]:  # its floating point broke the tie another way
                break
        else:
            untied += 1
    assert untied >= 50


@pytest.mark.clause("CAO")
def test_verify_tells_farthest_points_from_caos():
    rows = table("aaa aaa aaa abb abb abb ccc")  # scores 12, but 3 for the last
    verdict = verify(rows, [0] * 7, seeds=cluster(rows, 2).seeds, init="cao")
    assert list(map(str, verdict.violations)) == [
        "CAO: seed 1 is row 6, whose score times distance is 9, but row 3 has 24"
    ]


@pytest.mark.clause("HUANG")
def test_huang_takes_the_nearest_row_that_is_no_seed_yet():
    # Both turns draw "ab". It is row 0 and its copy, so the second turn takes the next best.
    first, second = huang(table("ab ab cc cb"), 2, iter([0, 3, 5, 1]))
    assert first == DrawnPick(0, [2, 2, 0, 1], [0, 1], [0, 3])
    assert second == DrawnPick(3, [-1, -1, 0, 1], [3], [1, 1])


@pytest.mark.clause("HUANG")
def test_huang_draws_values_by_their_frequency():
    rows = table("a a a b")
    assert Counter(rows[next(huang(rows, 1, iter([d]))).row] for d in range(8)) == {
        ("a",): 6,
        ("b",): 2,
    }


@pytest.mark.clause("HUANG")
@given(problems(), tie_rules(), st.integers(0, 2**64 - 1))
def test_huangs_seeds_equal_an_independent_choice_and_differ(problem, ties, seed):
    rows, k = problem
    seeds = [pick.row for pick in huang(rows, k, splitmix64(seed), ties)]
    assert seeds == Plain(ties).huang(rows, k, draws(seed))
    assert "HUANG" in verify(rows, [0] * len(rows), seeds=seeds, init="huang").passed


@pytest.mark.clause("HUANG")
def test_verify_finds_equal_seeds_of_huang():
    assert list(
        map(str, verify(table("a a b"), [0, 0, 1], seeds=[0, 1], init="huang").violations)
    ) == ["HUANG: seed 1 is row 1, which equals an earlier seed, but row 2 does not"]
