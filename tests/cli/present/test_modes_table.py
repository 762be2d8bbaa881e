import re

import pytest

from tests.cli.outputs import squeezed
from tests.cli.surveys import TELLING_COLUMNS, make_wide_table
from tests.examples import as_csv


def find_shown_names(summary):
    return [line.split()[0] for line in summary.splitlines() if line.startswith("q")]


def test_a_wide_table_shows_the_attributes_that_tell_the_clusters_apart(cli, write):
    summary = cli(write(make_wide_table(200)), "-k", 3, "--ignore", "class").out
    assert find_shown_names(summary) == [f"q{index}" for index in TELLING_COLUMNS]
    assert "Showing 3 of 200 attributes: those that best tell the clusters apart." in summary
    assert "To see all of them, pass --report OUT.html or --json." in summary


def test_the_json_has_the_attributes_that_the_summary_leaves_out(cli, write):
    document = cli(write(make_wide_table(200)), "-k", 3, "--ignore", "class", "--json").json
    assert len(document["columns"]) == 200
    assert [len(mode) for mode in document["modes"]] == [200, 200, 200]


def test_a_table_that_fits_is_shown_in_full(cli, write):
    summary = cli(write(make_wide_table(50)), "-k", 3, "--ignore", "class").out
    assert len(find_shown_names(summary)) == 50
    assert "Showing" not in summary


def test_a_single_cluster_shows_the_first_attributes(cli, write):
    summary = cli(write(make_wide_table(200)), "-k", 1, "--ignore", "class").out
    assert find_shown_names(summary) == [f"q{index}" for index in range(20)]
    assert "Showing 20 of 200 attributes: the first in the file." in summary


def test_a_long_name_stands_above_values_that_fill_the_line(cli, write):
    question = "How far do you agree that the new timetable is better than the old one?"
    answers = ["I agree on the whole", "I neither agree nor not", "I disagree completely"]
    lines = cli(write("\n".join([question, *answers])), "-k", 3).out.splitlines()
    assert lines[lines.index(question) + 1] == "  " + "  ".join(answers)


def test_a_long_name_stands_above_the_long_value_of_a_single_cluster(cli, write):
    question = "How far do you agree that the new timetable is better than the old one?"
    answer = "I agree on the whole but would still like an earlier train on Sundays"
    lines = cli(write(f"{question}\n{answer}\n{answer}\n"), "-k", 1).out.splitlines()
    assert lines[-2:] == [question, f"  {answer}"]


@pytest.mark.parametrize(("k", "labels_by_block"), [(4, ["0 1 2 3"]), (8, ["0 1 2 3", "4 5 6 7"])])
def test_long_answers_of_several_clusters_stay_side_by_side(cli, write, k, labels_by_block):
    question = "How far do you agree that the new timetable is better than the old one?"
    answers = [f"My answer to that is number {number} of the list" for number in range(k)]
    lines = squeezed(cli(write("\n".join([question, *answers])), "-k", k).out)
    question_indexes = [index for index, line in enumerate(lines) if line == question]
    assert [lines[index - 1] for index in question_indexes] == labels_by_block
    shown_numbers = [re.findall(r"\d", lines[index + 1]) for index in question_indexes]
    assert shown_numbers == [labels.split() for labels in labels_by_block]


def test_a_shortened_mode_keeps_the_word_that_tells_it_from_a_value_in_no_mode(cli, write):
    answer = "On my last three visits to the town library " * 2 + "it was {} inside" + " and so" * 9
    rows = [[answer.format("noisy")]] * 3 + [[answer.format("quiet")]] * 2
    summary = cli(write(as_csv(rows)), "-k", 1).out
    assert "..." in summary
    assert "noisy" in summary


def test_a_value_that_one_row_of_a_larger_cluster_holds_is_marked(cli, write):
    rows = [[name, "tea", "cash"] for name in ("ann", "bob", "cy")] + [["di", "milk", "card"]]
    lines = squeezed(cli(write(as_csv(rows)), "-k", 2).out)
    assert "c0 cy * di" in lines  # the only row of cluster 1 is typical of it
    assert "* Only one row of the cluster has this value, so it is not typical." in lines
    assert "0: c1 = tea (100% vs 0%), c2 = cash (100% vs 0%)" in lines
