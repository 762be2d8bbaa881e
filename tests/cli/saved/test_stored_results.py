"""Results that released versions wrote keep opening, and keep giving the same answers."""

import json
from pathlib import Path

import pytest

STORED = Path(__file__).parents[2] / "stored"
FORMAT_1_FLAGS = (
    "--ignore id --skip-lines 9 --merge-case --merge-missing --tie-cluster highest "
    "--init bfph --seed 3"
)
FORMAT_3_FLAGS = {
    "format-3": FORMAT_1_FLAGS,
    "format-3-prepared": "--ignore id --skip-lines 8 --bins 2 --split travel --max-blank 50",
    "format-3-survey": "--ignore id",
    "format-3-row-names": "--sep space",
}
SHARED_TABLES = {"format-2": "format-1-survey", "format-3": "format-1"}
RESULT_NAMES = sorted(path.stem for path in STORED.glob("format-*.json"))
OUTPUT_NAMES = sorted(path.name.split(".")[0] for path in STORED.glob("*.out.csv"))


def table_of(name):
    return STORED / f"{SHARED_TABLES.get(name, name)}.csv"


def result_of(name):
    return STORED / f"{name}.json"


def load(name):
    return json.loads(result_of(name).read_text())


@pytest.mark.parametrize("name", RESULT_NAMES)
def test_a_stored_result_verifies_in_full(cli, name):
    verdict = cli("verify", table_of(name), result_of(name), "--json").json
    clauses = {"EQ2", "EQ1", "THM1", "THM2", "SEEDS", "FARTHEST", "RADIUS"}
    if load(name)["settings"]["init"] == "nfph":
        clauses.add("SCORE")
    assert set(verdict["passed"]) == clauses
    assert verdict["not_checked"].keys() <= {"SCORE"}


@pytest.mark.parametrize(
    "name", [name for name in RESULT_NAMES if not load(name)["reading"]["skip_lines"]]
)
def test_predict_on_the_clustered_file_gives_the_stored_labels(cli, name):
    labels = cli("predict", table_of(name), result_of(name), "--json").json["labels"]
    assert labels == load(name)["labels"]


@pytest.mark.parametrize("name", OUTPUT_NAMES)
def test_a_stored_output_reads_back(cli, name):
    output = STORED / f"{name}.out.csv"
    assert cli("verify", output, result_of(name)).status == 0
    assert cli("predict", output, result_of(name), "--json").json["labels"] == load(name)["labels"]


@pytest.mark.clause("DETERMINISM")
@pytest.mark.parametrize("name", FORMAT_3_FLAGS)
def test_every_python_gives_the_stored_bytes(cli, name):
    run = cli(table_of(name), "-k", 2, *FORMAT_3_FLAGS[name].split(), "--json")
    assert run.out == result_of(name).read_text()


@pytest.mark.parametrize(
    ("name", "flags"), [("format-1", FORMAT_1_FLAGS), ("format-2", "--swaps 2")]
)
def test_a_new_result_keeps_every_key_of_the_older_formats(cli, name, flags):
    new = cli(table_of(name), "-k", 2, *flags.split(), "--json").json
    old = load(name)
    assert old["reading"].items() <= new["reading"].items()
    for key in old.keys() - {"format", "reading"}:
        assert new[key] == old[key]


def test_the_stored_preparation_is_the_one_that_the_rules_give():
    """The six kept ages have their middle between 25 and 48, and line 6 is the blank row."""
    result = load("format-3-prepared")
    assert result["preparation"]["bins"]["age"]["cut_points"] == ["48"]
    assert result["preparation"]["splits"]["travel"]["options"] == ["bus", "tram", "car", "taxi"]
    assert result["left_out_rows"] == [2]
