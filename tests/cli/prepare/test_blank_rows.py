"""--max-blank."""

import pytest

from refkmodes import InputError
from refkmodes.cli.spellings import Merges
from tests.cli.tables import csv_text, prepare

# Its rows have 0, 1, 2 and 3 empty cells among a to d, and the last has three markers.
TEXT = "a,b,c,d,group\nx,x,x,x,p\nx,x,x,,q\nx,x,,,r\nx,,,,s\nx,NA,?,NA,t\n"


@pytest.mark.parametrize(
    ("percent", "classes"), [(0, "pt"), (49.9, "pqt"), (50, "pqrt"), (100, "pqrst")]
)
def test_a_row_is_left_out_only_above_the_percentage(percent, classes):
    assert prepare(TEXT, max_blank=percent, class_column="group").classes == list(classes)


def test_kept_rows_know_their_place_and_the_others_are_noted():
    table = prepare(TEXT, max_blank=25, class_column="group")
    assert table.row_indexes == [0, 1, 4]
    assert table.line_numbers == [2, 3, 6]
    (note,) = table.notes
    assert "left out 2 rows in which more than 25% of the selected columns are empty" in note
    assert "lines 4,5" in note


def test_only_selected_columns_count():
    assert prepare(TEXT, max_blank=0, only_columns=["a,b"]).row_indexes == [0, 1, 2, 4]


def test_markers_count_as_empty_once_they_are_merged():
    table = prepare(TEXT, max_blank=50, class_column="group", merges=Merges(missing=True))
    assert table.classes == list("pqr")


def test_a_percentage_that_no_float_holds_is_met_exactly():
    cells_by_name = {f"c{index}": ["" if index < 323 else "x"] for index in range(1000)}
    assert prepare(csv_text(**cells_by_name), max_blank=32.3).row_count == 1


def test_left_out_rows_bring_no_cut_point_and_no_option():
    text = csv_text(age=[1, 2, 3, 4, 8, 9], by=[*"aaab", "c", "d"], q=[*"xxxx", "", ""])
    preparation = prepare(text, max_blank=0, bin_count=2, split_columns=["by"]).preparation
    assert preparation.bins["age"].cut_points == ["3"]
    assert preparation.splits["by"].options == ["a", "b"]


def test_leaving_no_row_is_an_error():
    with pytest.raises(InputError, match=r"--max-blank 10 leaves no row .* in 1 of the 2 selected"):
        prepare("a,b\nx,\n,y\n", max_blank=10)
