"""The command `conform`: its flags, its report, and the commands that it prints for a replay."""

import json
import re
import shlex
import shutil
from pathlib import Path

import pytest

from refkmodes.cli.present import progress
from refkmodes.oracle import conform
from refkmodes.oracle.cases.case import Shape
from refkmodes.oracle.cases.recipes import planted
from refkmodes.oracle.conformance.connect.child import Child
from tests.examples import ROOT, compiled
from tests.oracle.habits import RefusesEmptyClusters
from tests.oracle.harness import needs_compiler
from tests.oracle.programs import program, serving, serving_mutant

pytestmark = pytest.mark.clause("PROTOCOL")


def replay(cli, failure):
    """Run the command that the JSON of a failure gives for repeating it."""
    python, flag, package, *arguments = shlex.split(failure["replay"])
    assert [python, flag, package] == ["python", "-m", "refkmodes"]
    return cli(*arguments)


@pytest.mark.no_cover
@pytest.mark.skipif(not shutil.which("node"), reason="Node.js is not installed")
def test_the_javascript_adapter_is_exact(cli):
    flags = ["--level", "exact", "--suite", "quick", "--json"]
    report = cli("conform", *flags, "--", "node", ROOT / "spec/adapters/kmodes.js").json
    assert report["ok"]
    assert report["skipped"] == {}
    assert report["failure"] is None
    assert report["ties"] == [{"row": "first", "cluster": "lowest", "value": "greatest"}]
    assert report["scorecard"]["LOOP"]["held"] > 500  # by its steps, in tied runs too


@pytest.mark.no_cover
@needs_compiler
def test_the_c_template_is_exact_and_compiles_without_warnings(cli, tmp_path):
    template = compiled(tmp_path / "kmodes", None, "-std=c99", "-Wall", "-Wextra", "-Werror")
    flags = ["--level", "exact", "--suite", "quick", "--inits", "given"]
    report = cli("conform", *flags, "--values", "codes", "--json", "--", template).json
    assert report["passed"] > 500
    assert "pass --values codes" in cli("conform", *flags, "--", template).out


@pytest.mark.no_cover
def test_a_pass_names_the_tie_rules_and_the_skips(cli, few_cases):
    run = cli("conform", "--cases", 20, "--", *serving("Plain('last,lowest,least')"))
    assert run.status == 0
    assert run.out.startswith("PASS at level paper")
    assert "accuracy 2" in run.out
    assert re.search(r"more than one iteration: \d+ rows; \d+ columns; 5 clusters\n", run.out)
    assert re.search(r"LOOP judged in \d+ runs", run.out)
    assert run.out.endswith("Tie rules (row,cluster,value): last,lowest,least\n")


@pytest.mark.no_cover
def test_a_pass_says_when_no_set_of_tie_rules_fits(cli, few_cases):
    assert (
        "none of the eight sets"
        in cli("conform", "--level", "valid", "--", *serving("Online()")).out
    )


@pytest.mark.no_cover
@pytest.mark.parametrize(
    ("flags", "command", "clause"),
    [
        ([], serving_mutant("takes_the_median"), "THM2"),
        ([], serving_mutant("crashes_on_an_empty_cluster"), "PROTOCOL"),
        ([], serving_mutant("lets_k_exceed_the_rows"), "INPUT"),
        (
            ["--level", "exact", "--ties", "first,lowest,greatest"],
            serving("Plain('first,lowest,least')"),
            "TIE-VALUE",
        ),
    ],
)
def test_the_printed_command_replays_the_failure(cli, few_cases, flags, command, clause):
    run = cli("conform", *flags, "--timeout", 60, "--json", "--", *command)
    failure = json.loads(run.out)["failure"]
    assert run.status == 1
    assert failure["clause"] == clause
    assert failure["repeats"] is True
    again = replay(cli, failure)
    assert again.status == 1
    assert f"{clause}: {failure['message'].splitlines()[0]}" in again.out
    assert "0 cases passed" in again.out


def test_skipping_everything_does_not_pass(cli, few_cases):
    body = "for line in sys.stdin: print('{\"unsupported\": true}', flush=True)"
    run = cli("conform", "--", *program(body))
    assert run.status == 1
    assert run.out.startswith("NOT TESTABLE at level paper: 0 cases passed")
    assert "not testable at this level" in run.out
    assert "--level valid --inits own" in run.out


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
        (["--max-size", "0", "--", "x"], "--max-size must be at least 1"),
        (["--replay", "no-such.json", "--", "x"], "cannot read no-such.json"),
        (["--replay", "{", "--", "x"], "not a cluster request"),
        (["--replay", "[]", "--", "x"], '"op": "cluster"'),
        (["--replay", '{"op":"cluster"}', "--", "x"], 'It needs "rows"'),
        (["--replay", '{"op":"cluster","rows":[1],"k":1,"init":"nfph"}', "--", "x"], "of strings"),
    ],
)
def test_bad_usage_is_an_error(cli, few_cases, arguments, message):
    run = cli("conform", *arguments)
    assert run.status == 2
    assert message in run.err


WRONG_FROM_7_BY_118 = """
def function(rows, k, **options):
    result = Plain()(rows, k, **options)
    if len(rows) >= 7 and len(rows[0]) >= 118:
        result["cost"] = -1
    return result
"""


