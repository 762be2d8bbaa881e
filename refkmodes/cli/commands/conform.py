"""`refkmodes conform -- COMMAND`: test a k-modes program in any language, and print the report.
The test sends a *suite* of *cases*, each of which is a named request. `--case NAME` sends only that
case, and `--replay JSON|FILE` only that request. `args` holds the parsed flags.
"""

import argparse
import json
import signal
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import asdict, replace
from math import inf
from pathlib import Path
from typing import Any

from refkmodes._input.options import MAX_SEED, check_integer
from refkmodes.cli.commands.conform_flags import parse_flags
from refkmodes.cli.present import progress
from refkmodes.cli.present.terminal import print_result
from refkmodes.cli.saved.writing import FORMAT, json_lines
from refkmodes.cli.wording import IS_WINDOWS, join_for_shell
from refkmodes.errors import InputError
from refkmodes.oracle.cases.case import Case, Shape, case_from_request, compact_json
from refkmodes.oracle.cases.suites import cases_for
from refkmodes.oracle.conformance.ask import Question, TooLarge, make_questions
from refkmodes.oracle.conformance.connect.process import DEFAULT_TIMEOUT, Process
from refkmodes.oracle.conformance.plan import Plan
from refkmodes.oracle.conformance.report.declined import Declined
from refkmodes.oracle.conformance.report.failure_text import is_short, save_request
from refkmodes.oracle.conformance.report.suite_report import SuiteReport
from refkmodes.oracle.conformance.results import Failure
from refkmodes.oracle.conformance.runner import run_suite
from refkmodes.paper.ties import ALL_TIES


def run(argv: Sequence[str]) -> int:
    """Test the program that `argv` names, and print the report. Return 0 for a pass, or else 1.

    Each failure in the report, and each time-out, comes with a command line that repeats it.
    """
    args = parse_flags(argv)
    is_single_case = args.case or args.replay
    plan = Plan(
        level=args.level,
        suite=None if is_single_case else args.suite,
        allowed_ties=args.ties or ALL_TIES,
        keep_going=args.keep_going,
        shrink_seconds=args.shrink_seconds,
        declared_inits=args.declared_inits,  # as listed in --inits
        max_cells=args.max_size or inf,
    )
    questions = _choose_questions(args, plan.max_cells)  # one for each request to send
    progress.log_when_not_a_terminal()
    with _open_process(args.command, args.timeout) as process:
        report = run_suite(process, questions, plan, report_progress=progress.report)

    if IS_WINDOWS:
        # Its shells disagree on how to quote JSON, so --replay must read a request from a file.
        # `save_request` writes the file, and returns a copy of the failure that has the path.
        # A time-out needs no file, since --case repeats it by name.
        report.failures = [save_request(failure) for failure in report.failures]
    report.failures = [_add_replay_command(failure, args) for failure in report.failures]
    report.time_outs = [_add_replay_command(failure, args) for failure in report.time_outs]
    if args.json:
        print_result(json_lines(_report_to_json(report, args.seed)))
    else:
        print_result(str(report).split("\n"))
    return 0 if report.ok else 1


@contextmanager
def _open_process(command: Sequence[str], timeout: float) -> Iterator[Process]:
    """Connect to the program under test for the length of a `with` block, and then kill it.

    The program runs in its own process group, so SIGTERM or SIGHUP would leave it running.
    Inside the block these signals therefore raise KeyboardInterrupt, which runs the clean-up.
    `timeout` is the number of seconds allowed for a reply to a small request.
    """
    process = Process(command, timeout)
    previous_handlers = {}
    for name in ("SIGTERM", "SIGHUP"):
        if hasattr(signal, name):  # Windows has no SIGHUP.
            number = getattr(signal, name)
            previous_handlers[number] = signal.signal(number, signal.default_int_handler)
    try:
        yield process
    finally:
        process.kill()
        for number, handler in previous_handlers.items():
            signal.signal(number, handler)


