"""A scikit-learn-style estimator is tested without an adapter."""

import pytest
from kmodes.kmodes import KModes as TheirKModes

from refkmodes import KModes, Ties
from refkmodes.oracle import assert_conforms
from refkmodes.oracle.conformance.connect.estimator import Estimator

pytestmark = [pytest.mark.clause("LEVELS"), pytest.mark.usefixtures("few_cases")]


def test_our_estimators_class_is_exact():
    assert assert_conforms(KModes, "exact", cases=30) == [Ties()]


@pytest.mark.no_cover
def test_an_estimator_keeps_its_other_parameters():
    least = Ties(value="least")
    assert assert_conforms(KModes(ties=least), cases=30, inits="cao,bfph") == [least]


def test_an_estimators_cap_is_named():
    with pytest.raises(AssertionError, match="a cap of 1 iteration"):
        assert_conforms(KModes(max_iter=1), cases=30)


@pytest.mark.no_cover
def test_kmodes_is_valid_on_small_tables_but_may_stop_too_soon():
    assert assert_conforms(TheirKModes(), "valid", cases=0, inits="own") == []
    with pytest.raises(AssertionError, match="THM2: mode"):
        assert_conforms(TheirKModes(), "valid", shrink_seconds=0)


@pytest.mark.no_cover
def test_the_online_updates_of_kmodes_are_recognised():
    with pytest.raises(AssertionError, match=r"LOOP: .*\n.* after each row \(online\)"):
        assert_conforms(TheirKModes(), shrink_seconds=0)


def test_an_estimator_that_asserts_on_a_k_of_the_wrong_type_gives_its_own_error():
    class ChecksK:
        def fit(self, rows):
            assert isinstance(self.n_clusters, int), "k must be an integer"

    with pytest.raises(AssertionError, match="k must be an integer"):
        Estimator(ChecksK())([[0, 1], [1, 0]], k="2", init="own")
