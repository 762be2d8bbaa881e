"""What a column is taken for, and the flag that is suggested for it."""

import random
from itertools import combinations, permutations, product

import pytest

from tests.cli.tables import csv_text, suggested_flags, value_column, warnings_in
from tests.examples import LUNCH


def integers(low, high, count):
    generator = random.Random(0)
    return [generator.randint(low, high) for _ in range(count)]


def tick_lists(separator, options=("bus", "tram", "car", "bike", "ferry"), sizes=(1, 2, 3)):
    return [separator.join(ticked) for size in sizes for ticked in combinations(options, size)]


def joined(separator, *parts):
    return [separator.join(choice) for choice in product(*parts)]


def advise_on(cli, write, name, cells, *flags):
    text = csv_text(**{"key": ["k"] * len(cells), name: cells})
    return cli(write(text), "-k", 1, "--sep", ",", *flags)


SHUFFLED = random.Random(0).sample(range(100, 140), 40)
PHRASES = ("the city bus", "a night tram", "my own car", "a shared bike")


@pytest.mark.parametrize(
    ("name", "cells", "kind", "flag"),
    [
        ("x", [f"u{i}" for i in range(20)], "an identifier", "--ignore"),
        ("x", [f"T-{i % 30}" for i in range(40)], "an identifier", "--ignore"),
        ("x", range(0, 90, 3), "an identifier", "--ignore"),
        ("x", SHUFFLED, "an identifier", "--ignore"),
        ("x", [f"{i:06}" for i in integers(0, 999_999, 40)], "an identifier", "--ignore"),
        ("x", integers(10**8, 10**9 - 1, 40), "an identifier", "--ignore"),
        ("CustomerID", integers(1, 99_999, 40), "an identifier", "--ignore"),
        ("OrderID", [f"A{i}" for i in integers(1, 50, 200)], "an identifier", "--ignore"),
        ("order_num", integers(1, 99_999, 40), "an identifier", "--ignore"),
        ("x", [f"192.0.2.{i}" for i in range(20)], "an identifier", "--ignore"),
        ("x", [f"+1 555 01{i:02}" for i in range(20)], "an identifier", "--ignore"),
        ("x", [f"May {i}, 2024" for i in range(1, 30)], "dates or times", "--ignore"),
        ("x", [*[""] * 30, *PHRASES], "in 4 filled cells look like free text", "--ignore"),
        ("interviewtime", [i / 7 for i in range(20)], "a survey tool recorded", "--ignore"),
        ("x", [f"{i} min" for i in range(30)] * 4, "unit from cells such as '0 min'", "--ignore"),
        ("x", [f"1/2/24 9:{10 + i * 2 // 3}" for i in range(30)], "dates or times", "--ignore"),
        ("x", [f"2024-01-{1 + i % 28:02}T08:00Z" for i in range(99)], "dates or", "--ignore"),
        ("x", [*[""] * 30, *"abcdefghi"], "in 9 filled cells look like free text", "--ignore"),
        ("x", [f"it was day {i % 9} then" for i in range(12)], "free text", "--ignore"),
        ("x", joined(", ", PHRASES, ["but late", "and dear", "I think"]), "free text", "--ignore"),
        ("x", [*integers(1, 999, 40), "lots"], "line 42, column 'x': 'lots' is not a", "--ignore"),
        ("income", [*integers(1, 9999, 8), "#DIV/0!"], "'#DIV/0!' is not a number", "--ignore"),
        ("x", [f"{i:,}" for i in integers(1, 3000, 40)], "is ambiguous", "--ignore"),
        ("x", [i / 7 for i in range(20)], "numbers on a scale", "--bin-columns"),
        ("x", [f"{i},5" for i in range(20)], "numbers on a scale", "--bin-columns"),
        ("x", [f"${i:,}" for i in integers(1, 3000, 40)], "numbers on a scale", "--bin-columns"),
        ("x", list(range(40)) * 3, "If the numbers are codes", "--bin-columns"),
        ("x", integers(20_000, 99_999, 60), "numbers on a scale", "--bin-columns"),
        ("x", integers(20, 80, 15), "numbers on a scale", "--bin-columns"),
        ("age", integers(18, 27, 99), "numbers on a scale", "--bin-columns"),
        ("how_old", integers(18, 27, 99), "numbers on a scale", "--bin-columns"),
        ("income", sorted(integers(1, 99_999, 40)), "numbers on a scale", "--bin-columns"),
        ("x", tick_lists(";"), "ticked options", "--split"),
        ("x", tick_lists("|"), "ticked options", "--split"),
        ("x", tick_lists(" "), "ticked options", "--split"),
        ("x", tick_lists(" ", sizes=[3]), "ticked options", "--split"),
        ("x", tick_lists(",", options="12345"), "ticked options", "--split"),
        ("x", [*tick_lists(", ", PHRASES), "my own car, a horse"], "ticked options", "--split"),
        ("x", ["a", "b", "a;b", "b;c"] * 9, "ticked options", "--split"),
    ],
    ids=lambda value: str(value)[:24],
)
def test_each_kind_of_column_gets_its_flag(cli, write, name, cells, kind, flag):
    run = advise_on(cli, write, name, cells, "--header-rows", 1)
    assert kind in run.err
    assert suggested_flags(run)[-2:] == [flag, name]


