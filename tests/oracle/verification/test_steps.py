import random

import pytest
from hypothesis import given
from hypothesis import strategies as st

from refkmodes import cluster, verify
from refkmodes.oracle.strategies import starts, tie_rules
from tests.examples import WORKED, WORKED_RESULT, table
from tests.plain import Plain, Stepping

pytestmark = pytest.mark.clause("LOOP")
END = WORKED_RESULT["labels"]


def step(modes, labels):
    return {"modes": table(modes), "labels": list(map(int, labels))}


# The worked example of the spec.
STEPS = [step("baba caab", "101000"), step("baba cabb", "101010"), step("baaa cabb", "101010")]


def said(steps, **changes):
    verdict = verify(WORKED, **WORKED_RESULT | changes, steps=steps)
    assert ("LOOP" in verdict.passed) == verdict.ok
    return list(map(str, verdict.violations))


def test_the_worked_example_passes_in_every_form():
    assert said(STEPS) == said(cluster(WORKED, 2, trace=True).trace.steps[::2]) == []
    assert said([s | {"labels": [l + 1 for l in s["labels"]]} for s in STEPS]) == []
    assert said(STEPS, labels=[1 - l for l in END], modes=table("cabb baaa")) == []
    assert said(STEPS, modes=None, seeds=None, init=table("caab baba")) == []
    assert said(STEPS, seeds=None, init=dict(enumerate(table("caab baba")))) == []
    assert said([STEPS[0], step("baba cabb", "212121"), STEPS[2]]) == []
    _empty, unchecked = verify(WORKED, END, k=3, steps=STEPS).notes
    assert unchecked == "No seeds or starting modes were given to check step 0."


@pytest.mark.parametrize(
    ("steps", "witness"),
    [
        (
            [STEPS[0], step("baba cabb", "101000"), STEPS[2]],
            "THM1: in the assignment of step 1, row 4 is in cluster 0 at distance 2, "
            "but mode 1 is at distance 1",
        ),
        (
            [STEPS[0], step("aaba cabb", "101000"), STEPS[2]],
            "THM2: in the update before step 1, mode 0 has 'a' on attribute 0, held by 1 of its "
            "rows, but 'b' is held by 3",
        ),
        (
            [STEPS[0], step("baba", "000000"), STEPS[2]],
            "THM2: in the update before step 1, 2 clusters had rows, but only 1 kept a mode",
        ),
        (
            STEPS[1:],
            "LOOP: starting mode 1, ['c', 'a', 'a', 'b'], is not among the modes of step 0",
        ),
        (
            STEPS[:2],
            "LOOP: the last step must be the result, but it gives row 1 another mode than the "
            "result does",
        ),
        ([step("baba caab", "10100")], "EQ2: step 0: 5 labels for 6 rows"),
        ([step("baba caab zzzz", "101000")], "LOOP: step 0 has 3 modes, but the start has 2"),
        ([STEPS[0], step("baba cabb zzzz", "101010")], "EQ2: step 1: 3 modes, but k is 2"),
    ],
)
def test_the_first_wrong_half_step_is_named(steps, witness):
    assert said(steps) == [witness]


def test_a_wrong_half_step_stands_for_its_clause_and_leaves_loop_open():
    wrong = step("baba caab", "100000")
    verdict = verify(WORKED, **wrong, cost=0, steps=[wrong])
    assert [v.clause for v in verdict.violations] == ["THM1", "EQ1"]
    assert verdict.violations[0].message.startswith("in the assignment of step 0, row 2")
    assert verdict.not_checked["LOOP"] == "a half step is wrong"

    verdict = verify(WORKED, END, steps=[STEPS[0], step("aaba cabb", "101000"), STEPS[2]])
    assert (verdict.passed, "THM2" in verdict.not_checked) == (["EQ2", "THM1"], False)
    assert "LOOP" not in verify(WORKED, **WORKED_RESULT, steps=STEPS[1:]).not_checked


def test_the_start_and_k_bind_the_steps_without_seeds():
    assert said(STEPS, seeds=None, init=table("baba cabb")) == [
        "LOOP: starting mode 1, ['c', 'a', 'b', 'b'], is not among the modes of step 0"
    ]
    assert said([step("baba caab zzzz", "101000")], seeds=None, k=2) == [
        "EQ2: step 0: 3 modes, but k is 2"
    ]


