"""--bins and --bin-columns, and the numbers that they read."""

from decimal import Decimal
from fractions import Fraction

import pytest
from hypothesis import given
from hypothesis import strategies as st

from refkmodes import InputError
from refkmodes.cli.prepare.bins import find_cut_points
from refkmodes.cli.prepare.numbers import NumberReader, are_plain_numbers, parse_number
from refkmodes.cli.prepare.table import prepare_table
from refkmodes.cli.spellings import Merges
from tests.cli.tables import csv_text, prepare, read, value_column


def bin_values(*cells, bin_count=2):
    return prepare(value_column(*cells), bin_columns=["value"], bin_count=bin_count)


def cut_points_by_definition(numbers, bin_count):
    """Try every number but the least for each cut point, and take the first that misses least."""
    cut_points = set()
    for i in range(1, bin_count):
        target = Fraction(i * len(numbers), bin_count)
        candidates = sorted(set(numbers))[1:]
        misses = [abs(sum(other < cut for other in numbers) - target) for cut in candidates]
        cut_points.add(candidates[misses.index(min(misses))])
    return sorted(cut_points)


@given(st.lists(st.integers(-5, 9), min_size=2, max_size=30), st.integers(2, 7))
def test_cut_points_follow_their_definition(integers, bin_count):
    numbers = sorted(map(Decimal, [*integers, 10]))
    assert find_cut_points(numbers, bin_count) == cut_points_by_definition(numbers, bin_count)


def test_ranges_are_named_as_the_file_spells_its_numbers():
    table = bin_values("60", "20", "35.0", "", "52", "NA", "21", "35", bin_count=3)
    low, middle, high = "under 35.0", "35.0 to under 52", "52 and over"
    assert table.column_values[1] == [high, low, middle, "", high, "NA", low, middle]


def test_a_tie_takes_the_smaller_cut_point_and_equal_ones_count_once():
    assert bin_values(1, 2, 3, 4, 5).preparation.bins["value"].cut_points == ["3"]
    mostly_zero = bin_values(*[0] * 20, 1, 2, 3, bin_count=3)
    assert mostly_zero.preparation.bins["value"].cut_points == ["1"]


@pytest.mark.parametrize(
    "ascending",
    [
        ("-2,5", "0,75", "1,234", "10"),
        ("999,5", "1.000", "1.000,5", "1.000.000"),
        ("999.5", "1,000", "1,000.5", "1,000,000"),
        ("950", "1 200", "3\u00a0400,5", "12\u202f000"),
        ("950", "1'200.5", "3’400", "12'000"),
        ("99,999", "1,00,000", "12,34,567", "1,00,00,000"),
        ("−3", "+.5", "1e1", "2.5E+2"),
        ("-$5", "0", "$950", "$1,200"),
        ("($1,200.50)", "$(3)", "$0.50", "$2"),
        ("R$ 9,50", "R$ 10", "R$ 950", "R$ 1.200"),
        ("9,50 €", "10 €", "950€", "1.200 €"),
        ("2%", "9.5%", "10 %", "100%"),
        ("0.627", "1.234", "2", "12"),
        ("1,250", "3,400", "12,000", "45,000"),
        ("1" * 30 + "1", "1" * 30 + "2", "1" * 30 + "3", "1" * 30 + "4"),
    ],
)
def test_numbers_are_ordered_as_people_spell_them(ascending):
    cut = ascending[2]
    expected = [f"{cut} and over"] * 2 + [f"under {cut}"] * 2
    assert bin_values(*reversed(ascending)).column_values[1] == expected


@pytest.mark.parametrize(("other", "cut_point"), [("0.5", "1,200"), ("0,5", "800")])
def test_another_column_settles_an_ambiguous_one(other, cut_point):
    text = csv_text(other=[other] * 4, value=["950", "1,200", "800", "3,000"])
    assert prepare(text, bin_count=2).preparation.bins["value"].cut_points == [cut_point]


@pytest.mark.parametrize(
    ("other_cells", "remark"),
    [
        (["a"] * 3, "The ranges are the same either way."),
        (["0,5"] * 3, "It was read with a decimal comma, which other columns have."),
        (["4,000", "5,000", "6,000"], "either way. Likewise 'other'."),
    ],
)
def test_an_ambiguous_cell_that_can_be_binned_gets_a_note(other_cells, remark):
    text = csv_text(value=["1,250", "3,400", "12,000"], other=other_cells)
    (note,) = prepare(text, bin_count=2).notes
    assert note.startswith("t.csv, line 2, column 'value': '1,250' is ambiguous: it is 1250 in")
    assert note.endswith(remark)


@pytest.mark.parametrize("cell", ["($5)", "$(5)", "(5%)", "-($5)", "-(5%)"])
def test_an_amount_in_brackets_is_negative(cell):
    assert parse_number(cell, ".") == -5


@pytest.mark.parametrize("cell", ["+($5)", "+$(5)", "+(5%)", "(+$5)", "(-$5)"])
def test_brackets_with_a_plus_or_an_inner_sign_are_no_number(cell):
    assert parse_number(cell, ".") is None


