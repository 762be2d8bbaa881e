import pytest

from refkmodes import InputError
from refkmodes.cli.detect.layout import Layout
from refkmodes.cli.prepare.selection import Choice, choose
from refkmodes.cli.read.sheet import parse_sheet
from refkmodes.cli.spellings import Merges

BODY = "red,1,yes\nblue,2,no\nred,2,no\n" * 3
TABLE = "colour,size,sold\n" + BODY


def chosen(text, target=None, ignore=(), case=False, missing=False, keep=(), **layout):
    sheet = parse_sheet(text.encode(), "t.csv", Layout(**layout))
    return choose(sheet, Choice(target, ignore, keep), Merges(case, missing))


def column(*values):
    return "key,value\n" + "".join(f'k,"{value}"\n' for value in values)


@pytest.mark.parametrize("name", ["sold", "SOLD", " Sold ", "3", "-1"])
def test_a_column_is_found_by_name_in_any_case_or_by_position(name):
    data = chosen(TABLE, name)
    assert (data.columns, data.classes[:2]) == (["colour", "size"], ["yes", "no"])


def test_a_name_goes_before_a_position_or_a_list():
    assert chosen('2,"a,b",a,b\nw,x,y,z\n', "2", ["a,b"]).columns == ["a", "b"]
    assert chosen(TABLE, ignore=["1,", "sold"]).columns == ["size"]


@pytest.mark.parametrize(
    ("text", "options", "message"),
    [
        (TABLE, {"target": "color"}, "--class: t.csv has no column 'color'. Did you mean 'colour'"),
        (TABLE, {"ignore": ["xyz"]}, r"It has \['colour', 'size', 'sold'\]"),
        (TABLE, {"target": "0"}, "a position is 1 to 3"),
        (TABLE, {"ignore": ["1,2,3"]}, "leave no column"),
        ("Ab,aB\nx,y\n", {"target": "ab"}, "could be 'Ab' or 'aB'"),
    ],
)
def test_a_wrong_column_gets_a_hint(text, options, message):
    with pytest.raises(InputError, match=message):
        chosen(text, **options)


@pytest.mark.parametrize(
    ("a", "b", "remark"),
    [
        ("Aa", "aa", "--merge-case"),
        ("", "N/A", "--merge-missing"),
        ("1", "1.0", "same number"),
        ("1,234.5", "1234,50", "same number"),
        ("1e2", "100", "same number"),
        ("2024-01-31", "31/01/2024", "same date"),
        ("1/31/24", "31 Jan 2024", "same date"),
        ("2024-1-2", "2024-01-02", "same date"),
        ("New York", "New  York", "spacing"),
    ],
)
def test_lookalikes_are_warned_of_and_left_alone(a, b, remark):
    data = chosen(column(a, b, a, b))
    (warning,) = data.warnings()
    assert f"column 'value': {a!r} (line 2) and {b!r} (line 3)" in warning
    assert remark in warning
    assert [x[1] for x in data.rows()] == [a, b, a, b]


@pytest.mark.parametrize(
    "values",
    [
        ("01/02/2024", "02/01/2024"),
        ("1.234", "1234"),
        ("none", "?"),
        ("12345678901234567890", "12345678901234567891"),
        ("total", "partial"),
        ("1-2-3 x", "10.20.30"),
    ],
)
def test_values_that_do_differ_draw_no_warning(values):
    assert chosen(column(*values * 2)).warnings() == []


def test_merging_takes_the_commonest_spelling():
    data = chosen(column("YES", "yes", "yes", "?", "NA", "NA"), case=True, missing=True)
    assert ([x[1] for x in data.rows()], data.warnings()) == (["yes"] * 3 + ["NA"] * 3, [])


@pytest.mark.parametrize(
    ("text", "warning"),
    [
        (column(*(f"u{i}" for i in range(20))), "look like an identifier"),
        (column(*(i / 7 for i in range(20))), "look like a continuous measure"),
        (column(*list(range(40)) * 3), "look like a continuous measure"),
        (column(*(f"1/2/24 9:{10 + i * 2 // 3}" for i in range(30))), "look like dates or times"),
        (column(*(f"2024-01-{1 + i % 28:02}T08:00Z" for i in range(99))), "dates or times"),
        (
            column(*[""] * 30, *"abcdefghi"),
            "9 different values in 9 filled cells look like free text",
        ),
        (column(*(f"it was day {i % 9} then" for i in range(12))), "look like free text"),
        (",a\n0,x\n1,x\n", "look like a row index"),
        (BODY, "line 1: the header looks like a row of data"),
        (TABLE + "Total,15,\n", "line 11: this looks like a totals row. "),
        (TABLE.replace("sold\n", "sold\n,(cm),y/n\n"), "line 2: this looks like a row of units"),
        (TABLE * 3, "lines 11,21: this looks like the header again"),
        ("Survey\n\ncolour\nred\nred\n", "the header may be a title"),
    ],
    ids=lambda value: value[-20:],
)
def test_what_is_not_categorical_data_is_warned_of(text, warning):
    (said,) = chosen(text).warnings()
    assert warning in said


def test_the_flag_that_a_warning_names_ends_it():
    assert chosen(TABLE + "Total,15,\n", skip_lines=[11]).rows() == chosen(TABLE).rows()
    assert chosen(BODY, no_header=True).warnings() == []
    assert chosen("red,1,no\n" + BODY, header_line=1).warnings() == []


def test_real_files_draw_only_the_warnings_they_deserve(data):
    found = {}
    for path in [*data.glob("*.csv"), *data.glob("uci/*.data")]:
        read = chosen(path.read_text(), no_header=path.suffix == ".data")
        said = [*read.sheet.said.notes, *read.sheet.said.warnings, *read.warnings()]
        found |= {path.name: [w.split("'")[1] for w in said]} if said else {}
    assert found == {"zoo.csv": ["name"], "zoo.data": ["column1"], "breast-cancer.csv": ["id"]}


def test_ucis_files_are_seen_to_have_no_header(data):
    paths = list(data.glob("uci/*.data"))
    assert len(paths) == 4
    for path in paths:
        assert "--no-header" in chosen(path.read_text()).warnings()[0]


@pytest.mark.parametrize(
    ("options", "columns"),
    [
        ({"ignore": ["1-3"]}, "de"),
        ({"ignore": ["-1,-2", "a"]}, "bc"),
        ({"ignore": ["2..-2"]}, "ae"),
        ({"keep": ["e,2-3"]}, "bce"),
        ({"keep": ["1-4"], "ignore": ["b"], "target": "c"}, "ad"),
    ],
)
def test_ranges_and_the_columns_to_keep(options, columns):
    assert chosen("a,b,c,d,e\nv,w,x,y,z\n", **options).columns == list(columns)


def test_long_values_that_are_compared_show_where_they_differ():
    (warning,) = chosen(column(*("x" * 80 + a + "x" * 80 for a in "AaAa"))).warnings()
    assert "xAx" in warning
    assert "xax" in warning
