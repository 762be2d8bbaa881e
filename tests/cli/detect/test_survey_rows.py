"""A first respondent with rare answers is data, although it may resemble a second header row."""

import random

import pytest

from tests.cli.sheets import names_and_rows, parse

SCALES = [
    ["Strongly disagree", "Disagree", "Neither agree nor disagree", "Agree", "Strongly agree"],
    ["Never", "Not often", "Sometimes", "Very often", "All the time"],
    ["Response", "No response", "Stable", "Progression"],
    ["Yes", "No", "Do not know"],
    ["1", "2", "3", "4", "5", "Prefer not to say"],
]
HEADERS = [["Q1", "Q2"], ["V1", "V2"], ["Do you agree?", "How often?"], ["before", "after"]]


def random_questionnaire(rng):
    """Return a header and ten rows of two columns. The first row often has rare answers."""
    columns = []
    for scale in rng.choices(SCALES, k=2):
        weights = [rng.random() ** 2 for _ in scale]
        columns.append([rng.choice(scale), *rng.choices(scale, weights, k=9)])
    return [rng.choice(HEADERS), *map(list, zip(*columns, strict=True))]


def parse_rows(rows, **flags):
    return parse("".join(",".join(row) + "\n" for row in rows), **flags)


def test_no_first_respondent_is_lost_in_1500_small_questionnaires():
    rng = random.Random(0)
    doubted_count = 0
    for _ in range(1500):
        table = random_questionnaire(rng)
        sheet = parse_rows(table)
        assert names_and_rows(sheet) == table
        doubted_count += len(sheet.warnings)
    # Some first rows must resemble a header for this test to mean anything, but only a few may.
    assert 10 <= doubted_count <= 150


@pytest.mark.parametrize(
    "top",
    [
        [["Q1", "Q2"], ["Strongly disagree", "Not at all"]],
        [["before", "after"], ["Response", "Response"]],
        [["Q1", "Q2"], ["Why not?", "Never"]],
    ],
)
def test_a_doubtful_row_is_kept_and_the_warning_names_a_flag_that_works(top):
    table = top + [["Yes", "Often"], ["No", "Always"]] * 3
    sheet = parse_rows(table)
    assert names_and_rows(sheet) == table
    (warning,) = sheet.warnings
    assert "line 2: this was kept as data" in warning.message
    assert "pass --header-rows 2." in warning.message
    assert names_and_rows(parse_rows(table, header_rows=2))[1:] == table[2:]


def test_questions_that_others_gave_as_answers_are_answers():
    table = [["Q1", "Q2"], ["Why?", "What?"], ["What?", "Why?"], *[["ok", "ok"]] * 4]
    assert names_and_rows(parse_rows(table)) == table


@pytest.mark.parametrize(
    "header_rows",
    [
        [["Respondent ID", "Drink?", "When"], ["", "Antwort", "Antwort"]],
        [["V1", "Q1", "Q2"], ["ResponseID", "Your drink", "The time"]],
        [["Batch", "Drink?", "When?"], ["", "Response", "Response"]],
        [["StartDate", "Q1", "Q2"], ["Start Date", "Drink", "Time"]],
    ],
)
def test_a_small_export_without_distinct_identifiers_is_still_recognised(header_rows):
    rows = [["1.18E+11", "tea", "am"], ["1.18E+11", "cola", "pm"]] * 2
    sheet = parse_rows(header_rows + rows)
    assert names_and_rows(sheet)[1:] == rows
    assert sheet.warnings == []
