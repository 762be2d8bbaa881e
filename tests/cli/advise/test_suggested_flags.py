"""The line of suggested flags: appending it works, and leaves nothing more to suggest."""

import random

import pytest
from hypothesis import given
from hypothesis import strategies as st

from tests.cli.tables import SHOP, csv_text, suggested_flags, warnings_in

OPTIONS = ["bus", "tram", "car", "bike", "Bus"]
# Each makes one cell, from a random generator and the row's index.
CELL_MAKERS = {
    "id": lambda draw, index: index + 1,
    "e-mail address": lambda draw, index: f"p{index}@example.org",
    "sent": lambda draw, index: f"2024-03-{draw.randint(10, 28)} 9:{draw.randint(10, 59)}",
    "age": lambda draw, index: draw.choice([draw.randint(18, 80)] * 9 + ["", "NA"]),
    "price": lambda draw, index: f"{draw.randint(1, 99)},{draw.randint(1, 9)} €",
    "pay": lambda draw, index: f"{draw.randint(500, 3000):,}",
    "size": lambda draw, index: draw.choice([draw.random()] * 19 + ["big"]),
    "1": lambda draw, index: draw.randint(1, 10),
    "rating": lambda draw, index: draw.randint(1, 10),
    "n": lambda draw, index: draw.randint(1, 50),
    "by": lambda draw, index: ";".join(draw.sample(OPTIONS, draw.randint(0, 3))),
    "it's, also": lambda draw, index: ", ".join(draw.sample(OPTIONS, draw.randint(1, 3))),
    "note": lambda draw, index: draw.choice(["", f"it was, in all, day {index}"]),
    "agrees": lambda draw, index: draw.choice(["yes", "no", "Yes"]),
    "zip": lambda draw, index: f"{draw.randint(1, 40):05}",
    "score": lambda draw, index: draw.choice([draw.randint(0, 30)] * 9 + [-99]),
    "by/bus": lambda draw, index: draw.randint(0, 1),
    "stray": lambda draw, index: draw.choice(["a, b", "b, c", "c", "a", "a, c", "b", "a, b; c"]),
    "q1": lambda draw, index: draw.choice("ab"),
    "q2": lambda draw, index: draw.choice("abc"),
    "q3": lambda draw, index: draw.choice("ab?"),
}
FLAGS_TO_START_WITH = [
    [],
    ["--bins", "2"],
    ["--class", "-1"],
    ["--ignore", "1"],
    ["--columns", "1,-1"],
    ["--split", "-1", "--split-on", ","],
    ["--bin-columns", "-1"],
    ["--bin-columns", "-1", "--bins", "2"],
    ["--split", "1"],
    ["--no-header"],
    ["--max-blank", "30"],
    ["--merge-missing"],
    ["--skip-lines", "3"],
    ["--init", "bfph", "--first", "8"],
]


@st.composite
def messy_files(draw):
    """Return a CSV file with random kinds of column, abandoned rows, and perhaps odd lines."""
    names = draw(st.lists(st.sampled_from(list(CELL_MAKERS)), min_size=1, max_size=9, unique=True))
    generator = random.Random(draw(st.integers(0, 999)))
    row_count = draw(st.sampled_from([9, 15, 40]))
    abandoned_count = draw(st.sampled_from([0, 1, 6]))
    cells_by_name = {}
    for name in names:
        cells = [CELL_MAKERS[name](generator, index) for index in range(row_count)]
        if name != names[0]:
            cells[1 : 1 + abandoned_count] = [""] * abandoned_count
        cells_by_name[name] = cells
    header, body = csv_text(**cells_by_name).split("\n", 1)
    totals_row = ",".join(["Total", *["5"] * (len(names) - 1)])
    layouts = [
        f"{header}\n{body}",
        body,
        f"{header}\n{body}{totals_row}\n",
        f"{header}\n{body}" * 2,
    ]
    return draw(st.sampled_from(layouts))


@given(
    text=messy_files(),
    k=st.sampled_from(["1", "2", "4", "8", "2..5"]),
    flags=st.sampled_from(FLAGS_TO_START_WITH),
)
def test_following_the_suggestion_works_and_ends_it(cli, write, text, k, flags):
    command = [write(text), "-k", k, *flags, "--json"]
    first_run = cli(*command)
    if first_run.status == 0:
        second_run = cli(*command, *suggested_flags(first_run))
        assert second_run.status == 0
        assert suggested_flags(second_run) == []


def test_one_line_follows_all_of_the_advice(cli, write):
    generator = random.Random(1)
    names = ["id", "sent", "age", "by", "agrees", "q1", "q2", "note"]
    text = csv_text(**{n: [CELL_MAKERS[n](generator, index) for index in range(40)] for n in names})
    path = write(text + "41,2024-03-29 9:00,,,,,,\n")
    flags = suggested_flags(cli(path, "-k", 2))
    assert " ".join(flags) == (
        "--ignore id,sent,note --bin-columns age --split by --merge-missing --merge-case "
        "--max-blank 50"
    )
    assert warnings_in(cli(path, "-k", 2, *flags)) == []


def test_columns_are_judged_as_they_will_be_read(cli, write):
    lines = [f"{'ab'[index % 2]} {index}.5" for index in range(20)]
    run = cli(write("\n".join(["kind size", *lines, "Total 200"]) + "\n"), "-k", 2)
    assert " ".join(suggested_flags(run)) == "--sep space --skip-lines 22 --bin-columns size"
    assert run.err.count("as read with the flags advised above") == 1


@pytest.mark.parametrize(
    ("text", "flags"),
    [
        (csv_text(id=[f"u{index}" for index in range(20)]), ["-k", 2]),
        (csv_text(id=[f"u{index}" for index in range(20)], q="ab" * 10), ["-k", 3]),
        (SHOP + "Total,15,\n", ["-k", 4]),
        (SHOP + "Total,15,\n", ["-k", 2, "--init", "bfph", "--first", 9]),
    ],
    ids=["no column", "few distinct rows", "few rows", "no first seed"],
)
def test_a_flag_that_would_end_in_an_error_is_not_suggested(cli, write, text, flags):
    run = cli(write(text), *flags)
    assert run.status == 0
    assert len(warnings_in(run)) == 1
    assert suggested_flags(run) == []
    assert "is not suggested, because the run would then fail" in run.err


def test_a_remedy_that_only_works_after_a_later_one_is_suggested(cli, write):
    # Without the repeated header, --bins would refuse the ambiguous pay, unless it is left out.
    pay = [f"{amount:,}" for amount in range(900, 1800, 100)]
    text = csv_text(pay=pay, q="abcabcabc") + csv_text(pay=pay[:2], q="ab")
    run = cli(write(text), "-k", 1, "--bins", 2)
    assert suggested_flags(run) == ["--ignore", "pay", "--skip-lines", "11"]
    assert "not suggested" not in run.err


def test_more_bins_are_suggested_where_three_would_leave_too_few_rows(cli, write):
    run = cli(write(csv_text(age=range(20, 60))), "-k", 7)
    assert suggested_flags(run) == ["--bin-columns", "age", "--bins", "7"]


def test_bins_for_every_numeric_column_are_not_narrowed(cli, write):
    text = csv_text(id=range(30), age=range(20, 50), kids=[0, 1, 2, 3, 4] * 6)
    assert suggested_flags(cli(write(text), "-k", 2, "--bins", 3)) == ["--ignore", "id"]


def test_a_column_that_a_flag_names_gets_no_other_advice(cli, write):
    text = csv_text(id=range(30), q="ab" * 15)
    assert warnings_in(cli(write(text), "-k", 2, "--bin-columns", "id")) == []
