"""`KModes`: `cluster` in the shape of a scikit-learn estimator, without importing scikit-learn."""

import sys
from collections.abc import Mapping, Sequence
from importlib import import_module
from typing import Any, Protocol, TypeVar

from refkmodes._input.options import MAX_SEED, RANDOMIZED_METHODS, check_integer, seeding_method
from refkmodes._input.tables import Rows, Table, as_new_rows, as_table
from refkmodes._run.engines import EngineName
from refkmodes._run.problem import ignore_progress
from refkmodes._run.settings import Settings
from refkmodes.clustering import build_problem
from refkmodes.errors import InputError, short_repr
from refkmodes.paper.ties import DEFAULT_TIES, Ties
from refkmodes.result import Result, new_rows

_Self = TypeVar("_Self", bound="KModes")
_PARAMETERS = (
    *("n_clusters", "init", "n_init", "max_iter", "random_state", "ties"),
    *("swaps", "engine", "verbose", "n_jobs", "cat_dissim"),
)
_NewRows = Rows[Any] | Sequence[Any] | Mapping[Any, Any]


class _Generator(Protocol):
    """numpy's RandomState or Generator."""

    def bytes(self, length: int, /) -> bytes: ...


class _Matrix(list[list[int]]):
    """Lists get lists back, but scikit-learn asks a transformer's output for its shape."""

    @property
    def shape(self) -> tuple[int, int]:
        return len(self), len(self[0]) if self else 0


