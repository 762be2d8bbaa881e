"""Conformance for a Python function that is called as `cluster` is."""

import json
import sys
from collections.abc import Callable, Mapping
from contextlib import redirect_stdout
from copy import deepcopy
from typing import Any, Literal

from refkmodes.errors import InputError, brief
from refkmodes.options import MAX_SEED, whole
from refkmodes.oracle.cases.suites import LEVELS, RANDOM_CASES, Message, cases_for
from refkmodes.oracle.conformance.runner import Breakdown, conform
from refkmodes.paper.ties import ALL_TIES, Ties


def assert_conforms(
    function: Callable[..., object],
    level: Literal["valid", "paper", "exact"] = "paper",
    *,
    ties: Ties | None = None,
    seed: int = 0,
    cases: int = RANDOM_CASES,
) -> list[Ties]:
    """Raise AssertionError, with a shrunk input, unless the function conforms at the level.

    It is called as `function(rows, k, init=init)`, with `first=` too for "bfph". `init` is
    "nfph", "bfph" or k starting modes. It returns an object or a dict with `labels`, `modes`,
    `cost` and `seeds`, raises ValueError for invalid input, and NotImplementedError to skip.

    Returns the sets of tie rules that the function matches. `ties` names the only one that
    "exact" accepts, and `cases` is the number of random cases.
    """
    __tracebackhide__ = True
    if level not in LEVELS:
        raise InputError(f"level must be 'valid', 'paper' or 'exact', not {brief(level)}.")
    if ties is not None and (level != "exact" or not isinstance(ties, Ties)):
        raise InputError("ties must be a Ties, and applies only at the level 'exact'.")
    asked = cases_for(level, whole("seed", seed, 0, MAX_SEED), whole("cases", cases, 0))
    report = conform(_Function(function), asked, level, seed, ALL_TIES if ties is None else [ties])
    if not report.ok:
        raise AssertionError(str(report))
    return report.ties


def serve(function: Callable[..., object]) -> None:
    """Speak the protocol on standard input and output, for a function as above."""
    for line in sys.stdin:
        with redirect_stdout(sys.stderr):
            reply = _reply(function, json.loads(line))
        print(reply, flush=True)


class _Function:
    def __init__(self, function: Callable[..., object]) -> None:
        self._function = function

    def ask(self, request: Message) -> Message:
        try:
            reply: Message = json.loads(_reply(self._function, deepcopy(request)))
        except Exception as error:
            raise Breakdown(f"the function raised {error!r}", crash=True) from error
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
    fields = {
        key: result.get(key) if isinstance(result, Mapping) else getattr(result, key, None)
        for key in ("labels", "modes", "cost", "seeds")
    }
    return json.dumps({key: v for key, v in fields.items() if v is not None}, default=_listed)


def _listed(value: Any) -> Any:
    return value.tolist() if hasattr(value, "tolist") else list(value)
