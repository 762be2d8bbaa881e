"""The labels must put every row in one cluster, however the clusters are numbered."""

import pandas as pd
import pytest

from refkmodes import verify
from tests.examples import table
from tests.oracle.verification.worked import (
    LABELS,
    MODES,
    assert_only_violation,
    messages,
    verify_worked,
    violated_clauses,
)


@pytest.mark.parametrize(
    ("changes", "evidence"),
    [
        ({"labels": LABELS[1:]}, "5 labels for 6 rows"),
        ({"labels": [None, *LABELS[1:]]}, "row 0 has the label None, which is no cluster"),
        ({"labels": [0.5, *LABELS[1:]]}, "row 0 has the label 0.5, which is not one cluster"),
        (
            {"labels": [[0, 1]] * 6},
            "row 0 has the label [0, 1], which is not one cluster (and 5 more)",
        ),
        ({"labels": [1, 0, 1, 0, 1, 2]}, "row 5 is in cluster 2, which has no mode among the 2"),
        ({"labels": [0, 0, 0, 0, 0, -1]}, "row 5 is in cluster -1, which has no mode among the 2"),
        (
            {"modes": [None, MODES[1]]},
            "row 1 is in cluster 0, which has no mode among the 1 (and 2 more)",
        ),
        ({"k": 1, "seeds": None}, "2 modes, but k is 1"),
        ({"k": 1, "modes": None, "seeds": None}, "the labels name 2 clusters, but k is 1"),
        ({"k": 7, "seeds": None}, "k is 7, but 6 rows cannot fill so many clusters"),
        (
            {"k": 10**9, "modes": None, "seeds": None},
            "k is 1000000000, but 6 rows cannot fill so many clusters",
        ),
    ],
)
def test_labels_that_are_no_partition_fail_with_evidence(changes, evidence):
    assert_only_violation(changes, f"EQ2: {evidence}")


@pytest.mark.parametrize(
    ("rows", "labels", "modes"),
    [
        ("a a", [1, 1], "a b"),
        ("a a", [1, 1], "b a"),
        ("a b", [0, 2], "a c b"),
        ("a b", [1, 3], "a c b"),
    ],
)
def test_an_empty_cluster_does_not_hide_the_numbering(rows, labels, modes):
    assert messages(verify(table(rows), labels, table(modes), cost=0)) == []


@pytest.mark.parametrize("labels", [[1, 4], [0, 3]])
def test_labels_that_fit_no_numbering_fail(labels):
    assert not verify(table("a b"), labels, table("a c b")).ok


@pytest.mark.parametrize("label", [([],), pd.DataFrame({"cluster": [0, 1]})])
def test_an_unhashable_label_fails_without_a_crash(label):
    verdict = verify_worked(labels=[label, *LABELS[1:]], modes=dict(enumerate(MODES)))
    assert violated_clauses(verdict) == ["EQ2"]
