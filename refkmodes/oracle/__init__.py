"""Judge a k-modes result, or a whole implementation, by what the paper requires."""

from typing import TYPE_CHECKING

from refkmodes.oracle.verification import verify
from refkmodes.oracle.verification.optima import optimal_cost, optimal_radius
from refkmodes.oracle.verification.verdict import Verdict, Violation

if TYPE_CHECKING:
    from refkmodes.oracle.conformance.callables import assert_conforms, serve
else:
    from refkmodes import lazy

    _HOMES = dict.fromkeys(("assert_conforms", "serve"), "conformance.callables")
    __getattr__, __dir__ = lazy.on_first_use(globals(), _HOMES)

__all__ = [
    "Verdict",
    "Violation",
    "assert_conforms",
    "optimal_cost",
    "optimal_radius",
    "serve",
    "verify",
]
