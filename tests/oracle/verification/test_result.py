"""`verify`. Messages are checked whole, since the witness is what a user acts on."""

from itertools import product

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

from refkmodes import InputError, cluster, verify
from refkmodes.oracle import Verdict, Violation, optimal_radius
from refkmodes.oracle.strategies import problems, starts, tables, tie_rules
from tests.examples import WORKED, WORKED_RESULT, table
from tests.plain import Plain

ALL = ["EQ2", "EQ1", "THM1", "THM2", "SEEDS", "SCORE", "FARTHEST", "RADIUS"]
LABELS, MODES = WORKED_RESULT["labels"], WORKED_RESULT["modes"]
NO_SEEDS = dict.fromkeys(ALL[4:], "no seeds given")


def worked(**changes):
    return verify(WORKED, **WORKED_RESULT | {"init": "nfph"} | changes)


def said(verdict):
    return list(map(str, verdict.violations))


def test_a_right_result_passes_every_clause():
    assert worked() == worked(k=2) == Verdict([], ALL, {}, radius=2, lower_bound=1)
    assert worked().ok
    assert not worked(cost=5)


@pytest.mark.clause("THM1", "THM2", "EQ1", "SCORE", "FARTHEST")
@given(problems(), tie_rules(), st.sampled_from(["nfph", "bfph", "random"]))
def test_every_set_of_tie_rules_passes(problem, ties, init):
    rows, k = problem
    r = cluster(rows, k, init, ties=ties)
    assert said(verify(rows, r.labels, r.modes, r.cost, r.seeds, init, k=k)) == []
    assert said(verify(rows, r.labels, cost=r.cost, k=k)) == []


@pytest.mark.clause("THM1", "THM2")
@given(starts(max_rows=6, max_attributes=3), st.data())
def test_a_theorem_fails_exactly_when_its_half_step_lowers_the_cost(start, data):
    rows, modes = start
    labels = [data.draw(st.integers(0, len(modes) - 1)) for _ in rows]
    plain = Plain()
    cost = plain.cost(rows, labels, modes)
    after = {
        "THM1": plain.cost(rows, plain.assign(rows, modes), modes),
        "THM2": plain.cost(rows, labels, plain.update(rows, labels, modes)),
    }
    verdict = verify(rows, labels, dict(enumerate(modes)), cost)
    assert [v.clause for v in verdict.violations] == [c for c in after if after[c] < cost]


@pytest.mark.clause("THM1")
@given(tables(max_rows=6, max_attributes=3), st.data())
def test_a_verdict_without_modes_holds_for_every_choice_of_modes(rows, data):
    labels = [data.draw(st.integers(0, 1)) for _ in rows]
    names = sorted(set(labels))
    choices = []
    for name in names:
        members = [x for x, l in zip(rows, labels, strict=True) if l == name]
        columns = list(zip(*members, strict=True))
        tops = [{a for a in c if c.count(a) == max(map(c.count, c))} for c in columns]
        choices.append(product(*tops))
    passes = {verify(rows, labels, dict(zip(names, z, strict=True))).ok for z in product(*choices)}
    verdict = verify(rows, labels)
    assert "THM1" in verdict.not_checked or passes == {verdict.ok}


@pytest.mark.clause("RADIUS")
@given(problems(max_rows=7), st.data())
def test_the_lower_bound_is_true_for_any_seeds(problem, data):
    rows, k = problem
    seeds = data.draw(st.permutations(range(len(rows))))[:k]
    verdict = verify(rows, [0] * len(rows), seeds=seeds)
    assert verdict.radius == max(min(Plain().distance(x, rows[s]) for s in seeds) for x in rows)
    assert verdict.lower_bound <= optimal_radius(rows, k) <= verdict.radius


