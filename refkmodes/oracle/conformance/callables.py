"""Conformance for a Python function that is called as `cluster` is, or for an estimator."""

import json
import sys
from collections.abc import Callable, Iterable, Mapping
from contextlib import redirect_stdout
from typing import Any, Literal

from refkmodes._input.options import MAX_SEED, check_integer
from refkmodes.errors import InputError, short_repr
from refkmodes.oracle.cases.case import Message
from refkmodes.oracle.cases.suites import LEVELS, RANDOM_CASES, SUITES, cases_for
from refkmodes.oracle.conformance.asking import USUAL_INITS, VALUES, Crash, checked_inits, questions
from refkmodes.oracle.conformance.estimators import Estimator, is_estimator
from refkmodes.oracle.conformance.failures import SHRINK_SECONDS
from refkmodes.oracle.conformance.runner import Plan, conform
from refkmodes.oracle.conformance.whole_runs import has_steps
from refkmodes.oracle.verification.claims import get_field
from refkmodes.paper.ties import ALL_TIES, Ties


def assert_conforms(
    function: Any,
    level: Literal["valid", "paper", "exact"] = "paper",
    *,
    ties: Ties | None = None,
    seed: int = 0,
    cases: int = RANDOM_CASES,
    suite: Literal["quick", "standard", "thorough"] = "standard",
    inits: str | Iterable[str] | None = None,
    values: Literal["text", "codes"] | None = None,
    keep_going: bool = False,
    shrink_seconds: float = SHRINK_SECONDS,
) -> list[Ties]:
    """Raise AssertionError, with a shrunk input, unless the function conforms at the level.

    It is called as `function(rows, k, init=init)`, with `first=` too for "bfph". `init` is
    "nfph", "bfph" or k starting modes, or another of `inits`. It returns an object or a dict with
    `labels`, `modes`, `cost` and `seeds`, and perhaps `steps` and `converged`. It raises
    ValueError for invalid input, and NotImplementedError to skip.

    In place of a function, a scikit-learn-style estimator or its class may be given. It gets
    codes, and the starts that it proves to have.

    Returns the sets of tie rules that the function matches. `ties` names the only one that
    "exact" accepts, and `cases` is the number of small random cases. The other options are those
    of the command `conform`.
    """
    __tracebackhide__ = True
    for name, value, known in (
        ("level", level, LEVELS),
        ("suite", suite, SUITES),
        ("values", values or "text", VALUES),
    ):
        if value not in list(known):
            raise InputError(f"{name} must be one of {', '.join(known)}, not {short_repr(value)}.")
    if ties is not None and (level != "exact" or not isinstance(ties, Ties)):
        raise InputError("ties must be a Ties, and applies only at the level 'exact'.")
    asked = cases_for(
        level, suite, check_integer("seed", seed, 0, MAX_SEED), check_integer("cases", cases, 0)
    )
    if is_estimator(function):
        function = Estimator(function)
        inits, values = function.inits() if inits is None else inits, values or "codes"
    starts = USUAL_INITS if inits is None else checked_inits(inits)
    plan = Plan(level, suite, ALL_TIES if ties is None else [ties], keep_going, shrink_seconds)
    report = conform(Function(function), questions(asked, starts, values or "text"), plan)
    if not report.ok:
        raise AssertionError(str(report))
    return report.matching_ties


def serve(function: Any) -> None:
    """Speak the protocol on standard input and output, for a function or estimator as above."""
    function = Estimator(function) if is_estimator(function) else function
    for line in sys.stdin:
        with redirect_stdout(sys.stderr):
            reply = _reply(function, json.loads(line))
        print(reply, flush=True)


class Function:
    def __init__(self, function: Callable[..., object]) -> None:
        self._function = function

    def ask(self, request: Message, work: int) -> Message:
        # The function may change what it is given.
        copies = {key: list(map(list, request[key])) for key in ("rows", "modes") if key in request}
        try:
            reply: Message = json.loads(_reply(self._function, request | copies))
        except Exception as error:
            raise Crash(f"the function raised {error!r}") from error
        return reply

    def finish(self) -> None:
        """A function leaves nothing running."""


def _reply(function: Callable[..., object], request: Message) -> str:
    if request["op"] != "cluster":
        return '{"unsupported": true}'
    options = {"init": request["modes"] if request["init"] == "given" else request["init"]}
    if "first" in request:
        options["first"] = request["first"]
    try:
        result = function(request["rows"], request["k"], **options)
    except NotImplementedError:
        return '{"unsupported": true}'
    except ValueError as error:
        return json.dumps({"error": str(error)})
    reply = {key: get_field(result, key) for key in ("labels", "modes", "cost", "seeds")}
    if has_steps(steps := get_field(result, "steps")):
        reply["steps"] = [{key: get_field(s, key) for key in ("modes", "labels")} for s in steps]
    if str(get_field(result, "converged")) == "False":  # as Python's or as numpy's
        reply |= {"converged": False, "iterations": get_field(result, "iterations")}
    return json.dumps({key: v for key, v in reply.items() if v is not None}, default=_listed)


def _listed(value: Any) -> Any:
    if isinstance(value, Mapping):
        return dict(value)
    if hasattr(value, "itertuples"):
        return list(value.itertuples(index=False, name=None))
    return value.tolist() if hasattr(value, "tolist") else list(value)
