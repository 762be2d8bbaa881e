"""Check one k-modes result, from any implementation, against what the paper requires.

No tie is broken here: a claim is only compared with its alternatives, and so every legal
tie-break passes. Names in capitals, such as THM1, are the clauses of spec/README.md.

A fault in `cluster` cannot hide itself, because this package has its own code for comparing,
coding and counting values, and for distances. It shares only these things with `cluster`:

    - Taking the cells and the column names out of the caller's lists, arrays and frames, and
      matching columns by name: `_input.tables`, `_input.vectors`, `_input.arrow`, and the record
      `_input.times.FineTime`, in which these hand over a time with nanoseconds.
    - The checks that k is an integer and that init names a method: `_input.options`.
    - InputError, and the wording that messages share: `errors`.

So a fault in reading a library's container would mislead both alike. To rule that out as well,
give `verify` plain lists.

The modules, in reading order:

    verdict      What `verify` returns: each clause is passed, violated or not checked.
    interface    `verify` itself: its arguments and their documentation.
    claims       Reads a claimed result in the forms that real implementations return.
    equality     Which values are equal: missing markers, and times of different libraries.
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
