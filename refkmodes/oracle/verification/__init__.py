"""Judge one result or one run.

Nothing here comes from `refkmodes.paper` or `refkmodes.bitwise`, so a fault there cannot hide
itself. No choice is made either: a claim is only compared with its rivals, and so every legal
tie-break passes.
"""

from refkmodes.oracle.verification.result import verify

__all__ = ["verify"]
