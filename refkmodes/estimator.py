"""`KModes`: `cluster` in the shape of a scikit-learn estimator, without importing scikit-learn."""

import sys
from collections.abc import Mapping, Sequence
from typing import Any, Literal, TypeVar

from refkmodes.clustering import cluster
from refkmodes.errors import InputError, brief
from refkmodes.options import MAX_SEED, whole
from refkmodes.paper.ties import DEFAULT_TIES, Ties
from refkmodes.result import Result, classify
from refkmodes.tables import Rows

_Self = TypeVar("_Self", bound="KModes")
_PARAMETERS = ("n_clusters", "init", "n_init", "max_iter", "random_state", "ties")


class KModes:
    """k-modes with farthest-point seeding. The parameters are those of `cluster`.

    `random_state=None` means seed 0, so a fit always repeats. `n_init` counts only for "bfph"
    and "random", so a grid may cross it with any `init`. Labels and centroids are numpy arrays
    where the input is an array or a frame and numpy is loaded, and lists otherwise.
    """

    _estimator_type = "clusterer"

    labels_: Sequence[int]
    cluster_centroids_: Sequence[Sequence[Any]]
    cost_: int
    n_iter_: int
    n_features_in_: int
    result_: Result[Any]

    def __init__(
        self,
        n_clusters: int = 8,
        *,
        init: Literal["nfph", "bfph", "random"] | Rows[Any] = "nfph",
        n_init: int = 1,
        max_iter: int | None = None,
        random_state: int | None = None,
        ties: Ties = DEFAULT_TIES,
    ) -> None:
        self.n_clusters = n_clusters
        self.init = init
        self.n_init = n_init
        self.max_iter = max_iter
        self.random_state = random_state
        self.ties = ties

    def fit(self: _Self, X: Rows[Any], y: object = None) -> _Self:
        """Cluster X. `y` is ignored."""
        n_init = whole("n_init", self.n_init, 1)
        seed = 0 if self.random_state is None else self.random_state
        self.result_ = result = cluster(
            X,
            whole("n_clusters", self.n_clusters, 1),
            self.init,
            seed=whole("random_state", seed, 0, MAX_SEED),
            restarts=n_init if isinstance(self.init, str) and self.init != "nfph" else 1,
            max_iter=self.max_iter,
            ties=self.ties,
        )
        self.labels_ = _like(X, result.labels, int)
        self.cluster_centroids_ = _like(X, result.modes, object)
        self.cost_ = result.cost
        self.n_iter_ = result.iterations
        self.n_features_in_ = len(result.modes[0])
        return self

    def predict(self, X: Rows[Any] | Sequence[Any] | Mapping[Any, Any]) -> Sequence[int]:
        """The cluster of a nearest mode for each row."""
        return _like(X, self._fitted().predict(X), int)

    def fit_predict(self, X: Rows[Any], y: object = None) -> Sequence[int]:
        return self.fit(X).labels_

    def score(self, X: Rows[Any], y: object = None) -> int:
        """Minus the cost of X under the fitted modes, since a search takes higher as better."""
        result = self._fitted()
        return -classify(X, result.modes, result.columns, result.ties)[1]

    def get_params(self, deep: bool = True) -> dict[str, Any]:
        return {name: getattr(self, name) for name in _PARAMETERS}

    def set_params(self: _Self, **params: Any) -> _Self:
        for name in params:
            if name not in _PARAMETERS:
                raise InputError(
                    f"KModes has no parameter {name!r}. It has {', '.join(_PARAMETERS)}."
                )
        vars(self).update(params)
        return self

    def __repr__(self) -> str:
        defaults = KModes().get_params()
        shown = {name: brief(value) for name, value in self.get_params().items()}
        changed = [f"{name}={v}" for name, v in shown.items() if v != brief(defaults[name])]
        return f"{type(self).__name__}({', '.join(changed)})"

    def __sklearn_tags__(self) -> Any:
        # Only scikit-learn calls this, so it is loaded already.
        utils = sys.modules["sklearn.utils"]
        return utils.Tags(
            estimator_type="clusterer",
            target_tags=utils.TargetTags(required=False),
            input_tags=utils.InputTags(categorical=True, string=True, allow_nan=True),
        )

    def _fitted(self) -> Result[Any]:
        if not hasattr(self, "result_"):
            raise InputError("This KModes is not fitted yet. Call fit first.")
        return self.result_


def _like(X: object, values: Sequence[Any], dtype: type) -> Sequence[Any]:
    """An array for an array: with a list, `X[labels_ == 0]` would silently select nothing."""
    numpy = sys.modules.get("numpy")
    if numpy is None or not hasattr(X, "shape"):
        return values
    array: Sequence[Any] = numpy.array(values, dtype=dtype)
    return array
