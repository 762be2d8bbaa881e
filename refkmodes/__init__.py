"""k-modes clustering with farthest-point seeding, and an oracle for other implementations."""

from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from refkmodes.clustering import cluster, silhouette
    from refkmodes.errors import InputError
    from refkmodes.estimator import KModes
    from refkmodes.oracle.verification import verify
    from refkmodes.paper.ties import Ties
    from refkmodes.result import Result
else:
    from refkmodes import lazy

    _HOMES = {
        "InputError": "errors",
        "KModes": "estimator",
        "Result": "result",
        "Ties": "paper.ties",
        "cluster": "clustering",
        "silhouette": "clustering",
        "verify": "oracle.verification",
    }
    __getattr__, __dir__ = lazy.on_first_use(globals(), _HOMES)

__all__ = ["InputError", "KModes", "Result", "Ties", "cluster", "silhouette", "verify"]
__version__ = "0.2.0"