def _choose_questions(args: argparse.Namespace, max_size: float) -> Iterable[Question | TooLarge]:
    """Return the questions to send: the cases that the flags select, adapted to the program.

    --inits says which ways of choosing the first modes the program has, and --values whether it
    takes text or integers. A case of more than `max_size` cells gives a `TooLarge`, and is skipped.
    """
    if args.replay is None:
        cases = _choose_cases(args)
        inits = args.inits
    else:
        replayed_case = _read_replay(args.replay)
        cases = [replayed_case]
        # A replayed request always has an "init", and is sent whatever --inits says.
        inits = [replayed_case.build_request()["init"]]
    return make_questions(cases, inits, values=args.values, max_size=max_size)


def _choose_cases(args: argparse.Namespace) -> Iterable[Case]:
    """Return the case that --case names, or else all the cases of the suite that --suite names."""
    random_seed = check_integer("--seed", args.seed, minimum=0, maximum=MAX_SEED)
    random_case_count = check_integer("--cases", args.cases, minimum=0)
    if args.case is None:
        return cases_for(args.level, args.suite, random_seed, random_case_count)

    # The thorough suite includes the others, so --case works whatever --suite says.
    all_cases = cases_for(args.level, "thorough", random_seed, random_case_count)
    named_cases = [case for case in all_cases if case.name == args.case]
    if not named_cases:
        raise InputError(f"--case: level {args.level} has no case {args.case!r}.")
    return named_cases


def _read_replay(json_or_path: str) -> Case:
    """Return the case for the argument of --replay: a request in JSON, or a file that holds one."""
    is_json = json_or_path.lstrip().startswith(("{", "["))
    try:
        text = json_or_path if is_json else Path(json_or_path).read_bytes()
        return case_from_request(json.loads(text))
    except OSError as error:
        raise InputError(f"--replay: cannot read {json_or_path}: {error.strerror}.") from None
    except (ValueError, RecursionError) as error:
        raise InputError(f"--replay: not a cluster request. {error}") from None


def _add_replay_command(failure: Failure, args: argparse.Namespace) -> Failure:
    """Return the failure with the command line that repeats it, given the flags of this run.

    For example: python -m refkmodes conform --level paper --replay request.json -- ./my-kmodes
    """
    words = ["python", "-m", "refkmodes", "conform", "--level", args.level]
    if len(failure.allowed_ties) < len(ALL_TIES):  # The default allows every set of tie rules.
        for tie_rule_set in failure.allowed_ties:
            words += ["--ties", str(tie_rule_set)]
    if args.declared_inits:
        words += ["--inits", ",".join(args.declared_inits)]
    if args.timeout != DEFAULT_TIMEOUT:
        words += ["--timeout", f"{args.timeout:g}"]
    words += _choose_flags_for_what_to_send(failure, args)
    return replace(failure, replay_command=join_for_shell([*words, "--", *args.command]))


def _choose_flags_for_what_to_send(failure: Failure, args: argparse.Namespace) -> list[str]:
    """Return the flags that repeat a failure by sending as little as possible.

    The first choice is the one failing request (--replay), the second is the failing case
    (--case), and the last is the whole suite. `args` has the flags of the test that failed.
    """
    if request_argument := _make_replay_argument(failure):
        return ["--replay", request_argument]
    if args.replay:  # This test was itself a replay, so it has no case or suite to name.
        return ["--replay", args.replay]

    # With the same values for these flags, the same cases are generated again.
    flags = ["--seed", str(args.seed), "--cases", str(args.cases), "--suite", args.suite]
    flags += ["--values", args.values]
    if args.case or _can_repeat_with_its_case(failure):
        return [*flags, "--case", failure.case.name]
    if args.max_size is not None:  # The whole suite must skip the same large cases again.
        return [*flags, "--max-size", str(args.max_size)]
    return flags


def _make_replay_argument(failure: Failure) -> str | None:
    """Return the file name or the JSON with which --replay repeats a failure, or else None."""
    request = failure.request
    if request is None or request["op"] != "cluster":
        return None  # --replay takes only a request for a clustering.
    if not failure.fails_alone:
        return None  # The request has not been seen to fail without the other cases.
    if failure.case.has_invalid_input:
        # Only the stricter levels require an error. A replay loses its case's level, so it would
        # wrongly count against the lenient level "valid" too.
        return None

    if failure.request_file is not None:  # The request has been saved in a file.
        return failure.request_file
    return compact_json(request) if is_short(request) else None


