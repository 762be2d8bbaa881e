"""`verify` with the steps of a run: each assignment and each update must be legal."""

import random
from unittest.mock import patch

import pytest
from hypothesis import given
from hypothesis import strategies as st

from refkmodes import cluster, verify
from refkmodes.oracle.strategies import starts, tie_rules
from refkmodes.oracle.verification.theorems import describe_wrong_values
from tests.examples import WORKED, WORKED_RESULT, table
from tests.oracle.verification.worked import LABELS, MODES_IN_CODES, messages, violated_clauses
from tests.plain import Plain, Stepping

pytestmark = pytest.mark.clause("LOOP")


def step(modes, labels):
    """Return a step from text, such as the modes "ab cd" and the labels "101"."""
    return {"modes": table(modes), "labels": [int(digit) for digit in labels]}


# The run of the worked example in the specification.
STEPS = [step("baba caab", "101000"), step("baba cabb", "101010"), step("baaa cabb", "101010")]
STEPS_FROM_ONE = [
    step("baba caab", "212111"),
    step("baba cabb", "212121"),
    step("baaa cabb", "212121"),
]
STEPS_WITH_WRONG_UPDATE = [STEPS[0], step("aaba cabb", "101000"), STEPS[2]]


def faults_of_run(steps, **changes):
    """Return the violations of the worked result with these steps, and any changed arguments."""
    verdict = verify(WORKED, **WORKED_RESULT | changes, steps=steps)
    assert ("LOOP" in verdict.passed) == verdict.ok
    return messages(verdict)


@pytest.mark.parametrize(
    ("steps", "changes"),
    [
        (STEPS, {}),
        (STEPS_FROM_ONE, {}),
        ([STEPS[0], STEPS_FROM_ONE[1], STEPS[2]], {}),
        (STEPS, {"labels": [1 - label for label in LABELS], "modes": table("cabb baaa")}),
        (STEPS, {"modes": None, "seeds": None, "init": table("caab baba")}),
        (STEPS, {"seeds": None, "init": dict(enumerate(table("caab baba")))}),
    ],
)
def test_the_worked_example_passes_in_every_form(steps, changes):
    assert faults_of_run(steps, **changes) == []


def test_the_assignments_of_a_trace_serve_as_steps():
    assignments = cluster(WORKED, 2, trace=True).trace.steps[::2]
    assert faults_of_run(assignments) == []


def test_a_note_says_when_the_start_is_unknown():
    _note_on_empty_cluster, note = verify(WORKED, LABELS, k=3, steps=STEPS).notes
    assert note == "No seeds or starting modes were given to check step 0."


