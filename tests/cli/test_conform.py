import io
import json
import os
import shlex
import shutil
import signal
import subprocess
import sys
import time
from pathlib import Path

import pytest

from refkmodes.oracle import serve
from tests.examples import ROOT
from tests.plain import Plain

pytestmark = pytest.mark.clause("PROTOCOL")
posix = pytest.mark.skipif(not Path("/proc").is_dir(), reason="looks for processes in /proc")


def program(body):
    return [sys.executable, "-c", f"import os, sys, time\nsys.path[:0] = [{str(ROOT)!r}]\n{body}"]


def serving(function, before="", after=""):
    imports = "from refkmodes.oracle import serve\nfrom tests.oracle.mutants import *"
    return program(f"{imports}\n{before}\nserve({function})\n{after}")


def eventually(condition):
    deadline = time.monotonic() + 30
    while not condition() and time.monotonic() < deadline:
        time.sleep(0.02)
    return condition()


def is_gone(pid):
    try:
        return Path(f"/proc/{pid}/stat").read_text().split()[2] == "Z"
    except OSError:
        return True


def leaving_a_child(note):
    return (
        "import subprocess\n"
        "child = subprocess.Popen([sys.executable, '-c', 'import time; time.sleep(300)'])\n"
        f"print(os.getpid(), child.pid, file=open({str(note)!r}, 'w'), flush=True)\n"
    )


@pytest.mark.no_cover
@pytest.mark.skipif(not shutil.which("node"), reason="Node.js is not installed")
def test_the_javascript_adapter_is_exact(cli):
    adapter = ROOT / "spec/adapters/kmodes.js"
    report = cli("conform", "--level", "exact", "--json", "--", "node", adapter).json
    assert (report["ok"], report["skipped"], report["failure"]) == (True, {}, None)
    assert report["ties"] == [{"row": "first", "cluster": "lowest", "value": "greatest"}]


def test_a_pass_names_the_tie_rules_and_the_skips(cli, small_vectors):
    run = cli("conform", "--cases", 20, "--", *serving("Plain('last,lowest,least')"))
    assert run.status == 0
    assert run.out.startswith("PASS at level paper")
    assert "accuracy 2" in run.out
    assert run.out.endswith("Tie rules (row,cluster,value): last,lowest,least\n")
    assert "no one set" in cli("conform", "--level", "valid", "--", *serving("Online()")).out


@pytest.mark.parametrize(
    ("level", "function", "clause"),
    [
        ("paper", "MUTANTS['takes_the_median'][0]", "THM2"),
        ("paper", "MUTANTS['crashes_on_an_empty_cluster'][0]", "PROTOCOL"),
        ("paper", "MUTANTS['lets_k_exceed_the_rows'][0]", "INPUT"),
        ("exact", "Plain('first,lowest,least')", "LEVELS"),
    ],
)
def test_the_printed_command_replays_the_failure(cli, small_vectors, level, function, clause):
    rules = ["--ties", "first,lowest,greatest"] * (level == "exact")
    flags = ["--level", level, *rules, "--timeout", 60, "--json"]
    run = cli("conform", *flags, "--", *serving(function))
    failure = json.loads(run.out)["failure"]
    assert (run.status, failure["clause"], failure["repeats"]) == (1, clause, True)
    again = cli(*shlex.split(failure["replay"])[3:])
    assert again.status == 1
    assert f"{clause}: {failure['message'].splitlines()[0]}" in again.out
    assert "0 cases passed" in again.out


