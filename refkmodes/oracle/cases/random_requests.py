"""Draw small k-modes requests, with their values as text, from a stream of random integers."""

from collections.abc import Iterator

from refkmodes.oracle.cases.case import Message
from refkmodes.oracle.cases.recipes import TextRows
from refkmodes.oracle.cases.recipes import planted as make_noisy_copies
from refkmodes.paper.splitmix import below as draw_below


def draw_small_request(draws: Iterator[int], *, is_tiny: bool) -> Message:
    """Return a `cluster` request on a small noisy table, with a random k and a random start.

    Under the starts "nfph" and "bfph" the program picks k far-apart rows as its modes. A "bfph"
    request names the first of those rows. A "given" request holds the starting modes.
    With `is_tiny`, the table has at most 10 rows and 4 columns, so that ties are common. A
    larger table often meets none, so that only one result is legal.
    """
    rows = _draw_table(draws, is_tiny=is_tiny)
    distinct_row_count = len(set(map(tuple, rows)))
    k = min(_draw_between(2, 4, draws), distinct_row_count)
    init = ("nfph", "bfph", "given")[draw_below(3, draws)]
    request: Message = {"op": "cluster", "rows": rows, "k": k, "init": init}
    if init == "bfph":
        request["first"] = draw_below(len(rows), draws)
    if init == "given":
        request["modes"] = [_draw_mode(rows, draws) for _ in range(k)]
    return request


def _draw_table(draws: Iterator[int], *, is_tiny: bool) -> TextRows:
    """Return a table whose rows are noisy copies of a few random centres."""
    if is_tiny:
        row_count = _draw_between(1, 10, draws)
        column_count = _draw_between(1, 4, draws)
    else:
        row_count = _draw_between(9, 40, draws)
        column_count = _draw_between(5, 24, draws)
    centre_count = _draw_between(2, 5, draws)
    values_per_column = _draw_between(2, 4, draws)
    noise_percentage = _draw_between(10, 70, draws)
    random_seed = next(draws)
    return make_noisy_copies(
        row_count, column_count, centre_count, values_per_column, noise_percentage, random_seed
    )


def _draw_mode(rows: TextRows, draws: Iterator[int]) -> list[str]:
    """Return a random cell of each column."""
    return [cells[draw_below(len(cells), draws)] for cells in zip(*rows, strict=True)]


def _draw_between(low: int, high: int, draws: Iterator[int]) -> int:
    return low + draw_below(high - low + 1, draws)
