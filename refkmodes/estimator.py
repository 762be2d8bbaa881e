"""`KModes`: `cluster` in the shape of a scikit-learn estimator, without importing scikit-learn."""

from __future__ import annotations

import sys
from collections.abc import Sequence
from typing import Any, Protocol, TypeVar

from refkmodes._input.annotations import RowOrRows, Rows
from refkmodes._input.names import describe_columns, find_listed_columns
from refkmodes._input.options import (
    MAX_SEED,
    RANDOMIZED_METHODS,
    check_flag,
    check_integer,
    seeding_method,
)
from refkmodes._input.outputs import (
    is_array_or_frame,
    modes_to_array_if_wanted,
    to_array_if_wanted,
    to_frame,
)
from refkmodes._input.tables import Table, as_new_rows, as_nonempty_table, as_table
from refkmodes._input.vectors import as_list, is_ordered_iterable
from refkmodes._run.engines import EngineName
from refkmodes._run.prediction import NewRows
from refkmodes._run.progress import ignore_progress
from refkmodes._run.settings import Settings
from refkmodes.clustering import build_problem
from refkmodes.errors import InputError, short_repr, warn
from refkmodes.paper.ties import DEFAULT_TIES, Ties
from refkmodes.result import Result, build_result, prepare_new_rows

_Self = TypeVar("_Self", bound="KModes")
_PARAMETERS = (
    "n_clusters",
    "init",
    "n_init",
    "max_iter",
    "random_state",
    "ties",
    "swaps",
    "engine",
    "verbose",
    "n_jobs",
    "cat_dissim",
)
_SEED_BYTES = 8  # a random seed has 64 bits


class _NumpyRandom(Protocol):
    """numpy's RandomState or Generator."""

    def bytes(self, length: int, /) -> bytes:
        """Return this many random bytes."""


class _Matrix(list[list[int]]):
    """A list of rows with a `shape`, which scikit-learn expects of a transformer's output."""

    @property
    def shape(self) -> tuple[int, int]:
        """The numbers of rows and of columns."""
        column_count = len(self[0]) if self else 0
        return len(self), column_count


