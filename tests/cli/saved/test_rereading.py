import pytest


def test_the_saved_encoding_replaces_a_guess(cli, write):
    old = write("c\nда\nнет\n".encode("cp1251"))
    result = write(cli(old, "-k", 2, "--encoding", "cp1251", "--json").out, "r.json")
    for new in (old, write("c\nда\nнет\n", "new.csv")):
        assert cli("predict", new, result, "--json").json["cost"] == 0


TABLE = "colour,size\nred,S\nred,S\nblue,L\nblue,L\n"


@pytest.fixture
def cluster(cli, write):
    """Cluster a table into two, and return the path of the result."""

    def run(content, *flags):
        return write(cli(write(content, "old.csv"), "-k", 2, *flags, "--json").json, "r.json")

    return run


def test_verify_follows_the_stored_layout_and_guesses_nothing(cli, write, cluster, monkeypatch):
    content = "Our shop\n\n" + TABLE.replace(",", ";")
    result = cluster(content)
    monkeypatch.setattr(
        "refkmodes.cli.saved.rereading.detect_layout", lambda *_: pytest.fail("guessed")
    )
    run = cli("verify", write(content), result)
    assert run.status == 0
    assert run.err == ""


@pytest.mark.parametrize(
    "resaved",
    [TABLE.replace(",", ";"), TABLE.encode("utf-16"), "A new title\n\n\n" + TABLE],
    ids=["separator", "encoding", "title"],
)
def test_a_file_that_was_saved_again_still_verifies(cli, write, cluster, resaved):
    result = cluster(TABLE + "Total,4\n", "--skip-lines", 6)
    assert cli("verify", write(resaved), result).status == 0


def test_a_file_that_became_unicode_still_verifies(cli, write, cluster):
    text = TABLE.replace("red", "grün")
    assert cli("verify", write(text), cluster(text.encode("cp1252"))).status == 0


def test_a_flag_overrides_the_stored_layout(cli, write, cluster):
    result = cluster(TABLE)
    assert cli("verify", write(TABLE + "Total,4\n"), result, "--skip-lines", 6).status == 0
    assert cli("verify", write(TABLE), result, "--skip-lines", 2).status == 1


def test_predict_skips_no_stored_line_in_a_new_file(cli, write, cluster):
    result = cluster(TABLE + "Total,4\n", "--skip-lines", 6)
    new = write(TABLE + "red,S\nblue,L\n")
    assert cli("predict", new, result, "--json").json["distances"] == [0] * 6


@pytest.mark.parametrize("header_flags", [[], ["--no-header"]], ids=str)
@pytest.mark.parametrize("new_separator", " ;")
def test_predict_takes_the_stored_separator_or_another(
    cli, write, cluster, header_flags, new_separator
):
    header = "" if header_flags else "colour size\n"
    result = cluster(header + "red S\nblue L\n", "--sep", "space", *header_flags)
    new = write((header + "blue L\nred L\n").replace(" ", new_separator))
    assert cli("predict", new, result, "--json").json["distances"] == [0, 1]


def test_without_a_header_too_few_columns_show_a_wrong_separator(cli, write, cluster):
    result = cluster("red,1\nblue,2\n", "--no-header", "--ignore", 2)
    assert cli("predict", write("red;7\nblue;8\n"), result, "--json").json["cost"] == 0


def test_predict_finds_the_header_where_it_was_if_no_guess_does(cli, write, cluster):
    result = cluster("shop,north\n" + TABLE, "--header-line", 2)
    new = write("shop,south\ncolour,size\nred,S\n")
    assert cli("predict", new, result, "--json").json["distances"] == [0]


def test_a_short_new_export_has_as_many_header_rows_as_the_clustered_one(cli, write, cluster):
    header = "Id,With what?,\n,Milk,Sugar\n"
    result = cluster(header + "11,Milk,\n12,Milk,\n13,,Sugar\n", "--ignore", "Id")
    assert cli("predict", write(header + "14,,Sugar\n"), result, "--json").json["distances"] == [0]


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("colour size\nred S\nred S M\n", "line 3: 3 cells"),
        ("colour;shape\nred;round\n", "has no column 'size'"),
        ("colour\nred\n", "has no column 'size'"),
        (b"%PDF-1.4", "is a PDF"),
    ],
)
def test_the_error_names_the_real_fault_whatever_else_was_tried(
    cli, write, cluster, content, message
):
    run = cli("predict", write(content), cluster(TABLE.replace(",", " "), "--sep", "space"))
    assert run.status == 2
    assert message in run.err


def test_the_saved_encoding_also_holds_for_bytes_that_are_partly_utf8(cli, write, cluster):
    content = "drink\n茶\n咖啡\n饮料\n绿茶\n模式\n".encode("gbk")
    assert not content.decode(errors="ignore").isascii()
    result = cluster(content, "--encoding", "gbk")
    assert cli("predict", write(content), result, "--json").json["cost"] == 3
