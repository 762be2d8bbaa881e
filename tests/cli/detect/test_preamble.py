import pytest

from tests.cli.sheets import CELLS, CLEAN, names_and_rows, parse


@pytest.mark.parametrize(
    "above",
    ["Customers\n", "Customers,,\n,,\n", "Export\nDate,2024-01-31\n\n", "# a, b, c, d\n# e\n"],
)
def test_lines_above_the_header_are_skipped_with_a_note(above):
    sheet = parse(above + CLEAN)
    assert names_and_rows(sheet) == CELLS
    assert f"starts on line {above.count(chr(10)) + 1}" in sheet.notes[0]


@pytest.mark.parametrize("mark", ["#", "%", "//"])
def test_comments_do_not_decide_the_separator(mark):
    text = f'{mark} one; "two; three\n' * 300 + CLEAN
    assert (
        names_and_rows(parse(text))
        == names_and_rows(parse(text.replace(mark, ""), header_line=301))
        == CELLS
    )


def test_what_only_looks_like_comments_is_read():
    assert parse("#f00,red\n#0f0,green\nnone,grey\n#00f,blue\n", no_header=True).row_count == 4
    assert parse("# made up\n# a,b\nx,y\nx,z\nw,y\n").column_names == ["# a", "b"]
