import re

import pytest

from tests.cli.outputs import Page
from tests.examples import WORKED, as_csv


@pytest.fixture
def report(cli, tmp_path):
    """Run the command with --report, and return the page."""

    def run(*arguments):
        outcome = cli(*arguments, "--report", tmp_path / "report.html")
        assert outcome.status == 0, outcome.err
        return Page(tmp_path / "report.html")

    return run


def test_the_page_shows_modes_agreement_and_costs(report, write):
    page = report(write(as_csv(WORKED)), "-k", 2)
    assert "c0 | b | 100% | c | 67% | c1 | a | 67% | a | 100%" in page.text
    step_tooltips = [text for text in page.words if text.startswith("step ")]
    assert step_tooltips == [
        f"step {step}: cost {cost}" for step, cost in enumerate([6, 6, 5, 4, 4])
    ]
    assert "k 1: cost 10" in page.words  # 3 + 1 + 3 + 3 rows differ from the commonest values
    assert page.is_self_contained()


@pytest.mark.parametrize("k", ["2", "1..3"])
def test_users_text_stays_text(report, write, k):
    markup = ["<script>alert(1)</script>", 'x" onclick="a' + "y" * 200, "<img src=x>&amp;"]
    rows = [[value, value, f"{value}{index}"] for index, value in enumerate(markup * 15)]
    path = write(as_csv(rows).replace("c0", "<iframe>"), "<a href=x>.csv")
    page = report(path, "-k", k, "--class", "c2")
    assert page.is_self_contained()
    assert {"<iframe>", markup[0], "Clusters in <a href=x>.csv"} <= set(page.words)
    assert "5 smaller classes" in page.text


def test_the_page_shows_how_much_a_tie_rule_moves(report, data):
    text = report(data / "voting.csv", "-k", 2, "--class", "class").text
    assert "first,lowest,greatest (this run) | 1,701 | 100% | 86.44%" in text
    assert re.search(r"first,lowest,least \| 3,136 \| 5\d% \| 62.07%", text)
    assert "after 100 swaps | 1,701" in text


def test_rows_stay_when_only_the_clusters_numbers_change(report, write):
    text = report(write("c\na\na\nb\nb\n"), "-k", 2).text
    assert "last,lowest,greatest | 0 | 100%" in text
    assert "highest at k = 2" in text
