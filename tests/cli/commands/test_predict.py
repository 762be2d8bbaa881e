import json
from pathlib import Path

import pytest

from tests.cli.tables import csv_text

RESULT = Path(__file__).parents[2] / "stored" / "format-1.json"


@pytest.mark.clause("PREDICT")
def test_new_rows_are_matched_by_name_and_read_as_the_saved_run_was(cli, write, tmp_path):
    modes = json.loads(RESULT.read_text())["modes"]
    red, blue = modes.index(["red", "S"]), modes.index(["blue", "L"])
    new = write("note,SIZE,colour\nx,s,Red\nx,L,green\nx,XL,pink\n")
    document = cli("predict", new, RESULT, "--json").json
    assert document["labels"] == [red, blue, 1]
    assert document["distances"] == [0, 1, 2]
    assert cli("predict", new, RESULT).out.splitlines()[1].split() == ["0", "2", str(red), "0"]
    assert cli("predict", new, RESULT, "-o", tmp_path / "o.csv").out == ""
    assert (tmp_path / "o.csv").read_text().splitlines()[1] == f"x,s,Red,{red}"


def test_a_near_miss_of_a_mode_is_warned_of(cli, write):
    result = write({"columns": ["c"], "modes": [["red"]]}, "r.json")
    assert "'Red' does not match the modes' 'red'" in cli("predict", write("c\nRed\n"), result).err


def test_columns_in_which_nothing_matches_are_named(cli, write):
    result = write({"columns": ["p", "q"], "modes": [["1", "x"], ["2", "y"]]}, "r.json")
    assert (
        "column 'p': '2.0' does not match the modes' '2'"
        in cli("predict", write("p,q\n2.0,x\n"), result).err
    )
    assert (
        "no mode holds any value of 'q'" in cli("predict", write("p,q\n" + "1,z\n" * 8), result).err
    )
    assert cli("predict", write("p,q\n1,z\n"), result).err == ""


COMMUTERS = csv_text(
    age=[20, 22, 24, 60, 62, 64], travel=["bus;tram", "bus;tram", "bus", "car", "car", "car"]
)
PREPARATION_FLAGS = ["--bins", 2, "--split", "travel", "--max-blank", 50]


@pytest.fixture
def commuters_result(cli, write):
    """The young commuters go by bus and tram, and those of 60 and over by car."""
    run = cli(write(COMMUTERS, "old.csv"), "-k", 2, *PREPARATION_FLAGS, "--json")
    assert run.json["preparation"]["bins"]["age"]["cut_points"] == ["60"]
    return write(run.out, "r.json")


def test_the_stored_cut_points_apply_and_no_new_ones(cli, write, commuters_result):
    new = write(csv_text(AGE=[-5, 1, 2, 59.9, 60, 999], travel=["car"] * 6))
    document = cli("predict", new, commuters_result, "--json").json
    assert document["distances"] == [1, 1, 1, 1, 0, 0]


def test_a_new_option_is_ignored_with_a_warning(cli, write, commuters_result):
    run = cli("predict", write("age,travel\n70,ferry;car\n"), commuters_result, "--json")
    assert run.json["distances"] == [0]
    assert run.json["columns"] == ["age", "travel: bus", "travel: tram", "travel: car"]
    assert "ignored 1 option that the clustered file did not have: 'ferry'" in run.err


def test_a_blank_row_is_left_out_as_in_the_saved_run(cli, write, tmp_path, commuters_result):
    new = write("id,age,travel\n1,,\n2,70,car\n")
    run = cli("predict", new, commuters_result, "--json", "-o", tmp_path / "o.csv")
    (label,) = run.json["labels"]
    assert run.json["left_out_rows"] == [0]
    assert "left out 1 row" in run.err
    assert (tmp_path / "o.csv").read_text() == f"id,age,travel,cluster\n1,,,\n2,70,car,{label}\n"
    listing = cli("predict", new, commuters_result).out.splitlines()
    assert listing[1].split() == ["1", "3", str(label), "0"]


def test_a_file_of_only_blank_rows_is_refused(cli, write, commuters_result):
    run = cli("predict", write("id,age,travel\n1,,\n"), commuters_result)
    assert run.status == 2
    assert "was made with --max-blank 50, and every row" in run.err


def test_text_in_a_binned_column_is_refused_with_its_line(cli, write, commuters_result):
    run = cli("predict", write("age,travel\n70,car\nold,car\n"), commuters_result)
    assert run.status == 2
    assert "line 3, column 'age': 'old' is not a number" in run.err


def test_a_range_that_no_mode_holds_is_no_misspelling(cli, write):
    old = write(csv_text(age=[1, 1, 1, 2, 3], town=["x"] * 5), "old.csv")
    result = write(cli(old, "-k", 1, "--bins", 2, "--json").out, "r.json")
    run = cli("predict", write("age,town\n" + "9,x\n" * 8), result, "--json")
    assert run.json["cost"] == 8
    assert run.err == ""


def test_a_result_whose_clusters_were_all_dropped_has_no_modes(cli, write):
    run = cli("predict", write("a\nx\n"), write({"modes": [None]}, "r.json"))
    assert run.status == 2


def test_an_export_too_short_to_show_its_header_gets_a_warning(cli, write):
    header = "Id,Drink?\n,Response\n"
    old = write(header + "11,tea\n12,tea\n13,cola\n", "old.csv")
    result = write(cli(old, "-k", 2, "--ignore", "Id", "--json").out, "r.json")
    new = write(header + "14,tea\n")
    assert "line 2: this was kept as data, but the clustered" in cli("predict", new, result).err
    run = cli("predict", new, result, "--header-rows", 2, "--json")
    assert run.json["distances"] == [0]
    assert run.err == ""
