"""Brute-force optima of k-modes and k-center, by trying every partition of the distinct rows."""

from collections import Counter
from collections.abc import Callable, Iterable, Sequence
from functools import cache
from itertools import product
from math import prod
from operator import ne
from typing import Any

from refkmodes._input.options import check_enough_rows, check_integer
from refkmodes._input.tables import Rows, as_nonempty_table
from refkmodes._input.values import encode
from refkmodes.errors import InputError

# Each limit keeps the search to a few seconds.
MAX_DISTINCT_ROWS = 12
MAX_CENTRES = 100_000


def optimal_cost(rows: Rows[Any], k: int) -> int:
    """EQ1: the least cost of any k clusters. Refuses more than 12 distinct rows."""
    copies = _distinct_rows(rows, k)

    def block_cost(block: int) -> int:
        tables: dict[int, Counter[int]] = {}
        for i, (x, count) in enumerate(copies.items()):
            if block >> i & 1:
                for j, value in enumerate(x):
                    tables.setdefault(j, Counter())[value] += count
        return sum(f.total() - max(f.values()) for f in tables.values())

    return _best_partition(len(copies), k, block_cost, sum)


def optimal_radius(rows: Rows[Any], k: int) -> int:
    """RADIUS: the least radius of any k centres in the product of the domains.

    Refuses more than 12 distinct rows, or a product of more than 100,000 centres.
    """
    objects = list(_distinct_rows(rows, k))
    domains = [set(column) for column in zip(*objects, strict=True)]
    if prod(map(len, domains)) > MAX_CENTRES:
        raise InputError(
            f"The domains allow more than {MAX_CENTRES:,} centres, the limit for brute force. "
            "verify gives a lower bound at any size."
        )
    balls = set()  # (radius, the rows within it of some centre)
    for z in product(*domains):
        distances = [sum(map(ne, x, z)) for x in objects]
        for r in set(distances):
            balls.add((r, sum(1 << i for i, d in enumerate(distances) if d <= r)))
    by_radius = sorted(balls)

    def block_radius(block: int) -> int:
        return next(r for r, covered in by_radius if block & covered == block)

    return _best_partition(len(objects), k, block_radius, max)


def _distinct_rows(rows: Rows[Any], k: int) -> Counter[Sequence[int]]:
    # Equal rows have the same nearest centres, so nothing is lost by keeping them together.
    copies = Counter[Sequence[int]](encode(as_nonempty_table(rows).cells))
    check_enough_rows(check_integer("k", k, 1), len(copies))
    if len(copies) > MAX_DISTINCT_ROWS:
        raise InputError(
            f"The data has {len(copies)} distinct rows, and brute force takes at most "
            f"{MAX_DISTINCT_ROWS}. verify checks a result at any size."
        )
    return copies


def _best_partition(
    n: int, k: int, price: Callable[[int], int], combine: Callable[[Iterable[int]], int]
) -> int:
    """The least combined price of at most k blocks. A block is a bit mask of rows."""
    priced = cache(price)

    @cache
    def best(rest: int, blocks: int) -> int:
        least = priced(rest)
        part = rest
        while blocks > 1 and (part := (part - 1) & rest):  # each proper subset of the rest
            least = min(least, combine((priced(part), best(rest ^ part, blocks - 1))))
        return least

    return best(2**n - 1, k)
