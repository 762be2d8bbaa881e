"""Judge a k-modes result, or a whole implementation, by what the paper requires."""

from refkmodes.oracle.callables import assert_conforms, serve
from refkmodes.oracle.optima import optimal_cost, optimal_radius
from refkmodes.oracle.verdict import Verdict, Violation
from refkmodes.oracle.verification import verify

__all__ = [
    "Verdict",
    "Violation",
    "assert_conforms",
    "optimal_cost",
    "optimal_radius",
    "serve",
    "verify",
]
