"""Counting in a short float, or in a counter that saturates, picks a wrong mode or seed row."""

from operator import eq

import numpy as np
import pytest

from tests.oracle.cases.plain_runs import RANDOM_SEEDS, build_requests, find_broken_clauses
from tests.plain import Plain

pytestmark = pytest.mark.no_cover


def to_bfloat16(count):
    """Round to 8 significant bits, with a half going to the even side."""
    step = 2 ** max(count.bit_length() - 8, 0)
    return round(count / step) * step


# How a count is stored, and the threshold in the names of the cases that must expose it.
NARROW_TYPES = {
    "float16": (lambda count: int(np.float16(count)), 2048),
    "float16, one at a time": (lambda count: min(count, 2048), 2048),
    "bfloat16": (to_bfloat16, 256),
    "saturating byte": (lambda count: min(count, 255), 256),
}


class NarrowCounts(Plain):
    """Stores its mismatches or its matches in a narrow type, but reports the true cost."""

    def __init__(self, store, counted, ties):
        super().__init__(ties)
        self.store = store
        self.counted = counted

    def distance(self, x, z):
        matches = sum(map(eq, x, z))
        if self.counted == "matches":
            return len(x) - self.store(matches)
        return self.store(len(x) - matches)

    def cost(self, rows, labels, modes):
        return Plain().cost(rows, labels, modes)


@pytest.mark.parametrize("ties", ["first,lowest,greatest", "last,highest,least"])
@pytest.mark.parametrize("counted", ["distance", "matches"])
@pytest.mark.parametrize("type_name", NARROW_TYPES)
def test_narrow_counts_pick_a_wrong_seed_row_and_a_wrong_mode(type_name, counted, ties):
    store, threshold = NARROW_TYPES[type_name]
    implementation = NarrowCounts(store, counted, ties)
    for random_seed in RANDOM_SEEDS if threshold == 256 else RANDOM_SEEDS[:1]:
        (request,) = build_requests(f"small-near-ties-{counted}-{threshold}", random_seed)
        rows = request["rows"]
        arguments = (rows, 2, request["init"], request.get("first"))
        right = Plain(ties)(*arguments)
        picked_rows = [rows[index] for index in implementation.seeding(*arguments)]
        assert picked_rows != right["modes"]
        assert implementation.assign(rows, right["modes"]) != right["labels"]


def test_the_wrong_choices_are_violations():
    in_bfloat16 = NarrowCounts(to_bfloat16, "distance", "first,lowest,greatest")
    requests = build_requests("small-near-ties-distance-256", 0)
    assert find_broken_clauses(in_bfloat16, requests) >= {"FARTHEST", "THM1"}


def test_exact_counts_break_no_clause():
    assert not find_broken_clauses(Plain(), build_requests("small-near-ties", 0))
