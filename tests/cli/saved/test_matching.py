import pytest

from tests.examples import WORKED, WORKED_RESULT, as_csv
from tests.oracle.verification.test_steps import STEPS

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


def test_modes_keyed_by_column_choose_the_columns_even_without_labels(cli, write):
    path = write("id,colour,size\n1,red,S\n2,blue,L\n3,green,M\n")
    modes = {"colour": ["red", "blue", "green"], "size": ["S", "L", "M"]}
    document = cli("predict", path, write({"modes": modes}, "r.json"), "--json").json
    assert document["columns"] == ["colour", "size"]
    assert document["labels"] == [0, 1, 2]


def test_standard_input_cannot_be_both_files(cli):
    assert "Only one of" in cli("verify", "-", "-").err


def test_files_in_the_wrong_order_are_noticed(cli):
    assert "result second: new.csv r.json" in cli("predict", "r.json", "new.csv").err


@pytest.mark.parametrize("k", [2, 5])
def test_the_size_limit_counts_the_modes_that_come_by_column(cli, write, monkeypatch, k):
    path = write("a,b,c\n" + "".join(f"{value},{value},{value}\n" for value in "uvwxyz"))
    result = write({"modes": {name: list("uvwxyz"[:k]) for name in "abc"}}, "r.json")
    monkeypatch.setattr("refkmodes.cli.limits.MAX_ROWS_BY_K", 6 * k)
    assert cli("predict", path, result, "--json").json["labels"][:k] == list(range(k))
    monkeypatch.setattr("refkmodes.cli.limits.MAX_ROWS_BY_K", 6 * k - 1)
    assert f"With k = {k}, " in cli("predict", path, result).err
