"""Selecting columns, and merging spellings."""

import pytest

from refkmodes import InputError
from refkmodes.cli.spellings import Merges
from tests.cli.tables import SHOP, prepare, value_column


@pytest.mark.parametrize("name", ["sold", "SOLD", " Sold ", "3", "-1"])
def test_a_column_is_found_by_name_in_any_case_or_by_position(name):
    table = prepare(SHOP, class_column=name)
    assert table.column_names == ["colour", "size"]
    assert table.classes[:2] == ["yes", "no"]


def test_a_name_goes_before_a_position_or_a_list():
    table = prepare('2,"a,b",a,b\nw,x,y,z\n', class_column="2", ignored_columns=["a,b"])
    assert table.column_names == ["a", "b"]


def test_an_empty_item_of_a_list_is_passed_over():
    assert prepare(SHOP, ignored_columns=["1,", "sold"]).column_names == ["size"]


@pytest.mark.parametrize(
    ("text", "flags", "message"),
    [
        (
            SHOP,
            {"class_column": "color"},
            "--class: t.csv has no column 'color'. Did you mean 'colour'",
        ),
        (SHOP, {"ignored_columns": ["xyz"]}, "Its columns are 'colour', 'size', 'sold'"),
        (SHOP, {"class_column": "0"}, "a position is 1 to 3"),
        (SHOP, {"ignored_columns": ["1,2,3"]}, "leave no column"),
        ("Ab,aB\nx,y\n", {"class_column": "ab"}, "could be 'Ab' or 'aB'"),
        (SHOP, {"split_columns": ["xyz"]}, "--split: t.csv has no column 'xyz'"),
        (SHOP, {"split_columns": ["2"], "bin_columns": ["size"]}, "both name 'size'"),
    ],
)
def test_a_wrong_column_gets_a_hint(text, flags, message):
    with pytest.raises(InputError, match=message):
        prepare(text, **flags)


@pytest.mark.parametrize(
    ("flags", "names"),
    [
        ({"ignored_columns": ["1-3"]}, "de"),
        ({"ignored_columns": ["-1,-2", "a"]}, "bc"),
        ({"ignored_columns": ["2..-2"]}, "ae"),
        ({"only_columns": ["e,2-3"]}, "bce"),
        ({"only_columns": ["1-4"], "ignored_columns": ["b"], "class_column": "c"}, "ad"),
    ],
)
def test_ranges_and_the_columns_to_keep(flags, names):
    assert prepare("a,b,c,d,e\nv,w,x,y,z\n", **flags).column_names == list(names)


def test_merging_takes_the_commonest_spelling():
    text = value_column("YES", "yes", "yes", "?", "NA", "NA")
    table = prepare(text, merges=Merges(case=True, missing=True))
    assert table.column_values[1] == ["yes", "yes", "yes", "NA", "NA", "NA"]
