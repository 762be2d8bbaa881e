"""The public Hypothesis strategies draw the cases on which implementations go wrong."""

import pytest
from hypothesis import Phase, find, settings

from refkmodes import cluster
from refkmodes.oracle.strategies import problems, starts

WITHOUT_SHRINKING = settings(max_examples=2000, phases=[Phase.generate])


def count_distinct(rows):
    return len(set(map(tuple, rows)))


def has_tied_seeds(rows, k):
    return len(rows) > 2 and cluster(rows, k).open_choices.row > 0


def has_copies(rows, k):
    return 1 < count_distinct(rows) < len(rows)


def has_constant_column(rows, k):
    return k > 1 and len({row[0] for row in rows}) == 1


def has_least_k(rows, k):
    return k == 1 and count_distinct(rows) > 1


def has_greatest_k(rows, k):
    return k > 2 and k == count_distinct(rows)


@pytest.mark.parametrize(
    "is_wanted", [has_tied_seeds, has_copies, has_constant_column, has_least_k, has_greatest_k]
)
def test_the_problems_reach_the_hard_cases(is_wanted):
    rows, k = find(problems(), lambda problem: is_wanted(*problem), settings=WITHOUT_SHRINKING)
    assert is_wanted(rows, k)


@pytest.mark.parametrize("kind", ["cluster", "value", "empty"])
def test_the_starts_reach_each_kind_of_open_choice(kind):
    def meets_the_choice(start):
        rows, modes = start
        return getattr(cluster(rows, len(modes), init=modes).open_choices, kind) > 0

    assert meets_the_choice(find(starts(), meets_the_choice, settings=WITHOUT_SHRINKING))
