import codecs
import csv
import io
import unicodedata
from contextlib import suppress

import pytest
from hypothesis import given
from hypothesis import strategies as st

from refkmodes import InputError
from refkmodes.cli.detect import source
from refkmodes.cli.detect.layout import Layout
from refkmodes.cli.prepare.selection import Choice, choose
from refkmodes.cli.read.sheet import parse_sheet
from refkmodes.cli.records import lines_of
from refkmodes.cli.spellings import Merges

CLEAN = "city,plan,paid\nKöln,basic,yes\nSão Paulo,pro,no\nLyon,basic,\n"
CELLS = [line.split(",") for line in CLEAN.splitlines()]
ENCODINGS = {
    "utf-8": b"",
    "utf-8-sig": b"",
    "utf-16-le": codecs.BOM_UTF16_LE,
    "utf-16-be": codecs.BOM_UTF16_BE,
    "utf-32-le": codecs.BOM_UTF32_LE,
}


def parse(content, **layout):
    content = content.encode() if isinstance(content, str) else content
    return parse_sheet(content, "t.csv", Layout(**layout))


def cells(sheet):
    return [sheet.columns, *map(sheet.row, range(sheet.n))]


SAME = {
    **{name: mark + CLEAN.encode(name) for name, mark in ENCODINGS.items()},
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


@pytest.mark.parametrize("content", SAME.values(), ids=SAME)
def test_an_ordinary_file_reads_as_the_clean_one(content):
    sheet = parse(content)
    assert (cells(sheet), sheet.said) == (CELLS, ([], []))


@pytest.mark.parametrize(
    "above",
    ["Customers\n", "Customers,,\n,,\n", "Export\nDate,2024-01-31\n\n", "# a, b, c, d\n# e\n"],
)
def test_lines_above_the_header_are_skipped_with_a_note(above):
    sheet = parse(above + CLEAN)
    assert cells(sheet) == CELLS
    assert f"starts on line {above.count(chr(10)) + 1}" in sheet.said.notes[0]


def test_quoted_separators_and_line_breaks_stay_in_their_cell():
    sheet = parse('a,b\n"x,y;z","1\r\n2"\n"say ""hi""",3\n')
    assert cells(sheet)[1:] == [["x,y;z", "1\r\n2"], ['say "hi"', "3"]]
    assert list(sheet.body.lines) == [2, 4]


def test_a_single_column_is_a_table():
    assert cells(parse("colour\nred\ndark blue\nred\n")) == [
        ["colour"],
        ["red"],
        ["dark blue"],
        ["red"],
    ]


def test_flags_settle_what_a_guess_cannot():
    assert cells(parse("город\nМосква\n".encode("cp1251"), encoding="cp1251"))[1] == ["Москва"]
    assert cells(parse("a b\n1 2\n", separator=" "))[1] == ["1", "2"]
    assert cells(parse("a,b\nc,d\n", no_header=True))[:2] == [["column1", "column2"], ["a", "b"]]
    assert cells(parse("x,y,z\n" + CLEAN, header_line=2)) == CELLS
    assert cells(parse(CLEAN + "Total\n", skip_lines=[5])) == CELLS
    assert parse("a,,\nb,c,d\n", no_header=True).n == 2


@pytest.mark.parametrize(
    ("content", "expected", "warning"),
    [
        (CLEAN.encode("cp1252"), CELLS, "read as cp1252, which is a guess"),
        ("a;b,c\n1;2,3\n", [["a", "b,c"], ["1", "2,3"]], "if not, pass --sep comma"),
        (",a,a\n0,x,y\n", [["column1", "a", "a_3"], ["0", "x", "y"]], "repeated column names"),
        ("a,a,a_2\nx,y,z\n", [["a", "a_2_", "a_2"], ["x", "y", "z"]], "repeated column names"),
        ("a,b\nx,y,\nx,y\nx,y\n", [["a", "b"], *[["x", "y"]] * 3], "line 2: an empty cell"),
    ],
)
def test_a_guess_is_warned_of(content, expected, warning):
    sheet = parse(content)
    assert cells(sheet) == expected
    assert warning in [*sheet.said.warnings, *choose(sheet, Choice(), Merges()).warnings()][0]


@pytest.mark.parametrize(
    ("content", "layout", "message"),
    [
        (CLEAN + "a,b,c,d\n", {}, "t.csv, line 5: 4 cells, but the header on line 1 has 3"),
        (CLEAN + "a,b\n", {}, "line 5: 2 cells"),
        ("a,b\n1\n2\n3\n", {}, "line 2: 1 cell"),
        ("a,b\n1,2,3\n4,5,6\n", {}, "line 2: 3 cells"),
        (CLEAN + '"a,b,c\nd,e,f\n', {}, "line 5: a quote is never closed"),
        ('a,b\n"x,1\n"y",2\n', {}, "line 2: a quote is not closed"),
        ("", {}, "is empty"),
        ("\n,,\n", {}, "is empty"),
        ("a,b\n", {}, "has a header on line 1 but no rows"),
        (b"PK\x03\x04rest", {}, "is a workbook"),
        (b"\x7fELF\0\0\xc3\xa9\xd0\xd0", {}, "is binary, not text"),
        (b"a,b\nx,y\0\n", {}, "line 2: a NUL character"),
        ("a\né\n".encode() + b"\xe9\n", {}, "line 3: the byte 0xe9 is not valid utf-8"),
        (CLEAN, {"encoding": "klingon"}, "'klingon' is not a known text encoding"),
        (CLEAN, {"header_line": 9}, "no row of t.csv is on line 9"),
        (CLEAN, {"skip_lines": [9]}, "no row of t.csv starts on line 9"),
        ("a,b\n1," + "x" * (2**20 + 1), {}, "line 2: a cell is over the limit of 1 MB"),
    ],
    ids=lambda value: str(value)[:20],
)
def test_a_broken_file_is_refused_with_its_line(content, layout, message):
    with pytest.raises(InputError, match=message):
        parse(content, **layout)


def test_a_cell_at_the_limit_is_read_and_the_csv_module_is_left_as_it_was():
    before = csv.field_size_limit()
    assert len(parse("a,b\n1," + "x" * 2**20).row(0)[1]) == 2**20
    assert csv.field_size_limit() == before


def test_what_is_no_readable_file_is_refused(tmp_path, write, monkeypatch):
    monkeypatch.setattr(source, "MAX_FILE_BYTES", 2**20)
    for path, message in [
        (tmp_path, "is a folder"),
        (tmp_path / "absent.csv", "No such file"),
        (write(b"a\n" * 2**20), "larger than the limit of 1 MB"),
    ]:
        with pytest.raises(InputError, match=message):
            source.read_bytes(str(path))


LETTERS = st.sampled_from([*"ab1 ,;\t|\"'\r\n=#é中\U0001f600"])
VALUES = st.text(LETTERS, max_size=5).map(str.strip)


@given(
    st.integers(1, 4).flatmap(
        lambda m: st.lists(st.lists(VALUES, min_size=m, max_size=m).filter(any), min_size=1)
    ),
    st.sampled_from(",;\t|"),
    st.sampled_from(["\n", "\r\n", "\r"]),
    st.sampled_from([csv.QUOTE_MINIMAL, csv.QUOTE_ALL]),
    st.sampled_from(list(ENCODINGS)),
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
    content = ENCODINGS[encoding] + (end.join(lines) + end).encode(encoding)
    sheet = parse(content, header_rows=1 if like_a_header else None)
    assert (cells(sheet), sheet.said.notes) == (table, [])
    assert list(sheet.raw_rows()) == rows


PIECES = [
    b",",
    b";",
    b'"',
    b"\n",
    b"\r",
    b" ",
    b"a",
    b"1",
    b"\0",
    b"\xff\xfe",
    b"\xe9",
    b"sep=",
    b"#",
]


@given(st.binary() | st.lists(st.sampled_from(PIECES), max_size=40).map(b"".join), st.booleans())
def test_any_bytes_give_a_table_or_our_error(content, no_header):
    with suppress(InputError):
        data = choose(parse(content, no_header=no_header), Choice(), Merges())
        data.warnings()
        assert data.sheet.oldest_format in (1, 2)
        assert {len(row) for row in data.rows()} == {len(set(data.columns))}


def test_a_record_of_empty_cells_is_noted_or_kept():
    text = "a,b\nx,y\n,\n\nx,y\n , \n"
    sheet = parse(text)
    assert (sheet.n, "lines 3,6: left out 2 rows of empty cells" in sheet.said.notes[0]) == (
        2,
        True,
    )
    kept = parse(text, keep_empty_rows=True)
    assert (cells(kept)[1:], kept.said.notes) == ([["x", "y"], ["", ""]] * 2, [])
    assert list(kept.raw_rows())[-1] == [" ", " "]
    assert parse(",\nx,y\n", no_header=True, keep_empty_rows=True).n == 2


def test_in_a_single_column_quotes_are_a_missing_value_and_a_blank_line_may_be():
    text = 'a\n""\nx\n\ny\n""\n\n'
    sheet = parse(text)
    assert (sheet.body.cells, "line 4: left out 1 row" in sheet.said.notes[0]) == (
        [["", "x", "y", ""]],
        True,
    )
    assert parse(text, keep_empty_rows=True).body.cells == [["", "x", "", "y", ""]]
    assert parse(text, format=1).body.cells == [["x", "y"]]


@pytest.mark.parametrize("mark", ["#", "%", "//"])
def test_comments_do_not_decide_the_separator(mark):
    text = f'{mark} one; "two; three\n' * 300 + CLEAN
    assert cells(parse(text)) == cells(parse(text.replace(mark, ""), header_line=301)) == CELLS


def test_what_only_looks_like_comments_is_read():
    assert parse("#f00,red\n#0f0,green\nnone,grey\n#00f,blue\n", no_header=True).n == 4
    assert parse("# made up\n# a,b\nx,y\nx,z\nw,y\n").columns == ["# a", "b"]


@pytest.mark.parametrize(
    ("separator", "layout"), [(",", {}), ("\t", {}), (" ", {"separator": " "})]
)
def test_a_header_without_a_name_for_the_row_names(separator, layout):
    text = '"p","q"\n"Fiat","x","y"\n"Saab","x","z"\n"Volvo","w","z"\n'.replace(",", separator)
    data = choose(parse(text, **layout), Choice(), Merges())
    assert (data.columns, data.rows()[0], data.warnings()) == (["p", "q"], ("x", "y"), [])
    assert "row names" in data.sheet.said.notes[0]
    assert parse('"p"\n"1","x"\n"2","x"\n"3","y"\n').n == 3


def test_runs_of_spaces_are_one_separator_unless_they_hold_empty_cells():
    assert cells(parse(' a   b \n10  "x y"\n 9   z\n', separator=" ")) == [
        ["a", "b"],
        ["10", "x y"],
        ["9", "z"],
    ]
    assert cells(parse("a b c\nx  z\nx y z\n", separator=" "))[1] == ["x", "", "z"]


def test_any_line_of_a_record_skips_it():
    assert parse('a,b\n"1\n2",x\ny,z\n', skip_lines=[3]).body.cells == [["y"], ["z"]]


@pytest.mark.parametrize(
    ("limit", "message"),
    [("MAX_LINES", "has 4 lines"), ("MAX_CELLS", "has 12 cells"), ("MAX_COLUMNS", "has 3 columns")],
)
def test_a_table_beyond_a_limit_is_refused(monkeypatch, limit, message):
    size = int(message.split()[1])
    monkeypatch.setattr(f"refkmodes.cli.limits.{limit}", size)
    assert cells(parse(CLEAN)) == CELLS
    monkeypatch.setattr(f"refkmodes.cli.limits.{limit}", size - 1)
    with pytest.raises(InputError, match=f"{message}, over the limit of {size - 1}"):
        parse(CLEAN)


def test_row_names_are_told_from_details_above_a_header():
    rows = "1,x,y\n2,x,z\n3,w,z\n"
    assert parse("Title,,\n\np,q\n" + rows).columns == ["column1", "p", "q"]
    assert parse("Exported,today\n\nid,p,q\n" + rows).columns == ["id", "p", "q"]
    with pytest.raises(InputError, match="pass --header-line 2"):
        parse("Exported,today\nid,p,q\n" + rows)


@pytest.mark.parametrize("end", ["\n", "\r", "\r\n", "\n\r", "\r\r\n"], ids=repr)
def test_lines_are_the_same_wherever_a_block_of_the_text_ends(end):
    for length in range(2**16 - 4, 2**16 + 2):
        text = f"{'a' * length}{end}b\x0c\u2028c{end}{end}d"
        assert list(lines_of(text)) == io.StringIO(text, newline="").readlines()
