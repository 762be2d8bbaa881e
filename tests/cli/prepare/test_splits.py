"""--split and --split-on."""

import pytest

from refkmodes import InputError
from refkmodes.cli.prepare.table import prepare_table
from refkmodes.cli.spellings import Merges
from tests.cli.tables import csv_text, prepare, read, value_column


def split_values(*cells, **flags):
    return prepare(value_column(*cells), split_columns=["value"], **flags)


def test_each_option_gets_a_column_in_order_of_first_appearance():
    table = split_values("tram; bus", "car;car;", "", "NA", "bus")
    assert table.column_names == ["key", "value: tram", "value: bus", "value: car"]
    assert table.source_indexes == [0, 1, 1, 1]
    assert table.column_values[1:] == [
        ["yes", "no", "no", "no", "no"],
        ["yes", "no", "no", "no", "yes"],
        ["no", "yes", "no", "no", "no"],
    ]


@pytest.mark.parametrize(
    ("cells", "separator", "options"),
    [
        (("a,b|c", "d;e f"), None, ["a,b|c", "d", "e f"]),
        (("a,b", "c|d e"), None, ["a,b", "c", "d e"]),
        (("a b", "c, d"), None, ["a b", "c", "d"]),
        (("a  b", "c"), None, ["a", "b", "c"]),
        (("a;b and c",), " and ", ["a;b", "c"]),
    ],
)
def test_the_separator_is_given_or_the_first_that_occurs(cells, separator, options):
    table = split_values(*cells, split_separator=separator)
    assert table.preparation.splits["value"].options == options


def test_a_marker_beside_another_option_is_an_option():
    table = split_values("EU;NA", "NA", "?")
    assert table.column_names[1:] == ["value: EU", "value: NA"]
    assert table.column_values[2] == ["yes", "yes", "no"]


def test_merged_case_makes_one_option_with_the_commonest_spelling():
    table = split_values("BUS;car", "bus", "bus", merges=Merges(case=True))
    assert table.column_names[1:] == ["value: bus", "value: car"]
    assert table.column_values[1] == ["yes", "yes", "yes"]


def test_new_names_never_collide():
    text = csv_text(**{"a": ["b: c;x"], "a: b": ["c;y"], "a: x": ["z"]})
    names = prepare(text, split_columns=["1,2"]).column_names
    assert names == ["a: b: c", "a: x_2", "a: b: c_2", "a: b: y", "a: x"]


def test_a_split_column_is_not_binned_by_bins_alone():
    table = split_values("1,2", "1,3", "2,3", "3", bin_count=2)
    assert table.column_names[1:] == ["value: 1", "value: 2", "value: 3"]


def test_a_new_option_is_ignored_with_a_warning():
    preparation = split_values("bus;tram").preparation
    table = prepare_table(read(value_column("tram;ferry", "NA")), preparation)
    assert table.rows() == [("k", "no", "yes"), ("k", "no", "no")]
    (warning,) = table.warnings
    assert "1 option that the clustered file did not have: 'ferry'" in warning.message


@pytest.mark.parametrize(
    ("limit", "size", "things"),
    [("MAX_COLUMNS", 5, "columns"), ("MAX_CELLS", 10, "cells"), ("MAX_FILE_BYTES", 20, "char")],
)
def test_the_limits_cover_splitting(monkeypatch, limit, size, things):
    monkeypatch.setattr(f"refkmodes.cli.limits.{limit}", size)
    assert len(split_values("a;b", "c;d").column_names) == 5
    monkeypatch.setattr(f"refkmodes.cli.limits.{limit}", size - 1)
    monkeypatch.setattr("refkmodes.cli.prepare.splits.apply_split", pytest.fail)
    with pytest.raises(InputError, match=f"After --split, t.csv has {size} {things}"):
        split_values("a;b", "c;d")


def test_options_are_not_collected_beyond_the_limit(monkeypatch):
    monkeypatch.setattr("refkmodes.cli.limits.MAX_COLUMNS", 3)
    with pytest.raises(InputError, match="has 4 columns or more"):
        split_values("a;b", "c;d", "e;f")


def test_the_limit_counts_options_after_their_case_is_merged(monkeypatch):
    monkeypatch.setattr("refkmodes.cli.limits.MAX_COLUMNS", 3)
    table = split_values("a;b", "A;B", "a", "b", merges=Merges(case=True))
    assert table.preparation.splits["value"].options == ["a", "b"]
