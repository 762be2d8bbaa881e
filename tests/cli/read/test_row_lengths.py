import pytest

from refkmodes import InputError
from tests.cli.sheets import parse


def error_for(content):
    with pytest.raises(InputError) as raised:
        parse(content, header_line=1)
    return str(raised.value)


def test_a_few_ragged_rows_can_be_skipped():
    assert error_for("a,b\nx,y\nx\nx,y\nx,y,z\n").endswith("pass --skip-lines 3,5.")


def test_skipping_is_not_advised_for_more_than_fifty_rows():
    assert "--skip-lines" in error_for("a,b\nx,y\n" + "x\n" * 50)
    assert "--skip-lines" not in error_for("a,b\nx,y\n" + "x\n" * 51)


def test_a_row_is_too_short_if_others_fill_a_column_without_a_name():
    assert "line 3: 2 cells" in error_for("a,b,\nx,y,z\nx,y\n")


def test_any_number_of_rows_may_end_in_a_separator():
    assert parse("a,b\n" + "x,y,\n" * 100).column_values == [["x"] * 100, ["y"] * 100]


def test_without_a_header_ragged_rows_among_fitting_ones_can_be_skipped():
    with pytest.raises(InputError, match=r"pass --skip-lines 3,5\.$"):
        parse("x,y\nx,y\nx\nx,y\nx\nx,y\n", header_line=1, no_header=True)


def test_without_a_header_a_first_row_unlike_all_others_may_be_a_title():
    with pytest.raises(InputError, match=r"pass --header-line 2\.$"):
        parse("x,y\nx,y,z\nx,y,z\n", header_line=1, no_header=True)
