"""The verdict on single replies that are made by hand."""

import pytest

from refkmodes.oracle.cases.suites import LEVELS
from refkmodes.oracle.conformance.judge.reply import judge_reply
from refkmodes.oracle.conformance.plan import Plan
from refkmodes.oracle.conformance.reference import Reference
from refkmodes.paper.ties import ALL_TIES, DEFAULT_TIES
from tests.examples import WORKED, table
from tests.plain import Plain

pytestmark = pytest.mark.clause("LEVELS")

ASSIGN = {"op": "assign", "rows": table("ab aa"), "modes": table("aa bb")}
UPDATE = {"op": "update", "rows": table("a b"), "labels": [0, 0], "modes": table("c d")}
RUN = {"op": "run", "rows": WORKED, "k": 2, "init": "nfph"}
CLUSTER = RUN | {"op": "cluster"}
RANDOM_RUN = RUN | {"rows": table("a b"), "init": "random"}
OTHER_DRAWS = {"labels": [0, 1], "modes": [["a"], ["b"]], "seeds": [0, 1]}


def judge(request, reply, level):
    return judge_reply(Reference(request), reply, Plan(level, allowed_ties=[DEFAULT_TIES]))


def broken_clauses(request, reply, level):
    return [failure.clause for failure in judge(request, reply, level).failures]


def from_modes(rows, modes):
    start = table(modes)
    return {"op": "cluster", "rows": table(rows), "k": len(start), "init": "given", "modes": start}


@pytest.mark.parametrize(
    ("request_", "change", "at_paper", "at_exact"),
    [
        ({"op": "distance", "rows": table("ab bb")}, {"distance": 2}, ["EQ4"], ["EQ4"]),
        ({"op": "scores", "rows": table("a a")}, {"scores": [1, 1]}, ["SCORE"], ["SCORE"]),
        (ASSIGN, {"labels": [0, 1]}, ["THM1"], ["THM1"]),
        (ASSIGN, {"labels": [1, 0]}, [], ["TIE-CLUSTER"]),
        (ASSIGN, {"error": "unknown op"}, ["INPUT"], ["INPUT"]),
        (UPDATE, {"modes": [["c"], ["d"]]}, ["THM2"], ["THM2"]),
        (UPDATE | {"modes": table("c")}, {"modes": [["z"]]}, ["THM2"], ["THM2"]),
        (UPDATE, {"modes": [["b"], ["a"]]}, [], ["EMPTY"]),
        (UPDATE | {"modes": table("c")}, {"modes": [["a"]]}, [], ["TIE-VALUE"]),
        (RUN, {"iterations": 3}, [], ["STOP"]),
        (RANDOM_RUN, OTHER_DRAWS, [], ["DRAW"]),
        (RANDOM_RUN | {"restarts": 2}, OTHER_DRAWS, [], ["RESTARTS"]),
    ],
)
def test_a_changed_reply_fails_under_its_clause(request_, change, at_paper, at_exact):
    reply = Reference(request_).answer(DEFAULT_TIES).reply
    assert broken_clauses(request_, reply, "paper") == []
    assert broken_clauses(request_, reply, "exact") == []
    assert broken_clauses(request_, reply | change, "paper") == at_paper
    assert broken_clauses(request_, reply | change, "exact") == at_exact


@pytest.mark.parametrize("request_", [ASSIGN, UPDATE, RUN, CLUSTER])
def test_reusing_answers_among_tie_rules_changes_no_reply(request_):
    shared = Reference(request_)
    for ties in ALL_TIES:
        assert shared.answer(ties).reply == Reference(request_).answer(ties).reply


def test_an_unknown_operation_is_unsupported():
    assert Reference({"op": "sing"}).answer(DEFAULT_TIES).reply == {"unsupported": True}


@pytest.mark.clause("EMPTY")
def test_dropping_an_empty_cluster_is_legal_but_not_exact():
    request = from_modes("b a", "a a")
    reply = {"labels": [0, 0], "modes": [["b"]], "cost": 1}
    assert broken_clauses(request, reply, "paper") == []
    assert broken_clauses(request, reply, "exact") == ["EMPTY"]


