import io
import json
import os
import re
import shlex
import shutil
import signal
import subprocess
import sys
import time
from pathlib import Path

import pytest

from refkmodes.oracle import serve
from refkmodes.oracle.cases.recipes import planted
from refkmodes.oracle.conformance import failures, process
from tests.examples import ROOT, compiled
from tests.oracle.harness import needs_compiler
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
    report = cli(
        "conform", "--level", "exact", "--suite", "quick", "--json", "--", "node", adapter
    ).json
    assert (report["ok"], report["skipped"], report["failure"]) == (True, {}, None)
    assert report["ties"] == [{"row": "first", "cluster": "lowest", "value": "greatest"}]
    assert report["scorecard"]["LOOP"]["held"] > 500  # by its steps, in tied runs too


@pytest.mark.no_cover
@needs_compiler
def test_the_c_template_is_exact_and_clean(cli, tmp_path):
    template = compiled(tmp_path / "kmodes", None, "-std=c99", "-Wall", "-Wextra", "-Werror")
    flags = ["--level", "exact", "--suite", "quick", "--inits", "given"]
    assert (
        cli("conform", *flags, "--values", "codes", "--json", "--", template).json["passed"] > 500
    )
    assert "pass --values codes" in cli("conform", *flags, "--", template).out


@pytest.mark.no_cover
def test_a_pass_names_the_tie_rules_and_the_skips(cli, few_cases):
    run = cli("conform", "--cases", 20, "--", *serving("Plain('last,lowest,least')"))
    assert run.status == 0
    assert run.out.startswith("PASS at level paper")
    assert "accuracy 2" in run.out
    assert re.search(
        r"Largest with rows that move: n = \d+, m = \d+, k = 5\nLOOP judged in \d+ runs", run.out
    )
    assert run.out.endswith("Tie rules (row,cluster,value): last,lowest,least\n")
    assert "no one set" in cli("conform", "--level", "valid", "--", *serving("Online()")).out


@pytest.mark.no_cover
@pytest.mark.parametrize(
    ("level", "function", "clause"),
    [
        ("paper", "MUTANTS['takes_the_median'][0]", "THM2"),
        ("paper", "MUTANTS['crashes_on_an_empty_cluster'][0]", "PROTOCOL"),
        ("paper", "MUTANTS['lets_k_exceed_the_rows'][0]", "INPUT"),
        ("exact", "Plain('first,lowest,least')", "LEVELS"),
    ],
)
def test_the_printed_command_replays_the_failure(cli, few_cases, level, function, clause):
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
        ("time.sleep(300)", "no reply within 1 s"),
        (
            "print('\\x1b[2Jloading'); sys.stdout.flush(); time.sleep(300)",
            r"'\x1b[2Jloading' is no",
        ),
        ("print('[1]', flush=True); time.sleep(300)", "'[1]' is not a JSON object"),
        ("while True: os.write(1, b'x' * 2**20)", "ran past 16 MiB"),
        ("while True: os.write(2, b'x' * 2**10)", "no reply within 1 s"),
    ],
    ids=["exit", "signal", "closed", "hang", "log", "array", "endless line", "endless log"],
)
def test_a_breakdown_is_a_clear_failure_and_leaves_no_process(
    cli, tmp_path, monkeypatch, body, message
):
    note = tmp_path / "pids"
    timeout = 1 if "no reply" in message else 60
    monkeypatch.setattr(failures, "narrowed", lambda found, *_: found)
    run = cli("conform", "--timeout", timeout, "--", *program(leaving_a_child(note) + body))
    assert run.status == 1
    assert message in run.out
    assert run.out.startswith("TIMED OUT" if "no reply" in message else "FAIL")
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


