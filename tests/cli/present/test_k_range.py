import pytest

from tests.cli.outputs import squeezed
from tests.cli.surveys import PREPARATION_FLAGS, SURVEY_WITH_BLANK_ROWS
from tests.examples import WORKED, as_csv, table

TWO_GROUPS = as_csv(table("aaax aaax bbby bbcy"))


def test_a_range_of_k_lists_each_run_with_a_bar_for_its_cost(cli, write):
    lines = squeezed(cli(write(TWO_GROUPS), "-k", "1..3", "--class", -1).out)
    assert lines[2:6] == [
        "k Cost Radius Iterations Silhouette Accuracy",
        "1 6 3 1 - 50.00% " + "#" * 20,
        "2 1 1 1 * 0.833 100.00% ###",  # the rows' silhouettes are 1, 1, 2/3 and 2/3
        "3 0 0 1 0.500 100.00%",
    ]
    assert any(line.startswith("* The silhouette is highest at k = 2") for line in lines)


def test_the_json_for_a_range_of_k_lists_each_run(cli, write):
    runs = cli(write(TWO_GROUPS), "-k", "2..3", "--json").json["runs"]
    assert [run["cost"] for run in runs] == [1, 0]
    assert [run["radius"] for run in runs] == [1, 0]


def test_swaps_are_suggested_once_for_the_whole_range(cli, write):
    assert cli(write(TWO_GROUPS), "-k", "1..3").out.count("--swaps 100 may find cheaper") == 1


@pytest.mark.parametrize("flags", ["-k 1..3 --swaps 2", "-k 1..1", "-k 4..4"])
def test_swaps_are_not_suggested_if_they_were_tried_or_cannot_help(cli, write, flags):
    rows = table("aaax aaay bbby bbcy")
    out = cli(write(as_csv(rows)), *flags.split()).out
    assert "The bars show the cost" in out
    assert "--swaps" not in out


def test_a_range_of_k_counts_only_the_rows_that_were_kept(cli, write):
    lines = squeezed(cli(write(SURVEY_WITH_BLANK_ROWS), "-k", "1..2", *PREPARATION_FLAGS).out)
    assert lines[0] == "6 of 8 rows, 4 attributes, seeds by nfph"
    assert lines[3].startswith("1 12 4 1 - 50.00%")  # half of the 6 x 4 cells differ from the mode
    assert lines[4] == "2 0 0 1 * 1.000 100.00%"


def test_a_run_that_was_cut_short_is_marked_and_explained(cli, write):
    path = write(as_csv(WORKED))  # with k = 2 it needs two iterations
    out = cli(path, "-k", "1..2", "--max-iter", 1).out
    assert squeezed(out)[4].startswith("2 5 2 1 (cut)")
    assert "(cut) marks a run that --max-iter ended" in out
    assert "(cut)" not in cli(path, "-k", "1..2", "--max-iter", 2).out
