import pytest

from refkmodes import InputError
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


ARFF_TOP = "% made up\n@relation shop\n@attribute colour {red,blue}\n@DATA\n"


@pytest.mark.parametrize(
    ("rows", "advice"),
    [
        ("red,S\nblue,L\n", "pass --no-header --header-line 5."),
        ("% one\n\nred,S\n% two\nblue,L\n", "pass --no-header --header-line 7 --skip-lines 8."),
        ("{0 red}\n", "Open it in Weka"),
        ("red,S\n'red,blue',L\n", "Open it in Weka"),
        ("'red,blue',L\nred,S\n", "Open it in Weka"),
        ("red,S\n{0 red}\n", "Open it in Weka"),
        ("red,S\n% not a row,'a,b'\n", "pass --no-header --header-line 5 --skip-lines 6."),
        ("", "Open it in Weka"),
    ],
)
def test_an_arff_file_is_refused_with_a_way_to_its_rows(rows, advice):
    with pytest.raises(InputError, match=f"ARFF format.*{advice}"):
        parse(ARFF_TOP + rows)


@pytest.mark.parametrize("last_comment", ['# 5" wide, or more', "# a, b, c", "# a, b"])
def test_a_last_comment_is_no_header_above_a_real_one(last_comment):
    assert parse(f"# made up\n{last_comment}\np,q\nx,y\nx,z\n").column_names == ["p", "q"]


def test_a_last_comment_that_is_tried_as_the_header_is_counted_once():
    [note] = parse("# made up\n# shop,\nsize,kind\nsize,tea\nlarge,cola\n").notes
    assert "skipped 2 lines above the table" in note
