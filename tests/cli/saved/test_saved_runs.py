import json
from pathlib import Path

import pytest

from tests.examples import WORKED, WORKED_RESULT, as_csv
from tests.oracle.verification.test_steps import STEPS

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


def test_the_saved_encoding_replaces_a_guess(cli, write):
    old = write("c\nда\nнет\n".encode("cp1251"))
    result = write(cli(old, "-k", 2, "--encoding", "cp1251", "--json").out, "r.json")
    for new in (old, write("c\nда\nнет\n", "new.csv")):
        assert cli("predict", new, result, "--json").json["cost"] == 0


def test_verify_gives_its_verdict_in_the_exit_status(cli, write):
    path = write(as_csv(WORKED))
    run = cli("verify", path, write(WORKED_RESULT | {"init": "nfph"}, "r.json"))
    assert run.status == 0
    assert run.out.split()[0] == "PASS"
    run = cli("verify", path, "-", stdin=json.dumps(WORKED_RESULT | {"cost": 5}).encode())
    assert run.status == 1
    assert run.out.split()[:2] == ["FAIL", "EQ1:"]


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
        ("verify", {"format": 4}, "has format 4"),
        ("verify", {"runs": []}, "holds a range of k"),
        ("verify", {}, 'no "labels"'),
        ("verify", {"labels": 1}, '"labels" cannot be 1'),
        ("verify", {"labels": [0], "init": "forgy"}, "r.json: init must be"),
        ("verify", {"labels": [0], "modes": [["a"]]}, "Leave out the columns"),
        ("verify", "," * 12_000_001, "items, over the limit"),
        ("predict", {"reading": {"header_rows": 0}}, '"header_rows" cannot be 0'),
        ("predict", {}, 'no "modes"'),
        ("predict", {"modes": []}, "must not be empty"),
        ("predict", {"modes": [list("aaaa"), []]}, "Mode 1 has 0 values"),
        ("predict", {"modes": [[[]] * 4]}, "cannot be a category"),
        ("predict", {"modes": [["a"]], "columns": ["c9"]}, "has no column 'c9'"),
        ("predict", {"modes": [["a"]], "ties": {"row": 1}}, "tie rule row must be"),
        ("predict", {"reading": {"separator": "ab"}}, "must be one character"),
    ],
    ids=lambda value: str(value)[:20],
)
def test_a_bad_result_file_is_an_error(cli, write, command, content, message):
    run = cli(command, write(as_csv(WORKED)), write(content, "r.json"))
    assert run.status == 2
    assert message in run.err


def test_standard_input_cannot_be_both_files(cli):
    assert "Only one of" in cli("verify", "-", "-").err


@pytest.mark.parametrize(
    ("value", "cell"),
    [
        (1.0, "1.0"), (1, "1.0"), (1.0, "1"), (7, "007"), (1.5, "1,5"), (1e-05, "0.00001"),
        (2**53 + 1, str(2**53 + 1)), (True, "true"), (True, "TRUE"), (False, "F"), (True, "1"),
        (None, ""), (None, "NA"), (float("nan"), ""), (float("nan"), "NA"), (None, "?"),
        (" a", "a"),
    ],
)  # fmt: skip
def test_a_typed_value_matches_the_columns_own_spelling(cli, write, value, cell):
    path = write(f"p;q\n{cell};k\n{cell};k\n{2**53};k\n")
    result = write({"labels": [0, 0, 0], "modes": [[value, "k"]], "cost": 1}, "r.json")
    assert cli("verify", path, result).status == 0
    assert cli("predict", path, result, "--json").json["distances"] == [0, 0, 1]


@pytest.mark.parametrize(
    ("value", "a", "b"), [(1, "1", "1.0"), (True, "true", "TRUE"), (None, "", "NA")]
)
def test_two_spellings_of_a_typed_value_are_named(cli, write, value, a, b):
    result = write({"labels": [0, 0], "modes": [[value, "k"]]}, "r.json")
    run = cli("verify", write(f"p,q\n{a},k\n{b},k\n"), result)
    assert run.status == 2
    assert "is ambiguous: column 'p'" in run.err
    assert f"{a!r} and {b!r}" in run.err


NAMES = ["c0", "c1", "c2", "c3"]
MODES = WORKED_RESULT["modes"]


@pytest.mark.parametrize(
    "change",
    [
        {"modes": {"1": MODES[1], "0": MODES[0]}},
        {"labels": list("yxyxyx"), "modes": {"y": MODES[1], "x": MODES[0]}},
        {"modes": [dict(zip(NAMES[::-1], z[::-1], strict=True)) for z in MODES]},
        {"modes": [dict(zip("VWXY", z, strict=True)) for z in MODES]},
        {"modes": {name: [z[j] for z in MODES] for j, name in enumerate(NAMES)}},
        {"cost": [2, 2], "seeds": [WORKED[1], WORKED[0]], "init": "nfph"},
        {"init": [WORKED[1], WORKED[0]], "seeds": None, "steps": STEPS},
        {"steps": 3},
    ],
)
def test_the_commands_take_every_form_that_the_function_takes(cli, write, change):
    path, result = write(as_csv(WORKED)), write(WORKED_RESULT | change, "r.json")
    passed = cli("verify", path, result, "--json").json["passed"]
    assert {"EQ1", "THM1", "THM2"} <= set(passed)
    assert ("LOOP" in passed) == (change.get("steps") == STEPS)
    assert (
        cli("predict", path, result, "--json").json["labels"] == (WORKED_RESULT | change)["labels"]
    )


def test_a_wrong_step_and_integer_codes_are_named(cli, write):
    def out(change):
        return cli("verify", write(as_csv(WORKED)), write(WORKED_RESULT | change, "r.json")).out

    assert "LOOP: starting mode 1" in out({"steps": STEPS[1:]})
    assert "ORDER: no mode holds any value of the data" in out(
        {"modes": [[1, 0, 0, 0], [2, 0, 1, 1]]}
    )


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
