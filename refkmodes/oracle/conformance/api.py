"""The public functions that test a Python function or an estimator, or serve it as a program.
A *start* says where the first modes come from: the paper's farthest-point seedings "nfph" and
"bfph", the "cao" or "huang" seeding, modes "given" in the call, or the implementation's "own" way.
"""

from __future__ import annotations

import json
import sys
import time
from collections.abc import Callable, Collection, Iterable, Sequence
from contextlib import redirect_stdout
from math import inf
from numbers import Real
from typing import Any, Literal, TypeAlias

from refkmodes._input.options import MAX_SEED, check_flag, check_integer
from refkmodes.errors import InputError, short_repr
from refkmodes.oracle.cases.case import Message
from refkmodes.oracle.cases.suites import LEVELS, RANDOM_CASE_COUNT, SUITES, cases_for
from refkmodes.oracle.conformance.ask import DEFAULT_INITS, VALUE_KINDS, make_questions, parse_inits
from refkmodes.oracle.conformance.connect.estimator import Estimator, is_estimator
from refkmodes.oracle.conformance.connect.function import Function, reply_in_json
from refkmodes.oracle.conformance.kinds import ESTIMATOR, FUNCTION
from refkmodes.oracle.conformance.plan import SHRINK_SECONDS, Plan
from refkmodes.oracle.conformance.report.suite_report import SuiteReport
from refkmodes.oracle.conformance.runner import run_suite
from refkmodes.paper.ties import ALL_TIES, Ties

Level: TypeAlias = Literal["valid", "paper", "exact"]
Suite: TypeAlias = Literal["quick", "standard", "thorough"]
Values: TypeAlias = Literal["text", "codes"]

# Often enough to show that a long run is alive, and rarely enough that a short one prints nothing.
_SECONDS_BETWEEN_PROGRESS_LINES = 30.0


def conform(
    subject: Any,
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
    max_size: int | None = None,
) -> SuiteReport:
    """Test an implementation of k-modes, and return the report, whether it passes or fails.

    There is no time limit. A long run writes a line of progress to standard error now and then.

    Args:
        subject: A function, or a scikit-learn-style estimator or its class. A function is called
            as `function(rows, k, init=init)`, and with `first=` too for "bfph". It returns an
            object or a dict with `labels`, `modes`, `cost` and `seeds`, and perhaps `steps` and
            `converged`. Either raises ValueError to refuse its input, and NotImplementedError to
            skip a case. Any other exception on valid input is a crash, and fails.
        level: "valid" for any k-modes, "paper" for the paper's seeds and batch loop with any
            tie-breaking, or "exact" for the reference's very results.
        ties: The only tie rules that the exact level accepts. By default it accepts any one set.
        seed: The random seed from which the cases are generated.
        cases: The number of small random cases.
        suite: "quick", "standard" or "thorough".
        inits: The starts that the implementation has, among "nfph", "bfph", "given", "cao",
            "huang" and "own". The seeds of a method that is named here are judged at any level.
            By default a function gets the first three, and an estimator those that it takes.
        values: "text", the default for a function, or "codes", the default for an estimator.
        keep_going: Whether to run every case, and report one failure for each clause.
        shrink_seconds: The time allowed for shrinking each failure.
        max_size: Skip, and count, every case with more than this many cells (rows × columns).

    Returns:
        The report. `report.ok` says whether the implementation passed, and `str(report)` is the
        text that the command prints: what failed, or else what held and what was skipped.

    Raises:
        InputError: If an argument is invalid.

    Example:
        >>> from refkmodes import KModes
        >>> from refkmodes.oracle import conform
        >>> report = conform(KModes(max_iter=1), suite="quick", max_size=100)
        >>> report.ok
        False
        >>> print(report)  # doctest: +ELLIPSIS
        FAIL at level paper: ...
          STOP: the fit reached max_iter, so a cap of 1 iteration cut the run short. ...
    """
    _check_choice("level", level, LEVELS)
    _check_choice("suite", suite, SUITES)
    if values is not None:
        _check_choice("values", values, VALUE_KINDS)
    allowed_ties = _choose_allowed_ties(ties, level)
    if not (isinstance(shrink_seconds, Real) and shrink_seconds >= 0):
        raise InputError(f"shrink_seconds must be 0 or more, not {short_repr(shrink_seconds)}.")
    keep_going = check_flag("keep_going", keep_going)
    random_seed = check_integer("seed", seed, minimum=0, maximum=MAX_SEED)
    random_case_count = check_integer("cases", cases, minimum=0)
    max_cells = inf if max_size is None else check_integer("max_size", max_size, minimum=1)
    # Only the starts that the caller names have their seeds checked at the level "valid".
    declared_inits = [] if inits is None else parse_inits(inits)

    # The defaults of `inits` and `values` depend on the kind of subject.
    function = _as_function(subject)
    if isinstance(function, Estimator):  # the wrapper that makes an estimator callable
        implementation_kind = ESTIMATOR
        tested_inits = declared_inits or function.find_inits()
        value_kind = values or "codes"  # The cells are sent as integers.
    else:
        implementation_kind = FUNCTION
        tested_inits = declared_inits or list(DEFAULT_INITS)
        value_kind = values or "text"  # The cells are sent as strings.

    suite_cases = cases_for(level, suite, random_seed, random_case_count)
    questions = make_questions(suite_cases, tested_inits, value_kind, max_cells)
    plan = Plan(
        level,
        suite,
        allowed_ties=allowed_ties,
        keep_going=keep_going,
        shrink_seconds=shrink_seconds,
        declared_inits=declared_inits,
        implementation_kind=implementation_kind,
        max_cells=max_cells,
    )
    connection = Function(function)  # It turns each request into a call of the function.
    return run_suite(connection, questions, plan, report_progress=_make_progress_printer())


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
    max_size: int | None = None,
) -> list[Ties]:
    """Test an implementation of k-modes, and raise AssertionError unless it passes.

    One call is a complete test for pytest. To see what a pass covered, and which cases were
    skipped or refused, call `conform` with the same arguments.

    Args:
        function: A function that is called as `refkmodes.cluster` is, or a scikit-learn-style
            estimator or its class. `help(conform)` says what it returns and raises.
        level: "valid" for any k-modes, "paper" for the paper's seeds and batch loop with any
            tie-breaking, or "exact" for the reference's very results.
        ties: The only tie rules that the exact level accepts.
        seed: The random seed for the generated cases.
        cases: How many small random cases to ask.
        suite: "quick", "standard" or "thorough".
        inits: Which of the starts "nfph", "bfph", "given", "cao", "huang" and "own" it has.
        values: "text" to send strings, or "codes" to send integers.
        keep_going: Whether to go on after a failure.
        shrink_seconds: The time limit for shrinking a failure.
        max_size: The most cells (rows × columns) in a case. Larger ones are skipped.

    Returns:
        The sets of tie rules that give all of the implementation's results. There may be none.

    Raises:
        AssertionError: If it does not pass. The message is the report, with a shrunk input.
        InputError: If an argument is invalid.

    Example:
        >>> from refkmodes import KModes
        >>> from refkmodes.oracle import assert_conforms
        >>> assert_conforms(KModes(), "valid", suite="quick", cases=20, max_size=100)
        [Ties(row='first', cluster='lowest', value='greatest')]
    """
    __tracebackhide__ = True  # pytest then shows the failure at the caller's line.
    report = conform(
        function,
        level,
        ties=ties,
        seed=seed,
        cases=cases,
        suite=suite,
        inits=inits,
        values=values,
        keep_going=keep_going,
        shrink_seconds=shrink_seconds,
        max_size=max_size,
    )
    if not report.ok:
        raise AssertionError(str(report))
    return report.matching_ties


