import re

import pytest

from tests.cli.outputs import Page
from tests.cli.surveys import (
    PREPARATION_FLAGS,
    SURVEY_WITH_BLANK_ROWS,
    TELLING_COLUMNS,
    UNEVEN_AGES,
    make_wide_table,
)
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


@pytest.mark.parametrize(
    ("flags", "is_suggested"),
    [
        ("-k 2", True),
        ("-k 1..3", True),
        ("-k 1", False),
        ("-k 6", False),
        ("-k 2 --swaps 1", False),
    ],
)
def test_swaps_are_suggested_where_they_may_help(report, write, flags, is_suggested):
    text = report(write(as_csv(WORKED)), *flags.split()).text
    assert ("--swaps 100 may find cheaper clusters" in text) == is_suggested


def test_small_and_nearly_complete_shares_are_not_rounded(report, write):
    page = report(write("c,d\n" + "a,x\n" * 149 + "a,y\nb,z\n"), "-k", 2)
    assert "1 | 1 | <1% | 0" in page.text  # the cluster's label, rows, share and cost
    assert "d | x | >99%" in page.text
    assert "<1%" not in page.source


def test_a_value_that_only_one_row_holds_is_marked(report, write):
    text = report(write("name,drink\nann,tea\nbob,tea\ncy,tea\n"), "-k", 1).text
    assert "name | cy | only one row | drink | tea | 100%" in text


def test_a_wide_table_shows_the_telling_attributes_first_and_then_all(report, write):
    text = report(write(make_wide_table(60)), "-k", 3, "--ignore", "class").text
    modes_section = text.partition("| Modes |")[2]
    telling_part, _, full_part = modes_section.partition("Show all 60 attributes")
    assert re.findall(r"q(\d+)", telling_part) == list(map(str, TELLING_COLUMNS))
    assert re.findall(r"q(\d+)", full_part) == list(map(str, range(60)))


def test_a_wide_table_has_all_its_attributes_for_a_single_cluster(report, write):
    text = report(write(make_wide_table(60)), "-k", 1, "--ignore", "class").text
    assert "best tell the clusters apart" not in text
    assert re.findall(r"q(\d+)", text) == list(map(str, range(60)))


def test_the_page_counts_only_the_rows_that_were_kept(report, write):
    text = report(write(SURVEY_WITH_BLANK_ROWS), "-k", 2, *PREPARATION_FLAGS).text
    assert "6 of 8 rows, 4 attributes" in text
    assert "--max-blank left out 2 rows." in text
    assert "age | under 61 | 100% | 61 and over | 100%" in text
    assert "young | 3 | old | 3" in text


@pytest.mark.parametrize("k", ["2", "1..2"])
def test_the_page_lists_the_ranges_from_low_to_high(report, write, k):
    text = report(write(UNEVEN_AGES), "-k", k, "--bins", 3).text
    assert "age | under 9 | (2) | 9 to under 100 | (4) | 100 and over | (3) | ? | (1)" in text


def test_the_page_counts_the_options_of_each_split_column(report, write):
    path = write("id,<b>pets,town,travels\n1,cat;<i>,a,bus\n2,cat,b,bus;car\n3,,b,bus\n")
    page = report(path, "-k", 2, "--ignore", "id", "--split", "4,2")
    assert "<b>pets | cat | (2) | <i> | (1)" in page.text
    assert "travels | bus | (3) | car | (1)" in page.text
    assert page.is_self_contained()


def test_a_table_that_was_not_prepared_has_no_section_about_it(report, write):
    assert "Column" not in report(write(as_csv(WORKED)), "-k", 2).words
