"""Stopping by the cost leaves a result that breaks a theorem, whatever the tie rules and start."""

import random
from itertools import pairwise, product

import pytest

from refkmodes.oracle.cases.generators.stalls import generate_stall
from refkmodes.oracle.cases.sampler import Sampler
from refkmodes.oracle.cases.spelling import spell_request
from refkmodes.paper.ties import ALL_TIES
from tests.oracle.cases.plain_runs import (
    RANDOM_SEEDS,
    build_requests,
    find_broken_clauses,
    reply_to,
)
from tests.plain import Plain

pytestmark = pytest.mark.no_cover


class StopsByCost(Plain):
    """Stops when no row moves, or when `should_stop` says so of the costs after each half step.

    With `polishes`, it makes one more update and assignment after it stops.
    """

    def __init__(self, should_stop, ties="first,lowest,greatest", polishes=False):
        super().__init__(ties)
        self.should_stop = should_stop
        self.polishes = polishes

    def loop(self, rows, modes, max_iter=None):
        labels = self.assign(rows, modes)
        self.costs = [self.cost(rows, labels, modes)]
        while True:
            modes = self.update(rows, labels, modes)
            self.costs.append(self.cost(rows, labels, modes))
            if self.should_stop(self.costs):
                break
            previous_labels = labels
            labels = self.assign(rows, modes)
            self.costs.append(self.cost(rows, labels, modes))
            if labels == previous_labels or self.should_stop(self.costs):
                break
        if self.polishes:
            modes = self.update(rows, labels, modes)
            labels = self.assign(rows, modes)
        return self.result(rows, labels, modes)


class FirstSeenValue(StopsByCost):
    """Of equally frequent values, takes the first in the cluster, as `Counter.most_common` does."""

    def choose(self, kind, options, current=None):
        return options[0] if kind == "value" else super().choose(kind, options, current)


def never(costs):
    return False


def level_for(half_steps, checked_after):
    """Return the rule to stop once the cost has been level for this many half steps.

    The rule looks only after one kind of half step, `checked_after`: "assignment" or "update".
    """

    def should_stop(costs):
        last_half_step = "assignment" if len(costs) % 2 == 1 else "update"
        if last_half_step != checked_after or len(costs) <= half_steps:
            return False
        return costs[-1] == costs[-1 - half_steps]

    return should_stop


def select_by_init(requests, init):
    return [request for request in requests if request["init"] == init]


@pytest.mark.parametrize("init", ["given", "nfph", "bfph", "cao"])
@pytest.mark.parametrize("ties", ALL_TIES, ids=str)
def test_the_cost_is_level_at_exactly_the_chosen_half_steps(init, ties):
    for start, length in product((3, 4), (1, 2, 5)):
        level_steps = range(start, start + length)
        request = generate_stall(Sampler(length), level_steps, ties, init)
        plain = StopsByCost(never, ties)
        reply_to(spell_request(request), plain)
        *costs, _ = plain.costs  # the last assignment moves no row
        steps = enumerate(pairwise(costs), start=1)
        assert [step for step, (before, after) in steps if after == before] == list(level_steps)


@pytest.mark.parametrize("init", ["given", "nfph", "cao"])
@pytest.mark.parametrize("checked_after", ["assignment", "update"])
@pytest.mark.parametrize("polishes", [False, True])
def test_stopping_after_a_level_iteration_breaks_a_theorem(init, checked_after, polishes):
    requests = select_by_init(build_requests("small-stall", 0), init)
    for ties in ALL_TIES[:4]:
        implementation = StopsByCost(level_for(2, checked_after), ties, polishes)
        assert find_broken_clauses(implementation, requests) & {"THM1", "THM2"}


@pytest.mark.parametrize("half_steps", [1, 2, 4, 6])
@pytest.mark.parametrize("checked_after", ["assignment", "update"])
def test_more_or_less_patience_breaks_a_theorem_too(half_steps, checked_after):
    implementation = StopsByCost(level_for(half_steps, checked_after))
    requests = build_requests("medium-stall", 0)[::-1]  # The stalls of other lengths come last.
    assert any(find_broken_clauses(implementation, [request]) for request in requests)


def breaks_a_theorem_on_some_stall(implementation, random_seed):
    """Return whether any stall of the standard suite exposes the implementation."""
    requests = build_requests(("small-stall", "medium-stall"), random_seed)
    return any(find_broken_clauses(implementation, [request]) for request in requests)


@pytest.mark.parametrize("random_seed", RANDOM_SEEDS)
def test_taking_the_first_value_seen_stalls_too(random_seed):
    assert breaks_a_theorem_on_some_stall(FirstSeenValue(level_for(2, "assignment")), random_seed)


OWN_STARTS = {
    "random rows": lambda rows: random.Random(len(rows)).sample(rows, 2),
    "first rows": lambda rows: rows[:2],
    "evenly spaced rows": lambda rows: [rows[0], rows[len(rows) // 2]],
    "least rows": lambda rows: sorted(set(map(tuple, rows)))[:2],
}


@pytest.mark.parametrize("checked_after", ["assignment", "update"])
@pytest.mark.parametrize("start_name", OWN_STARTS)
def test_a_run_from_the_programs_own_start_stalls_too(start_name, checked_after):
    def cluster(rows, k, init, first):
        start_modes = OWN_STARTS[start_name](rows)
        return StopsByCost(level_for(2, checked_after)).loop(rows, start_modes)

    assert breaks_a_theorem_on_some_stall(cluster, random_seed=0)


@pytest.mark.parametrize(
    ("name", "tolerance"), [("small-slow-fall", 1e-2), ("medium-slow-fall", 1e-3)]
)
def test_a_relative_tolerance_breaks_a_theorem(name, tolerance):
    def has_nearly_stopped_falling(costs):
        return len(costs) > 2 and costs[-3] - costs[-1] < tolerance * costs[-1]

    for random_seed in RANDOM_SEEDS:
        requests = build_requests(name, random_seed)
        assert find_broken_clauses(StopsByCost(has_nearly_stopped_falling), requests)


def test_running_until_no_row_moves_breaks_no_clause():
    requests = build_requests("small-stall", 0) + build_requests("small-slow-fall", 0)
    assert not find_broken_clauses(StopsByCost(never), requests)
