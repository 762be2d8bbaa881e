"""The true optima of k-modes and k-center on tiny tables, by trying every way to group the rows.

Equal rows have the same nearest centres, so only the distinct rows are grouped. A `Group` is a bit
mask of them.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Iterator
from functools import cache, partial
from itertools import product
from math import prod
from operator import add, ne
from typing import Any, TypeAlias

from refkmodes._input.annotations import Rows
from refkmodes._input.options import check_enough_rows, check_integer
from refkmodes._input.tables import as_nonempty_table
from refkmodes.errors import InputError
from refkmodes.oracle.verification.coding import CodedTable, Codes

Group: TypeAlias = int  # a set of distinct rows: bit i is 1 if it holds the i-th of them

# Each limit keeps the search to a few seconds.
MAX_DISTINCT_ROWS = 12
MAX_CENTRES = 100_000


def optimal_cost(rows: Rows[Any], k: int) -> int:
    """Return the least cost of any k clusters of a tiny table, found by brute force.

    The cost is the number of cells that differ from the mode of their cluster (Eq. 1 of the
    paper). k-modes finds a local optimum, so its cost can be higher than this but never lower.

    Args:
        rows: The data, in any form that `cluster` takes, with at most 12 distinct rows.
        k: The number of clusters, from 1 to the number of distinct rows.

    Returns:
        The least possible cost.

    Raises:
        InputError: If `rows` is not a table or has too many distinct rows, or k is out of range.

    Example:
        >>> from refkmodes.oracle import optimal_cost
        >>> optimal_cost([["a", "x"], ["a", "y"], ["b", "z"]], k=2)
        1
    """
    k = check_integer("k", k, minimum=1)
    copy_counts = _count_copies_of_each_row(rows)
    _check_distinct_row_count(len(copy_counts), k)
    group_cost = partial(_compute_group_cost, copy_counts)
    return _minimize_over_groupings(len(copy_counts), k, group_cost, combine=add)


def optimal_radius(rows: Rows[Any], k: int) -> int:
    """Return the least radius of any k centres for a tiny table, found by brute force.

    The radius is the greatest distance from a row to its nearest centre. A centre may be any
    combination of the columns' values. Farthest-point seeds have at most twice this radius.

    Args:
        rows: The data, in any form that `cluster` takes, with at most 12 distinct rows and at
            most 100,000 combinations of values.
        k: The number of centres, from 1 to the number of distinct rows.

    Returns:
        The least possible radius.

    Raises:
        InputError: If `rows` is not a table or is too large, or k is out of range.

    Example:
        >>> from refkmodes.oracle import optimal_radius
        >>> optimal_radius([["a", "x"], ["b", "y"]], k=1)  # the centre (a, y) is 1 from both
        1
    """
    k = check_integer("k", k, minimum=1)
    distinct_rows = list(_count_copies_of_each_row(rows).keys())
    _check_distinct_row_count(len(distinct_rows), k)
    group_radius = _make_group_radius_finder(distinct_rows)  # the least radius around one centre
    # Split the rows into k groups, so that the largest of the groups' radii is as small as can be.
    return _minimize_over_groupings(len(distinct_rows), k, group_radius, combine=max)


def _count_copies_of_each_row(rows: Rows[Any]) -> Counter[Codes]:
    """Return how often each distinct row occurs, with integer codes in place of its values."""
    table = CodedTable(as_nonempty_table(rows).column_values)
    column_codes = [column.codes for column in table.columns]
    return Counter(zip(*column_codes, strict=True))


def _check_distinct_row_count(distinct_row_count: int, k: int) -> None:
    """Raise InputError if there are fewer than k distinct rows, or too many for brute force."""
    check_enough_rows(k, distinct_row_count)
    if distinct_row_count > MAX_DISTINCT_ROWS:
        raise InputError(
            f"The data has {distinct_row_count} distinct rows, and brute force takes at most "
            f"{MAX_DISTINCT_ROWS}. verify checks a result at any size."
        )


def _compute_group_cost(copy_counts: Counter[Codes], group: Group) -> int:
    """Return how many cells of a group's rows differ from the commonest value of their column.

    `copy_counts` says how often each distinct row occurs. Bit i of `group` selects its i-th row.
    """
    members = [row for bit, row in enumerate(copy_counts) if (group >> bit) & 1]
    column_count = len(members[0])
    cost = 0
    for column_index in range(column_count):
        count_by_code: Counter[int] = Counter()
        for row in members:
            count_by_code[row[column_index]] += copy_counts[row]
        cost += count_by_code.total() - max(count_by_code.values())
    return cost


def _make_group_radius_finder(distinct_rows: list[Codes]) -> Callable[[Group], int]:
    """Return a function that gives the radius of the smallest ball around a group of the rows.

    The group is a bit mask of rows. Some ball holds all the rows, so there is always an answer.
    """
    # A ball is (radius, rows). So (1, 0b011) says that some centre is within 1 of rows 0 and 1.
    smallest_balls_first = sorted(_find_balls(distinct_rows))

    def find_radius(group: Group) -> int:
        return next(radius for radius, rows in smallest_balls_first if (group & rows) == group)

    return find_radius


def _find_balls(distinct_rows: list[Codes]) -> set[tuple[int, Group]]:
    """Return each ball: a radius, and the rows that lie within it of some centre, as a bit mask.

    Every combination of the columns' values is tried as a centre. Raises InputError if there are
    too many. For the rows ax and by, the centre ay gives the ball (1, 0b11). The centre ax gives
    two balls, (0, 0b01) and (2, 0b11).
    """
    domains = [set(column) for column in zip(*distinct_rows, strict=True)]
    if prod(map(len, domains)) > MAX_CENTRES:
        raise InputError(
            f"The domains allow more than {MAX_CENTRES:,} centres, the limit for brute force. "
            "verify gives a lower bound at any size."
        )
    balls = set()
    for centre in product(*domains):
        distances = [sum(map(ne, row, centre)) for row in distinct_rows]
        for radius in set(distances):
            covered = sum(1 << bit for bit, distance in enumerate(distances) if distance <= radius)
            balls.add((radius, covered))
    return balls


def _minimize_over_groupings(
    row_count: int, k: int, measure: Callable[[Group], int], combine: Callable[[int, int], int]
) -> int:
    """Return the least total over all ways to split `row_count` rows into at most k groups.

    A group is a bit mask of rows, and `measure` gives its cost or its radius. `combine` makes
    a total of two such numbers: their sum for costs, and their maximum for radii.
    """
    cached_measure = cache(measure)

    @cache
    def least_total(rows: Group, group_count: int) -> int:
        """Try `rows` as one group, and each way to split off a group and divide up the rest."""
        least = cached_measure(rows)
        if group_count == 1:
            return least
        for first_group in _proper_subsets(rows):
            other_rows = rows ^ first_group
            rest = least_total(other_rows, group_count - 1)
            least = min(least, combine(cached_measure(first_group), rest))
        return least

    all_rows = 2**row_count - 1
    return least_total(all_rows, k)


def _proper_subsets(rows: Group) -> Iterator[Group]:
    """Yield every subset of a bit mask, except the empty one and the mask itself.

    >>> [f"{subset:04b}" for subset in _proper_subsets(0b1011)]
    ['1010', '1001', '1000', '0011', '0010', '0001']
    """
    subset = (rows - 1) & rows
    while subset:
        yield subset
        subset = (subset - 1) & rows
