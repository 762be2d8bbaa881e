import re
import sys
import time

import pytest

from refkmodes.cli.present import progress
from tests.examples import LUNCH


@pytest.fixture
def written(monkeypatch):
    """The pieces of text that go to standard error, with progress due at once."""
    pieces = []
    monkeypatch.setattr(progress, "_write_to_stderr", pieces.append)
    monkeypatch.setattr(progress, "SECONDS_BEFORE_FIRST_DRAW", 0)
    monkeypatch.setattr(progress, "SECONDS_BETWEEN_DRAWS", 0.01)
    monkeypatch.setattr(progress, "SECONDS_BETWEEN_LOG_LINES", 0.01)
    return pieces


def wait_until_written(status, written):
    deadline = time.monotonic() + 30
    while status not in "".join(written):
        assert time.monotonic() < deadline
        time.sleep(0.01)


def test_a_long_run_shows_progress_on_a_terminal_and_erases_it(cli, monkeypatch, written):
    report = progress.report

    def report_and_wait(status):
        report(status)
        if "iteration 1" in status:
            wait_until_written(status, written)

    monkeypatch.setattr(sys.stderr, "isatty", lambda: True)
    monkeypatch.setattr(progress, "report", report_and_wait)
    assert cli(LUNCH, "-k", 2, "--init", "random", "--restarts", 2).status == 0
    assert "s: run 2 of 2, iteration 1, cost " in "".join(written)
    *_, last_drawn, after_it = "".join(written).split("\r")
    assert last_drawn.isspace()
    assert after_it == ""


def test_a_log_gets_no_progress_by_default(cli, written):
    assert cli(LUNCH, "-k", 2, "--swaps", 50).status == 0
    assert written == []


def test_a_log_gets_plain_lines_of_progress_on_request(written):
    with progress.show_on_terminal():
        progress.log_when_not_a_terminal()
        progress.report("case 3 of 9")
        wait_until_written("case 3 of 9", written)
    log = "".join(written)
    assert re.search(r"^progress: \d+ s: case 3 of 9\n\Z", log, re.MULTILINE)
    assert "\r" not in log


def test_a_terminal_gets_no_log_lines(monkeypatch, written):
    monkeypatch.setattr(sys.stderr, "isatty", lambda: True)
    with progress.show_on_terminal():
        progress.log_when_not_a_terminal()
        progress.report("case 3 of 9")
        wait_until_written("case 3 of 9", written)
    assert "\n" not in "".join(written)
