"""A scikit-learn-style estimator, as a function that the oracle can call."""

import sys
from copy import deepcopy
from typing import Any

from refkmodes.oracle.cases.case import Message

_MODES = ("cluster_centroids_", "cluster_centers_", "cluster_modes_", "modes_", "decoded_centroids")
_PROBE = [[0, 0], [0, 0], [0, 1], [1, 2], [1, 2], [2, 2]]


def is_estimator(subject: object) -> bool:
    return hasattr(subject, "fit") and (isinstance(subject, type) or not callable(subject))


class Estimator:
    """Fits a fresh copy for each call, with `n_clusters` and `init` set and all else as it is."""

    def __init__(self, estimator: Any) -> None:
        self._template = estimator() if isinstance(estimator, type) else estimator

    def inits(self) -> list[str]:
        """Its own start, and those of NFPH and given modes if it proves to take them."""
        found = ["own"]
        for name, init in (("nfph", "nfph"), ("given", _PROBE[2:4])):
            try:
                reply = self(_PROBE, 2, init)
            except Exception:  # each library refuses in a way of its own
                continue
            found += [name] if name == "given" or reply["seeds"] is not None else []
        return found

    def __call__(self, rows: list[Any], k: int, init: Any, first: int | None = None) -> Message:
        changes: dict[str, Any] = {"n_clusters": k}
        if init != "own":
            if (
                first is not None
                or not hasattr(self._template, "init")
                or _has_new_values(init, rows)
            ):
                raise NotImplementedError
            changes["init"] = init if isinstance(init, str) else _as_array(init)
        model, table = deepcopy(self._template), _as_array(rows)
        for name, value in changes.items():
            setattr(model, name, value)
        try:
            model.fit(table)
        except Exception as error:
            is_table = len(set(map(len, rows))) == 1
            if is_table and not isinstance(error, AssertionError | ValueError):
                raise  # some check their input by `assert`, but this is a crash
            if is_table and 1 in (k, len(rows), len(rows[0])):
                raise NotImplementedError from error  # a least size, and no adapter to skip it
            raise ValueError(str(error)) from error
        return _reply(model, table)


def _reply(model: Any, table: Any) -> Message:
    labels = _first_of(model, "labels_", "labels")
    result = getattr(model, "result_", None)
    done, cap = getattr(model, "n_iter_", None), getattr(model, "max_iter", None)
    return {
        "labels": model.predict(table) if labels is None else labels,
        "modes": _first_of(model, *_MODES),
        "cost": _first_of(model, "cost_", "inertia_"),
        "seeds": getattr(result, "seeds", _first_of(model, "seeds_")),
        "iterations": done,
        "converged": getattr(result, "converged", done is None or cap is None or bool(done < cap)),
    }


def _first_of(model: Any, *names: str) -> Any:
    values = (getattr(model, name, None) for name in names)
    return next((value for value in values if value is not None), None)


def _has_new_values(init: Any, rows: list[Any]) -> bool:
    """Some read starting modes as ranks among the data's values, which such modes would upset."""
    columns = list(map(set, zip(*rows, strict=False)))
    modes = [] if isinstance(init, str) else init
    return any(a not in column for z in modes for a, column in zip(z, columns, strict=False))


def _as_array(table: list[Any]) -> Any:
    numpy = sys.modules.get("numpy")
    return table if numpy is None or len(set(map(len, table))) != 1 else numpy.array(table)
