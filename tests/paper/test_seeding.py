from collections import Counter
from itertools import combinations, islice, permutations, product

import pytest
from hypothesis import given
from hypothesis import strategies as st

from refkmodes.oracle import optimal_radius
from refkmodes.oracle.cases.recipes import planted
from refkmodes.oracle.strategies import problems, tables, tie_rules
from refkmodes.paper.dissimilarity import distance
from refkmodes.paper.farthest import Pick, radius
from refkmodes.paper.score import scores
from refkmodes.paper.seeding import bfph, nfph, random_seeds
from refkmodes.paper.splitmix import below, splitmix64
from refkmodes.paper.ties import Ties
from tests.examples import WORKED, table
from tests.plain import Plain


def rows_of(picks):
    return [pick.row for pick in picks]


@pytest.mark.clause("SCORE")
@given(tables())
def test_a_score_is_the_total_agreement_with_all_rows(rows):
    m = len(rows[0])
    assert scores(rows) == [sum(m - distance(x, y) for y in rows) for x in rows]


@pytest.mark.clause("NFPH", "SCORE")
def test_nfph_starts_from_the_highest_score():
    assert list(nfph(WORKED, 3)) == [
        Pick(1, [13, 14, 13, 14, 12, 10], [1, 3]),
        Pick(0, [3, 0, 2, 1, 2, 2], [0]),
        Pick(4, [0, 0, 1, 1, 2, 2], [4, 5]),
    ]


@pytest.mark.clause("TIE-ROW")
def test_equal_rows_go_by_index():
    rows, last = table("aa bb cc"), Ties(row="last")
    assert rows_of(nfph(rows, 2)) == [0, 1]
    assert rows_of(nfph(rows, 2, last)) == [2, 1]
    assert rows_of(bfph(rows, 2, 0)) == [0, 1]
    assert rows_of(bfph(rows, 2, 0, last)) == [0, 2]


@pytest.mark.clause("FARTHEST", "BFPH", "SEEDS")
@given(problems(), tie_rules())
def test_each_seed_is_farthest_from_the_earlier_ones(problem, ties):
    rows, k = problem
    for first in range(len(rows)):
        seeds = rows_of(bfph(rows, k, first, ties))
        assert seeds == Plain(ties).seeds(rows, k, first)
        assert len({tuple(rows[i]) for i in seeds}) == k


@pytest.mark.clause("FARTHEST")
def test_selection_compares_each_cell_once_for_each_seed():
    compared = []

    class Cell(str):
        def __ne__(self, other):
            compared.append(self)
            return str.__ne__(self, other)

    rows = [list(map(Cell, x)) for x in planted(50, 6, 5, 4, 30, 0)]
    assert len(list(bfph(rows, 9, 0))) == 9
    assert len(compared) == 50 * 6 * 8


@pytest.mark.clause("RADIUS")
@given(problems(max_rows=8), tie_rules())
def test_the_radius_is_at_most_twice_the_optimum(problem, ties):
    rows, k = problem
    best = optimal_radius(rows, k)
    for first in range(len(rows)):
        assert best <= radius(rows, [rows[p.row] for p in bfph(rows, k, first, ties)]) <= 2 * best


@pytest.mark.clause("RADIUS")
def test_the_factor_two_is_reached():
    rows = table("aa bb")
    assert radius(rows, rows[:1]) == 2
    assert radius(rows, table("ab")) == 1
    assert optimal_radius(rows, 1) == 1


@pytest.mark.clause("RADIUS")
@pytest.mark.parametrize("k", [1, 4, 12])
def test_distant_objects_certify_the_radius_of_a_large_table(k):
    rows = planted(1500, 15, 6, 5, 25, k)
    distant_rows = [rows[pick.row] for pick in nfph(rows, k + 1)]
    sigma = radius(rows, distant_rows[:k])
    assert min(distance(x, y) for x, y in combinations(distant_rows, 2)) == sigma > 0


@pytest.mark.clause("DRAW")
def test_the_draws_are_splitmix64():
    # From java.util.SplittableRandom.nextLong, read as unsigned.
    known = {
        0: [16294208416658607535, 7960286522194355700, 487617019471545679],
        1234567: [6457827717110365317, 3203168211198807973, 9817491932198370423],
        2**64 - 1: [16490336266968443936, 16834447057089888969, 4048727598324417001],
    }
    assert {seed: list(islice(splitmix64(seed), 3)) for seed in known} == known
    assert below(1000, splitmix64(0)) == 535


@pytest.mark.clause("RANDOM")
def test_random_seeding_follows_the_pool():
    # Pool 01234: place 0 gives row 0, then 4123: row 1, which is a copy, 432: row 3, 42: row 4.
    assert rows_of(random_seeds(table("a a b c d"), 3, iter([0, 1, 4, 0]))) == [0, 3, 4]


@pytest.mark.clause("RANDOM")
def test_random_seeding_favours_no_order():
    draws = [iter((a, b, c)) for a in range(3) for b in range(2) for c in range(1)]
    orders = Counter(tuple(rows_of(random_seeds("xyz", 3, stream))) for stream in draws)
    assert orders == Counter(permutations(range(3)))


@pytest.mark.clause("RANDOM", "SEEDS")
@given(problems(), st.integers(0, 2**64 - 1))
def test_random_seeds_differ(problem, seed):
    rows, k = problem
    seeds = rows_of(random_seeds(rows, k, splitmix64(seed)))
    assert len(seeds) == len({tuple(rows[i]) for i in seeds}) == k


@pytest.mark.clause("RADIUS")
@given(problems(max_rows=5), tie_rules())
def test_the_bound_holds_for_the_diameter_too(problem, ties):
    rows, k = problem

    def diameter(labels):
        pairs = combinations(range(len(rows)), 2)
        return max([0] + [distance(rows[i], rows[h]) for i, h in pairs if labels[i] == labels[h]])

    best = min(map(diameter, product(range(k), repeat=len(rows))))
    for first in range(len(rows)):
        seeds = [rows[pick.row] for pick in bfph(rows, k, first, ties)]
        assert diameter(Plain(ties).assign(rows, seeds)) <= 2 * best
