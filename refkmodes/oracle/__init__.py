"""Judge a k-modes result, or a whole implementation, by what the paper requires.

`verify` checks one result. `conform` tests a function or an estimator and returns a report,
`assert_conforms` raises unless that report is a pass, and `serve` turns either into a program
for the command `conform`.

The packages and modules, in reading order:

    verification  Checks one result, with code of its own.
    cases         Makes the requests that an implementation is asked.
    conformance   Tests an implementation on those cases.
    strategies    Hypothesis strategies, for property tests of your own.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from refkmodes.oracle.verification import verify
from refkmodes.oracle.verification.optima import optimal_cost, optimal_radius
from refkmodes.oracle.verification.verdict import Verdict, Violation

if TYPE_CHECKING:
    from refkmodes.oracle.conformance.api import assert_conforms, conform, serve
else:
    # The conformance runner is imported on first use, because `verify` does not need it.
    def __getattr__(name: str) -> Any:
        if name not in __all__:
            raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
        return getattr(import_module("refkmodes.oracle.conformance.api"), name)

    def __dir__() -> list[str]:
        return sorted({*globals(), *__all__})


__all__ = [
    "Verdict",
    "Violation",
    "assert_conforms",
    "conform",
    "optimal_cost",
    "optimal_radius",
    "serve",
    "verify",
]
