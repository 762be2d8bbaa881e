import pytest

SHOP = "id,colour,size,kind\n1,red,S,a\n2,red,S,a\n3,blue,L,b\n4,blue,L,a\n"


@pytest.fixture
def files(cli, write):
    """The table, and a result for its columns colour and size."""
    path = write(SHOP)
    return [path, write(cli(path, "-k", 2, "--columns", "2,3", "--json").out, "r.json")]


@pytest.mark.parametrize("command", ["predict", "verify"])
@pytest.mark.parametrize(
    ("flags", "message"),
    [
        ("--ignore size", "--ignore leaves out 'size', which"),
        ("--ignore absent,2-3", "--ignore leaves out 'colour', 'size', which"),
        ("--class COLOUR", "--class leaves out 'colour', which"),
        ("--columns colour", "--columns leaves out 'size', which"),
        ("--columns 2-4", "--columns adds 'kind', which"),
        ("--class id,kind", "--class takes one column"),
    ],
)
def test_a_flag_that_would_change_the_columns_is_refused(cli, files, command, flags, message):
    run = cli(command, *files, *flags.split())
    assert run.status == 2
    assert message in run.err


@pytest.mark.parametrize("command", ["predict", "verify"])
@pytest.mark.parametrize("flags", ["--ignore id,-1", "--columns 2,3", "--columns 1-3 --ignore id"])
def test_a_flag_that_agrees_with_the_result_changes_nothing(cli, files, command, flags):
    assert cli(command, *files, *flags.split()) == cli(command, *files)


def test_predict_gives_the_accuracy_by_a_class_column(cli, files):
    assert cli("predict", *files, "--class", "kind", "--json").json["accuracy"] == 3 / 4
    assert "is 75.00%" in cli("predict", *files, "--class", "kind").err


@pytest.mark.parametrize("flag", ["--class", "--ignore"])
def test_a_column_that_new_rows_lack_is_only_warned_of(cli, write, files, flag):
    run = cli("predict", write("colour,size\nred,S\n", "new.csv"), files[1], flag, "kind")
    assert run.status == 0
    assert run.err.startswith(f"warning: {flag}: ")
    assert "has no column 'kind'" in run.err