def test_a_run_of_digits_too_long_to_compute_with_is_no_number():
    with pytest.raises(InputError, match="is not a number"):
        bin_values(1, 2, 3, "9" * 1_000_001)


@given(
    st.lists(st.sampled_from(["1", "950", "1.500", "0.500", "2.5", "1,5", "1e3", "x"]), min_size=1)
)
def test_the_quick_check_accepts_only_numbers_with_one_meaning(cells):
    if are_plain_numbers(cells):
        column = NumberReader(read(value_column(*cells))).read(column_index=1)
        assert not column.is_ambiguous


def test_one_cell_that_needs_a_decimal_point_makes_the_others_plain():
    assert are_plain_numbers(["0.5", "1.500"])


@pytest.mark.parametrize("flags", [{"bin_count": 2}, {"bin_columns": ["value"]}])
@pytest.mark.parametrize(
    ("cells", "message"),
    [
        (("950", "1,200", "800", "7"), "line 3, column 'value': '1,200' is ambiguous"),
        (("950", "8", "1.200", "7"), "line 4, column 'value': '1.200' is ambiguous"),
        (("1,5", "3", "2.5", "4"), "line 2, .* '1,5' needs a decimal comma, but '2.5' on line 4"),
    ],
)
def test_an_unclear_spelling_is_refused_with_its_cell(cells, message, flags):
    with pytest.raises(InputError, match=message):
        prepare(value_column(*cells), **flags)


@pytest.mark.parametrize(
    "cell",
    [
        "old",
        "(5)",
        "($-5)",
        "inf",
        "1_000",
        "10²",
        "1,23,4",
        "--5",
        "-$-5",
        "$5%",
        "5%",
        "1e99999",
        "1 2",
    ],
)
def test_a_named_column_shows_its_first_cell_that_is_no_number(cell):
    with pytest.raises(InputError) as error:
        bin_values("1", "NA", cell, "2", "3", cell)
    assert f"t.csv, line 4, column 'value': {cell!r} is not a number" in str(error.value)


def test_bins_alone_changes_only_numeric_columns_with_more_values_than_bins():
    text = csv_text(
        few=["1", "1.0", "2", "3"], text=[1, 2, 3, "x"], many=[1, 2, 3, 4], group=[5, 6, 7, 8]
    )
    table = prepare(text, bin_count=3, class_column="group")
    assert list(table.preparation.bins) == ["many"]
    assert table.classes == ["5", "6", "7", "8"]


def test_missing_markers_of_a_binned_column_can_be_merged():
    text = value_column(1, 2, 3, 4, "NA", "NA", "?")
    table = prepare(text, bin_count=2, merges=Merges(missing=True))
    assert table.column_values[1][4:] == ["NA", "NA", "NA"]


def apply_to(clustered_cells, new_text):
    """Prepare the file `new_text` with the two bins that were planned for `clustered_cells`."""
    return prepare_table(read(new_text), bin_values(*clustered_cells).preparation)


POINTS = ("0.5", "1.5", "2.5", "3.5")
COMMAS = ("0,5", "1,5", "2,5", "3,5")
INTEGERS = ("100", "200", "300", "400")
THOUSANDS = ("1,000", "2,000", "3,000", "4,000")


def test_a_new_file_gets_the_stored_cut_points():
    table = apply_to(COMMAS, value_column("-70", "2,50", "2,49", "900", ""))
    assert table.column_values[1] == ["under 2,5", "2,5 and over", "under 2,5", "2,5 and over", ""]
    assert table.warnings == []


@pytest.mark.parametrize(
    ("clustered", "cell", "expected", "warning"),
    [
        (COMMAS, "1.234", "2,5 and over", "'1.234' was read as 1234"),
        (POINTS, "1.234", "under 2.5", "'1.234' was read as 1.234"),
        (THOUSANDS, "950.5", "under 3,000", "the cut point '3,000' was read as 3000"),
    ],
)
def test_a_reading_that_only_one_file_settles_is_warned_of(clustered, cell, expected, warning):
    table = apply_to(clustered, value_column(cell))
    assert table.column_values[1] == [expected]
    assert warning in table.warnings[0].message


@pytest.mark.parametrize(
    ("clustered", "new_text", "message"),
    [
        (POINTS, value_column("3", "1,5"), "line 3, .* '1,5' is from a file with a decimal comma"),
        (POINTS, csv_text(key=["0,5"], value=["1.234"]), "from a file with a decimal comma"),
        (POINTS, value_column("0", "5%"), "'5%' is not in the same unit"),
        (POINTS, value_column("many"), "'many' is not a number. The saved run binned"),
        (INTEGERS, value_column("1,200"), "'1,200' is ambiguous"),
        (THOUSANDS, value_column("950"), "'950' is ambiguous"),
    ],
)
def test_a_new_file_in_another_convention_is_refused(clustered, new_text, message):
    with pytest.raises(InputError, match=message):
        apply_to(clustered, new_text)


def test_integer_cut_points_fit_either_convention():
    table = apply_to(INTEGERS, value_column("299,5", "1.200"))
    assert table.column_values[1] == ["under 300", "300 and over"]
    assert table.warnings == []
