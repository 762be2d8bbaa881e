import pickle
from dataclasses import replace

import kmodes.kmodes
import numpy as np
import pandas as pd
import polars as pl
import pytest
from kmodes.util.dissim import matching_dissim
from sklearn import config_context
from sklearn.base import clone
from sklearn.impute import SimpleImputer
from sklearn.model_selection import GridSearchCV
from sklearn.pipeline import Pipeline
from sklearn.preprocessing import OneHotEncoder, OrdinalEncoder
from sklearn.utils.estimator_checks import check_estimator

from refkmodes import InputError, KModes, Ties, cluster
from refkmodes.oracle.cases.recipes import planted
from tests.examples import ROOT, WORKED, WORKED_RESULT, table

LABELS = WORKED_RESULT["labels"]
FRAME = pd.DataFrame(WORKED, columns=list("pqrs"))
DISTANCES = [[2, 1], [1, 2], [3, 0], [0, 3], [3, 1], [1, 4]]  # from the spec's table


def test_a_fit_has_the_familiar_attributes():
    model = KModes(n_clusters=2).fit(WORKED)
    assert model.labels_ == LABELS
    assert model.cluster_centroids_ == WORKED_RESULT["modes"]
    assert model.cost_ == 4
    assert model.n_iter_ == 2
    assert model.n_features_in_ == 4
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
        (lambda: KModes(2, cat_dissim=max).fit(WORKED), "Eq. 4.*leave cat_dissim out"),
        (lambda: KModes(2).fit(WORKED, sample_weight=[1] * 6), "Eq. 1.*repeat each row"),
        (lambda: KModes(2).fit(WORKED, None, [1] * 6), "Eq. 1"),
        (lambda: KModes(2).fit_predict(WORKED, sample_weight=[1] * 6), "Eq. 1"),
        (lambda: KModes(2).fit(OneHotEncoder().fit_transform(WORKED)), "sparse_output=False"),
        (lambda: KModes(2).fit(WORKED).predict(table("ab")), "X has 2 features"),
        (lambda: KModes(2).set_output(transform="csv"), "transform must be"),
    ],
)
def test_errors_use_the_estimators_own_parameter_names(call, message):
    with pytest.raises(InputError, match=message):
        call()


def test_a_call_pasted_from_kmodes_works(capsys):
    rows = np.array(planted(60, 6, 3, 4, 30, 0))
    model = KModes(n_clusters=3, init="Huang", n_init=5, verbose=1, n_jobs=-1, random_state=2)
    assert list(model.fit_predict(rows)) == cluster(rows, 3, "huang", 2, restarts=5).labels
    assert "run 5 of 5, iteration 0, cost " in capsys.readouterr().out
    assert KModes(3, init="Cao", n_init=10, swaps=4).fit(rows).result_ == cluster(
        rows, 3, "cao", swaps=4
    )
    assert capsys.readouterr().out == ""


@pytest.mark.parametrize("source", [np.random.RandomState, np.random.default_rng])
def test_a_numpy_generator_fixes_the_draws(source):
    def seeds(state):
        return KModes(5, init="random", random_state=state).fit(rows).result_.seeds

    rows, state = planted(60, 6, 3, 4, 30, 0), source(1)
    assert seeds(state) == seeds(source(1)) != seeds(state)


def test_epoch_costs_are_those_after_each_assignment():
    assert KModes(2).fit(WORKED).epoch_costs_ == [6, 5, 4]


def test_transform_gives_the_distance_to_every_mode():
    assert KModes(2).fit(FRAME).transform(FRAME[list("srqp")]).tolist() == DISTANCES
    assert KModes(2).fit_transform(iter(WORKED)) == DISTANCES


def test_feature_names_are_those_of_the_last_fit():
    model = KModes(2).fit(FRAME)
    assert list(model.feature_names_in_) == list("pqrs")
    assert not hasattr(model.fit(WORKED), "feature_names_in_")


def test_a_pipeline_can_ask_for_a_frame():
    pipeline = Pipeline([("code", OrdinalEncoder()), ("modes", KModes(2))])
    framed = pipeline.set_output(transform="pandas").fit_transform(FRAME)
    assert list(framed) == ["kmodes0", "kmodes1"]
    assert framed.to_numpy().tolist() == DISTANCES
    assert list(pipeline.get_feature_names_out()) == ["kmodes0", "kmodes1"]


