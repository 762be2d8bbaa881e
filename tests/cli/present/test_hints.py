import pytest

from tests.cli.outputs import Page
from tests.examples import WORKED, as_csv, table

# Two groups on the lines 2 to 15. A row that is added in the middle is on line 9.
FIRST_GROUP = table("aaaa aaaa aaaa aaaa aaab aaba abaa")
SECOND_GROUP = table("bbbb bbbb bbbb bbbb bbba bbab babb")


def with_odd_row(row):
    return as_csv([*FIRST_GROUP, row, *SECOND_GROUP])


@pytest.mark.parametrize(
    ("flags", "mention_count"), [("-k 2", 1), ("-k 1", 0), ("-k 6", 0), ("-k 2 --swaps 1", 0)]
)
def test_swaps_are_suggested_unless_tried_or_useless(cli, write, flags, mention_count):
    outcome = cli(write(as_csv(WORKED)), *flags.split())
    assert outcome.status == 0
    assert outcome.out.count("--swaps 100") == mention_count
    assert "Suggested flags" not in outcome.err


@pytest.mark.parametrize(
    "respondent", [tuple("ccca"), tuple("cccc"), tuple("wxyz"), ("c", "", "c", "a")]
)
def test_an_odd_respondent_gets_swaps_and_is_never_to_be_skipped(cli, write, respondent):
    outcome = cli(write(with_odd_row(respondent)), "-k", 3)
    assert "A cluster holds only a row or two: line 9.\nTry --swaps 100 first" in outcome.out
    assert outcome.out.count("--swaps 100") == 1
    assert "--skip-lines" not in outcome.out + outcome.err


def test_an_identifier_above_blanks_is_no_note(cli, write):
    rows = [(f"p{index}", *row) for index, row in enumerate(FIRST_GROUP + SECOND_GROUP)]
    rows.insert(7, ("p99", "", "", "", ""))
    out = cli(write(as_csv(rows)), "-k", 3).out
    assert "only a row or two: line 9." in out
    assert "--skip-lines" not in out


def test_a_note_among_the_rows_may_be_skipped_after_swaps_are_tried(cli, write):
    path = write(with_odd_row(("Second wave", "", "", "")))
    out = cli(path, "-k", 3).out
    assert out.index("--swaps 100") < out.index(
        "If that is a total or a note, pass --skip-lines 9."
    )
    assert "line 9" not in cli(path, "-k", 3, "--skip-lines", 9).out


def test_skipping_a_note_lowers_k_if_too_few_distinct_rows_would_remain(cli, write):
    rows = [("a", "a")] * 7 + [("Second wave", "")] + [("b", "b")] * 7
    out = cli(write(as_csv(rows)), "-k", 3).out
    assert "pass --skip-lines 9 -k 2." in out
    assert "--swaps" not in out  # the cost is 0


def test_with_json_the_advice_is_a_note(cli, write):
    outcome = cli(write(with_odd_row(tuple("cccc"))), "-k", 3, "--json")
    assert "note: A cluster holds only a row or two: line 9. Try --swaps 100" in outcome.err
    assert len(outcome.json["labels"]) == 15


def test_the_line_of_a_tiny_cluster_allows_for_rows_that_were_left_out(cli, write):
    rows = [("a", "", "", ""), *FIRST_GROUP, tuple("cccc"), *SECOND_GROUP]
    assert "a row or two: line 10." in cli(write(as_csv(rows)), "-k", 3, "--max-blank", 50).out


def test_explain_gives_the_advice_as_a_note(cli, write):
    outcome = cli("explain", write(with_odd_row(tuple("cccc"))), "-k", 3)
    assert "note: A cluster holds only a row or two: line 9. Try --swaps 100" in outcome.err


@pytest.mark.parametrize("k", ["3", "1..2"])
def test_the_report_gives_the_advice_too(cli, write, tmp_path, k):
    cli(write(with_odd_row(tuple("cccc"))), "-k", k, "--report", tmp_path / "r.html")
    page = Page(tmp_path / "r.html")
    assert page.text.count("A cluster holds only a row or two: line 9. Try --swaps 100") == 1
