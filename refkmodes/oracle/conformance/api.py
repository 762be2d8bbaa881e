"""The public functions that test a Python function or an estimator, or serve it as a program."""

from __future__ import annotations

import json
import sys
from collections.abc import Collection, Iterable
from contextlib import redirect_stdout
from typing import Any, Literal, TypeAlias

from refkmodes._input.options import MAX_SEED, check_integer
from refkmodes.errors import InputError, short_repr
from refkmodes.oracle.cases.suites import LEVELS, RANDOM_CASE_COUNT, SUITES, cases_for
from refkmodes.oracle.conformance.ask import DEFAULT_INITS, VALUE_KINDS, make_questions, parse_inits
from refkmodes.oracle.conformance.connect.estimator import Estimator, is_estimator
from refkmodes.oracle.conformance.connect.function import Function, reply_in_json
from refkmodes.oracle.conformance.plan import SHRINK_SECONDS, Plan
from refkmodes.oracle.conformance.runner import run_suite
from refkmodes.paper.ties import ALL_TIES, Ties

Level: TypeAlias = Literal["valid", "paper", "exact"]
Suite: TypeAlias = Literal["quick", "standard", "thorough"]
Values: TypeAlias = Literal["text", "codes"]


def assert_conforms(
    function: Any,
    level: Level = "paper",
    *,
    ties: Ties | None = None,
    seed: int = 0,
    cases: int = RANDOM_CASE_COUNT,
    suite: Suite = "standard",
    inits: str | Iterable[str] | None = None,
    values: Values | None = None,
    keep_going: bool = False,
    shrink_seconds: float = SHRINK_SECONDS,
) -> list[Ties]:
    """Test an implementation of k-modes, and raise AssertionError unless it passes.

    Args:
        function: A function, or a scikit-learn-style estimator or its class. A function is called
            as `function(rows, k, init=init)`, and with `first=` too for "bfph". It returns an
            object or a dict with `labels`, `modes`, `cost` and `seeds`, and perhaps `steps` and
            `converged`. It raises ValueError for invalid input, and NotImplementedError to skip.
        level: "valid" for any k-modes, "paper" for the paper's seeds and batch loop with any
            tie-breaking, or "exact" for the reference's very results.
        ties: The only tie rules that the exact level accepts. By default it accepts any one set.
        seed: The random seed from which the cases are generated.
        cases: The number of small random cases.
        suite: "quick", "standard" or "thorough".
        inits: The starts that the implementation has, among "nfph", "bfph", "given", "cao",
            "huang" and "own". By default a function gets the first three, and an estimator
            those that it proves to take.
        values: "text", the default for a function, or "codes", the default for an estimator.
        keep_going: Whether to run every case, and report one failure for each clause.
        shrink_seconds: The time allowed for shrinking each failure.

    Returns:
        The sets of tie rules that give all of the implementation's results. There may be none.

    Raises:
        AssertionError: If it does not pass. The message is the report, with a shrunk input.
        InputError: If an argument is invalid.

    Example:
        >>> from refkmodes import KModes
        >>> assert_conforms(KModes(), "valid", suite="quick", cases=20)
        [Ties(row='first', cluster='lowest', value='greatest')]
    """
    __tracebackhide__ = True  # pytest then shows the failure at the caller's line.
    _check_choice("level", level, LEVELS)
    _check_choice("suite", suite, SUITES)
    _check_choice("values", values or "text", VALUE_KINDS)
    if ties is not None and (level != "exact" or not isinstance(ties, Ties)):
        raise InputError("ties must be a Ties, and applies only at the level 'exact'.")
    random_seed = check_integer("seed", seed, minimum=0, maximum=MAX_SEED)
    random_case_count = check_integer("cases", cases, minimum=0)

    if is_estimator(function):
        function = Estimator(function)
        values = values or "codes"
        if inits is None:
            inits = function.find_inits()
    starts = DEFAULT_INITS if inits is None else parse_inits(inits)
    suite_cases = cases_for(level, suite, random_seed, random_case_count)
    questions = make_questions(suite_cases, starts, values or "text")
    plan = Plan(level, suite, ALL_TIES if ties is None else [ties], keep_going, shrink_seconds)
    report = run_suite(Function(function), questions, plan)
    if not report.ok:
        raise AssertionError(str(report))
    return report.matching_ties


def serve(function: Any) -> None:
    """Answer the protocol's requests on standard input and output, until the input ends.

    Call this in a script, and give the script to `python -m refkmodes conform`. Unlike
    `assert_conforms`, that command has a time limit, and survives a crash of compiled code.
    Whatever the function prints goes to standard error.

    Args:
        function: A function or an estimator, as for `assert_conforms`.

    Example:
        >>> import io, refkmodes, unittest.mock
        >>> request = '{"op": "cluster", "rows": [["a"], ["b"]], "k": 2, "init": "nfph"}'
        >>> with unittest.mock.patch("sys.stdin", io.StringIO(request)):
        ...     serve(refkmodes.cluster)
        {"labels": [0, 1], "modes": [["a"], ["b"]], "cost": 0, "seeds": [0, 1]}
    """
    if is_estimator(function):
        function = Estimator(function)
    for line in sys.stdin:
        with redirect_stdout(sys.stderr):
            reply = reply_in_json(function, json.loads(line))
        print(reply, flush=True)


def _check_choice(name: str, value: object, choices: Collection[str]) -> None:
    if not isinstance(value, str) or value not in choices:
        raise InputError(f"{name} must be one of {', '.join(choices)}, not {short_repr(value)}.")
