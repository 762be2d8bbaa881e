"""Each figure of an experiment, against single runs of `cluster` or of a second implementation."""

import statistics

import pytest

from refkmodes import cluster
from refkmodes.experiments.reproduction import Experiment, reproduce
from refkmodes.paper.ties import ALL_TIES
from tests.experiments.made_up import MADE_UP, ROW_COUNT, ROWS, accuracy_of
from tests.plain import Plain

pytestmark = pytest.mark.clause("ACCURACY")


def reproduce_made_up(experiment):
    (reproduction,) = reproduce([MADE_UP], experiment, report_progress=lambda status: None)
    return reproduction


@pytest.mark.parametrize("method", ["random", "bfph"])
def test_each_run_of_a_random_method_has_a_seed_of_its_own(method):
    reproduction = reproduce_made_up(Experiment(run_count=20, random_seed=3))
    accuracies = reproduction.accuracies_by_method[method]
    expected = [accuracy_of(cluster(ROWS, 3, method, seed).labels) for seed in range(60, 80)]
    assert accuracies.by_run == expected
    assert accuracies.standard_error == pytest.approx(statistics.stdev(expected) / 20**0.5)


def test_the_seeds_of_the_runs_wrap_around_at_64_bits():
    reproduction = reproduce_made_up(Experiment(run_count=4, random_seed=2**63))
    expected = [accuracy_of(cluster(ROWS, 3, "random", seed).labels) for seed in range(4)]
    assert reproduction.accuracies_by_method["random"].by_run == expected


def test_the_exact_accuracy_of_bfph_is_the_mean_over_every_first_row():
    reproduction = reproduce_made_up(Experiment(run_count=1, every_first_row=True))
    runs = [Plain()(ROWS, 3, "bfph", first=row) for row in range(ROW_COUNT)]
    expected = statistics.mean(accuracy_of(run["labels"]) for run in runs)
    assert reproduction.every_first_row_accuracy == pytest.approx(expected)


def test_nfph_is_run_under_each_set_of_tie_rules():
    reproduction = reproduce_made_up(Experiment(run_count=1, all_ties=True))
    expected = {ties: accuracy_of(Plain(ties)(ROWS, 3)["labels"]) for ties in ALL_TIES}
    assert reproduction.nfph_accuracy_by_ties == expected


def test_the_methods_beyond_the_paper_are_measured_by_accuracy_and_cost():
    reproduction = reproduce_made_up(
        Experiment(run_count=2, random_seed=3, with_extra_methods=True)
    )
    means = reproduction.mean_quality_by_method

    cao = Plain()(ROWS, 3, "cao")
    assert means["cao"].accuracy == accuracy_of(cao["labels"])
    assert means["cao"].cost == cao["cost"]

    swapped = cluster(ROWS, 3, seed=3, swaps=100)
    assert means["swaps"].accuracy == accuracy_of(swapped.labels)
    assert means["swaps"].cost == swapped.cost

    huang_costs = [cluster(ROWS, 3, "huang", seed).cost for seed in (6, 7)]
    assert means["huang"].cost == statistics.mean(huang_costs)