@pytest.mark.parametrize(
    ("changes", "witness"),
    [
        ({"cost": 3}, "EQ1: the cost is given as 3, but the distances add up to 4"),
        ({"cost": 4.00001}, "EQ1: the cost is given as 4.00001, but the distances add up to 4"),
        ({"cost": np.nan}, "EQ1: the cost is given as nan, but the distances add up to 4"),
        ({"cost": 5, "modes": None}, "EQ1: the cost is given as 5, but the distances add up to 4"),
        ({"labels": LABELS[1:]}, "EQ2: 5 labels for 6 rows"),
        ({"labels": [None, *LABELS[1:]]}, "EQ2: row 0 has the label None, which is no cluster"),
        ({"labels": [0.5, *LABELS[1:]]}, "EQ2: row 0 has the label 0.5, which is not one cluster"),
        (
            {"labels": [[0, 1]] * 6},
            "EQ2: row 0 has the label [0, 1], which is not one cluster (and 5 more)",
        ),
        (
            {"labels": [1, 0, 1, 0, 1, 2]},
            "EQ2: row 5 is in cluster 2, which has no mode among the 2",
        ),
        (
            {"labels": [0, 0, 0, 0, 0, -1]},
            "EQ2: row 5 is in cluster -1, which has no mode among the 2",
        ),
        ({"k": 1, "seeds": None}, "EQ2: 2 modes, but k is 1"),
        ({"k": 7, "seeds": None}, "EQ2: k is 7, but 6 rows cannot fill so many clusters"),
        (
            {"k": 10**9, "modes": None, "seeds": None},
            "EQ2: k is 1000000000, but 6 rows cannot fill so many clusters",
        ),
        ({"cost": [2, 1]}, "EQ1: the cost is given as 3, but the distances add up to 4"),
        (
            {"modes": [None, MODES[1]]},
            "EQ2: row 1 is in cluster 0, which has no mode among the 1 (and 2 more)",
        ),
        (
            {"seeds": table("baba cccc")},
            "SEEDS: seed 1 has the values ['c', 'c', 'c', 'c'], which no row has",
        ),
        ({"seeds": table("baba baba")}, "SEEDS: row 1 is a seed twice"),
        ({"k": 1, "modes": None, "seeds": None}, "EQ2: the labels name 2 clusters, but k is 1"),
        ({"seeds": []}, "SEEDS: the list of seeds is empty"),
        ({"seeds": [1]}, "SEEDS: 1 seed for 2 clusters"),
        ({"seeds": [1], "modes": None, "k": 2}, "SEEDS: 1 seed for 2 clusters"),
        ({"seeds": [1, 1]}, "SEEDS: row 1 is a seed twice"),
        ({"seeds": [1, 6]}, "SEEDS: seed 1 is 6, not a row from 0 to 5"),
        ({"seeds": [-1, "0"]}, "SEEDS: seed 0 is -1, not a row from 0 to 5 (and 1 more)"),
        ({"seeds": [0, 1]}, "SCORE: the first seed is row 0 with score 13, but row 1 has score 14"),
        (
            {"seeds": [1, 2], "init": "bfph"},
            "FARTHEST: seed 1 is row 2, at distance 2 from the earlier seeds, "
            "but row 0 is at distance 3",
        ),
    ],
)
def test_a_violation_has_a_clause_and_a_witness(changes, witness):
    verdict = worked(**changes)
    assert said(verdict) == [witness]
    assert sorted([verdict.violations[0].clause, *verdict.passed, *verdict.not_checked]) == sorted(
        ALL
    )


def test_the_theorems_name_a_better_rival_once_for_each_fault():
    assert said(verify(table("aaa aaa bbb bbb aab"), [0, 0, 2, 2, 2], table("aaa abb bbb"))) == [
        "THM1: row 4 is in cluster 2 at distance 2, but mode 0 is at distance 1"
    ]
    assert said(verify(table("xa xb xb xb xc xc"), [0] * 6, table("xa"))) == [
        "THM2: mode 0 has 'a' on attribute 1, held by 1 of its rows, but 'b' is held by 3"
    ]
    assert said(verify(table("aaa"), [0], table("bba")))[0].endswith("held by 1 (and 1 more)")
    assert said(verify(table("a a b b b"), [0, 0, 0, 1, 2])) == [
        "THM1: row 2 is at least 1 from every mode of its cluster 0, "
        "but at most 0 from every mode of cluster 1"
    ]
    assert said(verify(table("a b b"), [0, 0, 0], table("a b"), converged=False)) == [
        "THM1: row 1 is in cluster 0 at distance 1, but mode 1 is at distance 0 (and 1 more)"
    ]


