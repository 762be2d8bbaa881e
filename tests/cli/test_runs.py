import pytest

from tests.cli.outputs import squeezed
from tests.cli.surveys import PREPARATION_FLAGS, SURVEY_WITH_BLANK_ROWS


@pytest.fixture
def start_from(cli, write):
    """Run BFPH from a given row of a survey whose rows 0 and 4 are left out."""

    def run(first_row, *flags, command=()):
        path = write(SURVEY_WITH_BLANK_ROWS)
        return cli(
            *command, path, *PREPARATION_FLAGS, "--init", "bfph", "--first", first_row, *flags
        )

    return run


def test_the_first_seed_is_counted_among_all_rows_of_the_file(start_from):
    assert "Seed rows (bfph): 7 (line 9), 1 (line 3)" in start_from(7, "-k", 2).out


def test_explain_counts_the_first_seed_in_the_same_way(start_from):
    lines = squeezed(start_from(7, "-k", 2, command=["explain"]).out)
    assert "BFPH The first seed is drawn or given: s1 = X7" in lines


def test_a_range_of_k_counts_the_first_seed_in_the_same_way(start_from):
    runs = start_from(5, "-k", "2..2", "--json").json["runs"]
    assert runs[0]["modes"][0][0] == "61 and over"
    assert start_from(4, "-k", "2..2").status == 2


@pytest.mark.parametrize(
    ("first_row", "message"),
    [
        (4, "--first 4 is line 6, which --max-blank leaves out."),
        (8, "--first must be a row from 0 to 7, not 8."),
        (-1, "--first must be a row from 0 to 7, not -1."),
    ],
)
def test_a_first_seed_that_is_not_in_the_table_is_refused(start_from, first_row, message):
    outcome = start_from(first_row, "-k", 2)
    assert outcome.status == 2
    assert message in outcome.err