class KModes:
    """k-modes clustering with farthest-point seeding, as a scikit-learn estimator.

    It works with `pickle`, `clone`, `Pipeline` and `GridSearchCV`, and takes the arguments of the
    kmodes package's `KModes`. Results are numpy arrays if the input is an array or a data frame
    and numpy is loaded, and lists otherwise.

    Args:
        n_clusters: The number of clusters, from 1 to the number of distinct rows.
        max_iter: The maximum number of iterations. The default, None, runs until the labels
            stop changing.
        cat_dissim: None, or the kmodes package's `matching_dissim`. The distance is always the
            number of differing columns.
        init: "nfph", "bfph", "random", "cao" or "huang", in any letter case, or a table of
            starting modes in the data's own values. `help(cluster)` describes the methods.
        n_init: How many times to run "bfph", "random" or "huang", keeping the lowest cost. The
            other methods draw nothing at random, and run once.
        verbose: If not 0, `fit` prints each seed and iteration.
        random_state: The random seed, or one of numpy's generators to draw it from. None means
            0, so a fit always repeats.
        n_jobs: Ignored.
        ties: The rules for breaking ties, which the paper leaves open.
        swaps: How many times to replace a mode by a random row and run again, keeping the outcome
            if its cost is lower.
        engine: "paper", "bitwise" or "auto". All give the same result, and "auto" is quickest.

    Attributes:
        labels_: The cluster of each fitted row.
        cluster_centroids_: The modes, with one row for each cluster and one column for each
            column of the data. As an array, it has the input's dtype if all columns share one.
        cost_: The number of cells that differ from the mode of their row's cluster.
        epoch_costs_: The cost after the opening assignment, and after each iteration.
        n_iter_: The number of iterations.
        n_features_in_: The number of columns.
        feature_names_in_: The names of the columns, if they have names and all are text.
        result_: The whole `Result`, as `cluster` would return it.

    Raises:
        InputError: From `fit`, if a parameter is invalid. The constructor checks nothing.

    Example:
        >>> from refkmodes import KModes
        >>> rows = [["tea", "cash"], ["tea", "cash"], ["cola", "card"], ["juice", "card"]]
        >>> model = KModes(n_clusters=2).fit(rows)
        >>> model.labels_
        [0, 0, 1, 1]
        >>> model.cluster_centroids_
        [('tea', 'cash'), ('juice', 'card')]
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
        max_iter: int | None = None,
        cat_dissim: object = None,
        init: str | Rows[Any] = "nfph",
        n_init: int = 1,
        verbose: int = 0,
        random_state: int | _NumpyRandom | None = None,
        n_jobs: int | None = None,
        *,
        ties: Ties = DEFAULT_TIES,
        swaps: int = 0,
        engine: EngineName = "auto",
    ) -> None:
        """Store the parameters unchanged, as scikit-learn requires. `fit` checks them.

        The docstring of the class describes each one. `cat_dissim` and `n_jobs` exist only for code
        that was written for the kmodes package.
        """
        self.n_clusters = n_clusters
        self.max_iter = max_iter
        self.cat_dissim = cat_dissim
        self.init = init
        self.n_init = n_init
        self.verbose = verbose
        self.random_state = random_state
        self.n_jobs = n_jobs
        self.ties = ties
        self.swaps = swaps
        self.engine = engine

    def fit(
        self: _Self,
        X: Rows[Any],
        y: object = None,
        *more: object,
        categorical: object = None,
        **options: object,
    ) -> _Self:
        """Cluster the rows of X.

        Args:
            X: The table, in any form that `cluster` takes.
            y: Ignored.
            *more: Only None is accepted. The kmodes package takes row weights here.
            categorical: The indexes or names of the categorical columns, as the kmodes package
                takes them. Every column is a category anyway, so leaving one out only warns.
            **options: Only `sample_weight=None` is accepted.

        Returns:
            This estimator, fitted.

        Raises:
            InputError: If the table or a parameter is invalid, or if weights are given.

        Example:
            >>> from refkmodes import KModes
            >>> KModes(1).fit([["tea"], ["tea"], ["cola"]]).cost_
            1
        """
        _refuse_extra_arguments(more, options)
        _refuse_custom_distance(self.cat_dissim)
        k = check_integer("n_clusters", self.n_clusters, minimum=1)
        settings = self._build_settings()
        table = as_nonempty_table(X)
        if categorical is not None:
            _warn_of_unlisted_columns(categorical, table)
        problem = build_problem(table, k, self.init, self.engine)
        report_progress = print if check_flag("verbose", self.verbose) else ignore_progress
        result = build_result(problem.run(k, settings, report_progress=report_progress))
        report_progress(f"lowest cost {result.cost}")

        self.result_ = result
        self.labels_ = to_array_if_wanted(result.labels, dtype=int, source=X)
        self.cluster_centroids_ = modes_to_array_if_wanted(
            result.modes, source=X, source_columns=table.native_columns
        )
        self.cost_ = result.cost
        self.n_iter_ = result.iterations
        self.n_features_in_ = len(result.modes[0])
        return self

    @property
    def epoch_costs_(self) -> list[int]:
        """The cost after the opening assignment, and after each iteration."""
        return self.result_.costs[::2]  # the costs in between are those after the updates

    @property
    def feature_names_in_(self) -> Sequence[str]:
        """The names of the fitted columns. As in scikit-learn, it exists only if all are text."""
        text_names = [name for name in self.result_.columns or [] if isinstance(name, str)]
        if len(text_names) < self.n_features_in_:
            raise AttributeError("The data that was fitted has no feature names.")
        return to_array_if_wanted(text_names, dtype=object, source=self.labels_)

    def predict(self, X: RowOrRows, *, categorical: object = None) -> Sequence[int]:
        """Assign new rows to the fitted clusters. A value that is new matches no mode.

        Args:
            X: A table, or one row alone. Columns are matched by name if both this and the fitted
                table have names, and otherwise by position.
            categorical: Ignored. The kmodes package takes it here too.

        Returns:
            For each row, the label of a nearest mode.

        Raises:
            InputError: If the estimator is not fitted, or X lacks the fitted columns.

        Example:
            >>> from refkmodes import KModes
            >>> model = KModes(2).fit([["tea", "cash"], ["tea", "cash"], ["cola", "card"]])
            >>> model.predict([["cola", "voucher"], ["tea", "cash"]])
            [1, 0]
        """
        labels = self._read_new_rows(X).labels(self.result_.ties)
        return to_array_if_wanted(labels, dtype=int, source=X)

    def transform(self, X: RowOrRows) -> Sequence[Sequence[int]]:
        """Compute the distance from each row to every mode.

        Args:
            X: A table or one row, as for `predict`.

        Returns:
            One row of `n_clusters` distances for each row of X. It is a data frame if
            `set_output` or scikit-learn's `transform_output` setting asks for one. Otherwise it
            is a numpy array if X is an array or a frame and numpy is loaded, or else a list.

        Raises:
            InputError: If the estimator is not fitted, or X lacks the fitted columns.

        Example:
            >>> from refkmodes import KModes
            >>> model = KModes(2).fit([["tea", "cash"], ["tea", "cash"], ["cola", "card"]])
            >>> model.transform([["tea", "cash"], ["tea", "card"]])
            [[0, 2], [1, 1]]
        """
        distances = self._read_new_rows(X).distances()
        library = self._output_library()
        if library == "default":  # no data frame was asked for
            list_with_shape = _Matrix(distances)  # scikit-learn expects even a list to have `shape`
            return to_array_if_wanted(list_with_shape, dtype=int, source=X)
        names = self._output_names()
        frame: Sequence[Sequence[int]] = to_frame(distances, names, library=library, source=X)
        return frame

    def fit_predict(self, X: Rows[Any], y: object = None, **options: object) -> Sequence[int]:
        """Cluster the rows of X, and return their labels.

        Args:
            X: The table, in any form that `cluster` takes.
            y: Ignored.
            **options: Passed on to `fit`.

        Returns:
            The cluster of each row, which is also stored as `labels_`.

        Raises:
            InputError: If the table or a parameter is invalid.

        Example:
            >>> from refkmodes import KModes
            >>> KModes(2).fit_predict([["tea"], ["tea"], ["cola"]])
            [0, 0, 1]
        """
        return self.fit(X, **options).labels_

    def fit_transform(
        self, X: Rows[Any], y: object = None, **options: object
    ) -> Sequence[Sequence[int]]:
        """Cluster the rows of X, and return the distance from each to every mode.

        Args:
            X: The table, in any form that `cluster` takes.
            y: Ignored.
            **options: Passed on to `fit`.

        Returns:
            The distances, as `transform` gives them.

        Raises:
            InputError: If the table or a parameter is invalid.

        Example:
            >>> from refkmodes import KModes
            >>> KModes(2).fit_transform([["tea"], ["tea"], ["cola"]])
            [[0, 1], [0, 1], [1, 0]]
        """
        if not is_array_or_frame(X):
            X = as_table(X)  # a generator can be read only once
        return self.fit(X, **options).transform(X)

    def score(self, X: Rows[Any], y: object = None) -> int:
        """Rate how well the fitted modes suit X. Higher is better, as a grid search expects.

        Args:
            X: A table, as for `predict`.
            y: Ignored.

        Returns:
            Minus the sum of each row's distance to its nearest mode.

        Raises:
            InputError: If the estimator is not fitted, or X lacks the fitted columns.

        Example:
            >>> from refkmodes import KModes
            >>> rows = [["tea"], ["tea"], ["cola"]]
            >>> KModes(1).fit(rows).score(rows)
            -1
        """
        return -sum(self._read_new_rows(X).nearest_distances())

    def get_feature_names_out(self, input_features: object = None) -> Sequence[str]:
        """Name the columns that `transform` returns.

        Args:
            input_features: Ignored.

        Returns:
            One name for each cluster.

        Raises:
            InputError: If the estimator is not fitted.

        Example:
            >>> from refkmodes import KModes
            >>> KModes(2).fit([["tea"], ["cola"]]).get_feature_names_out()
            ['kmodes0', 'kmodes1']
        """
        names = self._output_names()  # this raises the error if there has been no fit
        # Like `labels_`, the names are an array if the fitted table was an array or a frame.
        return to_array_if_wanted(names, dtype=object, source=self.labels_)

    def set_output(self: _Self, *, transform: str | None = None) -> _Self:
        """Choose what `transform` returns, overriding scikit-learn's `transform_output` setting.

        Args:
            transform: "pandas" or "polars" for a data frame, "default" for an array or a list,
                or None to change nothing.

        Returns:
            This estimator.

        Raises:
            InputError: If `transform` is anything else.

        Example:
            >>> from refkmodes import KModes
            >>> model = KModes(2).set_output(transform="pandas")
            >>> model.fit_transform([["tea"], ["cola"]])
               kmodes0  kmodes1
            0        0        1
            1        1        0
        """
        if transform is not None:
            _check_output_library("transform", transform)
            self._sklearn_output_config = {"transform": transform}  # `clone` copies this name
        return self

    def get_params(self, deep: bool = True) -> dict[str, Any]:
        """Get the parameters of this estimator.

        Args:
            deep: Ignored, since no parameter is itself an estimator.

        Returns:
            A dict of the constructor's arguments.

        Example:
            >>> from refkmodes import KModes
            >>> KModes(3).get_params()["n_clusters"]
            3
        """
        return {name: getattr(self, name) for name in _PARAMETERS}

    def set_params(self: _Self, **params: Any) -> _Self:
        """Change parameters of this estimator. They take effect at the next `fit`.

        Args:
            **params: New values for any of the constructor's arguments.

        Returns:
            This estimator.

        Raises:
            InputError: If a name is not one of the constructor's arguments.

        Example:
            >>> from refkmodes import KModes
            >>> KModes(3).set_params(init="cao")
            KModes(n_clusters=3, init='cao')
        """
        for name in params:
            if name not in _PARAMETERS:
                raise InputError(
                    f"KModes has no parameter {name!r}. It has {', '.join(_PARAMETERS)}."
                )
        vars(self).update(params)
        return self

    def __repr__(self) -> str:
        """Return the constructor call, with only the parameters that differ from their defaults."""
        defaults = KModes().get_params()
        arguments = []
        for name, value in self.get_params().items():
            # The texts are compared because `!=` on an array of starting modes gives no bool.
            if short_repr(value) != short_repr(defaults[name]):
                arguments.append(f"{name}={short_repr(value)}")
        return f"{type(self).__name__}({', '.join(arguments)})"

    def __sklearn_tags__(self) -> Any:
        """Tell scikit-learn that this is a clusterer, which takes text and missing values."""
        utils = sys.modules["sklearn.utils"]  # only scikit-learn calls this, so it is loaded
        return utils.Tags(
            estimator_type="clusterer",
            target_tags=utils.TargetTags(required=False),  # `fit` needs no y
            # `transform` gives integer distances, whatever the dtype of its input.
            transformer_tags=utils.TransformerTags(preserves_dtype=[]),
            input_tags=utils.InputTags(categorical=True, string=True, allow_nan=True),
        )

    def _build_settings(self) -> Settings:
        """Translate the estimator's parameters into the settings of a run.

        A seeding method that is not random runs once, whatever `n_init` is. That is no error, so
        that a grid search may try every `n_init` with every `init`.
        """
        n_init = check_integer("n_init", self.n_init, minimum=1)
        method = seeding_method(self.init)
        return Settings(
            init=method,
            seed=_random_seed_from(self.random_state),
            restarts=n_init if method in RANDOMIZED_METHODS else 1,
            max_iter=self.max_iter,
            ties=self.ties,
            swaps=self.swaps,
        )

    def _read_new_rows(self, X: RowOrRows) -> NewRows:
        """Read X, a table or one row alone, for comparison with the fitted modes.

        Unless both X and the fitted table have column names, their columns match by position.
        A different number of columns then raises InputError, if X has any rows.
        """
        result = self._fitted_result()
        table = as_new_rows(X, self.n_features_in_)
        matches_by_position = table.column_names is None or result.columns is None
        has_wrong_width = table.row_count > 0 and table.column_count != self.n_features_in_
        if matches_by_position and has_wrong_width:
            raise InputError(  # in the words that scikit-learn's users and checks know
                f"X has {table.column_count} features, but {type(self).__name__} is expecting "
                f"{self.n_features_in_} features as input."
            )
        return prepare_new_rows(result, table, self.engine)

    def _output_library(self) -> str:
        """Return "pandas" or "polars" if `transform` should give a frame, or else "default".

        This estimator's own `set_output` comes first, and then scikit-learn's global setting.
        """
        own_config: dict[str, str] = getattr(self, "_sklearn_output_config", {})
        if "transform" in own_config:
            return own_config["transform"]
        sklearn = sys.modules.get("sklearn")
        if sklearn is None:
            return "default"
        library: str = sklearn.get_config().get("transform_output", "default")
        _check_output_library("scikit-learn's transform_output", library)
        return library

    def _output_names(self) -> list[str]:
        """Return the names of the columns of `transform`: "kmodes0", "kmodes1" and so on."""
        prefix = type(self).__name__.lower()
        k = len(self._fitted_result().modes)
        return [f"{prefix}{label}" for label in range(k)]

    def _fitted_result(self) -> Result[Any]:
        """Return the result of the last fit, or raise InputError if there has been none."""
        if not hasattr(self, "result_"):
            raise _build_not_fitted_error("This KModes is not fitted yet. Call fit first.")
        return self.result_


def _check_output_library(option_name: str, library: object) -> None:
    """Raise InputError unless `library` names a kind of output that `transform` can give."""
    if not isinstance(library, str) or library not in ("default", "pandas", "polars"):
        raise InputError(
            f"{option_name} must be 'default', 'pandas' or 'polars', not {short_repr(library)}."
        )


def _refuse_extra_arguments(positional: Sequence[object], keywords: dict[str, object]) -> None:
    """Raise an error if the extra `*args` and `**kwargs` of `fit` ask for anything.

    The kmodes package takes row weights by position or as `sample_weight`. So each of those raises
    InputError, unless it is None. Any other keyword raises TypeError, as Python would.
    """
    weight_arguments = [*positional, keywords.get("sample_weight")]
    if any(weights is not None for weights in weight_arguments):
        raise InputError(
            "sample_weight is not supported: refkmodes keeps to the paper's Eq. 1, in which "
            "every row counts once. For whole-number weights, repeat each row that often."
        )
    for name in keywords:
        if name != "sample_weight":
            raise TypeError(f"fit() got an unexpected keyword argument {name!r}")


def _refuse_custom_distance(cat_dissim: object) -> None:
    """Raise InputError unless `cat_dissim` is None or the kmodes package's default distance."""
    kmodes_distances = sys.modules.get("kmodes.util.dissim")  # None unless the caller loaded it
    simple_matching = getattr(kmodes_distances, "matching_dissim", None)
    if cat_dissim is not None and cat_dissim is not simple_matching:
        raise InputError(
            "cat_dissim is not supported: refkmodes keeps to the paper's Eq. 4, simple "
            "matching. For that, leave cat_dissim out. To give a column more weight, repeat "
            "it; for another measure, use the kmodes package."
        )


