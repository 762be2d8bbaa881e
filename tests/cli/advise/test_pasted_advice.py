"""Whatever a message says to pass works when it is pasted, and ends that message."""

import re
import shlex

import pytest

BODY = "red,s,yes\nblue,l,no\nred,l,no\n" * 4
TABLE = "colour,size,sold\n" + BODY
NUMBERED = "".join(f"{i},{line}\n" for i, line in enumerate(BODY.splitlines()))
ARFF = "% made up\n@RELATION shop\n@attribute colour {red,blue}\n@data\n\n" + BODY + "%\n% end\n"
# name: (the file, the rows and attributes after each piece of advice, flags to start with)
FILES = {
    "case": (TABLE + "RED,s,yes\n", [(13, 3)]),
    "missing": (TABLE + "red,?,no\nred,NA,no\n", [(14, 3)]),
    "no header": (BODY, [(12, 3), (11, 3)]),
    "total": (TABLE + "Total,15,\n", [(12, 3)]),
    "a total after a skipped line": (TABLE + "Total,15,\n", [(11, 3)], "--skip-lines", "2"),
    "headers again": (TABLE * 40, [(480, 3)]),
    "title": ("Shop\n\ncolour\nred\nblue\nred\n", [(5, 1), (3, 1)]),
    "skipped title": ("Shop,,\n" + TABLE, [(13, 3)]),
    "encoding": ((TABLE + "rosé,s,no\n").encode("cp1252"), [(13, 3)]),
    "mixed encodings": ("é,a\nx,y\n".encode() + b"\xe9,z\n", [(2, 2)]),
    "separators": ("a;b,c\n1;2,3\n4;5,6\n", [(2, 2), (2, 2)]),
    "spaces": (BODY.replace(",", "  "), [(12, 3)], "--no-header"),
    "empty row": (TABLE + ",,\nred,s,no\n", [(14, 3)]),
    "index": (",colour,size,sold\n" + NUMBERED, [(12, 3)]),
    "long name": ("Please type your number " * 5 + ",colour,size,sold\n" + NUMBERED, [(12, 3)]),
    "a name like a position": ("it's,1,size,sold\n" + NUMBERED, [(12, 3)]),
    "ragged": (TABLE + "a,b\n" + BODY + "a,b,c,d\n", [(24, 3)]),
    "lines of another width above": ("a,b,c,d\n" + TABLE, [(12, 3)]),
    "arff": (ARFF, [(12, 3)]),
    "second header": ("q1,q2,q3\n,Response,Response\n" + BODY, [(13, 3)]),
}


def find_advised_flags(text):
    """Return the flags that each sentence with "pass --..." names, as they would be pasted."""
    return re.findall(r"pass (--.*?)(?=[.;] |\.$)", text, re.M)


@pytest.mark.parametrize("name", FILES)
def test_pasted_advice_works(cli, write, name):
    content, sizes, *flags = FILES[name]
    command = [write(content), "-k", 1, *flags]
    pieces = find_advised_flags(cli(*command).err)
    assert len(pieces) == len(sizes)
    for piece, (row_count, column_count) in zip(pieces, sizes, strict=True):
        run = cli(*command, *shlex.split(piece), "--json")
        assert len(run.json["labels"]) == row_count
        assert len(run.json["columns"]) == column_count
        assert piece not in find_advised_flags(run.err)


@pytest.mark.parametrize(
    ("k", "lines", "kept_count"),
    [(2, "line 12.", 12), (3, "lines 12,15.", 11), (4, "lines 12,15.", 11)],
)
def test_a_cluster_of_stray_rows_gives_their_lines_and_the_flag(cli, write, k, lines, kept_count):
    text = (
        "colour,size,sold\n"
        + "red,s,yes\nred,s,no\n" * 5
        + 'see,"the\nnote",\n'
        + "red,s,no\nsigned,,me\n"
    )
    command = [write(text), "-k", k]
    assert lines in cli(*command).out
    assert lines in cli(*command, "--json").err
    (piece,) = find_advised_flags(cli(*command).out)
    assert len(cli(*command, *shlex.split(piece), "--json").json["labels"]) == kept_count


@pytest.mark.parametrize(
    ("content", "labels", "words"),
    [
        ("a,b\nx,y\n,\nx,y\n", 3, "the empty cells on line 3"),
        ("q1,q2,q3\n,Response,Response\n" + BODY, 13, "the header on line 2"),
        ("q1,q2,q3\n,Response,Response\n,,\n" + BODY, 14, "line 3 and the header"),
    ],
)
def test_verify_says_which_lines_a_result_counted(cli, write, content, labels, words):
    command = ["verify", write(content), write({"labels": [0] * labels}, "r.json")]
    run = cli(*command)
    assert run.status == 2
    assert words in run.err
    assert cli(*command, *shlex.split(find_advised_flags(run.err)[-1])).status == 0


def test_advice_about_a_saved_run_works(cli, write):
    path = write("p,q\nRed,\nred,NA\n")
    result = write({"labels": [0, 0], "modes": [["red", None]]}, "r.json")
    flags = find_advised_flags(cli("predict", path, result).err)
    flags += find_advised_flags(cli("predict", path, result, *flags).err)
    assert cli("predict", path, result, *flags, "--json").json["cost"] == 0


@pytest.mark.parametrize(
    ("flag", "names"), [("--ignore", ["colour"]), ("--columns", ["size", "sold"])]
)
def test_positions_from_the_end_need_no_equals_sign(cli, write, flag, names):
    assert cli(write(TABLE), "-k", 1, flag, "-1,-2", "--json").json["columns"] == names


def test_no_flags_are_advised_for_sparse_arff(cli, write):
    assert "save it as CSV" in cli(write("@relation r\n@data\n{0 a, 2 b}\n"), "-k", 1).err
