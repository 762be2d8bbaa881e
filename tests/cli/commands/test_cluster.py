import json

import pytest

from refkmodes import Ties, cluster
from refkmodes.cli.shortening import display_width
from refkmodes.oracle.cases.recipes import planted
from tests.examples import LUNCH, as_csv, table

# With random seeds from seed 0 and k = 3, one cluster of this table ends empty.
TABLE_WITH_EMPTY_CLUSTER = table("caa bca aab bcc cac bcb bbc bba")


@pytest.mark.clause("NFPH", "ACCURACY")
@pytest.mark.parametrize(
    ("name", "seed_rows", "cost", "published_accuracy"),
    [
        ("voting", [138, 248], 1701, "86.44"),
        ("mushroom", [2626, 6912], 63851, "80.00"),
        ("soybean", [46, 10, 2, 28], 199, "100.00"),
        ("zoo", [91, 39, 74, 53, 87, 6, 7], 232, "92.08"),
    ],
)
def test_nfph_gives_the_papers_accuracy(cli, data, name, seed_rows, cost, published_accuracy):
    # Seed rows and costs are from a separate prototype, and accuracies from Table 2.
    result = cli(data / f"{name}.csv", "-k", len(seed_rows), "--class", "class", "--json").json
    assert result["seeds"] == seed_rows
    assert result["cost"] == cost
    assert f"{100 * result['accuracy']:.2f}" == published_accuracy


@pytest.mark.clause("TIE-VALUE")
def test_the_other_value_rule_changes_voting(cli, data):
    out = cli(data / "voting.csv", "-k", 2, "--class", "class", "--tie-value", "least").out
    assert "Cost 3136" in out
    assert "Accuracy 62.07%" in out


def test_json_holds_the_result_and_the_settings(cli, write):
    rows = planted(30, 5, 4, 3, 50, 0)
    flags = "--init random --seed 4 --restarts 3 --max-iter 1 --tie-row last --tie-cluster highest"
    document = cli(write(as_csv(rows)), "-k", 4, *flags.split(), "--json").json
    ties = Ties(row="last", cluster="highest")
    result = cluster(rows, 4, init="random", seed=4, restarts=3, max_iter=1, ties=ties)
    assert document["format"] == 3
    assert document["columns"] == ["c0", "c1", "c2", "c3", "c4"]
    for key in ("labels", "modes", "cost", "seeds", "iterations", "converged", "costs"):
        assert document[key] == json.loads(json.dumps(getattr(result, key)))
    assert document["settings"] == {
        "k": 4,
        "init": "random",
        "seed": 4,
        "first": None,
        "restarts": 3,
        "max_iter": 1,
        "ties": {"row": "last", "cluster": "highest", "value": "greatest"},
    }


@pytest.mark.clause("EMPTY")
def test_an_empty_cluster_is_noted_in_every_output(cli, write, tmp_path):
    arguments = [write(as_csv(TABLE_WITH_EMPTY_CLUSTER)), "-k", 3, "--init", "random"]
    as_json = cli(*arguments, "--json")
    assert len(set(as_json.json["labels"])) == 2
    assert "is empty" in as_json.err
    summary = cli(*arguments, "--report", tmp_path / "r.html").out
    assert "is empty: it keeps its last mode" in summary
    assert "empty: no row chose its mode" in (tmp_path / "r.html").read_text()
    assert "EMPTY: no members" in cli("explain", *arguments).out


def test_a_range_of_k_names_the_runs_with_an_empty_cluster(cli, write, tmp_path):
    path = write(as_csv(TABLE_WITH_EMPTY_CLUSTER))
    out = cli(path, "-k", "1..3", "--init", "random", "--report", tmp_path / "r.html").out
    assert "At least one cluster is empty for k = 3." in out
    assert "At least one cluster is empty for k = 3." in (tmp_path / "r.html").read_text()
    assert "empty" not in cli(path, "-k", "1..2", "--init", "random").out


@pytest.mark.parametrize("command", [[], ["explain"]])
def test_output_fits_80_columns_and_holds_no_control_character(cli, write, command):
    awkward_values = ["\x1b[31mred\x07", "中文" * 30, "w" * 200, "e\u0301\u0323\u202e"]
    rows = []
    for row_index, codes in enumerate(planted(60, 35, 9, 4, 30, 0)):
        values = [awkward_values[int(code)] for code in codes]
        rows.append([*values, f"\x1b{row_index}"])
    text = as_csv(rows).replace("c1,", "\x9b" + "n" * 90 + ",")
    outcome = cli(*command, write(text), "-k", 12, "--class", -1)
    assert max(map(display_width, outcome.out.splitlines())) <= 80
    assert (outcome.out + outcome.err).replace("\n", "").isprintable()
    assert r"\x1b[31mred\x07" in outcome.out


