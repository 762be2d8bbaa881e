import argparse
import io
import json
import os
import subprocess
import sys
import time

import pytest
from hypothesis import given
from hypothesis import strategies as st

from refkmodes import Ties, cluster
from refkmodes.cli.arguments import Parser
from refkmodes.cli.main import COMMANDS, main
from refkmodes.cli.present import progress
from refkmodes.cli.present.terminal import shown_apart, width
from refkmodes.oracle.cases.recipes import planted
from tests.examples import LUNCH, ROOT, WORKED, as_csv, table

COMMAND = [sys.executable, "-m", "refkmodes"]
# With random seeds from seed 0 and k = 3, one cluster of this table ends empty.
EMPTIES = table("caa bca aab bcc cac bcb bbc bba")


def squeezed(text):
    return [" ".join(line.split()) for line in text.splitlines()]


@pytest.mark.clause("NFPH", "ACCURACY")
@pytest.mark.parametrize(
    ("name", "seeds", "cost", "published"),
    [
        ("voting", [138, 248], 1701, "86.44"),
        ("mushroom", [2626, 6912], 63851, "80.00"),
        ("soybean", [46, 10, 2, 28], 199, "100.00"),
        ("zoo", [91, 39, 74, 53, 87, 6, 7], 232, "92.08"),
    ],
)
def test_nfph_gives_the_papers_accuracy(cli, data, name, seeds, cost, published):
    # Seeds and costs are from a separate prototype, and accuracies from Table 2.
    result = cli(data / f"{name}.csv", "-k", len(seeds), "--class", "class", "--json").json
    assert (result["seeds"], result["cost"]) == (seeds, cost)
    assert f"{100 * result['accuracy']:.2f}" == published


@pytest.mark.clause("TIE-VALUE")
def test_the_other_value_rule_changes_voting(cli, data):
    out = cli(data / "voting.csv", "-k", 2, "--class", "class", "--tie-value", "least").out
    assert "Cost 3136" in out
    assert "Accuracy 62.07%" in out


def test_the_summary_of_the_worked_example(cli):
    rows = [(*x, c) for x, c in zip(WORKED, "pqpqqq", strict=True)]
    lines = squeezed(cli("-", "-k", 2, "--class", "c4", stdin=as_csv(rows).encode()).out)
    assert lines[:3] == [
        "6 rows, 4 attributes, k = 2",
        "Seed rows (nfph): 1, 0",
        "Cost 4 (mismatches), converged after 2 iterations",
    ]
    assert {"0 3 50% 2 0.67", "c0 b c", "c3 a b", "q 3 1", "p . 2"} <= set(lines)
    assert "0: c0 = b (100% vs 0%), c3 = a (100% vs 0%), c2 = a (67% vs 33%)" in lines
    assert "Accuracy 83.33%: 5 of 6 rows have their cluster's commonest class" in lines


def test_json_holds_the_result_and_the_settings(cli, write):
    rows = planted(30, 5, 4, 3, 50, 0)
    flags = "--init random --seed 4 --restarts 3 --max-iter 1 --tie-row last --tie-cluster highest"
    document = cli(write(as_csv(rows)), "-k", 4, *flags.split(), "--json").json
    result = cluster(rows, 4, "random", 4, None, 3, 1, Ties("last", "highest"))
    assert (document["format"], document["columns"]) == (1, ["c0", "c1", "c2", "c3", "c4"])
    for key in ("labels", "modes", "cost", "seeds", "iterations", "converged", "costs"):
        assert document[key] == json.loads(json.dumps(getattr(result, key)))
    assert document["settings"] == {
        **{"k": 4, "init": "random", "seed": 4, "first": None, "restarts": 3, "max_iter": 1},
        "ties": {"row": "last", "cluster": "highest", "value": "greatest"},
    }


@pytest.mark.clause("EMPTY")
def test_an_empty_cluster_is_noted(cli, write, tmp_path):
    run = [write(as_csv(EMPTIES)), "-k", 3, "--init", "random"]
    assert len(set(cli(*run, "--json").json["labels"])) == 2
    assert "is empty" in cli(*run, "--json").err
    assert "is empty: it keeps its last mode" in cli(*run, "--report", tmp_path / "r.html").out
    assert "empty: no row chose its mode" in (tmp_path / "r.html").read_text()
    assert "EMPTY: no members" in cli("explain", *run).out


