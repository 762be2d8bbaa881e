import pytest

from tests.cli.sheets import names_and_rows, parse


@pytest.mark.parametrize("separator", ",;|\t")
@pytest.mark.parametrize(
    "lists",
    [
        ["bus/tram", "bus/car", "tram/car", "bus/tram"],
        ["bus/tram", "car", "tram/car/taxi", "car/bus"],
        ["car", "bus/tram", "tram/car", "bus/car"],
        ["bus/tram", "bus/tram", "car/taxi"],
    ],
    ids=str,
)
def test_a_column_of_lists_stays_one_column(lists, separator):
    cells = [cell.replace("/", separator) for cell in lists]
    sheet = parse("\n".join(["travel", *cells]))
    assert sheet.column_names == ["travel"]
    assert sheet.column_values == [cells]
    assert "--sep" in sheet.warnings[0].message


def test_a_column_of_decimal_commas_stays_one_column():
    assert parse("price\n1,5\n2,25\n3,75\n").column_values == [["1,5", "2,25", "3,75"]]


@pytest.mark.parametrize(
    "table",
    [
        "from;to\nRome;Oslo\nOslo;Rome\nRome;Bern\n",
        "colour;size\nred;S\nblue;L\ncolour;size\n" + "red;L\nblue;S\n" * 4,
        "\nbus;tram\nbus;car\ntram;car\n",
        "bus;tram\nbus;\n;tram\nbus;tram\n",
    ],
    ids=["plain", "header again", "blank line", "tick boxes"],
)
def test_a_title_above_a_table_is_still_a_title(table):
    assert names_and_rows(parse("Trips\n" + table))[0] == table.split()[0].split(";")


def test_where_nothing_tells_a_title_from_a_header_the_note_names_a_flag_that_works():
    text = "travel\nbus;tram\ncar;taxi\nbike;ferry\n"
    assert "as one column instead, pass --sep comma." in parse(text).notes[0]
    assert parse(text, separator=",").row_count == 3
