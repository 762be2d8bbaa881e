"""The spec's *recipes*, which stand for k-modes test tables that are too large to store. A recipe
names a function of this module and its arguments: {"recipe": "chain", "steps": 12} is `chain(12)`.

spec/vectors.md defines them. The arguments have the names that the stored test vectors use.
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
        centres: The number of centres.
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
    """Return a table on which k-modes converges slowly, since only two rows move at a time.

    The table has 10 fixed rows, and then `steps` pairs of numbered rows. Each pair has a run of
    four "p", two columns to the right of the previous pair's. This is `chain(steps=2)`:

        a a a a a a a a    3 times
        b b b b b b b b    5 times
        p p p p p p p a    2 times
        p p p p b 0 0 0    the first pair
        p p p p 1 b 1 1
        2 2 p p p p b 2    the second pair
        3 3 p p p p 3 b

    From the modes of `chain_start`, the cluster of "a" gains one pair in each assignment. With the
    two fixed rows of "p", that pair outvotes the three rows of "a" in two more columns, and so
    attracts the next pair. The other mode never changes, as five rows of "b" outvote the pairs,
    which have at most four "p" in a column.
    """
    column_count = 2 * steps + 4
    rows = [["a"] * column_count for _ in range(3)]
    rows += [["b"] * column_count for _ in range(5)]
    rows += [["p"] * (column_count - 1) + ["a"] for _ in range(2)]
    for first_p in range(0, 2 * steps, 2):
        for number in (first_p, first_p + 1):
            row = [str(number)] * column_count
            row[first_p : first_p + 4] = ["p", "p", "p", "p"]
            row[number + 4] = "b"  # in the first or the second cell after the "p"
            rows.append(row)
    return rows


def chain_start(steps: int) -> TextRows:
    """Return the two starting modes from which k-modes takes `steps` iterations on `chain(steps)`.

    They are as wide as that table. The first is two "p" and then all "a", and the second all "b".
    tests/oracle/cases/test_recipes.py checks the number of iterations.

    >>> ["".join(mode) for mode in chain_start(steps=2)]
    ['ppaaaaaa', 'bbbbbbbb']
    """
    return [["p", "p"] + ["a"] * (2 * steps + 2), ["b"] * (2 * steps + 4)]


_RECIPES: dict[str, Callable[..., TextRows]] = {
    "blocks": blocks,
    "planted": planted,
    "chain": chain,
}


def expand(request: Mapping[str, Any]) -> dict[str, Any]:
    """Return a stored request with each recipe replaced by the table that it describes.

    A recipe stands in for "rows" or "modes", and looks like {"recipe": "chain", "steps": 12}.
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
    # Each step of a "chain" adds two rows and two columns to a fixed part.
    fixed_part = chain(steps=0)
    row_count = len(fixed_part) + 2 * table["steps"]
    column_count = len(fixed_part[0]) + 2 * table["steps"]
    return int(row_count * column_count)
