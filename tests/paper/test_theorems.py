from itertools import product

import pytest
from hypothesis import given
from hypothesis import strategies as st

from refkmodes.oracle.strategies import starts, tie_rules
from refkmodes.paper.objective import members
from refkmodes.paper.theorem1 import assign, nearest
from refkmodes.paper.theorem2 import most_frequent, update
from refkmodes.paper.ties import ALL_TIES, Ties
from tests.examples import table
from tests.plain import Plain


def minimisers(candidates, price):
    prices = {candidate: price(candidate) for candidate in candidates}
    least = min(prices.values())
    return {candidate for candidate in prices if prices[candidate] == least}


@pytest.mark.clause("THM1")
@given(starts(max_rows=5), tie_rules())
def test_the_cheapest_partitions_are_exactly_the_nearest_ones(start, ties):
    rows, modes = start
    every = product(range(len(modes)), repeat=len(rows))
    cheapest = minimisers(every, lambda labels: Plain().cost(rows, labels, modes))
    assert set(product(*(nearest(x, modes) for x in rows))) == cheapest
    assert tuple(assign(rows, modes, ties)[0]) in cheapest


@pytest.mark.clause("THM2")
@given(starts(), tie_rules(), st.data())
def test_the_cheapest_modes_are_exactly_the_most_frequent_ones(start, ties, data):
    rows, modes = start
    labels = [data.draw(st.integers(0, len(modes) - 1)) for _ in rows]
    updated, _ = update(rows, labels, modes, ties)
    # Eq. 1 is a sum over clusters, so each mode can be searched on its own.
    for z, cluster in zip(updated, members(rows, labels, len(modes)), strict=True):
        every = product(*map(set, zip(*rows, strict=True)))
        cheapest = minimisers(every, lambda z, c=cluster: Plain().cost(c, [0] * len(c), [z]))
        assert z in cheapest
        if cluster:
            counts = [Plain().count(column) for column in zip(*cluster, strict=True)]
            assert set(product(*map(most_frequent, counts))) == cheapest


@pytest.mark.clause("TIE-CLUSTER")
def test_equally_near_modes_go_by_index():
    rows, modes = table("zzz abc"), table("zzz azz zbz")
    assert assign(rows, modes) == ([0, 1], {1: [1, 2]})
    assert assign(rows, modes, Ties(cluster="highest")) == ([0, 2], {1: [1, 2]})


@pytest.mark.clause("TIE-VALUE")
def test_equally_frequent_values_go_by_order_not_by_the_current_mode():
    rows, old = table("xb xd xa xc"), table("xb")
    assert update(rows, [0] * 4, old) == (table("xd"), {(0, 1): ["a", "b", "c", "d"]})
    assert update(rows[:2], [0] * 2, old, Ties(value="least"))[1] == {(0, 1): ["b", "d"]}
    assert update(rows, [0] * 4, old, Ties(value="least"))[0] == table("xa")


@pytest.mark.clause("EMPTY")
def test_an_empty_cluster_keeps_its_mode():
    assert update(table("ab ab"), [1, 1], table("cd ef")) == (table("cd ab"), {})


@pytest.mark.clause("TIE-ROW", "TIE-CLUSTER", "TIE-VALUE")
def test_there_are_eight_sets_of_rules_and_no_other():
    assert len(set(ALL_TIES)) == 8
    assert str(Ties()) == "first,lowest,greatest"
    with pytest.raises(ValueError, match="value must be 'greatest' or 'least', not 'max'"):
        Ties(value="max")
