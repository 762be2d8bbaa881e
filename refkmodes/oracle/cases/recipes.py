"""Build k-modes test tables that are too large to store, from the *recipes* that stand for them.
A recipe names a function here and its arguments: {"recipe": "chain", "steps": 12} is `chain(12)`.
A *chain* is a table that converges slowly: its rows join cluster A, one pair at a time.

spec/vectors.md defines the recipes. The arguments have the names that the stored test vectors use.
"""

from collections.abc import Callable, Mapping
from typing import Any, TypeAlias

from refkmodes.paper.splitmix import below, splitmix64

TextRows: TypeAlias = list[list[str]]


def blocks(rows: TextRows, times: list[int], widths: list[int]) -> TextRows:
    """Return a table with each row repeated `times[i]` times and each column `widths[j]` times.

    A cell "#" becomes the index of its row in the new table.

    >>> blocks([["#", "a"], ["b", "c"]], times=[2, 1], widths=[1, 2])
    [['0', 'a', 'a'], ['1', 'a', 'a'], ['b', 'c', 'c']]
    """
    table: TextRows = []
    for row, row_repeats in zip(rows, times, strict=True):
        wide_row = []
        for cell, width in zip(row, widths, strict=True):
            wide_row += [cell] * width
        for _ in range(row_repeats):
            row_index = str(len(table))
            table.append([row_index if cell == "#" else cell for cell in wide_row])
    return table


def planted(n: int, m: int, centres: int, values: int, noise: int, seed: int) -> TextRows:
    """Return n rows of m cells, each a noisy copy of one of some random centres.

    Args:
        centres: The number of centres, which are random rows.
        values: The number of different values that a column can hold.
        noise: The percentage of cells that are drawn anew, in place of the centre's.
        seed: The random seed, for the spec's SplitMix64 generator.
    """
    draws = splitmix64(seed)

    def draw_centre() -> list[int]:
        return [below(values, draws) for _ in range(m)]

    def draw_cell(centre_value: int) -> str:
        is_noise = below(100, draws) < noise
        return str(below(values, draws) if is_noise else centre_value)

    centre_rows = [draw_centre() for _ in range(centres)]
    rows = []
    for _ in range(n):
        centre = centre_rows[below(centres, draws)]
        rows.append([draw_cell(value) for value in centre])
    return rows


def chain(steps: int) -> TextRows:
    """Return a table in which `steps` pairs of moving rows join cluster A, one in each assignment.

    Ten other rows never move. With two steps the rows are these, in which digits are mere fillers:

        aaaaaaaa    3 times, in cluster A
        bbbbbbbb    5 times, in cluster B, enough to outvote the moving rows in every column
        pppppppa    2 times, in cluster A, where "p" thus has 2 votes against the 3 for "a"
        ppppb000    the first pair
        pppp1b11
        22ppppb2    the second pair
        33pppp3b

    B's mode is always bbbbbbbb, which a moving row matches in one cell. So the row joins A once it
    matches A's mode in two. That mode starts as ppaaaaaa, and takes the first pair at once. The
    pair's votes turn it into ppppaaaa, which draws the second pair from B, and so on:

    >>> from refkmodes import cluster
    >>> result = cluster(chain(steps=2), k=2, init=chain_start(steps=2))
    >>> result.iterations, ["".join(mode) for mode in result.modes]
    (2, ['ppppppaa', 'bbbbbbbb'])
    """
    column_count = _count_chain_columns(steps)
    a_rows = [["a"] * column_count for _ in range(3)]
    b_rows = [["b"] * column_count for _ in range(5)]
    p_rows = [["p"] * (column_count - 1) + ["a"] for _ in range(2)]
    moving_rows = [_build_moving_row(number, column_count) for number in range(2 * steps)]
    return a_rows + b_rows + p_rows + moving_rows


def _count_chain_columns(steps: int) -> int:
    """Return the width of a chain, as the spec defines it: 4 columns, and 2 more for each step."""
    return 4 + 2 * steps


def _build_moving_row(number: int, column_count: int) -> list[str]:
    """Return a chain's moving row with this number: four "p", one "b", and elsewhere the number.

    The number is a filler that no mode holds. Each pair of rows has its "p" two columns further
    right. `column_count` must leave room for the "b".

    >>> ["".join(_build_moving_row(number, column_count=8)) for number in range(4)]
    ['ppppb000', 'pppp1b11', '22ppppb2', '33pppp3b']
    """
    pair_index, index_in_pair = divmod(number, 2)
    p_start = 2 * pair_index
    p_end = p_start + 4
    row = [str(number)] * column_count
    row[p_start:p_end] = ["p", "p", "p", "p"]
    row[p_end + index_in_pair] = "b"
    return row


def chain_start(steps: int) -> TextRows:
    """Return the starting modes of the clusters A and B, for the table `chain(steps)`.

    >>> ["".join(mode) for mode in chain_start(steps=2)]
    ['ppaaaaaa', 'bbbbbbbb']
    """
    column_count = _count_chain_columns(steps)
    mode_a = ["p", "p"] + ["a"] * (column_count - 2)
    mode_b = ["b"] * column_count
    return [mode_a, mode_b]


_RECIPES: dict[str, Callable[..., TextRows]] = {
    "blocks": blocks,
    "planted": planted,
    "chain": chain,
}


def expand(request: Mapping[str, Any]) -> dict[str, Any]:
    """Return a stored request with each recipe replaced by the table that it describes.

    A recipe stands in for "rows" or "modes", and looks like {"recipe": "chain", "steps": 12}.
    Its key "recipe" names the function to call, and its other keys are the arguments.
    """
    expanded = dict(request)
    for key in ("rows", "modes"):
        if isinstance(request.get(key), dict):
            arguments = dict(request[key])
            build_table = _RECIPES[arguments.pop("recipe")]
            expanded[key] = build_table(**arguments)
    return expanded


def count_cells(table: TextRows | Mapping[str, Any]) -> int:
    """Return rows × columns for a list of rows, or for a recipe without building its table.

    >>> count_cells({"recipe": "blocks", "rows": [["a"], ["b"]], "times": [3, 2], "widths": [4]})
    20
    >>> count_cells({"recipe": "chain", "steps": 2}) == count_cells(chain(steps=2))
    True
    """
    if not isinstance(table, Mapping):
        return len(table) * len(table[0]) if table else 0
    if table["recipe"] == "blocks":  # It repeats row i `times[i]` times, and column j `widths[j]`.
        return int(sum(table["times"]) * sum(table["widths"]))
    if table["recipe"] == "planted":  # It has n rows and m columns.
        return int(table["n"] * table["m"])
    # A "chain" has some fixed rows, and a pair of rows for each step.
    row_count = len(chain(steps=0)) + 2 * table["steps"]
    return int(row_count * _count_chain_columns(table["steps"]))