@pytest.mark.clause("RADIUS")
def test_the_radius_fails_only_when_better_centres_refute_it():
    def judged(rows, modes):
        return verify(table(rows), [0, 0, 1], modes and table(modes), None, [0, 1], "bfph")

    assert judged("aaa aab ccc", "aab ccc").violations[1:] == [
        Violation("RADIUS", "the seeds have radius 3, over twice the modes' radius of 1")
    ]
    for verdict in (judged("aaa aab ccc", None), judged("aaaa aaab cccc", "aaaa ccaa")):
        assert verdict.not_checked["RADIUS"] == "these seeds certify no bound"
    odd = verify(table("aaa bbb"), [0, 0], seeds=[0], init="bfph")
    assert (odd.radius, odd.lower_bound, odd.passed[-1]) == (3, 2, "RADIUS")
    # The seeds are 1 apart, so they certify less than their radius of 3 would.
    assert judged("aaa aab ccc", None).lower_bound == 1


@pytest.mark.parametrize(
    ("changes", "not_checked"),
    [
        ({"seeds": None}, NO_SEEDS),
        ({"cost": None}, {"EQ1": "no cost given"}),
        ({"modes": None}, {"THM2": "no modes given"}),
        ({"converged": False}, {"THM2": "the run was cut short"}),
        (
            {"converged": False, "modes": None},
            dict.fromkeys(ALL[1:4], "no modes given for a run that was cut short"),
        ),
        ({"labels": []}, dict.fromkeys(ALL[1:4], "the labels are not a partition")),
        ({"seeds": [9, 9]}, dict.fromkeys(ALL[5:], "the seeds are not k rows")),
        ({"init": None}, dict.fromkeys(ALL[5:], "no init given")),
        ({"init": "random"}, dict.fromkeys(ALL[5:], "not required of init random")),
        ({"init": "own"}, dict.fromkeys(ALL[5:], "not required of init own")),
        (
            {"modes": [[1, 0, 0, 0], [2, 0, 1, 1]]},
            dict.fromkeys(ALL[1:4], "the modes are not in the data's values"),
        ),
        ({"init": "bfph"}, {"SCORE": "not required of init bfph"}),
    ],
)
def test_what_cannot_be_judged_is_neither_passed_nor_failed(changes, not_checked):
    verdict = worked(**changes)
    assert verdict.not_checked == not_checked
    judged = [*verdict.passed, *(v.clause for v in verdict.violations)]
    assert sorted({*judged, *not_checked} - {"ORDER"}) == sorted(ALL)
    assert not set(judged) & set(not_checked)


@pytest.mark.parametrize("init", ["cao", "huang"])
@pytest.mark.parametrize("seeds", [None, [9, 9]])
def test_a_seeding_from_elsewhere_is_left_open_without_usable_seeds(init, seeds):
    verdict = worked(init=init, seeds=seeds)
    assert verdict.not_checked[init.upper()] == verdict.not_checked["SCORE"]


@pytest.mark.clause("FARTHEST")
def test_a_wrong_seed_is_not_forgotten_for_a_right_one_after_it():
    assert said(verify(table("aa ab cc"), [0, 1, 2], seeds=[0, 1, 2], init="bfph")) == [
        "FARTHEST: seed 1 is row 1, at distance 1 from the earlier seeds, "
        "but row 2 is at distance 2"
    ]


def test_equal_seeds_that_come_as_values_are_the_copies_of_their_row():
    assert "SEEDS" in verify(table("a a"), [0, 0], seeds=table("a a"), k=2).passed


@pytest.mark.clause("HUANG")
def test_huangs_seeds_may_be_equal_when_no_other_row_is_left():
    assert "HUANG" in verify(table("a a"), [0, 0], seeds=[0, 1], init="huang").passed


