"""`refkmodes reproduce`: its figures on UCI's files, and its tables, JSON and page."""

import pytest

from refkmodes.experiments.datasets import DATA_SETS
from tests.cli.outputs import Page, squeezed
from tests.experiments.made_up import MADE_UP, ROW_COUNT, ROWS, accuracy_of
from tests.plain import Plain

EVERY_EXPERIMENT = ["--runs", 3, "--jobs", 1, "--all-ties", "--every-first-row", "--beyond"]


@pytest.fixture
def made_up_data(monkeypatch):
    """Have the command load a small table, named Voting, in place of each of the four files."""
    monkeypatch.setattr("refkmodes.cli.commands.reproduce.load", lambda data_set, folder: MADE_UP)


def test_table_1_and_nfph_match_the_paper(cli, data):
    document = cli("reproduce", "--data", data / "uci", "--runs", 2, "--beyond", "--json").json
    entries = document["data_sets"]
    assert [entry["size"] for entry in entries] == [435, 8124, 47, 101]
    assert [entry["attributes"] for entry in entries] == [16, 22, 35, 17]
    assert [entry["class_distribution"] for entry in entries] == [
        [168, 267],
        [3916, 4208],
        [10, 10, 10, 17],
        [4, 5, 8, 10, 13, 20, 41],
    ]
    assert all(entry["matches_table1"] for entry in entries)
    assert [round(entry["nfph"]["mean"], 2) for entry in entries] == [86.44, 80.00, 100.00, 92.08]
    # kmodes 0.12.2 reaches this cost on Mushroom from its own Cao seeds.
    assert entries[1]["not_in_the_paper"]["cao"]["cost"] == 62644


def test_the_averages_of_the_paper_are_rounded_as_it_rounds_them(cli, data):
    lines = squeezed(cli("reproduce", "--data", data / "uci", "--runs", 1).out)
    averages = [line.split() for line in lines if line.startswith("Average")]
    assert [published for _, _, _, published, *_ in averages] == ["81.15", "88.63", "89.63"]


def test_the_exact_means_of_bfph_match_a_separate_prototype(cli, data, monkeypatch):
    soybean_and_zoo = DATA_SETS[2:]
    monkeypatch.setattr("refkmodes.cli.commands.reproduce.DATA_SETS", soybean_and_zoo)
    flags = ["--runs", 1, "--every-first-row", "--all-ties", "--json"]
    soybean, zoo = cli("reproduce", "--data", data / "uci", *flags).json["data_sets"]
    assert round(soybean["bfph_every_first_row"], 2) == 97.96
    assert round(zoo["bfph_every_first_row"], 2) == 92.74
    assert soybean["nfph_by_ties"]["first,lowest,least"] == 100


def test_the_tables_set_our_figures_beside_the_papers(cli, made_up_data):
    output = cli("reproduce", *EVERY_EXPERIMENT).out
    ours = accuracy_of(Plain()(ROWS, 3)["labels"])
    assert f"Voting NFPH {ours:.2f} 86.44 {ours - 86.44:+.2f} -" in squeezed(output)
    assert "differs" in output
    assert "Not in the paper: cost" in output


def test_only_the_papers_tables_are_printed_unless_more_are_asked_for(cli, made_up_data):
    *tables, credit = cli("reproduce", "--runs", 1).out.split("\n\n")
    assert [table.split(".")[0] for table in tables] == ["Table 1", "Table 2"]
    assert "UCI Machine Learning Repository" in credit


def test_the_json_has_a_key_for_each_further_experiment(cli, made_up_data):
    plain = cli("reproduce", "--runs", 1, "--json").json["data_sets"][0]
    full = cli("reproduce", *EVERY_EXPERIMENT, "--json").json["data_sets"][0]
    assert set(full) - set(plain) == {"bfph_every_first_row", "nfph_by_ties", "not_in_the_paper"}


def test_the_progress_counts_every_run(cli, made_up_data, monkeypatch):
    statuses = []
    monkeypatch.setattr("refkmodes.cli.present.progress.report", statuses.append)
    cli("reproduce", *EVERY_EXPERIMENT)
    # Three random methods with 3 runs each, NFPH, Cao and swaps, 8 sets of ties, and each row.
    total = len(DATA_SETS) * (3 * 3 + 3 + 8 + ROW_COUNT)
    assert statuses == [f"{done} of {total} runs" for done in range(1, total + 1)]


def test_the_page_is_self_contained_and_shows_the_papers_figures(cli, made_up_data, tmp_path):
    cli("reproduce", *EVERY_EXPERIMENT, "--report", tmp_path / "report.html")
    page = Page(tmp_path / "report.html")
    assert page.is_self_contained()
    assert "the paper's figure" in page.words


@pytest.mark.parametrize(("flag", "value"), [("--runs", 0), ("--seed", -1), ("--jobs", 0)])
def test_a_number_out_of_range_is_refused_by_the_name_of_its_flag(cli, flag, value):
    run = cli("reproduce", flag, value)
    assert run.status == 2
    assert f"{flag} must be" in run.err
