import pytest

from tests.examples import WORKED, as_csv


@pytest.mark.parametrize(
    ("command", "content", "message"),
    [
        ("verify", "{\n,", "r.json, line 2: not JSON"),
        ("verify", "[" * 10**6, "nested too deeply"),
        ("verify", b"PK\x03\x04", "is a workbook"),
        ("verify", "[]", "must hold one JSON object"),
        ("verify", {"format": 4}, "has format 4"),
        ("verify", {"runs": []}, "holds a range of k"),
        ("verify", {}, 'no "labels"'),
        ("verify", {"labels": 1}, '"labels" cannot be 1'),
        ("verify", {"labels": [0], "init": "forgy"}, "r.json: init must be"),
        ("verify", {"labels": [0], "modes": [["a"]]}, "Leave out the columns"),
        ("verify", "," * 12_000_001, "items, over the limit"),
        ("predict", {"reading": {"header_rows": 0}}, '"header_rows" cannot be 0'),
        ("predict", {}, 'no "modes"'),
        ("predict", {"modes": []}, "must not be empty"),
        ("predict", {"modes": [list("aaaa"), []]}, "Mode 1 has 0 values"),
        ("predict", {"modes": [[[]] * 4]}, "cannot be a category"),
        ("predict", {"modes": [["a"]], "columns": ["c9"]}, "has no column 'c9'"),
        ("predict", {"modes": [["a"]], "ties": {"row": 1}}, "tie rule row must be"),
        ("predict", {"reading": {"separator": "ab"}}, "must be one character"),
    ],
    ids=lambda value: str(value)[:20],
)
def test_a_bad_result_file_is_an_error(cli, write, command, content, message):
    run = cli(command, write(as_csv(WORKED)), write(content, "r.json"))
    assert run.status == 2
    assert message in run.err


@pytest.fixture
def document(cli, write):
    return cli(write(as_csv(WORKED)), "-k", 2, "--json").json


@pytest.fixture
def error_for(cli, write):
    """Return the message with which both commands refuse a result for the worked example."""

    def run(result):
        files = [write(as_csv(WORKED)), write(result, "r.json")]
        predicted = cli("predict", *files)
        assert predicted.status == 2
        assert cli("verify", *files) == predicted
        return predicted.err

    return run


@pytest.mark.parametrize("value", [0, -1, 2.5, "3", None, [3]], ids=repr)
def test_a_format_that_never_existed_is_no_reason_to_upgrade(document, error_for, value):
    assert '"format" must be a number from 1 to 3' in error_for(document | {"format": value})


@pytest.mark.parametrize("key", ["columns", "reading", "layout", "preparation"])
def test_a_result_of_format_3_must_be_complete(document, error_for, key):
    del document[key]
    assert f'lacks "{key}"' in error_for(document)


def test_every_key_of_the_layout_is_required_and_has_a_type(document, error_for):
    layout = document["layout"]
    for key in layout:
        without_key = {other: layout[other] for other in layout if other != key}
        assert f'"layout" lacks "{key}"' in error_for(document | {"layout": without_key})
        assert f'"{key}" of the layout' in error_for(document | {"layout": layout | {key: {}}})


@pytest.mark.parametrize(
    "change",
    [
        {"encoding": "klingon"},
        {"encoding": "base64"},
        {"encoding": "utf-8\0"},
        {"separator": '"'},
        {"first_line": 0},
        {"first_line": True},
        {"header_rows": -1},
        {"collapses_spaces": True},
        {"has_row_names": True, "header_rows": 0},
        {"skip_lines": [0]},
        {"skip_lines": ["3"]},
        {"row_count": 0},
    ],
    ids=str,
)
def test_an_impossible_layout_is_refused_by_its_key(document, error_for, change):
    document["layout"] |= change
    assert f'"{next(iter(change))}" of the layout cannot be' in error_for(document)


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"layout": []}, '"layout" must be an object'),
        ({"preparation": 7}, "the preparation needs an object"),
        ({"columns": ["c0"]}, '"columns" does not agree with "preparation"'),
        ({"columns": ["c3", "c2", "c1", "c0"]}, '"columns" does not agree with "preparation"'),
        ({"columns": [1]}, '"columns" cannot be [1]'),
        ({"modes": [["a"]]}, 'have 1 value, but its "columns" has 4 names'),
    ],
    ids=lambda value: str(value)[:20],
)
def test_a_damaged_result_is_refused(document, error_for, change, message):
    assert message in error_for(document | change)


def test_unknown_keys_are_no_damage(cli, write, document):
    document["layout"]["comment"] = document["comment"] = "checked"
    assert cli("verify", write(as_csv(WORKED)), write(document, "r.json")).status == 0


def test_another_program_may_state_format_3_without_our_keys(cli, write, document):
    result = write({"format": 3, "labels": document["labels"]}, "r.json")
    assert cli("verify", write(as_csv(WORKED)), result).status == 0
