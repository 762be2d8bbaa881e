import json
from pathlib import Path

import pytest

from tests.examples import WORKED, WORKED_RESULT, as_csv

# Written by a released version. Never regenerate these: add a file for a new format.
STORED = Path(__file__).parent / "stored"
SURVEY, RESULT = STORED / "format-1.csv", STORED / "format-1.json"


def test_a_stored_result_still_verifies(cli):
    verdict = cli("verify", SURVEY, RESULT, "--json").json
    assert verdict["passed"] == ["EQ2", "EQ1", "THM1", "THM2", "SEEDS", "FARTHEST", "RADIUS"]


@pytest.mark.clause("DETERMINISM")
def test_every_python_gives_the_stored_bytes(cli):
    flags = "--ignore id --skip-lines 9 --merge-case --merge-missing --tie-cluster highest"
    run = cli(SURVEY, "-k", 2, *flags.split(), "--init", "bfph", "--seed", 3, "--json")
    assert run.out == RESULT.read_text()


@pytest.mark.clause("PREDICT")
def test_new_rows_are_matched_by_name_and_read_as_the_saved_run_was(cli, write, tmp_path):
    modes = json.loads(RESULT.read_text())["modes"]
    red, blue = modes.index(["red", "S"]), modes.index(["blue", "L"])
    new = write("note,SIZE,colour\nx,s,Red\nx,L,green\nx,XL,pink\n")
    document = cli("predict", new, RESULT, "--json").json
    assert (document["labels"], document["distances"]) == ([red, blue, 1], [0, 1, 2])
    assert cli("predict", new, RESULT).out.splitlines()[1].split() == ["0", "2", str(red), "0"]
    assert cli("predict", new, RESULT, "-o", tmp_path / "o.csv").out == ""
    assert (tmp_path / "o.csv").read_text().splitlines()[1] == f"x,s,Red,{red}"


def test_a_near_miss_of_a_mode_is_warned_of(cli, write):
    result = write({"columns": ["c"], "modes": [["red"]]}, "r.json")
    assert "'Red' does not match the modes' 'red'" in cli("predict", write("c\nRed\n"), result).err


def test_the_saved_encoding_replaces_a_guess(cli, write):
    old = write("c\nда\nнет\n".encode("cp1251"))
    result = write(cli(old, "-k", 2, "--encoding", "cp1251", "--json").out, "r.json")
    for new in (old, write("c\nда\nнет\n", "new.csv")):
        assert cli("predict", new, result, "--json").json["cost"] == 0


def test_verify_gives_its_verdict_in_the_exit_status(cli, write):
    path = write(as_csv(WORKED))
    run = cli("verify", path, write(WORKED_RESULT | {"init": "nfph"}, "r.json"))
    assert (run.status, run.out.split()[0]) == (0, "PASS")
    run = cli("verify", path, "-", stdin=json.dumps(WORKED_RESULT | {"cost": 5}).encode())
    assert (run.status, run.out.split()[:2]) == (1, ["FAIL", "EQ1:"])


def test_another_programs_numbers_and_nulls_match_their_cells(cli, write):
    result = write({"labels": [1], "modes": [[1, 2.0, None]], "cost": 0.0}, "r.json")
    assert cli("verify", write("a,b,c,d\n1,2,,x\n"), result, "--class", "d").status == 0


def test_a_run_cut_short_verifies(cli, write):
    path = write(as_csv(WORKED))
    result = write(cli(path, "-k", 2, "--max-iter", 1, "--json").out, "r.json")
    assert cli("verify", path, result, "--json").json["not_checked"].keys() == {"THM2"}


@pytest.mark.parametrize(
    ("command", "content", "message"),
    [
        ("verify", "{\n,", "r.json, line 2: not JSON"),
        ("verify", "[" * 10**6, "nested too deeply"),
        ("verify", b"PK\x03\x04", "is a workbook"),
        ("verify", "[]", "must hold one JSON object"),
        ("verify", {"format": 2}, "has format 2"),
        ("verify", {"runs": []}, "holds a range of k"),
        ("verify", {}, 'no "labels"'),
        ("verify", {"labels": 1}, '"labels" cannot be 1'),
        ("verify", {"labels": [0], "init": "forgy"}, "r.json: init must be"),
        ("verify", {"labels": [0], "modes": [["a"]]}, "Leave out the columns"),
        ("predict", {}, 'no "modes"'),
        ("predict", {"modes": []}, "must not be empty"),
        ("predict", {"modes": [["a"], []]}, "mode 1 has 0 values"),
        ("predict", {"modes": [[[]]]}, "not a value"),
        ("predict", {"modes": [["a"]], "columns": ["c9"]}, "has no column 'c9'"),
        ("predict", {"modes": [["a"]], "ties": {"row": 1}}, "tie rule row must be"),
        ("predict", {"reading": {"separator": "ab"}}, "must be one character"),
    ],
    ids=lambda value: str(value)[:20],
)
def test_a_bad_result_file_is_an_error(cli, write, command, content, message):
    run = cli(command, write(as_csv(WORKED)), write(content, "r.json"))
    assert (run.status, message in run.err) == (2, True)


def test_standard_input_cannot_be_both_files(cli):
    assert "Only one of" in cli("verify", "-", "-").err