def test_a_tied_value_can_leave_theorem_1_open():
    verdict = verify(table("c a b a"), [2, 0, 0, 1])
    assert verdict.not_checked["THM1"] == "no modes given, and row 1 depends on a tied value"
    assert verify(table("a b c"), [0, 0, 1]).passed == ["EQ2", "THM1"]
    # A sure fault outranks a doubt.
    assert not verify(table("a b a c c d d"), [0, 0, 1, 2, 2, 2, 3]).ok


@pytest.mark.parametrize(
    "changes",
    [
        {"labels": np.array(LABELS, dtype=np.uint16), "modes": np.array(MODES)},
        {"labels": np.array(LABELS, dtype=float), "seeds": np.array([1.0, 0.0])},
        {"labels": pd.Series(LABELS, index=range(9, 3, -1)), "cost": np.float32(4)},
        {"cost": 4 + 1e-6},
        {"cost": 4 - 1e-6},
        {"labels": [l + 1 for l in LABELS]},
        {"labels": [10 * l for l in LABELS]},
        {"labels": ["xy"[l] for l in LABELS]},
        {"labels": [(7, "a")[l] for l in LABELS]},
        {"labels": [-l for l in LABELS], "modes": {np.int8(-1): MODES[1], 0: MODES[0]}},
        {"seeds": [3, 4]},
        {"seeds": table("baba caab")},
        {"seeds": np.array(table("baba caab"))},
        {"seeds": pd.DataFrame(table("baba caab"))},
        {"seeds": pd.DataFrame(table("baba caab")).to_dict("list")},
        {"seeds": pd.DataFrame(table("baba caab")).to_dict("records")},
        {"modes": pd.DataFrame(MODES)},
        {"labels": ["xy"[l] for l in LABELS], "modes": {"y": MODES[1], "x": MODES[0]}},
        {"cost": np.array([2.0, 2.0])},
        {"modes": {"0": MODES[0], "1": MODES[1]}},
        {"modes": dict(zip("pqrs", map(list, zip(*MODES, strict=True)), strict=True))},
        {"modes": pd.DataFrame(MODES, columns=list("pqrs")).to_dict()},
        {"modes": [dict(zip("pqrs", z, strict=True)) | {"_row": "1"} for z in MODES]},
        {"labels": [2 * l for l in LABELS], "modes": [MODES[0], None, MODES[1]]},
    ],
)
def test_results_are_taken_as_real_implementations_return_them(changes):
    assert worked(**changes).passed == ALL


def test_an_empty_cluster_does_not_hide_the_numbering():
    for modes in (table("a b"), table("b a")):
        assert said(verify(table("a a"), [1, 1], modes, 0)) == []
    assert said(verify(table("a b"), [0, 2], table("a c b"), 0)) == []
    assert said(verify(table("a b"), [1, 3], table("a c b"), 0)) == []
    assert not verify(table("a b"), [1, 4], table("a c b")).ok
    assert not verify(table("a b"), [0, 3], table("a c b")).ok


def test_modes_with_names_are_matched_by_name():
    rows = [{"p": "a", "q": "b"}]
    assert verify(rows, [0], [{"q": "b", "p": "a"}], 0).ok
    assert verify([{"p": "no", "q": 1}], [0], {"q": 1, "p": "no"}, 0).ok  # R's one mode by column
    assert verify([{"_row": "a", "q": "b"}], [0], [{"q": "b", "_row": "a"}], 0).ok


