import codecs
import csv
import io
import unicodedata

import pytest
from hypothesis import given
from hypothesis import strategies as st

from refkmodes import InputError
from tests.cli.sheets import CELLS, CLEAN, all_warnings, names_and_rows, parse, prepare

BYTE_ORDER_MARKS = {
    "utf-8": b"",
    "utf-8-sig": b"",
    "utf-16-le": codecs.BOM_UTF16_LE,
    "utf-16-be": codecs.BOM_UTF16_BE,
    "utf-32-le": codecs.BOM_UTF32_LE,
}

SAME_TABLE = {
    **{name: mark + CLEAN.encode(name) for name, mark in BYTE_ORDER_MARKS.items()},
    "unmarked utf-16-le": CLEAN.encode("utf-16-le"),
    "unmarked utf-16-be": CLEAN.encode("utf-16-be"),
    **{f"separator {s!r}": CLEAN.replace(",", s) for s in ";\t|"},
    "sep line": "sep=:\r\n" + CLEAN.replace(",", ":"),
    "crlf": CLEAN.replace("\n", "\r\n"),
    "cr": CLEAN.replace("\n", "\r"),
    "no last line end": CLEAN[:-1],
    "spaces": CLEAN.replace(",", " ,\u00a0 "),
    "spaces round quotes": "\n".join(" , ".join(f'"{a}"' for a in row) for row in CELLS),
    "decomposed": unicodedata.normalize("NFD", CLEAN),
    "blank rows": "\n\n" + CLEAN.replace("yes\n", "yes\n\n  \n") + "\n\n",
    "trailing separator": CLEAN.replace("\n", ",\n"),
    "trailing separator on rows": CLEAN.replace("\n", ",\n").replace("paid,", "paid"),
}


@pytest.mark.parametrize("content", SAME_TABLE.values(), ids=SAME_TABLE)
def test_an_ordinary_file_reads_as_the_clean_one(content):
    sheet = parse(content)
    assert names_and_rows(sheet) == CELLS
    assert sheet.notes == []
    assert sheet.warnings == []


def test_a_single_column_is_a_table():
    assert names_and_rows(parse("colour\nred\ndark blue\nred\n")) == [
        ["colour"],
        ["red"],
        ["dark blue"],
        ["red"],
    ]


def test_flags_settle_what_a_guess_cannot():
    assert names_and_rows(parse("город\nМосква\n".encode("cp1251"), encoding="cp1251"))[1] == [
        "Москва"
    ]
    assert names_and_rows(parse("a b\n1 2\n", separator=" "))[1] == ["1", "2"]
    assert names_and_rows(parse("a,b\nc,d\n", no_header=True))[:2] == [
        ["column1", "column2"],
        ["a", "b"],
    ]
    assert names_and_rows(parse("x,y,z\n" + CLEAN, header_line=2)) == CELLS
    assert names_and_rows(parse(CLEAN + "Total\n", skip_lines=[5])) == CELLS
    assert parse("a,,\nb,c,d\n", no_header=True).row_count == 2


@pytest.mark.parametrize(
    ("content", "expected", "warning"),
    [
        (CLEAN.encode("cp1252"), CELLS, "read as cp1252, which is a guess"),
        ("a;b,c\n1;2,3\n", [["a", "b,c"], ["1", "2,3"]], "if not, pass --sep comma"),
        ("a,b\nx,y,\nx,y\nx,y\n", [["a", "b"], *[["x", "y"]] * 3], "line 2: an empty cell"),
    ],
)
def test_a_guess_is_warned_of(content, expected, warning):
    sheet = parse(content)
    assert names_and_rows(sheet) == expected
    assert warning in all_warnings(sheet)[0]


@pytest.mark.parametrize(
    ("header", "names"), [(",a,a", ["column1", "a", "a_3"]), ("a,a,a_2", ["a", "a_2_", "a_2"])]
)
def test_empty_and_repeated_names_are_replaced_with_a_warning(cli, write, header, names):
    content = f"{header}\nx,y,z\n"
    assert names_and_rows(parse(content)) == [names, ["x", "y", "z"]]
    assert "repeated column names" in cli(write(content), "-k", 1).err


LETTERS = st.sampled_from([*"ab1 ,;\t|\"'\r\n=#é中\U0001f600"])

VALUES = st.text(LETTERS, max_size=5).map(str.strip)


@given(
    st.integers(1, 4).flatmap(
        lambda m: st.lists(st.lists(VALUES, min_size=m, max_size=m).filter(any), min_size=1)
    ),
    st.sampled_from(",;\t|"),
    st.sampled_from(["\n", "\r\n", "\r"]),
    st.sampled_from([csv.QUOTE_MINIMAL, csv.QUOTE_ALL]),
    st.sampled_from(list(BYTE_ORDER_MARKS)),
    st.booleans(),
)
def test_any_table_in_any_dialect_reads_back(rows, separator, end, quoting, encoding, declared):
    # A row that opens with a blank and repeats a word is the very shape of a second header.
    like_a_header = not rows[0][0] and any(rows[0].count(cell) > 1 for cell in rows[0] if cell[1:])
    table = [[f"name {j}" for j in range(len(rows[0]))], *rows]
    # One column shows no separator, so only a declaration can tell which one its cells avoid.
    lines = [f"sep={separator}"] if declared or len(rows[0]) == 1 else []
    for row in table:
        line = io.StringIO()
        csv.writer(line, delimiter=separator, quoting=quoting).writerow(row)
        lines.append(line.getvalue().removesuffix("\r\n"))
    content = BYTE_ORDER_MARKS[encoding] + (end.join(lines) + end).encode(encoding)
    sheet = parse(content, header_rows=1 if like_a_header else None)
    assert names_and_rows(sheet) == table
    assert sheet.notes == []
    assert list(sheet.raw_rows()) == rows


@pytest.mark.parametrize(("separator", "flags"), [(",", {}), ("\t", {}), (" ", {"separator": " "})])
def test_a_header_without_a_name_for_the_row_names(separator, flags):
    text = '"p","q"\n"Fiat","x","y"\n"Saab","x","z"\n"Volvo","w","z"\n'.replace(",", separator)
    table = prepare(parse(text, **flags))
    assert table.column_names == ["p", "q"]
    assert table.rows()[0] == ("x", "y")
    assert all_warnings(table.sheet) == []
    assert "row names" in table.sheet.notes[0]
    assert parse('"p"\n"1","x"\n"2","x"\n"3","y"\n').row_count == 3


def test_runs_of_spaces_are_one_separator_unless_they_hold_empty_cells():
    assert names_and_rows(parse(' a   b \n10  "x y"\n 9   z\n', separator=" ")) == [
        ["a", "b"],
        ["10", "x y"],
        ["9", "z"],
    ]
    assert names_and_rows(parse("a b c\nx  z\nx y z\n", separator=" "))[1] == ["x", "", "z"]


def test_row_names_are_told_from_details_above_a_header():
    rows = "1,x,y\n2,x,z\n3,w,z\n"
    assert parse("Title,,\n\np,q\n" + rows).column_names == ["column1", "p", "q"]
    assert parse("Exported,today\n\nid,p,q\n" + rows).column_names == ["id", "p", "q"]
    with pytest.raises(InputError, match="pass --header-line 2"):
        parse("Exported,today\nid,p,q\n" + rows)