@pytest.mark.parametrize(
    ("rows", "modes", "failed_levels"),
    [
        ("a b", "a", ["valid", "paper", "exact"]),  # one cluster cannot be empty
        ("a b", "a b", ["paper", "exact"]),  # nor can these, from this start
        ("a b", "a a", ["exact"]),
        ("a b c", "a b", ["exact"]),  # another tie-break might empty one
    ],
)
def test_a_refusal_is_a_failure_only_where_no_cluster_can_empty(rows, modes, failed_levels):
    request = from_modes(rows, modes)
    failed = [level for level in LEVELS if broken_clauses(request, {"error": "no"}, level)]
    assert failed == failed_levels


def test_a_cap_is_named_at_paper_and_skipped_at_valid():
    reply = Plain()(WORKED, 2, max_iter=1)
    assert judge(CLUSTER, reply, "valid").skip_reason == "cut short"
    (failure,) = judge(CLUSTER, reply, "paper").failures
    assert "so a cap of 1 iteration cut the run short" in failure.message


def test_a_run_that_was_cut_short_must_still_have_the_right_cost():
    reply = Plain()(WORKED, 2, max_iter=1) | {"cost": 0}
    assert broken_clauses(CLUSTER, reply, "valid") == ["EQ1"]


@pytest.mark.parametrize(
    ("labels", "words"),
    [
        ([1, 1, 1, 0, 0], "rows 0 and 2 apart, but they are together"),
        ([0, 0, 1, 1, 0], "rows 0 and 4 apart, but they are together"),
        ([0, 1, 1, 1, 1], "rows 0 and 1 together, but they are apart"),
    ],
)
def test_a_forced_run_that_ends_elsewhere_names_two_rows_that_show_it(labels, words):
    reply = {"labels": labels, "modes": table("a b")}
    failure = judge(from_modes("a a b b b", "a b"), reply, "paper").failures[-1]
    assert failure.clause == "LOOP"
    assert f"must end at cost 0 with {words}" in failure.message


def test_a_difference_deep_in_a_long_list_is_pointed_out():
    request = from_modes("a " * 20 + "b c", "a b")
    reply = {"labels": [0] * 20 + [1, 1], "modes": [["a"], ["c"]], "cost": 1}
    (failure,) = judge(request, reply, "exact").failures
    assert failure.message.endswith("; entry 21 is 1, not 0")


def test_a_result_for_invalid_input_is_a_failure():
    reply = {"labels": [0], "modes": [["a"]]}
    assert broken_clauses(from_modes("a", "a b"), reply, "paper") == ["INPUT"]


def test_legal_seeds_from_other_draws_fail_huang_at_the_exact_level():
    request = {"op": "cluster", "rows": table("a b"), "k": 2, "init": "huang"}
    our_seeds = Plain()(request["rows"], 2, "huang")["seeds"]
    seeds = our_seeds[::-1]
    reply = Plain()(request["rows"], 2, [request["rows"][seed] for seed in seeds])
    assert broken_clauses(request, reply | {"seeds": seeds}, "paper") == []
    assert broken_clauses(request, reply | {"seeds": seeds}, "exact") == ["HUANG"]


@pytest.mark.parametrize("request_", [UPDATE, CLUSTER, from_modes("a b c", "a b z")])
def test_modes_that_are_keyed_by_label_are_exact_in_any_order(request_):
    reply = Reference(request_).answer(DEFAULT_TIES).reply
    keyed = {str(label): mode for label, mode in reversed(list(enumerate(reply["modes"])))}
    assert broken_clauses(request_, reply | {"modes": keyed}, "exact") == []


def test_the_keys_of_modes_count_and_not_their_order():
    request = {"op": "update", "rows": table("a b"), "labels": [0, 0], "modes": table("c a")}
    assert broken_clauses(request, {"modes": {"0": ["b"], "1": ["a"]}}, "exact") == []
    assert broken_clauses(request, {"modes": {"1": ["b"], "0": ["a"]}}, "exact") == ["TIE-VALUE"]


@pytest.mark.parametrize("modes", [{"0": ["a"]}, [{"x": "a"}], {"x": ["a"]}])
def test_an_inexact_update_is_explained_in_any_form_that_verify_reads(modes):
    request = UPDATE | {"modes": table("c")}
    assert broken_clauses(request, {"modes": modes}, "exact") == ["TIE-VALUE"]
