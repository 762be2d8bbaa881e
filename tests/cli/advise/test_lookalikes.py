"""Warnings about values that differ only in their spelling."""

import pytest

from tests.cli.tables import suggested_flags, value_column, warnings_in


@pytest.mark.parametrize(
    ("first", "second", "remark"),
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
        ("Ｎew York", "New York.", "spacing"),
        ("oui", "oui .", "spacing"),
    ],
)
def test_lookalikes_are_warned_of_and_left_alone(cli, write, first, second, remark):
    run = cli(write(value_column(first, second, first, second)), "-k", 2, "--json")
    (warning,) = warnings_in(run)
    assert f"column 'value': {first!r} (line 2) and {second!r} (line 3)" in warning
    assert remark in warning
    assert sorted(mode[1] for mode in run.json["modes"]) == sorted([first, second])


@pytest.mark.parametrize(
    "values",
    [
        ("01/02/2024", "02/01/2024"),
        ("1.234", "1234"),
        ("none", "?"),
        ("12345678901234567890", "12345678901234567891"),
        ("+12345678901234567890", "+12345678901234567891"),
        ("-12345678901234567890.0", "-12345678901234567891.0"),
        ("total", "partial"),
        ("1-2-3 x", "10.20.30"),
        ("a b 2024", "b a 2024"),
    ],
)
def test_values_that_do_differ_draw_no_warning(cli, write, values):
    assert warnings_in(cli(write(value_column(*values * 2)), "-k", 1)) == []


def test_merged_values_draw_no_warning(cli, write):
    path = write(value_column("YES", "yes", "yes", "?", "NA", "NA"))
    assert warnings_in(cli(path, "-k", 1, "--merge-case", "--merge-missing")) == []


def test_long_values_that_are_compared_show_where_they_differ(cli, write):
    path = write(value_column(*("x" * 80 + letter + "x" * 80 for letter in "AaAa")))
    (warning,) = warnings_in(cli(path, "-k", 1))
    assert "xAx" in warning
    assert "xax" in warning


def test_the_options_of_a_split_column_are_compared(cli, write):
    run = cli(write(value_column("car;bus", "car", "Bus;car")), "-k", 1, "--split", "value")
    assert "'bus' (line 2) and 'Bus' (line 4) differ only by case" in run.err
    assert suggested_flags(run) == ["--merge-case"]


def test_the_class_column_is_compared(cli, write):
    run = cli(write(value_column("a", "A", "a")), "-k", 1, "--class", "value")
    assert suggested_flags(run) == ["--merge-case"]


def test_a_pair_that_is_alike_in_two_ways_hides_no_other_pair(cli, write):
    run = cli(write(value_column(*["1E3", "1e3", "1", "1.0"] * 2)), "-k", 1)
    assert "'1' (line 4) and '1.0' (line 5) are the same number" in run.err