def test_keys_are_labels_if_they_cover_the_labels_and_otherwise_columns():
    rows = [{"p": "a", "q": "b"}, {"p": "c", "q": "d"}]
    assert verify(rows, ["p", "q"], {"p": ["a", "b"], "q": ["c", "d"]}, 0).ok
    assert verify(rows, ["p", "r"], {"p": ["a", "c"], "q": ["b", "d"]}, 0).ok
    assert said(verify(table("ab cd"), [0, 1], {0: ["a", "b"], 2: ["c", "d"]})) == [
        "EQ2: row 1 is in cluster 1, which has no mode among the 2"
    ]


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"labels": "101010"}, "labels must be a list or an array, not '101010'."),
        ({"seeds": 1}, "seeds must be a list or an array, not 1."),
        ({"cost": "4"}, "cost must be a number, not '4'."),
        ({"cost": True}, "cost must be a number, not True."),
        ({"modes": table("ab")}, "Each mode has 2 values, but the data has 4 attributes."),
        ({"modes": table("ab c")}, "Mode 1 has 1 value, but mode 0 has 2. Use None for"),
        ({"k": 0}, "k must be a whole number of at least 1, not 0."),
        ({"init": "forgy"}, "init must be"),
        ({"modes": {"p": "ab", "q": ["a", "b"], "r": "a", "s": "a"}}, "The modes come by column"),
        ({"modes": [[[], "a", "a", "a"]]}, "Mode 0, attribute 0: the list"),
        ({"seeds": table("ab")}, "Each seed has 2 values"),
        ({"seeds": np.array(table("ab"))}, "Each seed has 2 values"),
        ({"init": table("ab")}, "Each starting mode has 2 values"),
        ({"steps": 1}, "steps must be a list"),
        ({"steps": [{"labels": 1, "modes": MODES}]}, "Step 0: labels must be a list"),
        ({"steps": [7]}, 'Step 0: it needs "modes" and "labels", but is 7.'),
        ({"steps": []}, "steps is empty"),
        ({"steps": [{"labels": LABELS}]}, 'Step 0: it needs "modes" and "labels"'),
    ],
)
def test_an_unreadable_result_is_an_error(changes, message):
    with pytest.raises(InputError) as raised:
        worked(**changes)
    assert str(raised.value).startswith(message)


def test_a_verdict_reads_as_text():
    assert str(worked(cost=3, init="random", modes=None)).split("\n") == [
        "EQ1: the cost is given as 3, but the distances add up to 4",
        "Passed: EQ2, THM1, SEEDS",
        "Not checked: THM2 (no modes given)",
        "Not checked: SCORE, FARTHEST, RADIUS (not required of init random)",
        "Radius of the seeds: 2; the optimum is >= 1",
    ]
    assert str(Verdict()) == "Passed: nothing"


def test_fewer_than_k_clusters_pass_with_a_note_if_they_cost_anything():
    verdict = worked(k=3, seeds=None)
    assert verdict.ok
    assert (
        str(verdict)
        .split("\n")[-1]
        .startswith("Note: 1 of the 3 clusters is empty at a cost of 4.")
    )
    assert worked(k=4, seeds=None).notes[0].startswith("2 of the 4 clusters are empty")
    assert verify(table("b a"), [0, 0], table("b"), 1, k=2).notes
    assert verify(table("b a"), [0, 0], table("b b"), 1).notes
    assert verify(table("a a"), [0, 0], table("a b"), 0).notes == []


@pytest.mark.clause("ORDER")
def test_modes_in_codes_are_named_as_such():
    verdict = worked(modes=[[1, 0, 0, 0], [2, 0, 1, 1]], seeds=None)
    assert said(verdict) == [
        "ORDER: no mode holds any value of the data: attribute 0 has 1 in a mode, and 'c' in "
        "row 0. If the modes are in integer codes, turn them back into values"
    ]
    assert verdict.passed == ["EQ2"]


def test_a_run_cut_short_after_an_update_need_not_obey_theorem_1():
    labels, modes = [1, 0, 1, 0, 0, 0], table("baba cabb")  # the worked example's first update
    assert not verify(WORKED, labels, modes).ok
    verdict = verify(WORKED, labels, modes, converged=False)
    assert (verdict.ok, "THM2" in verdict.passed) == (True, True)
    assert verdict.not_checked["THM1"] == "the run was cut short after an update"


def test_distances_beyond_a_byte_and_codes_beyond_a_byte_are_exact():
    rows = [[i] * 600 for i in range(300)]
    assert verify(rows, [0] * 299 + [1], [rows[256], rows[299]], 298 * 600).ok
    assert "at distance 600, but mode 1 is at distance 0" in str(
        verify(rows, [0] * 300, [rows[0], rows[256]])
    )
