"""What a shrunk input says about its bug: its size, values or edge cases, or leftover state."""

import json

import pytest

from refkmodes.oracle.cases.case import Shape
from refkmodes.oracle.conformance.shrink.clues import describe_size_clue
from tests.examples import table
from tests.oracle.harness import report_on_requests
from tests.oracle.mutants import MUTANTS
from tests.oracle.programs import serving
from tests.plain import Plain

pytestmark = pytest.mark.clause("LEVELS")


def nfph(rows, k=1):
    return {"op": "cluster", "rows": rows, "k": k, "init": "nfph"}


def failure_on(function, *requests):
    (failure,) = report_on_requests(function, requests, shrink_seconds=600).failures
    return failure


@pytest.mark.parametrize(
    ("shape", "words"),
    [
        (Shape(257, 1, 257), "257 clusters"),
        (Shape(5001, 2, 2), "near 5,000"),
        (Shape(2, 9, 1), "near 8"),
    ],
)
def test_a_size_near_a_round_number_is_pointed_out(shape, words):
    assert words in describe_size_clue(shape)


@pytest.mark.parametrize("shape", [Shape(4, 2, 1), Shape(9, 8, 2), Shape(77, 1, 1)])
def test_an_ordinary_size_is_no_clue(shape):
    assert describe_size_clue(shape) is None


def test_a_failure_that_needs_its_spelling_says_so():
    failure = failure_on(MUTANTS["folds_case"].function, nfph(table("x X y")))
    assert "renamed a, b, c" in failure.hints[0]


def test_a_failure_that_needs_a_value_in_two_columns_says_so():
    def function(rows, k, **options):
        if len(set(rows[0])) < len(rows[0]):
            raise KeyError("twice")
        return Plain()(rows, k, **options)

    assert "no two columns share a value" in failure_on(function, nfph(table("xx yz"))).hints[0]


def test_a_crash_names_the_edge_cases_of_its_input():
    request = {"op": "cluster", "rows": table("a b"), "k": 2, "init": "given"}
    function = MUTANTS["crashes_on_an_empty_cluster"].function
    failure = failure_on(function, request | {"modes": table("a z")})
    assert failure.hints == ["A cluster becomes empty in a correct run on this input."]


def test_a_crash_on_an_unseen_starting_value_says_so():
    def function(rows, k, init):
        {row[0]: None for row in rows}[init[0][0]]
        return Plain()(rows, k, init)

    request = {"op": "cluster", "rows": table("a b"), "k": 1, "init": "given", "modes": [["z"]]}
    assert "a value that no row has" in failure_on(function, request).hints[0]


def test_a_cache_with_too_short_a_key_is_recognised():
    results = {}

    def function(rows, k, **options):
        return results.setdefault((len(rows), len(rows[0])), Plain()(rows, k, **options))

    requests = [nfph(table("a a b")), nfph(table("a b b"))]
    failure = failure_on(function, *requests)
    assert "look for a cache" in failure.hints[0]
    assert failure.request == requests[1]


NEVER_RESETS_ITS_COST = """
costs = []
def function(rows, k, **options):
    result = Plain()(rows, k, **options)
    costs.append(result["cost"])
    return result | {"cost": sum(costs)}
"""


def test_a_total_that_is_left_over_is_not_taken_for_chance(cli):
    command = serving("function", before=NEVER_RESETS_ITS_COST)
    out = cli("conform", "--replay", json.dumps(nfph(table("a b"))), "--", *command).out
    assert "left over from an earlier request" in out
    assert "by chance" not in out


def test_the_purpose_is_shown_only_while_it_describes_the_input():
    function = MUTANTS["takes_the_median"].function
    requests = [nfph(table("a a b c d e"))]
    assert "Its purpose." in str(report_on_requests(function, requests, shrink_seconds=0))
    assert "Its purpose." not in str(report_on_requests(function, requests, shrink_seconds=600))
    assert "Its purpose." not in str(report_on_requests(dict.get, requests, shrink_seconds=0))
