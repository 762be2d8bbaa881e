"""How a verdict prints, and its truth value."""

from refkmodes.oracle import Verdict
from tests.oracle.verification.worked import verify_worked


def test_a_verdict_is_true_only_without_violations():
    assert verify_worked()
    assert not verify_worked(cost=5)


def test_a_verdict_reads_as_text():
    assert str(verify_worked(cost=3, init="random", modes=None)).splitlines() == [
        "EQ1: the cost is given as 3, but the distances add up to 4",
        "Passed: EQ2, THM1, SEEDS",
        "Not checked: THM2 (no modes given)",
        "Not checked: SCORE, FARTHEST, RADIUS (not required of init random)",
        "Radius of the seeds: 2; the optimum is >= 1",
    ]


def test_an_empty_verdict_says_that_nothing_passed():
    assert str(Verdict()) == "Passed: nothing"