@pytest.mark.parametrize(
    "cells",
    [
        integers(1, 5, 99),
        integers(1, 10, 99),
        [10 * code for code in integers(10, 22, 99)],
        [*joined(" ", ["Strongly", "Somewhat", "Slightly"], ["agree", "disagree"]), "agree"] * 9,
        [*joined(" ", ["dark", "light"], ["red", "blue", "green"]), "red", "blue", "green"] * 9,
        joined(", ", ["Yes", "No"], ["often", "seldom", "at work", "at home"]) * 9,
        joined("", ["", "senior ", "lead "], ["", "data ", "test "], ["analyst", "engineer"]) * 9,
        [";".join(ranking) for ranking in permutations("abc")] * 9,
        [f"country{i % 26}" for i in range(50)],
        [f"{row}{seat}" for row in range(1, 9) for seat in "ABCD"] * 9,
        ["good to eat", "good to see", "to see", "to eat good", "see to"] * 9,
        [f"2024-01-{day:02}" for day in range(1, 11)] * 9,
    ],
    ids=lambda cells: str(cells)[:24],
)
def test_categories_get_no_advice(cli, write, cells):
    assert warnings_in(advise_on(cli, write, "x", cells)) == []


@pytest.mark.parametrize(
    ("answers", "column_count", "flags"),
    [
        (range(11), 2, ["--bin-columns", "q0,q1"]),
        (range(1, 10), 7, ["--bin-columns", "1-7"]),
        (range(1, 13), 2, []),
        (range(1, 8), 7, []),
    ],
)
def test_a_long_scale_that_columns_share_is_a_rating(cli, write, answers, column_count, flags):
    text = csv_text(**{f"q{index}": list(answers) * 5 for index in range(column_count)})
    assert suggested_flags(cli(write(text), "-k", 2)) == flags


@pytest.mark.parametrize("answer", ["unsure", 99, -9])
def test_a_rating_with_an_answer_off_the_scale_is_left_as_categories(cli, write, answer):
    run = advise_on(cli, write, "rating", [*range(11), answer] * 5)
    assert warnings_in(run) == []


@pytest.mark.parametrize("flags", [[], ["--bins", 3], ["--bin-columns", "age"]])
@pytest.mark.parametrize("code", [-9, 999])
def test_a_code_for_a_missing_answer_is_pointed_out_where_it_would_be_binned(
    cli, write, code, flags
):
    run = advise_on(cli, write, "age", [*range(18, 80), code], *flags)
    assert f"{code} may be a code for a missing answer" in run.err


@pytest.mark.parametrize(
    "cells", [range(60, 100), range(-20, 20), [77, 88, 97, 98, 99, -1, -7, -8]]
)
def test_a_number_among_its_like_is_no_code_for_a_missing_answer(cli, write, cells):
    assert "missing answer" not in advise_on(cli, write, "score", cells).err


