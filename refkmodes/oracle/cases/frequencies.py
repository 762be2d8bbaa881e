"""The frequencies of a table's values, and the score that careless code computes from them.

Some test tables are built so that this careless score picks a wrong seed. The search for the cause
of a failure computes it in the same way, to recognise that mistake.
"""

from collections import Counter
from collections.abc import Hashable, Sequence
from functools import reduce
from operator import add, getitem


def list_frequencies_by_row(
    rows: Sequence[Sequence[Hashable]], counted_rows: Sequence[Sequence[Hashable]] | None = None
) -> list[list[int]]:
    """Return each value's frequency in its column: among `counted_rows`, or else among `rows`.

    >>> list_frequencies_by_row([["a", "x"], ["a", "y"]])
    [[2, 1], [2, 1]]
    """
    counts_by_column = [Counter(column) for column in zip(*(counted_rows or rows), strict=True)]
    return [list(map(getitem, counts_by_column, row)) for row in rows]


def compute_float_score(frequencies: Sequence[int], row_count: int) -> float:
    """Return the sum of frequency / `row_count` over one row, with its rounding errors.

    Those errors can make one of two equal scores win:

    >>> compute_float_score([1, 5], row_count=10) < compute_float_score([2, 4], row_count=10)
    True
    """
    shares = [frequency / row_count for frequency in frequencies]
    return reduce(add, shares)  # From Python 3.12 on, `sum` would correct the errors.
