"""A scikit-learn-style estimator, wrapped as a function that the oracle can call. The function
raises NotImplementedError to skip a test case, and ValueError to refuse its input. A *start*, or
`init`, is "own" for the estimator's own setting, the name of a seeding, or k starting modes.
"""

import sys
from copy import deepcopy
from typing import Any

from refkmodes.errors import InputError
from refkmodes.oracle.cases.case import Message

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
        nfph_result = self._try_small_fit("nfph")
        # Without seeds, there is no telling whether it ran NFPH or ignored the name.
        if nfph_result is not None and nfph_result["seeds"] is not None:
            inits.append("nfph")
        if self._try_small_fit(_TRIAL_START_MODES) is not None:
            inits.append("given")
        return inits

    def __call__(self, rows: list[Any], k: int, init: Any, first: int | None = None) -> Message:
        """Fit a copy of the estimator, and return its labels, modes, cost and seeds.

        `first` would choose the first seed row. No estimator can do that, so it skips the case.
        """
        model = deepcopy(self._template)
        model.n_clusters = k
        if init != "own" and (first is not None or not hasattr(model, "init")):
            raise NotImplementedError("the estimator has no parameter for this start")
        if not isinstance(init, str):
            # Some estimators number the values of each column, and an extra one would shift them.
            if _has_unseen_values(init, rows):
                raise NotImplementedError("an estimator gets no starting value that the rows lack")
            model.init = _as_array(init)
        elif init != "own":
            model.init = init

        table = _as_array(rows)
        try:
            model.fit(table)
        except Exception as error:
            if _is_excused(error, rows, k):
                raise NotImplementedError(str(error)) from error
            raise
        return _read_result(model, table)

    def _try_small_fit(self, init: Any) -> Message | None:
        """Return the result of a small run from this start, or None if the estimator raises."""
        try:
            return self(_TRIAL_ROWS, k=2, init=init)
        except Exception:
            return None


def _is_excused(error: Exception, rows: list[Any], k: int) -> bool:
    """Return whether scikit-learn's conventions allow `fit` to raise this error on this input.

    They allow a crash on rows of unequal length, and a ValueError on a valid input with just one
    row, column or cluster. Such a case is skipped, and every other error is judged.
    """
    if not _is_rectangular(rows):
        is_proper_refusal = isinstance(error, ValueError | AssertionError)  # That needs no excuse.
        return not is_proper_refusal
    row_count = len(rows)
    column_count = len(rows[0])
    is_valid = column_count > 0 and 1 <= k <= row_count
    return isinstance(error, ValueError) and is_valid and 1 in (row_count, column_count, k)


def _read_result(model: Any, table: Any) -> Message:
    """Return the result that a model holds after it was fitted on `table`."""
    labels = _get_first_attribute(model, "labels_", "labels")
    if labels is None:
        labels = model.predict(table)
    iterations = getattr(model, "n_iter_", None)
    max_iter = getattr(model, "max_iter", None)
    reached_cap = iterations is not None and max_iter is not None and iterations >= max_iter
    seeds = getattr(model, "seeds_", None)
    converged = not reached_cap
    if hasattr(model, "result_"):  # Our own KModes keeps these two there.
        seeds = getattr(model.result_, "seeds", seeds)
        converged = getattr(model.result_, "converged", converged)
    return {
        "labels": labels,
        "modes": _get_first_attribute(model, *_MODE_ATTRIBUTES),
        "cost": _get_first_attribute(model, "cost_", "inertia_"),
        "seeds": seeds,
        "iterations": iterations,
        "converged": converged,
    }


def _get_first_attribute(model: Any, *names: str) -> Any:
    """Return the first of these attributes that the model has and that is not None, or None."""
    values = (getattr(model, name, None) for name in names)
    return next((value for value in values if value is not None), None)


def _has_unseen_values(modes: list[Any], rows: list[Any]) -> bool:
    """Return whether a mode has a value that no row has in that column.

    >>> _has_unseen_values(modes=[["a", "z"]], rows=[["a", "x"], ["z", "y"]])
    True
    """
    values_by_column = [set(column) for column in zip(*rows, strict=False)]
    for mode in modes:
        pairs = zip(mode, values_by_column, strict=False)  # Invalid input may differ in length.
        if any(value not in column_values for value, column_values in pairs):
            return True
    return False


def _is_rectangular(rows: list[Any]) -> bool:
    return len(set(map(len, rows))) == 1


def _as_array(rows: list[Any]) -> Any:
    """Return the rows as a numpy array, if numpy is loaded and they are equally long."""
    numpy = sys.modules.get("numpy")
    if numpy is None or not _is_rectangular(rows):
        return rows
    return numpy.array(rows)