def _warn_of_unlisted_columns(categorical: object, table: Table) -> None:
    """Warn if `categorical`, one column or a list of them, leaves out any column of the table.

    A caller who leaves one out expects it to be treated as numeric, which k-modes never does.
    """
    is_list = is_ordered_iterable(categorical) or isinstance(categorical, set | frozenset)
    entries = as_list(categorical) if is_list else [categorical]
    listed = find_listed_columns("categorical", entries, table.column_names, table.column_count)
    left_out = [index for index in range(table.column_count) if index not in listed]
    if left_out:
        warn(
            f"categorical leaves out {describe_columns(left_out, table.column_names)}, but k-modes "
            "treats every column as a category, so 20 is as far from 21 as from 90. Bin numbers "
            "into a few ranges first, with pandas.qcut or the refkmodes command's --bins."
        )


def _random_seed_from(random_state: Any) -> int:
    """Return the random seed for a `random_state`: None, an integer or a numpy generator."""
    if random_state is None:
        return 0
    is_numpy_generator = callable(getattr(random_state, "bytes", None))
    if is_numpy_generator:
        return int.from_bytes(random_state.bytes(_SEED_BYTES), "little")
    return check_integer("random_state", random_state, minimum=0, maximum=MAX_SEED)


def _build_not_fitted_error(message: str) -> InputError:
    """Return an error that is both an InputError and scikit-learn's NotFittedError.

    scikit-learn is optional, so the class is built at each call. If scikit-learn is not loaded,
    the second base class is ValueError, which an InputError is anyway.
    """
    sklearn_exceptions = sys.modules.get("sklearn.exceptions")  # None unless the caller loaded it
    sklearn_error: Any = getattr(sklearn_exceptions, "NotFittedError", ValueError)

    class NotFittedError(InputError, sklearn_error):  # type: ignore[misc]
        def __reduce__(self) -> tuple[type, tuple[Any, ...]]:
            """Pickle as a plain InputError, since a local class cannot be pickled."""
            return InputError, self.args

    NotFittedError.__qualname__ = "NotFittedError"  # so that a traceback omits "<locals>"
    return NotFittedError(message)