@pytest.mark.parametrize(
    ("name", "cells"),
    [
        ("region_code", integers(1, 40, 300)),
        ("store_id", integers(1, 40, 600)),
        ("x", [f"{code:05}" for code in integers(500, 540, 300)]),
    ],
    ids=["by name", "many rows for each", "leading zeros"],
)
def test_many_codes_are_warned_of_without_a_flag(cli, write, name, cells):
    run = advise_on(cli, write, name, cells)
    assert "look like codes for categories" in run.err
    assert suggested_flags(run) == []


def test_codes_are_warned_of_when_bins_cuts_every_numeric_column(cli, write):
    run = advise_on(cli, write, "region_code", integers(1, 40, 300), "--bins", 3)
    assert "but --bins cuts them into ranges" in run.err


def test_a_tick_list_that_the_next_columns_repeat_is_left_out_instead_of_split(cli, write):
    answers = tick_lists(" ")
    ticks = {f"by/{option}": [int(option in cell) for cell in answers] for option in ("bus", "car")}
    path = write(csv_text(by=answers, **ticks))
    assert suggested_flags(cli(path, "-k", 2)) == ["--ignore", "by"]
    assert suggested_flags(cli(path, "-k", 2, "--columns", "by")) == ["--split", "by"]


def test_a_row_index_is_not_also_reported_as_renamed(cli, write):
    (warning,) = warnings_in(cli(write(",a\n0,x\n1,x\n"), "-k", 1))
    assert "look like a row index" in warning


@pytest.mark.parametrize(
    ("name", "counts", "seats", "is_count"),
    [
        ("n", [9, 8, 1, 1], "abab", True),
        ("Frequency", [90, 80, 1, 2], "abab", True),
        ("Frequency", [5, 4, 1, 2], "abab", False),
        ("n", [9, 8, 1, 1], "aaab", False),
        ("n", ["y", "z", "y", "z"], "abab", False),
    ],
)
def test_a_table_of_frequencies_is_warned_of(cli, write, name, counts, seats, is_count):
    text = csv_text(**{"drink": ["tea", "tea", "cola", "cola"], "seat": seats, name: counts})
    assert ("each row counts once" in cli(write(text), "-k", 1).err) == is_count


def test_a_stray_separator_needs_split_on(cli, write):
    cells = [*tick_lists(", "), "bus, tram; at times"]
    assert suggested_flags(advise_on(cli, write, "x", cells)) == ["--split", "x", "--split-on", ","]
    run = cli(write(csv_text(x=cells, y=[*tick_lists("|"), "bus"])), "-k", 1)
    assert "It needs --split-on ," in run.err
    assert suggested_flags(run) == ["--split", "y"]


def test_split_on_is_suggested_for_all_lists_that_share_the_separator(cli, write):
    text = csv_text(x=[*tick_lists(", "), "bus; at times"], y=[*tick_lists(", "), "bus"])
    assert suggested_flags(cli(write(text), "-k", 1)) == ["--split", "x,y", "--split-on", ","]


def test_words_of_a_large_vocabulary_are_not_options(cli, write):
    cells = [f"w{i};w{i + 1};w{i + 2}" for i in range(400)]
    run = cli(write(value_column(*cells)), "-k", 1, "--sep", ",")
    assert suggested_flags(run) == ["--ignore", "value"]


def test_the_example_table_gets_no_advice(cli):
    assert warnings_in(cli(LUNCH, "-k", 3)) == []


def test_real_files_draw_only_the_warnings_they_deserve(cli, data):
    flags_by_file = {}
    for path in [*data.glob("*.csv"), *data.glob("uci/*.data")]:
        layout_flags = ["--no-header"] if path.suffix == ".data" else []
        run = cli(path, "-k", 1, *layout_flags)
        if run.err:
            flags_by_file[path.name] = " ".join(suggested_flags(run))
    assert flags_by_file == {
        "zoo.csv": "--ignore name",
        "zoo.data": "--ignore column1",
        "breast-cancer.csv": "--ignore id --bin-columns 2-10",
    }
