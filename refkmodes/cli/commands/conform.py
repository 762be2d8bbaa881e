"""`refkmodes conform -- COMMAND`."""

import argparse
import json
import signal
from collections.abc import Iterable, Sequence
from dataclasses import asdict
from functools import partial
from pathlib import Path
from typing import Any

from refkmodes._input.options import MAX_SEED, check_integer
from refkmodes.cli.arguments import Parser
from refkmodes.cli.present import progress
from refkmodes.cli.present.terminal import print_result
from refkmodes.cli.saved.writing import FORMAT, json_lines
from refkmodes.cli.wording import IS_WINDOWS, command_line
from refkmodes.errors import InputError
from refkmodes.oracle.cases.case import case_from_request, compact_json, request_shape
from refkmodes.oracle.cases.suites import LEVELS, RANDOM_CASES, SUITES, cases_for
from refkmodes.oracle.conformance import failures
from refkmodes.oracle.conformance.asking import (
    USUAL_INITS,
    VALUES,
    Question,
    checked_inits,
    questions,
)
from refkmodes.oracle.conformance.failures import SHRINK_SECONDS, Failure
from refkmodes.oracle.conformance.process import TIMEOUT, Process
from refkmodes.oracle.conformance.reference import Reference
from refkmodes.oracle.conformance.report import Report
from refkmodes.oracle.conformance.runner import Plan, conform
from refkmodes.paper.ties import ALL_TIES, Ties

_ABOUT = """\
Test a k-modes implementation in any language. COMMAND reads one JSON request a
line and writes one JSON reply a line; spec/protocol.md has the details."""
_EPILOG = """\
levels:
  valid  each result is a partition with its stated cost, and obeys the theorems
  paper  also, the seeds are legal, and the run takes only the paper's steps
  exact  each result equals the reference's under one set of tie rules

examples:
  refkmodes conform -- ./my-kmodes
  refkmodes conform --keep-going --values codes --inits given,own -- ./my-kmodes
  refkmodes conform --level exact -- node spec/adapters/kmodes.js"""


def run(argv: Sequence[str]) -> int:
    args, command = _parsed(argv)
    asked = _questions(args)
    suite = None if args.case or args.replay else args.suite
    plan = Plan(args.level, suite, args.ties or ALL_TIES, args.keep_going, args.shrink_seconds)
    process = Process(command, args.timeout)
    # The child has a session of its own, so a signal to us would not reach it.
    endings = [getattr(signal, name) for name in ("SIGTERM", "SIGHUP") if hasattr(signal, name)]
    handlers = {ending: signal.signal(ending, signal.default_int_handler) for ending in endings}
    try:
        report = conform(process, asked, plan, progress.report)
    finally:
        process.kill()
        for ending, handler in handlers.items():
            signal.signal(ending, handler)
    if IS_WINDOWS:  # its shells disagree on how to quote JSON
        report.failures = [failures.saved(failure, always=True) for failure in report.failures]

    if args.json:
        print_result(json_lines(_document(report, args, command)))
    else:
        print_result(report.lines(partial(_replay_command, args, command)))
    return 0 if report.ok else 1


def _parsed(argv: Sequence[str]) -> tuple[argparse.Namespace, list[str]]:
    parser = Parser("conform", "[options] -- COMMAND ...", _ABOUT, _EPILOG)
    add = parser.add_argument
    add("--level", choices=LEVELS, default="paper", help="(default: paper)")
    add("--suite", choices=SUITES, default="standard", help="(default: standard)")
    add("--keep-going", action="store_true", help="run every case, and end with a scorecard")
    add("--values", choices=VALUES, default="text", help="codes sends small whole numbers")
    add(
        "--inits",
        type=_inits,
        default=list(USUAL_INITS),
        metavar="INIT,...",
        help="the starts that the program has: nfph, bfph, given, cao, huang, or own for its own "
        "seeding (default: the first three)",
    )
    add(
        "--ties",
        type=_ties,
        action="append",
        metavar="ROW,CLUSTER,VALUE",
        help="the rules that exact accepts (default: any one set)",
    )
    add("--seed", type=int, default=0, metavar="N", help="fixes the generated cases")
    add(
        "--cases",
        type=int,
        default=RANDOM_CASES,
        metavar="N",
        help=f"small random cases (default: {RANDOM_CASES})",
    )
    for flag, default, purpose in (
        ("--timeout", TIMEOUT, "for a small reply; a large case gets a multiple"),
        ("--shrink-seconds", SHRINK_SECONDS, "for shrinking each failure"),
    ):
        add(
            flag,
            type=float,
            default=default,
            metavar="SECONDS",
            help=f"{purpose} (default: {default:g})",
        )
    only = parser.add_mutually_exclusive_group().add_argument
    only("--case", metavar="NAME", help="run this case alone")
    only("--replay", metavar="JSON|FILE", help="run this cluster request alone")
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
    if not args.shrink_seconds >= 0:
        parser.error(f"--shrink-seconds must be 0 or more, not {args.shrink_seconds:g}")
    return args, command


