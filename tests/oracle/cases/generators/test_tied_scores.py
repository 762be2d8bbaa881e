"""Scores in floating point pick another seed than exact scores do, however they are summed."""

import math
from collections import Counter

import numpy as np
import pytest

from tests.oracle.cases.plain_runs import RANDOM_SEEDS, build_requests, find_broken_clauses
from tests.plain import Plain

pytestmark = pytest.mark.no_cover


def sum_in_order(terms):
    """Add from left to right. Python's own `sum` corrects its rounding errors from 3.12 on."""
    return np.cumsum(terms, axis=1)[:, -1]


# Each takes f, the frequency of the value in each cell, and the numbers n of rows and m of columns.
FLOAT_SCORES = {
    "f / n in order": lambda f, n, m: sum_in_order(f / n),
    "f / n backwards": lambda f, n, m: sum_in_order(f[:, ::-1] / n),
    "f / n sorted": lambda f, n, m: sum_in_order(np.sort(f) / n),
    "f / n pairwise": lambda f, n, m: (f / n).sum(axis=1),
    "f / n by fsum": lambda f, n, m: np.array(list(map(math.fsum, f / n))),
    "f times 1 / n": lambda f, n, m: sum_in_order(f * (1 / n)),
    "f / (n m)": lambda f, n, m: sum_in_order(f / (n * m)),
    "f / n / m": lambda f, n, m: sum_in_order(f / n / m),
    "mean of f / n": lambda f, n, m: (f / n).mean(axis=1),
    "f / n in float32": lambda f, n, m: sum_in_order((f / n).astype("float32")),
    "f / (n m) in float32": lambda f, n, m: sum_in_order((f / (n * m)).astype("float32")),
    "float32 terms, float64 sum": lambda f, n, m: (f / n).astype("float32").sum(1, "float64"),
}
# These tie where the scores do, but their products with different distances may not.
DIVIDED_AT_THE_END = {
    "score / n": lambda f, n, m: f.sum(axis=1) / n,
    "score / (n m)": lambda f, n, m: f.sum(axis=1) / (n * m),
    "score / (n m) in float32": lambda f, n, m: (f.sum(axis=1) / (n * m)).astype("float32"),
}


def list_frequencies(rows):
    counters = [Counter(cells) for cells in zip(*rows, strict=True)]
    return np.array([list(map(dict.get, counters, row)) for row in rows])


class FloatScores(Plain):
    def __init__(self, compute_scores, row_rule="first"):
        super().__init__(f"{row_rule},lowest,greatest")
        self.compute_scores = compute_scores

    def scores(self, rows):
        return list(self.compute_scores(list_frequencies(rows), len(rows), len(rows[0])))

    def cao(self, rows, k):
        assert k == 2
        scores = self.scores(rows)
        first = self.best_row(scores)
        distances = [self.distance(row, rows[first]) for row in rows]
        products = [score * distance for score, distance in zip(scores, distances, strict=True)]
        return [first, self.best_row(products)]


def exact_scores(frequencies, n, m):
    return frequencies.sum(axis=1)


def picks_another_seed(compute_scores, row_rule, requests):
    """Return whether `compute_scores` gives other seeds than exact scores do, in some request."""
    for request in requests:
        arguments = (request["rows"], request["k"], request["init"], None)
        expected = Plain(f"{row_rule},lowest,greatest").seeding(*arguments)
        if FloatScores(compute_scores, row_rule).seeding(*arguments) != expected:
            return True
    return False


@pytest.mark.parametrize("random_seed", RANDOM_SEEDS)
def test_the_top_score_is_shared_through_different_frequencies(random_seed):
    for request in build_requests("small-tied-scores", random_seed):
        frequencies = list_frequencies(request["rows"])
        scores = frequencies.sum(axis=1)
        tied = frequencies[scores == scores.max()]
        assert len(tied) == 8
        assert len({tuple(sorted(row)) for row in tied}) > 1


@pytest.mark.parametrize("random_seed", RANDOM_SEEDS)
def test_the_top_product_is_shared_through_different_distances(random_seed):
    for request in build_requests("small-tied-products", random_seed):
        rows = np.array(request["rows"])
        scores = list_frequencies(request["rows"]).sum(axis=1)
        distances = (rows != rows[scores.argmax()]).sum(axis=1)
        products = scores * distances
        assert set(distances[products == products.max()]) == {3, 4, 5, 6}
        assert sum(products == products.max()) == 6


@pytest.mark.parametrize("random_seed", RANDOM_SEEDS)
def test_a_nearly_tied_top_score_leads_by_one(random_seed):
    (request,) = build_requests("small-nearly-tied", random_seed)
    *_, second_best, best = sorted(list_frequencies(request["rows"]).sum(axis=1))
    assert best - second_best == 1


@pytest.mark.parametrize("row_rule", ["first", "last"])
@pytest.mark.parametrize("name", FLOAT_SCORES)
def test_float_scores_break_a_tie_for_the_first_seed(name, row_rule):
    for random_seed in RANDOM_SEEDS:
        requests = build_requests("small-tied-scores", random_seed)
        assert picks_another_seed(FLOAT_SCORES[name], row_rule, requests)


@pytest.mark.parametrize("row_rule", ["first", "last"])
@pytest.mark.parametrize("name", FLOAT_SCORES | DIVIDED_AT_THE_END)
def test_float_products_break_a_tie_for_caos_second_seed(name, row_rule):
    compute_scores = (FLOAT_SCORES | DIVIDED_AT_THE_END)[name]
    for random_seed in RANDOM_SEEDS:
        requests = build_requests(("small-tied-products", "medium-tied-products"), random_seed)
        assert picks_another_seed(compute_scores, row_rule, requests)


def test_integer_scores_pick_the_right_seeds():
    requests = build_requests("small-tied-", 0)
    assert not picks_another_seed(exact_scores, "first", requests)


@pytest.mark.parametrize(
    "compute_scores",
    [
        lambda f, n, m: sum_in_order((f / n).astype("float16")),
        lambda f, n, m: np.round(f.mean(axis=1) / n, 3),
    ],
    ids=["float16", "three decimals"],
)
def test_rounding_that_hides_a_lead_of_one_is_a_violation(compute_scores):
    requests = build_requests(("small-nearly-tied", "medium-nearly-tied"), 0)
    assert find_broken_clauses(FloatScores(compute_scores), requests) == {"SCORE"}
