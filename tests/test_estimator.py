import pickle

import numpy as np
import pandas as pd
import pytest
from sklearn.base import clone
from sklearn.impute import SimpleImputer
from sklearn.model_selection import GridSearchCV
from sklearn.pipeline import Pipeline
from sklearn.preprocessing import OrdinalEncoder

from refkmodes import InputError, KModes, Ties, cluster
from refkmodes.oracle.cases.recipes import planted
from tests.examples import WORKED, WORKED_RESULT, table

LABELS = WORKED_RESULT["labels"]


def test_a_fit_has_the_familiar_attributes():
    model = KModes(n_clusters=2).fit(WORKED)
    assert (model.labels_, model.cluster_centroids_) == (LABELS, WORKED_RESULT["modes"])
    assert (model.cost_, model.n_iter_, model.n_features_in_) == (4, 2, 4)
    assert model.predict(WORKED) == KModes(2).fit_predict(WORKED) == LABELS
    assert model.score(WORKED) == -4


def test_labels_of_an_array_can_select_its_rows():
    frame = pd.DataFrame(WORKED)
    model = KModes(2).fit(frame)
    assert list(frame[model.labels_ == 0].index) == [1, 3, 5]
    assert KModes(2, init=model.cluster_centroids_).fit(frame).n_iter_ == 1


def test_the_parameters_reach_the_run():
    rows, ties = planted(40, 6, 4, 3, 50, 0), Ties(value="least")
    model = KModes(4, init="random", n_init=3, max_iter=1, random_state=5, ties=ties)
    assert model.fit(rows).result_ == cluster(rows, 4, "random", 5, None, 3, 1, ties)


def test_it_survives_pickle_and_clone():
    model = KModes(2, init=table("baba caab")).fit(WORKED)
    assert pickle.loads(pickle.dumps(model)).predict(WORKED) == LABELS
    copy = clone(model)
    assert copy.get_params() == model.get_params()
    assert not hasattr(copy, "labels_")
    assert repr(copy.set_params(init="bfph")) == "KModes(n_clusters=2, init='bfph')"


def test_it_ends_a_pipeline():
    steps = [("code", OrdinalEncoder()), ("fill", SimpleImputer()), ("modes", KModes(2))]
    pipeline = Pipeline(steps)
    assert list(pipeline.fit_predict(np.array(WORKED))) == LABELS
    assert list(pipeline.predict(np.array(WORKED[:2]))) == LABELS[:2]


@pytest.mark.parametrize("scoring", [None, "adjusted_rand_score"])
def test_a_grid_search_finds_the_three_groups(scoring):
    frame = pd.DataFrame(table("aaa bbb ccc") * 6)
    grid = {"n_clusters": [1, 2, 3], "init": ["nfph", "random"], "n_init": [2]}
    search = GridSearchCV(KModes(), grid, cv=2, scoring=scoring, error_score="raise")
    assert search.fit(frame, [0, 1, 2] * 6).best_params_["n_clusters"] == 3


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: KModes().predict(WORKED), "not fitted"),
        (lambda: KModes().set_params(k=2), "no parameter 'k'"),
        (lambda: KModes(0).fit(WORKED), "n_clusters must be"),
        (lambda: KModes(2, random_state="x").fit(WORKED), "random_state must be"),
    ],
)
def test_misuse_is_told_in_the_estimators_own_names(call, message):
    with pytest.raises(InputError, match=message):
        call()
