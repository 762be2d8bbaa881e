import csv
import os

import pytest

from refkmodes import InputError
from refkmodes.cli.present.atomic import write_atomically
from tests.examples import LUNCH


def read(path, **dialect):
    with open(path, newline="", encoding="utf-8") as file:
        return list(csv.reader(file, **dialect))


def test_every_row_and_column_is_kept_as_it_was(cli, write, tmp_path):
    rows = [["id", "Cluster", "v"], ["007", " x ", "a"], ["8", "p;q\rr\n", "b"], ["9", '"', "a"]]
    path, out = write(b""), tmp_path / "out.csv"
    with open(path, "w", newline="") as file:
        csv.writer(file).writerows(rows)
    run = cli(path, "-k", 2, "--ignore", "1,2", "-o", out)
    assert read(out) == [[*row, l] for row, l in zip(rows, ["cluster_2", *"010"], strict=True)]
    assert "the new one is cluster_2" in run.err


def test_the_output_has_the_inputs_separator_and_mark(cli, write, tmp_path):
    out = tmp_path / "out.csv"
    cli(write("é;x\nb;y\n".encode("utf-16")), "-k", 2, "--no-header", "-o", out)
    assert out.read_bytes() == "é;x;0\nb;y;1\n".encode("utf-8-sig")


def test_formulas_stay_text_and_numbers_stay_numbers(cli, write, tmp_path):
    risky, plain = (
        ["=1+1", "+A1", "-2+3", "@SUM(A1)", " =x"],
        ["-1.5", "+3", "-", "+", "-1e5", "a=b"],
    )
    path, out = write("=h,k\n" + "".join(f"{a},k\n" for a in risky + plain)), tmp_path / "o.csv"
    run = cli(path, "-k", 11, "-o", out, "--json")
    assert [row[0] for row in read(out)] == ["'" + a for a in ["=h", *risky]] + plain
    assert "--no-formula-guard" in run.err
    assert ["=1+1", "k"] in run.json["modes"]
    cli(path, "-k", 1, "-o", out, "--no-formula-guard")
    assert [row[0] for row in read(out)] == ["=h", *risky, *plain]


@pytest.mark.parametrize("flag", ["-o", "--report"])
def test_the_input_is_never_overwritten(cli, write, tmp_path, flag):
    path = write(LUNCH.read_bytes())
    os.link(path, tmp_path / "hard.csv")
    (tmp_path / "soft.csv").symlink_to(path)
    for target in (path, tmp_path / "hard.csv", tmp_path / "soft.csv"):
        run = cli(path, "-k", 2, flag, target)
        assert run.status == 2
        assert "is also the input" in run.err
    assert path.read_bytes() == LUNCH.read_bytes()


def test_an_unwritable_target_is_refused(cli, tmp_path):
    for flags, message in [
        (["-o", tmp_path], "name an ordinary file"),
        (["-o", tmp_path / "no" / "o.csv"], "its folder does not exist"),
        (["-o", tmp_path / "o", "--report", tmp_path / "o"], "both name"),
    ]:
        assert message in cli(LUNCH, "-k", 2, *flags).err


def test_a_failed_write_leaves_the_old_file_and_no_draft(write, tmp_path, monkeypatch):
    def full(descriptor):
        raise OSError(28, "No space left on device")

    path = write("old")
    monkeypatch.setattr(os, "fsync", full)
    with pytest.raises(InputError, match="No space left"):
        write_atomically(str(path), b"new")
    assert list(tmp_path.iterdir()) == [path]
    assert path.read_text() == "old"


def test_a_private_file_stays_private(write):
    path = write("old")
    path.chmod(0o600)
    write_atomically(str(path), b"new")
    assert path.read_text() == "new"
    assert path.stat().st_mode & 0o777 == 0o600


@pytest.mark.parametrize(
    ("content", "written"),
    [
        ("a;b\ncafé;x\n".encode("cp1252"), "a;b;cluster\ncafé;x;0\n".encode("utf-8-sig")),
        ("a;b\ncafé;x\n".encode(), "a;b;cluster\ncafé;x;0\n".encode()),
        (
            "sep=;\na;b\ncafé;x\n".encode("cp1252"),
            "sep=;\na;b;cluster\ncafé;x;0\n".encode("cp1252"),
        ),
        ("sep=|\na|b\né|x\n".encode("utf-16"), "sep=|\na|b|cluster\né|x|0\n".encode("utf-16")),
        (b'"a"\n"1","x"\n"2","x"\n"3","x"\n', b",a,cluster\n1,x,0\n2,x,0\n3,x,0\n"),
    ],
)
def test_the_output_opens_as_the_input_did(cli, write, tmp_path, content, written):
    assert cli(write(content), "-k", 1, "-o", tmp_path / "o.csv").status == 0
    assert (tmp_path / "o.csv").read_bytes() == written


@pytest.mark.parametrize("flag", ["-o", "--report"])
def test_a_read_only_target_is_refused_before_anything_is_read(cli, write, tmp_path, flag):
    target = write("old")
    target.chmod(0o444)
    run = cli(tmp_path / "absent.csv", "-k", 1, flag, target)
    assert run.status == 2
    assert "it is read-only" in run.err
    assert list(tmp_path.iterdir()) == [target]
    assert target.read_text() == "old"


def test_prepared_columns_and_left_out_rows_are_written_as_they_were(cli, write, tmp_path):
    rows = [["age", "travel"], ["20", "bus|tram"], ["", "car"], ["60.0", "car"], ["70", "car"]]
    path = write("".join(",".join(row) + "\n" for row in rows))
    flags = ["--bins", 2, "--split", "travel", "--max-blank", 0]
    labels = cli(path, "-k", 2, *flags, "-o", tmp_path / "o.csv", "--json").json["labels"]
    written = read(tmp_path / "o.csv")
    assert [row[:-1] for row in written] == rows
    assert [row[-1] for row in written[1:]] == [str(labels[0]), "", *map(str, labels[1:])]


@pytest.mark.parametrize(
    ("cells", "written"), [(["'=a", "b"], ["'=a", "b"]), (["'=a", "=a"], ["''=a", "'=a"])]
)
def test_a_second_quote_is_added_only_beside_bare_formulas(cli, write, tmp_path, cells, written):
    cli(write("\n".join(cells)), "-k", 1, "--no-header", "-o", tmp_path / "o.csv")
    assert [row[0] for row in read(tmp_path / "o.csv")] == written


def test_csv_under_a_workbooks_name_gets_a_note(cli, tmp_path):
    assert "this is CSV" in cli(LUNCH, "-k", 2, "-o", tmp_path / "o.XLSX").err