def test_each_kind_of_warning_comes_once_with_its_columns(cli, write):
    rows = [["a"] * 40 + ["?"], ["A"] * 40 + ["NA"]]
    messages = cli(write(as_csv(rows)), "-k", 1).err.splitlines()
    about_case, about_missing = [line for line in messages if line.startswith("warning: ")]
    assert "'c0'" in about_case
    assert "'c30' and 9 more" in about_case
    assert "'c40'" in about_missing


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ("", "required: -k"),
        ("-k two", "or a range"),
        ("-k 5..2", "or a range"),
        ("-k 0", "of at least 1"),
        ("-k 13", "k is 13, but the data has only 12 distinct rows"),
        ("-k 2..13", "only 12 distinct rows"),
        ("-k 2..3 -o unwritten.csv", "needs a single k"),
        ("-k 2 --first 1", "needs init bfph"),
        ("-k 2 --swaps -1", "swaps must be"),
        ("-k 2 --header-rows 0", "from 1 to 99"),
        ("-k 2 --header-rows 2 --no-header", "contradict"),
        ("-k 2 --sep ab", "give one character"),
        ("-k 2 --skip-lines x", "give line numbers"),
    ],
)
def test_bad_usage_ends_with_status_2(cli, arguments, message):
    outcome = cli(LUNCH, *arguments.split())
    assert outcome.status == 2
    assert outcome.out == ""
    assert message in outcome.err


def test_a_seed_that_does_nothing_is_noted(cli):
    assert "--seed has no effect" in cli(LUNCH, "-k", 2, "--seed", 1, "--sep", "comma").err


def test_the_size_limit_holds_on_standard_input(cli, monkeypatch):
    monkeypatch.setattr("refkmodes.cli.detect.source.MAX_FILE_BYTES", 2**20)
    for arguments in (["-", "-k", 1], ["verify", LUNCH, "-"]):
        assert "standard input is larger" in cli(*arguments, stdin=b" " * 2**21).err


@pytest.mark.parametrize(
    "flags", ["-k 3", "-k 2..4 --init cao", "-k 3 --init Huang --restarts 2 --swaps 3"]
)
def test_the_engine_changes_no_byte(cli, write, flags):
    arguments = [write(as_csv(planted(40, 6, 4, 3, 50, 1))), *flags.split(), "--json"]
    by_paper_engine = cli(*arguments, "--engine", "paper")
    assert by_paper_engine.status == 0
    assert cli(*arguments, "--engine", "bitwise") == by_paper_engine
    assert cli(*arguments, "--engine", "auto") == by_paper_engine


@pytest.mark.clause("SWAPS")
def test_the_gain_of_swaps_is_told_and_their_result_verifies(cli, write):
    rows = planted(60, 6, 6, 3, 50, 1)
    path = write(as_csv(rows))
    cost_before = cluster(rows, 5).cost
    document = cli(path, "-k", 5, "--swaps", 30, "--json").json
    assert document["settings"]["swaps"] == 30
    assert document["swap_costs"][0] == cost_before
    gain = cost_before - document["cost"]
    summary = cli(path, "-k", 5, "--swaps", 30).out
    assert f"Swaps lowered it from {cost_before}, by {gain} (" in summary
    assert cli("verify", path, write(document, "r.json")).status == 0
    assert "2 swaps found no lower cost" in cli(path, "-k", 1, "--swaps", 2).out


@pytest.mark.parametrize(
    ("limit", "command"),
    [
        ("MAX_ROWS_BY_K", []),
        ("MAX_COLUMNS_BY_K", []),
        ("MAX_PLAIN_ROWS", ["explain"]),
        ("MAX_PLAIN_ROWS_BY_K", ["explain"]),
    ],
)
def test_a_run_beyond_a_limit_is_refused(cli, monkeypatch, limit, command):
    monkeypatch.setattr(f"refkmodes.cli.limits.{limit}", 11)
    assert "over the limit of 11" in cli(*command, LUNCH, "-k", 2).err


def test_no_arguments_give_a_short_example(cli):
    outcome = cli()
    assert outcome.status == 2
    assert outcome.out == ""
    assert "refkmodes survey.csv -k 3" in outcome.err
    assert len(outcome.err.splitlines()) <= 10


@pytest.mark.parametrize("command", [[], ["explain"]])
def test_the_help_has_examples_of_preparing_a_table(cli, command):
    examples = cli(*command, "--help").out.partition("examples:")[2]
    for flag in ("--bins", "--split", "--max-blank"):
        assert flag in examples