class KModes:
    """k-modes with farthest-point seeding. Most parameters are those of `cluster`.

    `random_state=None` means seed 0, so a fit always repeats. `n_init` counts only where seeds
    are drawn, so a grid may cross it with any `init`. `n_jobs` changes nothing, and `cat_dissim`
    must stay None: they are there for code that was written for the kmodes package. Labels and
    centroids are numpy arrays where the input is an array or a frame and numpy is loaded, and
    lists otherwise.
    """

    _estimator_type = "clusterer"

    # What a model gets that was pickled before it had these parameters.
    swaps: int = 0
    engine: EngineName = "auto"
    verbose: int = 0
    n_jobs: int | None = None
    cat_dissim: object = None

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
        init: str | Rows[Any] = "nfph",
        n_init: int = 1,
        max_iter: int | None = None,
        random_state: int | _Generator | None = None,
        ties: Ties = DEFAULT_TIES,
        swaps: int = 0,
        engine: EngineName = "auto",
        verbose: int = 0,
        n_jobs: int | None = None,
        cat_dissim: object = None,
    ) -> None:
        self.n_clusters = n_clusters
        self.init = init
        self.n_init = n_init
        self.max_iter = max_iter
        self.random_state = random_state
        self.ties = ties
        self.swaps = swaps
        self.engine = engine
        self.verbose = verbose
        self.n_jobs = n_jobs
        self.cat_dissim = cat_dissim

    def fit(self: _Self, X: Rows[Any], y: object = None, *more: object, **options: object) -> _Self:
        """Cluster X. `y` is ignored, and weights are refused."""
        self._keep_to_the_paper(more, options)
        k, n_init = (
            check_integer("n_clusters", self.n_clusters, 1),
            check_integer("n_init", self.n_init, 1),
        )
        method = seeding_method(self.init)
        restarts = n_init if method in RANDOMIZED_METHODS else 1
        settings = Settings(
            method, self._seed(), None, restarts, self.max_iter, self.ties, self.swaps
        )
        problem = build_problem(X, k, self.init, self.engine)
        self.result_ = problem.solve(k, settings, watch=print if self.verbose else ignore_progress)
        if self.verbose:
            print(f"lowest cost {self.result_.cost}")
        self.labels_ = _like(X, self.result_.labels, int)
        self.cluster_centroids_ = _like(X, self.result_.modes, object)
        self.cost_ = self.result_.cost
        self.n_iter_ = self.result_.iterations
        self.n_features_in_ = len(self.result_.modes[0])
        return self

    @property
    def epoch_costs_(self) -> list[int]:
        """The cost after the opening assignment, and after each iteration."""
        return self.result_.costs[::2]

    @property
    def feature_names_in_(self) -> Sequence[str]:
        """As in scikit-learn, only where the columns have names and all of them are text."""
        names = [name for name in self.result_.columns or () if isinstance(name, str)]
        if len(names) < self.n_features_in_:
            raise AttributeError("The data that was fitted has no feature names.")
        return _like(self.labels_, names, object)

    def predict(self, X: _NewRows) -> Sequence[int]:
        """The cluster of a nearest mode for each row."""
        rows = new_rows(self._fitted(), self._table(as_new_rows(X)), self.engine)
        return _like(X, rows.labels(self.result_.ties), int)

    def transform(self, X: _NewRows) -> Sequence[Sequence[int]]:
        """For each row, its distance to every mode."""
        distances = new_rows(self._fitted(), self._table(as_new_rows(X)), self.engine).distances()
        library = getattr(self, "_sklearn_output_config", {}).get("transform", "default")
        if library == "default":
            return _like(X, _Matrix(distances), int)
        columns = {name: [x[l] for x in distances] for l, name in enumerate(self._outputs())}
        source: Any = X
        index = {"index": source.index} if library == "pandas" and hasattr(X, "itertuples") else {}
        frame: Sequence[Sequence[int]] = import_module(library).DataFrame(columns, **index)
        return frame

    def fit_predict(self, X: Rows[Any], y: object = None, **options: object) -> Sequence[int]:
        return self.fit(X, **options).labels_

    def fit_transform(
        self, X: Rows[Any], y: object = None, **options: object
    ) -> Sequence[Sequence[int]]:
        rows = X if hasattr(X, "shape") or hasattr(X, "__array__") else as_table(X)  # read once
        return self.fit(rows, **options).transform(rows)

    def score(self, X: Rows[Any], y: object = None) -> int:
        """Minus the cost of X under the fitted modes, since a search takes higher as better."""
        return -sum(new_rows(self._fitted(), self._table(as_new_rows(X)), self.engine).gaps())

    def get_feature_names_out(self, input_features: object = None) -> Sequence[str]:
        """The names of the columns of `transform`."""
        return _like(getattr(self, "labels_", None), self._outputs(), object)

    def set_output(self: _Self, *, transform: str | None = None) -> _Self:
        """Make `transform` give a "pandas" or "polars" frame, as a pipeline may ask."""
        if transform not in (None, "default", "pandas", "polars"):
            raise InputError(
                f"transform must be 'default', 'pandas' or 'polars', not {short_repr(transform)}."
            )
        if transform is not None:
            self._sklearn_output_config = {"transform": transform}  # `clone` copies this name
        return self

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
        shown = {name: short_repr(value) for name, value in self.get_params().items()}
        changed = [f"{name}={v}" for name, v in shown.items() if v != short_repr(defaults[name])]
        return f"{type(self).__name__}({', '.join(changed)})"

    def __sklearn_tags__(self) -> Any:
        # Only scikit-learn calls this, so it is loaded already.
        utils = sys.modules["sklearn.utils"]
        return utils.Tags(
            estimator_type="clusterer",
            target_tags=utils.TargetTags(required=False),
            transformer_tags=utils.TransformerTags(preserves_dtype=[]),
            input_tags=utils.InputTags(categorical=True, string=True, allow_nan=True),
        )

    def _keep_to_the_paper(self, more: Sequence[object], options: dict[str, object]) -> None:
        if any(weights is not None for weights in (*more, options.pop("sample_weight", None))):
            raise InputError(
                "sample_weight is not supported: refkmodes keeps to the paper's Eq. 1, in which "
                "every row counts once. For whole-number weights, repeat each row that often."
            )
        if options:
            raise TypeError(f"fit() got an unexpected keyword argument {next(iter(options))!r}")
        if self.cat_dissim is not None:
            raise InputError(
                "cat_dissim is not supported: refkmodes keeps to the paper's Eq. 4, simple "
                "matching. For that, leave cat_dissim out. To give a column more weight, repeat "
                "it; for another measure, use the kmodes package."
            )

    def _seed(self) -> int:
        state: Any = 0 if self.random_state is None else self.random_state
        if callable(getattr(state, "bytes", None)):
            return int.from_bytes(state.bytes(8), "little")
        return check_integer("random_state", state, 0, MAX_SEED)

    def _table(self, table: Table) -> Table:
        by_position = table.columns is None or self.result_.columns is None
        if by_position and table.n and len(table.cells) != self.n_features_in_:
            raise InputError(  # in the words that scikit-learn's users and checks know
                f"X has {len(table.cells)} features, but {type(self).__name__} is expecting "
                f"{self.n_features_in_} features as input."
            )
        return table

    def _outputs(self) -> list[str]:
        return [f"{type(self).__name__.lower()}{l}" for l in range(len(self._fitted().modes))]

    def _fitted(self) -> Result[Any]:
        if hasattr(self, "result_"):
            return self.result_
        # Where scikit-learn is loaded, the error is of its kind too.
        theirs = getattr(sys.modules.get("sklearn.exceptions"), "NotFittedError", ValueError)
        error = type("NotFittedError", (InputError, theirs), {"__reduce__": _as_input_error})
        raise error("This KModes is not fitted yet. Call fit first.")


def _as_input_error(error: InputError) -> tuple[type, tuple[Any, ...]]:
    """A class that is made on the spot cannot be pickled, as a parallel search would need."""
    return InputError, error.args


def _like(X: object, values: Sequence[Any], dtype: type) -> Sequence[Any]:
    """An array for an array: with a list, `X[labels_ == 0]` would silently select nothing."""
    numpy = sys.modules.get("numpy")
    if (
        numpy is None
        or isinstance(X, Table)
        or not (hasattr(X, "shape") or hasattr(X, "__array__"))
    ):
        return values
    array: Sequence[Any] = numpy.array(values, dtype=dtype)
    return array