def test_skipping_everything_does_not_pass(cli, few_cases):
    body = "for line in sys.stdin: print('{\"unsupported\": true}', flush=True)"
    run = cli("conform", "--", *program(body))
    assert (run.status, run.out.split(",")[0]) == (1, "NOT TESTABLE at level paper: 0 cases passed")
    assert "not testable at this level" in run.out
    assert "--level valid --inits own" in run.out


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
        (["--inits", "forgy", "--", "x"], "inits must be some of"),
        (["--shrink-seconds", "-1", "--", "x"], "--shrink-seconds must be"),
        (["--replay", "no-such.json", "--", "x"], "cannot read no-such.json"),
        (["--replay", "{", "--", "x"], "not a cluster request"),
        (["--replay", "[]", "--", "x"], '"op": "cluster"'),
        (["--replay", '{"op":"cluster"}', "--", "x"], 'It needs "rows"'),
        (["--replay", '{"op":"cluster","rows":[1],"k":1,"init":"nfph"}', "--", "x"], "of strings"),
    ],
)
def test_bad_usage_is_an_error(cli, few_cases, arguments, message):
    run = cli("conform", *arguments)
    assert (run.status, message in run.err) == (2, True)


WIDE = """lambda rows, k, **o: Plain()(rows, k, **o) | (
    {'cost': -1} if len(rows) > 6 and len(rows[0]) > 117 else {})"""


@pytest.mark.no_cover
def test_a_large_failure_is_saved_and_shrinks_when_given_the_time(
    cli, write, tmp_path, monkeypatch
):
    monkeypatch.setattr("tempfile.tempdir", str(tmp_path))
    request = {"op": "cluster", "rows": planted(60, 200, 3, 3, 50, 0), "k": 2, "init": "nfph"}
    flags = ["--replay", write(request, "large.json"), "--shrink-seconds"]
    out = cli("conform", *flags, 0, "--", *serving(WIDE)).out
    assert "Case replay: n = 60, m = 200, k = 2" in out
    assert "more with --shrink-seconds" in out
    saved = re.search(r"--replay (\S+)", out)[1]
    assert (len(out) < 2000, json.loads(Path(saved).read_text())) == (True, request)
    out = cli("conform", "--replay", saved, "--shrink-seconds", 600, "--", *serving(WIDE)).out
    assert "Case replay, shrunk: n = 7, m = 118, k = 1" in out


def test_a_replay_waits_for_a_failure_by_chance(cli):
    flaky = "lambda *a, **o: Plain()(*a, **o) | ({'cost': -1} if next(calls) % 18 == 17 else {})"
    request = json.dumps({"op": "cluster", "rows": [["a"], ["b"], ["c"]], "k": 2, "init": "nfph"})
    command = serving(flaky, before="calls = iter(range(10**6))")
    out = cli("conform", "--replay", request, "--values", "codes", "--", *command).out
    assert '{"op":"cluster","rows":[[0]],"k":1,"init":"nfph"}' in out
    assert "It fails by chance" in out


def test_the_time_for_a_reply_grows_with_the_work(monkeypatch):
    waits = []
    monkeypatch.setattr(
        process._Child, "exchange", lambda _, line, seconds, most: waits.append(seconds) or b"{}"
    )
    child = process.Process(program(""), timeout=15)
    for work in (0, 30_000_000):
        child.ask({}, work)
    child.kill()
    assert waits == [15, 45]


def test_keep_going_ends_after_three_time_outs(cli, few_cases):
    run = cli(
        "conform", "--keep-going", "--timeout", 0.05, "--json", "--", *program("time.sleep(60)")
    )
    report = json.loads(run.out)
    assert (run.status, report["outcome"], len(report["other_failures"])) == (1, "timed out", 2)


def test_on_windows_the_replay_is_a_file_and_the_whole_tree_is_ended(
    cli, few_cases, monkeypatch, tmp_path
):
    for module in ("cli.wording", "cli.commands.conform"):
        monkeypatch.setattr(f"refkmodes.{module}.IS_WINDOWS", True)
    monkeypatch.setattr("tempfile.tempdir", str(tmp_path))
    command = serving("MUTANTS['takes_the_median'][0]")
    replay = json.loads(cli("conform", "--json", "--", *command).out)["failure"]["replay"]
    assert re.search(r'--replay \S+\.json -- \S+ -c "import os', replay)

    called = []
    monkeypatch.setattr(subprocess, "run", lambda words, **_: called.append(words))
    with subprocess.Popen(program("time.sleep(60)")) as child:
        process._end_tree_on_windows(child)
    assert called == [["taskkill", "/F", "/T", "/PID", str(child.pid)]]