@pytest.mark.parametrize("command", [[], ["explain"]])
def test_output_fits_80_columns_and_holds_no_control_character(cli, write, command):
    values = ["\x1b[31mred\x07", "中文" * 30, "w" * 200, "e\u0301\u0323\u202e"]
    rows = [
        [*(values[int(a)] for a in x), f"\x1b{i}"]
        for i, x in enumerate(planted(60, 35, 9, 4, 30, 0))
    ]
    text = as_csv(rows).replace("c1,", "\x9b" + "n" * 90 + ",")
    run = cli(*command, write(text), "-k", 12, "--class", -1)
    assert max(map(width, run.out.splitlines())) <= 80
    assert (run.out + run.err).replace("\n", "").isprintable()
    assert r"\x1b[31mred\x07" in run.out


def test_each_kind_of_warning_comes_once_with_its_columns(cli, write):
    err = cli(write(as_csv([["a"] * 40 + ["?"], ["A"] * 40 + ["NA"]])), "-k", 1).err
    case, missing = err.splitlines()
    assert ("'c0'" in case, "'c30' and 9 more" in case, "'c40'" in missing) == (True,) * 3


def test_a_range_of_k_lists_each_run(cli, write):
    path = write(as_csv(table("aaax aaax bbby bbcy")))
    lines = squeezed(cli(path, "-k", "1..3", "--class", -1).out.replace("#", ""))
    assert lines[2:6] == [
        "k Cost Radius Iterations Silhouette Accuracy",
        "1 6 3 1 - 50.00%",
        "2 1 1 1 * 0.833 100.00%",  # 1, 1, 2/3 and 2/3
        "3 0 0 1 0.500 100.00%",
    ]
    assert lines[-1].startswith("* The silhouette is highest at k = 2")
    runs = cli(path, "-k", "2..3", "--json").json["runs"]
    assert [(run["cost"], run["radius"]) for run in runs] == [(1, 1), (0, 0)]


@pytest.mark.parametrize("command", [[], *([name] for name in COMMANDS)])
def test_help_has_examples_and_fits(cli, command):
    run = cli(*command, "--help")
    assert (run.status, "examples:" in run.out) == (0, True)
    assert max(map(len, run.out.splitlines())) <= 80


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ("", "required: -k"),
        ("-k two", "a whole number or a range"),
        ("-k 5..2", "a whole number or a range"),
        ("-k 0", "k must be a whole number of at least 1"),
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
    run = cli(LUNCH, *arguments.split())
    assert (run.status, run.out, message in run.err) == (2, "", True)


def test_a_seed_that_does_nothing_is_noted(cli):
    assert "--seed has no effect" in cli(LUNCH, "-k", 2, "--seed", 1, "--sep", "comma").err


def test_an_ascii_locale_changes_nothing():
    def run(**environment):
        command = [*COMMAND, "-", "-k", "1", "--ignore", "größe"]
        table = "größe,名\n1,é\n".encode()
        return subprocess.check_output(command, input=table, env=os.environ | environment, cwd=ROOT)

    assert run(LC_ALL="C", PYTHONUTF8="0", PYTHONCOERCECLOCALE="0") == run(PYTHONUTF8="1")
    assert "é".encode() in run(PYTHONUTF8="1")


def test_a_closed_pipe_ends_quietly():
    reader, writer = os.pipe()
    os.close(reader)
    command = [*COMMAND, LUNCH, "-k", "2"]
    run = subprocess.run(command, stdout=writer, stderr=subprocess.PIPE, cwd=ROOT)
    os.close(writer)
    assert (run.returncode, run.stderr) == (141, b"")


def test_a_closed_output_is_an_error(cli, monkeypatch):
    with monkeypatch.context() as patch:
        patch.setattr(sys, "stdout", None)
        run = cli(LUNCH, "-k", 2)
    assert (run.status, "Standard output is closed" in run.err) == (2, True)


def test_ctrl_c_ends_quietly(cli, monkeypatch):
    def interrupted(*arguments, **options):
        raise KeyboardInterrupt

    monkeypatch.setattr("refkmodes._run.problem.Problem.solve", interrupted)
    assert cli(LUNCH, "-k", 2) == (130, "", "")


def test_the_limit_holds_on_standard_input(cli, monkeypatch):
    monkeypatch.setattr("refkmodes.cli.detect.source.MAX_FILE_BYTES", 2**20)
    for arguments in (["-", "-k", 1], ["verify", LUNCH, "-"]):
        assert "standard input is larger" in cli(*arguments, stdin=b" " * 2**21).err


