"""Made-up tables in the shapes of survey exports, and of files that only resemble them."""

import csv
import io

import pytest

from tests.cli.sheets import names_and_rows, parse

ANSWERS = [["tea", "Milk", "", "am"], ["tea", "Milk", "Sugar", "pm"], ["cola", "", "Sugar", "am"]]
ROWS = [[str(900 + i), *ANSWERS[i % 3]] for i in range(9)]
JOINED = ["Id", "Drink?", "With what?: Milk", "With what?: Sugar", "When?"]
QUESTIONS = ["Id", "Drink?", "With what?", "", "When?"]
CODES = ["ResponseId", "Q1", "Q2_1", "Q2_2", "Q3"]
TEXTS = ["Response ID", "Drink?\nPick one.", "With what? - Milk", "With what? - Sugar", "When?"]
IDS = [f'{{"ImportId":"QID{j}"}}' for j in range(5)]
EXPORTS = {
    "SurveyMonkey": ([QUESTIONS, ["", "Response", "Milk", "Sugar", "Open-Ended Response"]], JOINED),
    "in German": (
        [QUESTIONS, ["", "Antwort", "Milk", "Sugar", "Antwort"]],
        ["Id", "Drink?: Antwort", *JOINED[2:4], "When?: Antwort"],
    ),
    "one choice each": ([CODES, ["", *["Respuesta"] * 4]], CODES),
    "few questions": (
        [["Id", "Habits", "", "", ""], ["", "Drink", "Milk", "Sugar", "When"]],
        ["Id", *(f"Habits: {habit}" for habit in ("Drink", "Milk", "Sugar", "When"))],
    ),
    "groups repeated": (
        [["who", "cup", "cup", "cup", "day"], ["id", "kind", "Milk", "Sugar", "time"]],
        ["who: id", "cup: kind", "cup: Milk", "cup: Sugar", "day: time"],
    ),
    "Qualtrics": ([CODES, TEXTS, IDS], CODES),
    "Qualtrics, two rows": ([CODES, TEXTS], CODES),
    "Qualtrics, legacy": ([["V1", *CODES[1:]], ["ResponseID", *TEXTS[1:]]], ["V1", *CODES[1:]]),
}


def as_text(rows, separator=","):
    text = io.StringIO()
    csv.writer(text, delimiter=separator).writerows(rows)
    return text.getvalue()


@pytest.mark.parametrize(
    ("separator", "encoding"), [(",", "utf-8"), ("\t", "utf-16"), (";", "cp1252")]
)
@pytest.mark.parametrize("above", [[], [["Our survey"], []]])
@pytest.mark.parametrize(("headers", "names"), EXPORTS.values(), ids=EXPORTS)
def test_an_export_is_read_with_a_note(headers, names, above, separator, encoding):
    sheet = parse(as_text([*above, *headers, *ROWS], separator).encode(encoding))
    assert names_and_rows(sheet)[1:] == ROWS
    assert sheet.column_names == names
    assert f"read {len(headers)} rows as the header" in sheet.notes[-1]


def test_questions_over_many_boxes_are_no_title():
    rows = [
        [str(i), *(box * (i % (j + 2) > 0) for j, box in enumerate("abcdefg"))] for i in range(9)
    ]
    sheet = parse(as_text([["Id", "Which?", *[""] * 6], ["", *"abcdefg"], *rows]))
    assert sheet.column_names[:3] == ["Id", "Which?: a", "Which?: b"]
    assert sheet.row_count == 9


def test_a_flag_sets_the_number_of_rows():
    text = as_text([CODES, TEXTS, IDS, *ROWS])
    assert [parse(text, header_rows=count).row_count for count in (1, 2, 3, 4)] == [11, 10, 9, 8]
    assert parse(text, header_rows=3).notes == []
    assert parse(text, skip_lines=[2, 4]).notes == []


@pytest.mark.parametrize("names", [QUESTIONS, CODES, ["a", "b", "b", "c", "d"]])
@pytest.mark.parametrize(
    "first",
    [
        ROWS[0],
        ["", "tea", "", "", ""],
        ["1", "rum", "", "Sugar", "pm"],
        ["1", "rum", "", "", "noon"],
        ["1", "", "Refused", "Refused", ""],
    ],
)
def test_a_first_row_of_data_stays_data(names, first):
    assert names_and_rows(parse(as_text([names, first, *ROWS])))[1] == first


@pytest.mark.parametrize("name", EXPORTS)
def test_the_output_keeps_the_header_rows_and_reads_back(cli, write, tmp_path, name):
    headers, names = EXPORTS[name]
    cli(write(as_text([*headers, *ROWS])), "-k", 3, "--ignore", 1, "-o", tmp_path / "o.csv")
    with open(tmp_path / "o.csv", newline="") as file:
        assert [row[:-1] for row in csv.reader(file)] == [*headers, *ROWS]
    again = parse((tmp_path / "o.csv").read_bytes())
    assert again.column_names == [*names, "cluster"]
    assert again.row_count == 9


def test_export_details_above_a_whole_header_are_not_joined_to_it():
    rows = [[a, b, c, d] for a, b, c, d in ["wxyz", "xyzw"] * 4]
    assert parse(as_text([["Date", "today", "", ""], list("pqrs"), *rows])).column_names == list(
        "pqrs"
    )


@pytest.mark.parametrize("extra", ["", "checked"])
def test_a_column_added_to_an_export_changes_no_name(extra):
    sheet = parse(as_text([*row, extra] for row in [CODES, TEXTS, IDS, *ROWS]))
    assert sheet.column_names[:5] == CODES
    assert sheet.row_count == 9
