"""A program may crash, hang or write anything. The report says which, and no process is left."""

import json
import os
import signal
import subprocess
import sys
import time
from pathlib import Path

import pytest

from refkmodes.oracle.conformance import runner
from refkmodes.oracle.conformance.connect import child
from refkmodes.oracle.conformance.connect.process import Process
from tests.examples import ROOT
from tests.oracle.programs import program, serving

pytestmark = pytest.mark.clause("PROTOCOL")
needs_proc = pytest.mark.skipif(not Path("/proc").is_dir(), reason="looks for processes in /proc")


def eventually(condition):
    """Return whether the condition comes true within half a minute."""
    deadline = time.monotonic() + 30
    while not condition() and time.monotonic() < deadline:
        time.sleep(0.02)
    return condition()


def has_ended(pid):
    try:
        state = Path(f"/proc/{pid}/stat").read_text().split()[2]
    except OSError:
        return True
    return state == "Z"


def start_a_grandchild(pid_file):
    """Return code that starts a process of its own, and writes both ids to the file."""
    return (
        "import subprocess\n"
        "child = subprocess.Popen([sys.executable, '-c', 'import time; time.sleep(300)'])\n"
        f"print(os.getpid(), child.pid, file=open({str(pid_file)!r}, 'w'), flush=True)\n"
    )


@needs_proc
@pytest.mark.parametrize(
    ("body", "message"),
    [
        ("child.kill(); sys.exit('out of cheese')", "status 1 without a reply\n    out of cheese"),
        ("child.kill(); os.kill(os.getpid(), 9)", "died of signal 9"),
        ("child.kill(); os.close(1); time.sleep(300)", "closed its output"),
        ("time.sleep(300)", "no reply within 1 s"),
        ("print('\\x1b[2Jloading', flush=True); time.sleep(300)", r"'\x1b[2Jloading' is not"),
        ("print('[1]', flush=True); time.sleep(300)", "'[1]' is not a JSON object"),
        ("while True: os.write(1, b'x' * 2**20)", "ran past 16 MiB"),
        ("while True: os.write(2, b'x' * 2**10)", "no reply within 1 s"),
    ],
    ids=["exit", "signal", "closed", "hang", "log", "array", "endless line", "endless log"],
)
def test_a_missing_reply_is_explained_and_leaves_no_process(
    cli, tmp_path, monkeypatch, body, message
):
    monkeypatch.setattr(runner, "shrink_failure", lambda failure, *_: failure)
    pid_file = tmp_path / "pids"
    is_late = "no reply" in message
    command = program(start_a_grandchild(pid_file) + body)
    run = cli("conform", "--timeout", 1 if is_late else 60, "--", *command)
    assert run.status == 1
    assert message in run.out
    assert run.out.startswith("TIMED OUT" if is_late else "FAIL")
    assert eventually(lambda: all(map(has_ended, pid_file.read_text().split())))


@needs_proc
@pytest.mark.parametrize("signal_number", [signal.SIGINT, signal.SIGTERM])
def test_an_interrupt_ends_quietly_and_leaves_no_process(tmp_path, signal_number):
    pid_file = tmp_path / "pids"
    command = program("input()\n" + start_a_grandchild(pid_file) + "time.sleep(300)")
    oracle = subprocess.Popen(
        [sys.executable, "-m", "refkmodes", "conform", "--timeout", "300", "--", *command],
        cwd=ROOT,
        stderr=subprocess.PIPE,
        # A background job inherits an ignored SIGINT.
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    )
    assert eventually(lambda: pid_file.exists() and pid_file.read_text().endswith("\n"))
    os.kill(oracle.pid, signal_number)
    _, stderr = oracle.communicate()
    assert [line for line in stderr.splitlines() if not line.startswith(b"progress: ")] == []
    assert oracle.returncode == 130
    assert eventually(lambda: all(map(has_ended, pid_file.read_text().split())))


def test_a_spare_line_is_stray_output(cli):
    run = cli("conform", "--case", "one-cell", "--", *serving("Plain()", after="print('{}')"))
    assert run.status == 1
    assert "more lines than requests" in run.out


def test_the_time_for_a_reply_grows_with_the_work(monkeypatch):
    time_limits = []

    def exchange(self, line, seconds, max_bytes):
        time_limits.append(seconds)
        return b"{}"

    monkeypatch.setattr(child.Child, "exchange", exchange)
    process = Process(program(""), timeout=15)
    process.ask({}, work=0)
    process.ask({}, work=30_000_000)
    process.kill()
    assert time_limits == [15, 45]


def test_keep_going_ends_after_three_time_outs(cli, few_cases):
    command = program("time.sleep(60)")
    run = cli("conform", "--keep-going", "--timeout", 0.05, "--json", "--", *command)
    report = json.loads(run.out)
    assert run.status == 1
    assert report["outcome"] == "timed out"
    assert len(report["other_failures"]) == 2


def test_on_windows_the_whole_tree_of_processes_is_ended(monkeypatch):
    commands = []
    monkeypatch.setattr(subprocess, "run", lambda words, **_: commands.append(words))
    with subprocess.Popen(program("time.sleep(60)")) as process:
        child.kill_tree_on_windows(process)
    assert commands == [["taskkill", "/F", "/T", "/PID", str(process.pid)]]
