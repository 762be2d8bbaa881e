"""Draw small random k-modes requests, as the protocol sends them, with their values as text.
`draws` is a stream of random integers, and `below(n, draws)` takes one from 0 to n − 1 out of it.
"""

from collections.abc import Iterator

from refkmodes.oracle.cases.case import Message
from refkmodes.oracle.cases.recipes import TextRows, planted
from refkmodes.paper.splitmix import below


def draw_small_request(draws: Iterator[int], *, is_tiny: bool) -> Message:
    """Return a `cluster` request on a small noisy table, with a random k and a random start.

    The start is the seeding "nfph", the seeding "bfph" from a random first row, or "given" modes.
    A tiny table is full of ties. The others often meet none, so that only one result is legal.
    """
    rows = _draw_table(draws, is_tiny=is_tiny)
    distinct_row_count = len(set(map(tuple, rows)))
    k = min(_draw_between(2, 4, draws), distinct_row_count)
    init = ("nfph", "bfph", "given")[below(3, draws)]
    request: Message = {"op": "cluster", "rows": rows, "k": k, "init": init}
    if init == "bfph":
        request["first"] = below(len(rows), draws)
    if init == "given":
        request["modes"] = [_draw_mode(rows, draws) for _ in range(k)]
    return request


def _draw_table(draws: Iterator[int], *, is_tiny: bool) -> TextRows:
    """Return noisy copies of a few random rows: up to 10 × 4 cells if tiny, or else 40 × 24."""
    row_count = _draw_between(1, 10, draws) if is_tiny else _draw_between(9, 40, draws)
    column_count = _draw_between(1, 4, draws) if is_tiny else _draw_between(5, 24, draws)
    centre_count = _draw_between(2, 5, draws)
    values_per_column = _draw_between(2, 4, draws)
    noise_percentage = _draw_between(10, 70, draws)
    return planted(
        row_count, column_count, centre_count, values_per_column, noise_percentage, seed=next(draws)
    )


def _draw_mode(rows: TextRows, draws: Iterator[int]) -> list[str]:
    """Return a random cell of each column."""
    return [cells[below(len(cells), draws)] for cells in zip(*rows, strict=True)]


def _draw_between(low: int, high: int, draws: Iterator[int]) -> int:
    return low + below(high - low + 1, draws)
