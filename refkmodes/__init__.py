"""k-modes clustering with farthest-point seeding, and an oracle for other implementations."""

from importlib import import_module
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from refkmodes.clustering import cluster, silhouette
    from refkmodes.errors import InputError
    from refkmodes.estimator import KModes
    from refkmodes.oracle.verification import verify
    from refkmodes.paper.ties import Ties
    from refkmodes.result import Result
else:
    # Names load on first use, so that a command pays only for what it runs.
    _HOMES = {
        "InputError": "errors",
        "KModes": "estimator",
        "Result": "result",
        "Ties": "paper.ties",
        "cluster": "clustering",
        "silhouette": "clustering",
        "verify": "oracle.verification",
    }

    def __getattr__(name):
        if name not in _HOMES:
            raise AttributeError(f"module 'refkmodes' has no attribute {name!r}")
        return getattr(import_module(f"refkmodes.{_HOMES[name]}"), name)

    def __dir__():
        return sorted({*globals(), *_HOMES})


__all__ = ["InputError", "KModes", "Result", "Ties", "cluster", "silhouette", "verify"]
__version__ = "0.2.0"
