"""The verdict on a whole result: the cost, what is left unchecked, and the notes."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from refkmodes import cluster, verify
from refkmodes.oracle import Verdict
from refkmodes.oracle.strategies import problems, tie_rules
from tests.examples import WORKED, table
from tests.oracle.verification.worked import (
    ALL_CLAUSES,
    COST_AND_THEOREMS,
    METHOD_CLAUSES,
    MODES_IN_CODES,
    assert_only_violation,
    messages,
    verify_worked,
    violated_clauses,
)


@pytest.mark.parametrize("k", [None, 2])
def test_a_right_result_passes_every_clause(k):
    verdict = verify_worked(k=k)
    assert verdict == Verdict(passed=ALL_CLAUSES, radius=2, lower_bound=1)
    assert verdict.ok


@pytest.mark.clause("THM1", "THM2", "EQ1", "SCORE", "FARTHEST")
@given(problems(), tie_rules(), st.sampled_from(["nfph", "bfph", "random"]))
def test_every_set_of_tie_rules_passes(problem, ties, init):
    rows, k = problem
    result = cluster(rows, k, init, ties=ties)
    in_full = verify(rows, result.labels, result.modes, result.cost, result.seeds, init, k=k)
    assert messages(in_full) == []
    assert messages(verify(rows, result.labels, cost=result.cost, k=k)) == []


@pytest.mark.parametrize(
    ("changes", "shown_cost"),
    [
        ({"cost": 3}, "3"),
        ({"cost": 4.00001}, "4.00001"),
        ({"cost": np.nan}, "nan"),
        ({"cost": 5, "modes": None}, "5"),
        ({"cost": [2, 1]}, "3"),
    ],
)
def test_a_wrong_cost_is_shown_beside_the_true_one(changes, shown_cost):
    message = f"EQ1: the cost is given as {shown_cost}, but the distances add up to 4"
    assert_only_violation(changes, message)


@pytest.mark.parametrize(
    ("changes", "clauses", "reason"),
    [
        ({"seeds": None}, ["SEEDS", *METHOD_CLAUSES], "no seeds given"),
        ({"cost": None}, ["EQ1"], "no cost given"),
        ({"modes": None}, ["THM2"], "no modes given"),
        ({"converged": False}, ["THM2"], "the run was cut short"),
        (
            {"converged": False, "modes": None},
            COST_AND_THEOREMS,
            "no modes given for a run that was cut short",
        ),
        ({"labels": []}, COST_AND_THEOREMS, "the labels are not a partition"),
        ({"seeds": [9, 9]}, METHOD_CLAUSES, "the seeds are not k rows"),
        ({"init": None}, METHOD_CLAUSES, "no init given"),
        ({"init": "random"}, METHOD_CLAUSES, "not required of init random"),
        ({"init": "own"}, METHOD_CLAUSES, "not required of init own"),
        ({"modes": MODES_IN_CODES}, COST_AND_THEOREMS, "the modes are not in the data's values"),
        ({"init": "bfph"}, ["SCORE"], "not required of init bfph"),
    ],
)
def test_what_cannot_be_judged_is_neither_passed_nor_failed(changes, clauses, reason):
    verdict = verify_worked(**changes)
    assert verdict.not_checked == dict.fromkeys(clauses, reason)
    judged = {*verdict.passed, *violated_clauses(verdict)} - {"ORDER"}
    assert judged == set(ALL_CLAUSES) - set(clauses)


def test_fewer_than_k_clusters_pass_with_a_note():
    verdict = verify_worked(k=3, seeds=None)
    assert verdict.ok
    last_line = str(verdict).splitlines()[-1]
    assert last_line.startswith("Note: 1 of the 3 clusters is empty at a cost of 4.")
    assert verify_worked(k=4, seeds=None).notes[0].startswith("2 of the 4 clusters are empty")


def test_an_empty_cluster_is_noted_only_if_filling_it_would_lower_the_cost():
    assert verify(table("b a"), [0, 0], table("b"), cost=1, k=2).notes
    assert verify(table("b a"), [0, 0], table("b b"), cost=1).notes
    assert verify(table("a a"), [0, 0], table("a b"), cost=0).notes == []


@pytest.mark.clause("ORDER")
def test_modes_in_codes_are_named_as_such():
    verdict = verify_worked(modes=MODES_IN_CODES, seeds=None)
    assert messages(verdict) == [
        "ORDER: no mode holds any value of the data: attribute 0 has 1 in a mode, and 'c' in "
        "row 0. If the modes are in integer codes, turn them back into values"
    ]
    assert verdict.passed == ["EQ2"]


def test_a_run_cut_short_after_an_update_need_not_obey_theorem_1():
    after_first_update = {"labels": [1, 0, 1, 0, 0, 0], "modes": table("baba cabb")}
    assert not verify(WORKED, **after_first_update).ok
    verdict = verify(WORKED, **after_first_update, converged=False)
    assert verdict.ok
    assert "THM2" in verdict.passed
    assert verdict.not_checked["THM1"] == "the run was cut short after an update"


def test_converged_none_does_not_claim_that_the_run_finished():
    verdict = verify(WORKED, [1, 0, 1, 0, 0, 0], converged=None)
    assert verdict.not_checked["THM1"] == "no modes given for a run that was cut short"


def test_a_run_cut_short_must_obey_one_of_the_theorems():
    verdict = verify(table("a b b"), [0, 0, 0], table("a b"), converged=False)
    assert messages(verdict) == [
        "THM1: row 1 is in cluster 0 at distance 1, but mode 1 is at distance 0 (and 1 more)"
    ]


def test_distances_and_codes_beyond_a_byte_are_exact():
    rows = [[value] * 600 for value in range(300)]
    assert verify(rows, [0] * 299 + [1], [rows[256], rows[299]], cost=298 * 600).ok
    verdict = verify(rows, [0] * 300, [rows[0], rows[256]])
    assert "at distance 600, but mode 1 is at distance 0" in str(verdict)
