"""A scikit-learn-style estimator, wrapped as a function that the oracle can call. The function
raises NotImplementedError to skip a test case, and ValueError to refuse its input.

A start, or `init`, is "own" for the estimator's own setting, the name of a seeding method, or k
starting modes.
"""

import sys
from copy import deepcopy
from typing import Any

from refkmodes.errors import InputError
from refkmodes.oracle.cases.case import Message
from refkmodes.oracle.conformance.values import has_unseen_value

# The attributes in which the k-modes packages keep their modes.
_MODE_ATTRIBUTES = (
    "cluster_centroids_",
    "cluster_centers_",
    "cluster_modes_",
    "modes_",
    "decoded_centroids",
)
# A small run with k = 2, for finding out which starts an estimator takes.
_TRIAL_ROWS = [[0, 0], [0, 0], [0, 1], [1, 2], [1, 2], [2, 2]]
_TRIAL_START_MODES = [[0, 1], [1, 2]]
_NO_PARAMETER_FOR_START = "the estimator has no parameter for this start"


def is_estimator(subject: object) -> bool:
    """Return whether this is an estimator or an estimator's class, and not a function."""
    return hasattr(subject, "fit") and (isinstance(subject, type) or not callable(subject))


class Estimator:
    """Fits a fresh copy for each call, with `n_clusters` and `init` set and all else as it is."""

    def __init__(self, estimator: Any) -> None:
        """Take an estimator, or a class that makes one without arguments."""
        try:
            self._template = estimator() if isinstance(estimator, type) else estimator
        except TypeError as error:
            raise InputError(
                f"Pass an instance of {estimator.__name__}, since it needs arguments: {error}"
            ) from None

    def find_inits(self) -> list[str]:
        """Return the starts that the estimator takes, which is found out by trying them.

        It always has its "own" seeding. It may also have the seeding "nfph", and take "given"
        starting modes.
        """
        inits = ["own"]
        nfph_result = self._try_small_fit("nfph")  # None if the estimator raises an error
        # An estimator may ignore an unknown `init`, so it must also report its seed rows.
        if nfph_result is not None and nfph_result["seeds"] is not None:
            inits.append("nfph")
        if self._try_small_fit(_TRIAL_START_MODES) is not None:
            inits.append("given")
        return inits

    def __call__(self, rows: list[Any], k: int, init: Any, first: int | None = None) -> Message:
        """Fit a copy of the estimator, and return its labels, modes, cost and seeds.

        `init` is "own" to keep the estimator's setting, a seeding method's name, or k starting
        modes. `first` is the index of the first seed row. Estimators have no such parameter, so a
        case with `first` is skipped.
        """
        model = deepcopy(self._template)
        model.n_clusters = k
        if first is not None:
            raise NotImplementedError(_NO_PARAMETER_FOR_START)
        if init != "own":
            _set_start(model, init, rows)

        table = _as_array(rows)
        try:
            model.fit(table)
        except Exception as error:
            # scikit-learn's conventions allow these two errors, so they must not fail the test.
            if _is_crash_on_ragged_rows(error, rows) or _is_refusal_of_trivial_run(error, rows, k):
                raise NotImplementedError(str(error)) from error
            raise
        return _read_result(model, table)

    def _try_small_fit(self, init: Any) -> Message | None:
        """Return the result of a small run from this start, or None if the estimator raises."""
        try:
            return self(_TRIAL_ROWS, k=2, init=init)
        except Exception:
            return None


def _set_start(model: Any, init: Any, rows: list[Any]) -> None:
    """Set `model.init` for a fit on `rows`, or skip the case if the model cannot start that way.

    `init` is the name of a seeding, or the starting modes. It is never "own" here.
    """
    if not hasattr(model, "init"):
        raise NotImplementedError(_NO_PARAMETER_FOR_START)
    if isinstance(init, str):
        model.init = init
    elif has_unseen_value(modes=init, rows=rows):
        # Some estimators give each value of a column an integer code. A value that only a starting
        # mode has would shift the codes of the rows' values.
        raise NotImplementedError("an estimator gets no starting value that the rows lack")
    else:
        model.init = _as_array(init)


def _is_crash_on_ragged_rows(error: Exception, rows: list[Any]) -> bool:
    """Return whether the rows are missing or unequal in length, and `error` is no plain refusal."""
    is_refusal = isinstance(error, ValueError | AssertionError)
    return not _is_rectangular(rows) and not is_refusal


def _is_refusal_of_trivial_run(error: Exception, rows: list[Any], k: int) -> bool:
    """Return whether `error` refuses valid input that has just one row, column or cluster."""
    if not isinstance(error, ValueError) or not _is_rectangular(rows):
        return False
    row_count = len(rows)
    column_count = len(rows[0])
    is_valid = column_count > 0 and 1 <= k <= row_count
    return is_valid and 1 in (row_count, column_count, k)


def _read_result(model: Any, table: Any) -> Message:
    """Return the result that a model holds after it was fitted on `table`."""
    labels = _get_first_attribute(model, "labels_", "labels")
    if labels is None:
        labels = model.predict(table)
    iterations = getattr(model, "n_iter_", None)
    max_iter = getattr(model, "max_iter", None)
    reached_cap = iterations is not None and max_iter is not None and iterations >= max_iter
    # refkmodes.KModes reports its seeds and its convergence in `result_`. Any other estimator is
    # taken to have converged unless it reached its cap on iterations.
    details = getattr(model, "result_", None)
    return {
        "labels": labels,
        "modes": _get_first_attribute(model, *_MODE_ATTRIBUTES),
        "cost": _get_first_attribute(model, "cost_", "inertia_"),
        "seeds": getattr(details, "seeds", getattr(model, "seeds_", None)),
        "iterations": iterations,
        "converged": getattr(details, "converged", not reached_cap),
    }


def _get_first_attribute(model: Any, *names: str) -> Any:
    """Return the first of these attributes that the model has and that is not None, or None."""
    values = (getattr(model, name, None) for name in names)
    return next((value for value in values if value is not None), None)


def _is_rectangular(rows: list[Any]) -> bool:
    return len(set(map(len, rows))) == 1


def _as_array(rows: list[Any]) -> Any:
    """Return the rows as a numpy array, if numpy is loaded and they are equally long."""
    numpy = sys.modules.get("numpy")
    if numpy is None or not _is_rectangular(rows):
        return rows
    return numpy.array(rows)
