from tests.cli.outputs import squeezed
from tests.examples import as_csv, table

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
