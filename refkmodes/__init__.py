"""k-modes clustering with farthest-point seeding, and an oracle for other implementations.

Start with `help(cluster)`, `help(KModes)` or `help(verify)`.

The parts of the package, in reading order:

    errors       `InputError`, which all bad input raises.
    paper        The paper, with one short module for each equation, theorem or method.
    beyond       Methods from other publications, in the same style.
    bitwise      The fast engine, which gives the same results as the paper's code.
    _input       Turns the caller's lists, arrays and frames into integer codes.
    _run         Runs the seeding and the loop on those codes, on either engine.
    result       `Result`, which a run returns.
    clustering   `cluster` and `silhouette`.
    estimator    `KModes`, the same algorithm as a scikit-learn estimator.
    oracle       Checks one result, or tests a whole implementation.
    experiments  Reproduces section 5 of the paper.
    cli          The command line.
    _compat      Keeps programs and pickles from earlier releases working.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from refkmodes import _compat

__all__ = ["InputError", "KModes", "Result", "Ties", "cluster", "silhouette", "verify"]
__version__ = "0.3.0"

_compat.register_moved_modules()

if TYPE_CHECKING:
    from refkmodes.clustering import cluster, silhouette
    from refkmodes.errors import InputError
    from refkmodes.estimator import KModes
    from refkmodes.oracle.verification import verify
    from refkmodes.paper.ties import Ties
    from refkmodes.result import Result
else:
    # Each public name is imported on first use, so that a command loads only what it runs.
    _MODULE_BY_NAME = {
        "InputError": "refkmodes.errors",
        "KModes": "refkmodes.estimator",
        "Result": "refkmodes.result",
        "Ties": "refkmodes.paper.ties",
        "cluster": "refkmodes.clustering",
        "silhouette": "refkmodes.clustering",
        "verify": "refkmodes.oracle.verification",
    }

    def __getattr__(name: str) -> Any:
        if name not in _MODULE_BY_NAME:
            raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
        return getattr(import_module(_MODULE_BY_NAME[name]), name)

    def __dir__() -> list[str]:
        return sorted({*globals(), *__all__})
