import pytest

from refkmodes.cli.present.terminal import format_table, wrap_list


@pytest.fixture(autouse=True)
def _standard_width(monkeypatch):
    monkeypatch.setenv("COLUMNS", "80")


def test_a_table_is_aligned_by_terminal_cells_and_not_by_characters():
    assert format_table([["中文", 1], ["e\u0301", 200]]) == ["中文    1", "e\u0301     200"]


def test_a_wide_table_is_split_into_even_blocks_that_repeat_the_first_column():
    cells = [letter * 20 for letter in "abcd"]  # three would fit on a line, leaving one alone
    assert format_table([["name", *cells]]) == [
        f"name  {cells[0]}  {cells[1]}",
        "",
        f"name  {cells[2]}  {cells[3]}",
    ]


def test_a_list_fills_each_line_to_the_last_cell():
    fills_the_line = "b" * (80 - len("List: a, ,"))
    lines = wrap_list("List:", ["a", fills_the_line, "c"])
    assert lines == [f"List: a, {fills_the_line},", "    c"]
