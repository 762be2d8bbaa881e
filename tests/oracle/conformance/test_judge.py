import pytest

from refkmodes.oracle.conformance.judge import judge
from refkmodes.oracle.conformance.reference import answer, answers
from refkmodes.paper.ties import ALL_TIES, DEFAULT_TIES
from tests.examples import WORKED, table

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
    expected = answers(request_, [DEFAULT_TIES])
    reply = expected[DEFAULT_TIES]
    for level, clause in (("paper", at_paper), ("exact", at_exact)):
        assert judge(request_, reply, level, expected) is None
        assert getattr(judge(request_, reply | change, level, expected), "clause", None) == clause


def test_sharing_runs_among_tie_rules_changes_no_reply():
    for request in (ASSIGN, UPDATE, RUN, RUN | {"op": "cluster"}):
        assert answers(request, ALL_TIES) == {t: answer(request, t)[0] for t in ALL_TIES}


def test_an_unknown_operation_is_unsupported():
    assert answer({"op": "sing"}, DEFAULT_TIES)[0] == {"unsupported": True}
