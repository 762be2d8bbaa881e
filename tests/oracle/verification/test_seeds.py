"""The clauses on the seed rows, and the bound on the radius."""

import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

from refkmodes import verify
from refkmodes.oracle import Violation, optimal_radius
from refkmodes.oracle.strategies import problems
from tests.examples import table
from tests.oracle.verification.worked import assert_only_violation, messages, verify_worked
from tests.plain import Plain


@pytest.mark.parametrize(
    ("changes", "evidence"),
    [
        (
            {"seeds": table("baba cccc")},
            "seed 1 has the values ['c', 'c', 'c', 'c'], which no row has",
        ),
        ({"seeds": table("baba baba")}, "row 1 is a seed twice"),
        ({"seeds": []}, "the list of seeds is empty"),
        ({"seeds": [1]}, "1 seed for 2 clusters"),
        ({"seeds": [1], "modes": None, "k": 2}, "1 seed for 2 clusters"),
        ({"seeds": [1, 1]}, "row 1 is a seed twice"),
        ({"seeds": [1, 6]}, "seed 1 is 6, not a row from 0 to 5"),
        ({"seeds": [-1, "0"]}, "seed 0 is -1, not a row from 0 to 5 (and 1 more)"),
        ({"seeds": [pd.NA, 0]}, "seed 0 is <NA>, not a row from 0 to 5"),
        ({"seeds": [pd.NA, tuple("caab")]}, "seed 0 is <NA>, not a row from 0 to 5"),
    ],
)
def test_seeds_that_are_not_k_different_rows_fail_with_evidence(changes, evidence):
    assert_only_violation(changes, f"SEEDS: {evidence}")


@pytest.mark.parametrize("seeds", [[("a",), 0], [0, ("a",)], [("a",), 0.0], [("a",), 2]])
def test_a_seed_that_comes_as_values_avoids_the_rows_of_all_other_seeds(seeds):
    assert "SEEDS" in verify(table("a b a"), [0, 1, 0], seeds=seeds).passed


def test_a_seed_that_comes_as_values_is_a_repeat_if_its_only_row_is_taken():
    verdict = verify(table("a b a"), [0, 1, 0], seeds=[("b",), 1])
    assert messages(verdict) == ["SEEDS: row 1 is a seed twice"]


def test_equal_seeds_that_come_as_values_are_the_copies_of_their_row():
    assert "SEEDS" in verify(table("a a"), [0, 0], seeds=table("a a"), k=2).passed


def test_a_first_seed_without_the_highest_score_fails():
    message = "SCORE: the first seed is row 0 with score 13, but row 1 has score 14"
    assert_only_violation({"seeds": [0, 1]}, message)


def test_a_later_seed_that_is_not_farthest_fails():
    message = (
        "FARTHEST: seed 1 is row 2, at distance 2 from the earlier seeds, "
        "but row 0 is at distance 3"
    )
    assert_only_violation({"seeds": [1, 2], "init": "bfph"}, message)


@pytest.mark.clause("FARTHEST")
def test_a_wrong_seed_is_not_forgotten_for_a_right_one_after_it():
    assert messages(verify(table("aa ab cc"), [0, 1, 2], seeds=[0, 1, 2], init="bfph")) == [
        "FARTHEST: seed 1 is row 1, at distance 1 from the earlier seeds, "
        "but row 2 is at distance 2"
    ]


@pytest.mark.clause("CAO")
def test_a_later_seed_of_cao_needs_the_greatest_score_times_distance():
    # The scores are 5, 5, 4 and 2, and the distances to row 0 are 0, 0, 1 and 2.
    rows = table("aa aa ab cc")
    assert "CAO" in verify(rows, [0, 0, 0, 1], seeds=[0, 2], init="cao").passed
    assert "CAO" in verify(rows, [0, 0, 0, 1], seeds=[0, 3], init="cao").passed
    assert messages(verify(rows, [0, 0, 0, 1], seeds=[0, 1], init="cao")) == [
        "CAO: seed 1 is row 1, whose score times distance is 0, but row 2 has 4"
    ]


@pytest.mark.clause("HUANG")
def test_huangs_seeds_may_be_equal_only_when_no_other_row_is_left():
    assert "HUANG" in verify(table("a a"), [0, 0], seeds=[0, 1], init="huang").passed
    assert messages(verify(table("a a b"), [0, 0, 1], seeds=[0, 1], init="huang")) == [
        "HUANG: seed 1 is row 1, which equals an earlier seed, but row 2 does not"
    ]


@pytest.mark.parametrize("init", ["cao", "huang"])
@pytest.mark.parametrize("seeds", [None, [9, 9]])
def test_a_method_from_beyond_the_paper_is_not_checked_without_usable_seeds(init, seeds):
    verdict = verify_worked(init=init, seeds=seeds)
    assert verdict.not_checked[init.upper()] == verdict.not_checked["SCORE"]


@pytest.mark.clause("RADIUS")
@given(problems(max_rows=7), st.data())
def test_the_lower_bound_is_true_for_any_seeds(problem, data):
    rows, k = problem
    seed_rows = data.draw(st.permutations(range(len(rows))))[:k]
    verdict = verify(rows, [0] * len(rows), seeds=seed_rows)
    distances = [min(Plain().distance(row, rows[seed]) for seed in seed_rows) for row in rows]
    assert verdict.radius == max(distances)
    assert verdict.lower_bound <= optimal_radius(rows, k) <= verdict.radius


def verify_close_seeds(rows, modes):
    """Return the verdict on three rows, of which BFPH is claimed to have picked the first two."""
    return verify(rows, [0, 0, 1], modes, seeds=[0, 1], init="bfph")


@pytest.mark.clause("RADIUS")
def test_the_radius_fails_when_the_modes_refute_it():
    verdict = verify_close_seeds(table("aaa aab ccc"), modes=table("aab ccc"))
    assert verdict.violations[1:] == [
        Violation("RADIUS", "the seeds have radius 3, over twice the modes' radius of 1")
    ]


@pytest.mark.clause("RADIUS")
def test_more_modes_than_seeds_do_not_refute_the_radius():
    rows = table("aa aa bb cc")
    verdict = verify(rows, [0, 0, 1, 2], table("aa bb cc"), seeds=[0, 1], init="bfph", k=2)
    assert verdict.radius == 2 * optimal_radius(rows, k=2)
    assert verdict.not_checked["RADIUS"] == "these seeds certify no bound"


@pytest.mark.clause("RADIUS")
@pytest.mark.parametrize(
    ("rows", "modes"),
    [(table("aaa aab ccc"), None), (table("aaaa aaab cccc"), table("aaaa ccaa"))],
)
def test_the_radius_is_not_checked_when_it_is_neither_proved_nor_refuted(rows, modes):
    verdict = verify_close_seeds(rows, modes)
    assert verdict.not_checked["RADIUS"] == "these seeds certify no bound"


@pytest.mark.clause("RADIUS")
def test_the_lower_bound_is_half_of_an_odd_radius_rounded_up():
    verdict = verify(table("aaa bbb"), [0, 0], seeds=[0], init="bfph")
    assert verdict.radius == 3
    assert verdict.lower_bound == 2
    assert verdict.passed[-1] == "RADIUS"


@pytest.mark.clause("RADIUS")
def test_seeds_that_lie_close_together_certify_less_than_their_radius():
    assert verify_close_seeds(table("aaa aab ccc"), modes=None).lower_bound == 1
