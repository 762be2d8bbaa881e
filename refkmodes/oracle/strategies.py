"""Hypothesis strategies that draw small k-modes problems, for property tests of your own.

Values come from a few letters, so that ties, duplicate rows and constant columns are common.
This is the only module of the package that needs Hypothesis.
"""

from typing import TypeAlias

from hypothesis import strategies as st

from refkmodes.paper.ties import ALL_TIES, Ties

__all__ = ["problems", "starts", "tables", "tie_rules"]

_Table: TypeAlias = list[list[str]]


@st.composite
def tables(
    draw: st.DrawFn, max_rows: int = 12, max_attributes: int = 4, max_values: int = 3
) -> _Table:
    """Draw tables of letters, with at least one row and one column.

    Args:
        max_rows: The greatest number of rows.
        max_attributes: The greatest number of columns.
        max_values: The greatest number of different values in one column.

    Returns:
        A strategy for lists of rows, such as [["a", "b"], ["a", "a"]].

    Raises:
        hypothesis.errors.InvalidArgument: When a table is drawn, if a limit is below 1.

    Example:
        >>> from hypothesis import given, settings
        >>> from refkmodes import cluster
        >>> from refkmodes.oracle.strategies import tables
        >>> @given(tables(max_values=1))
        ... @settings(max_examples=10, deadline=None, database=None)
        ... def test_equal_rows_cost_nothing(rows):
        ...     assert cluster(rows, 1).cost == 0
        >>> test_equal_rows_cost_nothing()
    """
    # `@st.composite` supplies `draw`, and turns this function into one that returns a strategy.
    value_counts = draw(st.lists(st.integers(1, max_values), min_size=1, max_size=max_attributes))
    cells = [st.integers(0, value_count - 1).map(_to_letter) for value_count in value_counts]
    row = st.tuples(*cells).map(list)
    row_count = draw(st.integers(1, max_rows))
    return draw(st.lists(row, min_size=row_count, max_size=row_count))


@st.composite
def problems(
    draw: st.DrawFn, max_rows: int = 12, max_attributes: int = 4, max_values: int = 3
) -> tuple[_Table, int]:
    """Draw a table of letters together with a valid number of clusters.

    Args:
        max_rows: The greatest number of rows.
        max_attributes: The greatest number of columns.
        max_values: The greatest number of different values in one column.

    Returns:
        A strategy for pairs (rows, k), with k anywhere from 1 to the number of distinct rows.

    Raises:
        hypothesis.errors.InvalidArgument: When a problem is drawn, if a limit is below 1.

    Example:
        >>> from hypothesis import given, settings
        >>> from refkmodes import cluster, verify
        >>> from refkmodes.oracle.strategies import problems
        >>> @given(problems(max_rows=6))
        ... @settings(max_examples=10, deadline=None, database=None)
        ... def test_the_result_is_valid(problem):
        ...     rows, k = problem
        ...     result = cluster(rows, k)
        ...     assert verify(rows, result.labels, result.modes, result.cost)
        >>> test_the_result_is_valid()
    """
    # `@st.composite` supplies `draw`, and turns this function into one that returns a strategy.
    rows = draw(tables(max_rows, max_attributes, max_values))
    distinct_row_count = len({tuple(row) for row in rows})
    return rows, draw(st.integers(1, distinct_row_count))


@st.composite
def starts(
    draw: st.DrawFn, max_rows: int = 12, max_attributes: int = 4, max_values: int = 3
) -> tuple[_Table, _Table]:
    """Draw a table of letters together with modes from which to start k-modes.

    The modes may equal each other or match no row, so clusters often become empty.

    Args:
        max_rows: The greatest number of rows.
        max_attributes: The greatest number of columns.
        max_values: The greatest number of different values in one column.

    Returns:
        A strategy for pairs (rows, starting modes). Each value of a mode occurs in its column,
        and there are no more modes than distinct rows.

    Raises:
        hypothesis.errors.InvalidArgument: When a start is drawn, if a limit is below 1.

    Example:
        >>> from hypothesis import given, settings
        >>> from refkmodes import cluster
        >>> from refkmodes.oracle.strategies import starts
        >>> @given(starts())
        ... @settings(max_examples=10, deadline=None, database=None)
        ... def test_the_cost_never_rises(start):
        ...     rows, modes = start
        ...     costs = cluster(rows, len(modes), init=modes).costs
        ...     assert costs == sorted(costs, reverse=True)
        >>> test_the_cost_never_rises()
    """
    # `@st.composite` supplies `draw`, and turns this function into one that returns a strategy.
    rows, k = draw(problems(max_rows, max_attributes, max_values))  # k <= the distinct rows
    cells = [st.sampled_from(sorted(set(column))) for column in zip(*rows, strict=True)]
    mode = st.tuples(*cells).map(list)
    return rows, draw(st.lists(mode, min_size=k, max_size=k))


def tie_rules() -> st.SearchStrategy[Ties]:
    """Draw any of the eight sets of rules for breaking ties.

    Returns:
        A strategy for `Ties`, which `cluster` takes as its argument `ties`.

    Example:
        >>> from hypothesis import given, settings
        >>> from refkmodes import cluster
        >>> from refkmodes.oracle.strategies import tie_rules
        >>> @given(tie_rules())
        ... @settings(deadline=None, database=None)
        ... def test_two_distinct_rows_cost_nothing(ties):
        ...     assert cluster([["a"], ["b"]], 2, ties=ties).cost == 0
        >>> test_two_distinct_rows_cost_nothing()
    """
    return st.sampled_from(ALL_TIES)


def _to_letter(number: int) -> str:
    return chr(ord("a") + number)