@pytest.mark.parametrize(
    ("steps", "message"),
    [
        (
            [STEPS[0], step("baba cabb", "101000"), STEPS[2]],
            "THM1: in the assignment of step 1, row 4 is in cluster 0 at distance 2, "
            "but mode 1 is at distance 1",
        ),
        (
            STEPS_WITH_WRONG_UPDATE,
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
def test_the_first_wrong_half_step_is_named(steps, message):
    assert faults_of_run(steps) == [message]


def test_a_wrong_half_step_replaces_the_violation_of_its_clause_by_the_result():
    wrong_step = step("baba caab", "100000")
    verdict = verify(WORKED, **wrong_step, cost=0, steps=[wrong_step])
    assert violated_clauses(verdict) == ["THM1", "EQ1"]
    assert verdict.violations[0].message.startswith("in the assignment of step 0, row 2")
    assert verdict.not_checked["LOOP"] == "a half step is wrong"


def test_a_wrong_half_step_decides_a_clause_that_the_result_leaves_open():
    verdict = verify(WORKED, LABELS, steps=STEPS_WITH_WRONG_UPDATE)
    assert verdict.passed == ["EQ2", "THM1"]
    assert "THM2" not in verdict.not_checked


def test_a_wrong_start_violates_loop_and_does_not_leave_it_open():
    assert "LOOP" not in verify(WORKED, **WORKED_RESULT, steps=STEPS[1:]).not_checked


def test_starting_modes_bind_the_steps_without_seeds():
    assert faults_of_run(STEPS, seeds=None, init=table("baba cabb")) == [
        "LOOP: starting mode 1, ['c', 'a', 'b', 'b'], is not among the modes of step 0"
    ]


@pytest.mark.parametrize(("start", "first_modes"), [("a a", "a b"), ("a a b", "a b b")])
def test_a_repeated_starting_mode_may_not_be_replaced_by_another(start, first_modes):
    only_step = step(first_modes, "011")
    verdict = verify(table("a b b"), **only_step, init=table(start), steps=[only_step])
    assert messages(verdict) == ["LOOP: step 0 has the mode ['b'] more often than the start has"]


def test_k_binds_the_steps_without_seeds():
    assert faults_of_run([step("baba caab zzzz", "101000")], seeds=None, k=2) == [
        "EQ2: step 0: 3 modes, but k is 2"
    ]


@pytest.mark.parametrize("changes", [{"labels": [0]}, {"modes": MODES_IN_CODES}])
def test_steps_are_left_open_if_the_result_cannot_be_read(changes):
    verdict = verify(WORKED, **WORKED_RESULT | changes, steps=STEPS)
    assert verdict.not_checked["LOOP"] == "the result cannot be read"


@pytest.mark.clause("EMPTY")
@pytest.mark.parametrize(
    ("modes", "is_legal"),
    [("aa zz bb", True), ("aa bb", True), ("aa bb zz", True), ("bb aa", False), ("aa ab", False)],
)
def test_an_empty_cluster_may_move_but_the_others_keep_their_order(modes, is_legal):
    rows = table("aa aa aa bb bb bb")
    last_step = {"modes": table(modes), "labels": Plain().assign(rows, table(modes))}
    verdict = verify(rows, **last_step, steps=[step("aa zz bb", "000222"), last_step])
    assert ("LOOP" in verdict.passed) == is_legal


@pytest.mark.clause("EMPTY")
def test_a_mode_may_be_a_row_short_only_beside_an_empty_cluster():
    steps = [step("a z", "000"), step("b", "000"), step("b", "000")]
    verdict = verify(table("a a b"), **steps[-1], steps=steps)
    assert messages(verdict)[0].startswith("THM2: in the update before step 2,")


def test_an_update_keeps_the_names_of_its_clusters_in_any_order():
    first_step = {"labels": ["x", "y"], "modes": {"x": ["a"], "y": ["b"]}}
    last_step = {"labels": ["x", "y"], "modes": {"y": ["b"], "x": ["a"]}}
    assert verify(table("a b"), **last_step, steps=[first_step, last_step]).ok


@pytest.mark.clause("EMPTY")
def test_named_clusters_may_come_in_any_order_after_an_empty_one_is_dropped():
    labels = ["x", "x", "y", "y"]
    first_step = {"labels": labels, "modes": {"x": ["a"], "y": ["b"], "z": ["z"]}}
    last_step = {"labels": labels, "modes": {"y": ["b"], "x": ["a"]}}
    assert verify(table("a a b b"), **last_step, steps=[first_step, last_step]).ok


@pytest.mark.clause("EMPTY")
@pytest.mark.parametrize(
    ("first_step", "label"),
    [(step("zz aa bb zz", "11112222"), 2), (step("zz aa zz bb", "11113333"), 3)],
)
def test_the_wrong_mode_is_blamed_if_only_one_of_two_empty_clusters_is_dropped(first_step, label):
    last_step = step("zz aa bz", "11112222")
    verdict = verify(table("aa aa aa aa bb bb bb bb"), **last_step, steps=[first_step, last_step])
    assert messages(verdict) == [
        f"THM2: in the update before step 1, mode {label} has 'z' on attribute 1, held by 0 of "
        "its rows, but 'b' is held by 4"
    ]


def test_labels_alone_must_be_the_last_steps():
    assert faults_of_run(STEPS[:1], modes=None) == [
        "LOOP: the last step must be the result, but it splits the rows in another way"
    ]


@given(starts(), tie_rules(), st.data())
def test_a_changed_step_fails_exactly_when_it_costs_more(start, ties, data):
    rows, modes = start
    k = len(modes)
    plain = Plain(ties)
    right_labels = plain.assign(rows, modes)
    moved_row = data.draw(st.integers(0, len(rows) - 1))
    new_label = data.draw(st.integers(0, k - 1))
    labels = list(right_labels)
    labels[moved_row] = new_label

    rest_of_run = Stepping(ties)(rows, k, Plain().update(rows, labels, modes))
    steps = [{"modes": modes, "labels": labels}, *rest_of_run["steps"]]
    verdict = verify(rows, rest_of_run["labels"], rest_of_run["modes"], init=modes, steps=steps)

    costs_more = plain.cost(rows, labels, modes) > plain.cost(rows, right_labels, modes)
    fills_an_empty_cluster = labels.count(new_label) == 1
    assert verdict.ok == (not costs_more or fills_an_empty_cluster)


class RandomTies(Plain):
    """Breaks every tie at random."""

    def __init__(self, generator):
        self.generator = generator

    def choose(self, kind, options, current=None):
        return self.generator.choice(options)


def steal_rows(labels, empty_labels, generator):
    """Return the labels after each empty cluster has taken a random row from a larger cluster."""
    labels = list(labels)
    for empty_label in empty_labels:
        spare_rows = [row for row, label in enumerate(labels) if labels.count(label) > 1]
        labels[generator.choice(spare_rows)] = empty_label
    return labels


def run_with_habit(rows, modes, habit, generator):
    """Return four steps with random ties, in which `habit` says what becomes of an empty cluster.

    It may "keep" its mode, "redraw" it from the rows, or "steal" a row. With "steal first", the
    recorded labels show the stolen row already. Or the run may "drop" the cluster, and with
    "merge" it also starts from the distinct modes only.
    """
    plain = RandomTies(generator)
    if habit == "merge":
        modes = list(dict.fromkeys(map(tuple, modes)))
    steps = []
    for _ in range(3):
        assigned = plain.assign(rows, modes)
        empty_labels = [label for label in range(len(modes)) if label not in assigned]
        labels = assigned
        if habit in ("steal", "steal first"):
            labels = steal_rows(assigned, empty_labels, generator)
        steps.append({"modes": modes, "labels": labels if habit == "steal first" else assigned})

        modes = plain.update(rows, labels, modes)
        if habit in ("drop", "merge"):
            modes = [mode for label, mode in enumerate(modes) if label not in empty_labels]
        if habit == "redraw":
            for label in empty_labels:
                modes[label] = generator.choice(rows)
    return [*steps, {"modes": modes, "labels": plain.assign(rows, modes)}]


@pytest.mark.clause("EMPTY")
@pytest.mark.parametrize("habit", ["keep", "drop", "merge", "redraw", "steal", "steal first"])
@given(start=starts(), random_seed=st.integers(0, 99))
def test_any_tie_break_and_any_treatment_of_an_empty_cluster_passes(habit, start, random_seed):
    rows, modes = start
    steps = run_with_habit(rows, modes, habit, random.Random(random_seed))
    verdict = verify(rows, **steps[-1], init=modes, k=len(modes), converged=False, steps=steps)
    assert verdict.violations == []
    assert "LOOP" in verdict.passed


def test_a_row_alone_in_its_cluster_may_have_been_put_there_to_fill_it():
    steps = [step("a z", "001"), step("a a", "000")]
    assert verify(table("a a a"), **steps[-1], steps=steps).ok


def test_a_cluster_that_keeps_its_label_is_not_compared_with_the_modes_of_empty_clusters():
    steps = [step("x y a", "2222")] * 3
    name = "refkmodes.oracle.verification.steps.describe_wrong_values"
    with patch(name, wraps=describe_wrong_values) as count_values:
        assert verify(table("a a a a"), **steps[-1], steps=steps).ok
    assert count_values.call_count == 1  # one cluster, which is the same in both updates