def serve(function: Any) -> None:
    """Answer the protocol's requests on standard input and output, until the input ends.

    Call this in a script, and give the script to `python -m refkmodes conform`. Unlike
    `assert_conforms`, that command has a time limit, and survives a crash of compiled code.
    An exception fails its case, and the script goes on. Whatever the function prints goes to
    standard error.

    Args:
        function: A function or an estimator, as for `conform`.

    Raises:
        InputError: If `function` is neither, or a line of the input is not a request.

    Example:
        >>> import io, refkmodes, unittest.mock
        >>> from refkmodes.oracle import serve
        >>> request = '{"op": "cluster", "rows": [["a"], ["b"]], "k": 2, "init": "nfph"}'
        >>> with unittest.mock.patch("sys.stdin", io.StringIO(request)):
        ...     serve(refkmodes.cluster)
        {"labels": [0, 1], "modes": [["a"], ["b"]], "cost": 0, "seeds": [0, 1]}
    """
    function = _as_function(function)
    for line in sys.stdin:
        with redirect_stdout(sys.stderr):
            reply = reply_in_json(function, _parse_request(line))
        print(reply, flush=True)


def _parse_request(line: str) -> Message:
    """Return the request on a line of input, or raise InputError if the line holds none."""
    try:
        request = json.loads(line)
    except (ValueError, RecursionError):
        request = None
    if not isinstance(request, dict) or "op" not in request:
        raise InputError(
            f'serve expects a JSON object with an "op" on each line, not {short_repr(line)}. '
            "Start this script with python -m refkmodes conform -- COMMAND."
        )
    return request


def _as_function(subject: Any) -> Callable[..., object]:
    """Return a function as it is, and an estimator wrapped so that it is called like one."""
    if is_estimator(subject):
        return Estimator(subject)
    if not callable(subject):
        raise InputError(
            f"The implementation must be a function or an estimator, not {short_repr(subject)}. "
            "To test a program, run python -m refkmodes conform -- COMMAND."
        )
    function: Callable[..., object] = subject
    return function


def _make_progress_printer() -> Callable[[str], None]:
    """Return a callback that writes a status to standard error, with the seconds since the start.

    The callback prints at most once in `_SECONDS_BETWEEN_PROGRESS_LINES`, and drops the rest.
    """
    start_time = last_time = time.monotonic()

    def print_progress(status: str) -> None:
        nonlocal last_time
        now = time.monotonic()
        if now - last_time >= _SECONDS_BETWEEN_PROGRESS_LINES:
            last_time = now
            print(f"progress: {now - start_time:.0f} s: {status}", file=sys.stderr, flush=True)

    return print_progress


def _choose_allowed_ties(ties: Ties | None, level: str) -> Sequence[Ties]:
    """Return the sets of tie rules that a test accepts: only `ties`, or all if that is None."""
    if ties is None:
        return ALL_TIES
    if level == "exact" and isinstance(ties, Ties):
        return [ties]
    raise InputError("ties must be a Ties, and applies only at the level 'exact'.")


def _check_choice(name: str, value: object, choices: Collection[str]) -> None:
    if not isinstance(value, str) or value not in choices:
        raise InputError(f"{name} must be one of {', '.join(choices)}, not {short_repr(value)}.")
