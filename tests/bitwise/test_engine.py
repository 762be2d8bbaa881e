"""The fast engine gives the whole `Result` of the paper's code, trace and all."""

import random
import tracemalloc

import pytest
from hypothesis import given
from hypothesis import strategies as st

from refkmodes import cluster
from refkmodes._input.options import METHODS, RANDOMIZED_METHODS
from refkmodes.clustering import build_problem
from refkmodes.oracle.strategies import starts, tie_rules
from tests.examples import EMPTYING, table


@st.composite
def many_valued_starts(draw):
    """Draw (rows, starting modes) with both common and rare values.

    The columns' sizes lie on both sides of the limits for stored sets (64) and for bytes (256).
    """
    generator = random.Random(draw(st.integers(0, 10**6)))
    sizes = draw(st.lists(st.sampled_from([2, 5, 64, 65, 100, 2000]), min_size=1, max_size=3))
    skew = draw(st.sampled_from([1, 3, 9]))
    row_count = draw(st.sampled_from([70, 330]))

    def random_row():
        return [int(size * generator.random() ** skew) for size in sizes]

    def random_mode():
        return [generator.randint(-1, size // 4) for size in sizes]

    rows = [random_row() for _ in range(row_count)]
    k = min(draw(st.integers(1, 4)), len(set(map(tuple, rows))))
    return rows, [random_mode() for _ in range(k)]


@pytest.mark.clause("DETERMINISM")
@pytest.mark.parametrize(
    "tables",
    [starts(max_rows=20, max_attributes=9), many_valued_starts()],
    ids=["tied", "many-valued"],
)
@given(data=st.data(), ties=tie_rules(), method=st.sampled_from([*METHODS, None]))
def test_both_engines_give_one_result(tables, data, ties, method):
    rows, modes = data.draw(tables)
    options = {
        "init": method or modes,
        "seed": data.draw(st.integers(0, 99)),
        "restarts": data.draw(st.integers(1, 2)) if method in RANDOMIZED_METHODS else 1,
        "max_iter": data.draw(st.none() | st.integers(1, 2)),
        "swaps": data.draw(st.integers(0, 2)),
        "ties": ties,
        "trace": True,
    }
    result = cluster(rows, len(modes), engine="paper", **options)
    assert cluster(rows, len(modes), engine="bitwise", **options) == result
    plain = build_problem(rows, 1, "nfph", "paper")
    fast = build_problem(rows, 1, "nfph", "bitwise")
    assert plain.silhouette(result.labels) == fast.silhouette(result.labels)
    assert plain.radius([0, len(rows) // 2]) == fast.radius([0, len(rows) // 2])


@pytest.mark.parametrize("init", [*METHODS, table("ab bc")])
def test_both_engines_give_one_trace_with_ties_and_an_empty_cluster(init):
    expected = cluster(EMPTYING, 2, init, trace=True, engine="paper")
    assert cluster(EMPTYING, 2, init, trace=True, engine="bitwise") == expected


def test_labels_beyond_a_byte():
    rows = [[i % 300, i % 7] for i in range(330)]
    assert cluster(rows, 300, engine="bitwise") == cluster(rows, 300)


@pytest.mark.no_cover
@pytest.mark.parametrize("value_count", [2, 255, 256])
def test_hundreds_of_nans_are_one_category(value_count):
    """Each NaN is a dict key of its own, as in a pandas column of floats with missing cells."""
    generator = random.Random(value_count)
    first_column = [row % value_count for row in range(600)] + [None] * 300
    rows = [[cell, generator.choice([0, 1, None])] for cell in first_column]

    def with_nans(row):
        return [float("nan") if cell is None else cell for cell in row]

    result = cluster([with_nans(row) for row in rows], 3, engine="bitwise")
    expected = cluster(rows, 3, engine="paper")
    assert result.seeds == expected.seeds
    assert result.labels == expected.labels
    assert result.costs == expected.costs


def test_a_column_of_identifiers_takes_linear_memory():
    def peak_bytes(row_count):
        rows = [[row, row % 3] for row in range(row_count)]
        tracemalloc.start()
        cluster(rows, 3, engine="bitwise")
        _, peak = tracemalloc.get_traced_memory()
        tracemalloc.stop()
        return peak

    assert peak_bytes(40_000) < 16 * peak_bytes(4_000)  # a set for each value would give about 70
