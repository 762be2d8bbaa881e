"""`refkmodes conform -- COMMAND`."""

import argparse
import json
import shlex
import signal
from collections.abc import Iterable, Sequence
from dataclasses import asdict
from typing import Any

from refkmodes.cli.arguments import Parser
from refkmodes.cli.terminal import show
from refkmodes.errors import InputError
from refkmodes.files.results import FORMAT, to_json
from refkmodes.options import MAX_SEED, whole
from refkmodes.oracle.cases.suites import LEVELS, RANDOM_CASES, Case, cases_for, replayed
from refkmodes.oracle.conformance.process import TIMEOUT, Process
from refkmodes.oracle.conformance.report import MAX_SHOWN, Report, compact
from refkmodes.oracle.conformance.runner import conform
from refkmodes.paper.ties import ALL_TIES, Ties

_ABOUT = """\
Test a k-modes implementation in any language. COMMAND reads one JSON request a
line and writes one JSON reply a line; spec/protocol.md has the details."""
_EPILOG = """\
levels:
  valid  each result is a partition with its stated cost, and obeys the theorems
  paper  also, the seeds are legal, and a run that meets no tie ends as it must
  exact  each result equals the reference's under one set of tie rules

examples:
  refkmodes conform -- ./my-kmodes
  refkmodes conform --level exact -- node spec/adapters/kmodes.js"""


def run(argv: Sequence[str]) -> int:
    parser = Parser("conform", "[options] -- COMMAND ...", _ABOUT, _EPILOG)
    add = parser.add_argument
    add("--level", choices=LEVELS, default="paper", help="(default: paper)")
    add(
        "--ties",
        type=_ties,
        action="append",
        metavar="ROW,CLUSTER,VALUE",
        help="the rules that exact accepts (default: any one set)",
    )
    add("--seed", type=int, default=0, metavar="N", help="fixes the random cases")
    add(
        "--cases",
        type=int,
        default=RANDOM_CASES,
        metavar="N",
        help=f"random cases (default: {RANDOM_CASES})",
    )
    add(
        "--timeout",
        type=float,
        default=TIMEOUT,
        metavar="SECONDS",
        help=f"for each reply (default: {TIMEOUT:g})",
    )
    only = parser.add_mutually_exclusive_group().add_argument
    only("--case", metavar="NAME", help="run this case alone")
    only("--replay", metavar="JSON", help="run this cluster request alone")
    add("--json", action="store_true", help="print the report as JSON")
    add("command", nargs=argparse.REMAINDER, metavar="COMMAND", help="starts the implementation")
    args = parser.parse_args(argv)
    command = args.command[1:] if args.command[:1] == ["--"] else args.command
    if not command:
        parser.error("name the command that starts the implementation, after --")
    if args.ties and args.level != "exact":
        parser.error("--ties applies only to --level exact")
    if not 0 < args.timeout <= 86400:
        parser.error(f"--timeout must be above 0 and at most 86400, not {args.timeout:g}")

    cases = _cases(args)
    process = Process(command, args.timeout)
    # The child has a session of its own, so a signal to us would not reach it.
    endings = [getattr(signal, name) for name in ("SIGTERM", "SIGHUP") if hasattr(signal, name)]
    handlers = {ending: signal.signal(ending, signal.default_int_handler) for ending in endings}
    try:
        report = conform(process, cases, args.level, args.seed, args.ties or ALL_TIES)
    finally:
        process.kill()
        for ending, handler in handlers.items():
            signal.signal(ending, handler)
    if args.case or args.replay:
        report.clusterings = report.passed  # one step is all that was asked for

    replay = _replay_command(report, args, command)
    if args.json:
        print(to_json(_document(report, replay)))
    else:
        show(str(report).split("\n") + (["Replay with:", f"  {replay}"] if replay else []))
    return 0 if report.ok else 1


def _cases(args: argparse.Namespace) -> Iterable[Case]:
    if args.replay is not None:
        try:
            return [replayed(json.loads(args.replay))]
        except (ValueError, RecursionError) as error:
            raise InputError(f"--replay: not a cluster request. {error}") from None
    seed, count = whole("--seed", args.seed, 0, MAX_SEED), whole("--cases", args.cases, 0)
    cases = cases_for(args.level, seed, count)
    if args.case is None:
        return cases
    for case in cases:
        if case.name == args.case:
            return [case]
    raise InputError(f"--case: level {args.level} has no case {args.case!r}.")


def _replay_command(report: Report, args: argparse.Namespace, command: list[str]) -> str | None:
    failure = report.failure
    if failure is None:
        return None
    words = ["python", "-m", "refkmodes", "conform", "--level", report.level]
    if report.level == "exact" and len(report.ties) < len(ALL_TIES):
        words += [word for ties in report.ties for word in ("--ties", str(ties))]
    if args.timeout != TIMEOUT:
        words += ["--timeout", f"{args.timeout:g}"]
    request = compact(failure.request or {})
    if args.replay or (failure.shrunk and failure.repeats and len(request) <= MAX_SHOWN):
        words += ["--replay", args.replay or request]
    else:
        words += ["--seed", str(args.seed), "--cases", str(args.cases)]
        # What does not fail alone needs the cases before it.
        words += ["--case", failure.case] if failure.repeats else []
    return shlex.join([*words, "--", *command])


def _document(report: Report, replay: str | None) -> dict[str, Any]:
    failure = None
    if report.failure is not None:
        failure = asdict(report.failure)
        failure |= failure.pop("violation") | {"replay": replay}
    return {
        "format": FORMAT,
        "ok": report.ok,
        "level": report.level,
        "seed": report.seed,
        "passed": report.passed,
        "skipped": dict(report.skipped),
        "ties": [asdict(ties) for ties in report.ties] if report.ok else [],
        "failure": failure,
    }


def _ties(text: str) -> Ties:
    for ties in ALL_TIES:
        if str(ties) == text:
            return ties
    raise argparse.ArgumentTypeError(
        f"give first|last,lowest|highest,greatest|least, such as {ALL_TIES[0]}, not {text!r}"
    )