@posix
@pytest.mark.parametrize(
    ("body", "message"),
    [
        ("child.kill(); sys.exit('out of cheese')", "status 1 without a reply\n    out of cheese"),
        ("child.kill(); os.kill(os.getpid(), 9)", "died of signal 9"),
        ("child.kill(); os.close(1); time.sleep(300)", "closed its output"),
        ("time.sleep(300)", "no reply within 2 s"),
        (
            "print('\\x1b[2Jloading'); sys.stdout.flush(); time.sleep(300)",
            r"'\x1b[2Jloading' is no",
        ),
        ("print('[1]', flush=True); time.sleep(300)", "'[1]' is not a JSON object"),
        ("while True: os.write(1, b'x' * 2**20)", "ran past 16 MiB"),
        ("while True: os.write(2, b'x' * 2**10)", "no reply within 2 s"),
    ],
    ids=["exit", "signal", "closed", "hang", "log", "array", "endless line", "endless log"],
)
def test_a_breakdown_is_a_clear_failure_and_leaves_no_process(cli, tmp_path, body, message):
    note = tmp_path / "pids"
    timeout = 2 if "no reply" in message else 60
    run = cli("conform", "--timeout", timeout, "--", *program(leaving_a_child(note) + body))
    assert run.status == 1
    assert message in run.out
    assert eventually(lambda: all(map(is_gone, note.read_text().split())))


@posix
@pytest.mark.parametrize("ending", [signal.SIGINT, signal.SIGTERM])
def test_an_interrupt_ends_quietly_and_leaves_no_process(tmp_path, ending):
    note = tmp_path / "pids"
    command = program("input()\n" + leaving_a_child(note) + "time.sleep(300)")
    runner = subprocess.Popen(
        [sys.executable, "-m", "refkmodes", "conform", "--timeout", "300", "--", *command],
        cwd=ROOT,
        stderr=subprocess.PIPE,
        # A background job inherits an ignored SIGINT.
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    )
    assert eventually(lambda: note.exists() and note.read_text().endswith("\n"))
    os.kill(runner.pid, ending)
    assert (runner.communicate()[1], runner.returncode) == (b"", 130)
    assert eventually(lambda: all(map(is_gone, note.read_text().split())))


def test_a_spare_line_is_stray_output(cli):
    run = cli("conform", "--case", "one-cell", "--", *serving("Plain()", after="print('{}')"))
    assert (run.status, "more lines than requests" in run.out) == (1, True)


def test_skipping_everything_does_not_pass(cli, small_vectors):
    body = "for line in sys.stdin: print('{\"unsupported\": true}', flush=True)"
    run = cli("conform", "--", *program(body))
    assert (run.status, run.out.split(",")[0]) == (1, "FAIL at level paper: 0 cases passed")


def test_serve_keeps_a_functions_prints_out_of_the_replies(monkeypatch, capsys):
    request = {"op": "cluster", "rows": [["a"]], "k": 1, "init": "nfph", "unknown": 1}
    monkeypatch.setattr(sys, "stdin", io.StringIO(json.dumps(request) + "\n"))
    serve(lambda *arguments, **options: print("working") or Plain()(*arguments, **options))
    out, err = capsys.readouterr()
    assert json.loads(out) == {"labels": [0], "modes": [["a"]], "cost": 0, "seeds": [0]}
    assert err == "working\n"


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ([], "name the command"),
        (["--", "/no/such/program"], "Cannot start '/no/such/program'"),
        (["--ties", "first,lowest,least", "--", "x"], "only to --level exact"),
        (["--ties", "least", "--", "x"], "such as first,lowest,greatest"),
        (["--timeout", "nan", "--", "x"], "--timeout must be"),
        (["--case", "nothing", "--", "x"], "has no case 'nothing'"),
        (["--replay", "{", "--", "x"], "not a cluster request"),
        (["--replay", "[]", "--", "x"], '"op": "cluster"'),
        (["--replay", '{"op":"cluster"}', "--", "x"], 'It needs "rows"'),
        (["--replay", '{"op":"cluster","rows":[1],"k":1,"init":"nfph"}', "--", "x"], "of strings"),
    ],
)
def test_bad_usage_is_an_error(cli, small_vectors, arguments, message):
    run = cli("conform", *arguments)
    assert (run.status, message in run.err) == (2, True)
