import pytest


def test_another_programs_numbers_and_nulls_match_their_cells(cli, write):
    result = write({"labels": [1], "modes": [[1, 2.0, None]], "cost": 0.0}, "r.json")
    assert cli("verify", write("a,b,c,d\n1,2,,x\n"), result, "--class", "d").status == 0


@pytest.mark.parametrize(
    ("value", "cell"),
    [
        (1.0, "1.0"), (1, "1.0"), (1.0, "1"), (7, "007"), (1.5, "1,5"), (1e-05, "0.00001"),
        (2**53 + 1, str(2**53 + 1)), (True, "true"), (True, "TRUE"), (False, "F"), (True, "1"),
        (None, ""), (None, "NA"), (float("nan"), ""), (float("nan"), "NA"), (None, "?"),
        (" a", "a"),
    ],
)  # fmt: skip
def test_a_typed_value_matches_the_columns_own_spelling(cli, write, value, cell):
    path = write(f"p;q\n{cell};k\n{cell};k\n{2**53};k\n")
    result = write({"labels": [0, 0, 0], "modes": [[value, "k"]], "cost": 1}, "r.json")
    assert cli("verify", path, result).status == 0
    assert cli("predict", path, result, "--json").json["distances"] == [0, 0, 1]


@pytest.mark.parametrize(
    ("value", "a", "b"), [(1, "1", "1.0"), (True, "true", "TRUE"), (None, "", "NA")]
)
def test_two_spellings_of_a_typed_value_are_named(cli, write, value, a, b):
    result = write({"labels": [0, 0], "modes": [[value, "k"]]}, "r.json")
    run = cli("verify", write(f"p,q\n{a},k\n{b},k\n"), result)
    assert run.status == 2
    assert "is ambiguous: column 'p'" in run.err
    assert f"{a!r} and {b!r}" in run.err


@pytest.mark.parametrize(("value", "cell"), [(1000, "1_000"), (None, "x"), (2.0, "3"), (2.5, "x")])
def test_a_typed_value_that_no_cell_spells_is_a_mismatch(cli, write, value, cell):
    result = write({"modes": [[value, "k"]]}, "r.json")
    assert cli("predict", write(f"p,q\n{cell},k\n"), result, "--json").json["distances"] == [1]
