"""The preparation flags, as the command takes them."""

from statistics import mean

import pytest

from tests.benchmark.mixed import TARGET, read_mixed_tables, score_refkmodes
from tests.cli.tables import csv_text

PEOPLE = csv_text(
    age=[20, 21, 22, 60, 61, 62],
    by=["bus/tram", "bus", "tram/bus", "car", "car/van", "car"],
    kids=[0, 0, 0, 1, 2, 1],
    note=["", "", "", "", "", ""],
)


@pytest.mark.parametrize(
    "flags",
    [
        ["--bins", "1"],
        ["--bins", "2.5"],
        ["--max-blank", "101"],
        ["--max-blank", "nan"],
        ["--max-blank=-1"],
        ["--split", "by", "--split-on", ""],
        ["--split-on", "/"],
    ],
)
def test_an_invalid_value_is_refused_by_its_flag(cli, write, flags):
    run = cli(write(PEOPLE), "-k", 2, *flags)
    assert run.status == 2
    flag = [word for word in flags if word.startswith("--")][-1]
    assert flag.split("=")[0] in run.err.splitlines()[0]


def test_lists_add_up_and_the_last_single_value_counts(cli, write):
    flags = ["--bins", 5, "--bin-columns", "age", "--bin-columns", "-2,age", "--bins", 2]
    flags += ["--split", "by", "--split", "2", "--split-on", "/", "--max-blank", "50%"]
    result = cli(write(PEOPLE), "-k", 2, *flags, "--json").json
    assert result["columns"] == ["age", "by: bus", "by: tram", "by: car", "by: van", "kids", "note"]
    assert sorted(result["modes"]) == [
        ["60 and over", "no", "no", "yes", "no", "1 and over", ""],
        ["under 60", "yes", "yes", "no", "no", "under 1", ""],
    ]


@pytest.mark.parametrize("command", [["-k", "1..2"], ["explain", "-k", 2]])
def test_a_range_of_k_and_explain_use_the_prepared_table(cli, write, command):
    run = cli(*command, write(PEOPLE), "--bins", 2, "--split", "by", "--split-on", "/")
    assert run.status == 0
    assert "7 attributes" in run.out


@pytest.mark.parametrize(
    ("flags", "note"),
    [
        (["--bin-columns", "age", "--class", "age"], "do not change a class column"),
        (["--split", "by", "--ignore", "by"], "or one that is left out. That applies to 'by'"),
        (["--bin-columns", "kids"], "at most 3 different numbers is not binned"),
        (["--split", "note"], "without any answer is not split"),
        (["--bins", "9"], "--bins has no effect"),
    ],
)
def test_a_flag_without_effect_gets_a_note(cli, write, flags, note):
    run = cli(write(PEOPLE), "-k", 2, *flags)
    assert run.status == 0
    assert note in run.err


@pytest.mark.parametrize(
    ("text", "flags", "hint"),
    [
        (PEOPLE, ["--columns", "age", "--bins", 2], "more --bins may help"),
        ("a,b\nx,y\nx,z\nw,\n", ["--max-blank", 0], "A higher --max-blank"),
    ],
)
def test_too_few_rows_after_preparing_names_the_flag(cli, write, text, flags, hint):
    run = cli(write(text), "-k", 3, *flags)
    assert run.status == 2
    assert "only 2 distinct rows" in run.err
    assert hint in run.err


@pytest.mark.no_cover
def test_bins_and_swaps_reach_the_target_on_mixed_tables(data):
    if not (data / "mixed").is_dir():
        pytest.skip("the data folder has no mixed/")
    tables = read_mixed_tables(data / "mixed")
    assert len(tables) == 10
    assert (
        mean(score_refkmodes(table, "--bins", "3", "--swaps", "100") for table in tables) >= TARGET
    )
