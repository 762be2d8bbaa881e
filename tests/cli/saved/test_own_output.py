"""`predict` and `verify` read the file that -o wrote as the table that was clustered."""

import csv
import io
import random
from pathlib import Path

import pytest

STORED = Path(__file__).parents[2] / "stored"
VALUE_POOLS = [
    ["+ve", "-ve", "=A1", "ok"],
    ["'+ve", "'=A1", "'tis"],
    ["+ve", "'+ve", "''+ve", " '+ve"],
    ["a,b", "c;d", 'say "e"', "f\ng", " h ", "é"],
    ["yes", "Yes", "NA", ""],
    ["Response", "Strongly agree", "Agree"],
]
NUMBERS = ["-2", "0", "3.5", "7", "12", ""]
TICK_LISTS = ["+bus", "+bus/tram", "tram/-car", ""]


def random_table(rng):
    """Return the header rows and the rows of an awkward table, and the flags that it needs."""
    pools = [NUMBERS, TICK_LISTS, rng.choice(VALUE_POOLS), rng.choice(VALUE_POOLS)]
    rows = [["1", "tram", "p", "q"], ["9", "+bus", "r", "s"]]  # two full rows make k = 2 possible
    rows += [[rng.choice(pool) for pool in pools] for _ in range(rng.randint(2, 8))]
    rng.shuffle(rows)
    header_rows = [
        ["age", "travel", rng.choice(["=c", "c", ""]), rng.choice(["cluster", "d"])],
        ["", "", "+left", "right"],
    ][: rng.randint(0, 2)]
    flags = ["--header-rows", len(header_rows)] if header_rows else ["--no-header"]
    return header_rows, rows, flags


def random_file(rng):
    """Return the bytes of an awkward table in an awkward layout, and flags to cluster it with."""
    header_rows, rows, flags = random_table(rng)
    separator = rng.choice(",;\t|: ")
    encoding = rng.choice(["utf-8", "utf-8-sig", "utf-16", "cp1252", "mac-roman"])
    text = io.StringIO()
    if rng.random() < 0.2:
        text.write(f"sep={separator}\r\n")
    else:
        flags += ["--sep", separator]
    if rng.random() < 0.3:
        text.write("A title\r\n")
    flags += ["--header-line", text.getvalue().count("\n") + 1, "--encoding", encoding]
    writer = csv.writer(text, delimiter=separator)
    writer.writerows([*header_rows, ["5", "tram", "p", "s"]])
    if rng.random() < 0.5:
        flags += ["--skip-lines", text.getvalue().count("\n") + 1]
        text.write("Subtotal\r\n")
    writer.writerows(rows)

    for optional_flags in (
        ["--bin-columns", 1],
        ["--split", 2, "--split-on", "/"],
        ["--max-blank", 25],
        ["--merge-case", "--merge-missing"],
        ["--keep-empty-rows"],
        ["--no-formula-guard"],
        ["--class", -1],
    ):
        if rng.random() < 0.3:
            flags += optional_flags
    return text.getvalue().encode(encoding), flags


@pytest.mark.parametrize("random_seed", range(120))
def test_any_output_reads_back_as_the_clustered_table(cli, write, tmp_path, random_seed):
    content, flags = random_file(random.Random(random_seed))
    path = write(content)
    output = tmp_path / "out.csv"
    second_output = tmp_path / "again.csv"
    document = cli(path, "-k", 2, *flags, "--json", "-o", output).json
    result = write(document, "r.json")

    assert cli("verify", path, result).status == 0
    assert cli("verify", output, result).status == 0
    prediction = cli("predict", output, result, "--json", "-o", second_output).json
    assert prediction["labels"] == document["labels"]
    assert prediction["cost"] == document["cost"]
    assert cli("predict", second_output, result, "--json").json == prediction


def test_a_guard_is_taken_off_with_a_note_and_never_piles_up(cli, write, tmp_path):
    output, again = tmp_path / "out.csv", tmp_path / "again.csv"
    result = write(cli(write("t\n+ve\n-ve\n"), "-k", 2, "--json", "-o", output).out, "r.json")
    assert "ignored the '" in cli("predict", output, result, "-o", again).err
    assert [line.split(",")[0] for line in again.read_text().splitlines()] == ["t", "'+ve", "'-ve"]


def test_a_guard_among_bare_formulas_stays_and_is_warned_of(cli, write):
    result = write(cli(write("t\n+ve\n-ve\n"), "-k", 2, "--json").out, "r.json")
    run = cli("predict", write("t\n'+ve\n-ve\n"), result, "--json")
    assert run.json["distances"] == [1, 0]
    assert "\"'+ve\" does not match the modes' '+ve'" in run.err


def test_runs_of_spaces_are_not_taken_for_an_added_column(cli, write):
    path = write("a  1\na  1\nb  2\n")
    result = write(cli(path, "-k", 2, "--sep", "space", "--no-header", "--json").out, "r.json")
    assert cli("verify", path, result).status == 0


def test_an_input_with_its_own_cluster_column_is_read_as_it_was(cli, write):
    path = write("a,cluster\nx,0\nTotal,9\ny,1\ny,1\n")
    result = write(cli(path, "-k", 2, "--skip-lines", 3, "--json").out, "r.json")
    assert cli("verify", path, result).status == 0


def test_the_output_of_a_qualtrics_export_reads_back(cli, write, tmp_path):
    output = tmp_path / "out.csv"
    run = cli(STORED / "format-2-qualtrics.csv", "-k", 2, "--json", "-o", output)
    assert cli("verify", output, write(run.out, "r.json")).status == 0


@pytest.mark.parametrize(
    ("output", "reading", "modes"),
    [
        ("t,cluster\n'+ve,0\n'-ve,1\n", {"skip_lines": [3]}, [["+ve"], ["-ve"]]),
        ("t,cluster\n'+ve,0\n'-ve,1\n", {"skip_lines": []}, [["'+ve"], ["'-ve"]]),
        ("a,b;0\nc,d;1\n", {"no_header": True, "header_line": 2}, [["a,b"], ["c,d"]]),
    ],
)
def test_an_output_of_an_older_version_reads_back(cli, write, output, reading, modes):
    name = "column1" if reading.get("no_header") else "t"
    result = {"format": 2, "columns": [name], "labels": [0, 1], "modes": modes, "reading": reading}
    assert cli("verify", write(output), write(result, "r.json")).status == 0


def test_a_left_out_row_that_is_written_as_empty_cells_is_still_a_row(cli, write, tmp_path):
    output = tmp_path / "out.csv"
    flags = ["--no-header", "--sep", ":", "--max-blank", 0]
    run = cli(write('x\n""\ny\n'), "-k", 2, *flags, "--json", "-o", output)
    assert output.read_text().splitlines()[1] == ":"
    assert cli("verify", output, write(run.out, "r.json")).status == 0


def test_a_header_line_that_is_given_holds_for_an_output_too(cli, write):
    result = write(cli(write("a\nx\ny\n"), "-k", 2, "--json").out, "r.json")
    joined_outputs = write("a,cluster\na,cluster\ny,1\n")
    run = cli("predict", joined_outputs, result, "--header-line", 2, "--json")
    assert run.json["distances"] == [0]
    assert "--header-line: no row" in cli("predict", joined_outputs, result, "--header-line", 9).err