class TestTheGlobalOutputSetting:
    INDEXED = FRAME.set_axis(range(60, 0, -10))

    def test_a_frame_keeps_the_inputs_index(self):
        pipeline = Pipeline([("code", OrdinalEncoder()), ("modes", KModes(2))])
        with config_context(transform_output="pandas"):
            framed = pipeline.fit_transform(self.INDEXED)
        assert list(framed.index) == list(self.INDEXED.index)
        assert list(framed) == ["kmodes0", "kmodes1"]
        assert framed.to_numpy().tolist() == DISTANCES

    def test_it_may_ask_for_polars(self):
        with config_context(transform_output="polars"):
            framed = KModes(2).fit_transform(WORKED)
        assert framed.equals(pl.DataFrame(DISTANCES, ["kmodes0", "kmodes1"], orient="row"))

    def test_the_estimators_own_setting_comes_first(self):
        model = clone(KModes(2).set_output(transform="default").set_output(transform=None))
        with config_context(transform_output="pandas"):
            assert isinstance(model.fit_transform(self.INDEXED), np.ndarray)

    def test_one_row_of_a_frame_gives_a_frame_of_one_row(self):
        with config_context(transform_output="pandas"):
            framed = KModes(2).fit(self.INDEXED).transform(self.INDEXED.loc[50])
        assert framed.to_numpy().tolist() == [DISTANCES[1]]

    def test_an_unknown_library_is_refused(self):
        with config_context(transform_output="csv"), pytest.raises(InputError, match="'csv'"):
            KModes(2).fit_transform(WORKED)


def test_positional_arguments_mean_what_they_do_in_kmodes():
    arguments = (2, 100, matching_dissim, "Huang", 3, 0, 7, 1)
    expected = kmodes.kmodes.KModes(*arguments).get_params()
    model = KModes(*arguments).fit(WORKED)
    assert {name: model.get_params()[name] for name in expected} == expected


@pytest.mark.filterwarnings("error")
class TestCategorical:
    @pytest.mark.parametrize(
        "categorical",
        [
            [0, 1, 2, 3],
            range(4),
            np.arange(4),
            {0, 1, 2, -1},
            FRAME.columns,
            np.full(4, True),
            None,
        ],
    )
    def test_listing_every_column_changes_nothing(self, categorical):
        model = KModes(2)
        assert model.fit_predict(FRAME, categorical=categorical).tolist() == LABELS
        assert model.predict(FRAME, categorical=categorical).tolist() == LABELS
        assert model.fit_transform(FRAME, categorical=categorical).tolist() == DISTANCES

    @pytest.mark.parametrize(
        ("categorical", "left_out"),
        [
            ([0, 1, 3], "column 'r'"),
            ([True, True, False, True], "column 'r'"),
            (0, "the columns 'q', 'r', 's'"),
            ("q", "the columns 'p', 'r', 's'"),
        ],
    )
    def test_leaving_a_column_out_warns_and_points_to_binning(self, categorical, left_out):
        with pytest.warns(
            UserWarning, match=f"leaves out {left_out}, .* a category.* Bin"
        ) as caught:
            labels = KModes(2).fit_predict(FRAME, categorical=categorical)
        assert labels.tolist() == LABELS
        assert caught[0].filename == __file__

    def test_a_numpy_integer_may_name_a_column(self):
        frame = FRAME.set_axis([2021, 2022, 2023, 2024], axis="columns")
        numpy_names = list(frame.columns.to_numpy())
        assert KModes(2).fit_predict(frame, categorical=numpy_names).tolist() == LABELS

    @pytest.mark.parametrize("categorical", [[4], ["t"], [0.5]])
    def test_a_column_that_does_not_exist_is_refused(self, categorical):
        with pytest.raises(InputError, match="neither a column's name nor an index from 0 to 3"):
            KModes(2).fit(FRAME, categorical=categorical)


def test_an_unknown_keyword_is_a_type_error_as_for_any_function():
    with pytest.raises(TypeError, match="unexpected keyword argument 'weights'"):
        KModes(2).fit(WORKED, weights=[1] * 6)


EXPECTED_FAILURES = {
    "check_complex_data": "complex numbers are categories like any other value",
    "check_fit2d_predict1d": "predict takes one row alone",
    "check_parameters_default_constructible": "the default of ties is a Ties, not a plain type",
}


@pytest.mark.filterwarnings("ignore")
def test_scikit_learns_own_checks_pass_but_for_these():
    results = check_estimator(KModes(2), on_fail=None, on_skip=None)
    assert {r["check_name"] for r in results if r["status"] == "failed"} == set(EXPECTED_FAILURES)


class TestWhatTheFirstReleasePickled:
    """The file is the worked example, with the columns p, q, r and s. Never regenerate it."""

    @pytest.fixture
    def stored(self):
        return pickle.loads((ROOT / "tests/stored/version-0.1.0.pickle").read_bytes())

    def test_a_model_predicts_clones_and_refits(self, stored):
        model = stored["model"]
        assert model.predict(FRAME.iloc[:, ::-1]).tolist() == LABELS
        assert model.epoch_costs_ == [6, 5, 4]
        assert model.transform(WORKED)[0] == [2, 1]
        assert repr(model) == repr(clone(model)) == "KModes(n_clusters=2)"
        assert model.fit(WORKED).labels_ == clone(model).fit(WORKED).labels_ == LABELS
        assert stored["unfitted"].fit(WORKED).result_ == cluster(WORKED, 2, "bfph", 4, restarts=3)

    def test_a_result_keeps_every_field(self, stored, recwarn):
        result = stored["result"]
        assert result == cluster(FRAME, 2, trace=True)
        assert replace(result, cost=0).predict(table("aabb")) == [1]
        assert len(recwarn) == 0
        with pytest.warns(UserWarning, match="No value of column 'p'"):
            result.predict([[0, "a", "a", "a"]])
