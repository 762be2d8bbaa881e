"""Theorem 1 for results that come without modes, where tied values leave the modes open."""

from itertools import product
from statistics import multimode

import pytest
from hypothesis import given
from hypothesis import strategies as st

from refkmodes import verify
from refkmodes.oracle.strategies import tables
from tests.examples import table
from tests.oracle.verification.worked import messages
from tests.plain import Plain, group_rows


def possible_modes(members):
    """Return every mode that consists of commonest values of these rows."""
    return list(product(*map(multimode, zip(*members, strict=True))))


@st.composite
def labelled_tables(draw):
    """Draw (rows, labels), with up to three clusters that are numbered from 0 without a gap."""
    rows = draw(tables(max_rows=6, max_attributes=3))
    drawn = [draw(st.integers(0, 2)) for _ in rows]
    return rows, [sorted(set(drawn)).index(label) for label in drawn]


@pytest.mark.clause("THM1")
@given(labelled_tables())
def test_a_verdict_without_modes_holds_for_every_choice_of_modes(labelled_table):
    rows, labels = labelled_table
    clusters = group_rows(rows, labels, k=max(labels) + 1)
    every_choice = product(*map(possible_modes, clusters))
    outcomes = {verify(rows, labels, dict(enumerate(modes))).ok for modes in every_choice}
    verdict = verify(rows, labels)
    if "THM1" not in verdict.not_checked:
        assert outcomes == {verdict.ok}


@pytest.mark.clause("THM1")
@given(labelled_tables())
def test_theorem_1_passes_exactly_when_no_choice_of_modes_misplaces_a_row(labelled_table):
    rows, labels = labelled_table
    plain = Plain()
    clusters = group_rows(rows, labels, k=max(labels) + 1)
    always_holds = all(
        plain.cost(rows, labels, modes) == plain.cost(rows, plain.assign(rows, modes), modes)
        for modes in product(*map(possible_modes, clusters))
    )
    assert ("THM1" in verify(rows, labels).passed) == always_holds


def test_a_surely_misplaced_row_is_shown_with_both_bounds():
    assert messages(verify(table("a a b b b"), [0, 0, 0, 1, 2])) == [
        "THM1: row 2 is at least 1 from every mode of its cluster 0, "
        "but at most 0 from every mode of cluster 1"
    ]


def test_a_tied_value_can_leave_theorem_1_open():
    verdict = verify(table("c a b a"), [2, 0, 0, 1])
    assert verdict.not_checked["THM1"] == "no modes given, and row 1 depends on a tied value"


def test_a_tied_value_that_no_other_cluster_has_leaves_nothing_open():
    assert verify(table("a b c"), [0, 0, 1]).passed == ["EQ2", "THM1"]


def test_a_sure_fault_outranks_a_doubt():
    assert not verify(table("a b a c c d d"), [0, 0, 1, 2, 2, 2, 3]).ok