@pytest.mark.no_cover
def test_a_large_failure_is_saved_and_shrinks_when_given_the_time(
    cli, write, tmp_path, monkeypatch
):
    monkeypatch.setattr("tempfile.tempdir", str(tmp_path))
    command = serving("function", before=WRONG_FROM_7_BY_118)
    request = {"op": "cluster", "rows": planted(60, 200, 3, 3, 50, 0), "k": 2, "init": "nfph"}
    path = write(request, "large.json")

    out = cli("conform", "--replay", path, "--shrink-seconds", 0, "--", *command).out
    assert "Case replay: n = 60, m = 200, k = 2" in out
    assert "more with --shrink-seconds" in out
    assert len(out) < 2000
    saved_path = re.search(r"--replay (\S+)", out)[1]
    assert json.loads(Path(saved_path).read_text()) == request

    out = cli("conform", "--replay", saved_path, "--shrink-seconds", 600, "--", *command).out
    assert "Case replay, shrunk: n = 7, m = 118, k = 1" in out


WRONG_ONCE_IN_18_CALLS = """
call_numbers = iter(range(1, 10**6))
def function(rows, k, **options):
    result = Plain()(rows, k, **options)
    if next(call_numbers) % 18 == 0:
        result["cost"] = -1
    return result
"""


def test_a_replay_waits_for_a_failure_by_chance(cli):
    request = json.dumps({"op": "cluster", "rows": [["a"], ["b"], ["c"]], "k": 2, "init": "nfph"})
    command = serving("function", before=WRONG_ONCE_IN_18_CALLS)
    out = cli("conform", "--replay", request, "--values", "codes", "--", *command).out
    assert '{"op":"cluster","rows":[[0]],"k":1,"init":"nfph"}' in out
    assert "It fails by chance" in out


def test_on_windows_the_replay_reads_a_file(cli, few_cases, monkeypatch, tmp_path):
    for module in ("cli.wording", "cli.commands.conform"):
        monkeypatch.setattr(f"refkmodes.{module}.IS_WINDOWS", True)
    monkeypatch.setattr("tempfile.tempdir", str(tmp_path))
    run = cli("conform", "--json", "--", *serving_mutant("takes_the_median"))
    command = json.loads(run.out)["failure"]["replay"]
    assert re.search(r'--replay \S+\.json -- \S+ -c "import os', command)


SLOW_ABOVE_200_CELLS = """
def function(rows, k, **options):
    if sum(map(len, rows)) > 200:
        time.sleep(60)
    return Plain()(rows, k, **options)
"""


def test_a_late_reply_shows_what_held_and_a_size_limit_that_skips_it(cli, few_cases, monkeypatch):
    """Only the slow requests are hurried, so that a busy machine makes no other reply late."""
    exchange = Child.exchange

    def hurried_exchange(self, line, seconds, max_bytes):
        is_large = Shape.of_request(json.loads(line)).cell_count > 200
        return exchange(self, line, 0.01 if is_large else seconds, max_bytes)

    monkeypatch.setattr(Child, "exchange", hurried_exchange)
    command = serving("function", before=SLOW_ABOVE_200_CELLS)
    out = cli("conform", "--cases", 20, "--", *command).out
    assert out.startswith("TIMED OUT")
    assert re.search(r"What held so far:\n(.*\n)*  Clauses judged: EQ2, EQ1, THM1, THM2", out)
    assert "endless loop" not in out

    max_size = re.search(r"--max-size (\d+),", out)[1]
    report = cli("conform", "--cases", 20, "--max-size", max_size, "--json", "--", *command).json
    assert report["skipped"]["too large"] > 0


def test_progress_is_logged_when_standard_error_is_not_a_terminal(cli, monkeypatch):
    monkeypatch.setattr(progress, "SECONDS_BETWEEN_LOG_LINES", 0.01)
    run = cli("conform", "--case", "one-cell", "--", *serving("Plain()"))
    assert re.search(r"^progress: \d+ s: case 1, one-cell$", run.err, re.MULTILINE)
    assert "progress" not in run.out


def test_the_command_prints_the_text_of_the_report_that_python_gets(cli, few_cases):
    command = serving("RefusesEmptyClusters()", before="from tests.oracle.habits import *")
    run = cli("conform", "--cases", 20, "--max-size", 100, "--", *command)
    assert run.out == f"{conform(RefusesEmptyClusters(), cases=20, max_size=100)}\n"
    assert "Refused" in run.out


def test_the_json_lists_each_refusal(cli, few_cases):
    command = serving("RefusesEmptyClusters()", before="from tests.oracle.habits import *")
    report = cli("conform", "--cases", 0, "--max-size", 100, "--json", "--", *command).json
    (entry,) = [entry for entry in report["declined"] if entry["message"] == "a cluster is empty"]
    assert entry["kind"] == "refused"
    assert entry["count"] == report["skipped"]["refused"]
    assert len(entry["request"]["rows"]) == entry["n"]
    assert report["loops_judged"] == report["scorecard"]["LOOP"]["held"]


WRONG_AT_THE_THIRD_CALL = WRONG_ONCE_IN_18_CALLS.replace("% 18 == 0", "== 3").replace(
    "range(1, 10**6)", "range(4 if os.path.exists(MARK) else 1, 10**6)"
)


def test_a_failure_that_needs_its_suite_is_replayed_with_the_same_flags(cli, few_cases, tmp_path):
    """Only the first process to start is ever wrong, so the failure does not repeat alone."""
    mark = str(tmp_path / "started")
    code = f"MARK = {mark!r}{WRONG_AT_THE_THIRD_CALL}open(MARK, 'w').close()"
    flags = ["--level", "valid", "--inits", "nfph", "--max-size", 50, "--json"]
    run = cli("conform", *flags, "--", *serving("function", before=code))
    failure = json.loads(run.out)["failure"]
    replay_flags = failure["replay"].partition(" -- ")[0]
    assert failure["repeats"] is False
    assert "--inits nfph" in replay_flags
    assert replay_flags.endswith("--max-size 50")
