from contextlib import suppress

import pytest
from hypothesis import given
from hypothesis import strategies as st

from refkmodes import InputError
from refkmodes.cli.read.sheet import read_sheet
from tests.cli.sheets import CELLS, CLEAN, all_warnings, names_and_rows, parse, prepare


def test_quoted_separators_and_line_breaks_stay_in_their_cell():
    sheet = parse('a,b\n"x,y;z","1\r\n2"\n"say ""hi""",3\n')
    assert names_and_rows(sheet)[1:] == [["x,y;z", "1\r\n2"], ['say "hi"', "3"]]
    assert list(sheet.line_numbers) == [2, 4]


@pytest.mark.parametrize(
    ("content", "flags", "message"),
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
def test_a_broken_file_is_refused_with_its_line(content, flags, message):
    with pytest.raises(InputError, match=message):
        parse(content, **flags)


TRICKY_BYTES = [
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


@given(
    st.binary() | st.lists(st.sampled_from(TRICKY_BYTES), max_size=40).map(b"".join), st.booleans()
)
def test_any_bytes_give_a_table_or_our_error(content, no_header):
    with suppress(InputError):
        table = prepare(parse(content, no_header=no_header))
        all_warnings(table.sheet)
        assert {len(row) for row in table.rows()} == {len(set(table.column_names))}


def test_a_record_of_empty_cells_is_noted_or_kept():
    text = "a,b\nx,y\n,\n\nx,y\n , \n"
    sheet = parse(text)
    assert sheet.row_count == 2
    assert "lines 3,6: left out 2 rows of empty cells" in sheet.notes[0]
    kept = parse(text, keep_empty_rows=True)
    assert names_and_rows(kept)[1:] == [["x", "y"], ["", ""]] * 2
    assert kept.notes == []
    assert list(kept.raw_rows())[-1] == [" ", " "]
    assert parse(",\nx,y\n", no_header=True, keep_empty_rows=True).row_count == 2


def test_in_a_single_column_quotes_are_a_missing_value_and_a_blank_line_may_be():
    text = 'a\n""\nx\n\ny\n""\n\n'
    sheet = parse(text)
    assert sheet.column_values == [["", "x", "y", ""]]
    assert "line 4: left out 1 row" in sheet.notes[0]
    assert parse(text, keep_empty_rows=True).column_values == [["", "x", "", "y", ""]]
    first_release_layout = sheet.layout._replace(keep_quoted_blanks=False)
    assert read_sheet(text.encode(), "t.csv", first_release_layout).column_values == [["x", "y"]]


def test_any_line_of_a_record_skips_it():
    assert parse('a,b\n"1\n2",x\ny,z\n', skip_lines=[3]).column_values == [["y"], ["z"]]


@pytest.mark.parametrize(
    ("limit", "message"),
    [("MAX_LINES", "has 4 lines"), ("MAX_CELLS", "has 12 cells"), ("MAX_COLUMNS", "has 3 columns")],
)
def test_a_table_beyond_a_limit_is_refused(monkeypatch, limit, message):
    size = int(message.split()[1])
    monkeypatch.setattr(f"refkmodes.cli.limits.{limit}", size)
    assert names_and_rows(parse(CLEAN)) == CELLS
    monkeypatch.setattr(f"refkmodes.cli.limits.{limit}", size - 1)
    with pytest.raises(InputError, match=f"{message}, over the limit of {size - 1}"):
        parse(CLEAN)


def test_a_table_that_is_read_in_batches_loses_no_cell(monkeypatch):
    monkeypatch.setattr("refkmodes.cli.read.body._BATCH_SIZE", 4)
    monkeypatch.setattr("refkmodes.cli.read.body._MAX_CACHED_CELLS", 2)
    assert names_and_rows(parse(CLEAN)) == CELLS


def test_a_layout_that_starts_below_the_file_is_refused():
    layout = parse(CLEAN).layout._replace(first_line=10**30)
    with pytest.raises(InputError, match="has no table on line"):
        read_sheet(CLEAN.encode(), "t.csv", layout)
