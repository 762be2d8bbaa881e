"""A program that does nothing, or refuses too much, does not pass. An honest one does."""

import random

import pytest

from tests.oracle.harness import clauses, report_on, with_changed_result
from tests.plain import Plain

pytestmark = [pytest.mark.clause("CLUSTERS"), pytest.mark.no_cover]


def random_rows_with_replacement(rows, k, generator):
    return generator.choices(rows, k=k)


def random_values(rows, k, generator):
    domains = [sorted(set(column)) for column in zip(*rows, strict=True)]
    return [list(map(generator.choice, domains)) for _ in range(k)]


def modes_of_a_random_partition(rows, k, generator):
    labels = [generator.randrange(k) for _ in rows]
    return Plain().update(rows, labels, rows[:1] * k)


def first_rows(rows, k, generator):
    return rows[:k]


@pytest.mark.parametrize(
    "choose_modes",
    [random_rows_with_replacement, random_values, modes_of_a_random_partition, first_rows],
)
def test_an_honest_start_of_its_own_is_valid(choose_modes):
    generator = random.Random(2)

    def function(rows, k, init):
        assert init == "own"
        return Plain()(rows, k, choose_modes(rows, k, generator))

    report = report_on(function, "valid", inits=["own"])
    assert report.ok
    assert report.coverage.easy_runs.filled_count >= 24  # twice what is required


def test_a_start_of_its_own_cannot_show_more_than_valid():
    def function(rows, k, init):
        return Plain()(rows, k, "nfph")

    report = report_on(function, "paper", inits=["own"], keep_going=True)
    assert report.outcome == "not testable"
    assert report.highest_level == "valid"
    assert "Try --level valid" in str(report)


def with_fewer_clusters(reduce_k, *, repeat_modes):
    """Return a function that finds `reduce_k(k)` clusters, and may pad its modes up to k."""

    def function(rows, k, **options):
        result = Plain()(rows, min(k, reduce_k(k)))
        if repeat_modes:
            result["modes"] = (result["modes"] * k)[:k]
        return result

    return function


@pytest.mark.parametrize(
    "function",
    [
        with_fewer_clusters(lambda k: 1, repeat_modes=True),
        with_fewer_clusters(lambda k: 1, repeat_modes=False),
        with_fewer_clusters(lambda k: 2, repeat_modes=False),
        with_fewer_clusters(lambda k: max(k - 1, 1), repeat_modes=True),
    ],
    ids=["one mode k times", "one mode", "two modes", "one too few"],
)
def test_a_program_that_does_not_cluster_fails(function):
    assert clauses(report_on(function, "valid")) == ["CLUSTERS"]


def refusing_unless(is_accepted):
    def function(rows, k, **options):
        if k > 1 and not is_accepted(rows):
            raise ValueError("no")
        return Plain()(rows, k, **options)

    return function


def gives_up_at_once(rows, k, **options):
    return {"labels": [0] * len(rows), "modes": rows[:1] * k, "converged": False}


@pytest.mark.parametrize(
    "function",
    [
        refusing_unless(lambda rows: False),
        refusing_unless(lambda rows: len(rows) < 12),
        refusing_unless(lambda rows: len(rows[0]) > 30),
        with_changed_result(lambda rows, result: {"converged": False}),
        gives_up_at_once,
    ],
    ids=["everything", "all but tiny tables", "narrow tables", "never converges", "gives up"],
)
def test_refusals_and_runs_cut_short_add_up_to_no_pass(function):
    assert report_on(function, "valid").outcome == "not testable"
