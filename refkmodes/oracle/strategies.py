"""Hypothesis strategies for k-modes properties. The only module that needs Hypothesis.

Values come from a few letters, so that ties, duplicates and constant columns are common.
"""

from hypothesis import strategies as st

from refkmodes.paper.ties import ALL_TIES, Ties

__all__ = ["problems", "starts", "tables", "tie_rules"]

_Table = list[list[str]]


@st.composite
def tables(
    draw: st.DrawFn, max_rows: int = 12, max_attributes: int = 4, max_values: int = 3
) -> _Table:
    """Tables of strings, with at least one row and one attribute."""
    sizes = draw(st.lists(st.integers(1, max_values), min_size=1, max_size=max_attributes))
    row = st.tuples(*(st.integers(0, size - 1) for size in sizes))
    n = draw(st.integers(1, max_rows))
    return [[chr(97 + a) for a in x] for x in draw(st.lists(row, min_size=n, max_size=n))]


@st.composite
def problems(
    draw: st.DrawFn, max_rows: int = 12, max_attributes: int = 4, max_values: int = 3
) -> tuple[_Table, int]:
    """(rows, k), with k anywhere from 1 to the number of distinct rows."""
    rows = draw(tables(max_rows, max_attributes, max_values))
    return rows, draw(st.integers(1, len({tuple(row) for row in rows})))


@st.composite
def starts(
    draw: st.DrawFn, max_rows: int = 12, max_attributes: int = 4, max_values: int = 3
) -> tuple[_Table, _Table]:
    """(rows, starting modes). Modes may coincide or match no row, which empties clusters."""
    rows, k = draw(problems(max_rows, max_attributes, max_values))
    mode = st.tuples(*(st.sampled_from(sorted(set(c))) for c in zip(*rows, strict=True)))
    return rows, draw(st.lists(mode.map(list), min_size=k, max_size=k))


def tie_rules() -> st.SearchStrategy[Ties]:
    """Any of the eight sets of tie rules."""
    return st.sampled_from(ALL_TIES)
