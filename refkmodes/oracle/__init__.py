"""Judge a k-modes result, or a whole implementation, by what the paper requires."""

from refkmodes.oracle.conformance.callables import assert_conforms, serve
from refkmodes.oracle.verification import verify
from refkmodes.oracle.verification.optima import optimal_cost, optimal_radius
from refkmodes.oracle.verification.verdict import Verdict, Violation

__all__ = [
    "Verdict",
    "Violation",
    "assert_conforms",
    "optimal_cost",
    "optimal_radius",
    "serve",
    "verify",
]
