"""What public implementations really do passes: their forms of reply, ties and empty clusters."""

import pytest

from refkmodes import Ties
from refkmodes.paper.ties import ALL_TIES
from tests.oracle.habits import DropsEmptyClusters, KeepsCurrent, RefusesEmptyClusters, TossesCoins
from tests.oracle.harness import report_on, with_changed_result
from tests.plain import Online, Plain, Sharing

pytestmark = [pytest.mark.clause("LEVELS"), pytest.mark.no_cover]


def cost_by_cluster(rows, result):
    costs = [0] * len(result["modes"])
    for row, label in zip(rows, result["labels"], strict=True):
        costs[label] += Plain().distance(row, result["modes"][label])
    return {"cost": costs}


def modes_by_column(rows, result):
    """As R writes them, with a column of one value as that value alone."""
    columns = {}
    for number, values in enumerate(zip(*result["modes"], strict=True), start=1):
        columns[f"V{number}"] = values[0] if len(values) == 1 else list(values)
    return {"modes": columns}


def modes_as_records(rows, result):
    names = [f"V{index}" for index in range(len(rows[0]))]
    return {"modes": [dict(zip(names, mode, strict=True)) for mode in result["modes"]]}


def modes_by_label(rows, result):
    return {"modes": dict(enumerate(result["modes"]))}


def seeds_by_value(rows, result):
    return {"seeds": [rows[seed] for seed in result["seeds"]]} if "seeds" in result else {}


def steps_of_another_meaning(rows, result):
    return {"steps": [object()]}


@pytest.mark.parametrize(
    "form",
    [
        cost_by_cluster,
        modes_by_column,
        modes_as_records,
        modes_by_label,
        seeds_by_value,
        steps_of_another_meaning,
    ],
)
def test_each_form_of_a_reply_is_read(form):
    report = report_on(with_changed_result(form), "exact")
    assert report.ok
    assert report.matching_ties == [Ties()]


def test_no_cost_is_legal_and_leaves_eq1_unjudged():
    report = report_on(with_changed_result(lambda rows, result: {"cost": None}))
    assert report.ok
    assert "EQ1" not in report.scorecard()


@pytest.mark.parametrize("ties", ALL_TIES, ids=str)
def test_each_set_of_tie_rules_passes_and_is_recognised(ties):
    report = report_on(Sharing(ties), whole=True)
    assert report.ok
    assert report.matching_ties == [ties]


@pytest.mark.parametrize("function", [KeepsCurrent(), TossesCoins()], ids=["current", "random"])
def test_other_tie_breaks_pass_paper_but_not_exact(function):
    report = report_on(function, whole=True)
    assert report.ok
    assert report.matching_ties == []
    assert "legal, but not exact" in str(report_on(function, "exact"))


def test_an_online_implementation_is_valid():
    report = report_on(Online(), "valid", whole=True)
    assert report.ok
    assert report.matching_ties == []


@pytest.mark.clause("EMPTY")
def test_dropping_and_merging_clusters_passes_with_steps():
    report = report_on(DropsEmptyClusters())
    assert report.ok
    assert report.coverage.stepwise_loop_count > 100


@pytest.mark.clause("EMPTY")
def test_dropping_and_merging_clusters_passes_without_steps():
    def function(*arguments, **options):
        return DropsEmptyClusters()(*arguments, **options) | {"steps": None}

    assert report_on(function).ok


def test_refusals_are_skipped_and_listed():
    report = report_on(RefusesEmptyClusters())
    assert report.ok
    assert report.coverage.skip_count_by_reason["refused"] > 3
    assert f"Refused {report.coverage.skip_count_by_reason['refused']} times: 'a cluster is" in str(
        report
    )


def test_a_cap_passes_valid_and_is_named_at_paper():
    def capped(*arguments, **options):
        return Plain()(*arguments, **options, max_iter=2)

    report = report_on(capped, "valid")
    assert report.ok
    assert report.coverage.skip_count_by_reason["cut short"] > 0
    (failure,) = report_on(capped, "paper").failures
    assert failure.clause == "STOP"
    assert "so a cap of 2 iterations" in failure.message
