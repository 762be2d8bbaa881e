"""Warnings about rows that are not data, and about abandoned responses."""

import pytest

from tests.cli.tables import SHOP, SHOP_ROWS, suggested_flags, warnings_in


@pytest.mark.parametrize(
    ("text", "expected", "flags"),
    [
        (SHOP_ROWS, "line 1: the header looks like a row of data", "--no-header"),
        ("9,7\n1,2\n1,2\n", "the header looks like a row of data", "--no-header"),
        ("town,2020,2021\nx,1,2\nx,1,2\n", "the header looks like a row of data", ""),
        (SHOP + "Total,15,\n", "line 11: this looks like a totals row. ", "--skip-lines 11"),
        (
            SHOP.replace("sold\n", "sold\n,(cm),y/n\n"),
            "line 2: this looks like a row of units",
            "--skip-lines 2",
        ),
        (SHOP + "green,3,maybe\n", "line 11: this row shares no value with any other. If", ""),
        (SHOP * 3, "lines 11,21: this looks like the header again", "--skip-lines 11,21"),
        ("Survey\n\ncolour\nred\nred\n", "the header may be a title", "--header-line 3"),
    ],
    ids=lambda value: value[-20:],
)
def test_a_row_that_is_not_data_is_warned_of_but_only_skipped_if_that_is_clear(
    cli, write, text, expected, flags
):
    run = cli(write(text), "-k", 1)
    (warning,) = warnings_in(run)
    assert expected in warning
    assert suggested_flags(run) == flags.split()


def test_the_flag_that_a_warning_names_ends_it(cli, write):
    with_total = cli(write(SHOP + "Total,15,\n"), "-k", 2, "--skip-lines", 11, "--json")
    assert with_total.json["labels"] == cli(write(SHOP), "-k", 2, "--json").json["labels"]
    assert warnings_in(cli(write(SHOP_ROWS), "-k", 1, "--no-header")) == []
    assert warnings_in(cli(write("red,1,no\n" + SHOP_ROWS), "-k", 1, "--header-line", 1)) == []


def test_ucis_files_are_seen_to_have_no_header(cli, data):
    paths = list(data.glob("uci/*.data"))
    assert len(paths) == 4
    for path in paths:
        assert suggested_flags(cli(path, "-k", 1))[0] == "--no-header"


def survey(*answer_rows):
    """Return a file with a language column and a question for each letter. "_" is empty."""
    names = [f"q{index}" for index in range(len(answer_rows[0]))]
    lines = [",".join(["en", *answers]).replace("_", "") for answers in answer_rows]
    return "\n".join([",".join(["language", *names]), *lines]) + "\n"


COMPLETE = ["aabbaabb", "bbaabbaa", "ababab_b"] * 3
# Everybody skips most of these questions.
SPARSE = ["ab________ab", "__ab______ba", "ba__ab______", "__ba__ab____", "____baba____"] * 2


# A row may lack what a full response lacks, and half of the rest. For "a few" that is 4 of 9
# columns, which is rounded up to 45%.
@pytest.mark.parametrize(
    ("text", "flags", "row_count"),
    [
        (survey(*COMPLETE, "________", "a_______", "aabba___"), "--max-blank 45", 10),
        (survey(*COMPLETE, *["________"] * 20), "--max-blank 50", 9),
        (survey(*SPARSE, "____________"), "--max-blank 80", 10),
        (
            survey(*COMPLETE[:2] * 4, "a*******").replace("*", "NA"),
            "--merge-missing --max-blank 40",
            8,
        ),
    ],
    ids=["a few", "most", "sparse", "NA"],
)
def test_abandoned_responses_get_a_fitting_percentage(cli, write, text, flags, row_count):
    path = write(text)
    assert suggested_flags(cli(path, "-k", 2)) == flags.split()
    assert len(cli(path, "-k", 2, *flags.split(), "--json").json["labels"]) == row_count


def test_advice_to_merge_missing_keeps_the_merging_of_case(cli, write):
    path = write(survey(*COMPLETE[:2] * 4, "Aabbaabb", "a*******").replace("*", "NA"))
    flags = ["--merge-missing", "--max-blank", "40"]
    assert suggested_flags(cli(path, "-k", 2, "--merge-case")) == flags
    assert warnings_in(cli(path, "-k", 2, "--merge-case", *flags)) == []


@pytest.mark.parametrize(
    "text",
    [
        survey(*COMPLETE),
        survey(*SPARSE),
        survey(*COMPLETE[:2] * 4, "????????"),
        survey(*["xxxxxx", "x_xx_x", "_____x"] * 3),
    ],
    ids=["complete", "sparse", "abstentions", "tick boxes"],
)
def test_ordinary_gaps_are_not_abandoned_responses(cli, write, text):
    assert warnings_in(cli(write(text), "-k", 2)) == []


def test_the_row_that_first_names_is_not_left_out(cli, write):
    path = write(survey("________", *COMPLETE))
    assert suggested_flags(cli(path, "-k", 2, "--init", "bfph", "--first", 0)) == []
    assert suggested_flags(cli(path, "-k", 2, "--init", "bfph", "--first", 9))[0] == "--max-blank"


def test_predict_does_not_warn_of_a_row_that_max_blank_left_out(cli, write):
    path = write(SHOP + "Total,,\n")
    result = write(cli(path, "-k", 2, "--max-blank", 50, "--json").json, "result.json")
    assert warnings_in(cli("predict", path, result)) == []
