"""Check one k-modes result, from any implementation, against what the paper requires.

Nothing here comes from `refkmodes.paper` or `refkmodes.bitwise`, so a fault there cannot hide
itself. No tie is broken either: a claim is only compared with its alternatives, and so every
legal tie-break passes. Names in capitals, such as THM1, are the clauses of spec/README.md.

The modules, in reading order:

    verdict      What `verify` returns: each clause is passed, violated or not checked.
    interface    `verify` itself: its arguments and their documentation.
    claims       Reads a claimed result in the forms that real implementations return.
    coding       Replaces the table's values by integer codes.
    distances    The distances from all rows to a mode, and the radius.
    labels       EQ2: every row is in one cluster. Also finds the mode of each label.
    theorems     THM1 and THM2: rows are at nearest modes, and modes hold commonest values.
    labels_only  THM1 for a result that came without modes.
    seeds        The clauses on seed rows, from SEEDS to RADIUS.
    steps        LOOP: every assignment and update of a recorded run.
    result       Runs all of these checks on one claim.
    optima       The true optima of tiny tables, by brute force. `verify` does not use them.
"""

from refkmodes.oracle.verification.interface import verify

__all__ = ["verify"]
