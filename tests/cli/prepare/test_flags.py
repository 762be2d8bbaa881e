"""The preparation flags, as the command takes them."""

import csv
from statistics import mean

import pytest

from tests.benchmark.mixed import TARGET, read_mixed_tables, score_refkmodes
from tests.cli.outputs import Page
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


# Two kinds of traveller, and an abandoned response on line 4. The cut point is "60,5 €".
TRIPS = csv_text(
    fare=["2 €", "2,5 €", "", "3 €", "60,5 €", "61 €", "1.062 €"],
    by=["bus;tram", "bus", "", "tram;bus", "car", "car;van", "car"],
    town=["north", "north", "south", "north", "south", "south", "south"],
)
TRIP_FLAGS = ["-k", 2, "--bins", 2, "--split", "by", "--max-blank", 50]


@pytest.fixture
def saved_trips(cli, write, tmp_path):
    """The path of a result for TRIPS. Its labelled copy is out.csv in the same folder."""
    run = cli(write(TRIPS), *TRIP_FLAGS, "--json", "-o", tmp_path / "out.csv")
    return write(run.json, "result.json")


def test_the_labelled_copy_has_the_original_cells_and_no_label_for_a_blank_row(saved_trips):
    with saved_trips.with_name("out.csv").open(encoding="utf-8-sig", newline="") as file:
        rows = list(csv.reader(file))
    assert [row[:-1] for row in rows] == list(csv.reader(TRIPS.splitlines()))
    bus_label = rows[1][-1]
    car_label = rows[-1][-1]
    assert {bus_label, car_label} == {"0", "1"}
    assert [row[-1] for row in rows[1:]] == [bus_label, bus_label, "", bus_label] + [car_label] * 3


@pytest.mark.parametrize("name", ["table.csv", "out.csv"])
def test_verify_passes_a_prepared_run(cli, saved_trips, name):
    assert cli("verify", saved_trips.with_name(name), saved_trips).status == 0


def test_predict_applies_the_stored_cut_points_and_options(cli, write, saved_trips):
    # Cut points of their own would part these fares, which are all under 60,5 €.
    text = csv_text(fare=["1 €", "40 €", "60,4 €"], by=["tram;bus;ferry"] * 3, town=["north"] * 3)
    run = cli("predict", write(text, "new.csv"), saved_trips, "--json")
    assert run.json["distances"] == [0, 0, 0]
    assert "'ferry'" in run.err


def test_the_report_shows_ranges_and_options(cli, write, tmp_path):
    cli(write(TRIPS), *TRIP_FLAGS, "--report", tmp_path / "report.html")
    words = Page(tmp_path / "report.html").words
    assert "under 60,5 €" in words
    assert "by: tram" in words


@pytest.mark.no_cover
def test_bins_and_swaps_reach_the_target_on_mixed_tables(data):
    if not (data / "mixed").is_dir():
        pytest.skip("the data folder has no mixed/")
    tables = read_mixed_tables(data / "mixed")
    assert len(tables) == 10
    scores = [score_refkmodes(table, "--bins", "3", "--swaps", "100") for table in tables]
    assert mean(scores) >= TARGET
