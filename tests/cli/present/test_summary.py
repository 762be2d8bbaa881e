import pytest

from refkmodes.cli.shortening import display_width
from tests.cli.outputs import squeezed
from tests.cli.surveys import PREPARATION_FLAGS, SURVEY_WITH_BLANK_ROWS, make_wide_table
from tests.examples import WORKED, as_csv


def test_the_summary_of_the_worked_example(cli):
    rows = [(*row, class_name) for row, class_name in zip(WORKED, "pqpqqq", strict=True)]
    lines = squeezed(cli("-", "-k", 2, "--class", "c4", stdin=as_csv(rows).encode()).out)
    # spec/README.md derives the modes baaa and cabb, for the rows 1, 3, 5 and 0, 2, 4.
    assert lines == [
        "6 rows, 4 attributes, k = 2",
        "Seed rows (nfph): 1, 0",
        "Cost 4 (mismatches), converged after 2 iterations",
        "No swaps were tried. --swaps 100 may find cheaper clusters.",
        "",
        "Cluster Rows Share Cost Per row",
        "0 3 50% 2 0.67",
        "1 3 50% 2 0.67",
        "",
        "Mode of cluster 0 1",
        "c0 b c",
        "c1 a a",
        "c2 a b",
        "c3 a b",
        "",
        "What sets each cluster apart (share of its rows vs the other rows)",
        "0: c0 = b (100% vs 0%), c3 = a (100% vs 0%), c2 = a (67% vs 33%)",
        "1: c3 = b (100% vs 0%), c0 = c (67% vs 0%), c1 = a (100% vs 67%)",
        "",
        "Accuracy 83.33%: 5 of 6 rows have their cluster's commonest class",
        "Class \\ cluster 0 1",
        "q 3 1",
        "p . 2",
    ]


def test_long_texts_show_where_they_differ_or_in_full_on_a_wide_terminal(cli, write, monkeypatch):
    warm = "I would take the early train if it were warm all the way to town"
    free = warm.replace("warm", "free")
    path = write(as_csv([[warm], [free]]))
    summary = cli(path, "-k", 2).out
    assert "warm" in summary
    assert "free" in summary
    monkeypatch.setenv("COLUMNS", "240")
    assert f"{warm}  {free}" in cli(path, "-k", 2).out


@pytest.mark.parametrize("column_count", [12, 30, 150])
@pytest.mark.parametrize(
    ("name_prefix", "value_prefix"),
    [("", ""), ("How did we do on " * 6, ""), ("", "It was all " * 6), ("質問" * 40, "回答" * 40)],
)
def test_three_clusters_fit_80_lines_of_80_cells(
    cli, write, column_count, name_prefix, value_prefix
):
    text = make_wide_table(column_count, name_prefix=name_prefix, value_prefix=value_prefix)
    lines = cli(write(text), "-k", 3, "--class", "class").out.splitlines()
    assert lines[-1] == "40 smaller classes are not shown."
    assert len(lines) <= 80
    assert max(map(display_width, lines)) <= 80


def test_each_further_cluster_adds_at_most_ten_lines(cli, write):
    text = make_wide_table(150, name_prefix="How did we do on " * 6, value_prefix="It was all " * 6)
    lines = cli(write(text), "-k", 9, "--class", "class").out.splitlines()
    assert lines[0].endswith("k = 9")
    assert len(lines) <= 140


def test_a_small_share_is_not_rounded_up(cli, write):
    lines = squeezed(cli(write("c\n" + "a\n" * 149 + "b\n"), "-k", 2).out)
    assert "0 149 >99% 0 0.00" in lines
    assert "1 1 <1% 0 0.00" in lines


def test_the_summary_counts_only_the_rows_that_were_kept(cli, write):
    lines = squeezed(cli(write(SURVEY_WITH_BLANK_ROWS), "-k", 2, *PREPARATION_FLAGS).out)
    assert lines[0] == "6 of 8 rows, 4 attributes, k = 2"
    assert lines[1] == "Seed rows (nfph): 1 (line 3), 5 (line 7)"
    assert "0 3 50% 0 0.00" in lines
    assert "age under 61 61 and over" in lines
    assert "travels: car no yes" in lines
    assert "Accuracy 100.00%: 6 of 6 rows have their cluster's commonest class" in lines
    assert lines[-2:] == ["young 3 .", "old . 3"]


def test_shares_are_counted_in_a_column_of_very_many_values(cli, write):
    rows = [("tea", "cash")] * 300 + [("milk", "card")] * 100
    rows += [(f"drink {index}", "card") for index in range(300)]  # more codes than a byte holds
    lines = squeezed(cli(write(as_csv(rows)), "-k", 2, "--init", "bfph", "--first", 300).out)
    assert "0: c1 = card (100% vs 0%), c0 = milk (25% vs 0%)" in lines
