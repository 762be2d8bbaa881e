import statistics
from collections import Counter

import pytest

from refkmodes import cluster
from refkmodes.experiments.datasets import DATA_SETS, Labelled
from refkmodes.experiments.reproduction import reproduce
from refkmodes.oracle.cases.recipes import planted
from refkmodes.paper.ties import ALL_TIES
from tests.cli.present.test_pages import Page
from tests.cli.test_cluster import squeezed
from tests.plain import Plain

TABLE = planted(40, 9, 4, 3, 55, 2)
MADE_UP = Labelled(DATA_SETS[0], [x[1:] for x in TABLE], [x[0] for x in TABLE])


def percent(labels):
    pairs = Counter(zip(labels, MADE_UP.classes, strict=True))
    return 100 * sum(max(pairs[l, c] for c in "012") for l in range(3)) / 40


@pytest.mark.clause("ACCURACY")
def test_each_figure_is_that_of_a_plain_run():
    (found,) = reproduce([MADE_UP], 20, 3, every_first_row=True, all_ties=True, beyond=True)
    for method in ("random", "bfph"):
        runs = [percent(cluster(MADE_UP.rows, 3, method, 60 + r).labels) for r in range(20)]
        assert found.cells[method].accuracies == runs
        assert found.cells[method].standard_error == pytest.approx(statistics.stdev(runs) / 20**0.5)
    firsts = [percent(Plain()(MADE_UP.rows, 3, "bfph", i)["labels"]) for i in range(40)]
    assert found.every_first_row == pytest.approx(statistics.mean(firsts))
    assert found.by_ties == {t: percent(Plain(t)(MADE_UP.rows, 3)["labels"]) for t in ALL_TIES}
    for name, run in {
        "cao": Plain()(MADE_UP.rows, 3, "cao"),
        "swaps": vars(cluster(MADE_UP.rows, 3, seed=3, swaps=100)),
    }.items():
        assert found.beyond[name] == (percent(run["labels"]), run["cost"])


def test_table_1_and_nfph_match_the_paper(cli, data):
    document = cli("reproduce", "--data", data / "uci", "--runs", 2, "--beyond", "--json").json
    found = [
        (d["size"], d["attributes"], d["class_distribution"], round(d["nfph"]["mean"], 2))
        for d in document["data_sets"]
    ]
    assert found == [
        (435, 16, [168, 267], 86.44),
        (8124, 22, [3916, 4208], 80.00),
        (47, 35, [10, 10, 10, 17], 100.00),
        (101, 17, [4, 5, 8, 10, 13, 20, 41], 92.08),
    ]
    # kmodes 0.12.2 reaches this cost from its own Cao seeds.
    assert document["data_sets"][1]["not_in_the_paper"]["cao"]["cost"] == 62644


def test_the_exact_means_of_bfph_match_a_separate_prototype(cli, data, monkeypatch):
    monkeypatch.setattr("refkmodes.cli.commands.reproduce.DATA_SETS", DATA_SETS[2:])
    flags = ["--runs", 1, "--every-first-row", "--all-ties", "--json"]
    found = cli("reproduce", "--data", data / "uci", *flags).json["data_sets"]
    assert [round(d["bfph_every_first_row"], 2) for d in found] == [97.96, 92.74]
    assert found[0]["nfph_by_ties"]["first,lowest,least"] == 100


def test_tables_page_and_progress(cli, monkeypatch, tmp_path):
    monkeypatch.setattr("refkmodes.cli.commands.reproduce.load", lambda source, folder: MADE_UP)
    told = []
    monkeypatch.setattr("refkmodes.cli.present.progress.report", told.append)
    flags = ["--runs", 3, "--jobs", 1, "--all-ties", "--every-first-row", "--beyond"]
    run = cli("reproduce", *flags, "--report", tmp_path / "r.html")
    ours = percent(Plain()(MADE_UP.rows, 3)["labels"])
    assert f"Voting NFPH {ours:.2f} 86.44 {ours - 86.44:+.2f} -" in squeezed(run.out)
    assert "differs" in run.out
    assert "Not in the paper: cost" in run.out
    assert told[-1] == f"{4 * (9 + 1 + 8 + 40 + 2)} of 240 runs"
    page = Page(tmp_path / "r.html")
    assert page.is_self_contained()
    assert "the paper's figure" in page.words
