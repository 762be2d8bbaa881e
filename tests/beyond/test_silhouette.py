import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from sklearn.metrics import silhouette_score

from refkmodes import InputError, silhouette
from refkmodes.oracle.strategies import tables
from tests.examples import table

pytestmark = pytest.mark.clause("SILHOUETTE")


def test_a_worked_silhouette():
    # aa: a = 1, b = 2. ab: a = 1, b = 1. bb is alone. The mean of 1/2, 0 and 0.
    assert silhouette(table("aa ab bb"), ["x", "x", "y"]) == pytest.approx(1 / 6)
    assert silhouette(table("a b"), [0, 1]) == silhouette(table("a a a a"), [0, 0, 1, 1]) == 0


@given(tables(max_rows=40).filter(lambda rows: len(rows) > 4), st.data())
def test_it_equals_scikit_learns_with_the_hamming_metric(rows, data):
    labels = [0, 1, *(data.draw(st.integers(0, 3)) for _ in rows[2:])]
    codes = np.array([list(map(ord, x)) for x in rows])
    expected = silhouette_score(codes, labels, metric="hamming")
    assert silhouette(rows, np.array(labels)) == pytest.approx(expected, abs=1e-12)


@pytest.mark.parametrize(
    ("labels", "message"),
    [([0, 0], "same label"), ([0], "1 label for 2 rows"), (3, "must be a list")],
)
def test_labels_that_make_no_clustering_are_refused(labels, message):
    with pytest.raises(InputError, match=message):
        silhouette(table("a b"), labels)
