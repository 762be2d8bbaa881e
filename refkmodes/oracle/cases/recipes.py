"""The spec's generators for tables too large to write out. See spec/vectors.md."""

from collections.abc import Callable, Mapping
from typing import Any

from refkmodes.paper.splitmix import below, splitmix64

Text = list[list[str]]


def blocks(rows: Text, times: list[int], widths: list[int]) -> Text:
    """Each row `times` over and each column `widths` over. "#" becomes the row's index."""
    tall = [row for row, count in zip(rows, times, strict=True) for _ in range(count)]
    return [
        [
            str(i) if cell == "#" else cell
            for cell, width in zip(row, widths, strict=True)
            for _ in range(width)
        ]
        for i, row in enumerate(tall)
    ]


def planted(n: int, m: int, centres: int, values: int, noise: int, seed: int) -> Text:
    """Noisy copies of drawn centres. `noise` is the percentage of cells drawn anew."""
    draws = splitmix64(seed)
    drawn = [[below(values, draws) for _ in range(m)] for _ in range(centres)]
    rows = []
    for _ in range(n):
        centre = drawn[below(centres, draws)]
        rows.append([str(below(values, draws) if below(100, draws) < noise else a) for a in centre])
    return rows


def chain(steps: int) -> Text:
    """Dominoes: each pair of rows that changes cluster changes a mode, which draws the next."""
    m = 2 * steps + 4
    rows = [["a"] * m for _ in range(3)] + [["b"] * m for _ in range(5)]
    rows += [["p"] * (m - 1) + ["a"] for _ in range(2)]
    for i in range(2 * steps):
        row = [str(i)] * m
        start = i - i % 2
        row[start : start + 4] = ["p"] * 4
        row[i + 4] = "b"
        rows.append(row)
    return rows


def chain_start(steps: int) -> Text:
    """The modes from which `chain` takes that many iterations."""
    return blocks([["p", "a"], ["b", "b"]], [1, 1], [2, 2 * steps + 2])


_RECIPES: dict[str, Callable[..., Text]] = {"blocks": blocks, "planted": planted, "chain": chain}


def expand(request: Mapping[str, Any]) -> dict[str, Any]:
    """The request with each recipe replaced by its table."""
    expanded = dict(request)
    for key in ("rows", "modes"):
        if isinstance(request.get(key), dict):
            arguments = dict(request[key])
            expanded[key] = _RECIPES[arguments.pop("recipe")](**arguments)
    return expanded
