"""A result of format 1 or 2 holds for the rows that its version read, rightly or wrongly."""

import pytest

RARE_FIRST_ROW = "Q1,Q2\nNot at all,Very rarely\n" + "Yes,Often\nNo,Always\n" * 3


def old_result(format_number, columns, modes, labels):
    reading = {"skip_lines": []}
    keys = {"columns": columns, "modes": modes, "labels": labels, "cost": 0, "reading": reading}
    return {"format": format_number, **keys}


@pytest.mark.parametrize(
    ("content", "result"),
    [
        (
            RARE_FIRST_ROW,
            old_result(2, ["Q1", "Q2"], [["Yes", "Often"], ["No", "Always"]], [0, 1] * 3),
        ),
        (
            "tags\na;b\na;c\na;c\nb;c\n",
            old_result(1, ["a", "b"], [["a", "c"], ["b", "c"]], [0, 0, 1]),
        ),
        (
            "tags\na;b\na;c\na;c\nb;c\n",
            old_result(2, ["a", "b"], [["a", "c"], ["b", "c"]], [0, 0, 1]),
        ),
    ],
    ids=["first row lost", "column split by 0.1.0", "column split by 0.2.0"],
)
def test_an_old_misreading_is_repeated_for_the_clustered_file(cli, write, content, result):
    files = [write(content), write(result, "r.json")]
    assert cli("verify", *files).status == 0
    assert cli("predict", *files, "--json").json["labels"] == result["labels"]


def test_an_old_misreading_is_not_repeated_for_a_new_file(cli, write):
    result = old_result(2, ["Q1", "Q2"], [["Yes", "Often"], ["No", "Always"]], [0, 1])
    run = cli("predict", write(RARE_FIRST_ROW), write(result, "r.json"), "--json")
    assert run.json["distances"] == [2, 0, 0, 0, 0, 0, 0]


@pytest.mark.parametrize("format_number", [1, 2])
def test_a_sep_line_held_for_every_version(cli, write, format_number):
    result = old_result(format_number, ["a,b", "c"], [["x,y", "z"]], [0])
    assert cli("verify", write("sep=:\na,b:c\nx,y:z\n"), write(result, "r.json")).status == 0


def test_an_empty_file_is_an_error_for_the_oldest_format_too(cli, write):
    result = write(old_result(1, ["a"], [["x"]], [0]), "r.json")
    assert "is empty" in cli("verify", write(""), result).err


# Taking one guard off makes the first two notes equal, so that they would outvote "ok".
GUARDED_NOTES = ["''+ve", "' '+ve", "ok"]


@pytest.mark.parametrize(
    ("last_name", "last_cell", "is_last_clustered"),
    [("size", "S", True), ("size", "S", False), ("cluster", "0", True), ("cluster", "0", False)],
)
def test_guards_that_an_old_version_clustered_stay_although_no_mode_shows_one(
    cli, write, last_name, last_cell, is_last_clustered
):
    content = f"note,{last_name}\n" + "".join(f"{note},{last_cell}\n" for note in GUARDED_NOTES)
    columns = ["note", last_name] if is_last_clustered else ["note"]
    mode = ["ok", last_cell][: len(columns)]
    result = old_result(1, columns, [mode], [0, 0, 0]) | {"cost": 2}
    run = cli("verify", write(content), write(result, "r.json"))
    assert run.status == 0
    assert "ignored the '" not in run.err


def test_guards_are_taken_off_a_copy_if_an_old_mode_has_the_bare_formula(cli, write):
    result = old_result(1, ["note"], [["=A1"]], [0, 0, 0]) | {"cost": 1}
    run = cli("verify", write("note,cluster\n'=A1,0\n'=A1,0\nok,0\n"), write(result, "r.json"))
    assert run.status == 0
    assert "ignored the '" in run.err


@pytest.mark.parametrize("columns", [["drink"], ["drink", "cluster"]])
def test_an_earlier_copy_that_an_old_version_clustered_is_not_taken_for_its_own(
    cli, write, columns
):
    # As a copy, it has two header rows. The old version read one, and skipped line 3.
    content = "drink,cluster\nResponse,cluster\ncola,1\ntea,0\ntea,0\n"
    modes = [["Response", "cluster"][: len(columns)], ["tea", "0"][: len(columns)]]
    result = old_result(1, columns, modes, [0, 1, 1]) | {"reading": {"skip_lines": [3]}}
    assert cli("verify", write(content), write(result, "r.json")).status == 0
