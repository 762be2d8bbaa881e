"""The paper's two theorems, for results that come with their modes."""

import pytest
from hypothesis import given
from hypothesis import strategies as st

from refkmodes import verify
from refkmodes.oracle.strategies import starts
from tests.examples import table
from tests.oracle.verification.worked import messages, violated_clauses
from tests.plain import Plain


@pytest.mark.clause("THM1", "THM2")
@given(starts(max_rows=6, max_attributes=3), st.data())
def test_a_theorem_fails_exactly_when_its_half_step_lowers_the_cost(start, data):
    rows, modes = start
    labels = [data.draw(st.integers(0, len(modes) - 1)) for _ in rows]
    plain = Plain()
    cost = plain.cost(rows, labels, modes)
    cost_after_half_step = {
        "THM1": plain.cost(rows, plain.assign(rows, modes), modes),
        "THM2": plain.cost(rows, labels, plain.update(rows, labels, modes)),
    }
    expected = [clause for clause, new_cost in cost_after_half_step.items() if new_cost < cost]
    assert violated_clauses(verify(rows, labels, dict(enumerate(modes)), cost)) == expected


def test_a_misplaced_row_is_reported_once_with_one_nearer_mode():
    verdict = verify(table("aaa aaa bbb bbb aab"), [0, 0, 2, 2, 2], table("aaa abb bbb"))
    assert messages(verdict) == [
        "THM1: row 4 is in cluster 2 at distance 2, but mode 0 is at distance 1"
    ]


def test_a_wrong_value_is_reported_once_with_the_commonest_one():
    verdict = verify(table("xa xb xb xb xc xc"), [0] * 6, table("xa"))
    assert messages(verdict) == [
        "THM2: mode 0 has 'a' on attribute 1, held by 1 of its rows, but 'b' is held by 3"
    ]


def test_further_wrong_values_are_counted():
    (message,) = messages(verify(table("aaa"), [0], table("bba")))
    assert message.endswith("held by 1 (and 1 more)")