@pytest.mark.parametrize("changes", [{"labels": [0]}, {"modes": [[1, 0, 0, 0], [2, 0, 1, 1]]}])
def test_steps_are_left_open_if_the_result_cannot_be_read(changes):
    verdict = verify(WORKED, **WORKED_RESULT | changes, steps=STEPS)
    assert verdict.not_checked["LOOP"] == "the result cannot be read"


@pytest.mark.clause("EMPTY")
@pytest.mark.parametrize(
    ("modes", "legal"),
    [("aa zz bb", True), ("aa bb", True), ("aa bb zz", True), ("bb aa", False), ("aa ab", False)],
)
def test_an_empty_cluster_may_move_but_the_others_keep_their_order(modes, legal):
    rows = table("aa aa aa bb bb bb")
    last = {"modes": table(modes), "labels": Plain().assign(rows, table(modes))}
    verdict = verify(rows, **last, steps=[step("aa zz bb", "000222"), last])
    assert ("LOOP" in verdict.passed) == legal


@pytest.mark.clause("EMPTY")
def test_a_mode_may_be_a_row_short_only_beside_an_empty_cluster():
    steps = [step("a z", "000"), step("b", "000"), step("b", "000")]
    verdict = verify(table("a a b"), **steps[-1], steps=steps)
    assert str(verdict.violations[0]).startswith("THM2: in the update before step 2,")


def test_an_update_keeps_the_names_of_its_clusters_in_any_order():
    rows, first = table("a b"), {"labels": ["x", "y"], "modes": {"x": ["a"], "y": ["b"]}}
    last = first | {"modes": {"y": ["b"], "x": ["a"]}}
    assert verify(rows, **last, steps=[first, last]).ok


def test_labels_alone_must_be_the_last_steps():
    assert said(STEPS[:1], modes=None) == [
        "LOOP: the last step must be the result, but it splits the rows in another way"
    ]


@given(starts(), tie_rules(), st.data())
def test_a_changed_step_fails_exactly_when_it_costs_more(start, ties, data):
    rows, modes = start
    run = Stepping(ties)(rows, len(modes), modes)
    steps, plain = run["steps"], Plain()
    i, l = data.draw(st.integers(0, len(rows) - 1)), data.draw(st.integers(0, len(modes) - 1))
    labels = [*steps[0]["labels"][:i], l, *steps[0]["labels"][i + 1 :]]
    rest = Stepping(ties)(rows, len(modes), plain.update(rows, labels, modes))
    changed = [{"modes": modes, "labels": labels}, *rest["steps"]]
    worse = plain.cost(rows, labels, modes) > plain.cost(rows, steps[0]["labels"], modes)
    verdict = verify(rows, rest["labels"], rest["modes"], init=modes, steps=changed)
    assert verdict.ok == (not worse or labels.count(l) == 1)


def with_empty_clusters(rows, modes, habit, chance):
    """A run with ties by chance, and one of the usual answers to an empty cluster."""
    plain, steps = Plain(), []
    plain.choose = lambda kind, options, current=None: chance.choice(options)
    modes = list(map(list, dict.fromkeys(map(tuple, modes)) if habit == "merge" else modes))
    while len(steps) < 4:
        labels = plain.assign(rows, modes)
        steps.append({"modes": modes, "labels": list(labels)})
        empty = [l for l in range(len(modes)) if l not in labels]
        for l in empty if habit.startswith("steal") else ():
            labels[chance.choice([i for i, h in enumerate(labels) if labels.count(h) > 1])] = l
        if habit == "steal first" and len(steps) < 4:
            steps[-1]["labels"] = labels
        modes = plain.update(rows, labels, modes)
        if habit in ("drop", "merge"):
            modes = [z for l, z in enumerate(modes) if l not in empty]
        if habit == "redraw":
            modes = [chance.choice(rows) if l in empty else z for l, z in enumerate(modes)]
    return steps


@pytest.mark.clause("EMPTY")
@pytest.mark.parametrize("habit", ["keep", "drop", "merge", "redraw", "steal", "steal first"])
@given(start=starts(), seed=st.integers(0, 99))
def test_any_tie_break_and_any_treatment_of_an_empty_cluster_passes(habit, start, seed):
    rows, modes = start
    steps = with_empty_clusters(rows, modes, habit, random.Random(seed))
    verdict = verify(rows, **steps[-1], init=modes, k=len(modes), converged=False, steps=steps)
    assert (verdict.violations, "LOOP" in verdict.passed) == ([], True)