@pytest.mark.parametrize(
    "flags", ["-k 3", "-k 2..4 --init cao", "-k 3 --init Huang --restarts 2 --swaps 3"]
)
def test_the_engine_changes_no_byte(cli, write, flags):
    run = [write(as_csv(planted(40, 6, 4, 3, 50, 1))), *flags.split(), "--json", "--engine"]
    assert cli(*run, "paper") == cli(*run, "bitwise") == cli(*run, "auto")


@pytest.mark.clause("SWAPS")
def test_the_gain_of_swaps_is_told_and_their_result_verifies(cli, write):
    rows = planted(60, 6, 6, 3, 50, 1)
    run, before = [write(as_csv(rows)), "-k", 5, "--swaps", 30], cluster(rows, 5).cost
    document = cli(*run, "--json").json
    assert (document["settings"]["swaps"], document["swap_costs"][0]) == (30, before)
    assert f"Swaps lowered it from {before}, by {before - document['cost']} (" in cli(*run).out
    assert cli("verify", run[0], write(document, "r.json")).status == 0
    assert "2 swaps found no lower cost" in cli(run[0], "-k", 1, "--swaps", 2).out


@given(
    st.lists(
        st.text("ab \n中", max_size=4)
        | st.just("(empty)")
        | st.text("ab ", max_size=3).map(lambda t: f"{'word ' * 9}{t}{' more' * 9}")
    )
)
def test_different_texts_never_print_alike(values):
    texts = shown_apart(values, 20)
    assert len(set(texts.values())) == len(set(values))
    assert all(width(text) <= 24 for text in texts.values())


def test_long_texts_show_where_they_differ_or_whole_on_a_wide_terminal(cli, write, monkeypatch):
    answers = [
        f"I would take the early train if it were {word} all the way to town"
        for word in ("warm", "free")
    ]
    path = write(as_csv([[a] for a in answers]))
    assert all(word in cli(path, "-k", 2).out for word in ("warm", "free"))
    monkeypatch.setenv("COLUMNS", "240")
    assert "  ".join(answers) in cli(path, "-k", 2).out


def test_with_standard_error_closed_the_json_stays_json():
    command = [*COMMAND, "-", "-k", "1", "--json"]
    out = subprocess.check_output(
        command, input=b"c\na\nA\n", cwd=ROOT, preexec_fn=lambda: os.close(2)
    )
    assert json.loads(out)["cost"] == 1


def test_running_out_of_memory_is_an_error(cli, monkeypatch):
    monkeypatch.setattr("refkmodes._run.problem.Problem.solve", lambda *_, **__: bytes(2**60))
    run = cli(LUNCH, "-k", 2)
    assert (run.status, run.err.startswith("error: Out of memory")) == (2, True)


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


def test_lines_end_alike_where_the_platform_would_write_crlf(monkeypatch):
    written = io.BytesIO()
    monkeypatch.setattr(sys, "stdout", io.TextIOWrapper(written, newline="\r\n"))
    assert main([str(LUNCH), "-k", "2", "--json"]) == 0
    assert (b"\n" in written.getvalue(), b"\r" in written.getvalue()) == (True, False)


def test_a_python_that_colours_its_usage_is_told_not_to(monkeypatch):
    given = {}
    monkeypatch.setattr(
        argparse.ArgumentParser, "__init__", lambda _, **options: given.update(options)
    )
    monkeypatch.setattr(sys, "version_info", (3, 14, 2))
    Parser("", "", "", "")
    assert given["color"] is False


def test_a_long_run_shows_progress_on_a_terminal_and_wipes_it(cli, monkeypatch):
    written = []

    def report(status, original=progress.report):
        original(status)
        deadline = time.monotonic() + 30
        while "iteration 1" in status and status not in "".join(written):
            assert time.monotonic() < deadline
            time.sleep(0.01)

    monkeypatch.setattr(sys.stderr, "isatty", lambda: True)
    for name, value in {"SECONDS_BEFORE_FIRST_DRAW": 0, "report": report, "_write_to_stderr": written.append}.items():
        monkeypatch.setattr(progress, name, value)
    assert cli(LUNCH, "-k", 2, "--init", "random", "--restarts", 2).status == 0
    assert "s: run 2 of 2, iteration 1, cost " in "".join(written)
    assert "".join(written).split("\r")[-2].isspace()
