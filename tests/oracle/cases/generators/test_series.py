"""A cache whose key leaves anything out returns a reply that is wrong for the next request."""

import zlib
from itertools import pairwise

import numpy as np
import pytest

from refkmodes.oracle.cases.generators import series
from tests.oracle.cases.plain_runs import (
    RANDOM_SEEDS,
    build_requests,
    find_broken_clauses,
    run_and_record_ties,
)
from tests.plain import Plain

pytestmark = pytest.mark.no_cover


def hash_cells(cells):
    return zlib.crc32(np.ascontiguousarray(cells))


# Each stands for the cells of the table in a cache's key, which holds the table's shape too.
TABLE_KEYS = {
    "nothing": lambda table: None,
    "first and last rows": lambda table: (hash_cells(table[:20]), hash_cells(table[-20:])),
    "first columns": lambda table: hash_cells(table[:, :16]),
    "every other row": lambda table: hash_cells(table[::2]),
    "as numpy prints it": str,
    "greatest codes": lambda table: table.max(axis=0).tolist(),
    "sum": lambda table: table.sum(),
    "sums of rows and columns": lambda table: (*table.sum(axis=0), *table.sum(axis=1)),
    "sorted rows": lambda table: sorted(table.tolist()),
    "codes in order of appearance": lambda table: hash_cells(table == table[0]),
}


def caching_replies_by(make_key):
    """Return a k-modes that repeats its last reply if `make_key` of its arguments is the same."""
    cache = {}

    def cluster(rows, k, init, first):
        key = repr(make_key(np.array(rows), k, init, first))
        if key not in cache:
            cache.clear()
            cache[key] = Plain()(rows, k, init, first)
        return cache[key]

    return cluster


class CachesScores(Plain):
    """Computes the scores only when the table's shape or its key changes."""

    def __init__(self, make_key, ties):
        super().__init__(ties)
        self.make_key = make_key
        self.key = None

    def scores(self, rows):
        key = (np.shape(rows), self.make_key(np.array(rows)))
        if key != self.key:
            self.key = key
            self.cached_scores = super().scores(rows)
        return self.cached_scores


@pytest.mark.parametrize("name", TABLE_KEYS)
def test_a_reply_cached_by_part_of_the_table_breaks_a_clause(name):
    def make_key(table, *options):
        return (table.shape, TABLE_KEYS[name](table), options)

    for random_seed in RANDOM_SEEDS:
        requests = build_requests("small-series", random_seed)
        assert find_broken_clauses(caching_replies_by(make_key), requests) & {"EQ1", "THM1", "THM2"}


@pytest.mark.parametrize("ties", ["first,lowest,greatest", "last,lowest,greatest"])
@pytest.mark.parametrize("name", ["every other row", "first columns", "sum", "sorted rows"])
def test_scores_cached_by_part_of_the_table_give_a_wrong_first_seed(name, ties):
    implementation = CachesScores(TABLE_KEYS[name], ties)
    assert find_broken_clauses(implementation, build_requests("small-series", 0)) == {"SCORE"}


def test_a_complete_key_breaks_no_clause():
    implementation = caching_replies_by(lambda table, *options: (table.tolist(), options))
    requests = build_requests("small-series", 0) + build_requests("option-series", 0)
    assert not find_broken_clauses(implementation, requests)


def test_two_requests_have_the_same_cells_in_different_shapes():
    tables = [np.array(request["rows"]) for request in build_requests("small-series", 0)]
    assert any(
        before.shape != after.shape and before.tobytes() == after.tobytes()
        for before, after in pairwise(tables)
    )


def test_each_change_of_k_or_the_start_changes_the_right_reply():
    for before, after in pairwise(series.generate_option_edits()):
        assert after.request.rows == before.request.rows
        replies = [run_and_record_ties(step.request)[0] for step in (before, after)]
        assert (replies[0] == replies[1]) == after.change.startswith("repeats")


def test_the_two_sets_of_starting_modes_force_different_partitions():
    requests = [step.request for step in series.generate_option_edits()]
    partitions = set()
    for request in requests:
        if request.init == "given":
            reply, open_choices = run_and_record_ties(request)
            assert not open_choices
            partitions.add(tuple(reply["labels"]))
    assert partitions == {(0, 0, 0, 1, 1, 1, 0, 0, 0, 0), (0, 0, 0, 1, 1, 1, 1, 1, 1, 1)}
