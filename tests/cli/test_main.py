import argparse
import contextlib
import errno
import gc
import io
import json
import os
import subprocess
import sys

import pytest

from refkmodes.cli.arguments import Parser
from refkmodes.cli.main import COMMANDS, main
from tests.examples import LUNCH, ROOT

PROGRAM = [sys.executable, "-m", "refkmodes"]


def make_runs_raise(monkeypatch, error):
    def raise_error(*arguments, **options):
        raise error

    monkeypatch.setattr("refkmodes._run.problem.Problem.run", raise_error)


@pytest.mark.parametrize("command", ["", *COMMANDS])
def test_help_has_examples_and_fits_80_columns(cli, command):
    outcome = cli(*command.split(), "--help")
    assert outcome.status == 0
    assert "examples:" in outcome.out
    assert max(map(len, outcome.out.splitlines())) <= 80


def test_a_python_that_colours_its_usage_is_told_not_to(monkeypatch):
    given_options = {}
    initialize = argparse.ArgumentParser.__init__

    def record_colour(parser, *, color, **options):
        given_options["color"] = color
        initialize(parser, **options)

    monkeypatch.setattr(argparse.ArgumentParser, "__init__", record_colour)
    monkeypatch.setattr(sys, "version_info", (3, 14, 2))
    Parser(command="", usage="", description="", epilog="")
    assert given_options["color"] is False


def test_an_ascii_locale_changes_nothing():
    def run_with(**variables):
        command = [*PROGRAM, "-", "-k", "1", "--ignore", "größe"]
        table = "größe,名\n1,é\n".encode()
        return subprocess.check_output(command, input=table, env=os.environ | variables, cwd=ROOT)

    under_utf8 = run_with(PYTHONUTF8="1")
    assert "é".encode() in under_utf8
    assert run_with(LC_ALL="C", PYTHONUTF8="0", PYTHONCOERCECLOCALE="0") == under_utf8


def test_lines_end_alike_where_the_platform_would_write_crlf(monkeypatch):
    written = io.BytesIO()
    monkeypatch.setattr(sys, "stdout", io.TextIOWrapper(written, newline="\r\n"))
    assert main([str(LUNCH), "-k", "2", "--json"]) == 0
    assert b"\n" in written.getvalue()
    assert b"\r" not in written.getvalue()


def test_a_closed_pipe_ends_quietly():
    reading_end, writing_end = os.pipe()
    os.close(reading_end)
    command = [*PROGRAM, LUNCH, "-k", "2"]
    process = subprocess.run(command, stdout=writing_end, stderr=subprocess.PIPE, cwd=ROOT)
    os.close(writing_end)
    assert process.returncode == 141
    assert process.stderr == b""


def test_a_closed_output_is_an_error(cli, monkeypatch):
    with monkeypatch.context() as patch:
        patch.setattr(sys, "stdout", None)
        outcome = cli(LUNCH, "-k", 2)
    assert outcome.status == 2
    assert "Standard output is closed" in outcome.err


def test_with_standard_error_closed_the_json_stays_json():
    command = [*PROGRAM, "-", "-k", "1", "--json"]
    table_with_warning = b"c\na\nA\n"
    out = subprocess.check_output(
        command, input=table_with_warning, cwd=ROOT, preexec_fn=lambda: os.close(2)
    )
    assert json.loads(out)["cost"] == 1


def test_ctrl_c_ends_quietly(cli, monkeypatch):
    make_runs_raise(monkeypatch, KeyboardInterrupt)
    outcome = cli(LUNCH, "-k", 2)
    assert outcome.status == 130
    assert outcome.out == ""
    assert outcome.err == ""


def test_running_out_of_memory_is_an_error(cli, monkeypatch):
    make_runs_raise(monkeypatch, MemoryError)
    outcome = cli(LUNCH, "-k", 2)
    assert outcome.status == 2
    assert outcome.err.startswith("error: Out of memory")


@pytest.mark.skipif(not os.path.exists("/dev/full"), reason="needs a device that is always full")
def test_a_full_disk_is_an_error():
    with open("/dev/full", "w") as full_device:
        command = [*PROGRAM, LUNCH, "-k", "2"]
        process = subprocess.run(command, stdout=full_device, stderr=subprocess.PIPE, cwd=ROOT)
    assert process.returncode == 2
    assert process.stderr.startswith(b"error: Standard output: ")


@pytest.mark.parametrize(
    ("error", "status", "message"),
    [
        (BrokenPipeError(), 141, ""),
        (
            OSError(errno.EIO, "Input/output error", "a.csv"),
            2,
            "error: a.csv: Input/output error.\n",
        ),
    ],
)
def test_output_after_a_system_error_is_discarded(
    cli, monkeypatch, tmp_path, error, status, message
):
    make_runs_raise(monkeypatch, error)
    with open(tmp_path / "out.txt", "w") as out, contextlib.redirect_stdout(out):
        outcome = cli(LUNCH, "-k", 2)
        out.write("what Python would flush at exit")
    assert outcome.status == status
    assert outcome.err == message
    assert (tmp_path / "out.txt").read_text() == ""


def test_only_a_run_as_the_program_changes_how_python_exits(monkeypatch, capsys):
    exit_handlers = []
    monkeypatch.setattr("atexit.register", exit_handlers.append)
    monkeypatch.setattr(sys, "argv", ["refkmodes", str(LUNCH), "-k", "3"])
    main([str(LUNCH), "-k", "2"])
    assert exit_handlers == []
    main()
    assert exit_handlers == [gc.freeze]
    assert "k = 3" in capsys.readouterr().out
