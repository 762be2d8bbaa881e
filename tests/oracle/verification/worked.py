"""The worked example of the specification, as a result that the tests of `verify` can vary.

Messages are checked in full, since the evidence in them is what a user acts on.
"""

from refkmodes import verify
from tests.examples import WORKED, WORKED_RESULT

LABELS = WORKED_RESULT["labels"]
MODES = WORKED_RESULT["modes"]
MODES_IN_CODES = [[1, 0, 0, 0], [2, 0, 1, 1]]  # the same, with 0 for "a", 1 for "b" and 2 for "c"

COST_AND_THEOREMS = ["EQ1", "THM1", "THM2"]
METHOD_CLAUSES = ["SCORE", "FARTHEST", "RADIUS"]
ALL_CLAUSES = ["EQ2", *COST_AND_THEOREMS, "SEEDS", *METHOD_CLAUSES]


def verify_worked(**changes):
    """Return the verdict on the worked result of NFPH, with some arguments replaced."""
    arguments = WORKED_RESULT | {"init": "nfph"} | changes
    return verify(WORKED, **arguments)


def messages(verdict):
    """Return the text of each violation."""
    return [str(violation) for violation in verdict.violations]


def violated_clauses(verdict):
    """Return the clause of each violation."""
    return [violation.clause for violation in verdict.violations]


def assert_only_violation(changes, message):
    """Check that the changed worked result has this one violation, and that no clause is lost."""
    verdict = verify_worked(**changes)
    assert messages(verdict) == [message]
    mentioned = [*violated_clauses(verdict), *verdict.passed, *verdict.not_checked]
    assert sorted(mentioned) == sorted(ALL_CLAUSES)
