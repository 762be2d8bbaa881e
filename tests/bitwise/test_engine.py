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


@st.composite
def many_valued(draw):
    """Columns on both sides of the limits for sets and for bytes, with common and rare values."""
    chance = random.Random(draw(st.integers(0, 10**6)))
    sizes = draw(st.lists(st.sampled_from([2, 5, 64, 65, 100, 2000]), min_size=1, max_size=3))
    skew, n = draw(st.sampled_from([1, 3, 9])), draw(st.sampled_from([70, 330]))
    rows = [[int(size * chance.random() ** skew) for size in sizes] for _ in range(n)]
    k = min(draw(st.integers(1, 4)), len(set(map(tuple, rows))))
    return rows, [[chance.randint(-1, size // 4) for size in sizes] for _ in range(k)]


@pytest.mark.clause("DETERMINISM")
@pytest.mark.parametrize(
    "tables", [starts(max_rows=20, max_attributes=9), many_valued()], ids=["tied", "many-valued"]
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
    plain, fast = (build_problem(rows, 1, "nfph", engine) for engine in ("paper", "bitwise"))
    assert plain.silhouette(result.labels) == fast.silhouette(result.labels)
    assert plain.radius([0, len(rows) // 2]) == fast.radius([0, len(rows) // 2])


def test_labels_beyond_a_byte():
    rows = [[i % 300, i % 7] for i in range(330)]
    assert cluster(rows, 300, engine="bitwise") == cluster(rows, 300)


@pytest.mark.no_cover
@pytest.mark.parametrize("values", [2, 255, 256])
def test_hundreds_of_objects_for_one_category(values):
    """Each NaN is a key of its own, as in a pandas column of floats with gaps."""
    chance = random.Random(values)
    rows = [[i % values if i < 600 else None, chance.choice([0, 1, None])] for i in range(900)]
    gaps = [[float("nan") if a is None else a for a in x] for x in rows]
    got, wanted = cluster(gaps, 3, engine="bitwise"), cluster(rows, 3, engine="paper")
    assert (got.seeds, got.labels, got.costs) == (wanted.seeds, wanted.labels, wanted.costs)


def test_a_column_of_identifiers_takes_linear_memory():
    def peak(n):
        rows = [[i, i % 3] for i in range(n)]
        tracemalloc.start()
        cluster(rows, 3, engine="bitwise")
        most = tracemalloc.get_traced_memory()[1]
        tracemalloc.stop()
        return most

    assert peak(40_000) < 16 * peak(4_000)  # a set for each value would make it about 70