def _can_repeat_with_its_case(failure: Failure) -> bool:
    """Return whether the failure can be expected to recur without the other cases of its suite."""
    if not failure.request:  # No request is to blame, as for stray output after the last reply.
        return False
    if failure.clause == "CLUSTERS":  # Too many replies, over all cases, had an empty cluster.
        return False
    return failure.fails_alone is not False  # None means that it was never sent alone.


def _report_to_json(report: SuiteReport, random_seed: int) -> dict[str, Any]:
    """Return the report as the object that --json prints. `random_seed` generated its cases.

    A request that timed out is listed as a failure, after the real ones. The comments show
    sample values. A clause, such as "LOOP", is a named rule of the spec.
    """
    coverage = report.coverage
    level = report.plan.level
    failures = [_failure_to_json(failure) for failure in report.failures + report.time_outs]
    scorecard = {clause: counts._asdict() for clause, counts in report.scorecard().items()}
    # The tie rules are inferred from passed replies only, so a failed test reports none.
    tie_rules_that_fit = [asdict(ties) for ties in report.matching_ties] if report.ok else []
    advice = report.reason_not_testable(level) if report.outcome == "not testable" else None
    return {
        "format": FORMAT,  # the version of this layout
        "ok": report.ok,
        "outcome": report.outcome,  # "pass", "fail", "timed out" or "not testable"
        "level": level,  # how strict the test was: "valid", "paper" or "exact"
        "suite": report.plan.suite,  # "quick"
        "seed": random_seed,
        "passed": coverage.passed_count,  # a number of cases
        "skipped": dict(coverage.skip_count_by_reason),  # {"too large": 3}
        # The program's messages for the skipped runs that it refused, cut short or did not support.
        "declined": [_declined_to_json(entry) for entry in coverage.declined_runs.entries()],
        "not_judged": [  # [{"clause": "EQ1", "reason": "no cost was given", "count": 40}]
            {"clause": clause, "reason": reason, "count": count}
            for (clause, reason), count in sorted(coverage.unjudged_counts.items())
        ],
        # The passed runs, by how their first modes were chosen: {"given": 5, "nfph": 12}
        "starts": dict(sorted(coverage.passed_count_by_init.items())),
        "ties": tie_rules_that_fit,  # [{"row": "first", "cluster": "lowest", "value": "least"}]
        "largest": _shape_to_json(coverage.largest_sizes),  # {"n": 90, "m": 8, "k": 6}
        "loops_judged": coverage.loop_count,  # how many runs were checked against the paper's loop
        "scorecard": scorecard,  # {"LOOP": {"held": 110, "broken": 0}}
        "highest_level": report.highest_level,  # the strictest level that was passed, or None
        "advice": advice,  # what to do if the outcome is "not testable", or else None
        "failure": failures[0] if failures else None,
        "other_failures": failures[1:],
    }


def _failure_to_json(failure: Failure) -> dict[str, Any]:
    """Return one failure as --json prints it."""
    return {
        "case": failure.case.name,
        "request": failure.request,
        "reply": failure.reply,
        "shrunk": failure.is_shrunk,  # whether the request was cut down from the case's own
        "repeats": failure.fails_alone,  # whether it failed again when sent alone; None if untried
        "description": failure.purpose,  # what its case is meant to test
        "clause": failure.clause,  # the rule of the spec that was broken, such as "LOOP"
        "message": failure.message,
        "hints": list(failure.hints),
        "replay": failure.replay_command,
        **_shape_to_json(failure.shape),  # "n", "m" and "k"
        "file": failure.request_file,  # where the request was saved, or None
    }


def _declined_to_json(entry: Declined) -> dict[str, Any]:
    """Return, for --json, the requests that the program declined with one and the same message."""
    return {
        "kind": entry.kind,  # such as "refused", "cut short" or "unsupported"
        "message": entry.message,
        "where": entry.raised_at,  # a place in the program's code, or ""
        "count": entry.count,
        # The rest describes the smallest of these requests.
        "case": entry.case_name,
        "request": entry.request,  # None if it is too large to show
        **_shape_to_json(entry.shape),  # "n", "m" and "k"
    }


def _shape_to_json(shape: Shape) -> dict[str, int]:
    return {"n": shape.row_count, "m": shape.column_count, "k": shape.k}
