from tests.cli.outputs import squeezed
from tests.examples import WORKED, as_csv


def test_the_summary_of_the_worked_example(cli):
    rows = [(*row, class_name) for row, class_name in zip(WORKED, "pqpqqq", strict=True)]
    lines = squeezed(cli("-", "-k", 2, "--class", "c4", stdin=as_csv(rows).encode()).out)
    # spec/README.md derives the modes baaa and cabb, for the rows 1, 3, 5 and 0, 2, 4.
    assert lines == [
        "6 rows, 4 attributes, k = 2",
        "Seed rows (nfph): 1, 0",
        "Cost 4 (mismatches), converged after 2 iterations",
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
