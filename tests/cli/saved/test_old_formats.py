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