def _questions(args: argparse.Namespace) -> Iterable[Question]:
    if args.replay is not None:
        try:
            is_json = args.replay.lstrip().startswith(("{", "["))
            case = case_from_request(
                json.loads(args.replay if is_json else Path(args.replay).read_bytes())
            )
        except OSError as error:
            raise InputError(f"--replay: cannot read {args.replay}: {error.strerror}.") from None
        except (ValueError, RecursionError) as error:
            raise InputError(f"--replay: not a cluster request. {error}") from None
        if args.values == "codes":
            return questions([case], [case.make()["init"]], args.values)
        return [Question(case, Reference(case.make()))]
    seed, count = (
        check_integer("--seed", args.seed, 0, MAX_SEED),
        check_integer("--cases", args.cases, 0),
    )
    if args.case is None:
        return questions(cases_for(args.level, args.suite, seed, count), args.inits, args.values)
    named = [c for c in cases_for(args.level, "thorough", seed, count) if c.name == args.case]
    if not named:
        raise InputError(f"--case: level {args.level} has no case {args.case!r}.")
    return questions(named, args.inits, args.values)


def _replay_command(args: argparse.Namespace, command: list[str], failure: Failure) -> str:
    words = ["python", "-m", "refkmodes", "conform", "--level", args.level]
    if 0 < len(failure.ties) < len(ALL_TIES):
        words += [word for ties in failure.ties for word in ("--ties", str(ties))]
    if args.timeout != TIMEOUT:
        words += ["--timeout", f"{args.timeout:g}"]
    request = failure.request or {}
    if failure.repeats and request["op"] == "cluster" and failure.case.level == "valid":
        text = compact_json(request)
        if failure.file or len(text) <= failures.MAX_SHOWN:
            return command_line([*words, "--replay", failure.file or text, "--", *command])
    if args.replay:
        return command_line([*words, "--replay", args.replay, "--", *command])
    words += ["--seed", str(args.seed), "--cases", str(args.cases), "--suite", args.suite]
    words += ["--values", args.values, "--inits", ",".join(args.inits)]
    # What does not fail alone needs the cases before it.
    alone = failure.repeats is not False and request and failure.fault.heading != "CLUSTERS"
    words += ["--case", failure.case.name] if alone or args.case else []
    return command_line([*words, "--", *command])


def _document(report: Report, args: argparse.Namespace, command: list[str]) -> dict[str, Any]:
    evidence = report.evidence
    found = [
        {
            "case": failure.case.name,
            "request": failure.request,
            "reply": failure.reply,
            "shrunk": failure.shrunk,
            "repeats": failure.repeats,
            "description": failure.case.purpose,
            **asdict(failure.fault.violation),
            "replay": _replay_command(args, command, failure),
            **request_shape(failure.request or {})._asdict(),
            "file": failure.file,
        }
        for failure in [*report.failures, *report.time_outs]
    ]
    return {
        "format": FORMAT,
        "ok": report.ok,
        "outcome": report.outcome,
        "level": report.level,
        "suite": report.suite,
        "seed": args.seed,
        "passed": evidence.passed,
        "skipped": dict(evidence.skipped),
        "ties": [asdict(ties) for ties in report.matching_ties] if report.ok else [],
        "largest": evidence.largest._asdict(),
        "loops_judged": evidence.loops,
        "scorecard": {c: {"held": a, "broken": b} for c, (a, b) in report.scorecard().items()},
        "highest_level": report.highest_level,
        "advice": report.lack(report.level) if report.outcome == "not testable" else None,
        "failure": found[0] if found else None,
        "other_failures": found[1:],
    }


def _inits(text: str) -> list[str]:
    try:
        return checked_inits(text.lower())
    except InputError as error:
        raise argparse.ArgumentTypeError(str(error)) from None


def _ties(text: str) -> Ties:
    for ties in ALL_TIES:
        if str(ties) == text:
            return ties
    raise argparse.ArgumentTypeError(
        f"give first|last,lowest|highest,greatest|least, such as {ALL_TIES[0]}, not {text!r}"
    )
