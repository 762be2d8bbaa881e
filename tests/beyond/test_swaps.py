import csv

import pytest
from hypothesis import given
from hypothesis import strategies as st

from refkmodes import cluster, verify
from refkmodes.oracle.cases.recipes import planted
from refkmodes.oracle.strategies import tie_rules
from tests.plain import Plain, draws

pytestmark = pytest.mark.clause("SWAPS")


@given(st.integers(0, 10**6), tie_rules())
def test_swaps_follow_the_restarts_in_one_stream_and_keep_only_gains(seed, ties):
    rows = planted(20, 5, 4, 3, 50, seed)
    stream = draws(seed)
    plain = Plain(ties)
    runs = [plain(rows, 3, "bfph", next(stream) % 20) for _ in range(2)]
    kept = [min(runs, key=lambda run: run["cost"])]
    for _ in range(5):
        modes = list(kept[-1]["modes"])
        label = next(stream) % 3
        modes[label] = rows[next(stream) % 20]
        run = plain(rows, 3, modes)
        if run["cost"] < kept[-1]["cost"]:
            kept.append(run)
    result = cluster(rows, 3, "bfph", seed, restarts=2, ties=ties, swaps=5)
    assert result.labels == kept[-1]["labels"]
    assert result.seeds == kept[0]["seeds"]
    assert result.swap_costs == tuple(run["cost"] for run in kept)
    assert verify(rows, result.labels, result.modes, result.cost, result.seeds, "bfph").ok


@pytest.mark.parametrize(
    ("name", "k", "before", "after"),
    [
        ("voting", 5, 1489, 1339),
        ("zoo", 7, 139, 132),
        ("breast-cancer", 6, 2296, 2097),
        ("soybean-large", 19, 1557, 1370),
        ("mushroom", 2, 63851, 62474),
        ("mushroom", 10, 43275, 37499),
    ],
)
def test_a_hundred_swaps_give_the_costs_of_a_separate_prototype(data, name, k, before, after):
    with open(data / f"{name}.csv", newline="") as file:
        rows = [[r[c] for c in r if c not in ("class", "id", "name")] for r in csv.DictReader(file)]
    result = cluster(rows, k, swaps=100, engine="bitwise")
    assert result.swap_costs[0] == before
    assert result.cost == after
