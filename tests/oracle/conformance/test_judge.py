import pytest

from refkmodes.oracle.cases.suites import LEVELS
from refkmodes.oracle.conformance.judge import judge
from refkmodes.oracle.conformance.reference import Reference
from refkmodes.paper.ties import ALL_TIES, DEFAULT_TIES
from tests.examples import WORKED, table
from tests.plain import Plain

ASSIGN = {"op": "assign", "rows": table("ab aa"), "modes": table("aa bb")}
UPDATE = {"op": "update", "rows": table("a b"), "labels": [0, 0], "modes": table("c d")}
RUN = {"op": "run", "rows": WORKED, "k": 2, "init": "nfph"}
DRAWN = RUN | {"rows": table("a b"), "init": "random"}
SWAPPED = {"labels": [0, 1], "modes": [["a"], ["b"]], "seeds": [0, 1]}


@pytest.mark.clause("LEVELS")
@pytest.mark.parametrize(
    ("request_", "change", "at_paper", "at_exact"),
    [
        ({"op": "distance", "rows": table("ab bb")}, {"distance": 2}, "EQ4", "EQ4"),
        ({"op": "scores", "rows": table("a a")}, {"scores": [1, 1]}, "SCORE", "SCORE"),
        (ASSIGN, {"labels": [0, 1]}, "THM1", "THM1"),
        (ASSIGN, {"labels": [1, 0]}, None, "TIE-CLUSTER"),
        (ASSIGN, {"error": "unknown op"}, "INPUT", "INPUT"),
        (UPDATE, {"modes": [["c"], ["d"]]}, "THM2", "THM2"),
        (UPDATE, {"modes": [["b"], ["a"]]}, None, "EMPTY"),
        (UPDATE | {"modes": table("c")}, {"modes": [["a"]]}, None, "TIE-VALUE"),
        (RUN, {"iterations": 3}, None, "STOP"),
        (DRAWN, SWAPPED, None, "DRAW"),
        (DRAWN | {"restarts": 2}, SWAPPED, None, "RESTARTS"),
    ],
)
def test_a_changed_reply_fails_under_its_clause(request_, change, at_paper, at_exact):
    reference = Reference(request_)
    reply, _ = reference.answer(DEFAULT_TIES)
    for level, clause in (("paper", at_paper), ("exact", at_exact)):
        assert said(reference, reply, level) == []
        assert [w.split(":")[0] for w in said(reference, reply | change, level)] == [clause] * bool(
            clause
        )


def said(reference, reply, level):
    return [str(fault.violation) for fault in judge(reference, reply, level, [DEFAULT_TIES]).faults]


def test_sharing_runs_among_tie_rules_changes_no_reply():
    for request in (ASSIGN, UPDATE, RUN, RUN | {"op": "cluster"}):
        shared = Reference(request)
        assert all(shared.answer(t)[0] == Reference(request).answer(t)[0] for t in ALL_TIES)


def test_an_unknown_operation_is_unsupported():
    assert Reference({"op": "sing"}).answer(DEFAULT_TIES)[0] == {"unsupported": True}


def given(rows, modes):
    start = table(modes)
    return Reference(
        {"op": "cluster", "rows": table(rows), "k": len(start), "init": "given", "modes": start}
    )


@pytest.mark.clause("EMPTY")
def test_dropping_an_empty_cluster_is_legal_but_not_exact():
    reference, reply = given("b a", "a a"), {"labels": [0, 0], "modes": [["b"]], "cost": 1}
    assert said(reference, reply, "paper") == []
    assert said(reference, reply, "exact")[0].startswith("LEVELS: legal, but not exact")


@pytest.mark.parametrize(
    ("rows", "modes", "levels"),
    [
        ("a b", "a", ["valid", "paper", "exact"]),  # one cluster cannot be empty
        ("a b", "a b", ["paper", "exact"]),  # nor can these, from this start
        ("a b", "a a", ["exact"]),
        ("a b c", "a b", ["exact"]),  # another tie-break might empty one
    ],
)
def test_a_refusal_is_a_fault_only_where_no_cluster_can_empty(rows, modes, levels):
    reference = given(rows, modes)
    assert [level for level in LEVELS if said(reference, {"error": "no"}, level)] == levels


def test_a_cap_is_named_at_paper_and_is_no_fault_at_valid():
    reference = Reference(RUN | {"op": "cluster"})
    reply = Plain()(WORKED, 2, max_iter=1)
    assert judge(reference, reply, "valid", []).skipped == "cut short"
    assert "so a cap of 1 iteration cut the run short" in said(reference, reply, "paper")[0]
    assert said(reference, reply | {"cost": 0}, "valid")[0].startswith("EQ1")


def test_a_difference_deep_in_a_long_list_is_pointed_out():
    reference = given("a " * 20 + "b c", "a b")
    reply = {"labels": [0] * 20 + [1, 1], "modes": [["a"], ["c"]], "cost": 1}
    assert said(reference, reply, "exact")[0].endswith("; entry 21 is 1, not 0")
